import type { Bits } from "../../analysis/ladder/graph.js";
import type { DataPath } from "../../analysis/study/data-map.js";
import { isExchanging, staysHealthy } from "../../analysis/study/health.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { CoilWatch } from "./coil-watch.js";
import { type Delay, learnDelays, remainingMs } from "./delays.js";
import type { Level } from "./test-values.js";
import { scansOf } from "./scan-watch.js";
import { bitsOf } from "../../inspect/ranges.js";

/** Start-up delays get this long to run out, and the longest if a polled value has started one that drives something. */
const START_UP_MS = 20_000;
export const LONGEST_START_UP_MS = 330_000;
/** What a delay has done gets this long to reach a slave, and to start the next. */
const AFTER_DELAY_MS = 2000;
const START_LIMIT_MS = 60_000;

export interface Started {
  readonly rack: Rack;
  readonly level: Level;
  readonly runningMs: number;
  readonly steadyMs: number;
  readonly delays: readonly Delay[];
  readonly unfinished: readonly Delay[];
  readonly activity: number;
}

/** Runs until the coils have done all that start-up makes them do. Nothing, if the rack does not stay healthy. */
export function startUp(
  rack: Rack,
  level: Level,
  coils: Bits,
  paths: readonly DataPath[],
  starting: readonly Delay[],
): Started[] {
  if (!rack.runUntil(() => isExchanging(rack), START_LIMIT_MS)) return [];
  const runningMs = Math.ceil(rack.timeMs / 100) * 100;
  const watch = new CoilWatch(rack, coils);
  const watching = scansOf(rack).subscribe(() => watch.look());
  rack.runFor(START_UP_MS);
  const { doneMs, unfinished } = awaitDelays(rack, starting);
  watching.unsubscribe();
  const lastNewsMs = Math.max(runningMs + 1000, doneMs, watch.firsts.at(-1)?.timeMs ?? 0);
  const delays = learnDelays(rack);
  if (!staysHealthy(rack)) return [];
  const { words, program } = rack.processor;
  const outputsOn = [...coils].flatMap(([at, mask]) =>
    program.layout.fileAt(at).type === "O" ? bitsOf(words[at]! & mask) : [],
  );
  const commanded = paths.reduce((sum, path) => sum + commandedBy(rack, path), 0);
  const steadyMs = Math.ceil(lastNewsMs / 1000 + 1) * 1000;
  return [{ rack, level, runningMs, steadyMs, delays, unfinished, activity: outputsOn.length + commanded }];
}

/** Lets each delay that is timing run out once. `doneMs` is 0 if there was none. */
function awaitDelays(rack: Rack, delays: readonly Delay[]): { doneMs: number; unfinished: Delay[] } {
  const left = new Set(delays);
  for (let doneMs = 0; ; doneMs = rack.timeMs) {
    const timing = [...left].filter((delay) => remainingMs(rack, delay) > 0);
    const due = timing.filter((delay) => rack.timeMs + remainingMs(rack, delay) <= LONGEST_START_UP_MS);
    if (due.length === 0) return { doneMs, unfinished: timing };
    rack.runFor(Math.max(...due.map((delay) => remainingMs(rack, delay))) + AFTER_DELAY_MS);
    for (const delay of due) left.delete(delay);
  }
}

/** How many of a write command's values are not zero. */
export function commandedBy({ processor: { words } }: Rack, { reads, values }: DataPath): number {
  return values.filter(({ at, mask }) => !reads && at !== undefined && words[at]! & mask).length;
}
