import type { Observable } from "rxjs";
import type { Rack } from "../../hardware/rack/rack.js";
import type { Moment } from "../journal.js";
import { actionsOn } from "../perform.js";

/** For two moments of one run. */
export function isBefore(a: Moment, b: Moment): boolean {
  return a.events < b.events || a.actions < b.actions || a.timeMs < b.timeMs;
}

/** These emit wherever a replay can stop: after each event, and after each action. */
export function stopsOf(rack: Rack): Observable<unknown>[] {
  return [rack.clock.afterEvent$, actionsOn(rack)];
}
