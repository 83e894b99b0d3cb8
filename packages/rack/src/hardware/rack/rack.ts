import { Processor } from "@mvi71/plc-sim";
import { defer, type Observable, share, Subject } from "rxjs";
import { InputError, ProblemList } from "../../base/input-error.js";
import { deriveSeed } from "../../base/random.js";
import { suggest } from "../../base/suggest.js";
import { Backplane } from "../backplane/backplane.js";
import type { TransferFaults } from "../backplane/transfer-faults.js";
import { EMPTY_SLOT, genericCard } from "../backplane/cards.js";
import { MidScanEndings } from "../backplane/mid-scan-endings.js";
import { sameSlot, type Slot } from "../backplane/slot.js";
import { VirtualClock } from "../clock/virtual-clock.js";
import { TRANSFER_FAULTS } from "../faults/fault-kinds.js";
import { FaultSwitch, faultSwitches } from "../faults/fault-switch.js";
import type { HmiEvent, RackEvent } from "../rack-event.js";
import { connectDevices } from "./connect-devices.js";
import { rackEvents } from "./event-stream.js";
import { FaultBoard } from "./fault-board.js";
import { Point } from "./points/point.js";
import type { PointInput, PointValue } from "./points/point-value.js";
import { RackModule } from "./rack-module.js";
import type { RackParts } from "./rack-parts.js";
import type { RackPlan } from "./rack-plan.js";
import { dropWatchers, snapshotOf } from "./rack-state.js";
import { wireLines } from "./wiring.js";

export interface RackOptions {
  /** Records which rungs have been true. */
  readonly coverage?: boolean | undefined;
}

/** An instant of a rack's run. */
export interface Checkpoint {
  /**
   * Puts the rack back as it was, however often, and whatever other checkpoint was restored meanwhile. A bare function
   * listens again if it did then. Watchers, which listen to `events$` or through an operator, hear no more.
   * @param keepsWatchers They too listen as they did, which is sound only if none has come or gone since.
   */
  restore(keepsWatchers?: "keep watchers"): void;
}

/** A processor, its backplane, the modules and the field, on one clock. It is built with the power off. */
export class Rack implements RackParts {
  readonly clock = new VirtualClock();
  /** What it was built from. `plan` follows online edits. */
  readonly loadedPlan: RackPlan;
  readonly processor: Processor;
  readonly backplane: Backplane;
  readonly modules: readonly RackModule[];
  readonly otherSlotFaults: TransferFaults = faultSwitches(TRANSFER_FAULTS);
  readonly faults = new FaultBoard(this.clock, this);
  readonly hmi$ = new Subject<HmiEvent>();
  /** Everything that happens, in order. It costs nothing while nobody subscribes. */
  readonly events$: Observable<RackEvent> = defer(
    () => (this.sharedEvents$ ??= rackEvents(this).pipe(share())),
  );
  /** What higher layers keep with the rack. Use it through `perRack`. */
  readonly attachments = new Map<unknown, object>();
  private sharedEvents$: Observable<RackEvent> | undefined = undefined;
  private readonly rackFaults: FaultSwitch[] = [];

  constructor(
    public plan: RackPlan,
    { coverage }: RackOptions = {},
  ) {
    this.loadedPlan = plan;
    const scheduler = this.clock;
    const { scanTimeMs, messageResult, remoteRacks, transfersEnd } = plan;
    const listed = [...plan.lastStates.keys()];
    const processor = new Processor(plan.program, {
      scheduler,
      scanTimeMs,
      messageResult,
      coverage: coverage || transfersEnd !== undefined,
      statedRacks: [...listed, ...[...plan.modules, ...plan.cards].flatMap(({ slot }) => slot?.rack ?? [])],
      holdingRacks: listed.filter((rack) => plan.lastStates.get(rack) === "hold"),
    });
    this.processor = processor;
    const midScan = transfersEnd && new MidScanEndings(processor, transfersEnd, plan.seed);
    this.backplane = new Backplane({
      scheduler,
      processor,
      remoteRacks,
      midScan,
      faults: this.otherSlotFaults,
    });
    const lineOf = wireLines(plan.modules);
    this.modules = plan.modules.map(
      (module, index) =>
        new RackModule({
          scheduler,
          processor,
          plan: module,
          pointPrefix: index === 0 ? "" : `${module.name}.`,
          lineOf: (port) => lineOf(module.name, port),
          seed: deriveSeed(plan.seed, index),
        }),
    );
    this.plugCards();
    connectDevices(this);
    this.loadData();
  }

