import { LEN } from "../data-table/file-types.js";
import { WHOLE_WORD } from "../instructions/effects.js";
import { does, effectsOf } from "../instructions/effects-of.js";
import { addressOperandsOf, type Instruction, isOutput, type Operand } from "../ladder/model.js";
import type { Use } from "../program/cross-reference.js";
import { maskOf, reachOf, type Span, spansAt, wordsOf, writtenBy } from "../program/use-words.js";
import { bitAnd, bitOf, less } from "../terms/integers.js";
import { and, differ, or } from "../terms/logic.js";
import { builder, constant, type Term, TRUE, unbounded, WORD } from "../terms/term.js";
import type { Encoder } from "./encoder.js";
import type { Run } from "./scratch-runs.js";

/** An instruction, its prescan or a whole subroutine. Two with the same name do the same. */
export interface Unknown {
  readonly name: string;
  readonly instructions: readonly Instruction[];
  readonly uses: readonly Use[];
  readonly run: Run;
  readonly isPrescan?: boolean;
}

/** Whether all that an instruction does shows in the words that it names, with no clock, index, parameter or other file. */
export function keepsToDataTable(instruction: Instruction): boolean {
  const { operands } = instruction;
  if (does(instruction, "transfer", "message", "call", "end")) return false;
  if (does(instruction, "receive", "return", "other"))
    return operands.length === 0 && !does(instruction, "other");
  return addressOperandsOf(instruction).every(
    ({ address, isFile }) => !/^[TR]$/.test(address.type) && (isFile || !address.indexed),
  );
}

const ITEMS: ReturnType<typeof builder>[] = [];

function item(row: Term, index: number): Term {
  ITEMS[index] ??= builder({
    name: `item${index}`,
    domain: () => WORD,
    evaluate: (own: number[]) => own[index]!,
  });
  return ITEMS[index](row);
}

function masksOf(spans: readonly Span[]): Map<number, number> {
  const masks = new Map<number, number>();
  for (const { start, count, mask } of spans)
    for (let at = start; at < start + count; at++) masks.set(at, (masks.get(at) ?? 0) | mask);
  return masks;
}

/**
 * Encodes some ladder as an unknown function from the bits that it declares it reads to those that it writes.
 * The solver knows no more of it, but on known values it is simply run.
 */
export function encodeUnknown(on: Encoder, { name, instructions, uses, run, isPrescan }: Unknown): void {
  const { table, scan, instruction } = on;
  const { layout } = table;
  const isPlaced = uses.every(({ isCertain }) => isCertain);
  const operands = instructions.flatMap((one) => one.operands);
  const lengths = operands.filter(({ storedAt }) => storedAt?.word === LEN);
  const lengthIn = ({ storedAt }: Operand): Term =>
    table.read(layout.locate(storedAt!, new Int16Array(), 0) >> 4);
  const isBounded = isPlaced && lengths.every((length) => lengthIn(length).high <= length.value!);
  const covered = uses.flatMap((use) => {
    const words = isBounded ? wordsOf(layout, use) : reachOf(layout, use);
    return words ? [{ use, words }] : [];
  });
  const own = covered.map(({ use, words }) => ({ ...words, mask: maskOf(use) }));
  const status = isPrescan ? [] : instructions.flatMap((one) => spansAt(0, effectsOf(one).status));
  const isRead = ({ start }: Span): boolean =>
    own.some((span) => start >= span.start && start < span.start + span.count);
  const written = masksOf([
    ...covered.flatMap(({ use, words }) => writtenBy(use, words)),
    ...status.filter(isRead),
  ]);
  const read = masksOf([...own, ...status.filter(isRead)]);
  const flags = [...masksOf(status.filter((span) => !isRead(span)))];
  const mayFault =
    instructions[0] !== instruction ||
    !isBounded ||
    covered.some(({ use, words }) => use.operand.isFile && words.count < use.elements);
  if (uses.some(({ address, operand }) => address.indexed && !operand.isFile)) scan.note("not-encoded", TRUE);
  // A FAL or an FSC does not fault at the end of its file, but runs on into the next.
  if (!isBounded && lengths.length > 0 && operands.some(({ expression }) => expression))
    for (const { use, words } of covered.filter(({ use }) => use.operand.isFile)) {
      const room = words.count / layout.fileAt(words.start).wordsPerElement;
      scan.note("stray", use.isCertain && isPlaced ? less(room, lengthIn(lengths[0]!)) : TRUE);
    }

  let scratch: Int16Array | undefined;
  const runWith = (values: readonly number[], flagsBefore: number): number[] => {
    const words = (scratch ??= new Int16Array(layout.totalWords));
    for (const [at] of flags) words[at] = flagsBefore;
    [...read.keys()].forEach((at, index) => (words[at] = values[index + 1]!));
    return [
      ...run(words, values[0]!),
      ...[...written.keys(), ...flags.map(([at]) => at)].map((at) => words[at]!),
    ];
  };
  const row = builder({
    name: `${name} ${covered.map(({ words }) => words.count).join()}`,
    domain: () => unbounded("row"),
    // The flags are no arguments, or all earlier arithmetic would be. A second run shows which of them it leaves alone.
    evaluate: (...values: number[]) => [
      ...runWith(values, 0),
      ...(flags.length > 0 ? runWith(values, -1).slice(-flags.length) : []),
    ],
  })(
    on.power,
    ...[...read].map(([at, mask]) =>
      mask === WHOLE_WORD ? table.read(at) : bitAnd(table.read(at), constant(mask)),
    ),
  );

  let index = 2;
  for (const [at, mask] of written) {
    const word = item(row, index++);
    if (mask === WHOLE_WORD) table.write(at, word);
    else table.writeBits(at, mask, (bit) => bitOf(word, bit));
  }
  for (const [at, mask] of flags) {
    const [set, kept] = [item(row, index), item(row, index++ + flags.length)];
    table.writeBits(at, mask, (bit) => or(bitOf(set, bit), and(bitOf(kept, bit), table.readBit(at, bit))));
  }
  if (!isOutput(instruction)) on.pass(differ(item(row, 0), 0));
  if (!mayFault || isPrescan) return;
  const faults = differ(item(row, 1), 0);
  if (scan.hasFaultRoutine) scan.note("not-encoded", faults);
  scan.fault(faults, item(row, 1));
}
