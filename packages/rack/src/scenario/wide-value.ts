import { signedWord } from "@mvi71/module";
import type { FloatOrder } from "../base/float-words.js";
import { InputError } from "../base/input-error.js";
import type { WideKey, WideValue } from "../files/wide-schema.js";
import { fromRegisters, toRegisters } from "../hardware/field/register-types.js";
import { WIDE_TYPES } from "../hardware/field/slave-memory.js";
import type { Point } from "../hardware/rack/points/point.js";

export function wordsOf({ key, order, given }: WideValue<number>): number[] {
  return toRegisters(WIDE_TYPES[key], order, given).map(signedWord);
}

export function readWide({ row }: Point, key: WideKey, order: FloatOrder): number {
  return fromRegisters(WIDE_TYPES[key], order, [row.read(0), row.read(1)] as number[]);
}

export function requireTwoWords({ name, row, length = 2 }: Point, key: WideKey): void {
  const subject = `"${key}" takes two 16-bit words, and ${name}`;
  if (row.kind !== "word") throw new InputError(`${subject} is not one. Give its value without "${key}".`);
  if (length !== 2) throw new InputError(`${subject} names ${length}. Remove the ",L${length}".`);
  if (row.available < 2) throw new InputError(`${subject} has none after it. Name the first of the two.`);
}
