import type { Instruction, Operand } from "@mvi71/rack/inspect";
import { clickable, type Line, span, widthOf } from "../../widgets/index.js";

/** A place where the cursor can stand: an operand with an address, or an instruction that has none. */
export interface Stop {
  readonly instruction: Instruction;
  readonly operand: Operand | undefined;
}

/** How much a rung shows: all that it has, all but the prose, or as little as will do. */
export type Detail = "comments" | "plain" | "compact";

interface Area {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A part of a rung. Its size never depends on live values, so the ladder holds still while they move. */
export interface Block {
  readonly width: number;
  readonly height: number;
  /** The rows on which the wire comes in at the left, and leaves at the right. */
  readonly entry: number;
  readonly exit: number;
  draw(canvas: Canvas, x: number, y: number): void;
}

/** Collects pieces of text that never overlap. */
export class Canvas {
  /** Where the instruction under the cursor was drawn, and the row of the cursor itself. */
  cursorArea: (Area & { readonly row: number }) | undefined;
  private readonly rows: { x: number; line: Line }[][] = [];

  /** @param onPick Hears a click on an instruction or an operand. */
  constructor(
    readonly cursor: Stop | undefined,
    private readonly onPick?: (stop: Stop) => void,
  ) {}

  /** @param stop Where a click on this text puts the cursor. */
  put(x: number, y: number, line: Line, stop?: Stop): void {
    (this.rows[y] ??= []).push({ x, line: stop ? clickable(line, () => this.onPick?.(stop)) : line });
  }

  wire(x: number, y: number, length: number): void {
    if (length > 0) this.put(x, y, ["─".repeat(length)]);
  }

  /** A wire down the rows between two others. */
  drop(x: number, above: number, below: number): void {
    for (let y = above + 1; y < below; y++) this.put(x, y, ["│"]);
  }

  line(y: number): Line {
    let column = 0;
    return (this.rows[y] ?? [])
      .toSorted((a, b) => a.x - b.x)
      .flatMap(({ x, line }) => {
        const gap = span(" ".repeat(Math.max(0, x - column)));
        column = x + widthOf(line);
        return [gap, ...line];
      });
  }
}
