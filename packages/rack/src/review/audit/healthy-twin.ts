import { staysHealthy } from "../../analysis/study/health.js";
import type { WordValue } from "../../analysis/study/sequence-steps.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { AlarmWatch } from "./alarm-watch.js";
import { type Count, countsOf } from "./counts.js";
import { type Delay, learnDelays } from "./delays.js";
import { scansOf } from "./scans.js";
import type { SteadyState } from "./steady-state.js";

/** A change is not blamed on the failure if the healthy twin makes it too, up to this much later. */
export const LAG_MS = 5000;

/** The same rack with no failure, from one state on. What it answers does not depend on how far it has run. */
export class HealthyTwin {
  readonly isHealthy: boolean;
  /** The timers that may be waiting for a failure. */
  readonly delays: readonly Delay[];
  private readonly watch: AlarmWatch;
  private readonly startMs: number;
  /** The counters that moved while it learnt. */
  private readonly busyCounters: ReadonlySet<number>;

  /** @param frozen Moving values that the failure will freeze. They stand still here too, so that what only follows from that is no alarm. */
  constructor(
    private readonly rack: Rack,
    { roles, timers }: SteadyState,
    frozen: readonly string[],
  ) {
    for (const point of frozen) rack.set(point, rack.get(point));
    this.startMs = rack.timeMs;
    this.watch = new AlarmWatch(rack, roles);
    scansOf(rack).subscribe(() => this.watch.look());
    const counts = countsOf(rack);
    this.delays = learnDelays(rack, timers);
    const moved = counts.filter(({ at, before }) => rack.processor.words[at] !== before);
    this.busyCounters = new Set(moved.map(({ at }) => at));
    this.isHealthy = staysHealthy(rack);
  }

  /** Whether a coil or a word takes a state at all, up to this long after the twin began. */
  takes(state: WordValue, untilMs: number): boolean {
    const leftMs = this.startMs + untilMs - this.rack.timeMs;
    if (this.watch.firstMs(state) > untilMs && leftMs > 0) this.rack.runFor(leftMs);
    return this.watch.firstMs(state) <= untilMs;
  }

  counts({ at }: Count): boolean {
    return this.busyCounters.has(at);
  }
}
