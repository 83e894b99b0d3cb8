import { counted } from "@mvi71/module";
import { groupedBy } from "../../base/grouped.js";
import { inWords, listOf } from "../../base/lists.js";
import type {
  AuditFinding,
  AuditReport,
  FailureReport,
  Mend,
  NoticedBy,
  RungReference,
} from "./audit-report.js";
import { roughly } from "./names.js";

const FAILURE_HEADINGS = ["Failure", "Ports stop", "Stale in use", "Noticed by", "Left on", "Recovers"];

const AT_ONCE_MS = 100;

const GUESSES = {
  "failure-time": "the module's failure time",
  "scan-time": "the scan time",
  "transfer-end": "where in the scan transfers end",
} as const;

type Named = { readonly point: string; readonly symbol: string };

const shortName = ({ point, symbol }: Named): string => symbol || point;
const fullName = ({ point, symbol }: Named): string => (symbol ? `${symbol} (${point})` : point);
const inState = ({ point, state }: NoticedBy): string =>
  point.includes("/") ? (state ? "on" : "off") : `at ${state}`;

function firstOf(texts: readonly string[]): string {
  const all = [...new Set(texts)];
  return all.length > 1 ? `${all[0]} +${all.length - 1}` : (all[0] ?? "-");
}

/** The devices that are left with something other than zero. */
function commandedSlaves({ devices }: FailureReport): string[] {
  return devices.flatMap(({ slave, holds }) => (holds === 0 ? [] : `slave ${slave}`));
}

/** A processor that is not scanning can notice only afterwards. */
function noticingTime({ fault, lengthMs }: FailureReport, { afterMs }: NoticedBy, lead = ""): string {
  return (fault === "program" || fault === "power") && afterMs >= lengthMs
    ? "on return"
    : lead + roughly(afterMs);
}

export function hasModule({ failures }: Pick<AuditReport, "failures">): boolean {
  return failures.some(({ module }) => module !== undefined);
}

/** The table's headings, and a row for each of some of the failures. A rack with no module has no ports. */
export function failureTable(report: AuditReport, rows = report.failures): string[][] {
  return [FAILURE_HEADINGS, ...rows.map(failureCells)].map((cells) =>
    hasModule(report) ? cells : cells.toSpliced(1, 1),
  );
}

function isVisit({ fault }: FailureReport): boolean {
  return fault === "master" || fault === "button";
}

/** These outcomes may harm the plant. They are not findings, because the ladder decides nothing wrongly. */
export const CAUTIONS: readonly {
  cell: string;
  headline: string;
  applies: (failure: FailureReport) => boolean;
}[] = [
  {
    cell: "but a device keeps its last value",
    headline: "A device keeps a value that the ladder has withdrawn, unless it has a timeout of its own",
    applies: ({ devices }) => devices.some(({ holds, wanted }) => holds !== 0 && wanted === 0),
  },
  {
    cell: "but nothing notices",
    headline: "A device is lost, and no alarm says so",
    applies: ({ slave, slot, noticedBy }) => (slave ?? slot) !== undefined && noticedBy.length === 0,
  },
];

/** One row of the table. */
export function failureCells(failure: FailureReport): string[] {
  const {
    title,
    portsStop,
    stale,
    noticedBy,
    leftOn,
    unjudged,
    unrecovered,
    experiments,
    recoversAfterMs,
    dependsOn,
  } = failure;
  const [first] = noticedBy;
  const stopMs = portsStop[0]?.afterMs;
  const name = title + (dependsOn.length > 0 ? " *" : "") + (unjudged.length > 0 ? " ?" : "");
  const recovery = unrecovered > 0 ? `NO, ${unrecovered} of ${experiments}` : roughly(recoversAfterMs!);
  if (isVisit(failure)) return [name, "-", "-", "-", "-", recovery];
  return [
    name,
    stopMs === undefined ? "no" : stopMs < AT_ONCE_MS ? "at once" : roughly(stopMs),
    firstOf(stale.filter(({ usedBy }) => usedBy.length > 0).map(shortName)),
    first ? `${firstOf(noticedBy.map(shortName))}, ${noticingTime(failure, first)}` : "nothing",
    firstOf([...leftOn.map(shortName), ...commandedSlaves(failure)]),
    recovery,
  ];
}

export function describeGuesses({ dependsOn }: Pick<FailureReport, "dependsOn">): string {
  return inWords(dependsOn.map((guess) => GUESSES[guess]));
}

function listRungs(rungs: readonly RungReference[]): string {
  return inWords(
    rungs.map(({ file, rung }) => `${file}:${rung}`),
    6,
  );
}

