import { describeRung, does, formatAddress, instructionsOf, isDirect, type Rung } from "@mvi71/plc-sim";
import type { Budget } from "../../analysis/search/budget.js";
import { plantOutputsOf } from "../../analysis/study/plant-outputs.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { symbolOf } from "../../inspect/address-names.js";
import { addressAt } from "../../inspect/ranges.js";
import { durationOf, replayCost, type Steps, stepsUntil } from "../steps/index.js";
import { rebootedModules } from "./compare-modules.js";
import { compareTraces, inStepUntilMs } from "./compare-traces.js";
import { confirm, type Sighting } from "./confirm-differences.js";
import type { BehaviourDifference, CycleDifference, RehearsalSummary } from "./diff-report.js";
import { type Recording, recordRun, type Script } from "./record-run.js";
import { type Version, withTable } from "./version.js";

const BRIEF_SCANS = 2.5;
const KINDS: readonly BehaviourDifference["kind"][] = ["state", "output", "slave-write", "polled", "served"];

/** Plays steps on both versions, and keeps each difference that they show. */
export class Comparison {
  /** The racks that are compared. They have one scan time, and the new one holds the old one's run words. */
  readonly plans: readonly [RackPlan, RackPlan];
  /** The longest that a value takes from one slave, through the ladder, to another. */
  readonly lagMs: number;
  readonly isRetimed: boolean;
  pollCycles: CycleDifference[] = [];
  /** By point as it was watched, which a difference may name in another way. */
  readonly shown = new Map<string, BehaviourDifference>();
  private readonly watched: Script["watched"];
  private readonly tried = new Set<string>();
  private readonly moved = new Set<string>();
  private readonly unjudged = new Set<string>();
  private neverTrue: readonly Rung[];
  private neverDone: readonly string[];
  private durationMs = 0;
  private toleranceMs = 0;
  private bothFaultedMs: number | undefined;

  /**
   * @param rungs The new version's changed rungs.
   * @param runWords By address, the old version's values of the words that differ only because of a run.
   */
  constructor(
    private readonly versions: readonly [Version, Version],
    typedIn: Int16Array,
    private readonly rungs: readonly Rung[],
    private readonly runWords: Readonly<Record<string, number | string>>,
    private readonly budget: Budget,
  ) {
    const [old, changed] = versions;
    // One more rung must not put every timer out of step.
    const scanTimeMs = old.plan.scanTimeMs ?? old.program.estimatedScanMs;
    const planOf = ({ plan }: Version, words: Int16Array): RackPlan => ({
      ...withTable(plan, words),
      scanTimeMs: plan.scanTimeMs ?? (old.plan.scanTimeMs === undefined ? scanTimeMs : undefined),
    });
    this.plans = [planOf(old, old.words), planOf(changed, typedIn)];
    this.lagMs = Math.max(old.lagMs, changed.lagMs);
    this.isRetimed =
      rebootedModules(old, changed).length > 0 || old.plan.scanTimeMs !== changed.plan.scanTimeMs;
    this.watched = new Map(versions.flatMap(watchedPoints));
    [this.neverTrue, this.neverDone] = [rungs, rungs.flatMap(onDelaysOf)];
  }

