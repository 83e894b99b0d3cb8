import { TooManyTerms } from "@mvi71/plc-sim/terms";
import { Budget, type SearchOptions } from "../../analysis/search/budget.js";
import type { Control } from "../../analysis/search/controls.js";
import { proofSideOf } from "../../analysis/search/outside-words.js";
import { PlantModel } from "../../analysis/search/plant-model.js";
import { proveUnreachable } from "../../analysis/search/prove-unreachable.js";
import { Search } from "../../analysis/search/search.js";
import { type Obstacle, Solver } from "../../analysis/search/solver.js";
import { type Study, studyOf } from "../../analysis/study/study.js";
import { InputError } from "../../base/input-error.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { Point } from "../../hardware/rack/points/point.js";
import type { PointInput, Scalar } from "../../hardware/rack/points/point-value.js";
import { addressOfPoint } from "../../inspect/point-source.js";
import { poweredRack } from "../../operate/powered-rack.js";
import { equal } from "../../scenario/expectation.js";
import { play, type StepEntry, wait } from "../../scenario/script.js";
import { failureSteps, listFailures } from "../failures/index.js";
import {
  describeObstacle,
  describeRulings,
  durationOf,
  replayCost,
  type Steps,
  stepsUntil,
  timings,
  TOO_LARGE,
  unsimulatedIn,
  waitOf,
} from "../steps/index.js";
import { type Goal, goalOf } from "./goal.js";
import type { How } from "./how.js";

/** A value may come this much later in the rack than in the model, which leaves out the polls. */
const LATE_MS = 10_000;
const FAILURE_MS = 20_000;
const ROUND_MS = [100, 10, 1];

/** Throws an InputError unless the point exists, and could hold the one value. */
export function readQuestion(
  plan: RackPlan,
  name: string,
  wanted: PointInput,
): { point: Point; value: Scalar } {
  const point = new Rack(plan).point(name);
  const [value, ...others] = point.valuesOf(wanted);
  if (others.length > 0)
    throw new InputError(`${name} is asked for several values. Ask about one point and one value.`);
  return { point, value: value! };
}

/** A state of the rack to look for. */
interface Question {
  goalIn(study: Study): Goal | undefined;
  /** Makes the test of whether a rack is in that state. */
  watch(rack: Rack): () => boolean;
  /** It counts only as a scan ends, and not between a change of an input and the scan that answers it. */
  readonly isAtScanEnd?: boolean;
  /** Points that may simply be set, if the ladder does not decide them. */
  readonly direct?: Readonly<Record<string, unknown>> | undefined;
  readonly mayChangeIn?: (study: Study) => (control: Control) => boolean;
  /** More states from which each failure is tried, as steps from power-up. */
  readonly origins?: readonly (readonly StepEntry[])[];
}

/** Finds steps that lead from power-up to a point's having a value, or proves that there are none. */
export async function findHow(
  plan: RackPlan,
  name: string,
  wanted: PointInput,
  options: SearchOptions = {},
): Promise<How> {
  const { point, value } = readQuestion(plan, name, wanted);
  const isOutside = point.row.write !== undefined && !addressOfPoint(plan.program, name);
  const question: Question = {
    goalIn: (study) => goalOf(study, point, value),
    watch: (rack) => equal(rack.point(name), value).holds,
    direct: isOutside ? { [name]: value } : undefined,
  };
  return findWay(plan, question, options);
}

export async function findWay(plan: RackPlan, question: Question, options: SearchOptions = {}): Promise<How> {
  const budget = new Budget(options);
  await budget.pause(`Checking ${plan.title}`);
  const study = studyOf(plan);
  const reached = ({ steps, names, settings }: Omit<Steps, "inputs">): How | undefined => {
    budget.spend("replay", 2 * replayCost(plan, durationOf(steps)));
    const needed = stepsThatReach(plan, steps, question);
    const set = needed?.flatMap((step) => Object.keys(step.set ?? {})) ?? [];
    return (
      needed && {
        result: "reached",
        steps: needed,
        names,
        settings: settings.filter((one) => set.includes(one)),
      }
    );
  };
  const plain = (...steps: StepEntry[]): How | undefined => reached({ steps, names: {}, settings: [] });
  const byWaiting = plain(wait(study.rack.timeMs));
  if (byWaiting) return byWaiting;

  const solver = new Solver(budget);
  const goal = question.goalIn(study);
  try {
    const found = goal && (await solve(study, goal, solver, budget, reached, question));
    if (found && "result" in found) return found;
    const bySetting = !goal && question.direct && plain({ set: question.direct }, wait(LATE_MS));
    if (bySetting) return bySetting;
    const failures = listFailures(study.rack, study.paths, question.origins !== undefined);
    const origins = question.origins ?? [[wait(study.rack.timeMs)]];
    for (const [origin, failure] of origins.flatMap((steps) =>
      failures.map((one) => [steps, one] as const),
    )) {
      if (budget.left("replay") <= 0) break;
      await budget.pause("Trying failures");
      const byFailing = plain(
        ...origin,
        ...failureSteps(plan, failure, FAILURE_MS, false, true),
        wait(LATE_MS),
      );
      if (byFailing) return byFailing;
    }
    const reason = found?.obstacle
      ? describeObstacle(found.obstacle)
      : goal
        ? "The search found no steps that replay, and no proof that there are none. A larger --effort searches further."
        : "The search follows only what the ladder decides, and neither waiting nor any one failure gave this value.";
    return { result: "undecided", reason: [reason, ...unsimulatedIn(plan)].join(" ") };
  } catch (error) {
    if (error instanceof TooManyTerms) return { result: "undecided", reason: TOO_LARGE };
    throw error;
  } finally {
    await solver.close();
  }
}

