import type { Emitter } from "../compiler/emitter.js";
import { binary } from "../ladder/expressions.js";
import type { Encoder } from "../symbolic/encoder.js";
import { compare } from "../symbolic/numbers.js";
import { bitAnd } from "../terms/integers.js";
import { and, choose, or, same } from "../terms/logic.js";
import { MICROS, inputBox, type InstructionDefinition } from "./definition.js";
import { OVERFLOW_BITS, throughMask } from "./effects.js";
import { expression, source, word, wordSource } from "./operand-specs.js";

function comparison(mnemonic: string, title: string, operator: string): InstructionDefinition {
  return inputBox(mnemonic, title, {
    operands: [source("Source A"), source("Source B")],
    micros: MICROS.WORD,
    effects: (a, b) => ({ kind: "compare", test: binary(a, operator, b) }),
    test: (emit) => emit.binary(operator, emit.value(0), emit.value(1)).code,
    meaning: (on) => on.pass(compare(operator, on.value(0), on.value(1))),
  });
}

function isWithinLimits(low: number, test: number, high: number): number {
  const isWithin = low <= high ? test >= low && test <= high : test >= low || test <= high;
  return isWithin ? 1 : 0;
}

/** Compares the first operand with the third, in the bits that the second has set. */
export function equalThroughMask(emit: Emitter): string {
  return `(((${emit.word(0)}^${emit.word(2)})&${emit.word(1)})===0|0)`;
}

export function passThroughMask(on: Encoder): void {
  const [a, b, mask] = [on.word(0), on.word(2), on.word(1)];
  on.pass(same(bitAnd(a, mask), bitAnd(b, mask)));
}

export const COMPARE_INSTRUCTIONS: readonly InstructionDefinition[] = [
  comparison("EQU", "Equal", "="),
  comparison("NEQ", "Not Equal", "<>"),
  comparison("LES", "Less Than", "<"),
  comparison("LEQ", "Less Than or Equal", "<="),
  comparison("GRT", "Greater Than", ">"),
  comparison("GEQ", "Greater Than or Equal", ">="),
  inputBox("LIM", "Limit Test", {
    operands: [source("Low Limit"), source("Test"), source("High Limit")],
    micros: MICROS.WORD,
    effects(low, test, high) {
      const [above, below] = [binary(test, ">=", low), binary(test, "<=", high)];
      const outside = binary(binary(low, ">", high), "AND", binary(above, "OR", below));
      return { kind: "compare", test: binary(binary(above, "AND", below), "OR", outside) };
    },
    test: (emit) => emit.pure(isWithinLimits, emit.value(0).code, emit.value(1).code, emit.value(2).code),
    meaning(on) {
      const [low, test, high] = [on.value(0), on.value(1), on.value(2)];
      const [above, below] = [compare(">=", test, low), compare("<=", test, high)];
      on.pass(choose(compare("<=", low, high), and(above, below), or(above, below)));
    },
  }),
  inputBox("MEQ", "Masked Equal", {
    operands: [wordSource(), wordSource("Mask"), wordSource("Compare")],
    micros: MICROS.WORD,
    effects: (a, mask, b) => ({
      kind: "compare",
      test: binary(binary(a, "AND", mask), "=", binary(b, "AND", mask)),
      bits: throughMask(mask, 0, 2),
    }),
    test: equalThroughMask,
    meaning: passThroughMask,
  }),
  inputBox("CMP", "Compare", {
    operands: [expression()],
    micros: MICROS.MULTIPLY,
    effects: ({ expression }) => ({ kind: "compare", test: expression, status: OVERFLOW_BITS }),
    // On a false rung it is not worked out, so it cannot overflow.
    test: (emit) => `(${emit.rung}&&${emit.holds(0)})`,
    meaning: (on) => on.pass(on.holds(0)),
  }),
  inputBox("DTR", "Data Transition", {
    operands: [wordSource(), wordSource("Mask"), word("Reference", "read-write")],
    micros: MICROS.WORD,
    effects: (_, mask) => ({ kind: "compare", test: undefined, bits: throughMask(mask, 0) }),
    whenTrue(emit) {
      const [reference, mask] = [emit.word(2), emit.word(1)];
      return `t=${emit.word(0)}&${mask};if(t===(${reference}&${mask}))${emit.rung}=0;else ${reference}=t;`;
    },
    // Assumed from the Logix DTR: the source becomes the reference, so the first scan sees no change.
    prescan(words, at, operands) {
      const valueOf = (index: number): number =>
        operands[index]!.address ? words[at(index) >> 4]! : operands[index]!.value!;
      words[at(2) >> 4] = valueOf(0) & valueOf(1);
    },
  }),
];
