import type { TableMove } from "./table-move.js";

const TIMER_WORDS = 3;
const NOT_TIMING = -1;

/**
 * The part of each timer that the hardware keeps in its control word: when it last ran, and the time left over
 * from whole ticks. We keep it to the microsecond, which does not fit there. A timer is named by its offset.
 */
export class TimerClocks {
  /** By slot, 0 for a timer that holds no time, so that a reset would do nothing. */
  readonly holdsTime: Uint8Array;
  private readonly lastUs: Float64Array;
  private readonly spareUs: Float64Array;

  constructor(tableWords: number) {
    this.lastUs = new Float64Array(Math.ceil(tableWords / TIMER_WORDS)).fill(NOT_TIMING);
    this.spareUs = new Float64Array(this.lastUs.length);
    this.holdsTime = new Uint8Array(this.lastUs.length);
  }

  /** The whole ticks since it last ran. A timer whose TT was set from outside counts from now. */
  ticks(at: number, nowUs: number, tickUs: number): number {
    const slot = slotOf(at);
    const lastUs = this.lastUs[slot]!;
    const elapsedUs = (lastUs === NOT_TIMING ? 0 : nowUs - lastUs) + this.spareUs[slot]!;
    const ticks = elapsedUs < tickUs ? 0 : Math.floor(elapsedUs / tickUs);
    this.spareUs[slot] = elapsedUs - ticks * tickUs;
    return ticks;
  }

  /** Runs a timer on to now, unless it was not timing or that would end a tick. It tells whether it did. */
  runsWithinTick(at: number, nowUs: number, tickUs: number): boolean {
    const slot = slotOf(at);
    const lastUs = this.lastUs[slot]!;
    const elapsedUs = nowUs - lastUs + this.spareUs[slot]!;
    if (lastUs === NOT_TIMING || elapsedUs >= tickUs) return false;
    this.spareUs[slot] = elapsedUs;
    this.lastUs[slot] = nowUs;
    return true;
  }

  run(at: number, nowUs: number): void {
    this.lastUs[slotOf(at)] = nowUs;
    this.holdsTime[slotOf(at)] = 1;
  }

  pause(at: number): void {
    this.lastUs[slotOf(at)] = NOT_TIMING;
  }

  reset(at: number): void {
    this.pause(at);
    this.spareUs[slotOf(at)] = this.holdsTime[slotOf(at)] = 0;
  }

  movedBy(move: TableMove): TimerClocks {
    const moved = new TimerClocks(move.words.length);
    move.forEachFile((from, to, words, type) => {
      if (type !== "T") return;
      for (const part of ["lastUs", "spareUs", "holdsTime"] as const)
        moved[part].set(this[part].subarray(slotOf(from), slotOf(from + words)), slotOf(to));
    });
    return moved;
  }

  resetAll(): void {
    this.lastUs.fill(NOT_TIMING);
    this.spareUs.fill(0);
    this.holdsTime.fill(0);
  }

  /** Follows a copy of words onto timers. `from` is undefined unless they came from timers. */
  copy(from: number | undefined, to: number, words: number): void {
    for (let offset = 0; offset < words; offset += TIMER_WORDS) {
      if (from === undefined) this.reset(to + offset);
      else
        for (const part of [this.lastUs, this.spareUs, this.holdsTime])
          part[slotOf(to + offset)] = part[slotOf(from + offset)]!;
    }
  }
}

export function slotOf(at: number): number {
  return (at / TIMER_WORDS) | 0;
}
