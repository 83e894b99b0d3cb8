import { Subject } from "rxjs";
import { InputError } from "../base/input-error.js";
import type { Instant } from "../hardware/clock/virtual-clock.js";
import type { FaultPlace } from "../hardware/faults/fault-request.js";
import type { RackModule } from "../hardware/rack/rack-module.js";
import type { RackPort } from "../hardware/rack/rack-port.js";
import { actionsOn, perform } from "../operate/perform.js";
import { ScreensSeen } from "./debug-screens.js";
import { DrillPlant } from "./drill-plant.js";
import { type Departure, departuresFrom } from "./field/departures.js";
import {
  deviceName,
  type DevicePlace,
  type DeviceSettings,
  findPort,
  moduleName,
  portName,
  settingsOf,
} from "./field/devices.js";
import { describeLaptopChange, Laptop, type LaptopChange } from "./field/laptop.js";
import { describeRepair, type Repair, REPAIRS } from "./field/repairs.js";
import { isLineSuspect, looksUnwell } from "./field/suspicion.js";
import type { Drill } from "./format/drill.js";
import { judge, type Verdict } from "./judge.js";
import type { TraineeAction } from "./trainee-action.js";

const MOST_NOTES = 500;

export type Outcome = "passed" | "gave up" | "unfinished";

/** Something that the trainee did. */
export interface Deed {
  readonly atSeconds: number;
  readonly kind: "hint" | "visit" | "repair" | "failed test" | "wrong answer" | "note";
  readonly text: string;
  needless: boolean;
}

/** An action, with its place in the rack's time and in the trainee's. */
export interface TimedAction {
  readonly at: Instant;
  readonly seconds: number;
  readonly action: TraineeAction;
}

interface Adjustment {
  readonly place: DevicePlace;
  /** As the trainee found it. */
  readonly found: DeviceSettings;
  readonly deed: Deed;
}

/** One trainee's go at a drill. */
export class Attempt {
  readonly plant: DrillPlant;
  /** Only in a drill where the trainee has to connect. */
  readonly laptop: Laptop | undefined;
  readonly deeds: Deed[] = [];
  /** Each action that bears on the outcome, up to the end. `redo` takes them. */
  readonly actions$ = new Subject<TimedAction>();
  readonly screens = new ScreensSeen();
  outcome: Outcome = "unfinished";
  /** The latest. */
  verdict: Verdict | undefined;
  /** Once passed: where the devices now differ from the drawing. */
  departures: readonly Departure[] = [];
  /** What was amiss when the trainee arrived: modules whose lights showed it, and ports whose screens did. */
  private readonly suspects: { readonly modules: readonly RackModule[]; readonly ports: readonly RackPort[] };
  private readonly visited = new Set<string>();
  /** The names of the modules that are out of the rack. */
  private readonly pulled = new Set<string>();
  /** The latest change of each setting of each device. */
  private readonly adjustments = new Map<string, Adjustment>();
  private readonly startMs: number;
  private endMs: number | undefined;

  /** @param wallMs The trainee's own clock, which the rack's speed does not change. */
  constructor(
    readonly drill: Drill,
    private readonly wallMs: () => number = () => performance.now(),
  ) {
    this.plant = DrillPlant.broken(drill);
    // A trainee with a real terminal on a link has had to connect in earnest.
    const hasLink = drill.plan.modules.some(({ debugLink }) => debugLink) && !drill.lesson;
    this.laptop = drill.terminal && !hasLink ? new Laptop(drill.terminal) : undefined;
    this.startMs = wallMs();
    const { rack } = this.plant;
    this.suspects = {
      modules: rack.modules.filter(looksUnwell),
      ports: rack.modules.flatMap(({ ports }) => ports.filter(isLineSuspect)),
    };
    actionsOn(rack).subscribe(({ action, by, at }) => {
      // A module goes back into the rack before the power comes on.
      if (rack.powered) this.pulled.clear();
      if (by !== "screen" || this.isOver) return;
      this.actions$.next({ at, seconds: this.seconds, action: { kind: "rack", action } as TraineeAction });
    });
    for (const { device } of rack.modules) device.debugPort.output$.subscribe((bytes) => this.hear(bytes));
  }

