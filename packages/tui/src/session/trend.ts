/** Changes that are closer together than this share one record, which keeps their extremes. */
const GRAIN_MS = 50;
export const LONGEST_TREND_MS = 600_000;
/** Old records go this many at a time, which is cheaper than one by one. */
const DROPPED_AT_ONCE = 256;

/** What a value did in some time. */
export interface Swing {
  least: number;
  most: number;
  last: number;
}

/** The history of one number over simulated time. A pulse of a single scan is never lost from it. */
export class Trend {
  private records: (Swing & { readonly timeMs: number })[] = [];

  note(timeMs: number, value: number): void {
    const { records } = this;
    const latest = records.at(-1);
    if (latest?.last === value || !Number.isFinite(value)) return;
    if (latest && timeMs - latest.timeMs < GRAIN_MS)
      return widen(latest, { least: value, most: value, last: value });
    records.push({ timeMs, least: value, most: value, last: value });
    if ((records[DROPPED_AT_ONCE]?.timeMs ?? timeMs) < timeMs - LONGEST_TREND_MS)
      records.splice(0, DROPPED_AT_ONCE);
  }

  /** Forgets all that came at or after a time, because the rack has gone back to it. */
  cutAt(timeMs: number): void {
    this.records = this.records.filter((record) => record.timeMs < timeMs);
  }

  /**
   * Divides the time up to now into equal steps, oldest first. One from before the first record is undefined.
   * The steps begin at multiples of their length, so that a chart scrolls and does not shimmer.
   */
  steps(nowMs: number, spanMs: number, count: number): (Swing | undefined)[] {
    const { records } = this;
    const stepMs = spanMs / count;
    const first = Math.floor(nowMs / stepMs) - count + 1;
    let next = records.findLastIndex(({ timeMs }) => timeMs < first * stepMs) + 1;
    return Array.from({ length: count }, (_, step) => {
      const held = records[next - 1]?.last;
      let swing = held === undefined ? undefined : { least: held, most: held, last: held };
      for (; next < records.length && records[next]!.timeMs < (first + step + 1) * stepMs; next++) {
        const { least, most, last } = records[next]!;
        widen((swing ??= { least, most, last }), records[next]!);
      }
      return swing;
    });
  }
}

function widen(swing: Swing, by: Swing): void {
  swing.least = Math.min(swing.least, by.least);
  swing.most = Math.max(swing.most, by.most);
  swing.last = by.last;
}
