import { distinctUntilChanged, map, type Observable, share, skip, startWith } from "rxjs";
import type { Rack } from "../../hardware/rack/rack.js";

/** Emits at the end of each scan from now on. */
export function scansOf({ clock, processor }: Rack): Observable<unknown> {
  return clock.afterEvent$.pipe(
    startWith(undefined),
    map(() => processor.scanCount),
    distinctUntilChanged(),
    skip(1),
    share(),
  );
}