  get isOver(): boolean {
    return this.outcome !== "unfinished";
  }

  get seconds(): number {
    return Math.round(((this.endMs ?? this.wallMs()) - this.startMs) / 1000);
  }

  get hints(): readonly string[] {
    return this.drill.hints.slice(0, this.deeds.filter(({ kind }) => kind === "hint").length);
  }

  /** What the debug port prints can be read. */
  get isConnected(): boolean {
    return this.laptop === undefined || this.laptop.link === "clear";
  }

  /** What is done after the end is practice, and is not recorded. */
  record(kind: Deed["kind"], text: string, needless = false): Deed {
    const deed = { atSeconds: this.seconds, kind, text, needless };
    const isSpam = kind === "note" && (this.deeds.length >= MOST_NOTES || this.deeds.at(-1)?.text === text);
    if (!this.isOver && !isSpam) this.deeds.push(deed);
    return deed;
  }

  /** Adds a line to the log that the debrief shows. */
  note(text: string): void {
    this.act({ kind: "note", text }, () => this.record("note", text));
  }

  takeHint(): void {
    const taken = this.hints.length;
    if (taken === this.drill.hints.length) throw new InputError("There are no more hints.");
    this.record("hint", `Took hint ${taken + 1}`);
  }

  /** Without `slave`, the place is a port's cable. */
  hasVisited(place: FaultPlace): boolean {
    return this.visited.has(this.keyOf(place));
  }

  /** Only the first visit counts: the trainee has taken notes. */
  visit(place: DevicePlace): void {
    const needless = this.drill.suspects?.includes(place.slave) === false;
    const text = `${deviceName(this.plant.rack, place)}: read its nameplate`;
    this.act({ kind: "visit", place }, () => this.lookAt(place, text, needless));
  }

  /** Opens the plugs of a port's cable. */
  inspect(place: FaultPlace): void {
    const text = `Looked at the pins of the cable of ${portName(this.plant.rack, place)}`;
    this.act({ kind: "inspect", place }, () =>
      this.lookAt(place, text, !this.suspectsLine(findPort(this.plant.rack, place))),
    );
  }

  isOut({ module }: FaultPlace): boolean {
    return this.pulled.has(this.plant.rack.module(module).name);
  }

  /** It will go back in firmly, so pulling a module also reseats it. */
  pull(place: FaultPlace): void {
    const { rack } = this.plant;
    const module = rack.module(place.module);
    const { name, ports } = module;
    if (rack.powered) {
      this.note(`${moduleName(rack, place)}: tried to pull it with the power on`);
      throw new InputError("Never pull a module from a live rack. Switch the power off first.");
    }
    this.act({ kind: "pull", place }, () => {
      this.pulled.add(name);
      const hasReason =
        this.suspects.modules.includes(module) || ports.some((port) => this.suspectsLine(port));
      // The trainee has a module's jumpers in their notes, as they have a device's nameplate.
      const isAgain = this.visited.has(name);
      this.visited.add(name);
      this.record(
        "visit",
        `${moduleName(rack, place)}: pulled it, and looked at its jumpers and card`,
        !hasReason && !isAgain,
      );
      const reseating = { kind: "module", module: name } as const;
      if (this.plant.repair(reseating)) this.record("repair", describeRepair(rack, reseating));
    });
  }

  repair(repair: Repair): void {
    const { plant } = this;
    if (REPAIRS[repair.kind].needsModuleOut && !this.isOut(repair))
      throw new InputError("The module has to come out for that. Switch the power off, and pull it.");
    const text = describeRepair(plant.rack, repair);
    this.act({ kind: "repair", repair }, () => this.record("repair", text, !plant.repair(repair)));
  }