async function solve(
  study: Study,
  goal: Goal,
  solver: Solver,
  budget: Budget,
  reached: (steps: Steps) => How | undefined,
  { mayChangeIn, isAtScanEnd }: Question,
): Promise<How | { obstacle: Obstacle | undefined }> {
  const { plan } = study;
  const { words } = new Rack(plan).processor;
  const model = new PlantModel([{ study, words }], study.rack.processor.scanTimeMs);
  const search = new Search(model, solver, budget, mayChangeIn?.(study));
  const tried = new Set<string>();
  const look = async (rounds?: number): Promise<How | undefined> => {
    for await (const proposal of search.propose([model.goalIn(0, goal.conditionOf)], "Searching", rounds))
      for (const timed of timings(model, proposal, [plan])) {
        if (budget.left("replay") <= 0) return undefined;
        const key = JSON.stringify(timed.steps);
        const how = tried.has(key)
          ? undefined
          : reached({ ...timed, steps: [...timed.steps, wait(LATE_MS)] });
        if (how) return how;
        tried.add(key);
      }
    return undefined;
  };
  // Most values that can be reached at all are reached by the cheap tries, which are quicker than a proof that fails.
  const cheaply = await look(1);
  if (cheaply) return cheaply;
  const isProvable = goal.isExact && unsimulatedIn(plan).length === 0;
  const prove = (skipsFaults: boolean): ReturnType<typeof proveUnreachable> =>
    proveUnreachable(proofSideOf(plan, words), goal.conditionOf, solver, budget, skipsFaults);
  let proof = isProvable ? await prove(false) : undefined;
  // A scan that a major fault cuts short never ends, so what it leaves half done does not count.
  if (proof?.isProved === false && isAtScanEnd) proof = await prove(true);
  if (proof?.isProved) return { result: "impossible", assumptions: describeRulings(proof.caveats) };
  return (
    (await look()) ?? {
      obstacle:
        [search.obstacle, proof?.obstacle].find((one) => one?.kind === "no-solver") ?? search.obstacle,
    }
  );
}

/** The steps as far as the first round time at which the rack is in the state, as a scenario would play them. */
function stepsThatReach(
  plan: RackPlan,
  steps: readonly StepEntry[],
  question: Question,
): StepEntry[] | undefined {
  const started = (): [Rack, () => boolean] => {
    const rack = poweredRack(plan);
    return [rack, question.watch(rack)];
  };
  const [rack, holds] = started();
  // What a point holds before the first scan is only what was saved.
  let scans = 0;
  const isThere = (): boolean => {
    const { scanCount, mode } = rack.processor;
    const counts = question.isAtScanEnd ? scanCount > scans : scanCount > 0 || mode !== "run";
    scans = scanCount;
    return counts && holds();
  };
  const count = steps.findIndex((step) =>
    "wait" in step ? rack.runUntil(isThere, waitOf(step)) : play(rack, [step]) === undefined && isThere(),
  );
  if (count < 0) return undefined;
  const played = steps.slice(0, count + 1);
  const ends = [
    ...ROUND_MS.map((unitMs) => Math.max(1, Math.ceil(rack.timeMs / unitMs)) * unitMs),
    rack.timeMs,
  ];
  const candidates =
    "wait" in steps[count]!
      ? [...new Set(ends)].map((endMs) => stepsUntil(played, endMs))
      : [[...stepsUntil(played.slice(0, -1), rack.timeMs), steps[count]!]];
  return candidates.find((own) => {
    const [again, holdsAgain] = started();
    return play(again, own) === undefined && holdsAgain();
  });
}
