import type { BoxProps } from "ink";
import type { ReactElement } from "react";
import { Drawing } from "./drawing.js";
import type { Key } from "./keys.js";
import { rowsMovedBy } from "./list.js";
import { clamp, type Line, span, spread, type Size } from "./text.js";

/** How far a `Page` has been scrolled. */
export class ScrollingText {
  private top = 0;
  private page = 10;

  /** False if the key is not one that scrolls. */
  press(key: Key): boolean {
    const move = rowsMovedBy(key, this.page);
    if (move !== undefined) this.top = clamp(this.top + move, 0, Number.MAX_SAFE_INTEGER);
    return move !== undefined;
  }

  inView(lines: readonly Line[], { columns, rows }: Size): Line[] {
    if (lines.length <= rows) return [...lines];
    this.page = Math.max(1, rows - 1);
    this.top = Math.min(this.top, lines.length - this.page);
    const below = lines.length - this.page - this.top;
    const note = [this.top > 0 && `↑ ${this.top} more`, below > 0 && `↓ ${below} more`].filter(Boolean);
    return [
      ...lines.slice(this.top, this.top + this.page),
      spread([], [span(`${note.join("  ")} `, "dim")], columns),
    ];
  }
}

interface PageProps extends BoxProps {
  readonly scroll: ScrollingText;
  readonly lines: (columns: number) => readonly Line[];
}

/** Text that may be longer than its room. */
export function Page({ scroll, lines, ...box }: PageProps): ReactElement {
  return <Drawing {...box} draw={(size) => scroll.inView(lines(size.columns), size)} />;
}
