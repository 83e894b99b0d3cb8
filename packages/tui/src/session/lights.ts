import { LED_NAMES, type LedName, type RackModule } from "@mvi71/rack/inspect";
import { distinctUntilChanged, map, mergeMap, type Observable, of, reduce, switchMap, window } from "rxjs";

/** These flash for a few milliseconds at a time. The others show a state. */
const FLASHING = LED_NAMES.filter((name) => ["BP", "P1", "P2", "CFG"].includes(name));

/**
 * At each frame, gives the LEDs that have flashed since the frame before. The eye sees such a flash on a real
 * module, but a sample would nearly always miss it.
 * @param followed The module to follow now, if any.
 */
export function flashes(
  frames$: Observable<void>,
  followed: () => RackModule | undefined,
): Observable<readonly LedName[]> {
  const flashesOf = ({ device }: RackModule): Observable<LedName[]> =>
    device.leds$.pipe(
      window(frames$),
      mergeMap(
        reduce(
          (lit: LedName[], leds) => FLASHING.filter((name) => leds[name] !== "off" || lit.includes(name)),
          [],
        ),
      ),
    );
  return frames$.pipe(
    map(followed),
    distinctUntilChanged(),
    switchMap((module) => (module ? flashesOf(module) : of([]))),
  );
}
