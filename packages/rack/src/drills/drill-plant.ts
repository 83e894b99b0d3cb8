import { Subject } from "rxjs";
import { at, InputError, type Problem } from "../base/input-error.js";
import { deriveSeed, type Random, seededRandom } from "../base/random.js";
import { Rack } from "../hardware/rack/rack.js";
import { type RungEdit, withRungEdit } from "../operate/download.js";
import { perform } from "../operate/perform.js";
import { type DevicePlace, type DeviceSettings, findDevice } from "./field/devices.js";
import { faultsMendedBy, type Repair, REPAIRS } from "./field/repairs.js";
import { Wiring } from "./field/wiring.js";
import type { Drill, PlacedStep } from "./format/drill.js";
import type { Fieldwork } from "./format/drill-step.js";

/** The fault has had this long to show by the time the trainee arrives. */
const HEAD_START_MS = 15_000;
/** Keeps the values of the checks apart from the variables, which come from the same seed. */
const CHECK_SEED_INDEX = 1_000_000;

/** A drill's plant: the rack, the outside master that polls it, and what can be done to them by hand. */
export class DrillPlant implements Fieldwork {
  rack: Rack;
  /** It never starts again, so no two checks use the same values. */
  readonly random: Random;
  readonly wiring = new Wiring();
  private isPolling = false;
  /** Each rack that takes the place of the last. */
  readonly downloads$ = new Subject<Rack>();

  /** It is built with the power off. */
  constructor(readonly drill: Drill) {
    this.rack = new Rack(drill.plan);
    this.random = seededRandom(deriveSeed(drill.seed, CHECK_SEED_INDEX));
  }

  /** The plant as the trainee finds it. */
  static broken(drill: Drill): DrillPlant {
    const plant = new DrillPlant(drill);
    perform(plant.rack, { kind: "power", power: "on" });
    const failure = plant.play(drill.setup);
    if (failure) throw new InputError([{ ...failure, message: `The setup failed. ${failure.message}` }]);
    // The lines are told by the faults that they have before any repair.
    for (const { name: module } of plant.rack.modules)
      for (const port of [1, 2] as const) plant.wiring.lineOf(plant.rack, { module, port });
    plant.poll();
    plant.rack.runFor(HEAD_START_MS);
    return plant;
  }

  /** Runs steps up to the first that fails. The outside master keeps off the line meanwhile. */
  play(steps: readonly PlacedStep[]): Problem | undefined {
    return this.withQuietLine(() => {
      for (const { place, bind } of steps) {
        const message = at(place, () => bind(this.rack, this)());
        if (message !== undefined) return { ...place, message };
      }
      return undefined;
    });
  }

  withQuietLine<Result>(work: () => Result): Result {
    if (!this.isPolling) return work();
    this.isPolling = false;
    perform(this.rack, { kind: "poll", requests: [] });
    try {
      return work();
    } finally {
      this.poll();
    }
  }

  /** True if the repair was needed. One that takes the module out cycles the power, if that is on. */
  repair(repair: Repair): boolean {
    const { rack, wiring } = this;
    const wasNeeded =
      repair.kind === "jumper" ? wiring.moveJumper(rack, repair, repair.position) : this.mend(repair);
    // A spare comes from the stores with both of its jumpers on RS-232.
    if (repair.kind === "spare")
      for (const port of [1, 2] as const) wiring.moveJumper(rack, { ...repair, port }, "rs232");
    if (REPAIRS[repair.kind].needsModuleOut && rack.powered) perform(rack, { kind: "power", power: "cycle" });
    return wasNeeded;
  }

  adjust(place: DevicePlace, { address, ...serial }: DeviceSettings): void {
    const { module, port = 1, slave } = place;
    const present = findDevice(this.rack, place).setup;
    const setup = { address: address ?? present.address, serial: { ...present.serial, ...serial } };
    perform(this.rack, { kind: "slave", module, port, slave, setup });
  }

  download(edit: RungEdit): void {
    // A rung that is refused must not disturb the outside master.
    withRungEdit(this.rack.plan, edit);
    this.withQuietLine(() => (this.rack = perform(this.rack, { kind: "download", edit })));
    this.downloads$.next(this.rack);
  }

  private mend(repair: Repair): boolean {
    const { rack } = this;
    const { mends, isSwap } = REPAIRS[repair.kind];
    const ended = faultsMendedBy(rack, repair);
    for (const { kind, module, port, slave } of ended)
      perform(rack, { kind: "clear", fault: kind, place: { module, port, slave } });
    if (isSwap && ended.length === 0)
      perform(rack, { kind: "fault", fault: { kind: mends[0]!, module: repair.module, port: repair.port } });
    return ended.some(({ kind }) => mends.includes(kind));
  }

  private poll(): void {
    const { rack, drill } = this;
    // A linked port has a real master.
    const requests = (drill.polls ?? []).filter(
      ({ module, port }) => !rack.module(module).plan.ports[port - 1]!.link,
    );
    perform(rack, { kind: "poll", requests });
    this.isPolling = true;
  }
}