/** All that a failure does, under headings. */
export function failureDetails(failure: FailureReport, hasPorts: boolean): [heading: string, text: string][] {
  const {
    portsStop,
    stale,
    noticedBy,
    outputs,
    devices,
    unrecovered,
    experiments,
    recoversAfterMs,
    lengthMs,
  } = failure;
  const using = (key: "usedBy" | "shutOff", verb: string): string => {
    const values = stale.filter((value) => value[key].length > 0);
    return values.length > 0
      ? ` ${verb} ${inWords(values.map(fullName))}, at ${listRungs(values.flatMap((value) => value[key]))}.`
      : "";
  };
  const outputsThat = (
    text: string,
    test: (output: FailureReport["outputs"][number]) => boolean,
  ): string[] => (outputs.some(test) ? [`${text}: ${inWords(outputs.filter(test).map(fullName), 6)}.`] : []);
  const latched = noticedBy.filter(({ isLatched }) => isLatched);
  const rows: [string, string][] = [
    [
      "Ports",
      portsStop.length > 0
        ? `${inWords(portsStop.map(({ port, afterMs }) => `${port} stops ${afterMs < AT_ONCE_MS ? "at once" : `after ${roughly(afterMs)}`}`))}.`
        : hasPorts
          ? "They keep running."
          : "",
    ],
    [
      "Stale values",
      stale.length > 0
        ? `${inWords(stale.map(shortName))}.${using("usedBy", "The ladder goes on using")}${using("shutOff", "It stops using")}`
        : "None.",
    ],
    [
      "Noticed by",
      noticedBy.length > 0
        ? `${inWords(
            noticedBy.map(
              (one) => `${fullName(one)} ${inState(one)} ${noticingTime(failure, one, "after ")}`,
            ),
            6,
          )}.`
        : `Nothing, in ${roughly(lengthMs)}.`,
    ],
    [
      "Outputs",
      [
        ...outputsThat("Gone off", ({ was, state }) => was > state),
        ...outputsThat("Come on", ({ was, state }) => was < state),
        ...outputsThat("Left on by a stale value", ({ was, state, isStale }) => isStale && was + state === 2),
        ...outputsThat(
          "Off as before, and decided by a stale value",
          ({ was, state, isStale }) => isStale && was + state === 0,
        ),
        ...outputsThat("Still on", ({ was, state, isStale }) => !isStale && was + state === 2),
      ].join(" "),
    ],
    ["Kept on in some state", inWords(failure.leftOn.map(fullName), 6)],
    [
      "Devices",
      inWords(
        devices.map(
          ({ point, holds, wanted, isStale }) =>
            `${point} is left at ${holds}${isStale && holds !== 0 ? " by a stale value" : ""}${wanted === undefined || wanted === holds ? "" : ` (the ladder wants ${wanted})`}`,
        ),
        6,
      ),
    ],
    [
      "Recovery",
      (unrecovered > 0
        ? `It does not recover in ${unrecovered} of ${experiments} experiments.`
        : `Data moves again within ${roughly(recoversAfterMs!).replace("<", "")}. All ${experiments} experiments recovered.`) +
        (latched.length > 0 && unrecovered === 0
          ? ` Not back as before: ${inWords(latched.map(fullName))}.`
          : ""),
    ],
    ["Depends on", describeGuesses(failure)],
    ["Not judged", failure.unjudged.join(" ")],
  ];
  return rows.filter(
    ([heading, text]) => text !== "" && (!isVisit(failure) || /^(Recovery|Not judged)$/.test(heading)),
  );
}

/** The findings of one cause, with the first told in full. */
export type FindingGroup = [AuditFinding, ...AuditFinding[]];

/** Findings that have one cause and one mend are told once. */
export function groupFindings(findings: readonly AuditFinding[]): FindingGroup[] {
  return [...groupedBy(findings, (one) => JSON.stringify([one.cause, one.mend])).values()];
}

/** The failures that show a group's first finding just as it is told, and the places at which the others are. */
export function spreadOf([first, ...others]: FindingGroup): { failures: string[]; elsewhere: string[] } {
  const placeOf = ({ where, subject }: AuditFinding): string => (subject ? `${subject}, at ${where}` : where);
  const byPlace = groupedBy([first, ...others], placeOf);
  const failuresOf = (own: readonly AuditFinding[]): string[] => own.flatMap(({ failure }) => failure ?? []);
  const [here, ...elsewhere] = [...byPlace];
  return {
    failures: failuresOf(here![1]),
    elsewhere: elsewhere.map(([place, own]) => `${place} (${listOf(failuresOf(own), 2)})`),
  };
}

/** A mend, as lines of rung text and words. Its edits come last, one to a line. */
export function mendLines({ edits, files, data }: Mend): string[] {
  const edited = edits.map(({ file, rung, insert, replace }) => {
    if (replace !== undefined) return `File ${file}, rung ${rung} becomes: ${replace}`;
    return `${rung === "end" ? `At the end of file ${file}` : `Before file ${file}, rung ${rung}`}: ${insert}`;
  });
  const sizes = Object.entries(files).map(([name, length]) => `${name} (${counted(length, "element")})`);
  return [
    ...(sizes.length > 0 ? [`New data files: ${sizes.join(", ")}`] : []),
    ...Object.entries(data).map(
      ([point, value]) => `${point.replace(/,L1$/, "")} = ${[value].flat().join(", ")}`,
    ),
    ...edited,
  ];
}

export function describeTotals({ failures, findings, experiments }: AuditReport): string {
  const told = groupFindings(findings);
  const errors = told.filter(([{ severity }]) => severity === "error").length;
  const found =
    findings.length === 0
      ? "no findings"
      : `${counted(errors, "error")}, ${counted(told.length - errors, "warning")}`;
  return `${counted(failures.length, "failure")} tried in ${counted(experiments, "experiment")}: ${found}`;
}
