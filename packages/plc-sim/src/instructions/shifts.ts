import { CONTROL, LEN } from "../data-table/file-types.js";
import { readBit, writeBit, writeBits } from "../data-table/values.js";
import { fitsInFile } from "../runtime/indirect.js";
import type { Machine } from "../runtime/machine.js";
import { hasRisen, isUsable } from "./control-element.js";
import { MICROS, outputBox, prescanBits, type InstructionDefinition } from "./definition.js";
import type { FileSteps } from "./effects.js";
import { bit, byLengthInBits, element, file, integer, stored } from "./operand-specs.js";

const { EN, DN, ER, UL } = CONTROL;

function shift(
  machine: Machine,
  rung: number,
  isLeft: boolean,
  start: number,
  at: number,
  input: number,
): void {
  const { words } = machine;
  if (!rung) words[at]! &= ~(DN | ER);
  if (!hasRisen(words, rung, at) || !isUsable(words, at)) return;
  const length = words[at + LEN]!;
  if (!fitsInFile(machine, start, Math.ceil(length / 16))) return;
  let carried = input;
  for (let count = 0; count < length; count++) {
    const position = start * 16 + (isLeft ? count : length - 1 - count);
    const pushedOut = readBit(words, position);
    writeBit(words, position, carried);
    carried = pushedOut;
  }
  writeBits(words, at, UL, carried);
  words[at]! |= DN;
}

const STEPS: FileSteps = {
  written: (before, { status, length }) =>
    status & ~before.status & EN && status & DN ? [0, Math.ceil(length / 16)] : undefined,
};

function bitShift(mnemonic: string, title: string, isLeft: boolean): InstructionDefinition {
  return outputBox(mnemonic, title, {
    operands: [
      file("File", "read-write", "words", byLengthInBits),
      element("Control", ["R"], "R6:0"),
      bit("Bit Address", "read"),
      stored(integer("Length", 0, 32767), "Control", LEN),
    ],
    micros: MICROS.FILE,
    effects: () => ({ kind: "shift", isLeft, steps: STEPS }),
    everyScan: (emit) =>
      `${emit.call(shift, emit.rung, String(isLeft), emit.at(0), emit.at(1), emit.bit(2))};`,
    ...prescanBits(1, DN | ER, EN),
  });
}

export const SHIFT_INSTRUCTIONS: readonly InstructionDefinition[] = [
  bitShift("BSL", "Bit Shift Left", true),
  bitShift("BSR", "Bit Shift Right", false),
];
