import * as t from "@mvi71/plc-sim/terms";
import type { Term } from "@mvi71/plc-sim/terms";
import { Budget, type SearchOptions } from "../../../analysis/search/budget.js";
import type { Control } from "../../../analysis/search/controls.js";
import { PlantModel } from "../../../analysis/search/plant-model.js";
import { isOfThePlant } from "../../../analysis/search/plant-settings.js";
import { Search } from "../../../analysis/search/search.js";
import { Solver } from "../../../analysis/search/solver.js";
import { studyOf } from "../../../analysis/study/study.js";
import { formatDuration } from "../../../base/duration.js";
import { octalDigits } from "../../../hardware/backplane/slot.js";
import { isAmong, PORT_FAULTS, SLAVE_FAULTS } from "../../../hardware/faults/fault-kinds.js";
import type { FaultRequest } from "../../../hardware/faults/fault-request.js";
import { Rack } from "../../../hardware/rack/rack.js";
import type { RackPlan, Requirement } from "../../../hardware/rack/rack-plan.js";
import { poweredRack } from "../../../operate/powered-rack.js";
import { play, type StepEntry, wait } from "../../../scenario/script.js";
import {
  describeSteps,
  durationOf,
  replayCost,
  type Steps,
  stepsUntil,
  timings,
  waitOf,
} from "../../steps/index.js";
import { UNNOTICED_MS } from "../failure-times.js";
import { roughly } from "../names.js";
import type { SteadyState } from "../steady-state.js";
import { expectationsOf, goalsOf } from "./expected-points.js";

/** Each search gets this part of the budget, and this many of its answers are replayed. */
const [SHARE, MOST_REPLAYS] = [1 / 4, 3];
/** A state that the model found gets this long to come in the rack. */
const LATE_MS = 10_000;

type Way = Pick<Steps, "steps" | "names" | "settings">;

interface Attempts {
  /** Steps that end at a moment at which the requirement does not hold. */
  readonly breach?: Way & { readonly problem: string };
  /** In how many states "expect" was false when a failure began. */
  readonly states: number;
}

/** Starts each failure in the audit's states and in those in which "expect" is false, and searches for what the plant could do while it lasts. */
export async function breakDuring(
  plan: RackPlan,
  steady: SteadyState,
  requirement: Requirement,
  options: SearchOptions,
): Promise<Attempts> {
  const budget = new Budget(options);
  const faults = requirement.during!.map(({ fault }) => fault);
  const searcher = new WaySearcher(plan, requirement, budget);
  const found = await searcher.waysToFalse();
  const origins = [...found, ...steady.states.map(({ way }) => way)];
  let [states, work] = [0, budget.whole("replay") / SHARE];
  for (const [index, origin] of origins.entries()) {
    const rack = powered(plan);
    play(rack, origin.steps);
    const holds = holdsIn(rack, requirement);
    const isFalse = index < found.length ? rack.runUntil(() => !holds(), LATE_MS) : !holds();
    // A stale value may also start what was stopped, so the usual and the quiet state are tried whatever "expect" is there.
    if (work <= 0 || !(isFalse || index - found.length <= steady.quietState)) continue;
    const steps = stepsUntil([...origin.steps, wait(LATE_MS)], Math.ceil(rack.timeMs));
    for (const fault of faults) {
      await budget.pause(`Trying "${requirement.name}"`);
      const breach = breachIn(plan, requirement, { ...origin, steps: [...steps, stepOf(fault)] });
      if (breach) return { breach, states };
      work -= replayCost(plan, rack.timeMs + requirement.withinMs + UNNOTICED_MS);
    }
    states += Number(isFalse);
  }
  for (const fault of faults)
    for await (const way of searcher.waysDuring(fault)) {
      const breach = breachIn(plan, requirement, way);
      if (breach) return { breach, states };
    }
  return { states };
}

function powered(plan: RackPlan): Rack {
  const rack = poweredRack(plan);
  return rack;
}

function holdsIn(rack: Rack, requirement: Requirement): () => boolean {
  const expectations = expectationsOf(rack, requirement);
  return () => expectations.every((one) => one.holds());
}

function stepOf({ kind, rack, delayMs, ...options }: FaultRequest): StepEntry {
  const step = {
    fault: kind,
    ...options,
    rack: rack && octalDigits(rack),
    delay: delayMs && formatDuration(delayMs),
  };
  return Object.fromEntries(Object.entries(step).filter(([, value]) => value !== undefined));
}

