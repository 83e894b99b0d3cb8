import {
  constantOf,
  formatAddress,
  type Instruction,
  instructionKey,
  type Program,
  type Rung,
  seriesKey,
} from "@mvi71/plc-sim";

/** What a rung does, however it is spelt. */
export function rungKey(program: Program, { elements, skippedText }: Rung): string {
  if (skippedText === undefined) return seriesKey(elements, behaviourKey);
  return skippedText
    .split(" ")
    .map((token) => spelling(program, token))
    .join(" ");
}

export function behaviourKey(instruction: Instruction): string {
  const { shape, operands } = instruction;
  // 5 and 5.0 part ways only in arithmetic that is otherwise on integers.
  const isFloatMoot =
    shape === "input" ||
    constantOf(instruction) !== undefined ||
    operands.some(({ address, access }) => address?.kind === "float" && access === "read");
  return instructionKey(instruction, isFloatMoot);
}

function spelling(program: Program, token: string): string {
  const address = program.findAddress(token);
  return address ? formatAddress(address) : token.toUpperCase();
}
