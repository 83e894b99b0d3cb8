import type { BoxProps } from "ink";
import type { ReactElement } from "react";
import { useDisplay } from "./display.js";
import { Drawing } from "./drawing.js";
import type { Key } from "./keys.js";
import { clamp, clickable, fit, inTone, type Line } from "./text.js";

/** How many rows a key moves, or undefined if it is not a key that moves. */
export function rowsMovedBy(key: Key, page: number): number | undefined {
  const moves = { up: -1, down: 1, pageup: -page, pagedown: page, home: -Infinity, end: Infinity };
  return Object.hasOwn(moves, key) ? moves[key as keyof typeof moves] : undefined;
}

/** A cursor in a list. */
export class List {
  index = 0;
  private top = 0;
  private page = 10;

  /** False if the key is not one that moves the cursor. */
  press(key: Key, count: number): boolean {
    const move = rowsMovedBy(key, this.page);
    if (move !== undefined) this.index = clamp(this.index + move, 0, count - 1);
    return move !== undefined;
  }

  /** The rows in view, scrolled so that the cursor is among them. */
  window(count: number, rows: number): number[] {
    this.page = Math.max(1, rows - 1);
    this.index = clamp(this.index, 0, count - 1);
    this.top = clamp(clamp(this.top, this.index - rows + 1, this.index), 0, count - rows);
    return Array.from({ length: clamp(rows, 0, count) }, (_, row) => this.top + row);
  }

  /** A row that is not near the top comes to the top, so that what follows it can be seen too. */
  jumpTo(index: number): void {
    if (index < this.top || index > this.top + this.page / 2) this.top = index;
    this.index = index;
  }
}

interface ListViewProps extends BoxProps {
  readonly list: List;
  readonly count: number;
  readonly row: (index: number, columns: number) => Line;
  /** A click moves the cursor. It also presses Enter: at once, or if the cursor was there already. */
  readonly opens?: "at once" | "on a second click";
  readonly onSelect?: (index: number) => void;
}

/** It draws only the rows in view, so the list may be of any length. */
export function ListView({ list, count, row, opens, onSelect, ...box }: ListViewProps): ReactElement {
  const { press } = useDisplay();
  const click = (index: number): void => {
    const wasThere = index === list.index;
    list.index = index;
    onSelect?.(index);
    if (opens === "at once" || (opens && wasThere)) press("enter");
  };
  const lineOf = (index: number, columns: number): Line => {
    const hasCursor = index === list.index;
    const line = fit([hasCursor ? "> " : "  ", ...row(index, columns - 2)], columns);
    return clickable(hasCursor ? inTone(line, "selected") : line, () => click(index));
  };
  return (
    <Drawing
      {...box}
      draw={({ columns, rows }) => list.window(count, rows).map((at) => lineOf(at, columns))}
    />
  );
}