/** Plays steps that start one fault, lets it last, and gives them as far as the first moment at which the requirement is broken. */
function breachIn(plan: RackPlan, requirement: Requirement, way: Way): Attempts["breach"] {
  const rack = powered(plan);
  const holds = holdsIn(rack, requirement);
  const steps = [...way.steps, wait(requirement.withinMs + UNNOTICED_MS)];
  let startMs = Infinity;
  const count = steps.findIndex((step) => {
    if ("fault" in step) startMs = rack.timeMs;
    if (!("wait" in step)) return void play(rack, [step]);
    const endMs = rack.timeMs + waitOf(step);
    rack.runFor(Math.min(endMs, startMs + requirement.withinMs) - rack.timeMs);
    return (
      rack.timeMs >= startMs + requirement.withinMs - 0.001 &&
      rack.runUntil(() => !holds(), endMs - rack.timeMs)
    );
  });
  if (count < 0) return undefined;
  const wrong = expectationsOf(rack, requirement).filter((one) => !one.holds());
  const [failure] = describeSteps({ ...way, steps: steps.filter((step) => "fault" in step) });
  const facts = wrong.map((one) => `${one.point} should ${one.wanted}, but ${one.actual()}`).join("; ");
  const before = steps.slice(0, steps.slice(0, count).findLastIndex((step) => !("wait" in step)) + 1);
  const waitedMs = durationOf(before);
  return {
    ...way,
    steps: [...before, ...(rack.timeMs > waitedMs ? [wait(rack.timeMs - waitedMs)] : [])],
    problem: `${roughly(rack.timeMs - startMs)} after you ${failure}, ${facts}.`,
  };
}

/** Asks the search for ways to make "expect" false. It finds none in a program that is too large for it. */
class WaySearcher {
  private readonly model: PlantModel | undefined;
  private readonly breaks: readonly Term[] = [];
  private readonly isAllowed: (control: Control) => boolean;

  constructor(
    private readonly plan: RackPlan,
    private readonly requirement: Requirement,
    private readonly budget: Budget,
  ) {
    const study = studyOf(plan);
    this.isAllowed = isOfThePlant(study);
    try {
      const model = new PlantModel(
        [{ study, words: new Rack(plan).processor.words }],
        study.rack.processor.scanTimeMs,
      );
      this.breaks = goalsOf(study, requirement).flatMap((goal) =>
        goal ? model.goalIn(0, (scan) => t.not(goal.conditionOf(scan))) : [],
      );
      this.model = model;
    } catch (error) {
      if (!(error instanceof t.TooManyTerms)) throw error;
    }
  }

  /** For each point, a way to a healthy state in which it is not as expected. */
  async waysToFalse(): Promise<Way[]> {
    const ways: Way[] = [];
    for (const goal of this.breaks)
      for await (const way of this.ways(this.model!.lasting(goal), [], 1)) ways.push(way);
    return ways;
  }

  /** The model has fewer kinds of failure than a rack. It fails the same slaves or slots in its own way, and the steps then name the true fault. */
  async *waysDuring(fault: FaultRequest): AsyncGenerator<Way> {
    const { model, requirement, plan } = this;
    const struck = model?.failures.filter((control) => isStruck(plan, fault, control)) ?? [];
    if (!model || struck.length === 0 || this.breaks.length === 0) return;
    const isFailed = t.all(
      struck.map(({ variables, faults }) =>
        t.same(
          variables[0]![0]!,
          1 +
            Math.max(
              0,
              faults!.findIndex(({ kind }) => kind === fault.kind),
            ),
        ),
      ),
    );
    const goal = t.and(model.lastingFor(isFailed, requirement.withinMs), model.lasting(t.any(this.breaks)));
    for await (const way of this.ways(goal, struck, MOST_REPLAYS)) {
      const last = way.steps.findLastIndex((step) => "fault" in step);
      const steps = way.steps.flatMap<StepEntry>((step, index) =>
        index === last ? stepOf(fault) : "fault" in step || "clear" in step ? [] : step,
      );
      yield { ...way, steps };
    }
  }

  private async *ways(goal: Term, failures: readonly Control[], most: number): AsyncGenerator<Way> {
    const { budget } = this;
    const model = this.model!;
    const mayChange = (control: Control): boolean =>
      control.kind === "failure" ? failures.includes(control) : this.isAllowed(control);
    budget.restart(SHARE, true);
    let count = 0;
    const [search, doing] = [
      new Search(model, new Solver(budget), budget, mayChange, true),
      `Trying "${this.requirement.name}"`,
    ];
    for await (const proposal of failures.length > 0
      ? search.propose([goal], doing)
      : search.explore([goal], doing)) {
      yield* timings(model, proposal, [this.plan]);
      if (++count === most) return;
    }
  }
}

function isStruck(
  { modules }: RackPlan,
  { kind, module, slot, rack, port = 1, slave }: FaultRequest,
  { place = {} }: Control,
): boolean {
  const name = module ?? modules[0]?.name;
  if (kind === "rack") return place.rack === rack;
  if (isAmong(SLAVE_FAULTS, kind) || isAmong(PORT_FAULTS, kind))
    return place.module === name && place.port === port && (slave ?? place.slave) === place.slave;
  if (place.rack !== undefined || place.port !== undefined) return false;
  return slot !== undefined
    ? place.slot === slot
    : place.module === name || (module === undefined && /^(backplane|btr|btw|checksum)$/.test(kind));
}
