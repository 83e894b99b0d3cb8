import { perRack, type Rack, type RackPlan } from "@mvi71/rack";
import { carryAddresses, studyOf, type ModuleAddresses, watchAlarms, WordGuide } from "@mvi71/rack/analysis";
import { checkRack, type CheckReport, newRemarks, type Remark, remarksOn } from "@mvi71/rack/review/check";
import { asExported } from "@mvi71/rack/review/diff";
import { changesOf, editsOf } from "@mvi71/rack/operate";
import type { Observable, Subject, Subscription } from "rxjs";

/** What rehearsals of a rack show. It is plain data, so that another thread can make it. */
export interface Inspection {
  /** For each module. */
  readonly addresses: readonly ModuleAddresses[];
  readonly report?: CheckReport | undefined;
  /** Those of the report's remarks that the export, without any edit, does not draw. */
  readonly newRemarks?: readonly Remark[] | undefined;
}

/** Inspects the rack that is running, whose plan is given if it was edited. It may emit a part before the whole. */
export type Inspector = (edited: RackPlan | undefined) => Observable<Inspection>;

/** What `Health` needs of the `Session` that owns it. */
interface HealthHost {
  readonly rack: Rack;
  readonly rack$: Observable<Rack>;
  readonly programs$: Observable<unknown>;
  readonly edits$: Observable<unknown>;
  readonly redraws$: Subject<void>;
  readonly lifetime: Subscription;
  shows(detail: "diagnosis" | "verdicts"): boolean;
}

/** Gives the addresses as soon as they are known, and then the whole inspection. */
export function inspectPlan(plan: RackPlan, emit: (inspection: Inspection) => void): void {
  const { addresses } = studyOf(plan);
  emit({ addresses });
  const report = checkRack(plan);
  const hasEdits = report.remarks.length > 0 && editsOf(plan).rungEdits.length > 0;
  emit({
    addresses,
    report,
    newRemarks: hasEdits ? newRemarks(remarksOn(asExported(plan)), report.remarks) : [],
  });
}

/** What is known about the rack that is running: what is wrong with it, and what its words mean. */
export class Health {
  /** Why the last change to the rack's files could not be loaded. */
  loadErrors: readonly string[] = [];
  /** Why there will be no inspection. */
  inspectionError: string | undefined;
  private readonly alarmsOf = perRack((rack) => watchAlarms(rack, () => this.addresses));
  private loadedPlan: RackPlan | undefined;
  private found: Inspection | undefined;
  private knownGuide: WordGuide | undefined;
  private inspected: RackPlan | undefined;
  private inspecting: Subscription | undefined;
  /** The module addresses that were found before the last edit, moved to the offsets that their words have now. */
  private carried: readonly ModuleAddresses[] = [];

  constructor(
    private readonly session: HealthHost,
    private readonly inspector: Inspector | undefined,
  ) {
    session.rack$.subscribe((rack) => this.watch(rack));
    session.programs$.subscribe(() => this.followEdits());
    session.edits$.subscribe(() => this.followEdits());
    session.lifetime.add(() => this.inspecting?.unsubscribe());
  }

  get isEdited(): boolean {
    return this.plan !== this.session.rack.loadedPlan;
  }

  /** The inspection of the program as edited. It is undefined while it is being made. */
  get inspection(): Inspection | undefined {
    this.followEdits();
    if (this.found || this.inspector) return this.found;
    if (this.session.shows("diagnosis")) inspectPlan(this.plan, (found) => (this.found = found));
    else this.found = { addresses: studyOf(this.plan).addresses };
    return this.found;
  }

  get guide(): WordGuide {
    const { session } = this;
    return (this.knownGuide ??= new WordGuide(session.rack, this.addresses, session.shows("verdicts")));
  }

  /** Waits for a rehearsal, if the inspection has not got that far. */
  presentAddresses(): readonly ModuleAddresses[] {
    return this.inspection?.addresses ?? studyOf(this.plan).addresses;
  }

  /** What keeps the rack from working now, the worst first. */
  alarms(): string[] {
    if (!this.session.shows("diagnosis")) return [];
    return [
      ...this.loadErrors.map((error) => `Not reloaded, so the old program runs on. ${error}`),
      ...this.alarmsOf(this.session.rack)(),
    ];
  }

  private get addresses(): readonly ModuleAddresses[] {
    return this.merged(this.inspection);
  }

  /** The plan to inspect. Edits of the data matter only to the check, so they are left out where it is hidden. */
  private get plan(): RackPlan {
    const { rack } = this.session;
    return this.session.shows("diagnosis") ? changesOf(rack).plans().edited : rack.plan;
  }

  private watch(rack: Rack): void {
    this.alarmsOf(rack);
    this.knownGuide = undefined;
    // After a rewind, the inspection still stands.
    if (rack.loadedPlan === this.loadedPlan) return;
    this.loadedPlan = rack.loadedPlan;
    this.found = this.inspected = undefined;
    this.carried = [];
  }

  private followEdits(): void {
    const { plan, inspected, inspector } = this;
    if (plan === inspected) return;
    if (inspected) this.carried = carryAddresses(this.merged(this.found), inspected.program, plan.program);
    this.inspected = plan;
    this.found = this.knownGuide = this.inspectionError = undefined;
    this.inspecting?.unsubscribe();
    this.inspecting = inspector?.(this.isEdited ? plan : undefined).subscribe({
      next: (found) => {
        [this.found, this.knownGuide] = [found, undefined];
        this.session.redraws$.next();
      },
      error: (error: Error) => (this.inspectionError = error.message),
    });
  }

  /** An edit that keeps a module from starting hides its words from the rehearsal, but does not move them. */
  private merged(found: Inspection | undefined): readonly ModuleAddresses[] {
    if (!found) return this.carried;
    return found.addresses.map((areas, module) => {
      const seen = Object.entries(areas).filter(([, offsets]) => offsets.some((at) => at !== undefined));
      return { ...areas, ...this.carried[module], ...Object.fromEntries(seen) };
    });
  }
}
