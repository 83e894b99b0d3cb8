import { isDeepStrictEqual } from "node:util";
import { watchNoStarts } from "../../analysis/diagnosis/diagnose.js";
import { subjectOf } from "../../analysis/diagnosis/explain-no-start.js";
import { dependsOnModule } from "../../analysis/ladder/depends-on-module.js";
import type { FaultRequest } from "../../hardware/faults/fault-request.js";
import { describeFault } from "../../hardware/rack/fault-board.js";
import type { PointValue } from "../../hardware/rack/points/point-value.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { commandsRead, whyPointIsEmpty } from "../../inspect/empty-point.js";
import { modulePoint } from "../../inspect/point-source.js";
import type { Caveat, Doubt, NamedPoint, Step } from "../scenario.js";
import { lengthOf, moduleExpectedDown, pointOf, valuesOf } from "./intent.js";
import { MajorFaults } from "./major-faults.js";
import { describeOutage, Outages, withoutOutages } from "./outages.js";
import { UntouchedPoints } from "./untouched-points.js";
import { ZeroPoints } from "./zero-points.js";

type Values = ReadonlyMap<NamedPoint, PointValue | undefined>;

/** A step that should set something off, and the checked points as they were just before it. */
interface Stimulus {
  readonly step: Step;
  readonly timeMs: number;
  readonly before: Values;
  /** The same before the first of several such steps in a row. */
  readonly beforeAll: Values;
}

/** Watches one run of a scenario for a major fault that nobody expected, and for steps that prove nothing. */
export class Witness {
  private caveats: (Omit<Doubt, "message"> & { caveat: Caveat })[] = [];
  private readonly checked: readonly NamedPoint[];
  /** By name, the last of them. */
  private readonly lastChecked: ReadonlyMap<string, NamedPoint>;
  private readonly lastCheck: Step | undefined;
  private readonly started = new Set<RackModule>();
  private readonly expectedDown: ReadonlySet<RackModule | undefined>;
  private readonly whyNotStarted: (module: RackModule) => string[];
  private readonly passed: Step[] = [];
  /** The checked points whose value is the scenario's own, and the `set` that gave it. */
  private readonly given = new Map<NamedPoint, Stimulus>();
  /** Those that the rack itself had moved from their first value when they were checked. */
  private readonly moved = new Set<NamedPoint>();
  private readonly outages: Outages;
  private readonly untouched: UntouchedPoints;
  private readonly zeroPoints: ZeroPoints;
  private readonly majorFaults: MajorFaults;
  private first: Values | undefined;
  private stimulus: Stimulus | undefined;

  /** Make it before power-up. */
  constructor(
    private readonly rack: Rack,
    private readonly steps: readonly Step[],
  ) {
    this.checked = steps.flatMap(({ reads = [] }) => reads);
    this.lastChecked = new Map(this.checked.map((point) => [point.name, point]));
    this.lastCheck = steps.findLast(({ isCheck }) => isCheck);
    this.expectedDown = new Set(this.checked.map((point) => moduleExpectedDown(rack, point)));
    this.outages = new Outages(rack, steps);
    this.untouched = new UntouchedPoints(rack, steps);
    this.zeroPoints = new ZeroPoints(rack, steps);
    this.majorFaults = new MajorFaults(rack, steps);
    this.whyNotStarted = watchNoStarts(rack);
    for (const module of rack.modules)
      module.device.state$.subscribe((state) => state === "running" && this.started.add(module));
  }

  /** Takes a step's own account of why it did nothing. */
  note(step: Step, caveat: Caveat): void {
    const index = this.steps.indexOf(step);
    const earlier = this.caveats.filter(({ key }) => key.startsWith(`${index}.`)).length;
    this.caveats.push({ key: `${index}.${earlier}`, line: step.line, caveat });
  }

  before(step: Step): void {
    this.first ??= this.read();
    if (step.fault || step.stops || step.writes) {
      const before = this.read();
      const beforeAll = this.followsStimulus(step) ? this.stimulus!.beforeAll : before;
      this.stimulus = { step, timeMs: this.rack.timeMs, before, beforeAll };
    }
    this.majorFaults.before(step);
    this.outages.before(step);
    if (step.fault) this.doubtFault(step, step.fault);
  }

