import { distinctUntilChanged, filter, map } from "rxjs";
import { formatSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { SteadyState } from "./steady-state.js";

export const MOST_CYCLES = 8;
const CYCLE_LIMIT_MS = 30_000;
/** A BTR and a BTW each start and end. */
export const MOMENTS_PER_CYCLE = 4;

/** Runs on, and gives the time of each start and end of the transfers to the modules, or to one card's slot. To a card, all the times between two of those are alike. */
export function cycleMoments(rack: Rack, count: number, slot?: string): number[] {
  const isAimed = (transfer: Slot): boolean =>
    slot === undefined ? rack.moduleIn(transfer) !== undefined : formatSlot(transfer) === slot;
  const moments: number[] = [];
  const listening = rack.backplane.steps$
    .pipe(
      filter(({ phase, transfer }) => (phase === "start" || phase === "done") && isAimed(transfer)),
      map(() => rack.timeMs),
      distinctUntilChanged(),
    )
    .subscribe((timeMs) => moments.push(timeMs));
  const startMs = rack.timeMs;
  if (slot !== undefined || rack.modules.some(({ plan }) => plan.sideConnect === undefined))
    rack.runUntil(() => moments.length >= count, CYCLE_LIMIT_MS);
  listening.unsubscribe();
  return moments.length > 0 ? moments : [startMs];
}

export function momentCount({ modules }: SteadyState): number {
  const cycles = modules.reduce((sum, module) => sum + module.cycles, 0);
  return MOMENTS_PER_CYCLE * Math.max(1, Math.min(MOST_CYCLES, cycles));
}
