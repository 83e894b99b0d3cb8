import type { Span } from "@mvi71/plc-sim";
import { bitsOf, placesIn } from "../../inspect/ranges.js";

/** By word of the data table, some of its bits. */
export type Bits = ReadonlyMap<number, number>;

/** Some bits of one word. */
export interface WordBits {
  readonly at: number;
  readonly mask: number;
}

export function unionOf(sets: Iterable<Iterable<readonly [at: number, mask: number]>>): Map<number, number> {
  const union = new Map<number, number>();
  for (const bits of sets)
    for (const [at, mask] of bits) if (mask) union.set(at, (union.get(at) ?? 0) | mask);
  return union;
}

export function bitsIn(spans: readonly Span[]): Map<number, number> {
  return unionOf(spans.map((span) => placesIn(span).map((at) => [at, span.mask] as const)));
}

export function commonBits(a: Bits, b: Bits): Map<number, number> {
  const common = new Map<number, number>();
  a.forEach((mask, at) => {
    const shared = mask & (b.get(at) ?? 0);
    if (shared) common.set(at, shared);
  });
  return common;
}

export function overlap(a: Bits, b: Bits): boolean {
  const [fewer, more] = a.size <= b.size ? [a, b] : [b, a];
  for (const at of fewer.keys()) if (more.has(at) && fewer.get(at)! & more.get(at)!) return true;
  return false;
}

export function has(bits: Bits, { at, mask }: WordBits): boolean {
  return ((bits.get(at) ?? 0) & mask) !== 0;
}

export function meets(bits: Bits, span: Span): boolean {
  return placesIn(span).some((at) => has(bits, { at, mask: span.mask }));
}

export function singleBits(bits: Bits): WordBits[] {
  return [...bits].flatMap(([at, mask]) => bitsOf(mask).map((bit) => ({ at, mask: 1 << bit })));
}

export function spanOf({ at, mask }: WordBits): Span {
  return { start: at, count: 1, mask };
}
