import { InputError, RackLoader } from "@mvi71/rack";
import { inBrackets } from "@mvi71/rack/inspect";
import {
  asBuiltPage,
  checkRack,
  type CheckReport,
  countFindings,
  describeGroupPlace,
  describeOtherSlots,
  type DescriptionSection,
  groupFindings,
  isRegistersCsv,
  listRegisters,
  registersCsv,
  summarizeRemarks,
} from "@mvi71/rack/review/check";
import { Exit, print, printJson } from "./output.js";
import { bulleted, INDENT, wrap } from "./paragraphs.js";
import type { CommonFlags } from "./rack-flags.js";
import { openOutputFile, openPageFile } from "./report-file.js";
import { isSameFile } from "./same-file.js";
import { compileForShortRuns } from "./v8-flags.js";

interface CheckFlags extends CommonFlags {
  readonly report?: string;
  readonly csv?: string;
}

const CSV = { name: "an earlier table of registers", flag: "--csv", isOne: isRegistersCsv };

export async function checkCommand(target: string | undefined, flags: CheckFlags): Promise<number> {
  await compileForShortRuns();
  if (flags.report !== undefined && flags.csv !== undefined && isSameFile(flags.report, flags.csv))
    throw new InputError(`--report and --csv both name ${flags.csv}. Give each a file of its own.`);
  const plan = new RackLoader(flags).load(target);
  const [writePage, writeCsv] = [openPageFile(flags.report), openOutputFile(flags.csv, CSV)];
  const report = checkRack(plan);
  const registers = flags.json || writePage || writeCsv ? listRegisters(plan) : [];
  if (flags.json) printJson({ ...report, registers });
  else print(...reportLines(plan.title, report));
  writePage?.(asBuiltPage(plan, report, registers));
  writeCsv?.(registersCsv(registers));
  return report.findings.some(({ severity }) => severity === "error") ? Exit.failed : Exit.fine;
}

/** The findings come last, where they stay on the screen after a long command list. */
function reportLines(title: string, report: CheckReport): string[] {
  const { modules, otherSlots, findings, remarks, unchecked } = report;
  const groups = groupFindings(findings);
  return [
    ...modules.flatMap(({ name, place, sections }) => [
      `Module ${name} (${place})`,
      ...sections.flatMap(sectionLines),
      "",
    ]),
    ...(otherSlots.length > 0 ? [...describeOtherSlots(otherSlots), ""] : []),
    ...(remarks.length > 0
      ? [
          "Remarks on the ladder. These may be deliberate, and --report explains each one:",
          ...summarizeRemarks(remarks).flatMap(bulleted),
          "",
        ]
      : []),
    ...groups.flatMap((group) => [
      `${describeGroupPlace(group, modules.length)} [${group.code}]${group.findings.length > 1 ? ` (${group.findings.length} findings, which --json lists)` : ""}`,
      ...[group.message, ...group.others].flatMap(wrap),
      "",
    ]),
    ...unchecked,
    `${title}: ${findings.length === 0 ? "no findings" : countFindings(findings)}`,
  ];
}

function sectionLines({ title, rows }: DescriptionSection): string[] {
  const widest = (column: "where" | "label"): number => Math.max(...rows.map((row) => row[column].length));
  const [whereWidth, labelWidth] = [widest("where"), widest("label")];
  return [
    `  ${title}`,
    ...rows.map(
      ({ where, label, text, device = "" }) =>
        `${INDENT}${where.padEnd(whereWidth)}  ${label.padEnd(labelWidth)}  ${text}${inBrackets(device)}`,
    ),
  ];
}
