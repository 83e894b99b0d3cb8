import { and, choose, differ, not, or } from "./logic.js";
import {
  argsOf,
  between,
  BOOL,
  type Builder,
  builder,
  constant,
  type Domain,
  FALSE,
  isConstant,
  type Operation,
  type Term,
  TRUE,
  widthFor,
  WORD,
} from "./term.js";

const BIT_NUMBERS = Array.from({ length: 16 }, (_, number) => number);

/** Sums and products are right in the width of their result, whatever the widths of their arguments. */
function inOwnWidth(symbol: string): NonNullable<Operation["smt"]> {
  return (print, own, a, b) => `(${symbol} ${print(a, widthFor(own))} ${print(b, widthFor(own))})`;
}

function spanning(...values: number[]): Domain {
  return between(Math.min(...values) + 0, Math.max(...values) + 0);
}

export const add = builder({
  name: "add",
  isCommutative: true,
  domain: (a, b) => between(a.low + b.low, a.high + b.high),
  evaluate: (a: number, b: number) => a + b,
  simplify: (a, b) => (b.value === 0 ? a : undefined),
  smt: inOwnWidth("bvadd"),
});

export const subtract = builder({
  name: "subtract",
  domain: (a, b) => between(a.low - b.high, a.high - b.low),
  evaluate: (a: number, b: number) => a - b,
  simplify: (a, b) => (b.value === 0 ? a : a === b ? constant(0) : undefined),
  smt: inOwnWidth("bvsub"),
});

export const multiply = builder({
  name: "multiply",
  isCommutative: true,
  isCostly: true,
  domain: (a, b) => spanning(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high),
  evaluate: (a: number, b: number) => a * b + 0,
  simplify: (a, b) => (b.value === 1 ? a : undefined),
  smt: inOwnWidth("bvmul"),
});

export const less = builder({
  name: "less",
  domain: () => BOOL,
  evaluate: (a: number, b: number) => Number(a < b),
  simplify: (a, b) => (a.high < b.low ? TRUE : a === b || a.low >= b.high ? FALSE : undefined),
  smt: (print, _, a, b) => `(bvslt ${print(a, widthFor(a, b))} ${print(b, widthFor(a, b))})`,
});

export function atMost(a: Term | number, b: Term | number): Term {
  return not(less(b, a));
}

export const least = builder({
  name: "least",
  isCommutative: true,
  domain: (a, b) => between(Math.min(a.low, b.low), Math.min(a.high, b.high)),
  evaluate: Math.min,
  simplify: (a, b) => (a.high <= b.low ? a : b.high <= a.low ? b : undefined),
  smt(print, own, a, b) {
    const [both, width] = [widthFor(a, b), widthFor(own)];
    return `(ite (bvslt ${print(a, both)} ${print(b, both)}) ${print(a, width)} ${print(b, width)})`;
  },
});

/** Dividing by zero gives zero here, and the caller says what the processor does then. */
function division(symbol: string): NonNullable<Operation["smt"]> {
  return (print, own, a, b) => {
    const width = widthFor(a, b, own);
    const zero = print(constant(0), width);
    const result = `(ite (= ${print(b, width)} ${zero}) ${zero} (${symbol} ${print(a, width)} ${print(b, width)}))`;
    return `((_ extract ${widthFor(own) - 1} 0) ${result})`;
  };
}

/** Splits a sum into a number of whole divisors and the rest, which spares the solver a long division for each timer. */
function wholeDivisors(sum: Term, { value: divisor }: Term): [count: Term, rest: Term] | undefined {
  if (typeof divisor !== "number" || divisor <= 0 || sum.low < 0) return undefined;
  const [a, b] = argsOf(sum, add) ?? [sum, constant(0)];
  for (const [part, rest] of [
    [a!, b!],
    [b!, a!],
  ] as const) {
    const [count, factor] = argsOf(part, multiply) ?? [];
    if (part.low >= 0 && rest.low >= 0 && Number(factor?.value) % divisor === 0)
      return [multiply(count!, Number(factor!.value) / divisor), rest];
  }
  if (sum.high < divisor || sum.high >= 2 * divisor) return undefined;
  const isBelow = less(sum, divisor);
  return [choose(isBelow, 0, 1), narrowed(choose(isBelow, sum, subtract(sum, divisor)), divisor - 1)];
}

