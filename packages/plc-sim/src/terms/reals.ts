import { roundHalfToEven, single, singleBits } from "../data-table/values.js";
import { choose } from "./logic.js";
import {
  argsOf,
  between,
  BOOL,
  type Builder,
  builder,
  constant,
  isConstant,
  type Term,
  unbounded,
  widthFor,
  WORD,
} from "./term.js";

export type Precision = "single" | "double";

/** The sizes of the exponent and of the significand, as SMT-LIB writes them. */
export const FLOAT_SIZES: Readonly<Record<Precision, string>> = { single: "8 24", double: "11 53" };

const EXACT_IN_SINGLE = 2 ** 24;
const ROUNDS: Readonly<Record<Precision, (value: number) => number>> = {
  single: Math.fround,
  double: Number,
};

function inEachPrecision(make: (precision: Precision) => Builder): Readonly<Record<Precision, Builder>> {
  return { single: make("single"), double: make("double") };
}

/** Converts a whole number or a float. */
export const toReal = inEachPrecision((precision) =>
  builder({
    name: `to-${precision}`,
    isCostly: true,
    domain: () => unbounded(precision),
    evaluate: ROUNDS[precision],
    simplify: (a) => (a.sort === precision ? a : undefined),
    smt: (print, _, a) => `((_ to_fp ${FLOAT_SIZES[precision]}) RNE ${print(a)})`,
  }),
);

/** The lesser precision that holds all of these exactly. */
export function precisionFor(...terms: Term[]): Precision {
  const fits = ({ sort, low, high }: Term): boolean =>
    sort === "single" || (sort === "int" && Math.max(-low, high) <= EXACT_IN_SINGLE);
  return terms.every(fits) ? "single" : "double";
}

/** Both arguments have the precision of the result. */
function arithmetic(name: string, calculate: (a: number, b: number) => number): Record<Precision, Builder> {
  return inEachPrecision((precision) =>
    builder({
      name: `${name}-${precision}`,
      isCommutative: name === "add" || name === "mul",
      isCostly: true,
      domain: () => unbounded(precision),
      evaluate: (a: number, b: number) => ROUNDS[precision](calculate(a, b)),
      smt: (print, _, a, b) => `(fp.${name} RNE ${print(a)} ${print(b)})`,
    }),
  );
}

export const addReals = arithmetic("add", (a, b) => a + b);
export const subtractReals = arithmetic("sub", (a, b) => a - b);
export const multiplyReals = arithmetic("mul", (a, b) => a * b);
export const divideReals = arithmetic("div", (a, b) => a / b);

function comparison(name: string, holds: (a: number, b: number) => boolean): Builder {
  return builder({
    name: `real-${name}`,
    isCommutative: name === "eq",
    domain: () => BOOL,
    evaluate: (a: number, b: number) => Number(holds(a, b)),
    smt: (print, _, a, b) => `(fp.${name} ${print(a)} ${print(b)})`,
  });
}

/** Each of these is false for a NaN. */
export const realLess = comparison("lt", (a, b) => a < b);
export const realAtMost = comparison("leq", (a, b) => a <= b);
export const realEqual = comparison("eq", (a, b) => a === b);

export const isFinite = builder({
  name: "is-finite",
  domain: () => BOOL,
  evaluate: (a: number) => Number(Number.isFinite(a)),
  smt: (print, _, a) => `(not (or (fp.isNaN ${print(a)}) (fp.isInfinite ${print(a)})))`,
});

/** `rounded` is exact below this size, and gives this number for all else. */
export const TOO_LARGE = 2 ** 31;

/** The nearest whole number, with halves going to the even one. */
export const rounded = builder({
  name: "rounded",
  isCostly: true,
  domain: () => between(-TOO_LARGE, TOO_LARGE),
  evaluate: (a: number) => (Math.abs(a) < TOO_LARGE ? roundHalfToEven(a) + 0 : TOO_LARGE),
  smt(print, own, a) {
    const [width, limit] = [widthFor(own), print(constant(TOO_LARGE, a.sort))];
    const exact = `((_ fp.to_sbv ${width}) RNE ${print(a)})`;
    return `(ite (fp.lt (fp.abs ${print(a)}) ${limit}) ${exact} ${print(constant(TOO_LARGE), width)})`;
  },
});

/** The high word of a single, and its low word. */
export const HALVES: readonly Builder[] = [16, 0].map((shift) =>
  builder({
    name: `half${shift}`,
    domain: () => WORD,
    evaluate(a: number) {
      single[0] = a;
      return (singleBits[0]! << (16 - shift)) >> 16;
    },
    smt: (print, _, a) => `((_ extract ${shift + 15} ${shift}) (fp.to_ieee_bv ${print(a)}))`,
  }),
);

/** A single from its high word and its low word. */
export const fromHalves: Builder = builder({
  name: "from-halves",
  domain: () => unbounded("single"),
  evaluate(high: number, low: number) {
    singleBits[0] = (high << 16) | (low & 0xffff);
    return single[0]!;
  },
  simplify(high, low) {
    const whole = argsOf(high, HALVES[0]!)?.[0];
    if (whole && argsOf(low, HALVES[1]!)?.[0] === whole) return whole;
    const condition = argsOf(high, choose)?.[0];
    const isAlike = condition && (isConstant(low) || argsOf(low, choose)?.[0] === condition);
    const side = (at: number): Term => fromHalves(high.args[at]!, low.args[at] ?? low);
    return isAlike ? choose(condition, side(1), side(2)) : undefined;
  },
  smt: (print, _, high, low) => `((_ to_fp 8 24) (concat ${print(high, 16)} ${print(low, 16)}))`,
});
