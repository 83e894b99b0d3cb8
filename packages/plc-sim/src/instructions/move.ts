import type { Emitter } from "../compiler/emitter.js";
import type { Address } from "../data-table/address.js";
import { FILE_TYPES } from "../data-table/file-types.js";
import { roundHalfToEven, writeFloat } from "../data-table/values.js";
import { binary, expressionOf, unary } from "../ladder/expressions.js";
import type { Expression, Operand } from "../ladder/model.js";
import type { Machine } from "../runtime/machine.js";
import type { Encoder } from "../symbolic/encoder.js";
import * as numbers from "../symbolic/numbers.js";
import { bitOf, throughBits } from "../terms/integers.js";
import { constant, FALSE, TRUE } from "../terms/term.js";
import { MICROS, outputBox, type InstructionDefinition } from "./definition.js";
import { storing, throughMask, WHOLE_WORD } from "./effects.js";
import {
  byLength,
  destination,
  file,
  integer,
  settingOf,
  source,
  word,
  wordSource,
} from "./operand-specs.js";
import type { Value } from "./operators.js";

const LENGTH = integer("Length", 0, 32767);
const DESTINATION_FILE = { ...file("Dest", "write", "anything", byLength), stopsAtFileEnd: true };

/** Up to this many words, a COP or FLL is written out word by word. */
const WORDS_IN_LINE = 8;

function wordsPerElement({ type }: Address): number {
  return FILE_TYPES[type].wordsPerElement;
}

/** COP's length counts elements of the destination. */
function sourceElements(operands: readonly Operand[], start: Address): number {
  const words = settingOf(operands, "Length") * wordsPerElement(operands[1]!.address!);
  return Math.ceil(words / wordsPerElement(start));
}

function copy({ words, layout }: Machine, from: number, to: number, length: number): number {
  const count = Math.min(length, layout.fileAt(from).end - from, layout.fileAt(to).end - to);
  // The processor copies upwards a word at a time, so an overlap repeats the first words.
  for (let offset = 0; offset < count; offset++) words[to + offset] = words[from + offset]!;
  return count;
}

/** All of a timer's state is in its three words, so a copy of a running timer runs on. */
function copyToTimers(machine: Machine, from: number, to: number, length: number): void {
  const { layout, timers } = machine;
  const count = copy(machine, from, to, length);
  timers.copy(layout.fileAt(from).type === "T" ? from : undefined, to, count);
}

function fillWords({ words, layout }: Machine, value: number, to: number, length: number): void {
  const [rounded, end] = [roundHalfToEven(value), Math.min(to + length, layout.fileAt(to).end)];
  for (let at = to; at < end; at++) words[at] = rounded;
}

function fillFloats({ words, layout }: Machine, value: number, to: number, length: number): void {
  const end = Math.min(to + length, layout.fileAt(to).end);
  for (let at = to; at + 1 < end; at += 2) writeFloat(words, at, value);
}

function eachWord(count: number, write: (offset: number) => string): string | undefined {
  return count > WORDS_IN_LINE
    ? undefined
    : Array.from({ length: count }, (_, offset) => write(offset)).join("");
}

function copyInLine(emit: Emitter, length: number): string | undefined {
  if (!emit.isFixed(0) || !emit.isFixed(1)) return undefined;
  const from = emit.span(0, length);
  const to = emit.span(1, from.length);
  return eachWord(to.length, (offset) => `w[${to.at + offset}]=w[${from.at + offset}];`);
}

function fillInLine(emit: Emitter, { code, range }: Value, length: number): string | undefined {
  if (range !== "word" || !emit.isFixed(1)) return undefined;
  const to = emit.span(1, length);
  const stores = eachWord(to.length, (offset) => `w[${to.at + offset}]=t;`);
  return stores && `t=${code};${stores}`;
}

/** How many words a COP or an FLL covers from an offset, before its length or the file ends. */
function wordsIn(on: Encoder, at: number): number {
  return Math.min(on.setting(2) * wordsPerElement(on.address(1)), on.table.layout.fileAt(at).end - at);
}

/** A destination with the bits of a mask taken from a value. */
function merged(to: Operand, mask: Operand | number, value: Operand | Expression): Expression {
  return binary(binary(to, "AND", unary("NOT", mask)), "OR", binary(value, "AND", mask));
}

