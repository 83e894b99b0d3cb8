import { STATUS } from "../data-table/status-file.js";
import { roundHalfToEven, writeFloat } from "../data-table/values.js";
import { MINOR_FAULT } from "./faults.js";
import type { Machine } from "./machine.js";

/** Bits of S:0. */
export const FLAG = { OVERFLOW: 2, ZERO: 4, SIGN: 8 } as const;

function flagsOf(value: number): number {
  return value === 0 ? FLAG.ZERO : value < 0 ? FLAG.SIGN : 0;
}

export function overflow(machine: Machine): void {
  machine.words[STATUS.ARITHMETIC_FLAGS]! |= FLAG.OVERFLOW;
  machine.minorFault(MINOR_FAULT.OVERFLOW);
}

export function hasOverflowed(words: Int16Array): boolean {
  return (words[STATUS.ARITHMETIC_FLAGS]! & FLAG.OVERFLOW) !== 0;
}

/** Rounds, wraps and sets the flags. A result that is no number leaves the word as it was. */
export function storeWord(machine: Machine, at: number, value: number): void {
  const rounded = roundHalfToEven(value);
  const wrapped = (rounded << 16) >> 16;
  const isNumber = Number.isFinite(rounded);
  machine.words[STATUS.ARITHMETIC_FLAGS] = isNumber ? flagsOf(wrapped) : 0;
  if (wrapped !== rounded) overflow(machine);
  if (isNumber) machine.words[at] = wrapped;
}

export function storeFloat(machine: Machine, at: number, value: number): void {
  const single = Math.fround(value);
  machine.words[STATUS.ARITHMETIC_FLAGS] = flagsOf(single);
  if (!Number.isFinite(single)) overflow(machine);
  writeFloat(machine.words, at, single);
}
