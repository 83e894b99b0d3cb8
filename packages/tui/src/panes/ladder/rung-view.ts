import {
  EXTRA_RUNGS_FILE,
  type Instruction,
  type LadderFile,
  type Processor,
  type Rung,
} from "@mvi71/rack/inspect";
import { clickable, fit, heading, type Line, slice, span, type Tone, wrap } from "../../widgets/index.js";
import { boxBlock } from "./box.js";
import { type Block, Canvas, type Detail, type Stop } from "./canvas.js";
import { compactBlock } from "./compact-box.js";
import { contactBlock } from "./contact.js";
import { series, type Stretchable } from "./wiring.js";

/** The cursor mark, the rung number and a space. */
const GUTTER = 6;
const RAILS = 2;

interface RungDrawing {
  readonly lines: Line[];
  /** The rows of the instruction under the cursor, and the row of the cursor itself. */
  readonly focus: { readonly top: number; readonly bottom: number; readonly row: number } | undefined;
}

export function fileTitle({ number, name }: LadderFile): string {
  return number === EXTRA_RUNGS_FILE ? "Rungs of the rack file" : `LAD ${number}  ${name}`.trim();
}

/** A rung laid out for one width. Drawing it reads the live values. */
export class RungView {
  readonly height: number;
  /** The last row that has anything but the rails. */
  readonly lastRow: number;
  private readonly room: number;
  /** The compact view has no blank row between rungs. */
  private readonly hasGap: boolean;
  private readonly fileHeading: Line[];
  private readonly notes: Line[];
  private readonly block: Stretchable;

  constructor(
    private readonly rung: Rung,
    private readonly processor: Processor,
    columns: number,
    detail: Detail,
    marks: readonly string[],
  ) {
    const room = (this.room = columns - GUTTER - RAILS);
    const file = processor.program.ladderFiles.find(({ number }) => number === rung.programFile)!;
    const paragraph = (text: string, tone: Tone): Line[] => (text ? wrap(text, room - 2, tone) : []);
    this.fileHeading = file.rungs[0] === rung ? [heading(fileTitle(file), columns)] : [];
    this.notes = [
      ...paragraph(marks.join("   "), "accent"),
      ...paragraph(rung.title, "strong"),
      ...paragraph(detail === "comments" ? rung.comment.replace(/(?<=.{70})\n(?=\S)/g, " ") : "", "warning"),
      ...paragraph(rung.skippedText ? `NOT SIMULATED: ${rung.skippedText}` : "", "bad"),
    ];
    const blockOf = (instruction: Instruction): Block =>
      instruction.shape === "contact" || instruction.shape === "coil"
        ? contactBlock(instruction, processor, detail)
        : (detail === "compact" ? compactBlock : boxBlock)(instruction, processor);
    this.block = series(rung.elements, room, blockOf);
    this.hasGap = detail !== "compact";
    this.lastRow = this.fileHeading.length + this.notes.length + this.block.height - 1;
    this.height = this.lastRow + (this.hasGap ? 2 : 1);
  }

  /**
   * @param cursor The place of the cursor, if it is on this rung.
   * @param onPick Hears a click on the rung, with the instruction or operand that it was on.
   */
  draw(isCurrent: boolean, cursor: Stop | undefined, onPick?: (stop?: Stop) => void): RungDrawing {
    const { block, room, notes, fileHeading, rung, processor } = this;
    const canvas = new Canvas(cursor, onPick);
    block.draw(canvas, 0, 0, Math.max(room, block.width));
    const area = canvas.cursorArea;
    const pan = area ? Math.max(0, area.x + area.width - room) : 0;
    const fault = processor.fault;
    const hasFaulted = fault?.programFile === rung.programFile && fault.rung === rung.number;
    const railTone = processor.mode === "run" ? "good" : "dim";
    const number = span(
      `${isCurrent ? ">" : hasFaulted ? "!" : " "}${String(rung.number).padStart(4, "0")}`,
      isCurrent ? "selected" : hasFaulted ? "bad" : "plain",
    );
    const between = (line: Line, row?: number): Line => [
      ...fit(row === block.entry ? [number] : [], GUTTER),
      span(pan > 0 && row !== undefined ? "←" : row === block.entry ? "├" : "│", railTone),
      ...fit(line, room),
      span(block.width > pan + room && row !== undefined ? "→" : row === block.exit ? "┤" : "│", railTone),
    ];
    const gap = hasFaulted ? [span(` ! Major fault here: ${fault.cause}`, "bad")] : [];
    const above = fileHeading.length + notes.length;
    return {
      lines: [
        ...fileHeading,
        ...notes.map((line) => between([" ", ...line])),
        ...Array.from({ length: block.height }, (_, row) => between(slice(canvas.line(row), pan, room), row)),
        ...(this.hasGap ? [between(gap)] : []),
      ].map((line) => clickable(line, () => onPick?.())),
      focus: area && { top: above + area.y, bottom: above + area.y + area.height - 1, row: above + area.row },
    };
  }
}
