import { formatAddress, isDirect } from "../data-table/address.js";
import type { Expression, Instruction, Operand, RungElement } from "./model.js";

/**
 * What an instruction does, however it is spelt. A preset, a length or a position is left out: it is a word of the data
 * table, which the rung only shows. With `isFloatMoot`, 5 and 5.0 are spelt alike.
 */
export function instructionKey({ mnemonic, operands }: Instruction, isFloatMoot = false): string {
  const keys = operands.map((operand) =>
    mnemonic === "MSG" && !operand.address ? operand.text.toUpperCase() : operandKey(operand, isFloatMoot),
  );
  return [mnemonic, ...keys].join(" ");
}

function operandKey(operand: Operand, isFloatMoot: boolean): string {
  const { address, isFile, expression, storedAt, value, isFloat } = operand;
  if (expression) return expressionKey(expression);
  if (address) return formatAddress({ ...address, indexed: address.indexed || isFile === true });
  if (storedAt && isDirect(storedAt) && !storedAt.indexed) return "?";
  return `${value}${isFloat && !isFloatMoot ? "f" : ""}`;
}

function expressionKey(expression: Expression): string {
  if (expression.kind === "operand") return operandKey(expression.operand, false);
  const parts = expression.kind === "unary" ? [expression.argument] : [expression.left, expression.right];
  const operator = expression.operator === "/" ? "|" : expression.operator;
  return `(${operator} ${parts.map(expressionKey).join(" ")})`;
}

/** The key of a rung's elements, from that of each instruction. */
export function seriesKey(
  elements: readonly RungElement[],
  keyOf: (instruction: Instruction) => string,
): string {
  return elements
    .map((element) =>
      element.kind === "instruction"
        ? keyOf(element)
        : `BST ${element.legs.map((leg) => seriesKey(leg, keyOf)).join(" NXB ")} BND`,
    )
    .join(" ");
}
