import { RackLoader } from "@mvi71/rack";
import {
  changeSheet,
  describeTotals,
  describeVerdict,
  DIFFERENCE_PREFIX,
  differenceScenarios,
  diffRacks,
  type DiffReport,
  sheetPage,
  type SheetPart,
} from "@mvi71/rack/review/diff";
import { tableLines } from "../widgets/columns.js";
import { Exit, print, printJson } from "./output.js";
import { INDENT, wrap } from "./paragraphs.js";
import { sayProgress, withProgress } from "./progress.js";
import { type CommonFlags, effortOf } from "./rack-flags.js";
import { openPageFile } from "./report-file.js";
import { claimFolder, writeScenarios } from "./scenario-folder.js";
import { compileForShortRuns } from "./v8-flags.js";

interface DiffFlags extends CommonFlags {
  readonly all?: boolean;
  readonly report?: string;
  readonly scenarios?: string;
}

export async function diffCommand(oldTarget: string, newTarget: string, flags: DiffFlags): Promise<number> {
  await compileForShortRuns();
  const { all, scenarios: folder, skipUnsupported } = flags;
  const effort = effortOf(flags);
  const loader = new RackLoader(flags);
  const [old, changed] = [loader.load(oldTarget), loader.load(newTarget)];
  if (folder !== undefined) claimFolder(folder, "a diff's", [DIFFERENCE_PREFIX]);
  const writePage = openPageFile(flags.report);
  const report = await withProgress("steps", () =>
    diffRacks(old, changed, { all, effort, onProgress: sayProgress }),
  );
  // The drawings and `forSheet` are for the sheet.
  if (flags.json)
    printJson({
      ...report,
      forSheet: undefined,
      rungs: report.rungs.map((rung) => ({ ...rung, ladder: undefined })),
    });
  else print(...reportLines(report));
  writePage?.(sheetPage(report));
  const sources = [
    { plan: old, target: oldTarget, skipUnsupported },
    { plan: changed, target: newTarget, skipUnsupported },
  ] as const;
  if (folder !== undefined) writeScenarios(folder, differenceScenarios(report, sources, folder));
  return report.same ? Exit.fine : Exit.failed;
}

function reportLines(report: DiffReport): string[] {
  return [
    ...changeSheet(report)
      .filter(({ role }) => role !== "back-out")
      .flatMap(({ title, parts }) => [title, ...parts.flatMap(partLines), ""]),
    `${report.old} to ${report.new}: ${describeTotals(report)}`,
    describeVerdict(report),
  ];
}

function partLines(part: SheetPart): string[] {
  if (part.kind === "text") return wrap(part.text);
  if (part.kind === "table")
    return tableLines(part.headings.length > 1 ? [part.headings, ...part.rows] : part.rows).map(
      (line) => INDENT + line,
    );
  const { from, to } = part.rung;
  return [part.heading, from && `  - ${from}`, to && `  + ${to}`].flatMap((line) =>
    line ? INDENT + line : [],
  );
}
