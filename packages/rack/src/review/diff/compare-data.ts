import {
  type Address,
  ENTRY_WORDS,
  FILE_TYPES,
  type FileLayout,
  formatAddress,
  type Member,
  type Program,
  WHOLE_WORD,
} from "@mvi71/plc-sim";
import { WordGuide } from "../../analysis/study/word-guide.js";
import { addressNames } from "../../inspect/address-names.js";
import { bitsOf } from "../../inspect/ranges.js";
import { presetsOf } from "./compare-rungs.js";
import type { DataDifference, DiffReport, FileDifference } from "./diff-report.js";
import type { Version } from "./version.js";

/** The processor's model sets their size. */
const FIXED_FILES = ["O", "I", "S"];

/** A word, a float or a string that differs. A new one is compared with the zero that it is created as. */
interface Cell {
  readonly address: Address;
  readonly at: number;
  readonly oldAt: number | undefined;
  readonly length: number;
  /** The bits that differ. All of them, for a float or a string. */
  readonly bits: number;
}

interface DataComparison extends Pick<DiffReport, "leftOut"> {
  /** With the words that a run changes. */
  readonly data: readonly DataDifference[];
  /** The differences that were put down to a run, but that someone may have typed. */
  readonly guessed: readonly DataDifference[];
  /** The new data table as it is after the changes are typed into the old, where a run's words stay as they were. */
  readonly typedIn: Int16Array;
}

