// A finding is explained from one trial. Only those trials get the experiments that an explanation needs.
import type { Experiment, Outcome, Trial } from "./experiment.js";
import { type ExperimentRunner, failuresOf, type Tried } from "./try-versions.js";
import { findWeaknesses, type Weakness } from "./weaknesses.js";

type Watch = Trial & { kind: "watch" };

/** Finds the weaknesses, and traces the cause of each failure that nothing noticed. */
export async function lookCloser(
  { plan, steady, trials: first }: Tried,
  run: ExperimentRunner,
): Promise<{ trials: Trial[]; weaknesses: Weakness[] }> {
  const runAfter = async (
    some: readonly Watch[],
    experimentOf: (trial: Watch) => Experiment,
  ): Promise<Map<Trial, Outcome | undefined>> => {
    const [outcomes] =
      some.length > 0 ? await run([{ plan, steady, experiments: some.map(experimentOf) }]) : [];
    return new Map(some.map((trial, index) => [trial, outcomes![index]]));
  };
  const brief = unnoticedIn(findWeaknesses(failuresOf(steady), first)).filter(({ isBrief }) => isBrief);
  const inFull = await runAfter(brief, (trial) => ({ kind: "watch", ...sameRunAs(trial) }));
  const trials = first.map((trial) => ({ ...trial, outcome: inFull.get(trial) ?? trial.outcome }));
  const weaknesses = findWeaknesses(failuresOf(steady), trials);
  const traces = await runAfter(unnoticedIn(weaknesses), (trial) => ({
    kind: "trace",
    ...sameRunAs(trial),
    lengthMs: trial.outcome.lengthMs,
    sources: trial.outcome.seen!.inUse.values.map(({ source }) => source),
  }));
  return {
    trials,
    weaknesses: weaknesses.map((weakness) => {
      const signalStop = weakness.code === "stale-unnoticed" && traces.get(weakness.shownBy[0])?.signalStop;
      return signalStop ? { ...weakness, signalStop } : weakness;
    }),
  };
}

function unnoticedIn(weaknesses: readonly Weakness[]): Watch[] {
  return weaknesses.flatMap(({ code, shownBy: [trial] }) =>
    code === "stale-unnoticed" && trial.kind === "watch" ? trial : [],
  );
}

function sameRunAs({
  failure,
  isShort,
  conditions,
  state,
}: Watch): Pick<Watch, "failure" | "isShort" | "conditions" | "state"> {
  return { failure, isShort, conditions, state };
}
