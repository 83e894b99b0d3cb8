import { useLayoutEffect, useReducer } from "react";
import { expand, map, type Observable, startWith, switchMap, timer } from "rxjs";
import { clamp } from "../widgets/index.js";
import type { Screen } from "./screen.js";

/** The least time between frames that nobody asked for. */
const FRAME_MS = 250;
/** Painting such frames may take this share of the time, so a large window or a slow computer gets fewer. */
const IDLE_SHARE = 0.03;
const SLOWEST_FRAME_MS = 1000;
/** The effect of a key may take simulated time, so the frames that follow one in a pane come after these delays. */
const FOLLOW_UPS_MS = [60, 120];
const SHORTEST_FRAME_MS = 16;

/**
 * Renders the component again at once after a key, and otherwise a few times a second, however fast the rack runs.
 * @param frameCostMs How long the last frame took Ink.
 */
export function useFrames({ session, isSelecting$ }: Screen, frameCostMs: () => number): void {
  const [, render] = useReducer((count: number) => count + 1, 0);
  useLayoutEffect(() => {
    let drawnAtMs = 0;
    const idleMs = (): number =>
      session.time.isPaused && !session.dialog
        ? SLOWEST_FRAME_MS
        : clamp(frameCostMs() / IDLE_SHARE, FRAME_MS, SLOWEST_FRAME_MS);
    const restAfter = (count: number): Observable<number> =>
      timer((session.dialog ? undefined : FOLLOW_UPS_MS[count]) ?? idleMs()).pipe(map(() => count + 1));
    const drawing = session.redraws$
      .pipe(
        startWith(undefined),
        switchMap(() => {
          const first$ = timer(Math.max(0, drawnAtMs + SHORTEST_FRAME_MS - performance.now()));
          return isSelecting$.value ? first$ : first$.pipe(expand(restAfter));
        }),
      )
      .subscribe(() => {
        drawnAtMs = performance.now();
        session.frames$.next();
        render();
      });
    return () => drawing.unsubscribe();
  }, [session, isSelecting$, frameCostMs]);
}
