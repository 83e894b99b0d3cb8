import { Observable, share } from "rxjs";
import type { Rack } from "../../hardware/rack/rack.js";

/** Emits at the end of each scan from now on. */
export function scansOf({ clock, processor }: Rack): Observable<unknown> {
  // This runs after every event, so it is one plain function and not a chain of operators.
  return new Observable((subscriber) => {
    let scans = processor.scanCount;
    return clock.afterEvent$.subscribe(() => {
      if (processor.scanCount === scans) return;
      scans = processor.scanCount;
      subscriber.next(undefined);
    });
  }).pipe(share());
}
