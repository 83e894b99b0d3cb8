import { counted } from "@mvi71/module";
import { andMore } from "../../base/lists.js";
import { groupFindings } from "../check/index.js";
import { describeVerdict, explainVerdict } from "./describe-verdict.js";
import type { DiffReport } from "./diff-report.js";
import { type SheetPart, table, text } from "./sheet-parts.js";
import { backOutParts, rebootParts, shown, stepsOf, WORD_HEADINGS, wordRow } from "./sheet-steps.js";

const MOST_NAMED = 12;

export interface SheetSection {
  readonly title: string;
  /** Steps are done at the plant, in order. The verdict and the results are what the search and the check showed. */
  readonly role: "verdict" | "step" | "back-out" | "result";
  readonly parts: readonly SheetPart[];
}

const NO_HARDWARE =
  "Comments and symbols that alone have changed are not listed, and the simulator has not been compared with hardware.";

function some(names: readonly string[]): string {
  return names.slice(0, MOST_NAMED).join("; ") + andMore(names, MOST_NAMED, "; ");
}

const seconds = (ms: number): string => `${Number((ms / 1000).toFixed(2))} s`;

export function describeTotals(report: DiffReport): string {
  const { rungs, data, files, forces, rack, unread, findings, remarks, cards, reboots } = report;
  const guessed = report.forSheet.guessed.map(
    ({ where, from, to }) => `${where} was ${shown(from, where)} and is now ${shown(to, where)}`,
  );
  // It may be the very setting that was mistyped, so the verdict must not pass over it.
  const guess =
    guessed.length > 0 && `Taken for the work of a run, but may have been typed: ${some(guessed)}.`;
  if (report.same) return guess ? `No certain differences. ${guess}` : "No differences.";
  const counts: [readonly unknown[], string][] = [
    [rungs, "rung"],
    [data, "word"],
    [files, "file"],
    [forces, "force"],
    [unread, "unread section"],
    [rack, "rack file setting"],
  ];
  const changes = counts
    .filter(([list]) => list.length > 0)
    .map(([list, noun]) => counted(list.length, noun));
  return [
    changes.length > 0 && `Changed: ${changes.join(", ")}.`,
    cards.some(({ change }) => change === "added") && "A card must be fitted.",
    reboots.length > 0 && "The module needs a reboot.",
    findings.new.length > 0 && `The check has ${counted(findings.new.length, "new finding")}.`,
    remarks.new.length > 0 && `The ladder draws ${counted(remarks.new.length, "new remark")}.`,
    guess,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The report in words, with no empty section. */
export function changeSheet(report: DiffReport): SheetSection[] {
  const { data } = report;
  const steps = stepsOf(report);
  const hasWork = steps.some(([, parts]) => parts.length > 0);
  const sections = (role: SheetSection["role"], all: [string, SheetPart[]][]): SheetSection[] =>
    all.filter(([, parts]) => parts.length > 0).map(([title, parts]) => ({ title, role, parts }));
  return [
    ...sections("verdict", [
      [
        describeVerdict(report),
        explainVerdict(report).flatMap((one) => text(one.text, one.isWarning ? "warning" : undefined)),
      ],
    ]),
    ...sections("result", [
      ["Words that may have been typed", guessParts(report)],
      ["Findings of the check", findingParts(report)],
      ["Remarks on the ladder", remarkParts(report)],
    ]),
    ...sections("step", [...steps, ["Reboot", hasWork ? rebootParts(report) : []]]),
    ...sections("result", [["New symbols, to type or import into the project", symbolParts(report)]]),
    ...sections("back-out", [["To back out", hasWork ? backOutParts(report) : []]]),
    ...sections("result", [
      [
        "Words that a run changes",
        table(WORD_HEADINGS, data.filter(({ isRunWord }) => isRunWord).map(wordRow)),
      ],
      ["In the rack file, and not for the plant", report.rack.flatMap((line) => text(line))],
      ["Timing", timingParts(report)],
      ["Limits", limitParts(report)],
    ]),
  ];
}

function guessParts({ forSheet: { guessed } }: DiffReport): SheetPart[] {
  if (guessed.length === 0) return [];
  return [
    ...text(
      "A rung can write each word below, so the program may have changed it, and this sheet has no step for it. Check that nobody typed it by mistake. If the new value is part of the change, set it at the plant too.",
      "warning",
    ),
    ...table(WORD_HEADINGS, guessed.map(wordRow)),
  ];
}

/** Symbols belong to the project and not to the processor, so they are no step at the plant. */
function symbolParts({ symbols }: DiffReport): SheetPart[] {
  return table(
    ["Address", "Symbol", "Description"],
    symbols.map(({ where, symbol, description }) => [where, symbol, description]),
    true,
  );
}

function findingParts({ findings }: DiffReport): SheetPart[] {
  return [
    ...groupFindings(findings.new).flatMap(({ severity, where, code, message, others }) =>
      text([`New ${severity}: ${where} [${code}]`, message, ...others].join(" "), severity),
    ),
    ...groupFindings(findings.gone).flatMap(({ where, code, findings: [first, ...rest] }) =>
      text(
        `Gone: ${where} [${code}] ${first!.problem}${rest.length > 0 ? ` So are ${rest.length} more like it.` : ""}`,
      ),
    ),
  ];
}

function remarkParts({ remarks }: DiffReport): SheetPart[] {
  return [
    ...remarks.new.flatMap(({ where, code, message }) =>
      text(`New remark: ${where} [${code}] ${message}`, "warning"),
    ),
    ...remarks.gone.flatMap(({ where, code, problem }) => text(`Gone: ${where} [${code}] ${problem}`)),
  ];
}

function timingParts({ pollCycles, scanMs }: DiffReport): SheetPart[] {
  const cycle = (ms: number | null): string => (ms === null ? "no polls" : `${ms} ms`);
  return [
    ...pollCycles.flatMap(({ port, fromMs, toMs }) =>
      text(`The poll cycle of ${port} goes from ${cycle(fromMs)} to ${cycle(toMs)}.`),
    ),
    ...(scanMs.from === scanMs.to
      ? []
      : text(`The estimated scan goes from ${scanMs.from} ms to ${scanMs.to} ms.`)),
  ];
}

function limitParts({ rehearsal, leftOut, notes, rack, behaviour, undecided }: DiffReport): SheetPart[] {
  const { toleranceMs, unjudged, neverTrue, neverDone, bothFaultedMs } = rehearsal;
  const warnings = [
    rack.length > 0 &&
      behaviour.length > 0 &&
      "The two rack files differ, so a difference may be their doing.",
    bothFaultedMs !== undefined &&
      `Both processors stop on a major fault within ${seconds(bothFaultedMs)} of power-up, if nothing is set.`,
    undecided.length > 0 && neverTrue.length > 0 && `Never true in any replay: ${some(neverTrue)}.`,
    undecided.length > 0 && neverDone.length > 0 && `Never timed out in any replay: ${some(neverDone)}.`,
    unjudged.length > 0 &&
      `These differed, but also do when only the times of polls change, so they are not judged: ${some(unjudged)}.`,
  ];
  const remarks = [
    ...notes,
    leftOut.count > 0 &&
      `Left out: ${counted(leftOut.count, "value")} that a run itself changes. "mvi71 diff --all" lists them.`,
    toleranceMs > 0 &&
      `The two racks may poll at different times, so a difference of timing under ${seconds(toleranceMs)} is not shown.`,
    NO_HARDWARE,
  ];
  return [
    ...warnings.flatMap((line) => (line ? text(line, "warning") : [])),
    ...remarks.flatMap((line) => (line ? text(line) : [])),
  ];
}
