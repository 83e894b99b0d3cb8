import { printable } from "@mvi71/rack";
import { clamp, type Size } from "../../widgets/index.js";

const MOST_LINES = 5000;
export const TERMINAL_COLUMNS = 80;

/** What an 80-column terminal on the debug port has shown. */
export class Scrollback {
  /** The last is the line that the cursor is on. */
  private readonly lines = [""];
  /** How many lines lie below those in view. At 0 the view follows the output. */
  private below = 0;

  get text(): string {
    return this.lines.join("\r\n");
  }

  get isBlank(): boolean {
    return this.lines.length === 1 && this.lines[0] === "";
  }

  write(text: string): void {
    const { lines } = this;
    let line = lines.pop()!;
    for (const character of text) {
      if (character === "\r") continue;
      if (character === "\b") {
        line = line.slice(0, -1);
        continue;
      }
      if (character === "\n" || line.length >= TERMINAL_COLUMNS) {
        lines.push(line);
        line = "";
        if (this.below > 0) this.below++;
      }
      if (character !== "\n") line += printable(character);
    }
    lines.push(line);
    if (lines.length > MOST_LINES) lines.splice(0, lines.length - MOST_LINES);
  }

  scroll(down: number, rows: number): void {
    this.below = clamp(this.below - down, 0, this.lines.length - rows);
  }

  /** In a window narrower than the terminal, a long line goes on in a second row, so that none of it is lost. */
  inView({ columns, rows }: Size): { lines: string[]; below: number } {
    this.scroll(0, rows);
    const end = this.lines.length - this.below;
    const pieces = new RegExp(`.{1,${columns}}`, "g");
    const folded = this.lines
      .slice(Math.max(0, end - rows), end)
      .flatMap((line) => line.match(pieces) ?? [""]);
    return { lines: folded.slice(-rows), below: this.below };
  }
}
