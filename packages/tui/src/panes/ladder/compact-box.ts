import type { Instruction, Operand, Processor } from "@mvi71/rack/inspect";
import { clip, fit, inTone, type Line, span, widthOf } from "../../widgets/index.js";
import { statusBits, valueText } from "./box.js";
import type { Block } from "./canvas.js";
import { namesOf, shortName } from "./operand-names.js";

const WIDEST_OPERAND = 28;
/** A value that is longer than this is cut, and marked so. */
const VALUE_COLUMNS = { bit: 1, word: 6, float: 10, string: 12, structure: 3 };

/** An operand's name, over its live value. */
interface Column {
  readonly operand: Operand;
  readonly name: Line;
  readonly width: number;
  value(): Line;
}

function columnOf(operand: Operand, instruction: Instruction, processor: Processor): Column {
  const { label, text, address, storedAt, expression, isFile } = operand;
  const column = (name: Line, valueColumns: number, value: () => Line): Column => {
    const width = 1 + Math.min(WIDEST_OPERAND, Math.max(widthOf(name), valueColumns));
    return { operand, name, width, value };
  };
  const live = (): Line => [span(valueText(operand, processor), "strong")];
  if (storedAt) return column([span(label, "dim")], VALUE_COLUMNS.word, live);
  if (expression) return column([text], VALUE_COLUMNS.float, live);
  if (!address) return column([], text.length, () => [text]);
  const { place, symbol } = namesOf(operand, processor);
  const name = shortName(operand, processor);
  if (isFile) return column(symbol ? name : [], place.length, () => [place]);
  if (address.kind !== "structure") return column(name, VALUE_COLUMNS[address.kind], live);
  const done = statusBits(instruction).find((bit) => bit.name === "DN")?.address;
  const isDone = (): boolean => processor.operandValue({ label, text, address: done! }) === 1;
  return column(name, VALUE_COLUMNS.structure, () =>
    !done ? [] : [isDone() ? span("●DN", "good") : span("○DN", "dim")],
  );
}

/** A box instruction in two rows, for the compact view: the operands' names, and their values on the wire. */
export function compactBlock(instruction: Instruction, processor: Processor): Block {
  const columns = instruction.operands.map((operand) => columnOf(operand, instruction, processor));
  const lead = 2 + instruction.mnemonic.length;
  const width = lead + columns.reduce((sum, column) => sum + column.width, 0) + 2;
  const wireRow = Number(columns.some(({ name }) => name.length > 0));
  return {
    width,
    height: wireRow + 1,
    entry: wireRow,
    exit: wireRow,
    draw(canvas, x, y) {
      const cursor = canvas.cursor?.instruction === instruction ? canvas.cursor : undefined;
      if (cursor) canvas.cursorArea = { x, y, width, height: wireRow + 1, row: y + wireRow };
      const [wire, tone] = processor.isTrue(instruction)
        ? (["═", "good"] as const)
        : (["─", "plain"] as const);
      const hasOwnCursor = cursor !== undefined && cursor.operand === undefined;
      const mnemonic = span(
        instruction.mnemonic,
        hasOwnCursor ? "selected" : tone === "good" ? tone : "strong",
      );
      canvas.put(x, y + wireRow, [span(`${hasOwnCursor ? ">" : wire}[`, tone), mnemonic], {
        instruction,
        operand: undefined,
      });
      let left = x + lead;
      for (const { operand, name, width: room, value } of columns) {
        const shown = clip(name, room - 1);
        const stop = { instruction, operand };
        const hasCursor = cursor?.operand === operand;
        const below = fit(value(), room - 1);
        if (shown.length > 0) canvas.put(left + 1, y, shown, stop);
        canvas.put(
          left,
          y + wireRow,
          hasCursor ? inTone([">", ...below], "selected") : [" ", ...below],
          stop,
        );
        left += room;
      }
      canvas.put(left, y + wireRow, [span(`]${wire}`, tone)]);
    },
  };
}
