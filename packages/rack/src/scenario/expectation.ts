import { signedWord } from "@mvi71/module";
import { FLOAT_ORDERS, type FloatOrder } from "../base/float-words.js";
import { InputError } from "../base/input-error.js";
import { type WideKeys, type WideValue, wideValueOf } from "../files/wide-schema.js";
import { formatValue, type Point } from "../hardware/rack/points/point.js";
import { toNumber } from "../hardware/rack/points/point-row.js";
import type { PointInput, Scalar } from "../hardware/rack/points/point-value.js";
import type { Rack } from "../hardware/rack/rack.js";
import { readWide, requireTwoWords } from "./wide-value.js";

interface Bounds {
  readonly min?: number | string | undefined;
  readonly max?: number | string | undefined;
}

export type Comparison = Bounds &
  WideKeys<number | Bounds> & { readonly not?: PointInput | undefined; readonly equals?: string | undefined };

export type ExpectedValue = PointInput | Comparison;

/** What one point should be. */
export interface Expectation {
  readonly point: string;
  /** Such as "be 900" or "change". */
  readonly wanted: string;
  /** How many values in a row make up the one that it is about. */
  readonly length?: number;
  /** Takes the present value as the one that `changes` and `steady` compare with. */
  begin?(): void;
  holds(): boolean;
  /** It must be asked after every event until it holds, and then holds for good. */
  readonly remembers?: true;
  /** Such as "it is 0". */
  actual(): string;
  /** Which of several values is the first that is wrong, or -1. */
  firstWrong?(): number;
  /** Why it may not mean what its writer thinks, if it holds as things stand. */
  doubt?(): string | undefined;
}

const LARGEST_SIGNED_WORD = 32767;

export function isComparison(expected: ExpectedValue): expected is Comparison {
  return typeof expected === "object" && !Array.isArray(expected);
}

export function expectationOf(rack: Rack, name: string, expected: ExpectedValue): Expectation {
  const point = rack.point(name);
  if (expected === "changes") return changing(point);
  if (expected === "steady") return steady(point);
  if (!isComparison(expected)) return equal(point, expected);
  const { not, equals, ...bounds } = expected;
  const wide = wideValueOf(expected);
  if (wide) return inTwoWords(point, wide);
  if (equals !== undefined) return sameAs(point, rack.point(equals));
  if (not === undefined) return inBounds(point, bounds);
  return unequal(point, not);
}

/** A row differs as soon as one of its values does, though `{ not: 0 }` reads as if each must. */
function unequal(point: Point, input: PointInput): Expectation {
  const opposite = equal(point, input);
  const values = point.valuesOf(input);
  const round = (value: Scalar): Scalar =>
    point.row.kind === "float" ? Math.fround(value as number) : value;
  const doubt = (): string | undefined =>
    point.readMany(values.length).some((value) => round(value) === round(values[0]!))
      ? `${point.name} passed although ${opposite.actual()}: "not" on a row asks only that one value differs. Name each point by itself, or if one will do, write { not: [${values.join(", ")}] }.`
      : undefined;
  return {
    ...opposite,
    wanted: `not ${opposite.wanted}`,
    holds: () => !opposite.holds(),
    ...(values.length > 1 && !Array.isArray(input) && { doubt }),
  };
}

function show(values: Scalar[]): string {
  return formatValue(values.length === 1 ? values[0]! : values);
}

function reads({ row }: Point, values: readonly Scalar[]): boolean {
  if (row.matches) return row.matches(values);
  for (let index = 0; index < values.length; index++) {
    const [actual, value] = [row.read(index), values[index]];
    if (actual === value) continue;
    // 0.1 is not a single-precision number, but the nearest one is what its writer means.
    if (row.kind !== "float" || !Object.is(Math.fround(actual as number), Math.fround(value as number)))
      return false;
  }
  return true;
}

function firstUnlike(point: Point, values: readonly Scalar[]): number {
  return values.findIndex((_, index) => !reads(point, values.slice(0, index + 1)));
}

export function equal(point: Point, input: PointInput): Expectation {
  const values = point.valuesOf(input);
  return {
    point: point.name,
    wanted: `be ${show(values)}`,
    holds: () => reads(point, values),
    firstWrong: () => firstUnlike(point, values),
    actual: () => `it is ${show(point.readMany(values.length))}`,
  };
}

function isText({ row }: Point): boolean {
  return row.kind === "choice" || row.kind === "string";
}

