import { join } from "node:path";
import { andMore } from "@mvi71/rack";
import { counted } from "@mvi71/rack/inspect";
import {
  type AuditReport,
  describeGuesses,
  describeTotals,
  failureTable,
  type FailureReport,
  type FindingGroup,
  groupFindings,
  mendLines,
  spreadOf,
} from "@mvi71/rack/review/audit";
import { tableLines } from "../widgets/columns.js";
import { bulleted, wrap } from "./paragraphs.js";

/** A paragraph names this many failures, places, lines of a mend and scenarios. The page and the JSON have them all. */
const MOST_LISTED = 4;
const MOST_MEND_LINES = 6;

export function auditLines(report: AuditReport, folder: string | undefined, isMending: boolean): string[] {
  const { title, requirements, failures, findings, unjudged } = report;
  const valuesSet = Object.keys(report.steadyState?.values ?? {}).length;
  const guessed = { dependsOn: failures.flatMap(({ dependsOn }) => dependsOn) };
  const table = failures.length > 0 ? tableLines(failureTable(report, shownRows(report))) : [];
  const section = (lines: readonly string[]): string[] => (lines.length > 0 ? [...lines, ""] : []);
  return [
    ...section(
      requirements.length > 0
        ? ["Requirements:", ...requirements.map(({ name, result }) => `  ${result.padEnd(10)}${name}`)]
        : [],
    ),
    ...section([
      ...table,
      ...(table.length > 0 ? ["+2 after a name means two more names. --report lists them all."] : []),
      ...describeHiddenRows(report),
      ...(guessed.dependsOn.length > 0 ? [`* depends on a guess: ${describeGuesses(guessed)}`] : []),
      ...(failures.some((one) => one.unjudged.length > 0)
        ? ['? was not fully judged: see "Not judged"']
        : []),
    ]),
    ...groupFindings(findings).flatMap((group) => section(groupLines(group, folder))),
    ...section(unjudged.length > 0 ? ["Not judged:", ...unjudged.flatMap(bulleted)] : []),
    ...(valuesSet > 0
      ? [`The audit made up values for ${counted(valuesSet, "point")}. --report and --json list them.`]
      : []),
    ...(!isMending && findings.some(({ mend }) => mend)
      ? ["--mend FILE.yaml writes a rack file with the tried edits."]
      : []),
    `${title}: ${describeTotals(report)}`,
  ];
}

/** A slave that answers badly usually does what a dead one does, and a button usually does no harm. Those rows would only bury the others. */
function shownRows({ failures, findings }: AuditReport): FailureReport[] {
  const codesOf = ({ title }: FailureReport): string =>
    findings.flatMap(({ failure, code }) => (failure === title ? code : [])).join();
  return failures.filter((row) => {
    if (row.fault === "button") return codesOf(row) !== "";
    const dead = failures.find(
      (one) =>
        one.fault === "silent" &&
        one.module === row.module &&
        one.port === row.port &&
        one.slave === row.slave,
    );
    return !dead || dead === row || codesOf(dead) !== codesOf(row);
  });
}

function describeHiddenRows(report: AuditReport): string[] {
  const shown = new Set(shownRows(report));
  const hidden = report.failures.filter((row) => !shown.has(row));
  const buttons = hidden.filter(({ fault }) => fault === "button").length;
  return [
    ...(hidden.length > buttons
      ? [
          "A slave's exceptions and bad checksums have a row only where their findings differ from a dead slave's.",
        ]
      : []),
    ...(buttons > 0
      ? [`Buttons that send a request to the module, and were pressed with no finding: ${buttons}.`]
      : []),
  ];
}

function groupLines(group: FindingGroup, folder: string | undefined): string[] {
  const { severity, where, code, problem, consequence, fix, caveat, way, mend } = group[0];
  const { failures, elsewhere } = spreadOf(group);
  const some = (items: readonly string[]): string =>
    items.slice(0, MOST_LISTED).join("; ") + andMore(items, MOST_LISTED, "; ");
  const scenarios = group.flatMap(({ scenario }) =>
    folder === undefined || !scenario ? [] : `${join(folder, scenario.file)} (${scenario.expected} now)`,
  );
  const edit = mend ? mendLines(mend) : [];
  const paragraphs = [
    [failures.length > 0 && `${some(failures)}:`, problem, consequence, caveat].filter(Boolean).join(" "),
    way && `State: ${way}`,
    elsewhere.length > 0 && `The same goes for ${some(elsewhere)}.`,
    `Fix: ${fix}`,
    edit.length > 0 && "Tried edit:",
  ];
  return [
    `${severity}: ${where} [${code}]`,
    ...paragraphs.flatMap((text) => (text ? wrap(text) : [])),
    ...[
      ...edit.slice(0, MOST_MEND_LINES),
      ...(edit.length > MOST_MEND_LINES ? [andMore(edit, MOST_MEND_LINES, "")] : []),
    ]
      .flatMap(bulleted)
      .map((line) => `    ${line}`),
    ...(scenarios.length > 0 ? wrap(`Scenario: ${some(scenarios)}`) : []),
  ];
}
