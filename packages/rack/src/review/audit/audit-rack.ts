import type { SearchOptions } from "../../analysis/search/budget.js";
import type { Unhealthy } from "../../analysis/study/health.js";
import { listOf } from "../../base/lists.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { atRung, finding } from "../../inspect/finding.js";
import { scenarioText } from "../../scenario/scenario-text.js";
import { type Failure, sameFailure } from "../failures/index.js";
import { describeSteps } from "../steps/index.js";
import type { AuditFinding, AuditReport } from "./audit-report.js";
import { Bench } from "./bench.js";
import type { Experiment, Outcome, Trial } from "./experiment.js";
import { conditionsToTry, listExperiments } from "./experiments.js";
import { describeDependence, explainWeakness } from "./explain-weakness.js";
import { Laboratory } from "./laboratory.js";
import type { PlanChanges } from "./mends/draft.js";
import { describeConditions, describeFailure } from "./names.js";
import { rackReference, type RackSource } from "./rack-keys.js";
import { reportFailure, rungReferences } from "./report-failure.js";
import { judgeRequirements, type Verdict, verifyRequirements } from "./requirements/judge-requirements.js";
import { type Showing, showingOf, stepsBefore } from "./showing-scenario.js";
import { findSteadyState, type SteadyState, withoutAbsentModules } from "./steady-state.js";
import { traceSignal } from "./trace-signal.js";
import { gapsOf } from "./unjudged.js";
import { findWeaknesses, guessesOf, type Weakness, withStandingAlarms } from "./weaknesses.js";

export interface Version {
  readonly plan: RackPlan;
  /** What makes this plan of the user's, if it is a mended one. */
  readonly changes?: PlanChanges;
  readonly steady: SteadyState;
  /** It has the handshake of a version that has been audited, so the experiments on the block cycle need no repeating. */
  readonly hasKnownHandshake?: boolean;
  /** The weaknesses of that version which this one is not meant to mend. */
  readonly known?: readonly Pick<Weakness, "code" | "failure">[];
}

/** The experiments on one version of a program. */
export interface Batch extends Version {
  readonly experiments: readonly Experiment[];
}

/** Gives the outcomes of each batch, in the order of its experiments. */
export type ExperimentRunner = (batches: readonly Batch[]) => Promise<(Outcome | undefined)[][]>;

export interface Audit {
  readonly plan: RackPlan;
  readonly report: AuditReport;
  /** Undefined if the rack has none. */
  readonly steady: SteadyState | undefined;
  readonly trials: readonly Trial[];
  /** For each finding that is a weakness, in the report's order. */
  readonly weaknesses: readonly (Weakness | undefined)[];
  /** For each finding that has a scenario, in the report's order. */
  readonly showings: readonly (Showing | undefined)[];
}

/** A version on which all the experiments have run. */
interface Tried extends Version {
  readonly trials: readonly Trial[];
  readonly leftOut: readonly Experiment[];
  readonly verdicts: readonly Verdict[];
}

/** What tells one finding from another. */
export type FindingName = Pick<AuditFinding, "code" | "failure" | "cause">;

const ERRORS: readonly Weakness["code"][] = ["no-recovery", "faults-processor"];
const MOST_PHRASES = 12;

export const inThisThread: ExperimentRunner = (batches) =>
  Promise.resolve(
    batches.map(({ plan, steady, experiments }) => {
      const laboratory = new Laboratory(plan, steady);
      return experiments.map((experiment) => laboratory.run(experiment));
    }),
  );

/** Tries every failure on racks of its own, with no links open. It tries no mends, which `withMends` adds. */
export async function auditRack(
  given: RackPlan,
  run = inThisThread,
  options?: SearchOptions,
): Promise<Audit> {
  verifyRequirements(given);
  const plan = withoutAbsentModules(given);
  const steady = await findSteadyState(plan, options);
  if ("reasons" in steady) return noAudit(plan, steady);
  const [tried] = await tryEach([{ plan, steady }], run, options);
  return hasRun(tried!) ? judge(tried!, options) : noAudit(plan, { reasons: [] });
}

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

