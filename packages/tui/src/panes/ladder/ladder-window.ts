import { instructionsOf, type Processor, type Rung } from "@mvi71/rack/inspect";
import { clamp, type Key, type Line, type Size } from "../../widgets/index.js";
import type { Detail, Stop } from "./canvas.js";
import { RungView } from "./rung-view.js";

/** How far an arrow key scrolls within a rung that is taller than the pane. */
const SCROLL_ROWS = 4;

function stopsOf(rung: Rung | undefined): Stop[] {
  return instructionsOf(rung?.elements ?? []).flatMap((instruction): Stop[] => {
    const operands = instruction.operands.filter(({ address, storedAt }) => address ?? storedAt);
    if (operands.length === 0) return [{ instruction, operand: undefined }];
    return operands.map((operand) => ({ instruction, operand }));
  });
}

/** The rungs in view and the cursor among them. Only those in view are laid out, so size costs nothing. */
export class LadderWindow {
  /** The rung under the cursor, counted through all files. */
  index = 0;
  private stopIndex = 0;
  private top = 0;
  /** How many rows of the top rung are scrolled out of view. */
  private offset = 0;
  private followsCursor: "rung" | "stop" | undefined;
  private size: Size = { columns: 80, rows: 18 };
  private readonly rungs: readonly Rung[];
  private readonly views = new Map<Rung, RungView>();

  constructor(
    private readonly processor: Processor,
    private readonly marksOf: (rung: Rung) => string[],
    public detail: Detail = "comments",
  ) {
    this.rungs = processor.program.rungs;
  }

  get rung(): Rung | undefined {
    return this.rungs[this.index];
  }

  get stop(): Stop | undefined {
    return stopsOf(this.rung)[this.stopIndex];
  }

  show(detail: Detail): void {
    this.detail = detail;
    this.layOutAgain();
  }

  /** Puts a rung at the top, with the cursor on the first of these stops that it has. */
  goTo(index: number, ...wanted: ((stop: Stop, at: number) => boolean)[]): void {
    this.top = this.index = clamp(index, 0, this.rungs.length - 1);
    const stops = stopsOf(this.rung);
    const found = wanted.map((isWanted) => stops.findIndex(isWanted)).find((at) => at >= 0);
    [this.offset, this.stopIndex] = [0, found ?? 0];
    this.followsCursor = found === undefined ? undefined : "stop";
  }

  press(key: Key): void {
    if (!this.rung) return;
    if (key === "home" || key === "end") this.goTo(key === "home" ? 0 : Infinity);
    else if (key === "left" || key === "right") this.moveAcross(key === "left" ? -1 : 1);
    else if (key === "up" || key === "down") this.moveDown(key === "up" ? -1 : 1, SCROLL_ROWS, () => 1);
    else if (key === "pageup" || key === "pagedown") {
      const direction = key === "pageup" ? -1 : 1;
      this.moveDown(direction, this.size.rows - 1, () => this.rungsInPage(direction));
    }
  }

  view(size: Size): Line[] {
    if (size.columns !== this.size.columns) this.layOutAgain();
    this.size = size;
    if (!this.rung) return [];
    this.follow();
    const lines: Line[] = [];
    for (let at = this.top; at < this.rungs.length && lines.length < this.offset + size.rows; at++)
      lines.push(
        ...this.viewOf(at).draw(at === this.index, at === this.index ? this.stop : undefined, (stop) =>
          this.pick(at, stop),
        ).lines,
      );
    return lines.slice(this.offset, this.offset + size.rows);
  }

  /** Puts the cursor where the user clicked, and scrolls nothing. */
  private pick(index: number, clicked: Stop | undefined): void {
    const stops = stopsOf(this.rungs[index]);
    const own = stops.filter(({ instruction }) => instruction === clicked?.instruction);
    const stop = own.find(({ operand }) => operand === clicked!.operand) ?? own[0];
    [this.index, this.stopIndex] = [index, Math.max(0, stops.indexOf(stop!))];
  }

  private layOutAgain(): void {
    this.views.clear();
    this.goTo(this.index, (_, at) => at === this.stopIndex && at > 0);
  }

  private viewOf(index: number): RungView {
    const rung = this.rungs[index]!;
    if (!this.views.has(rung))
      this.views.set(
        rung,
        new RungView(rung, this.processor, this.size.columns, this.detail, this.marksOf(rung)),
      );
    return this.views.get(rung)!;
  }

  private rungsInPage(direction: number): number {
    let [count, rows] = [0, 0];
    for (let at = this.index + direction; this.rungs[at] && rows < this.size.rows; at += direction) {
      rows += this.viewOf(at).height;
      if (rows <= this.size.rows) count++;
    }
    return Math.max(1, count);
  }

  /** Scrolls through a tall rung before it leaves it. */
  private moveDown(direction: number, rows: number, rungs: () => number): void {
    this.follow();
    const hidden = this.viewOf(this.index).lastRow + 1 - this.size.rows;
    const offset = clamp(this.offset + direction * rows, 0, hidden);
    if (this.top === this.index && (offset - this.offset) * direction > 0) {
      this.offset = offset;
      return;
    }
    const index = clamp(this.index + direction * rungs(), 0, this.rungs.length - 1);
    if (index !== this.index) [this.index, this.stopIndex, this.followsCursor] = [index, 0, "rung"];
  }

  private moveAcross(direction: number): void {
    const next = this.stopIndex + direction;
    if (stopsOf(this.rung)[next]) this.stopIndex = next;
    else if (this.rungs[this.index + direction]) {
      this.index += direction;
      this.stopIndex = direction > 0 ? 0 : Math.max(0, stopsOf(this.rung).length - 1);
    }
    this.followsCursor = "stop";
  }

  private follow(): void {
    if (!this.followsCursor) return;
    const view = this.viewOf(this.index);
    this.reveal(0, view.lastRow);
    const focus = this.followsCursor === "stop" ? view.draw(true, this.stop).focus : undefined;
    if (focus) {
      this.reveal(focus.top, focus.bottom);
      this.reveal(focus.row, focus.row);
    }
    this.followsCursor = undefined;
  }

  /** Scrolls as little as shows these rows of the current rung, or else the first of them. */
  private reveal(first: number, last: number): void {
    const { rows } = this.size;
    if (this.index < this.top || this.index > this.top + rows) [this.top, this.offset] = [this.index, 0];
    let start = -this.offset;
    for (let at = this.top; at < this.index; at++) start += this.viewOf(at).height;
    this.offset += Math.min(start + first, Math.max(0, start + last - rows + 1));
    while (this.offset >= this.viewOf(this.top).height) this.offset -= this.viewOf(this.top++).height;
  }
}
