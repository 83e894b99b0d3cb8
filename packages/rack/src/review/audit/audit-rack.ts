import type { SearchOptions } from "../../analysis/search/budget.js";
import type { Unhealthy } from "../../analysis/study/health.js";
import { listOf } from "../../base/lists.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { atRung, finding } from "../../inspect/finding.js";
import { scenarioText } from "../../scenario/scenario-text.js";
import { sameFailure } from "../failures/index.js";
import { describeSteps } from "../steps/index.js";
import type { AuditFinding, AuditReport } from "./audit-report.js";
import { lookCloser } from "./closer-look.js";
import type { Trial } from "./experiment.js";
import { conditionsToTry } from "./experiments.js";
import { describeDependence, explainWeakness } from "./explain-weakness.js";
import { describeConditions, describeFailure } from "./names.js";
import { rackReference, type RackSource } from "./rack-keys.js";
import { reportFailure, rungReferences } from "./report-failure.js";
import { verifyRequirements } from "./requirements/judge-requirements.js";
import { type Showing, showingOf, stepsBefore } from "./showing-scenario.js";
import { findSteadyState, type SteadyState, withoutAbsentModules } from "./steady-state.js";
import { failuresOf, hasRun, inThisThread, type Tried, tryEach } from "./try-versions.js";
import { gapsOf } from "./unjudged.js";
import { guessesOf, type Weakness } from "./weaknesses.js";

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

const ERRORS: readonly Weakness["code"][] = ["no-recovery", "faults-processor"];
const MOST_PHRASES = 12;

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
  if (!hasRun(tried!)) return noAudit(plan, { reasons: [] });
  const { trials, weaknesses } = await lookCloser(tried!, run);
  return judge({ ...tried!, trials }, weaknesses);
}

function judge({ plan, steady, trials, leftOut, verdicts }: Tried, traced: readonly Weakness[]): Audit {
  const failures = failuresOf(steady);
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
      const varying = traced.flatMap((one) => (sameFailure(one.failure, failure) ? one.differsWith : []));
      return own.length > 0 ? reportFailure(plan, steady, failure, own, { unjudged, varying }) : [];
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
  const caveat = describeDependence(plan, weakness);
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