/** Rounds towards zero. */
export const quotient: Builder = builder({
  name: "quotient",
  isCostly: true,
  domain(a, b) {
    if (b.low > 0)
      return spanning(...[a.low, a.high].flatMap((n) => [n / b.low, n / b.high].map(Math.trunc)));
    return spanning(a.low, a.high, -a.low, -a.high);
  },
  evaluate: (a: number, b: number) => (b === 0 ? 0 : Math.trunc(a / b) + 0),
  simplify(a, b) {
    const [count, rest] = wholeDivisors(a, b) ?? [];
    return count && add(count, quotient(rest!, b));
  },
  smt: division("bvsdiv"),
});

/** Has the sign of the dividend. */
export const remainder: Builder = builder({
  name: "remainder",
  isCostly: true,
  domain(a, b) {
    const most = Math.max(0, -b.low - 1, b.high - 1);
    return between(a.low < 0 ? -most : 0, most);
  },
  evaluate: (a: number, b: number) => (b === 0 ? 0 : (a % b) + 0),
  simplify(a, b) {
    if (a.low >= 0 && a.high < b.low) return a;
    const rest = wholeDivisors(a, b)?.[1];
    return rest && remainder(rest, b);
  },
  smt: division("bvsrem"),
});

/** For a value that is known to lie from 0 to the second argument, although its term's limits do not show that. */
const narrowed = builder({
  name: "narrowed",
  domain: (_, most) => between(0, most.high),
  evaluate: (a: number) => a,
  smt: (print, own, a) => print(a, widthFor(own)),
});

/** The low sixteen bits, with a sign. */
export const wrap = builder({
  name: "wrap",
  domain: () => WORD,
  evaluate: (a: number) => (a << 16) >> 16,
  simplify: (a) => (a.low >= WORD.low && a.high <= WORD.high ? a : undefined),
  smt: (print, _, a) => print(a, 16),
});

export function fitsWord(a: Term): Term {
  return and(atMost(WORD.low, a), atMost(a, WORD.high));
}

const BITS: readonly Builder[] = BIT_NUMBERS.map((number) =>
  builder({
    name: `bit${number}`,
    domain: () => BOOL,
    evaluate: (a: number) => (a >> number) & 1,
    simplify(a) {
      if (a.low >= 0 && a.high < 2 ** number) return FALSE;
      const [condition, first, second] = argsOf(a, choose) ?? [];
      if (condition) return choose(condition, bitOf(first!, number), bitOf(second!, number));
      return argsOf(a, fromBits)?.[number];
    },
    smt: (print, _, a) => `(= ((_ extract ${number} ${number}) ${print(a, number + 1)}) #b1)`,
  }),
);

export function bitOf(word: Term, number: number): Term {
  return word.operation === fromBits.operation ? word.args[number]! : BITS[number]!(word);
}

/** A word from its sixteen bits, the lowest first. */
export const fromBits: Builder = builder({
  name: "fromBits",
  domain: (...bits) => (bits[15] === FALSE ? between(0, WORD.high) : WORD),
  evaluate: (...bits: number[]) =>
    (bits.reduce((word, bit, number) => word | (bit << number), 0) << 16) >> 16,
  simplify(...bits) {
    const word = argsOf(bits[0]!, BITS[0]!)?.[0];
    return word && bits.every((bit, number) => bit === bitOf(word, number)) ? wrap(word) : undefined;
  },
  smt: (print, _, ...bits) =>
    `(concat ${bits
      .map((bit) => `(ite ${print(bit)} #b1 #b0)`)
      .reverse()
      .join(" ")})`,
});

/** Makes a word bit by bit. Words are combined this way, so that a slice keeps only the bits that matter. */
export function eachBit(bitAt: (number: number) => Term): Term {
  return fromBits(...BIT_NUMBERS.map(bitAt));
}

function bitwise(combine: (a: Term, b: Term) => Term): (a: Term, b: Term) => Term {
  return (a, b) => eachBit((number) => combine(bitOf(a, number), bitOf(b, number)));
}

export const bitAnd = bitwise(and);
export const bitOr = bitwise(or);
export const bitXor = bitwise(differ);

/** The bits of `value` where the mask is set, and those of `rest` elsewhere. */
export function throughBits(mask: Term, value: Term, rest: Term): Term {
  if (isConstant(mask) && (Number(mask.value) & 0xffff) === 0xffff) return value;
  return eachBit((number) => choose(bitOf(mask, number), bitOf(value, number), bitOf(rest, number)));
}
