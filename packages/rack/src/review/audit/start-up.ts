import { isExchanging, staysHealthy } from "../../analysis/study/health.js";
import type { LadderRoles } from "../../analysis/study/ladder-roles.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { singleBits } from "../../analysis/ladder/bits.js";
import { AlarmWatch } from "./alarm-watch.js";
import { type Delay, learnDelays, remainingMs } from "./delays.js";
import { scansOf } from "./scans.js";

/** Start-up delays get this long to run out, and the longest if a value from outside has started one that drives something. */
const START_UP_MS = 20_000;
const LONGEST_START_UP_MS = 330_000;
/** What a delay has done gets this long to reach a slave, and to start the next. */
const AFTER_DELAY_MS = 2000;
const START_LIMIT_MS = 60_000;

export interface Started {
  readonly rack: Rack;
  readonly runningMs: number;
  readonly steadyMs: number;
  readonly delays: readonly Delay[];
}

/** Runs until the coils have done all that start-up makes them do. Undefined if the rack does not stay healthy. */
export function startUp(
  rack: Rack,
  roles: LadderRoles,
  timers: readonly Delay[],
  starting: readonly Delay[],
): Started | undefined {
  if (!rack.runUntil(() => isExchanging(rack), START_LIMIT_MS)) return undefined;
  const [startMs, runningMs] = [rack.timeMs, Math.ceil(rack.timeMs / 100) * 100];
  const watch = new AlarmWatch(rack, roles);
  const watching = scansOf(rack).subscribe(() => watch.look());
  rack.runFor(START_UP_MS);
  const doneMs = awaitDelays(rack, starting);
  watching.unsubscribe();
  const firstsMs = singleBits(roles.alarmBits)
    .flatMap((bit) => [0, bit.mask].map((value) => startMs + watch.firstMs({ ...bit, value })))
    .filter(Number.isFinite);
  const lastNewsMs = firstsMs.reduce((last, ms) => Math.max(last, ms), Math.max(runningMs + 1000, doneMs));
  const delays = learnDelays(rack, timers);
  return staysHealthy(rack)
    ? { rack, runningMs, steadyMs: Math.ceil(lastNewsMs / 1000 + 1) * 1000, delays }
    : undefined;
}

/** Lets each delay that is timing run out once, and gives the time at which the last did, or 0. */
function awaitDelays(rack: Rack, delays: readonly Delay[]): number {
  const left = new Set(delays);
  for (let doneMs = 0; ; doneMs = rack.timeMs) {
    const due = [...left].filter(
      (delay) =>
        remainingMs(rack, delay) > 0 && rack.timeMs + remainingMs(rack, delay) <= LONGEST_START_UP_MS,
    );
    if (due.length === 0) return doneMs;
    rack.runFor(Math.max(...due.map((delay) => remainingMs(rack, delay))) + AFTER_DELAY_MS);
    for (const delay of due) left.delete(delay);
  }
}
