import { has } from "../../analysis/ladder/bits.js";
import { rungsAround } from "../../hardware/backplane/mid-scan-endings.js";
import { sameSlot } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { cuts, type Failure, restartsModule, stopsSlot } from "../failures/index.js";
import { durationOf, replayCost } from "../steps/index.js";
import { type Conditions, USUAL, variations } from "./conditions.js";
import { momentCount, MOMENTS_PER_CYCLE } from "./cycle-moments.js";
import type { Experiment } from "./experiment.js";
import { strikes } from "./link-watch.js";
import type { SteadyState } from "./steady-state.js";

/** The work that the plant's other states get, in rungs scanned. It is counted and not timed, so that every computer tries the same. */
const STATES_ALLOWANCE = 4e9;
/** What one experiment in a state is reckoned to run: this many racks, for this long past the state. */
const [RACKS, FAILURE_MS] = [3, 20_000];
/** The failures that tell most in a state, the most telling first. Any other comes after them. */
const MOST_TELLING: readonly Failure["fault"][] = [
  "silent",
  "rack",
  "backplane",
  "boot",
  "exception",
  "power",
  "btw",
];

export function conditionsToTry(plan: RackPlan): Conditions[] {
  return [USUAL, ...variations(plan)];
}

/** `leftOut` has those in the plant's other states that the allowance does not cover. */
export function listExperiments(
  plan: RackPlan,
  steady: SteadyState,
  effort = 1,
): { experiments: Experiment[]; leftOut: Experiment[] } {
  const ofFailures = conditionsToTry(plan).flatMap((conditions) =>
    steady.failures.flatMap((failure) => usualExperiments(plan, steady, failure, conditions)),
  );
  const [inStates, leftOut]: [Experiment[], Experiment[]] = [[], []];
  let left = STATES_ALLOWANCE * effort;
  for (const experiment of stateExperiments(plan, steady)) {
    const cost = RACKS * replayCost(plan, durationOf(steady.states[experiment.state]!.steps) + FAILURE_MS);
    (cost <= left ? inStates : leftOut).push(experiment);
    if (cost <= left) left -= cost;
  }
  // The slowest come first, so that no thread is left with one at the end.
  const experiments = [
    ...steady.visitors.map(({ failure }): Experiment => ({
      kind: "visit",
      failure,
      conditions: USUAL,
      state: 0,
    })),
    ...ofFailures.filter(({ kind }) => kind === "watch"),
    ...inStates.sort((a, b) => a.state - b.state),
    ...writeExperiments(plan, steady),
    ...ofFailures.filter(({ kind }) => kind === "sweep"),
    ...raceExperiments(plan),
  ];
  return { experiments, leftOut };
}

function raceExperiments(plan: RackPlan): Experiment[] {
  if (plan.modules.length === 0) return [];
  const transfers = plan.program.blockTransfers.filter((one) =>
    plan.modules.some(({ slot }) => sameSlot(one, slot)),
  );
  const rungs = [...new Set(transfers.flatMap((one) => rungsAround(plan.program, one)))].sort(
    (a, b) => a - b,
  );
  const places = [
    ...rungs.map((rungIndex) => ({ rungIndex })),
    ...(rungs.length > 0 ? ["between-rungs" as const] : []),
  ];
  return [USUAL, ...places.map((transfersEnd): Conditions => ({ guess: "transfer-end", transfersEnd }))].map(
    (conditions): Experiment => ({ kind: "race", conditions, state: 0 }),
  );
}

/** A short boot is a warm one, which may be over before a watchdog notices it. */
function lengthsOf({ fault }: Failure): boolean[] {
  return fault === "boot" ? [false, true] : [false];
}

