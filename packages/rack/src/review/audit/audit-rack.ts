import type { SearchOptions } from "../../analysis/search/budget.js";
import type { Unhealthy } from "../../analysis/study/health.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { atRung, finding } from "../../inspect/finding.js";
import { scenarioText } from "../../scenario/scenario-text.js";
import type { AuditFinding, AuditReport } from "./audit-report.js";
import { conditionsToTry, listExperiments } from "./experiments.js";
import { describeDependence, explainWeakness } from "./explain-weakness.js";
import { type Experiment, Laboratory, type Outcome } from "./laboratory.js";
import { describeConditions, describeFailure } from "./names.js";
import { reportFailure, rungReferences } from "./report-failure.js";
import { rackReference, type RackSource } from "./rack-keys.js";
import { type Showing, showingOf } from "./showing-scenario.js";
import { findSteadyState, type SteadyState } from "./steady-state.js";
import { unjudged } from "./unjudged.js";
import { findWeaknesses, guessesOf, sameFailure, type Trial, type Weakness } from "./weaknesses.js";

/** Gives the outcomes in the order of the experiments. */
type ExperimentRunner = (
  steady: SteadyState,
  experiments: readonly Experiment[],
) => Promise<(Outcome | undefined)[]>;

export interface Audit {
  readonly report: AuditReport;
  /** Undefined if the rack has none. */
  readonly steady: SteadyState | undefined;
  readonly trials: readonly Trial[];
  readonly showings: ReadonlyMap<AuditFinding, Showing>;
}

const ERRORS: readonly Weakness["code"][] = ["no-recovery", "faults-processor"];

function inThisThread(plan: RackPlan): ExperimentRunner {
  return (steady, experiments) => {
    const laboratory = new Laboratory(plan, steady);
    return Promise.resolve(experiments.map((experiment) => laboratory.run(experiment)));
  };
}

/** Tries every failure on racks of its own, with no links open. */
export async function auditRack(
  plan: RackPlan,
  run: ExperimentRunner = inThisThread(plan),
  options?: SearchOptions,
): Promise<Audit> {
  const steady = await findSteadyState(plan, options);
  if ("reasons" in steady) return noAudit(plan, steady);
  const experiments = listExperiments(plan, steady);
  const outcomes = await run(steady, experiments);
  const trials = experiments.flatMap((experiment, index): Trial[] =>
    outcomes[index] ? [{ ...experiment, outcome: outcomes[index] }] : [],
  );
  if (!trials.some(({ kind, conditions }) => kind === "watch" && !conditions.guess))
    return noAudit(plan, { reasons: [] });
  const weaknesses = findWeaknesses(steady.failures, trials);
  const showings = new Map(
    weaknesses.map((weakness) => {
      const showing = showingOf(plan, steady, weakness);
      return [findingOf(plan, steady, weakness, showing), showing];
    }),
  );
  const report = {
    title: plan.title,
    failures: steady.failures.flatMap((failure) => {
      const own = trials.filter((trial) => sameFailure(trial.failure, failure));
      return own.length > 0 ? reportFailure(plan, steady, failure, own) : [];
    }),
    findings: [...showings.keys()],
    unjudged: unjudged(plan, steady, trials),
    steadyState: { afterMs: steady.steadyMs, values: steady.values[steady.level] ?? {} },
    varied: conditionsToTry(plan, steady).slice(1).map(describeConditions),
    experiments: trials.length,
  };
  return { report, steady, trials, showings };
}

function isError({ code }: Weakness): boolean {
  return ERRORS.includes(code);
}

function noAudit({ title, programFile }: RackPlan, { reasons }: Unhealthy): Audit {
  const noStart = finding(
    "error",
    "no-start",
    { kind: "file", file: programFile ?? title },
    {
      problem:
        reasons.join(" ") || "The ladder does not keep exchanging blocks with the module, even in health.",
      consequence: "There is no healthy state to fail from, so no failure was tried.",
      fix: 'Run "mvi71 check" on it, and mend what that finds first.',
    },
  );
  const findings = [{ ...noStart, rungs: [], dependsOn: [] }];
  const report = { title, failures: [], findings, unjudged: [], varied: [], experiments: 0 };
  return { report, steady: undefined, trials: [], showings: new Map() };
}

function findingOf(
  plan: RackPlan,
  steady: SteadyState,
  weakness: Weakness,
  { expected }: Showing,
): AuditFinding {
  const { code, failure, differsWith } = weakness;
  const { rungs, place, ...explanation } = explainWeakness(plan, steady, weakness);
  const caveat = describeDependence(weakness);
  const { fault, module, rack, port, slave } = failure ?? {};
  const parts = [
    code,
    fault,
    plan.modules.length > 1 && module,
    rack,
    port && `port${port}`,
    slave && `slave${slave}`,
  ];
  return {
    ...finding(
      isError(weakness) ? "error" : "warning",
      code,
      place ?? atRung(plan.program.rungs[Math.min(...rungs)]!),
      explanation,
    ),
    ...failure,
    ...(failure && { failure: describeFailure(plan, failure) }),
    rungs: rungReferences(plan.program, rungs),
    dependsOn: guessesOf(failure ? differsWith : [weakness.shownBy[0].conditions]),
    ...(caveat && { caveat }),
    scenario: { file: `${parts.filter(Boolean).join("-")}.scenario.yaml`, expected },
  };
}

/** The scenario of each finding, to be written into a folder. */
export function findingScenarios(
  { showings, steady }: Audit,
  source: RackSource,
  folder: string,
): { file: string; text: string }[] {
  return [...showings].map(
    ([{ code, failure, message, caveat, scenario }, { conditions, steps, expected }]) => {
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
    },
  );
}
