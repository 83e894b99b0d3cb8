import { rungsAround } from "../../hardware/backplane/mid-scan-endings.js";
import { sameSlot } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { type Conditions, USUAL, variations } from "./conditions.js";
import { type Failure, octalDigits } from "./failures.js";
import { MOMENTS_PER_CYCLE } from "./healthy-twin.js";
import { type Experiment, momentCount } from "./laboratory.js";
import type { Level } from "./test-values.js";
import type { SteadyState } from "./steady-state.js";

export function conditionsToTry(plan: RackPlan, { values, level }: SteadyState): Conditions[] {
  const otherLevels = (Object.keys(values) as Level[]).filter((other) => other !== level);
  return [USUAL, ...variations(plan, otherLevels)];
}

/** The slowest come first, so that no thread is left with one at the end. */
export function listExperiments(plan: RackPlan, steady: SteadyState): Experiment[] {
  const ofFailures = conditionsToTry(plan, steady).flatMap((conditions) =>
    steady.failures.flatMap((failure) => failureExperiments(plan, steady, failure, conditions)),
  );
  const transfers = plan.program.blockTransfers.filter((one) =>
    plan.modules.some(({ slot }) => sameSlot(one, slot)),
  );
  const rungs = [...new Set(transfers.flatMap((one) => rungsAround(plan.program, one)))].sort(
    (a, b) => a - b,
  );
  const races = [
    ...rungs.map((rungIndex) => ({ rungIndex })),
    ...(rungs.length > 0 ? ["between-rungs" as const] : []),
  ];
  return [
    ...ofFailures.filter(({ kind }) => kind === "watch"),
    ...ofFailures.filter(({ kind }) => kind === "sweep"),
    { kind: "race", conditions: USUAL },
    ...races.map((transfersEnd): Experiment => ({
      kind: "race",
      conditions: { guess: "transfer-end", transfersEnd },
    })),
  ];
}

function failureExperiments(
  plan: RackPlan,
  steady: SteadyState,
  failure: Failure,
  conditions: Conditions,
): Experiment[] {
  const { guess } = conditions;
  const holdsModule = plan.modules.some(({ slot }) => slot && octalDigits(slot.rack) === failure.rack);
  const stopsCycle = failure.fault === "rack" ? holdsModule : failure.port === undefined;
  // The failure time counts only while the cycle is stopped.
  if (guess === "failure-time" && !stopsCycle) return [];
  const lengths = failure.fault === "boot" && !guess ? [false, true] : [false];
  const watches = lengths.map((isShort): Experiment => ({ kind: "watch", failure, isShort, conditions }));
  if (guess === "values" || (guess && !stopsCycle)) return watches;
  // Every block is tried as the rack stands, and one cycle under each variation.
  const moments = guess || !stopsCycle ? MOMENTS_PER_CYCLE : momentCount(steady);
  const sweeps = (failure.port ? [true] : [true, false]).flatMap((isShort) =>
    Array.from({ length: moments }, (_, moment): Experiment => ({
      kind: "sweep",
      failure,
      isShort,
      moment,
      conditions,
    })),
  );
  return [...watches, ...sweeps];
}
