import { does, type Instruction, markOf, type Processor } from "@mvi71/rack/inspect";
import { clip, inTone, type Line, span, widthOf, wrap } from "../../widgets/index.js";
import { isIoBit } from "../point-actions.js";
import type { Block, Detail } from "./canvas.js";
import { namesOf, shortName } from "./operand-names.js";

const DESCRIPTION_COLUMNS = 14;
const MOST_DESCRIPTION_ROWS = 3;
const WIDEST_LABEL = 28;
/** The least wire on each side of the glyph, and the part of it that shows a true instruction. */
const LEAD = 3;
const LIT = "══";

/** A contact or a coil, under its description, symbol and address. The compact view has only one of the last two. */
export function contactBlock(instruction: Instruction, processor: Processor, detail: Detail): Block {
  const { shape, operands } = instruction;
  const [operand] = operands;
  const address = operand?.address;
  const mark = markOf(instruction) || " ";
  const glyph = shape === "coil" ? `(${mark})` : does(instruction, "contact") ? `]${mark}[` : `[${mark}]`;
  const { symbol, description, place } = namesOf(operand, processor);
  const described = detail === "comments" && description ? wrap(description, DESCRIPTION_COLUMNS, "dim") : [];
  if (described.length > MOST_DESCRIPTION_ROWS)
    described.splice(MOST_DESCRIPTION_ROWS - 1, Infinity, [
      ...described[MOST_DESCRIPTION_ROWS - 1]!,
      span("…", "dim"),
    ]);
  const names = [...(symbol ? [[span(symbol, "accent")]] : []), [place]];
  const labels = (detail === "compact" ? [shortName(operand, processor)] : [...described, ...names]).map(
    (line) => clip(line, WIDEST_LABEL),
  );
  const width = Math.max(glyph.length + 2 * LEAD, ...labels.map((line) => widthOf(line) + 2));
  const wire = labels.length;
  const hasForceRow = isIoBit(address) && detail !== "compact";
  const height = wire + (hasForceRow ? 2 : 1);
  const indent = (line: Line): number => (width - widthOf(line)) >> 1;
  return {
    width,
    height,
    entry: wire,
    exit: wire,
    draw(canvas, x, y) {
      const hasCursor = canvas.cursor?.instruction === instruction;
      if (hasCursor) canvas.cursorArea = { x, y, width, height, row: y + wire };
      const stop = { instruction, operand };
      labels.forEach((line, row) => {
        if (hasCursor && row === wire - 1)
          canvas.put(x + indent(line) - 1, y + row, inTone([">", ...line], "selected"), stop);
        else canvas.put(x + indent(line), y + row, line, stop);
      });
      const force = isIoBit(address) ? processor.forces.get(address) : undefined;
      const isTrue = processor.isTrue(instruction);
      const middle = isTrue ? [span(LIT + glyph + LIT, "good")] : [span(glyph)];
      const left = indent(middle);
      // Without a row for its force, a forced bit has an F on its wire, or an f until forces are enabled.
      const forceMark = processor.forces.enabled ? span("F", "warningBadge") : span("f", "warning");
      const lead = [force === undefined || hasForceRow ? "─" : forceMark, "─".repeat(left - 1)];
      canvas.put(x, y + wire, [...lead, ...middle, "─".repeat(width - left - widthOf(middle))], stop);
      if (force === undefined || !hasForceRow) return;
      const state = force ? "ON" : "OFF";
      const badge = [
        processor.forces.enabled ? span(`F ${state}`, "warningBadge") : span(`(F ${state})`, "warning"),
      ];
      canvas.put(x + indent(badge), y + wire + 1, badge);
    },
  };
}
