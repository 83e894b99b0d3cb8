import type { SweepProgress } from "@mvi71/rack/scenario";
import { filter, skip, skipWhile, startWith, Subject, take } from "rxjs";
import { notify } from "./output.js";
import { atMostEvery, REDRAW_MS, sayProgress, timeLeft } from "./progress.js";

/** A sweep with this many cases says so before it starts. */
const MANY_CASES = 200;
/** A log gets a line this often. */
const LOG_MS = 5000;

interface SweepReporter {
  report(progress: SweepProgress): void;
  end(): void;
}

function describeTotal({ cases, counted }: SweepProgress): string {
  return `${counted === undefined ? "" : "about "}${cases} cases`;
}

function describeProgress(progress: SweepProgress, runningMs: number): string {
  const { cases, counted, done } = progress;
  if (counted !== undefined) return `Counting ${describeTotal(progress)}: ${Math.floor(counted * 100)}%`;
  return `${done} of ${describeTotal(progress)} run${timeLeft(runningMs, done / cases)}`;
}

/** Shows how far a sweep has come. A short sweep says nothing. */
export function sweepReporter(name: string): SweepReporter {
  const { isTTY } = process.stderr;
  const all$ = new Subject<SweepProgress>();
  const ofLongSweep$ = all$.pipe(skipWhile(({ cases }) => cases < MANY_CASES));
  let casesBeganAt = 0;
  let isDrawn = false;
  all$
    .pipe(
      filter(({ counted }) => counted === undefined),
      take(1),
    )
    .subscribe(() => (casesBeganAt = performance.now()));
  ofLongSweep$
    .pipe(take(1))
    .subscribe((progress) =>
      notify(
        `"${name}" sweeps ${describeTotal(progress)}, each from power-up. One round of the module's blocks is enough.`,
      ),
    );
  (isTTY ? all$ : ofLongSweep$)
    .pipe(startWith(undefined), atMostEvery(isTTY ? REDRAW_MS : LOG_MS), skip(1))
    .subscribe((progress) => {
      const text = describeProgress(progress!, performance.now() - casesBeganAt);
      if (isTTY) sayProgress(text);
      else notify(text);
      isDrawn = isTTY;
    });
  return {
    report: (progress) => all$.next(progress),
    end: () => void (isDrawn && sayProgress("")),
  };
}
