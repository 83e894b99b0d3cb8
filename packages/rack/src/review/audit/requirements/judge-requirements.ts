import { all } from "@mvi71/plc-sim/terms";
import type { SearchOptions } from "../../../analysis/search/budget.js";
import { isOfThePlant } from "../../../analysis/search/plant-settings.js";
import type { Study } from "../../../analysis/study/study.js";
import { ProblemList } from "../../../base/input-error.js";
import { listOf } from "../../../base/lists.js";
import { Rack } from "../../../hardware/rack/rack.js";
import type { RackPlan, Requirement } from "../../../hardware/rack/rack-plan.js";
import { type Explanation, finding } from "../../../inspect/finding.js";
import { setting, type StepEntry } from "../../../scenario/script.js";
import { findWay, type Goal } from "../../how/index.js";
import { describeSteps, type Steps } from "../../steps/index.js";
import type { AuditFinding, RequirementReport } from "../audit-report.js";
import { USUAL, withValues } from "../conditions.js";
import type { Showing } from "../showing-scenario.js";
import type { SteadyState } from "../steady-state.js";
import { breakDuring } from "./break-during.js";
import { describePoints, expectationsOf, goalsOf, idlePoint, pointsOf } from "./expected-points.js";

const MOST_PHRASES = 16;

export interface Verdict {
  readonly requirement: RequirementReport;
  readonly finding?: AuditFinding;
  readonly showing?: Showing;
}

/** Throws an InputError, with its line, for each point or fault of a requirement that the rack does not have. */
export function verifyRequirements(plan: RackPlan): void {
  if (!plan.requirements?.length) return;
  const [rack, problems] = [new Rack(plan), new ProblemList()];
  for (const requirement of plan.requirements) {
    for (const one of requirement.points)
      problems.collect(one.place, () => expectationsOf(rack, { points: [one] }));
    for (const { fault, place } of requirement.during ?? [])
      problems.collect(place, () => rack.faults.verify(fault));
  }
  problems.throwIfAny();
}

export async function judgeRequirements(
  given: RackPlan,
  steady: SteadyState,
  options: SearchOptions,
): Promise<Verdict[]> {
  if (!given.requirements?.length) return [];
  // The quiet state's values keep a ladder from faulting on zeros, and its heartbeats have to count.
  const values = (steady.states[steady.quietState]!.steps[0]!.set ?? {}) as Record<string, number>;
  const plan = withValues(given, steady.counting, values);
  const verdicts: Verdict[] = [];
  for (const [index, requirement] of given.requirements.entries()) {
    const subject = { plan, steady, requirement, options, opening: setting(values), number: index + 1 };
    const verdict = await (requirement.during ? judgeDuring(subject) : judgeNever(subject));
    const idle = verdict.finding ? undefined : idlePoint(plan, steady, requirement);
    verdicts.push(
      idle === undefined
        ? verdict
        : untested(subject, idle, "It would also pass whatever the ladder did.", "Check the address."),
    );
  }
  return verdicts;
}

interface Subject {
  readonly plan: RackPlan;
  readonly steady: SteadyState;
  readonly requirement: Requirement;
  readonly options: SearchOptions;
  /** The steps that give the user's own rack the values that `plan` has. */
  readonly opening: readonly StepEntry[];
  readonly number: number;
}

async function judgeNever(subject: Subject): Promise<Verdict> {
  const { plan, steady, requirement, options } = subject;
  const { name } = requirement;
  const goalIn = (study: Study): Goal | undefined => {
    const goals = goalsOf(study, requirement);
    const known = goals.flatMap((goal) => goal ?? []);
    if (known.length === 0) return undefined;
    // A proof of a part is a proof of the whole, but only if that part is exact.
    return {
      conditionOf: (scan) => all(known.map((goal) => goal.conditionOf(scan))),
      isExact: known.every(({ isExact }) => isExact),
    };
  };
  const watch = (rack: Rack): (() => boolean) => {
    const expectations = expectationsOf(rack, requirement);
    return () => expectations.every((one) => one.holds());
  };
  const origins = steady.states.map(({ way }) => way.steps);
  const how = await findWay(
    plan,
    { goalIn, watch, isAtScanEnd: true, mayChangeIn: isOfThePlant, origins },
    options,
  );
  if (how.result === "impossible") {
    const basis = [
      "No scan can end in that state, whatever the inputs, the slaves and an HMI do.",
      ...how.assumptions,
    ].join(" ");
    return { requirement: { name, result: "proved", basis } };
  }
  if (how.result === "undecided") return { requirement: { name, result: "held", basis: how.reason } };
  return broken(subject, how, `A scan can end with ${describePoints(requirement)}.`, {
    expected: "passes",
    check: { expect: pointsOf(requirement) },
  });
}

async function judgeDuring(subject: Subject): Promise<Verdict> {
  const { plan, steady, requirement, options } = subject;
  const { name } = requirement;
  const { breach, states } = await breakDuring(plan, steady, requirement, options);
  if (breach)
    return broken(subject, breach, breach.problem, {
      expected: "fails",
      check: { expect: pointsOf(requirement) },
    });
  if (states > 0)
    return {
      requirement: {
        name,
        result: "held",
        basis: `Each failure was tried from ${states === 1 ? "a state" : `${states} states`} in which "expect" was false, and no way to break it was found.`,
      },
    };
  return untested(
    subject,
    `No state was found in which "expect" is false, so the failure proves nothing.`,
    "It would also pass if the ladder did nothing about the failure.",
    "Check its points and values. A larger --effort searches further.",
  );
}

function untested(
  { requirement: { name, place }, number }: Subject,
  problem: string,
  consequence: string,
  fix: string,
): Verdict {
  const words = { problem: `"${name}": ${problem}`, consequence, fix };
  return {
    requirement: { name, result: "untested", basis: problem },
    finding: findingOf("warning", "requirement-untested", place, number, words),
  };
}

function broken(
  { requirement: { name, place }, opening, number }: Subject,
  found: Pick<Steps, "steps" | "names" | "settings">,
  problem: string,
  { expected, check }: { expected: Showing["expected"]; check: StepEntry },
): Verdict {
  const steps = [...opening, ...found.steps];
  const way = `From power-up, ${listOf(describeSteps(found), MOST_PHRASES)}.`;
  const words = {
    problem: `"${name}" is broken. ${problem}`,
    consequence: "The plant can do what you said it must not.",
    fix: "Only you can say how the ladder should prevent that. --scenarios writes the steps as a test.",
  };
  const scenario = { file: `requirement-broken-${number}.scenario.yaml`, expected };
  return {
    requirement: { name, result: "broken", steps, basis: problem },
    finding: { ...findingOf("error", "requirement-broken", place, number, words), steps, way, scenario },
    showing: { conditions: USUAL, expected, steps: [...steps, check] },
  };
}

function findingOf(
  severity: "error" | "warning",
  code: AuditFinding["code"],
  place: Requirement["place"],
  number: number,
  words: Explanation,
): AuditFinding {
  return {
    ...finding(severity, code, { kind: "file", ...place }, words),
    cause: `${code} ${number}`,
    rungs: [],
    dependsOn: [],
  };
}
