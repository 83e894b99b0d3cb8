import type { Emitter } from "../compiler/emitter.js";
import { CONTROL, LEN, POS } from "../data-table/file-types.js";
import { writeBits } from "../data-table/values.js";
import type { Operand } from "../ladder/model.js";
import type { Encoder } from "../symbolic/encoder.js";
import * as numbers from "../symbolic/numbers.js";
import { add, atMost, least, less, throughBits, wrap } from "../terms/integers.js";
import { and, choose, not, or } from "../terms/logic.js";
import { TRUE } from "../terms/term.js";
import { equalThroughMask, passThroughMask } from "./compare.js";
import { hasRisen, isUsable } from "./control-element.js";
import { MICROS, inputBox, outputBox, prescanBits, type InstructionDefinition } from "./definition.js";
import { type FileSteps, throughMask } from "./effects.js";
import { control, file, orFile, settingOf, word, wordSource } from "./operand-specs.js";

const { EN, DN, ER } = CONTROL;

/** Step 0 is the start-up position, so a sequencer's file is one longer than its length. */
function bySteps(operands: readonly Operand[]): number {
  return settingOf(operands, "Length") + 1;
}

/** Steps on when the rung goes true, from the last step round to step 1. True while the step is to be acted on. */
function advance(words: Int16Array, rung: number, at: number): boolean {
  const isRising = hasRisen(words, rung, at);
  if (!rung || !isUsable(words, at)) return false;
  const length = words[at + LEN]!;
  if (isRising) words[at + POS] = words[at + POS]! >= length ? Math.min(1, length) : words[at + POS]! + 1;
  writeBits(words, at, DN, words[at + POS]! >= length);
  return true;
}

function atStep(emit: Emitter, controlOperand: number, write: () => string): string {
  return emit.stepping(`w[${emit.at(controlOperand)}+${POS}]`, write);
}

function whileTrue(emit: Emitter, controlOperand: number, write: () => string): string {
  const isActive = emit.pure(advance, "w", emit.rung, emit.at(controlOperand));
  return `if(${isActive}){${atStep(emit, controlOperand, () => emit.guarded(write))}}`;
}

/** As `whileTrue`. */
function encodeStep(on: Encoder, controlOperand: number, act: () => void): void {
  const { table, power } = on;
  on.at(controlOperand, (at) => {
    const isRising = not(table.readFlag(at, EN));
    const [length, position] = [table.read(at + LEN), table.read(at + POS)];
    const isNegative = or(less(length, 0), less(position, 0));
    table.setBits(at, EN, power);
    on.when(and(power, isNegative), () => table.setBits(at, ER, TRUE));
    on.when(and(power, not(isNegative)), () => {
      const next = choose(
        isRising,
        choose(less(position, length), wrap(add(position, 1)), least(1, length)),
        position,
      );
      table.write(at + POS, next);
      table.setBits(at, DN, atMost(length, next));
      on.stepping(next, act);
    });
  });
}

const STEPS: FileSteps = {
  written: (_, { status, position }, power) =>
    power && !(status & ER) ? [position, position + 1] : undefined,
};

const MASK = orFile(wordSource("Mask"), bySteps);
const SOURCE = orFile(wordSource(), bySteps);

export const SEQUENCER_INSTRUCTIONS: readonly InstructionDefinition[] = [
  outputBox("SQO", "Sequencer Output", {
    operands: [
      file("File", "read", "words", bySteps),
      MASK,
      orFile(word("Dest", "write"), bySteps),
      ...control(),
    ],
    micros: MICROS.MULTIPLY,
    effects: (_, mask) => ({
      kind: "other",
      bits: throughMask(mask, 0, 2),
      steps: { ...STEPS, sources: (element, { position }) => [element ?? position] },
    }),
    everyScan: (emit) =>
      whileTrue(
        emit,
        3,
        () => `${emit.word(2)}=${emit.word(2)}&~${emit.word(1)}|${emit.word(0)}&${emit.word(1)};`,
      ),
    meaning: (on) =>
      encodeStep(on, 3, () => {
        const [rest, mask] = [on.word(2), on.word(1)];
        on.assign(2, numbers.word(throughBits(mask, on.word(0), rest)));
      }),
    ...prescanBits(3, 0, EN),
  }),
  inputBox("SQI", "Sequencer Input", {
    operands: [file("File", "read", "words", bySteps), MASK, SOURCE, ...control()],
    micros: MICROS.MULTIPLY,
    effects: (_, mask) => ({
      kind: "compare",
      test: undefined,
      bits: throughMask(mask, 0, 2),
      control: { state: {} },
    }),
    test: (emit) => atStep(emit, 3, () => equalThroughMask(emit)),
    meaning: (on) =>
      on.stepping(
        on.from(3, (at) => on.table.read(at + POS)),
        () => passThroughMask(on),
      ),
  }),
  outputBox("SQL", "Sequencer Load", {
    operands: [file("File", "write", "words", bySteps), SOURCE, ...control()],
    micros: MICROS.MULTIPLY,
    effects: () => ({ kind: "other", steps: STEPS }),
    everyScan: (emit) => whileTrue(emit, 2, () => `${emit.word(0)}=${emit.word(1)};`),
    meaning: (on) =>
      encodeStep(on, 2, () => {
        on.follow(0);
        on.assign(0, on.value(1));
      }),
    ...prescanBits(2, 0, EN),
  }),
];
