import { SAMPLE_MS, startOf, type Recording, type Trace, type Value } from "./record-run.js";

/** How alike two runs must be. */
interface Tolerance {
  /** Until then the racks were in step, and any difference counts. */
  readonly inStepUntilMs: number;
  /** From then on, a value counts only if the other rack does not pass through it this much before or after. */
  readonly lagMs: number;
  readonly endMs: number;
  /** A difference that lasts no longer is a matter of a scan or two. */
  readonly briefMs: number;
}

export interface FirstDifference {
  readonly kind: Trace["kind"];
  readonly isBrief: boolean;
  readonly timeMs: number;
  readonly from: Value;
  readonly to: Value;
}

export function inStepUntilMs(old: Recording, changed: Recording): number {
  const length = Math.max(old.beats.length, changed.beats.length);
  for (let index = 0; index < length; index++) {
    const [a = Infinity, b = Infinity] = [old.beats[index], changed.beats[index]];
    if (a !== b) return Math.min(a, b);
  }
  return Infinity;
}

/** By point. */
export function compareTraces(
  old: Recording,
  changed: Recording,
  tolerance: Tolerance,
): Map<string, FirstDifference> {
  const found = new Map<string, FirstDifference>();
  for (const [point, { kind }] of new Map([...old.traces, ...changed.traces])) {
    const [a, b] = [old, changed].map(
      ({ traces }) => traces.get(point) ?? { kind, times: [], values: [] },
    ) as [Trace, Trace];
    const times = [...new Set([...a.times, ...b.times])].sort((x, y) => x - y);
    const apart = times.flatMap((ms, at) =>
      valueAt(a, ms) === valueAt(b, ms) ? [] : { ms, forMs: (times[at + 1] ?? tolerance.endMs) - ms },
    );
    if (apart.length === 0) continue;
    // One that lasts says more than an earlier one of a scan or two.
    const first = apart.find(({ forMs }) => forMs > tolerance.briefMs) ?? apart[0]!;
    const isInStep = first.ms < tolerance.inStepUntilMs;
    const timeMs = isInStep
      ? first.ms
      : (firstLasting(a, b, first.ms, tolerance) ?? apart.find(({ ms }) => ms < tolerance.inStepUntilMs)?.ms);
    if (timeMs !== undefined)
      found.set(point, {
        kind,
        isBrief: kind === "output" && apart.every(({ forMs }) => forMs <= tolerance.briefMs),
        timeMs: Math.round(timeMs),
        from: valueAt(a, timeMs),
        to: valueAt(b, timeMs),
      });
  }
  return found;
}

/** The index of the last change up to a time, or -1. */
function indexAt({ times }: Trace, timeMs: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle]! <= timeMs) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function valueOf(trace: Trace, index: number): Value {
  return index < 0 ? startOf(trace.kind) : trace.values[index]!;
}

function valueAt(trace: Trace, timeMs: number): Value {
  return valueOf(trace, indexAt(trace, timeMs));
}

function passesThrough(trace: Trace, value: Value, fromMs: number, toMs: number): boolean {
  let [isAbove, isBelow] = [false, false];
  for (let index = indexAt(trace, fromMs), last = indexAt(trace, toMs); index <= last; index++) {
    const own = valueOf(trace, index);
    if (own === value) return true;
    if (typeof own !== "number" || typeof value !== "number") continue;
    if (own > value) isAbove = true;
    else isBelow = true;
  }
  return isAbove && isBelow;
}

/** A glitch while the slaves' new values arrive one by one is no difference, so it takes some time in all. */
function firstLasting(a: Trace, b: Trace, startMs: number, { lagMs, endMs }: Tolerance): number | undefined {
  let [apartMs, firstMs] = [0, undefined as number | undefined];
  for (let timeMs = startMs; timeMs < endMs - lagMs; timeMs += SAMPLE_MS) {
    const [own, other] = [valueAt(a, timeMs), valueAt(b, timeMs)];
    const [earliest, latest] = [timeMs - lagMs, timeMs + lagMs];
    if (
      own === other ||
      (passesThrough(b, own, earliest, latest) && passesThrough(a, other, earliest, latest))
    )
      continue;
    firstMs ??= timeMs;
    if ((apartMs += SAMPLE_MS) >= lagMs / 2) return firstMs;
  }
  return undefined;
}