  /** Says why the scenario fails although the step did not, if it does. */
  after(step: Step, hasFailed: boolean): string | undefined {
    const { rack } = this;
    for (const point of [...(step.reads ?? []), ...(step.writes ?? [])])
      this.doubt(step, `empty ${point.name}`, whyPointIsEmpty(rack, point.name, lengthOf(rack, point)));
    if (step.writes) this.noteGiven(step.writes);
    if (this.followsStimulus(step)) this.doubtInstantFault(this.stimulus!.step);
    if (step.isCheck && !hasFailed) this.doubtCheck(step);
    this.majorFaults.after(step);
    return this.majorFaults.unexpected;
  }

  /** Ask when the run has ended. */
  doubts(): Doubt[] {
    const own = this.caveats.flatMap(({ caveat, ...place }) => {
      const message = caveat();
      return message === undefined ? [] : [{ ...place, message }];
    });
    const unstarted = this.rack.modules.flatMap((module) => this.doubtModule(module) ?? []);
    const others = [...own, ...unstarted, ...this.majorFaults.doubts];
    return [...others, ...this.outages.doubts(others)].sort((a, b) => a.line - b.line);
  }

  private doubt(step: Step, kind: string, message: string | undefined): void {
    if (message !== undefined)
      this.caveats.push({
        key: `${this.steps.indexOf(step)} ${kind}`,
        line: step.line,
        // A sweep that runs past the end of the boot has still spent its cases on it.
        isLasting: kind === "early",
        caveat: () => message,
      });
  }

  private followsStimulus(step: Step): boolean {
    const { stimulus, steps } = this;
    return stimulus?.timeMs === this.rack.timeMs && stimulus.step === steps[steps.indexOf(step) - 1];
  }

  private read(): Values {
    return new Map(this.checked.map((point) => [point, valuesOf(this.rack, point)]));
  }

  private isAsIn(values: Values, point: NamedPoint): boolean {
    return isDeepStrictEqual(values.get(point), valuesOf(this.rack, point));
  }

  /** Going by what changed finds a word under any of its names. */
  private noteGiven(writes: readonly NamedPoint[]): void {
    const stimulus = this.stimulus!;
    const names = new Set(writes.map(({ name }) => name.toLowerCase()));
    for (const point of this.checked.filter((one) => valuesOf(this.rack, one))) {
      const { write, kind } = pointOf(this.rack, point.name).row;
      if (!write || kind === "choice") continue;
      const isNamed = names.has(point.name.toLowerCase());
      if (isNamed || !this.isAsIn(stimulus.before, point)) this.given.set(point, stimulus);
    }
  }

  private doubtFault(step: Step, fault: FaultRequest): void {
    const { rack, steps } = this;
    const subject = `The fault ${describeFault(fault)}`;
    if (!steps.slice(steps.indexOf(step)).some(({ isCheck }) => isCheck))
      this.doubt(
        step,
        "unchecked",
        `Nothing is checked after the fault ${describeFault(fault)}. Add an "expect" below it.`,
      );
    if (fault.rack !== undefined && !rack.processor.racks.inUse.includes(fault.rack))
      this.doubt(step, "no rack", `${subject} met nothing: the program and the rack file use no such rack.`);
    const early = this.modulesCutOffBy(fault).find(
      (module) => module.plan.slot && !this.started.has(module) && !this.expectedDown.has(module),
    );
    if (!early) return;
    const remedy = `First expect "${early.pointPrefix}module.state: running", or "booting" if that is meant.`;
    this.doubt(
      step,
      "early",
      `${subject} began before the module ran, so it broke no working link. ${remedy}`,
    );
  }

  /** A major fault, a halt or a failed module restarts things, however short it is. */
  private doubtInstantFault(step: Step): void {
    const { fault } = step;
    if (!fault || ["processor", "halt", "hardware"].includes(fault.kind)) return;
    if (this.rack.faults.active.includes(fault)) return;
    const message = `The fault ${describeFault(fault)} was cleared as it began. Add a "wait" before the "clear", or give it a "for".`;
    // It takes the place of the fault's own account, which would blame the traffic.
    this.caveats = this.caveats.filter(({ line }) => line !== step.line);
    this.doubt(step, "instant", message);
  }