  /** Whether it was needed shows only at the end, as there is often more than one sound fix. */
  adjust<Setting extends keyof DeviceSettings>(
    place: DevicePlace,
    setting: Setting,
    value: DeviceSettings[Setting],
  ): void {
    const { plant } = this;
    const present = settingsOf(plant.rack, place)[setting];
    if (present === value) return;
    const key = `${this.keyOf(place)} ${setting}`;
    const earlier = this.adjustments.get(key);
    if (earlier && !this.isOver) earlier.deed.needless = true;
    const settings = { [setting]: value };
    this.act({ kind: "adjust", place, settings }, () => {
      plant.adjust(place, settings);
      const deed = this.record("repair", `${deviceName(plant.rack, place)}: set ${setting} to ${value}`);
      this.adjustments.set(key, { place, deed, found: earlier?.found ?? { [setting]: present } });
    });
  }

  changeLaptop(change: LaptopChange): void {
    const { laptop } = this;
    if (!laptop) throw new InputError("In this drill the terminal is connected already.");
    this.act({ kind: "laptop", change }, () => {
      laptop.change(change);
      this.record("note", describeLaptopChange(change));
    });
  }

  /** Such a test is refused, and so costs nothing. */
  refuseEarlyTest(): void {
    if (!this.plant.rack.powered) throw new InputError("The rack has no power. Switch it on, and then test.");
    if (this.laptop && !this.screens.hasEvidence)
      throw new InputError(
        "Connecting is part of this job. Bring up a debug screen that tells of the plant, and then test.",
      );
  }

  /** It runs the rack ahead by up to a minute or so. */
  test(): void {
    this.refuseEarlyTest();
    this.act({ kind: "test" }, () => this.runTest());
  }

  giveUp(): void {
    this.act({ kind: "give-up" }, () => this.finish("gave up"));
  }

  /** Does again what `actions$` told of another go at the same drill. */
  redo(done: TraineeAction): void {
    switch (done.kind) {
      case "rack":
        return void perform(this.plant.rack, done.action, "screen");
      case "visit":
        return this.visit(done.place);
      case "inspect":
      case "pull":
        return this[done.kind](done.place);
      case "repair":
        return this.repair(done.repair);
      case "adjust":
        for (const [setting, value] of Object.entries(done.settings))
          this.adjust(done.place, setting as keyof DeviceSettings, value);
        return;
      case "laptop":
        return this.changeLaptop(done.change);
      case "note":
        return this.note(done.text);
      case "test":
        return this.test();
      case "give-up":
        return this.giveUp();
    }
  }

  finish(outcome: Outcome): void {
    this.endMs = this.wallMs();
    this.outcome = outcome;
  }

  /** An action that is refused is not told. */
  private act(action: TraineeAction, work: () => void): void {
    const [at, isPractice] = [this.plant.rack.clock.instant, this.isOver];
    work();
    if (!isPractice) this.actions$.next({ at, seconds: this.seconds, action });
  }

  private hear(bytes: Uint8Array): void {
    if (this.isOver || !this.isConnected) return;
    this.screens.hear(String.fromCharCode(...bytes));
  }

  /** Opening things up at random is not the skill, so a line is a suspect only once a debug screen has been read. */
  private suspectsLine(port: RackPort): boolean {
    return this.screens.hasEvidence && this.suspects.ports.includes(port);
  }

  private lookAt(place: FaultPlace, text: string, needless: boolean): void {
    if (!this.hasVisited(place)) this.record("visit", text, needless);
    this.visited.add(this.keyOf(place));
  }

  private runTest(): void {
    this.verdict = judge(this.plant);
    if (!this.verdict.passed) return void this.record("failed test", "Tested the plant, which failed");
    this.finish("passed");
    for (const adjustment of this.adjustments.values())
      adjustment.deed.needless = this.worksWithout(adjustment);
    if (this.drill.drawing === undefined) return;
    const documented = DrillPlant.broken(this.drill);
    documented.play(this.drill.fix);
    this.departures = departuresFrom(documented.rack, this.plant.rack);
  }

  private worksWithout({ place, found }: Adjustment): boolean {
    const { plant } = this;
    const now = settingsOf(plant.rack, place);
    plant.adjust(place, found);
    const { passed } = judge(plant);
    plant.adjust(place, now);
    return passed;
  }

  private keyOf({ module, port = 1, slave }: FaultPlace): string {
    return `${this.plant.rack.module(module).name} ${port} ${slave}`;
  }
}
