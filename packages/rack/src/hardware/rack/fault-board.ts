import { type Observable, type SchedulerLike, Subject, Subscription } from "rxjs";
import { InputError } from "../../base/input-error.js";
import { formatSlot, type Slot } from "../backplane/slot.js";
import { parseSlot } from "../backplane/slot-names.js";
import { FAULTS, isAmong, SLAVE_FAULTS, TRANSFER_FAULTS } from "../faults/fault-kinds.js";
import type { FaultKind, FaultPlace, FaultRequest } from "../faults/fault-request.js";
import { effectOf, type FaultTargets, type StartedFault } from "./fault-effects.js";
import type { RackModule } from "./rack-module.js";

interface FaultChange {
  readonly request: FaultRequest;
  readonly active: boolean;
}

interface RunningFault extends StartedFault {
  /** How many more occurrences its `count` allows. */
  remaining: number;
  /** Why it has had no effect so far. */
  idle: string | undefined;
}

export function describeFault({ kind, module, slot, rack, port, slave }: FaultRequest): string {
  if (rack !== undefined) return `${kind} ${rack.toString(8)}`;
  if (slot !== undefined) return `${kind} on slot ${slot}`;
  const onPort = FAULTS[kind].options.includes("port");
  const place = [module, onPort ? `port${port ?? 1}` : undefined].filter(Boolean).join(".");
  return `${kind}${place && ` on ${place}`}${slave === undefined ? "" : ` slave ${slave}`}`;
}

const NO_TRANSFER =
  "no transfer met it. Check that the ladder is running a BTR or BTW there, and how long it lasts";

/** Starts and ends faults, and knows which are active. */
export class FaultBoard {
  private readonly running = new Map<Subscription, RunningFault>();
  /** One of each kind and place that was ever started. */
  private readonly started = new Map<string, FaultRequest>();
  private readonly changes = new Subject<FaultChange>();
  readonly changes$: Observable<FaultChange> = this.changes;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly targets: FaultTargets,
  ) {}

  get active(): FaultRequest[] {
    return [...this.running.values()].map(({ request }) => request);
  }

  /** Throws the error that `start` would, and changes nothing. */
  verify(request: FaultRequest): void {
    effectOf(request, this.targets);
  }

  /** Returns what says why the fault has had no effect so far, if it has had none. */
  start(request: FaultRequest): () => string | undefined {
    const effect = effectOf(request, this.targets);
    const life = new Subscription(() => {
      this.running.delete(life);
      this.changes.next({ request, active: false });
    });
    const fault: RunningFault = {
      request,
      remaining: request.count ?? Infinity,
      idle: isAmong(TRANSFER_FAULTS, request.kind) ? NO_TRANSFER : FAULTS[request.kind].idle,
      end: () => life.unsubscribe(),
      acted: () => (fault.idle = undefined),
      occurred: () => {
        fault.acted();
        // The event that is being counted has to finish under the fault.
        if (--fault.remaining === 0) life.add(this.scheduler.schedule(fault.end));
      },
    };
    this.running.set(life, fault);
    this.started.set(describeFault(request), request);
    this.changes.next({ request, active: true });
    life.add(effect(fault));
    if (request.forMs !== undefined) life.add(this.scheduler.schedule(fault.end, request.forMs));
    return () => fault.idle && `The fault ${describeFault(request)} had no effect: ${fault.idle}.`;
  }

  /** Ends every active fault of a kind, or only those at the given place. */
  clear(kind: FaultKind | "all", place: FaultPlace = {}): void {
    for (const [life, { request }] of [...this.running]) {
      if (this.reaches(request, kind, place) && !this.beyond(request, place)) life.unsubscribe();
    }
  }

  /** Throws if an active fault is at the place and elsewhere too, where `clear` leaves it be. */
  refusePartialClear(kind: FaultKind | "all", place: FaultPlace): void {
    for (const { request } of this.running.values()) {
      const key = this.reaches(request, kind, place) && this.beyond(request, place);
      if (!key) continue;
      throw new InputError(
        `The fault ${describeFault(request)} was started on every ${key}, and cannot be cleared on one. ` +
          `Clear it without "${key}", or start it on each ${key} by itself.`,
      );
    }
  }

  everStarted(kind: FaultKind | "all", place: FaultPlace): boolean {
    return [...this.started.values()].some((request) => this.reaches(request, kind, place));
  }

  private reaches(
    request: FaultRequest,
    kind: FaultKind | "all",
    { module, slot, rack, port, slave }: FaultPlace,
  ): boolean {
    const { options } = FAULTS[request.kind];
    const inModule = (): boolean =>
      onEverySlot(request) || this.targets.module(module) === this.moduleOf(request);
    const inSlot = (): boolean => onEverySlot(request) || slot === this.slotOf(request);
    return (
      (kind === "all" || kind === request.kind) &&
      (module === undefined || (options.includes("module") && inModule())) &&
      (slot === undefined || (options.includes("slot") && inSlot())) &&
      (rack === undefined || rack === request.rack) &&
      (port === undefined || (options.includes("port") && port === (request.port ?? 1))) &&
      (slave === undefined || onEverySlave(request) || slave === request.slave)
    );
  }

  /** Whether a fault strikes the exchange of data with a slot, or with the module in it. */
  strikes(fault: FaultRequest, slot: Slot | undefined): boolean {
    if (fault.kind === "rack") return fault.rack === slot?.rack;
    return (
      onEverySlot(fault) ||
      (isAmong(TRANSFER_FAULTS, fault.kind) && this.slotOf(fault) === (slot && formatSlot(slot)))
    );
  }

  /** The module that a fault is on. Undefined for one on another card. */
  moduleOf({ module, slot }: FaultPlace): RackModule | undefined {
    return slot === undefined ? this.targets.module(module) : this.targets.moduleIn(parseSlot(slot));
  }

  private slotOf({ module, slot }: FaultPlace): string | undefined {
    if (slot !== undefined) return slot;
    const { plan } = this.targets.module(module);
    return plan.slot && formatSlot(plan.slot);
  }

  /** The key by which the place is narrower than the fault. */
  private beyond(request: FaultRequest, { module, slot, slave }: FaultPlace): keyof FaultPlace | undefined {
    if (slot !== undefined && onEverySlot(request)) return "slot";
    if (module !== undefined && onEverySlot(request) && this.targets.modules.length > 1) return "module";
    return slave !== undefined && onEverySlave(request) ? "slave" : undefined;
  }
}

function onEverySlot({ kind, module, slot }: FaultRequest): boolean {
  return module === undefined && slot === undefined && isAmong(TRANSFER_FAULTS, kind);
}

function onEverySlave({ kind, slave }: FaultRequest): boolean {
  return slave === undefined && isAmong(SLAVE_FAULTS, kind);
}