async function tryEach(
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

function hasRun({ trials }: Tried): boolean {
  return trials.some(({ kind, conditions, state }) => kind === "watch" && !conditions.guess && state === 0);
}

function failuresOf({ failures, visitors }: SteadyState): Failure[] {
  return [...failures, ...visitors.map(({ failure }) => failure)];
}

function judge({ plan, steady, trials, leftOut, verdicts }: Tried, options?: SearchOptions): Audit {
  const failures = failuresOf(steady);
  const bench = new Bench(plan, steady);
  const traced = findWeaknesses(failures, trials).map((weakness, index, all): Weakness => {
    const [trial] = weakness.shownBy;
    if (weakness.code !== "stale-unnoticed" || trial.kind !== "watch") return weakness;
    options?.onProgress?.(`Tracing the causes (${index + 1} of ${all.length})`);
    return { ...weakness, signalStop: traceSignal(bench, trial) };
  });
  const found = [
    ...verdicts.flatMap(({ finding: own, showing }) =>
      own ? { finding: own, showing, weakness: undefined } : [],
    ),
    ...traced.map((weakness) => {
      const showing = showingOf(plan, steady, weakness);
      return { finding: findingOf(plan, steady, weakness, showing), showing, weakness };
    }),
  ].sort((a, b) => Number(b.finding.severity === "error") - Number(a.finding.severity === "error"));
  const gaps = gapsOf(plan, steady, trials, leftOut);
  const report = {
    title: plan.title,
    requirements: verdicts.map(({ requirement }) => requirement),
    failures: failures.flatMap((failure) => {
      const own = trials.filter((trial) => sameFailure(trial.failure, failure));
      const unjudged = gaps.flatMap(({ text, concerns }) => (concerns(failure) ? text : []));
      return own.length > 0 ? reportFailure(plan, steady, failure, own, unjudged) : [];
    }),
    findings: found.map((one) => one.finding),
    unjudged: gaps.map(({ text }) => text),
    steadyState: { afterMs: steady.steadyMs, values: steady.values },
    varied: conditionsToTry(plan).slice(1).map(describeConditions),
    states: new Set(trials.map(({ state }) => state)).size,
    experiments: trials.length,
  };
  return {
    plan,
    report,
    steady,
    trials,
    weaknesses: found.map(({ weakness }) => weakness),
    showings: found.map(({ showing }) => showing),
  };
}

function noAudit(plan: RackPlan, { reasons }: Unhealthy): Audit {
  const { title, programFile, modules, requirements = [] } = plan;
  const otherwise =
    modules.length > 0
      ? "The ladder does not keep exchanging blocks with the module, even in health."
      : "The processor does not keep running, even in health.";
  const noStart = finding(
    "error",
    "no-start",
    { kind: "file", file: programFile ?? title },
    {
      problem: reasons.join(" ") || otherwise,
      consequence: "There is no healthy state to fail from, so no failure was tried.",
      fix: 'Run "mvi71 check" on it, and mend what that finds first.',
    },
  );
  const report = {
    title,
    requirements: requirements.map(
      ({ name }) => ({ name, result: "untested", basis: "The rack does not start." }) as const,
    ),
    failures: [],
    findings: [{ ...noStart, cause: "no-start", rungs: [], dependsOn: [] }],
    unjudged: [],
    varied: [],
    states: 0,
    experiments: 0,
  };
  return { plan, report, steady: undefined, trials: [], weaknesses: [], showings: [] };
}

function findingOf(
  plan: RackPlan,
  steady: SteadyState,
  weakness: Weakness,
  { expected }: Showing,
): AuditFinding {
  const {
    code,
    failure,
    differsWith,
    shownBy: [trial],
  } = weakness;
  const { rungs, place, cause, subject, ...explanation } = explainWeakness(plan, steady, weakness);
  const caveat = describeDependence(weakness);
  const { fault, module, slot, rack, port, slave, point } = failure ?? {};
  const parts = [
    code,
    fault,
    plan.modules.length > 1 && module,
    slot,
    rack,
    port && `port${port}`,
    slave && `slave${slave}`,
    point?.replace(/\W/g, "_"),
  ];
  const { way } = steady.states[trial.state]!;
  const phrases =
    way.steps.some((step) => !("wait" in step)) || trial.state > steady.quietState ? describeSteps(way) : [];
  return {
    ...finding(
      ERRORS.includes(code) ? "error" : "warning",
      code,
      place ?? atRung(plan.program.rungs[Math.min(...rungs)]!),
      explanation,
    ),
    ...failure,
    ...(failure && { failure: describeFailure(plan, failure) }),
    cause: [code, cause].filter(Boolean).join(" "),
    ...(subject && { subject }),
    steps: stepsBefore(steady, trial),
    way:
      phrases.length > 0
        ? `From power-up, ${listOf(phrases, MOST_PHRASES)}.`
        : "It is the state that the plant starts in.",
    rungs: rungReferences(plan.program, rungs),
    dependsOn: guessesOf(failure ? differsWith : [trial.conditions]),
    ...(caveat && { caveat }),
    scenario: { file: `${parts.filter(Boolean).join("-")}.scenario.yaml`, expected },
  };
}

/** The scenario of each finding, to be written into a folder. */
export function findingScenarios(
  { report, showings, steady }: Audit,
  source: RackSource,
  folder: string,
): { file: string; text: string }[] {
  return report.findings.flatMap(({ code, failure, message, caveat, scenario }, index) => {
    if (!showings[index]) return [];
    const { conditions, steps, expected } = showings[index];
    const verdict =
      expected === "fails"
        ? "This scenario FAILS until that is mended."
        : "This scenario PASSES, as it shows what happens now. It may go on passing once that is mended, so expect the new behaviour here.";
    const text = scenarioText(
      [`${failure ?? "In health"}: ${message}${caveat ? ` ${caveat}` : ""}`, verdict],
      {
        name: `${failure ?? "In health"}: ${code} (${expected} while the weakness is there)`,
        rack: rackReference(source, folder, conditions, steady!.counting),
      },
      steps.map((keys) => ({ keys })),
    );
    return { file: scenario!.file, text };
  });
}
