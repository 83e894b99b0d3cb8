import { compileExpression, does, type Instruction, WHOLE_WORD } from "@mvi71/plc-sim";
import { placesIn } from "../../inspect/ranges.js";
import type { Carrier, Formula } from "./carriers.js";
import type { LadderGraph } from "./graph.js";
import type { Touch } from "./operations.js";

/** Whether an instruction asks if two values are the same, as of a code, and not which is the larger. */
export function testsEquality(instruction: Instruction): boolean {
  const test = does(instruction, "compare")?.test;
  return test?.kind === "binary" && (test.operator === "=" || test.operator === "<>");
}

/** A formula as a function of its base, with every other word as the rehearsal left it. */
function compiled(
  { program: { layout }, words }: LadderGraph,
  { base, expression }: Formula,
): (value: number) => number {
  const evaluate = compileExpression(layout, words, expression);
  const at = layout.locateNow(base, words) >> 4;
  const float = new DataView(new ArrayBuffer(4));
  return (value) => {
    const [high, low] = [words[at]!, words[at + 1]!];
    float.setFloat32(0, value);
    words[at] = base.kind === "float" ? float.getInt16(0) : value;
    if (base.kind === "float") words[at + 1] = float.getInt16(2);
    const result = evaluate() ?? NaN;
    words[at] = high;
    words[at + 1] = low;
    return result;
  };
}

/** The bits of a value that decide those that a read looks at. A mask or a shift keeps bits apart, and arithmetic mixes them all. */
export function bitsReaching(graph: LadderGraph, { formula }: Carrier, { mask }: Touch): number {
  if (!formula) return mask;
  if (formula.base.kind === "float") return WHOLE_WORD;
  const result = compiled(graph, formula);
  const moved = placesIn({ start: 0, count: 16 }).map((bit) => (result(1 << bit) ^ result(0)) & WHOLE_WORD);
  const areApart =
    moved.reduce((a, b) => a + b) === moved.reduce((a, b) => a | b) && Number.isInteger(result(1));
  const reaching = moved.reduce((bits, own, bit) => (own & mask ? bits | (1 << bit) : bits), 0);
  return (areApart && reaching) || WHOLE_WORD;
}
