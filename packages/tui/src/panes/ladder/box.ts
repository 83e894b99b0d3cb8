import {
  type Address,
  does,
  FILE_TYPES,
  type Instruction,
  isControl,
  type Operand,
  type Processor,
} from "@mvi71/rack/inspect";
import {
  clamp,
  clip,
  fit,
  inTone,
  type Line,
  span,
  spread,
  textOf,
  widthOf,
  wrap,
} from "../../widgets/index.js";
import type { Block } from "./canvas.js";
import { namesOf } from "./operand-names.js";

const WIDEST = 34;
const VALUE_COLUMNS = { bit: 1, word: 6, float: 14, string: 20, structure: 0 };
/** The status bits that RSLogix draws beside a box. */
const SHOWN_BITS = ["EN", "CU", "CD", "TT", "DN", "EM", "ER", "FD"];

/** One row inside the box. `value` is live, and goes at the right. */
interface BoxRow {
  readonly left: Line;
  readonly right?: string;
  readonly value?: { readonly operand: Operand; readonly columns: number };
  /** The operand whose cursor shows on this row. */
  readonly stop?: Operand;
}

function operandRows(operand: Operand, processor: Processor): BoxRow[] {
  const { label, text, address, storedAt, expression } = operand;
  if (storedAt) return [{ left: [label], value: { operand, columns: VALUE_COLUMNS.word }, stop: operand }];
  if (expression) {
    const rows = wrap(text, WIDEST, "strong").map((left) => ({ left }));
    return [{ left: [label], value: { operand, columns: VALUE_COLUMNS.float } }, ...rows];
  }
  const { place, symbol } = namesOf(operand, processor);
  const isLong = widthOf([label, place]) >= WIDEST;
  const first: BoxRow[] = isLong
    ? [{ left: [label], stop: operand }, ...wrap(place, WIDEST).map((left) => ({ left }))]
    : [{ left: [label], right: place, stop: operand }];
  const columns = address && !operand.isFile ? VALUE_COLUMNS[address.kind] : 0;
  if (columns === 0 && symbol === "") return first;
  return [
    ...first,
    { left: [" ", span(symbol, "accent")], ...(columns > 0 && { value: { operand, columns } }) },
  ];
}

/** A block transfer may keep its control bits in an integer file. */
export function statusBits(instruction: Instruction): { name: string; address: Address }[] {
  const isTransfer = does(instruction, "transfer");
  const control = instruction.operands.find(isControl)?.address;
  if (!control) return [];
  return FILE_TYPES[isTransfer ? "BT" : control.type].members
    .filter(({ name, kind }) => kind === "bit" && SHOWN_BITS.includes(name))
    .map(({ name, word, bit }) => ({ name, address: { ...control, kind: "bit", word, bit } }));
}

export function valueText(operand: Operand, processor: Processor): string {
  const value = processor.operandValue(operand) ?? "?";
  return operand.address?.kind === "string" ? `"${value}"` : String(value);
}

/** An instruction drawn as a box, with each operand's live value marked `<` as in RSLogix. */
export function boxBlock(instruction: Instruction, processor: Processor): Block {
  const rows = instruction.operands.flatMap((operand) =>
    operandRows(operand, processor).map((row) => ({ ...row, operand })),
  );
  const bits = statusBits(instruction);
  const needs = rows.map(
    ({ left, right = "", value }) => widthOf([...left, right]) + 1 + (value ? value.columns + 1 : 0),
  );
  const inner = Math.max(clamp(Math.max(instruction.title.length, ...needs), 8, WIDEST), bits.length * 4);
  const [width, height] = [inner + 6, rows.length + 3];
  const rowLine = ({ left, right, value }: BoxRow): Line => {
    const live = value && [span(`${valueText(value.operand, processor)}<`, "strong")];
    return spread(left, clip(live ?? [right ?? ""], inner), inner);
  };
  const bitMarks = (): Line =>
    bits.flatMap(({ name, address }) => [
      processor.operandValue({ label: name, text: name, address }) === 1
        ? span(`●${name}`, "good")
        : span(`○${name}`, "dim"),
      "─",
    ]);
  return {
    width,
    height,
    entry: 1,
    exit: 1,
    draw(canvas, x, y) {
      const cursor = canvas.cursor?.instruction === instruction ? canvas.cursor : undefined;
      const cursorRow = cursor?.operand ? 1 + rows.findIndex(({ stop }) => stop === cursor.operand) : 0;
      if (cursor) canvas.cursorArea = { x, y, width, height, row: y + 1 + cursorRow };
      const inside = (line: Line, row: number): Line =>
        cursor && row === cursorRow ? inTone([">", textOf(line), " "], "selected") : [" ", ...line, " "];
      const isTrue = processor.isTrue(instruction) === true;
      const [entry, exit] = isTrue ? [span("═╡", "good"), span("╞═", "good")] : ["─┤", "├─"];
      const name = span(instruction.mnemonic, isTrue ? "good" : "strong");
      const whole = { instruction, operand: undefined };
      canvas.put(x + 1, y, ["┌─", ...fit([name], inner + 1, span("─")), "┐"], whole);
      canvas.put(x, y + 1, [entry, ...inside(fit([span(instruction.title, "dim")], inner), 0), exit], whole);
      rows.forEach((row, at) =>
        canvas.put(x + 1, y + 2 + at, ["│", ...inside(rowLine(row), at + 1), "│"], {
          instruction,
          operand: row.operand,
        }),
      );
      canvas.put(x + 1, y + height - 1, ["└", ...spread([], bitMarks(), inner + 2, span("─")), "┘"]);
    },
  };
}
