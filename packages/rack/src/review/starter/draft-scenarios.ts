import { type AuditFinding, describeFailure } from "../audit/index.js";
import { flawOf, OWN_FILES, planOf, type UnwrittenRack } from "./find-flaws.js";
import { FailurePinner } from "./pin-failure.js";
import { pinHealth } from "./pin-health.js";
import { pinSweeps } from "./pin-sweeps.js";
import type { Pinned, Subject } from "./pinned.js";
import { pinnedText } from "./suite-text.js";

/** All that a suite is written from, as plain data that can go to another thread. */
export interface SuiteBasis extends Omit<Subject, "plan"> {
  readonly rack: UnwrittenRack;
}

/** A part of a suite. `failure` is a place in the steady state's failures. */
export type SuitePart =
  { readonly kind: "health" } | { readonly kind: "long" | "sweeps"; readonly failure: number };

/** A scenario that has been run from its text. */
export interface DraftScenario {
  readonly name: string;
  readonly text: string;
  /** Why it would not pass. */
  readonly flaw: string | undefined;
  readonly unchecked: readonly string[];
  /** The findings that it expects, by their places in the report. */
  readonly shown: readonly number[];
}

/** Gives the drafts of each part, in the order of the parts. */
export type Drafter = (basis: SuiteBasis, parts: readonly SuitePart[]) => Promise<DraftScenario[][]>;

export const draftInThisThread: Drafter = (basis, parts) => Promise.resolve(parts.map(drafterOf(basis)));

export function drafterOf({
  rack,
  steady,
  report,
  trials,
}: SuiteBasis): (part: SuitePart) => DraftScenario[] {
  const subject = { plan: planOf(rack), steady, report, trials };
  return (part) =>
    pin(subject, part).map(({ name, unchecked = [], ...scenario }) => {
      const title = scenario.failure && describeFailure(subject.plan, scenario.failure);
      const shown = report.findings.flatMap(({ code, failure }, index) =>
        failure === title && scenario.weaknesses.some((one) => one === code) ? index : [],
      );
      const heading = shown.map((index) => describeWeakness(report.findings[index]!));
      const text = pinnedText(subject.plan.program, OWN_FILES.rack, { name, ...scenario }, heading);
      return { name, text, flaw: flawOf(text, subject.plan), unchecked, shown };
    });
}

function pin(subject: Subject, part: SuitePart): Pinned[] {
  if (part.kind === "health") return [pinHealth(subject)];
  const { plan, steady, report } = subject;
  const failure = steady.failures[part.failure]!;
  const told = report.failures.find(({ title }) => title === describeFailure(plan, failure));
  if (!told) return [];
  if (part.kind === "sweeps") return pinSweeps(subject, failure, told);
  const codes = report.findings.flatMap((one) => (one.failure === told.title ? one.code : []));
  return [new FailurePinner(subject, failure, told, codes).pin()];
}

function describeWeakness({ code, where, problem, consequence, fix }: AuditFinding): string {
  return `WEAKNESS (${code}), at ${where}: ${problem} ${consequence} Fix: ${fix}`;
}