function usualExperiments(
  plan: RackPlan,
  steady: SteadyState,
  failure: Failure,
  conditions: Conditions,
): Experiment[] {
  const { guess } = conditions;
  const isOfCards =
    failure.slot !== undefined ||
    (failure.fault === "rack" && !plan.modules.some(({ slot }) => stopsSlot(failure, slot)));
  const stopsCycle = plan.modules.length > 0 && !isOfCards && failure.port === undefined;
  // The failure time counts only while the cycle is stopped, and a slave that answers badly is no quicker than a dead one.
  if (
    (guess === "failure-time" && !stopsCycle) ||
    (guess && failure.slave !== undefined && failure.fault !== "silent")
  )
    return [];
  const lengths = guess ? [false] : lengthsOf(failure);
  const watches = lengths.map((isShort): Experiment => ({
    kind: "watch",
    failure,
    isShort,
    conditions,
    state: 0,
    isBrief: guess !== undefined,
  }));
  if ((guess && !stopsCycle) || (failure.slave !== undefined && failure.fault !== "silent")) return watches;
  // Every block is tried as the rack stands, and one cycle under each variation.
  const moments = guess || !stopsCycle ? MOMENTS_PER_CYCLE : momentCount(steady);
  const sweeps = (failure.port ? [true] : failure.slot ? [false] : [true, false]).flatMap((isShort) =>
    Array.from({ length: moments }, (_, moment): Experiment => ({
      kind: "sweep",
      failure,
      isShort,
      moment,
      conditions,
      state: 0,
    })),
  );
  return [...watches, ...sweeps];
}

/** In each state, the failures that stop the values which it was found for. A step of a sequence gets them all. */
function stateExperiments(
  plan: RackPlan,
  { states, quietState, failures, sources, visitors }: SteadyState,
): Experiment[] {
  const ranked = states.flatMap(({ aims }, state) => {
    if (state === 0) return [];
    const isForAll = state === quietState || aims.some(({ kind }) => kind === "step");
    const own = sources.filter(({ group, influence }) =>
      aims.some((aim) =>
        aim.kind === "lit" ? has(influence, aim.output) : aim.kind !== "step" && aim.group === group,
      ),
    );
    const isPolled = own.some(({ origin }) => origin.kind === "slave");
    const isMain = isForAll || aims.some(({ kind }) => kind === "on" || kind === "lit");
    const watches = failures.flatMap((failure) => {
      const isOwn =
        own.some((source) => strikes(plan, failure, source)) || (isPolled && restartsModule(failure));
      if (!isOwn && !isForAll) return [];
      const place = MOST_TELLING.indexOf(failure.fault);
      const isDirect =
        failure.slot !== undefined ||
        place === 0 ||
        (place === 1 && own.some(({ origin }) => origin.kind === "rack"));
      const rank =
        (isDirect ? 0 : place < 0 ? MOST_TELLING.length : place) + (isMain ? 0 : 3) + (isOwn ? 0 : 2);
      return lengthsOf(failure).map((isShort) => ({
        rank,
        experiment: { kind: "watch", failure, isShort, conditions: USUAL, state } as const,
      }));
    });
    const masters = visitors.flatMap(({ failure }) =>
      isMain && failure.fault === "master"
        ? { rank: Infinity, experiment: { kind: "visit", failure, conditions: USUAL, state } as const }
        : [],
    );
    return [...watches, ...masters];
  });
  return ranked.sort((a, b) => a.rank - b.rank || 0).map(({ experiment }) => experiment);
}

/** Each command that can be lost is changed in three states: the usual one, the quiet one, and the first in which the command is on. */
function writeExperiments(
  plan: RackPlan,
  { commandChanges, paths, states, quietState, failures }: SteadyState,
): Experiment[] {
  return commandChanges.flatMap(({ path: index }, change) => {
    const path = paths[index]!;
    const words = new Map(
      path.values.flatMap(({ at, mask }) => (at === undefined ? [] : [[at, mask] as const])),
    );
    const on = states.findIndex(({ aims }) =>
      aims.some((aim) => (aim.kind === "on" || aim.kind === "lit") && has(words, aim.output)),
    );
    const slot = plan.modules.find(({ name }) => name === path.module)!.slot;
    const own = failures.filter(
      (failure) =>
        cuts(failure, path) ||
        stopsSlot(failure, slot, path.module) ||
        (restartsModule(failure) && (failure.module ?? path.module) === path.module),
    );
    return [...new Set([0, quietState, Math.max(0, on)])].flatMap((state) =>
      own.map((failure): Experiment => ({ kind: "write", failure, change, conditions: USUAL, state })),
    );
  });
}
