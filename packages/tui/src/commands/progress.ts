import { setImmediate } from "node:timers/promises";
import { formatDuration, type Rack } from "@mvi71/rack";
import { distinctUntilChanged, map, type MonoTypeOperatorFunction, pipe, Subject, timestamp } from "rxjs";

const STRIDE_MS = 1000;
/** With its bar and the time left, a line of progress has to fit 80 columns. */
const BAR_WIDTH = 20;
/** The time left is given only once the work has gone on this long. */
const ESTIMATE_MS = 3000;
export const REDRAW_MS = 250;
/** With no terminal, long work logs a line of progress this often. */
const LOG_MS = 15_000;
const CLEAR_LINE = "\r\x1b[K";

/** Runs flat out, or until `isStopped`. A run that takes a while shows how far it has come. */
export async function runWithProgress(
  rack: Rack,
  durationMs: number,
  isStopped: () => boolean,
): Promise<void> {
  const startedAt = performance.now();
  let drawnAt = startedAt;
  for (let ranMs = 0; ranMs <= durationMs && !isStopped(); ranMs += STRIDE_MS) {
    rack.runFor(Math.min(STRIDE_MS, durationMs - ranMs));
    const now = performance.now();
    if (now - drawnAt < REDRAW_MS) continue;
    drawnAt = now;
    // Node handles a signal such as Ctrl+C only when the run yields.
    await setImmediate();
    const share = rack.timeMs / durationMs;
    sayProgress(
      `${Math.floor(share * 100)}% of ${formatDuration(durationMs)} simulated${timeLeft(now - startedAt, share)}`,
    );
  }
  if (drawnAt > startedAt) sayProgress("");
}

/** Passes a value, and drops those of the next `ms`. `throttleTime` needs timers, which never fire while a simulation runs. */
export function atMostEvery<Value>(ms: number): MonoTypeOperatorFunction<Value> {
  return pipe(
    timestamp(performance),
    distinctUntilChanged((passed, next) => next.timestamp - passed.timestamp < ms),
    map(({ value }) => value),
  );
}

/** Such as ", about 20s left", for the end of a line of progress. `share` is the part of the work that is done, from 0 to 1. */
export function timeLeft(spentMs: number, share: number): string {
  if (share <= 0) return "";
  const seconds = Math.max(1, Math.round((spentMs / share) * (1 - share) * 0.001));
  return `, about ${seconds < 120 ? `${seconds}s` : `${Math.round(seconds / 60)} minutes`} left`;
}

let loggedAt = performance.now();

/** Replaces the line of progress on a terminal, where `bar` goes before it. Elsewhere it adds a line now and then. */
export function sayProgress(text: string, bar = ""): void {
  if (process.stderr.isTTY) return void process.stderr.write(CLEAR_LINE + bar + text);
  if (text === "" || performance.now() - loggedAt < LOG_MS) return;
  loggedAt = performance.now();
  process.stderr.write(`Still working: ${text}\n`);
}

/**
 * Shows a bar for work that comes in many pieces, and clears the line when the work ends or fails.
 *
 * @param weights How long each piece takes against the others, if they are not alike.
 */
export async function withProgress<Result>(
  pieces: string,
  work: (onProgress: (done: number, total: number) => void) => Result | Promise<Result>,
  weights?: readonly number[],
): Promise<Result> {
  /** The time left is reckoned from the first piece on, because that one includes the start of the work. */
  let first: { atMs: number; share: number } | undefined;
  const weightOf = (count: number): number =>
    weights?.slice(0, count).reduce((sum, one) => sum + one, 0) ?? count;
  const counts$ = new Subject<[done: number, total: number]>();
  counts$.pipe(atMostEvery(REDRAW_MS)).subscribe(([done, total]) => {
    const share = weightOf(done) / weightOf(total);
    first ??= { atMs: performance.now(), share };
    const spentMs = performance.now() - first.atMs;
    const left = spentMs < ESTIMATE_MS ? "" : timeLeft(spentMs, (share - first.share) / (1 - first.share));
    const bar = "#".repeat(Math.floor(BAR_WIDTH * share)).padEnd(BAR_WIDTH, ".");
    sayProgress(`${done} of ${total} ${pieces}${left}`, `[${bar}] `);
  });
  try {
    return await work((done, total) => counts$.next([done, total]));
  } finally {
    sayProgress("");
  }
}
