import type { Execution } from "./execution.js";
import { Pulse } from "./link.js";

/** What happened when the scan came to one instruction, whether or not it wrote. An edit of another rung keeps this. */
export class Visits {
  /** Beats in each scan that comes to the instruction. */
  readonly scans = new Pulse();
  /** Beats whenever the instruction acts. */
  readonly acts = new Pulse();
  /** The visits of the last scan that made any. A loop, or a subroutine with several calls, makes more than one. */
  readonly turns: Execution[] = [];
  /** When its rung last went from false to true. */
  roseMs: number | undefined = undefined;
  /** Its rung is true, but it did nothing, because it acts only when its rung goes true. */
  isSpent = false;
  /** It wrote nothing when its rung last went true, as a full stack does. */
  hasRefused = false;
  /** How many times an instruction that acts on a rising rung has been set going. */
  starts = 0;
  /** The first element of its file that the last visit wrote, and the one after the last. */
  written: readonly [number, number] | undefined = undefined;
  /** The processor's count of scans when every visit began to be recorded. */
  firstScan = Infinity;
  private power: number | undefined = undefined;
  private isRising = false;
  private isAtWork = false;

  /** @param isFromPowerUp No visit was made before these were recorded. */
  constructor(readonly isFromPowerUp: boolean) {}

  get last(): Execution | undefined {
    return this.turns.at(-1);
  }

  notePower(power: number, nowMs: number): void {
    this.isRising = power === 1 && this.power === 0;
    if (this.isRising) this.roseMs = nowMs;
    this.power = power;
  }

  add(execution: Execution): void {
    const { scans, turns } = this;
    if (scans.lastMs === execution.timeMs) return void turns.push(execution);
    scans.beat(execution.timeMs);
    // The list keeps its storage, because this runs for each instruction in each scan.
    turns[0] = execution;
    if (turns.length > 1) turns.length = 1;
  }

  /** For an instruction that acts on a rising rung: whether this visit moved it on, and whether it wrote any data. */
  noteProgress(hasMoved: boolean, hasWritten: boolean): void {
    const isAtWork = this.power === 1 && hasMoved;
    if (isAtWork && !this.isAtWork) this.starts++;
    this.isAtWork = isAtWork;
    this.isSpent = this.power === 1 && !hasMoved;
    if (this.isRising || hasWritten) this.hasRefused = !hasWritten;
  }
}