  get behaviour(): BehaviourDifference[] {
    return [...this.shown.values()].sort(
      (a, b) =>
        KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) ||
        a.point.localeCompare(b.point, "en", { numeric: true }),
    );
  }

  get summary(): RehearsalSummary {
    const { durationMs, toleranceMs, bothFaultedMs, neverTrue } = this;
    const untimed = neverTrue.flatMap(onDelaysOf);
    return {
      durationMs,
      movedInputs: this.moved.size,
      toleranceMs,
      unjudged: [...this.unjudged].filter((point) => !this.shown.has(point)),
      neverTrue: durationMs > 0 ? neverTrue.map(describeRung) : [],
      neverDone: durationMs > 0 ? this.neverDone.filter((timer) => !untimed.includes(timer)) : [],
      bothFaultedMs,
    };
  }

  /** True if the steps showed a difference that was not known. They run on a little, so that it can reach a slave. */
  play(given: Steps): boolean {
    const { plans, lagMs, budget } = this;
    const endMs = durationOf(given.steps) + 3 * lagMs;
    const steps = stepsUntil(given.steps, endMs);
    if (this.tried.has(JSON.stringify(steps))) return false;
    this.tried.add(JSON.stringify(steps));
    budget.spend("replay", 2 * replayCost(plans[0], endMs));
    const script: Script = { steps, watched: this.watched, timers: this.rungs.flatMap(onDelaysOf) };
    const [before, after] = [recordRun(plans[0], script), recordRun(plans[1], script)];
    if (!before || !after) return false;
    const tolerance = {
      inStepUntilMs: this.isRetimed ? 0 : inStepUntilMs(before, after),
      lagMs,
      endMs,
      briefMs: BRIEF_SCANS * plans[0].scanTimeMs!,
    };
    this.note(before, after, given, endMs, tolerance.inStepUntilMs === Infinity);

    const seen = [...compareTraces(before, after, tolerance)].filter(
      ([point, { isBrief }]) => !this.shown.has(point) || (this.shown.get(point)!.isBrief && !isBrief),
    );
    const doubted = seen
      .filter(([, { timeMs }]) => timeMs >= tolerance.inStepUntilMs)
      .map(([point]) => point);
    // A total or a race differs whenever polls land at other times. The old version against itself shows which.
    const late = doubted.length > 0 ? recordRun(plans[0], script, true) : undefined;
    const touchy = late ? compareTraces(before, late, { ...tolerance, inStepUntilMs: 0 }) : new Map();
    for (const point of doubted) if (touchy.has(point)) this.unjudged.add(point);
    const sightings = seen
      .filter(([point]) => !(doubted.includes(point) && touchy.has(point)))
      .map(([point, first]): Sighting => ({ names: this.namesOf(point), ...first }));
    if (sightings.length === 0) return false;

    budget.spend("replay", 2 * replayCost(plans[0], endMs));
    const confirmed = confirm(
      [this.versions[0].plan, this.versions[1].plan],
      steps,
      sightings,
      this.runWords,
    );
    for (const { sighting, point, steps: own } of confirmed) {
      const { kind, isBrief, timeMs, from, to, names } = sighting;
      const set = own.flatMap((step) => Object.keys(step.set ?? {}));
      const only = <Value>(record: Readonly<Record<string, Value>>): Record<string, Value> =>
        Object.fromEntries(Object.entries(record).filter(([key]) => set.includes(key)));
      const symbol = symbolOf(this.versions[1].program, this.addressOf(names.at(-1)!) ?? point);
      const settings = given.settings.filter((one) => set.includes(one));
      this.shown.set(names.at(-1)!.replace(/^terminal\./, ""), {
        point,
        kind,
        symbol,
        timeMs,
        isBrief,
        from,
        to,
        inputs: given.inputs,
        steps: own,
        names: only(given.names),
        settings,
      });
    }
    return confirmed.length > 0;
  }

  /** Where the new ladder keeps what a card or a slave is sent. */
  private addressOf(point: string, { study, program } = this.versions[1]): string | undefined {
    const { at, mask } = plantOutputsOf(study).find((one) => one.point === point) ?? {};
    return at === undefined || mask !== 0xffff ? undefined : addressAt(program, at);
  }

  /** A point goes by its address in the data table where that shows the difference too. */
  private namesOf(point: string): string[] {
    if (point.startsWith("O:")) return [point, `terminal.${point}`];
    const [before, after] = this.versions.map((version) => this.addressOf(point, version));
    return point.startsWith("slot") && before && before === after ? [before, point] : [point];
  }

  private note(
    before: Recording,
    after: Recording,
    { names }: Steps,
    endMs: number,
    isInStep: boolean,
  ): void {
    if (this.durationMs === 0 && !isInStep) this.pollCycles = compareCycles(before, after, endMs);
    if (this.durationMs === 0 && before.faultedMs && after.faultedMs)
      this.bothFaultedMs = Math.round(Math.max(before.faultedMs, after.faultedMs));
    if (!isInStep) this.toleranceMs = this.lagMs;
    this.durationMs += endMs;
    for (const point of Object.keys(names)) this.moved.add(point);
    this.neverTrue = this.neverTrue.filter((rung) => after.neverTrue.includes(rung));
    this.neverDone = this.neverDone.filter((timer) => after.neverDone.includes(timer));
  }
}

function onDelaysOf({ elements }: Rung): string[] {
  return instructionsOf(elements).flatMap((one) => {
    const address = (does(one, "timer")?.delay ?? "off") === "off" ? undefined : one.operands[0]!.address;
    return address && isDirect(address) ? formatAddress(address) : [];
  });
}

/** The output bits and the slave writes are not among these, because a recording takes all of them. */
function watchedPoints({ study }: Version): [string, BehaviourDifference["kind"]][] {
  const states = study.rack.modules.flatMap(({ pointPrefix, ports }) => [
    `${pointPrefix}module.state`,
    ...ports.map(({ name }) => `${name}.state`),
  ]);
  return [
    ...["plc.mode", ...states].map((point): [string, "state"] => [point, "state"]),
    ...plantOutputsOf(study).flatMap(({ point, kind }): [string, typeof kind][] =>
      kind === "slave-write" || point.startsWith("O:") ? [] : [[point, kind]],
    ),
  ];
}

function compareCycles(before: Recording, after: Recording, durationMs: number): CycleDifference[] {
  return [...new Set([...before.cyclesMs.keys(), ...after.cyclesMs.keys()])].flatMap((port) => {
    const [from, to] = [before.cyclesMs.get(port), after.cyclesMs.get(port)];
    // The count of polls may be out by one at each end.
    const isAlike =
      from && to && Math.abs(from - to) <= Math.max(1, from * 0.01, (3 * from * from) / durationMs);
    return isAlike ? [] : { port, fromMs: from ? Math.round(from) : null, toMs: to ? Math.round(to) : null };
  });
}