export function compareFiles(old: Program, changed: Program): FileDifference[] {
  const sizesOf = ({ layout, ladderFiles }: Program): Map<string, number> =>
    new Map([
      ...layout.files
        .filter(({ type }) => !FIXED_FILES.includes(type))
        .map((file) => [file.name, file.length] as const),
      // Every program has its first main file, even one with no rungs.
      ["LAD 2", 0],
      ...ladderFiles
        .filter(({ number }) => number > 0)
        .map((file) => [`LAD ${file.number}`, file.rungs.length] as const),
    ]);
  const [before, after] = [sizesOf(old), sizesOf(changed)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((file): FileDifference[] => {
    const [from, to] = [before.get(file), after.get(file)];
    const kind = file.startsWith("LAD ") ? "ladder" : "data";
    const sizes = { file, kind, from: from ?? 0, to: to ?? 0 } as const;
    if (from === undefined || to === undefined)
      return [{ change: from === undefined ? "created" : "deleted", ...sizes }];
    return kind === "ladder" || from === to
      ? []
      : [{ change: to > from ? "enlarged" : "shortened", ...sizes }];
  });
}

export function compareData(old: Version, changed: Version): DataComparison {
  const cells = changed.program.layout.files.flatMap((file) => differingCells(old, changed, file));
  const oldPresets = new Set(old.program.rungs.flatMap(presetsOf).map(({ where }) => where));
  const across = (table: ArrayLike<number>, at: number | undefined, { length }: Cell): number => {
    if (at === undefined) return 0;
    if (length === 1) return table[at]! & WHOLE_WORD;
    return Array.from({ length }, (_, word) => table[at + word]).some(Boolean) ? WHOLE_WORD : 0;
  };
  const [was, is] = [old.runBits, changed.runBits];
  const surely = (cell: Cell): number =>
    across(is.kept, cell.at, cell) |
    (across(is.written, cell.at, cell) & across(was.written, cell.oldAt, cell));
  const givenBits = (cell: Cell): number => {
    const given = across(changed.given, cell.at, cell);
    return given && !/^[BIO]$/.test(cell.address.type) ? WHOLE_WORD : given;
  };
  // If all that every run changes is as it was, there was no run between the two, and each difference was typed.
  const hasRun = cells.some(
    (cell) =>
      cell.bits & surely(cell) & ~givenBits(cell) & ~across(old.given, cell.oldAt, cell) &&
      cell.oldAt !== undefined &&
      !isLoaded(cell),
  );
  const describe = describer(old, changed);
  const typedIn = changed.words.slice();
  const data: DataDifference[] = [];
  const guessed: DataDifference[] = [];
  let count = 0;
  for (const cell of cells) {
    const { at, oldAt, length, bits, address } = cell;
    const valueAt = (offset: number): number => changed.words[at + offset]!;
    const isOrphan = !is.isNamed(at) && !givenBits(cell);
    const orphaned = !isOrphan
      ? 0
      : oldPresets.has(formatAddress(address))
        ? WHOLE_WORD
        : across(was.kept, oldAt, cell);
    const mayRun = hasRun ? ~givenBits(cell) : 0;
    const live = across(is.live, at, cell) | across(was.live, oldAt, cell) | across(was.kept, oldAt, cell);
    const writable = is.couldWrite(at, valueAt) | (oldAt === undefined ? 0 : was.couldWrite(oldAt, valueAt));
    const seen = across(is.written, at, cell) | across(was.written, oldAt, cell);
    const proven = surely(cell) | orphaned | (mayRun & (live | (writable & seen)));
    // Many a ladder can copy the module's configuration back over its own, and hardly ever does.
    const runs = is.isSetting(at) ? proven : proven | (mayRun & writable);
    const isSetLast = Boolean(across(was.written, oldAt, cell) | across(was.kept, oldAt, cell));
    const isOneFlag = /^[BO]$/.test(address.type) && (bits & (bits - 1)) === 0;
    const isShared = (runs & WHOLE_WORD) !== 0 && (runs & WHOLE_WORD) !== WHOLE_WORD;
    const parts =
      address.kind === "word" && (isOneFlag || isShared)
        ? bitsOf(bits).map((bit) => ({ bit, mask: 1 << bit }))
        : [{ bit: undefined, mask: bits }];
    for (const { bit, mask } of parts) {
      const isRunWord = (mask & ~runs) === 0;
      const difference = {
        ...describe(cell, bit),
        needsReboot: is.isSetting(at),
        isSetLast: isSetLast && !isRunWord,
        ...(ENTRY_WORDS.includes(at) && valueAt(0) !== 0 && { startsFile: true as const }),
        isRunWord,
      };
      data.push(difference);
      if (!isRunWord) continue;
      count++;
      if (mask & ~proven) guessed.push(difference);
      const restored = mask & ~givenBits(cell);
      for (let word = 0; word < length; word++) {
        const before = oldAt === undefined ? 0 : old.words[oldAt + word]!;
        typedIn[at + word] = (typedIn[at + word]! & ~restored) | (before & restored);
      }
    }
  }
  return { data, typedIn, guessed, leftOut: { count, unproven: guessed.map(({ where }) => where) } };
}

/** Loading writes these from the rungs, so an edit changes them with no run. */
function isLoaded({ address: { type, word } }: Cell): boolean {
  return type === "BT" || (type === "T" && word === 0);
}

function differingCells(old: Version, changed: Version, file: FileLayout): Cell[] {
  const { layout } = changed.program;
  const before = old.program.layout.file(file.number);
  const { kind, members } = FILE_TYPES[file.type];
  const cells: Cell[] = [];
  for (let at = file.start, length: number; at < file.end; at += length) {
    const word = (at - file.start) % file.wordsPerElement;
    const isFloat = (members as readonly Member[]).some((one) => one.word === word && one.kind === "float");
    const own = kind !== "structure" ? kind : isFloat ? "float" : "word";
    length = own === "string" ? file.wordsPerElement : own === "float" ? 2 : 1;
    const offset = at - file.start;
    const oldAt =
      before?.type === file.type && before.start + offset < before.end ? before.start + offset : undefined;
    let bits = 0;
    for (let index = 0; index < length; index++)
      bits |=
        (changed.words[at + index]! ^ (oldAt === undefined ? 0 : old.words[oldAt + index]!)) & WHOLE_WORD;
    const ofRungs =
      changed.runBits.fromRungs[at]! | (oldAt === undefined ? 0 : old.runBits.fromRungs[oldAt]!);
    bits &= ~ofRungs | changed.given[at]!;
    if (bits === 0) continue;
    const cell = {
      address: { ...layout.elementAt(at), word, kind: own },
      at,
      oldAt,
      length,
      bits: length > 1 ? WHOLE_WORD : bits,
    };
    // What lies past the end of a string, and the sign of a zero, are no difference.
    if (length === 1 || valueOf(old, cell, oldAt) !== valueOf(changed, cell, at)) cells.push(cell);
  }
  return cells;
}

function valueOf({ fresh, words }: Version, { address }: Cell, at: number | undefined): number | string {
  if (at === undefined) return address.kind === "string" ? "" : 0;
  if (address.kind === "word") return words[at]!;
  const value = fresh.get(formatAddress(address)) as number | string;
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

function describer(
  old: Version,
  changed: Version,
): (cell: Cell, bit: number | undefined) => Omit<DataDifference, "needsReboot" | "isSetLast" | "isRunWord"> {
  const [oldGuide, guide] = [old, changed].map(
    ({ fresh, study }) => new WordGuide(fresh, study.addresses, false),
  );
  return (cell, bit) => {
    const { at, oldAt } = cell;
    const address: Address = bit === undefined ? cell.address : { ...cell.address, kind: "bit", bit };
    const part = (value: number | string): number | string =>
      bit === undefined ? value : (Number(value) >> bit) & 1;
    const [before, after] = [
      oldAt === undefined ? undefined : oldGuide!.tableWord(oldAt),
      guide!.tableWord(at),
    ];
    const { symbol, description } = addressNames(changed.program, address);
    const said = (note: typeof after): string => note?.meaning || "not valid";
    const isSetting = after?.kind !== undefined;
    // The zeros of a spare command meant nothing.
    const wasSet = before?.name === after?.name && (after?.kind !== "command" || old.words[oldAt!] !== 0);
    const meaning = isSetting
      ? `${after.name}: ${said(after)}${wasSet ? ` (was ${said(before)})` : ""}`
      : description || (after?.name ?? "");
    return {
      where: changed.program.spell(address),
      from: part(valueOf(old, cell, oldAt)),
      to: part(valueOf(changed, cell, at)),
      symbol,
      meaning,
    };
  };
}
