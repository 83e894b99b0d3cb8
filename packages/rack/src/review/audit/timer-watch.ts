import { ACC } from "@mvi71/plc-sim";
import { type Observable, throttleTime } from "rxjs";
import type { Rack } from "../../hardware/rack/rack.js";
import { type Count, countsOf, type Delay, doneAfterMs, remainingMs } from "./delays.js";
import type { HealthyTwin } from "./healthy-twin.js";

const LOOK_MS = 170;

/** Follows the timers and counters that a failure sets going, from its start. */
export class TimerWatch {
  /** A timer has run on past the time when it was first due. */
  hasGoneRound = false;
  private readonly startMs: number;
  private readonly counts: readonly Count[];
  private readonly firstDueMs = new Map<Delay, number>();

  constructor(
    private readonly rack: Rack,
    private readonly twin: HealthyTwin,
    scans$: Observable<unknown>,
  ) {
    this.startMs = rack.timeMs;
    this.counts = countsOf(rack).filter((count) => !twin.counts(count));
    scans$.pipe(throttleTime(LOOK_MS, rack.clock)).subscribe(() => this.neverDone());
  }

  /** The failure has set a timer or a counter going. */
  get hasAnyRun(): boolean {
    return (
      this.firstDueMs.size > 0 ||
      this.counts.some(({ at, before }) => this.rack.processor.words[at + ACC] !== before)
    );
  }

  /** Whether any timer or counter will be done for the first time within this long of the failure's start. */
  isAnyDueBy(limitMs: number): boolean {
    const { rack } = this;
    return (
      this.neverDone().some((delay) => this.firstDueMs.get(delay)! <= limitMs) ||
      this.counts.some((count) => doneAfterMs(rack, count, rack.timeMs - this.startMs) <= limitMs)
    );
  }

  /** The timers that are still on their first round. */
  neverDone(): Delay[] {
    const { rack, firstDueMs } = this;
    const elapsedMs = rack.timeMs - this.startMs;
    return this.twin.delays.filter((delay) => {
      const leftMs = remainingMs(rack, delay);
      if (leftMs <= 0) return false;
      if (!firstDueMs.has(delay)) firstDueMs.set(delay, elapsedMs + leftMs);
      const isFirstRound = elapsedMs <= firstDueMs.get(delay)! + LOOK_MS;
      this.hasGoneRound ||= !isFirstRound;
      return isFirstRound;
    });
  }
}
