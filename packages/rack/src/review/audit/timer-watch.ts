import { type Observable, throttleTime } from "rxjs";
import type { Rack } from "../../hardware/rack/rack.js";
import { type Count, countsOf, doneAfterMs, paceMs } from "./counts.js";
import { type Delay, remainingMs } from "./delays.js";
import type { HealthyTwin } from "./healthy-twin.js";

const LOOK_MS = 170;

/** Follows the timers and counters that a failure sets going, from its start. */
export class TimerWatch {
  /** A timer has run on past the time when it was first due. */
  hasGoneRound = false;
  private readonly startMs: number;
  private readonly before: Int16Array;
  private readonly counts: readonly Count[];
  private readonly firstDueMs = new Map<Delay, number>();

  constructor(
    private readonly rack: Rack,
    private readonly twin: HealthyTwin,
    scans$: Observable<unknown>,
  ) {
    this.startMs = rack.timeMs;
    this.before = rack.processor.words.slice();
    this.counts = countsOf(rack).filter((count) => !twin.counts(count));
    scans$.pipe(throttleTime(LOOK_MS, rack.clock)).subscribe(() => this.neverDone());
  }

  /** The failure has set a timer or a counter going. */
  get hasAnyRun(): boolean {
    return (
      this.firstDueMs.size > 0 ||
      this.counts.some(({ at, before }) => this.rack.processor.words[at] !== before)
    );
  }

  /** Whether any timer or counter will be done for the first time within this long of the failure's start. */
  isAnyDueBy(limitMs: number): boolean {
    const { rack } = this;
    const elapsedMs = rack.timeMs - this.startMs;
    // A count that a slow pulse drives may not have moved yet.
    const isAwaited = (count: Count): boolean => {
      if (rack.processor.words[count.at] !== count.before) return false;
      const firstMs = 2 * paceMs(rack, count, this.before);
      return elapsedMs < firstMs && firstMs <= limitMs;
    };
    return (
      this.neverDone().some((delay) => this.firstDueMs.get(delay)! <= limitMs) ||
      this.counts.some((count) => isAwaited(count) || doneAfterMs(rack, count, elapsedMs) <= limitMs)
    );
  }

  /** The timers that the failure has set going, even for a moment. */
  get started(): Delay[] {
    return [...this.firstDueMs.keys()];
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
