import { counted } from "@mvi71/module";
import type { CardDifference, DataDifference, DiffReport, FileDifference } from "./diff-report.js";
import { rungParts, undoRows } from "./sheet-edits.js";
import { type SheetPart, table, text } from "./sheet-parts.js";

/** What to do at the plant, in order, up to any reboot. Each step has its title, and may be empty. */
export function stepsOf(report: DiffReport): [string, SheetPart[]][] {
  const { files, cards, data, forces, unread } = report;
  const typed = data.filter(({ isRunWord }) => !isRunWord);
  // A file number that changes its type must be free before it can be used again.
  const isReused = ({ file, kind }: FileDifference): boolean =>
    kind === "data" &&
    files.some(
      (other) => other.change === "created" && other.kind === kind && numberOf(other.file) === numberOf(file),
    );
  const isEarly = (one: FileDifference): boolean =>
    one.change === "created" || one.change === "enlarged" || isReused(one);
  return [
    ["Fit cards", fittingParts(cards.filter(({ change }) => change === "added"))],
    ["Create or enlarge files", fileParts(files.filter(isEarly))],
    ["Set words", wordParts(typed.filter(({ isSetLast, startsFile }) => !isSetLast && !startsFile))],
    ["Edit rungs", rungParts(report)],
    [
      "Then set the words that rungs write",
      wordParts(typed.filter(({ isSetLast, startsFile }) => isSetLast && !startsFile)),
    ],
    [
      "Then name the program files that the processor runs",
      wordParts(typed.filter(({ startsFile }) => startsFile)),
    ],
    [
      "Change forces",
      table(
        ["Address", "Old", "New"],
        forces.map(({ where, from, to }) => [where, from ?? "none", to ?? "none"]),
        true,
      ),
    ],
    [
      "Remove what is no longer used",
      [...fileParts(files.filter((one) => !isEarly(one))), ...spareCardParts(cards)],
    ],
    [
      "Compare in RSLogix",
      unread.length > 0
        ? text(`These sections are not simulated, and their text differs: ${unread.join(", ")}.`, "warning")
        : [],
    ],
  ];
}

function fittingParts(cards: readonly CardDifference[]): SheetPart[] {
  if (cards.length === 0) return [];
  const rows = cards.map(({ where, module }) => [
    module === null
      ? `Fit the card that the new transfers are for in ${where}, unless it is there`
      : `Fit an MVI71-MCM in ${where}, with each port's jumper set for its line (RS-232, RS-422 or RS-485)`,
  ]);
  return [
    ...table(["Card"], rows, true),
    ...text(
      "Switch the chassis off to fit a card, which stops all that it controls. Do it before the rungs go in, or their transfers end in ER.",
      "warning",
    ),
  ];
}

function spareCardParts(cards: readonly CardDifference[]): SheetPart[] {
  return cards.flatMap(({ change, where }) =>
    change === "removed"
      ? text(`No transfer goes to ${where} any more. Take its card out only with the chassis switched off.`)
      : [],
  );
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

export const WORD_HEADINGS = ["Address", "Symbol", "Old", "New", "Meaning"];

export function wordRow({ where, symbol, from, to, meaning }: DataDifference): string[] {
  return [where, symbol, shown(from, where), shown(to, where), meaning];
}

/** As RSLogix shows the word unless its radix is changed. */
export function shown(value: number | string, where: string): string {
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

export function rebootParts({
  cards,
  reboots,
  unseenModules,
  commands,
  data,
  forSheet,
}: DiffReport): SheetPart[] {
  const doubt =
    unseenModules.length > 0
      ? text(
          `Whether ${reboots.length > 0 ? "another" : "a"} module needs a reboot is not known: it does if its configuration or commands change. ${unseenModules.join(" ")}`,
          "warning",
        )
      : [];
  const hasOld = commands.some(({ from }) => from !== null) || reboots.length > 0;
  const list = table(
    ["Command", "Old", "New"],
    commands.map(({ where, from, to }) => [where, from ?? (hasOld ? "none" : ""), to ?? "none"]),
  );
  if (reboots.length === 0 && doubt.length > 0) return doubt;
  if (reboots.length === 0 && cards.some(({ change, module }) => change === "added" && module !== null))
    return [
      ...text(
        "The new module needs no reboot. It asks for its configuration and commands as soon as its rungs run, and starts to poll as soon as it has them.",
      ),
      ...list,
    ];
  if (reboots.length === 0 && !data.some(({ needsReboot, isRunWord }) => needsReboot && !isRunWord))
    return text("The module needs no reboot: its configuration and commands are as they were.");
  if (reboots.length === 0)
    return text(
      "The module gets the same configuration and commands as before, so a reboot would change nothing.",
    );
  const withoutBit = forSheet.lacksWarmBoot
    ? "cycle the rack's power, or press W and then Y on its debug menu"
    : "have the ladder send a warm boot (block 9998), or cycle the rack's power";
  const rows = reboots.map(({ module, bit }) => [
    `Reboot module ${module}: ${bit ? `set ${bit}, which makes the ladder send a warm boot` : withoutBit}`,
  ]);
  return [
    ...table(["Module"], rows, true),
    ...(forSheet.lacksWarmBoot
      ? text(
          "This program has no rung that sends a warm boot (block 9998). A power cycle stops all that the chassis controls, so plan a shutdown, take a laptop for the debug port, or add such a rung.",
          "warning",
        )
      : []),
    ...text(
      "It reads its configuration and commands only when it boots, and both ports stop until it is back.",
    ),
    ...list,
    ...doubt,
  ];
}

export function backOutParts(report: DiffReport): SheetPart[] {
  const { files, data, forces, reboots } = report;
  const words = data.filter(({ isRunWord }) => !isRunWord).toReversed();
  const restore = ({ where, from }: DataDifference): string[] => [`Set ${where}`, shown(from, where)];
  const lost = files.filter(({ change }) => change === "deleted" || change === "shortened");
  const rows = [
    ...lost.map(({ file }) => [`Restore ${file}`, "from the saved copy"]),
    ...forces.map(({ where, from }) => [`${where}`, from ?? "no force"]),
    ...words.filter(({ startsFile }) => startsFile).map(restore),
    ...undoRows(report),
    ...words.filter(({ startsFile }) => !startsFile).map(restore),
    ...reboots.map(({ module }) => [`Reboot module ${module}`, ""]),
  ];
  const stays = files.some(({ change }) => change === "created" || change === "enlarged");
  return [
    ...text(
      `Upload and save a copy before you start. Download that, or undo the steps in this order.${stays ? " New and larger files can stay." : ""}`,
    ),
    ...table(
      ["Do", "With", "Note"],
      rows.map(([order, detail, note = ""]) => [order!, detail!, note]),
      true,
    ),
  ];
}
