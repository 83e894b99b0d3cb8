import { join } from "node:path";
import { groupedBy, listOf } from "@mvi71/rack";
import type { AuditFinding } from "@mvi71/rack/review/audit";
import { type Drafter, OWN_FILES, ownProject } from "@mvi71/rack/review/starter";
import { refuseTakenFiles, writeProject } from "@mvi71/rack/scenario/starter";
import { auditWithProgress, sourceOf } from "./audit.js";
import { argument } from "./init.js";
import { DRAFT_SUITE } from "./jobs.js";
import { Exit, notify, print, warn } from "./output.js";
import { bulleted, wrap } from "./paragraphs.js";
import { withProgress } from "./progress.js";
import type { RackFlags } from "./rack-flags.js";
import { onAllCores } from "./threads.js";

const draft: Drafter = (basis, parts) =>
  withProgress("parts of the suite written", (onProgress) =>
    onAllCores(DRAFT_SUITE, { basis }, parts, onProgress),
  );

export async function initFromCommand(folder: string, target: string, flags: RackFlags): Promise<number> {
  refuseTakenFiles(folder, Object.values(OWN_FILES));
  const source = sourceOf(target, flags);
  const copiedFrom = source.plan.title === source.plan.programFile ? undefined : target;
  warn(source.plan.warnings);
  const audit = await auditWithProgress(source, flags);
  if (!audit.steady) {
    const { where, problem, fix } = audit.report.findings[0]!;
    notify([`error: ${where}`, ...wrap(problem), ...wrap(`Fix: ${fix}`)].join("\n"));
    notify("Nothing was written: a suite needs a rack that runs.");
    return Exit.failed;
  }
  const project = await ownProject(source, audit, folder, { draft, copiedFrom });
  const rack = argument(join(folder, OWN_FILES.rack));
  const skips = source.plan.warnings.some(({ code }) => code.startsWith("skipped-"));
  print(
    ...writeProject(folder, project).map((path) => `Wrote ${path}`),
    "",
    ...project.provenance.flatMap(paragraph),
    "",
    ...paragraph(
      `Its ${project.scenarios} scenarios pin how it meets failures today, so a pass means "unchanged", not "safe".`,
    ),
    ...section("They expect these weaknesses, and mark each WEAKNESS:", byCode(project.pinned)),
    ...section("The audit also found these, which no scenario shows:", byCode(project.unpinned)),
    ...section("Left out, as they would prove nothing or fail:", project.leftOut),
    ...(skips ? ["", "Some rungs are skipped, so --strict fails the suite until they are not."] : []),
    "",
    `Run its tests:   mvi71 test ${argument(folder)}${skips ? "" : " --strict"}`,
    `Read the audit:  mvi71 audit ${rack}`,
    `Watch it run:    mvi71 ${rack}`,
  );
  return Exit.fine;
}

function paragraph(text: string): string[] {
  return wrap(text).map((line) => line.trimStart());
}

function section(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? [title, ...items.flatMap(bulleted)] : [];
}

function byCode(findings: readonly AuditFinding[]): string[] {
  return [...groupedBy(findings, ({ code }) => code)].map(
    ([code, own]) =>
      `${code} (${own[0]!.severity}): ${listOf(
        own.map(({ failure }) => failure ?? "In health"),
        6,
      )}`,
  );
}