  get timeMs(): number {
    return this.clock.now();
  }

  get powered(): boolean {
    return this.processor.mode !== "off";
  }

  /** The named module, or the first. */
  module(name?: string): RackModule {
    for (const module of this.modules)
      if (name === undefined || module.name === name || module.name.toLowerCase() === name.toLowerCase())
        return module;
    if (name === undefined || this.modules.length === 0) {
      throw new InputError('This rack has no MVI71 module. Add one to "modules" in the rack file.');
    }
    const names = this.modules.map((module) => module.name);
    throw new InputError(`There is no module named "${name}". ${suggest(name, names)}`);
  }

  moduleIn(slot: Slot): RackModule | undefined {
    return this.modules.find(({ plan }) => sameSlot(slot, plan.slot));
  }

  rackFault(rack: number): FaultSwitch {
    if (!this.rackFaults[rack]) {
      this.rackFaults[rack] = new FaultSwitch();
      this.rackFaults[rack].changes$.subscribe((isLost) => this.processor.racks.setLost(rack, isLost));
    }
    return this.rackFaults[rack];
  }

  /** Resolve a point once and keep it, where it is read often. */
  point(name: string): Point {
    return new Point(this, name);
  }

  get(name: string): PointValue {
    return this.point(name).read();
  }

  set(name: string, value: PointInput): void {
    this.point(name).write(value);
  }

  setPower(power: "on" | "off" | "cycle"): void {
    const devices = [this.processor, ...this.modules.map((module) => module.device)];
    if (power !== "on" && this.powered) devices.forEach((device) => device.powerOff());
    if (power !== "off" && !this.powered) devices.forEach((device) => device.powerOn());
  }

  /** Takes up a plan that differs only in its program, and disturbs nothing that is running. */
  editOnline(plan: RackPlan): void {
    this.processor.editOnline(plan.program, plan.scanTimeMs);
    this.plan = plan;
  }

  runFor(durationMs: number): void {
    this.clock.advance(durationMs);
  }

  /** Stops at the event that makes the condition true. False if the time ran out first. */
  runUntil(condition: () => boolean, limitMs: number): boolean {
    return condition() || this.clock.advance(limitMs, condition) || condition();
  }

  /** Notes the rack's whole state, between two events. */
  checkpoint(): Checkpoint {
    const { clock } = this;
    const refuseInEvent = (): void => {
      if (clock.isInEvent)
        throw new Error("A checkpoint cannot be taken or restored in the middle of an event.");
    };
    refuseInEvent();
    const snapshot = snapshotOf(this);
    return {
      restore: (keepsWatchers) => {
        refuseInEvent();
        // Work that was scheduled since must lose its links to the agenda, in case it is cancelled later.
        clock.clear();
        snapshot.restore();
        if (keepsWatchers) return;
        dropWatchers(snapshot);
        this.sharedEvents$ = undefined;
      },
    };
  }

  private plugCards(): void {
    for (const { slot, data } of this.plan.cards) {
      if (data) this.backplane.plug(slot, data === "empty" ? EMPTY_SLOT : genericCard(data));
    }
    for (const { plan, device, transferFaults } of this.modules) {
      if (plan.slot) this.backplane.plug(plan.slot, device.blockTransfer, transferFaults);
    }
  }

  private loadData(): void {
    const problems = new ProblemList();
    for (const { point, value, place } of this.plan.data)
      problems.collect(place, () => this.set(point, value));
    problems.throwIfAny();
  }
}
