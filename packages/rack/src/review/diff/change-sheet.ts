import { counted } from "@mvi71/module";
import { andMore } from "../../base/lists.js";
import { describeVerdict, explainVerdict } from "./describe-verdict.js";
import type { DataDifference, DiffReport, FileDifference, RungDifference } from "./diff-report.js";

const MOST_NAMED = 12;

/** The terminal, the live screen and the page each draw these in their own way. */
export type SheetPart = Readonly<
  | { kind: "text"; text: string; tone?: "warning" | "error" }
  /** `isTicked` rows are things to do. */
  | { kind: "table"; headings: readonly string[]; rows: readonly (readonly string[])[]; isTicked?: boolean }
  | { kind: "rung"; heading: string; note: string; rung: RungDifference }
>;

export interface SheetSection {
  readonly title: string;
  /** Steps are done at the plant, in order. The verdict and the results are what the search and the check showed. */
  readonly role: "verdict" | "step" | "back-out" | "result";
  readonly parts: readonly SheetPart[];
}

const NO_HARDWARE =
  "Comments and symbols are not compared, and the simulator has not been compared with hardware.";

function text(sentence: string, tone?: "warning" | "error"): SheetPart[] {
  return [{ kind: "text", text: sentence, ...(tone && { tone }) }];
}

function table(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  isTicked = false,
): SheetPart[] {
  const used = headings.flatMap((_, column) => (rows.some((row) => row[column]) ? column : []));
  const pick = (row: readonly string[]): string[] => used.map((column) => row[column]!);
  return rows.length > 0 ? [{ kind: "table", headings: pick(headings), rows: rows.map(pick), isTicked }] : [];
}

function some(names: readonly string[]): string {
  return names.slice(0, MOST_NAMED).join("; ") + andMore(names, MOST_NAMED, "; ");
}

const seconds = (ms: number): string => `${Number((ms / 1000).toFixed(2))} s`;

