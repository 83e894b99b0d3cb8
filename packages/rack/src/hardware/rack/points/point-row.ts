import { signedWord } from "@mvi71/module";
import { MAX_STRING_LENGTH } from "@mvi71/plc-sim";
import { InputError } from "../../../base/input-error.js";
import { separatorHint } from "../../../base/separators.js";
import { suggest } from "../../../base/suggest.js";
import type { Register } from "../../field/datasheet-number.js";
import type { FieldSlave } from "../../field/field-slave.js";
import type { RackPort } from "../rack-port.js";
import type { Scalar } from "./point-value.js";

/** The registers of a slave that hold one value of a row. */
export interface SlaveRegisters extends Register {
  readonly port: RackPort;
  readonly slave: FieldSlave;
  readonly length: number;
}

/** A point and those that follow it. */
export interface PointRow {
  /** A `count` is a whole number that never wraps. A `choice` is one of `choices`. A `number` is what `fit` takes. */
  readonly kind: "bit" | "word" | "float" | "string" | "count" | "choice" | "number";
  readonly choices?: readonly string[];
  /** The choices that it can be set to, if not all. */
  readonly settings?: readonly string[];
  /** How many exist in a row from here. */
  readonly available: number;
  /** Set for a slave's data, however it was named. */
  readonly registers?: SlaveRegisters;
  readonly unit?: string;
  /** The value as it would read back, or else what the point can hold. */
  fit?(value: number): number | string;
  read(index: number): Scalar;
  /** A quick way to compare many values, if the row has one. */
  matches?(values: readonly Scalar[]): boolean;
  /** Absent if the point cannot be set. */
  write?(index: number, value: Scalar): void;
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const HEX = /^(?:(?:0x|&h|16#)([0-9a-f]+)|([0-9a-f]+)h)$/i;
const BINARY = /^(?:(?:0b|&b|2#)([01_ ]+)|([01]{16}|[01]{4}(?:[ _][01]{4}){3}))$/i;
const SWITCH_WORDS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

export function toSwitch(text: string): boolean | undefined {
  return SWITCH_WORDS.get(text.trim().toLowerCase());
}

/** Reads a number as a user types it: decimal, `0x00FF`, `00FFh`, `0b101`, or sixteen bits as RSLogix shows them. */
export function toNumber(input: Scalar | boolean): number | undefined {
  if (typeof input !== "string") return Number.isFinite(Number(input)) ? Number(input) : undefined;
  const text = input.trim().replace(/^[−–]/, "-");
  const bits = BINARY.exec(text)?.slice(1).find(Boolean)?.replace(/[ _]/g, "");
  if (bits) return parseInt(bits, 2);
  const [, prefixed, suffixed] = HEX.exec(text) ?? [];
  if (prefixed ?? suffixed) return parseInt((prefixed ?? suffixed)!, 16);
  return DECIMAL.test(text) ? Number(text) : undefined;
}

function numberFor({ kind }: PointRow, input: Scalar | boolean): number | undefined {
  if (kind === "bit") return toNumber(toSwitch(String(input)) ?? input);
  // Only in a word is a 1 and fifteen more digits sure to be bits.
  return kind !== "word" && /^1\d{15}$/.test(String(input)) ? Number(input) : toNumber(input);
}

/** The value as the point would read it back, or an error if the point cannot hold it. */
export function normalize(name: string, row: PointRow, input: Scalar | boolean): Scalar {
  const refuse = (remedy: string): never => {
    throw new InputError(
      `${name} cannot be ${JSON.stringify(input)}. ${remedy}${row.kind === "string" ? "" : separatorHint(input)}`,
    );
  };
  if (row.kind === "string") {
    const text = String(input);
    return text.length <= MAX_STRING_LENGTH
      ? text
      : refuse(`A string holds ${MAX_STRING_LENGTH} characters at most.`);
  }
  if (row.kind === "choice") {
    const choice = String(input).toLowerCase();
    return row.choices!.includes(choice) ? choice : refuse(suggest(choice, row.choices!));
  }
  const value = numberFor(row, input) ?? NaN;
  const isWithin = (min: number, max: number): boolean =>
    Number.isInteger(value) && value >= min && value <= max;
  switch (row.kind) {
    case "bit":
      return isWithin(0, 1) ? value : refuse("A bit is 0 or 1.");
    case "word":
      return isWithin(-32768, 65535)
        ? signedWord(value)
        : refuse("A word is a whole number from -32768 to 65535.");
    case "count":
      return isWithin(0, Infinity) ? value : refuse("A count is a whole number from 0 up.");
    case "number": {
      const held = row.fit!(value);
      return typeof held === "number" ? held : refuse(held);
    }
    case "float":
      return Number.isFinite(Math.fround(value))
        ? value
        : refuse("A float is a number such as 12.5 or 1e-3.");
  }
}
