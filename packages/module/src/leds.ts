import { distinctUntilChanged, map, type Observable, skip, startWith } from "rxjs";

export const LED_NAMES = ["OK", "APP", "BP", "P1", "P2", "CFG", "BAT"] as const;
export type LedName = (typeof LED_NAMES)[number];
export type LedState = "off" | "on" | "green" | "red";
export type LedStates = Readonly<Record<LedName, LedState>>;

/** Emits whenever an LED changes. While someone subscribes, it reads the LEDs each time that `moments$` emits. */
export function ledChanges(
  moments$: Observable<unknown>,
  read: (name: LedName) => LedState,
): Observable<LedStates> {
  return moments$.pipe(
    startWith(undefined),
    map(() => LED_NAMES.map((name) => read(name))),
    distinctUntilChanged((before, now) => now.every((state, at) => state === before[at])),
    map((states) => Object.fromEntries(LED_NAMES.map((name, at) => [name, states[at]])) as LedStates),
    skip(1),
  );
}
