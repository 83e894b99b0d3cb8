import type { Allocator } from "./allocator.js";
import { branch, type NewRung, series, timerOn } from "./rung-text.js";

interface FreshData {
  /** The link's `good` bit. */
  readonly linkGood: string;
  /** Where the ladder keeps the error code of each command that the data depends on. */
  readonly errorWords: readonly string[];
  /** The symbol of the new bit. */
  readonly name: string;
  /** What the data is, such as "slave 3, 40011 to 40014". */
  readonly subject: string;
  /**
   * How long the codes must be 0 before the bit comes on. An error word that crosses in another block than its
   * data can clear before that data arrives, and a delay of a round of blocks covers that.
   */
  readonly delayMs?: number | undefined;
  /** Outputs to run while the bit is on. */
  readonly whileFresh?: readonly string[] | undefined;
}

/** Writes a rung whose bit is on while the link is good and the commands' last polls succeeded. */
export function freshRungs(free: Allocator, data: FreshData): { fresh: string; rungs: NewRung[] } {
  const { linkGood, errorWords, name, subject, delayMs, whileFresh = [] } = data;
  const fresh = free.bit(name, `Good: ${subject}`);
  const timer = delayMs && free.timer(`${name}_DELAY`, `Good for long enough: ${subject}`);
  const outputs = [`OTE ${fresh}`, ...whileFresh];
  const text = series(
    `XIC ${linkGood}`,
    // Timeouts are negative and exceptions are positive, so only 0 is good.
    ...errorWords.map((word) => `EQU ${word} 0`),
    timer ? branch(timerOn(timer, delayMs), `XIC ${timer}/DN ${branch(...outputs)}`) : branch(...outputs),
  );
  const comment = `The data of ${subject} is good while the link is good and its error code is 0.`;
  return { fresh, rungs: [{ comment, text }] };
}