export function describeTotals(report: DiffReport): string {
  const { rungs, data, files, forces, rack, unread, findings, reboots } = report;
  const { unproven } = report.leftOut;
  // It may be the very setting that was mistyped, so the verdict must not pass over it.
  const guess =
    unproven.length > 0 && `Taken for the work of a run, but may have been typed: ${some(unproven)}.`;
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
    reboots.length > 0 && "The module needs a reboot.",
    findings.new.length > 0 && `The check has ${counted(findings.new.length, "new finding")}.`,
    guess,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The report in words, with no empty section. */
export function changeSheet(report: DiffReport): SheetSection[] {
  const { files, rungs, data, forces, unread } = report;
  const typed = data.filter(({ isRunWord }) => !isRunWord);
  // A file number that changes its type must be free before it can be used again.
  const isReused = ({ file, kind }: FileDifference): boolean =>
    kind === "data" &&
    files.some(
      (other) => other.change === "created" && other.kind === kind && numberOf(other.file) === numberOf(file),
    );
  const isEarly = (one: FileDifference): boolean =>
    one.change === "created" || one.change === "enlarged" || isReused(one);
  const steps: [string, SheetPart[]][] = [
    ["Create or enlarge files", fileParts(files.filter(isEarly))],
    ["Set words", wordParts(typed.filter(({ isSetLast }) => !isSetLast))],
    ["Edit rungs", rungParts(rungs)],
    ["Then set the words that rungs write", wordParts(typed.filter(({ isSetLast }) => isSetLast))],
    [
      "Change forces",
      table(
        ["Address", "Old", "New"],
        forces.map(({ where, from, to }) => [where, from ?? "none", to ?? "none"]),
        true,
      ),
    ],
    ["Remove what is no longer used", fileParts(files.filter((one) => !isEarly(one)))],
    [
      "Compare in RSLogix",
      unread.length > 0
        ? text(`These sections are not simulated, and their text differs: ${unread.join(", ")}.`, "warning")
        : [],
    ],
  ];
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
    ...sections("result", [["Findings of the check", findingParts(report)]]),
    ...sections("step", [...steps, ["Reboot", hasWork ? rebootParts(report) : []]]),
    ...sections("back-out", [["To back out", hasWork ? backOutParts(report, typed) : []]]),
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

function numberOf(file: string): string {
  return file.replace(/\D/g, "");
}

function fileStep({ change, file, kind, from, to }: FileDifference): string {
  if (change === "deleted") return `Delete ${file}`;
  if (kind === "ladder") return `Create ladder file ${file}`;
  const size = `${counted(to, "element")}, up to ${file}:${to - 1}`;
  return change === "created"
    ? `Create ${file} with ${size}`
    : `${change === "enlarged" ? "Enlarge" : "Shorten"} ${file} from ${from} to ${size}`;
}

function fileParts(files: readonly FileDifference[]): SheetPart[] {
  if (files.length === 0) return [];
  return [
    ...table(
      ["File"],
      files.map((file) => [fileStep(file)]),
      true,
    ),
    ...text("RSLogix may need the processor in Program mode for this, which stops the plant."),
  ];
}

const WORD_HEADINGS = ["Address", "Symbol", "Old", "New", "Meaning"];

function wordRow({ where, symbol, from, to, meaning }: DataDifference): string[] {
  return [where, symbol, shown(from, where), shown(to, where), meaning];
}

/** As RSLogix shows the word unless its radix is changed. */
function shown(value: number | string, where: string): string {
  if (/^ST\d/.test(where)) return `"${value}"`;
  const isPattern = typeof value === "number" && /^(B\d+|O|I):\d+$/.test(where);
  return isPattern
    ? (value & 0xffff)
        .toString(2)
        .padStart(16, "0")
        .replace(/(.{4})(?=.)/g, "$1 ")
    : String(value);
}

function wordParts(words: readonly DataDifference[]): SheetPart[] {
  return table(WORD_HEADINGS, words.map(wordRow), true);
}

function rungParts(rungs: readonly RungDifference[]): SheetPart[] {
  const cards = rungs.map((rung): SheetPart => {
    const { change, file, at, oldRung, title, after } = rung;
    const action = { added: "insert a new", changed: "replace", removed: "delete" }[change];
    const notes = [
      title.replace(/\s+/g, " ").trim(),
      oldRung !== undefined && oldRung !== at && `It was rung ${oldRung} before these edits.`,
      change === "added" &&
        (after === undefined ? "It goes at the top of the file." : `It goes below: ${after}`),
    ];
    return {
      kind: "rung",
      heading: `LAD ${file}: ${action} rung ${at}`,
      note: notes.filter(Boolean).join(" · "),
      rung,
    };
  });
  const shifts = rungs.length > 1 && rungs.some(({ change }) => change !== "changed");
  return [
    ...(shifts ? text("Work from the top down: each number allows for the edits before it.") : []),
    ...cards,
  ];
}

function rebootParts({ reboots, unseenModules, commands, data }: DiffReport): SheetPart[] {
  const doubt =
    unseenModules.length > 0
      ? text(
          `Whether ${reboots.length > 0 ? "another" : "a"} module needs a reboot is not known: it does if its configuration or commands change. ${unseenModules.join(" ")}`,
          "warning",
        )
      : [];
  if (reboots.length === 0 && doubt.length > 0) return doubt;
  if (reboots.length === 0 && !data.some(({ needsReboot, isRunWord }) => needsReboot && !isRunWord))
    return text("The module needs no reboot: its configuration and commands are as they were.");
  if (reboots.length === 0)
    return text(
      "The module gets the same configuration and commands as before, so a reboot would change nothing.",
    );
  const rows = reboots.map(({ module, bit }) => [
    `Reboot module ${module}: ${bit ? `set ${bit}, which makes the ladder send a warm boot` : "send a warm boot (block 9998), or cycle the rack's power"}`,
  ]);
  return [
    ...table(["Module"], rows, true),
    ...text(
      "It reads its configuration and commands only when it boots, and both ports stop until it is back.",
    ),
    ...table(
      ["Command", "Old", "New"],
      commands.map(({ where, from, to }) => [where, from ?? "none", to ?? "none"]),
    ),
    ...doubt,
  ];
}

function backOutParts(
  { files, rungs, forces, reboots }: DiffReport,
  words: readonly DataDifference[],
): SheetPart[] {
  const lost = files.filter(({ change }) => change === "deleted" || change === "shortened");
  const rows = [
    ...lost.map(({ file }) => [`Restore ${file}`, "from the saved copy"]),
    ...forces.map(({ where, from }) => [`${where}`, from ?? "no force"]),
    ...rungs.toReversed().map(({ change, file, at, from }) => {
      const action = { added: "delete", changed: "replace", removed: "insert a new" }[change];
      return [`LAD ${file}: ${action} rung ${at}`, from ?? ""];
    }),
    ...words.toReversed().map(({ where, from }) => [`Set ${where}`, shown(from, where)]),
    ...reboots.map(({ module }) => [`Reboot module ${module}`, ""]),
  ];
  const stays = files.some(({ change }) => change === "created" || change === "enlarged");
  return [
    ...text(
      `Upload and save a copy before you start. Download that, or undo the steps in this order.${stays ? " New and larger files can stay." : ""}`,
    ),
    ...table(["Do", "With"], rows, true),
  ];
}

function findingParts({ findings }: DiffReport): SheetPart[] {
  return [
    ...findings.new.flatMap(({ severity, where, code, message }) =>
      text(`New ${severity}: ${where} [${code}] ${message}`, severity),
    ),
    ...findings.gone.flatMap(({ where, code, problem }) => text(`Gone: ${where} [${code}] ${problem}`)),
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
    leftOut.unproven.length > 0 &&
      `Left out because a rung can write them, although none did in the check: ${some(leftOut.unproven)}. If you typed one, add it.`,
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
