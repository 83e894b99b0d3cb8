import { counted } from "@mvi71/module";
import { groupedBy } from "../../base/grouped.js";
import type { Finding } from "./finding.js";

/** Up to this many findings of one kind, at places of their own, are each told in full. */
const MOST_IN_FULL = 3;
const MOST_LISTED = 5;

/** One paragraph of a report: a cause, and all the findings that it explains. */
export interface FindingGroup extends Pick<Finding, "severity" | "code" | "where" | "message" | "module"> {
  readonly findings: readonly Finding[];
  /** Lines to follow the message, which tell of the findings that it does not. */
  readonly others: readonly string[];
}

/**
 * Joins the findings that share a cause, those of one kind that blame one place, and a slip that is repeated
 * through a list. The findings must come worst first, and the groups then do too.
 */
export function groupFindings(findings: readonly Finding[]): FindingGroup[] {
  const kindOf = ({ module, severity, code }: Finding): string => JSON.stringify([module, severity, code]);
  const uncaused = findings.filter(({ cause }) => !cause);
  const places = groupedBy(uncaused, (one) => kindOf(one) + one.where);
  const alone = [...places.values()].filter(({ length }) => length === 1).flat();
  const repeated = new Set(
    [...groupedBy(alone, kindOf).values()].filter(({ length }) => length > MOST_IN_FULL).flat(),
  );
  const keyOf = (one: Finding): string =>
    one.cause ? JSON.stringify([one.module, one.cause]) : kindOf(one) + (repeated.has(one) ? "" : one.where);
  return [...groupedBy(findings, keyOf).values()].map((own): FindingGroup => {
    const [first, ...rest] = own;
    const { severity, module, cause } = first;
    const { code, where, message } = (rest.length > 0 && cause) || first;
    const others = cause ? [] : describeOthers(first, rest);
    return { severity, code, where, message, ...(module && { module }), findings: own, others };
  });
}

function describeOthers(first: Finding, rest: readonly Finding[]): string[] {
  const lines = rest.map(({ where, problem }) => (where === first.where ? problem : `${where}: ${problem}`));
  if (lines.length <= MOST_LISTED) return lines;
  return [...lines.slice(0, MOST_LISTED - 1), `There are ${lines.length - MOST_LISTED + 1} more like these.`];
}

/** Such as "157 errors, 2 warnings". */
export function countFindings(findings: readonly Finding[]): string {
  const count = (severity: Finding["severity"]): string =>
    counted(findings.filter((one) => one.severity === severity).length, severity);
  return `${count("error")}, ${count("warning")}`;
}

/** Such as "error: N10:3, module east". The module is named only where there are several. */
export function describeGroupPlace({ severity, where, module }: FindingGroup, moduleCount: number): string {
  return `${severity}: ${where}${module && moduleCount > 1 ? `, module ${module}` : ""}`;
}