function sameAs(point: Point, other: Point): Expectation {
  if (point.name.trim().toLowerCase() === other.name.trim().toLowerCase())
    throw new InputError(`${point.name} always equals itself. Name another point.`);
  if (isText(point) !== isText(other))
    throw new InputError(`${point.name} can never equal ${other.name}, as only one of them is a number.`);
  const length = point.length ?? other.length ?? 1;
  if ((other.length ?? length) !== length)
    throw new InputError(`${point.name} and ${other.name} differ in length. Make them agree.`);
  const short = [point, other].find(({ row }) => row.available < length);
  if (short) throw new InputError(`${short.name} is too near the end to start a row of ${length} values.`);
  const kinds = [point.row.kind, other.row.kind];
  // As with a value in the file, 40000 is the word -25536, and a float has single precision.
  const comparable = (value: Scalar): Scalar => {
    if (typeof value === "string") return value;
    if (kinds.includes("float")) return Math.fround(value);
    return kinds.includes("word") && value === (value & 0xffff) ? signedWord(value) : value;
  };
  return {
    point: point.name,
    wanted: `equal ${other.name}`,
    holds: () =>
      point.readMany(length).every((value, at) => comparable(value) === comparable(other.row.read(at))),
    actual: () =>
      `it is ${show(point.readMany(length))} and ${other.name} is ${show(other.readMany(length))}`,
  };
}

function inTwoWords(point: Point, { key, order, given }: WideValue<number | Bounds>): Expectation {
  requireTwoWords(point, key);
  const bounds = typeof given === "number" ? { min: given, max: given } : given;
  const range = rangeOf(point, bounds, key === "float");
  const holdsIn = (each: FloatOrder): boolean => range.includes(readWide(point, key, each));
  return {
    point: point.name,
    wanted: `${typeof given === "number" ? `be ${given}` : range.wanted} as ${key === "int32" ? "an" : "a"} ${key} in ${order} order`,
    holds: () => holdsIn(order),
    length: 2,
    actual() {
      const better = typeof given === "number" && FLOAT_ORDERS.find(holdsIn);
      const hint = better ? `, which hold ${given} in ${better} order` : "";
      return `it is ${readWide(point, key, order)}, from the words ${show(point.readMany(2))}${hint}`;
    },
  };
}

function steady(point: Point): Expectation {
  const length = point.length ?? 1;
  let first: Scalar[] = [];
  return {
    point: point.name,
    wanted: "be steady",
    begin: () => (first = point.readMany(length)),
    holds: () => reads(point, first),
    ...(length > 1 && { firstWrong: () => firstUnlike(point, first) }),
    actual: () => `it went from ${show(first)} to ${show(point.readMany(length))}`,
  };
}

function changing(point: Point): Expectation {
  const { row, length = 1 } = point;
  let first: Scalar[] | undefined;
  let changed = false;
  // Hundreds of these may be asked after every event, and one comparison shows that a single value is as it was.
  const isUnchanged = (values: Scalar[]): boolean =>
    (length === 1 && row.read(0) === values[0]) || reads(point, values);
  return {
    point: point.name,
    wanted: "change",
    remembers: true,
    begin: () => (first ??= point.readMany(length)),
    holds: () => (changed ||= first !== undefined && !isUnchanged(first)),
    actual: () => `it stayed ${formatValue(point.read())}`,
  };
}

function inBounds(point: Point, bounds: Bounds): Expectation {
  const { name, row } = point;
  if (isText(point))
    throw new InputError(`${name} is not a number, so it has no "min" or "max". Give a value.`);
  const { min, max, wanted, includes } = rangeOf(point, bounds, row.kind === "float");
  const unsigned = row.kind === "word" && Math.max(min ?? 0, max ?? 0) > LARGEST_SIGNED_WORD;
  if (unsigned && Math.min(min ?? 0, max ?? 0) < 0) {
    throw new InputError(
      `The range for ${name} mixes signed and unsigned words. Keep it within -32768 to 32767, or 0 to 65535.`,
    );
  }
  const read = (): number[] =>
    (point.readMany(point.length ?? 1) as number[]).map((value) => (unsigned ? value & 0xffff : value));
  return {
    point: name,
    wanted,
    holds: () => read().every(includes),
    firstWrong: () => read().findIndex((value) => !includes(value)),
    actual: () => `it is ${show(read())}`,
  };
}

interface Range {
  readonly min: number | undefined;
  readonly max: number | undefined;
  readonly wanted: string;
  readonly includes: (value: number) => boolean;
}

function rangeOf(point: Point, bounds: Bounds, isFloat: boolean): Range {
  const [min, max] = [boundOf(point, bounds.min), boundOf(point, bounds.max)];
  const [low, high] = [min ?? -Infinity, max ?? Infinity];
  if (low > high) throw new InputError(`The "min" of ${point.name} is above its "max". Swap them.`);
  const round = isFloat ? Math.fround : Number;
  return {
    min,
    max,
    wanted:
      min === undefined
        ? `be at most ${max}`
        : max === undefined
          ? `be at least ${min}`
          : `be from ${min} to ${max}`,
    includes: (value) => round(value) >= round(low) && round(value) <= round(high),
  };
}

function boundOf({ name }: Point, bound: number | string | undefined): number | undefined {
  if (bound === undefined) return undefined;
  const value = toNumber(bound);
  if (value === undefined) throw new InputError(`${name} cannot be compared with "${bound}". Give a number.`);
  return value;
}