  private modulesCutOffBy(fault: FaultRequest): readonly RackModule[] {
    const { modules, faults } = this.rack;
    if (fault.kind === "processor") return modules;
    if (fault.kind === "halt" || fault.kind === "hardware") return [faults.moduleOf(fault)!];
    return modules.filter(({ plan }) => faults.strikes(fault, plan.slot));
  }

  private doubtCheck(step: Step): void {
    const { reads = [] } = step;
    this.passed.push(step);
    this.outages.passed(step, (point) => this.given.has(point));
    for (const point of reads) {
      if (!this.given.has(point) && !this.isAsIn(this.first!, point)) this.moved.add(point);
      this.doubt(
        step,
        `idle ${point.name}`,
        this.neverPolled(point) ?? this.neverAddressed(point) ?? this.neverTouched(point),
      );
    }
    if (reads.length > 0)
      this.doubt(
        step,
        "too soon",
        this.ownValue(reads) ??
          this.nothingRan(step, reads) ??
          this.alreadyTrue(step, reads) ??
          this.onlyRead(step, reads),
      );
    const isDoubted = this.caveats.some(({ line }) => line === step.line);
    const caveat = this.zeroPoints.doubtEquals(step);
    if (isDoubted) return;
    if (caveat) this.note(step, caveat);
    this.doubtCause(step);
  }

  /** Silence and an output that is off may have nothing to do with the failure. A run without it tells. */
  private doubtCause(step: Step): void {
    const { steps, zeroPoints } = this;
    const outage = this.outages.standing;
    const checks = step.expectsSilence ? [step] : zeroPoints.stopChecks;
    if (!outage || step !== checks[0]) return;
    const caveat = (): string | undefined => {
      if (step.expectsSilence)
        return `This gets no reply even without the ${describeOutage(outage)}. Check the port, the slave and any checksum, and first show that it is answered.`;
      const point = zeroPoints.neverStarted();
      return (
        point &&
        `${point.name} never left 0, with or without the ${describeOutage(outage)}, so nothing shows that the failure stops it. First expect it on or, if it has to stay off, use "for" alone.`
      );
    };
    const key = `${steps.indexOf(step)} no cause`;
    this.caveats.push({ key, line: step.line, caveat, ifPassing: withoutOutages(steps, checks) });
  }

  private ownValue(reads: readonly NamedPoint[]): string | undefined {
    const own = reads.find((point) => this.given.get(point)?.timeMs === this.rack.timeMs);
    return (
      own &&
      `This check saw only the scenario's own "set" of ${own.name} on line ${this.given.get(own)!.step.line}, as nothing ran in between. Add a "wait" before it, or use "for".`
    );
  }

  private nothingRan(step: Step, reads: readonly NamedPoint[]): string | undefined {
    const { rack } = this;
    if (rack.timeMs > 0 || reads.some((point) => moduleExpectedDown(rack, point))) return undefined;
    const isBaseline = !step.awaitsChange && reads.every((point) => this.isCheckedAgain(point));
    return isBaseline
      ? undefined
      : `This check held at time 0, before anything had run. Wait for the rack to start first, or use "for".`;
  }

  private isCheckedAgain(point: NamedPoint): boolean {
    return this.lastChecked.get(point.name) !== point;
  }

  /** As when "the pump stops" passes at once, since it never ran. */
  private alreadyTrue(step: Step, reads: readonly NamedPoint[]): string | undefined {
    const { stimulus } = this;
    if (stimulus?.timeMs !== this.rack.timeMs) return undefined;
    const isUnmoved = (point: NamedPoint): boolean =>
      this.isAsIn(stimulus.before, point) && this.isAsIn(stimulus.beforeAll, point);
    if (!reads.every(isUnmoved)) return undefined;
    const isLast = step === this.lastCheck;
    const { fault, stops, line } = stimulus.step;
    const isAwaited = step.awaitsChange && (fault ?? stops ?? isLast);
    // After a "set" in the midst of a failure, the check may be of what the failure did.
    const isItsOutcome = fault ?? (this.followsStimulus(step) && (stops ?? !this.outages.standing));
    if (!isAwaited && !(isLast && isItsOutcome)) return undefined;
    return `This check already held before the ${fault ? "fault" : `"${stops ?? "set"}"`} on line ${line}, and ended before that could act. First expect the opposite, or use "for".`;
  }

