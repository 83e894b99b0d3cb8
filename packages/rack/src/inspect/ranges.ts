import type { WordRange } from "@mvi71/module";
import { formatAddress, type Program } from "@mvi71/plc-sim";
import { listOf } from "../base/lists.js";

/** Undefined if they have nothing in common. */
export function common(a: WordRange, b: WordRange): WordRange | undefined {
  const start = Math.max(a.start, b.start);
  const count = Math.min(a.start + a.count, b.start + b.count) - start;
  return count > 0 ? { start, count } : undefined;
}

export function holds({ start, count }: WordRange, place: number): boolean {
  return place >= start && place < start + count;
}

export function placesIn({ start, count }: WordRange): number[] {
  return Array.from({ length: count }, (_, index) => start + index);
}

export function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let bit = 0; bit < 16; bit++) if ((mask >> bit) & 1) bits.push(bit);
  return bits;
}

/** The places of `range` that none of `others` holds. */
export function outside(range: WordRange, others: readonly WordRange[]): number[] {
  return placesIn(range).filter((place) => !others.some((other) => holds(other, place)));
}

/** Joins neighbours: 1, 2, 3, 7 is two runs. */
function runsOf(places: readonly number[]): WordRange[] {
  const runs: { start: number; count: number }[] = [];
  for (const place of places) {
    const last = runs.at(-1);
    if (last && last.start + last.count === place) last.count++;
    else runs.push({ start: place, count: 1 });
  }
  return runs;
}

export function span({ start, count }: WordRange): string {
  return count === 1 ? `${start}` : `${start}-${start + count - 1}`;
}

export function databaseSpan(range: WordRange): string {
  return `db:${span(range)}`;
}

export function databaseWords(places: readonly number[]): string {
  return listOf(runsOf(places).map(databaseSpan));
}

export function blockNumbers(ids: readonly number[]): string {
  return `block${ids.length > 1 ? "s" : ""} ${listOf(runsOf(ids).map(span))}`;
}

/** The element that holds the word at an offset of the data table. */
export function addressAt({ layout }: Program, at: number): string {
  return formatAddress(layout.elementAt(Math.min(at, layout.totalWords - 1)));
}

/** Offsets of the data table, as in `N16:0-59, N17:0`. */
export function tableWords(program: Program, offsets: readonly number[]): string {
  const runs = runsOf(offsets).flatMap((run) =>
    program.layout.files.flatMap(({ start, end }) => common(run, { start, count: end - start }) ?? []),
  );
  return listOf(
    runs.map(({ start, count }) => {
      const [first, last] = [addressAt(program, start), addressAt(program, start + count - 1)];
      return first === last ? first : `${first}-${last.split(":")[1]}`;
    }),
  );
}
