import { dirname } from "node:path";
import { InputError, refuseUnwritable, writeNewFiles } from "@mvi71/rack";
import {
  type Audit,
  auditPage,
  auditRack,
  type ExperimentRunner,
  findingScenarios,
  type MendedAudit,
  mendFileText,
  type RackSource,
  WEAKNESS_CODES,
  withMends,
} from "@mvi71/rack/review/audit";
import { auditLines } from "./audit-lines.js";
import { argument } from "./init.js";
import { AUDIT } from "./jobs.js";
import { Exit, notify, print, printJson } from "./output.js";
import { sayProgress, withProgress } from "./progress.js";
import { effortOf, planFromFlags, type RackFlags, settingsFromFlags } from "./rack-flags.js";
import { openPageFile } from "./report-file.js";
import { claimFolder, writeScenarios } from "./scenario-folder.js";
import { onAllCores } from "./threads.js";
import { compileForShortRuns, keepHeapsSmall } from "./v8-flags.js";

/** A long failure takes about this many times as long as a short one. */
const LONG_FAILURE_WEIGHT = 10;

interface AuditFlags extends RackFlags {
  readonly report?: string;
  readonly scenarios?: string;
  readonly mend?: string;
}

export async function auditCommand(target: string | undefined, flags: AuditFlags): Promise<number> {
  const source = sourceOf(target, flags);
  const { scenarios: folder, mend: mendFile } = flags;
  if (mendFile !== undefined) claimMendFile(mendFile);
  if (folder !== undefined) claimFolder(folder, "an audit's", [...WEAKNESS_CODES, "requirement-"]);
  const writePage = openPageFile(flags.report);
  const found = await auditWithProgress(source, flags);
  const options = { effort: effortOf(flags), onProgress: sayProgress };
  const audit = await withMends(found, runnerOf(source, flags, "experiments on the mends"), options);
  const { report } = audit;
  sayProgress("");
  if (flags.json) printJson(report);
  else print(...auditLines(report, folder, mendFile !== undefined));
  writePage?.(auditPage(report));
  if (folder !== undefined) writeScenarios(folder, findingScenarios(audit, source, folder));
  if (mendFile !== undefined) await writeMends(audit, source, mendFile);
  return report.findings.some(({ severity }) => severity === "error") ? Exit.failed : Exit.fine;
}

/** The plan, with what a scenario needs to name the same rack. */
export function sourceOf(target: string | undefined, flags: RackFlags): RackSource {
  const plan = planFromFlags(target, flags);
  return { plan, target, data: settingsFromFlags(plan, flags), skipUnsupported: flags.skipUnsupported };
}

export async function auditWithProgress(source: RackSource, flags: RackFlags): Promise<Audit> {
  await compileForShortRuns();
  await keepHeapsSmall();
  sayProgress("Bringing the rack to a steady state");
  return auditRack(source.plan, runnerOf(source, flags, "experiments"), {
    effort: effortOf(flags),
    onProgress: sayProgress,
  });
}

/** Runs experiments on all cores. Each thread reads the plan for itself, from the target and the flags. */
function runnerOf({ target }: RackSource, flags: RackFlags, pieces: string): ExperimentRunner {
  return async (batches) => {
    const versions = batches.map(({ changes, steady }) => ({ changes, steady }));
    const items = batches.flatMap(({ experiments }, version) =>
      experiments.map((one): [number, typeof one] => [version, one]),
    );
    const outcomes = await withProgress(
      items[0]?.[1].kind === "trace" ? "causes traced" : pieces,
      (onProgress) => onAllCores(AUDIT, { target, flags, versions }, items, onProgress),
      items.map(([, { kind }]) => (kind === "sweep" || kind === "race" ? 1 : LONG_FAILURE_WEIGHT)),
    );
    return batches.map((_, version) => outcomes.filter((_outcome, index) => items[index]![0] === version));
  };
}

function claimMendFile(path: string): void {
  if (!/\.ya?ml$/i.test(path))
    throw new InputError(
      `--mend writes a rack file, and ${path} is not named as one. Give a name that ends in ".yaml".`,
    );
  refuseUnwritable(path, "never");
}

async function writeMends(audit: MendedAudit, source: RackSource, path: string): Promise<void> {
  const combined = await audit.combine();
  if (!combined) return notify(`${path} was not written, because the audit has no tried edit to advise.`);
  const { changes, summaries, gained } = combined;
  writeNewFiles([{ path, content: mendFileText(source, dirname(path), changes, summaries) }]);
  const news = gained.map(({ code, failure }) => `${code} (${failure ?? "in health"})`);
  notify(`Wrote ${path}`);
  if (news.length > 0)
    notify(
      `Each mend passed by itself, but together they add findings: ${news.join(", ")}. Audit ${path}, and keep only some of its edits.`,
    );
  if (source.target !== undefined)
    notify(
      `Print its change sheet: mvi71 diff ${argument(source.target)} ${argument(path)} --report sheet.html`,
    );
}