export const MOVE_INSTRUCTIONS: readonly InstructionDefinition[] = [
  outputBox("MOV", "Move", {
    operands: [source(), destination()],
    micros: MICROS.WORD,
    effects: (from, to) => storing(to, expressionOf(from)),
    whenTrue: (emit) => emit.store(1, emit.value(0)),
    meaning: (on) => on.store(1, on.value(0)),
  }),
  outputBox("MVM", "Masked Move", {
    operands: [wordSource(), wordSource("Mask"), word("Dest", "write")],
    micros: MICROS.ADD,
    effects: (from, mask, to) => ({ ...storing(to, merged(to, mask, from)), bits: throughMask(mask, 0, 2) }),
    whenTrue(emit) {
      const mask = emit.word(1);
      return emit.store(2, { code: `(${emit.word(2)}&~${mask}|${emit.word(0)}&${mask})`, range: "word" });
    },
    meaning(on) {
      const [mask, rest] = [on.word(1), on.word(2)];
      on.store(2, numbers.word(throughBits(mask, on.word(0), rest)));
    },
  }),
  outputBox("CLR", "Clear", {
    operands: [destination()],
    micros: MICROS.WORD,
    effects: (to) => storing(to, expressionOf(0)),
    whenTrue: (emit) => emit.store(0, { code: "0", range: "word" }),
    meaning: (on) => on.store(0, numbers.word(constant(0))),
  }),
  outputBox("BTD", "Bit Field Distribute", {
    operands: [
      wordSource(),
      integer("Source Bit", 0, 15),
      word("Dest", "write"),
      integer("Dest Bit", 0, 15),
      integer("Length", 1, 16),
    ],
    micros: MICROS.MULTIPLY,
    effects(from, sourceBit, to, destinationBit, length) {
      const fieldAt = ({ value }: Operand): number => ((2 ** length.value! - 1) << value!) & WHOLE_WORD;
      const shift = destinationBit.value! - sourceBit.value!;
      // Expressions have no shift, so the field is multiplied as a float, which cannot overflow.
      const factor = { label: "", text: "", value: 2 ** shift, isFloat: true };
      const field = binary(binary(from, "AND", (fieldAt(sourceBit) << 16) >> 16), "*", factor);
      const arriving = (fieldAt(sourceBit) * 2 ** shift) & WHOLE_WORD;
      const value = merged(
        to,
        (fieldAt(destinationBit) << 16) >> 16,
        binary(field, "AND", (arriving << 16) >> 16),
      );
      return { kind: "compute", to, value, bits: { 0: fieldAt(sourceBit), 2: fieldAt(destinationBit) } };
    },
    whenTrue(emit) {
      const mask = ((1 << emit.setting(4)) - 1) << emit.setting(3);
      const field = `(${emit.word(0)}&65535)>>${emit.setting(1)}<<${emit.setting(3)}`;
      return `${emit.word(2)}=${emit.word(2)}&~${mask}|${field}&${mask};`;
    },
    meaning(on) {
      const [from, shift] = [on.word(0), on.setting(1) - on.setting(3)];
      const mask = ((1 << on.setting(4)) - 1) << on.setting(3);
      on.at(2, (at) =>
        on.table.writeBits(at, mask, (bit) => (bit + shift < 16 ? bitOf(from, bit + shift) : FALSE)),
      );
    },
  }),
  outputBox("COP", "Copy File", {
    operands: [
      { ...file("Source", "read", "anything", sourceElements), stopsAtFileEnd: true },
      DESTINATION_FILE,
      LENGTH,
    ],
    micros: MICROS.FILE,
    effects: (from, to) => ({ kind: "copy", from, to }),
    whenTrue(emit) {
      const length = emit.setting(2) * wordsPerElement(emit.address(1));
      const by = (helper: typeof copyToTimers): string =>
        `${emit.call(helper, emit.at(0), emit.at(1), length)};`;
      return emit.address(1).type === "T" ? by(copyToTimers) : (copyInLine(emit, length) ?? by(copy));
    },
    meaning(on) {
      const { table } = on;
      on.follow(0, 1);
      // A copy onto timers takes their clocks along.
      if (on.address(1).type === "T") on.scan.note("not-encoded", TRUE);
      on.at(0, (from) =>
        on.at(1, (to) => {
          const count = Math.min(wordsIn(on, to), table.layout.fileAt(from).end - from);
          for (let offset = 0; offset < count; offset++) table.write(to + offset, table.read(from + offset));
        }),
      );
    },
  }),
  outputBox("FLL", "Fill File", {
    operands: [source(), DESTINATION_FILE, LENGTH],
    micros: MICROS.FILE,
    effects: (from, to) => ({ ...storing(to, expressionOf(from)), status: {} }),
    whenTrue(emit) {
      const start = emit.address(1);
      const [value, length] = [emit.value(0), emit.setting(2) * wordsPerElement(start)];
      const by = (helper: typeof fillWords): string =>
        `${emit.call(helper, value.code, emit.at(1), length)};`;
      return start.kind === "float" ? by(fillFloats) : (fillInLine(emit, value, length) ?? by(fillWords));
    },
    meaning(on) {
      const words = on.wordsFor(1, on.value(0));
      on.at(1, (to) => {
        const count = wordsIn(on, to) - (wordsIn(on, to) % words.length);
        for (let offset = 0; offset < count; offset++)
          on.table.write(to + offset, words[offset % words.length]!);
      });
    },
  }),
];