  /** A register that is only polled keeps what it was given, whatever the rack does. */
  private onlyRead(step: Step, reads: readonly NamedPoint[]): string | undefined {
    const isOwn = (point: NamedPoint): boolean => this.given.has(point) && this.untouched.isOnlyPolled(point);
    if (step !== this.lastCheck || !reads.every(isOwn)) return undefined;
    const [point] = reads as [NamedPoint];
    return `This check saw only the scenario's own "set" of ${point.name} on line ${this.given.get(point)!.step.line}, as commands only read that register. Expect the value where it should arrive.`;
  }

  private neverPolled(point: NamedPoint): string | undefined {
    const { rack } = this;
    const read = commandsRead(rack, point.name, lengthOf(rack, point));
    if (!read || read.result === "polls" || rack.timeMs === 0) return undefined;
    const { device } = read.port;
    const isIdle = (index: number): boolean =>
      index < device.commands.length && device.commandPolls(index) === 0 && device.commandError(index) === 0;
    const isOfPolls = ({ name }: NamedPoint): boolean => commandsRead(rack, name, 1)?.result === "polls";
    if (!read.indexes.every(isIdle) || this.checked.some(isOfPolls)) return undefined;
    return `${point.name} is 0 only because its command has not been polled yet. First expect "${read.module.pointPrefix}port${read.port.number}.polls:${read.indexes[0]}: { min: 1 }".`;
  }

  private neverAddressed(point: NamedPoint): string | undefined {
    const found = modulePoint(this.rack, point.name);
    const [, number, id] = /^port([12])\.slave(\d+)/.exec(found?.rest ?? "") ?? [];
    if (!found || id === undefined || this.moved.has(point) || this.isCheckedAgain(point)) return undefined;
    const { device, name } = found.module.port(number === "1" ? 1 : 2);
    const isAddressed = device.commands.some(({ slave }) => slave === Number(id) || slave === 0);
    if (device.commands.length === 0 || isAddressed) return undefined;
    return `${point.name} never changed, and no command of ${name} goes to slave ${id}. Check the slave's number.`;
  }

  private neverTouched(point: NamedPoint): string | undefined {
    if (this.given.has(point) || this.isCheckedAgain(point)) return undefined;
    const isZero = [this.first!.get(point) ?? 0, valuesOf(this.rack, point)]
      .flat()
      .every((value) => value === 0);
    const hasMoved = (): boolean => [...this.moved].some(({ name }) => name === point.name);
    return isZero && !hasMoved() ? this.untouched.explain(point) : undefined;
  }

  /** Ladder that is tested by itself needs no module, and shows that by moving something. */
  private doubtModule(module: RackModule): Doubt | undefined {
    const { rack, moved } = this;
    if (this.started.has(module) || this.expectedDown.has(module) || rack.timeMs === 0) return undefined;
    const restsOnIt = (point: NamedPoint): boolean =>
      !moved.has(point) &&
      (moved.size === 0 || modulePoint(rack, point.name) !== undefined) &&
      dependsOnModule(rack, point.name, module);
    const step = this.passed.find(
      ({ reads = [], asks }) => reads.some(restsOnIt) || (asks && rack.module(asks.module) === module),
    );
    if (!step) return undefined;
    const message = [
      `${subjectOf(rack, module)} never ran, so this check says nothing of it.`,
      ...this.whyNotStarted(module),
      `If that is meant, expect "${module.pointPrefix}module.state: ${module.device.state}".`,
    ].join(" ");
    return { key: `never ran ${module.name}`, line: step.line, message };
  }
}
