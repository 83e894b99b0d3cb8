import { join } from "node:path";
import {
  type Audit,
  auditPage,
  auditRack,
  type AuditReport,
  describeGuesses,
  describeTotals,
  FAILURE_HEADINGS,
  failureCells,
  findingScenarios,
  groupFindings,
  type RackSource,
  WEAKNESS_CODES,
} from "@mvi71/rack/review/audit";
import { tableLines } from "../widgets/columns.js";
import { AUDIT } from "./jobs.js";
import { Exit, print, printJson } from "./output.js";
import { bulleted, wrap } from "./paragraphs.js";
import { sayProgress, withProgress } from "./progress.js";
import { effortOf, planFromFlags, type RackFlags } from "./rack-flags.js";
import { openPageFile } from "./report-file.js";
import { claimFolder, writeScenarios } from "./scenario-folder.js";
import { onAllCores } from "./threads.js";

interface AuditFlags extends RackFlags {
  readonly report?: string;
  readonly scenarios?: string;
}

export async function auditCommand(target: string | undefined, flags: AuditFlags): Promise<number> {
  const source = sourceOf(target, flags);
  const folder = flags.scenarios;
  if (folder !== undefined) claimFolder(folder, "an audit's", WEAKNESS_CODES);
  const writePage = openPageFile(flags.report);
  const audit = await auditWithProgress(source, flags);
  const { report } = audit;
  if (flags.json) printJson(report);
  else print(...reportLines(report, folder));
  writePage?.(auditPage(report));
  if (folder !== undefined) writeScenarios(folder, findingScenarios(audit, source, folder));
  return report.findings.some(({ severity }) => severity === "error") ? Exit.failed : Exit.fine;
}

/** The plan, with what a scenario needs to name the same rack. */
export function sourceOf(target: string | undefined, flags: RackFlags): RackSource {
  const plan = planFromFlags(target, flags);
  const data = plan.data.slice(plan.data.length - (flags.set?.length ?? 0));
  return { plan, target, data, skipUnsupported: flags.skipUnsupported };
}

/** Runs the audit on all cores. Each thread reads the plan for itself, from the target and the flags. */
export function auditWithProgress({ plan, target }: RackSource, flags: RackFlags): Promise<Audit> {
  sayProgress("Bringing the rack to a steady state");
  return withProgress("experiments", (onProgress) =>
    auditRack(
      plan,
      (steady, experiments) => onAllCores(AUDIT, { target, flags, steady }, experiments, onProgress),
      { effort: effortOf(flags), onProgress: sayProgress },
    ),
  );
}

function reportLines(report: AuditReport, folder: string | undefined): string[] {
  const { title, failures, findings, unjudged } = report;
  const valuesSet = Object.keys(report.steadyState?.values ?? {}).length;
  const guessed = { dependsOn: failures.flatMap(({ dependsOn }) => dependsOn) };
  return [
    ...(failures.length > 0 ? tableLines([FAILURE_HEADINGS, ...failures.map(failureCells)]) : []),
    ...(guessed.dependsOn.length > 0 ? [`* depends on a guess: ${describeGuesses(guessed)}`] : []),
    ...(failures.length > 0 ? [""] : []),
    ...groupFindings(findings).flatMap((group) => {
      const { severity, where, code, problem, consequence, fix, caveat } = group[0];
      const causes = group.flatMap(({ failure }) => failure ?? []).join("; ");
      const scenarios = group.flatMap(({ scenario }) =>
        folder === undefined || !scenario
          ? []
          : `Scenario: ${join(folder, scenario.file)} (${scenario.expected} now)`,
      );
      const story = [causes && `${causes}:`, problem, consequence, caveat].filter(Boolean).join(" ");
      return [`${severity}: ${where} [${code}]`, ...[story, `Fix: ${fix}`, ...scenarios].flatMap(wrap), ""];
    }),
    ...(unjudged.length > 0 ? ["Not judged:", ...unjudged.flatMap(bulleted), ""] : []),
    ...(valuesSet > 0
      ? [`Test values were put in ${valuesSet} of the points. --report and --json list them.`]
      : []),
    `${title}: ${describeTotals(report)}`,
  ];
}
