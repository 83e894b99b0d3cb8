import type { Emitter } from "../compiler/emitter.js";
import { binary, converted, unary } from "../ladder/expressions.js";
import type { Expression, Operand } from "../ladder/model.js";
import type { Encoder } from "../symbolic/encoder.js";
import * as numbers from "../symbolic/numbers.js";
import { add, less } from "../terms/integers.js";
import { choose } from "../terms/logic.js";
import { MICROS, outputBox, type InstructionDefinition } from "./definition.js";
import { storing, WHOLE_WORD } from "./effects.js";
import { destination, expression, source, wordSource } from "./operand-specs.js";

/** A step of an expression overflows as a word does, but these instructions give a float the whole result. */
function widened(first: Operand, to: Operand): Expression | Operand {
  return to.address!.kind === "float" ? converted(first, "float") : first;
}

function twoSources(mnemonic: string, title: string, operator: string, spec = source): InstructionDefinition {
  return outputBox(mnemonic, title, {
    operands: [spec("Source A"), spec("Source B"), destination()],
    micros: spec === source ? MICROS.MULTIPLY : MICROS.ADD,
    effects: (a, b, to) => storing(to, binary(widened(a, to), operator, b)),
    whenTrue: (emit) => emit.store(2, emit.binary(operator, emit.value(0), emit.value(1))),
    meaning: (on) => on.store(2, numbers.binary(operator, on.value(0), on.value(1))),
  });
}

/** On words these also give a carry, which is bit 16 of the same sum taken without signs. */
function addOrSubtract(mnemonic: string, title: string, operator: "+" | "-"): InstructionDefinition {
  const whenTrue = (emit: Emitter): string => {
    const [a, b] = [emit.value(0), emit.value(1)];
    const result = emit.binary(operator, a, b);
    if (result.range !== "integer") return emit.store(2, result);
    const unsigned = `(x&65535)${operator}(${b.code}&65535)`;
    const sum = emit.binary(operator, { ...a, code: `(x=${a.code})` }, b);
    return emit.store(2, sum, operator === "+" ? unsigned : `(${unsigned})&131071`);
  };
  const meaning = (on: Encoder): void => {
    const [a, b] = [on.value(0), on.value(1)];
    const result = numbers.binary(operator, a, b);
    if (result.range !== "integer" || on.address(2).kind === "float") return on.store(2, result);
    const [x, y] = [a, b].map(({ term }) => add(term, choose(less(term, 0), WHOLE_WORD + 1, 0)));
    on.store(2, result, operator === "+" ? less(WHOLE_WORD, add(x!, y!)) : less(x!, y!));
  };
  return { ...twoSources(mnemonic, title, operator), micros: MICROS.ADD, whenTrue, meaning };
}

function oneSource(
  mnemonic: string,
  title: string,
  operator = mnemonic,
  spec = source,
): InstructionDefinition {
  return outputBox(mnemonic, title, {
    operands: [spec(), destination()],
    micros: MICROS.MULTIPLY,
    effects: (from, to) => storing(to, unary(operator, widened(from, to))),
    whenTrue: (emit) => emit.store(1, emit.unary(operator, emit.value(0))),
    meaning: (on) => on.store(1, numbers.unary(operator, on.value(0))),
  });
}

export const ARITHMETIC_INSTRUCTIONS: readonly InstructionDefinition[] = [
  outputBox("CPT", "Compute", {
    operands: [destination(), expression()],
    micros: 2 * MICROS.MULTIPLY,
    effects: (to, { expression }) => storing(to, expression!),
    whenTrue: (emit) => emit.compute(0, 1),
    meaning: (on) => on.compute(0, 1),
  }),
  addOrSubtract("ADD", "Add", "+"),
  addOrSubtract("SUB", "Subtract", "-"),
  twoSources("MUL", "Multiply", "*"),
  twoSources("DIV", "Divide", "|"),
  twoSources("XPY", "X to the Power of Y", "**"),
  oneSource("NEG", "Negate", "-"),
  oneSource("SQR", "Square Root"),
  oneSource("LN", "Natural Log"),
  oneSource("LOG", "Log Base 10"),
  oneSource("SIN", "Sine"),
  oneSource("COS", "Cosine"),
  oneSource("TAN", "Tangent"),
  oneSource("ASN", "Arc Sine"),
  oneSource("ACS", "Arc Cosine"),
  oneSource("ATN", "Arc Tangent"),
  oneSource("DEG", "Radians to Degrees"),
  oneSource("RAD", "Degrees to Radians"),
  oneSource("TOD", "To BCD", "TOD", wordSource),
  oneSource("FRD", "From BCD", "FRD", wordSource),
  twoSources("AND", "Bitwise AND", "AND", wordSource),
  twoSources("OR", "Bitwise Inclusive OR", "OR", wordSource),
  twoSources("XOR", "Bitwise Exclusive OR", "XOR", wordSource),
  oneSource("NOT", "Bitwise NOT", "NOT", wordSource),
];
