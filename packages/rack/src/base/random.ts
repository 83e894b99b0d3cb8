/** Gives numbers from 0 up to, but not including, 1. */
export type Random = () => number;

function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** A seed of its own for each user of randomness, so that one never disturbs another. */
export function deriveSeed(seed: number, index: number): number {
  return scramble(scramble(seed) + Math.imul(index + 1, 0x9e3779b9));
}

/** The `index`th number of a seed's sequence, without drawing the ones before it. */
export function randomAt(seed: number, index: number): number {
  return deriveSeed(seed, index) / 2 ** 32;
}

/** For the parts of a rack, which keep what changes in fields. */
export class RandomSequence {
  private index = 0;

  constructor(private readonly seed: number) {}

  next(): number {
    return randomAt(this.seed, this.index++);
  }
}

export function seededRandom(seed: number): Random {
  const sequence = new RandomSequence(seed);
  return () => sequence.next();
}
