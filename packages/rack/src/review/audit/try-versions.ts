import type { SearchOptions } from "../../analysis/search/budget.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { type Failure, sameFailure } from "../failures/index.js";
import type { AuditFinding } from "./audit-report.js";
import type { Experiment, Outcome, Trial } from "./experiment.js";
import { listExperiments } from "./experiments.js";
import { Laboratory } from "./laboratory.js";
import type { PlanChanges } from "./mends/draft.js";
import { describeFailure } from "./names.js";
import { judgeRequirements, type Verdict } from "./requirements/judge-requirements.js";
import type { SteadyState } from "./steady-state.js";
import { findWeaknesses, type Weakness, withStandingAlarms } from "./weaknesses.js";

export interface Version {
  readonly plan: RackPlan;
  /** What makes this plan of the user's, if it is a mended one. */
  readonly changes?: PlanChanges;
  readonly steady: SteadyState;
  /** It has the handshake of a version that has been audited, so the experiments on the block cycle need no repeating. */
  readonly hasKnownHandshake?: boolean;
  /** The weaknesses of the user's program that this mended version is not meant to remove. */
  readonly known?: readonly Pick<Weakness, "code" | "failure">[];
}

/** The experiments on one version of a program. */
export interface Batch extends Version {
  readonly experiments: readonly Experiment[];
}

/** Gives the outcomes of each batch, in the order of its experiments. */
export type ExperimentRunner = (batches: readonly Batch[]) => Promise<(Outcome | undefined)[][]>;

/** A version on which all the experiments have run. */
export interface Tried extends Version {
  readonly trials: readonly Trial[];
  readonly leftOut: readonly Experiment[];
  readonly verdicts: readonly Verdict[];
}

/** What tells one finding from another. */
export type FindingName = Pick<AuditFinding, "code" | "failure" | "cause">;

export const inThisThread: ExperimentRunner = (batches) =>
  Promise.resolve(
    batches.map(({ plan, steady, experiments }) => {
      const laboratory = new Laboratory(plan, steady);
      return experiments.map((experiment) => laboratory.run(experiment));
    }),
  );

/** Audits several versions at once, and only names their findings, which is far quicker than explaining them. */
export async function findingsOfEach(
  versions: readonly Version[],
  run: ExperimentRunner,
  options?: SearchOptions,
): Promise<FindingName[][]> {
  return (await tryEach(versions, run, options)).map((tried) => {
    const { plan, steady, trials, verdicts } = tried;
    if (!hasRun(tried)) return [{ code: "no-start", cause: "no-start" }];
    return [
      ...verdicts.flatMap(({ finding: own }) => own ?? []),
      ...findWeaknesses(failuresOf(steady), trials).map(({ code, failure }) => ({
        code,
        cause: code,
        ...(failure && { failure: describeFailure(plan, failure) }),
      })),
    ];
  });
}

export async function tryEach(
  versions: readonly Version[],
  run: ExperimentRunner,
  options?: SearchOptions,
): Promise<Tried[]> {
  const batches = versions.map((version) => {
    const { experiments, leftOut } = listExperiments(version.plan, version.steady, options?.effort);
    const isOfCycle = ({ kind, failure }: Experiment): boolean =>
      kind === "sweep" || kind === "race" || failure.fault === "button";
    const withKnown = (one: Experiment): Experiment => {
      const known = version.known?.flatMap(({ code, failure }) =>
        sameFailure(failure, one.failure) ? code : [],
      );
      return one.kind === "watch" && known ? { ...one, known } : one;
    };
    return {
      ...version,
      leftOut,
      experiments: experiments.filter((one) => !version.hasKnownHandshake || !isOfCycle(one)).map(withKnown),
    };
  });
  const judgeAll = async (): Promise<Verdict[][]> => {
    const verdicts: Verdict[][] = [];
    // The runner has the line of progress meanwhile.
    for (const { plan, steady } of versions)
      verdicts.push(await judgeRequirements(plan, steady, { ...options, onProgress: undefined }));
    return verdicts;
  };
  const [outcomes, verdicts] = await Promise.all([run(batches), judgeAll()]);
  return batches.map((batch, index) => ({
    ...batch,
    trials: trialsOf(batch, outcomes[index]!),
    verdicts: verdicts[index]!,
  }));
}

export function trialsOf(
  { steady, experiments }: Batch,
  outcomes: readonly (Outcome | undefined)[],
): Trial[] {
  const trials = experiments.flatMap((experiment, index): Trial[] =>
    outcomes[index] ? [{ ...experiment, outcome: outcomes[index] }] : [],
  );
  return withStandingAlarms(steady, trials);
}

export function hasRun({ trials }: Tried): boolean {
  return trials.some(({ kind, conditions, state }) => kind === "watch" && !conditions.guess && state === 0);
}

export function failuresOf({ failures, visitors }: SteadyState): Failure[] {
  return [...failures, ...visitors.map(({ failure }) => failure)];
}
