import { ConstantPool } from "../compiler/constant-pool.js";
import { Emitter } from "../compiler/emitter.js";
import { Layout } from "../data-table/layout.js";
import { roundHalfToEven } from "../data-table/values.js";
import { isDivision, type Value } from "../instructions/operators.js";
import { wrapStep } from "../runtime/expression-steps.js";
import * as int from "../terms/integers.js";
import { and, choose, differ, not, or, same } from "../terms/logic.js";
import * as real from "../terms/reals.js";
import { builder, constant, FALSE, type Term, TRUE, unbounded, WORD } from "../terms/term.js";

/** A number as the compiled scan has it. With `over`, it is that exact quotient of two whole numbers. */
export interface Numeric {
  readonly term: Term;
  readonly range: Value["range"];
  readonly over?: Term;
}

type Reals = Readonly<Record<real.Precision, (a: Term, b: Term) => Term>>;
type Comparison = readonly [whole: (a: Term, b: Term) => Term, real: (a: Term, b: Term) => Term];

const COMPARISONS: Readonly<Record<string, Comparison>> = {
  "=": [same, real.realEqual],
  "<>": [differ, (a, b) => not(real.realEqual(a, b))],
  "<": [int.less, real.realLess],
  "<=": [int.atMost, real.realAtMost],
  ">": [(a, b) => int.less(b, a), (a, b) => real.realLess(b, a)],
  ">=": [(a, b) => int.atMost(b, a), (a, b) => real.realAtMost(b, a)],
};
const BITWISE: Readonly<Record<string, (a: Term, b: Term) => Term>> = {
  AND: int.bitAnd,
  OR: int.bitOr,
  XOR: int.bitXor,
};
const ARITHMETIC: Readonly<Record<string, readonly [whole: (a: Term, b: Term) => Term, Reals]>> = {
  "+": [int.add, real.addReals],
  "-": [int.subtract, real.subtractReals],
  "*": [int.multiply, real.multiplyReals],
};

export function word(term: Term): Numeric {
  return { term, range: "word" };
}

function isWhole({ term, over }: Numeric): boolean {
  return term.sort === "int" && !over;
}

/** The number as one term. */
function plain({ term, over }: Numeric): Term {
  return over ? real.divideReals.double(real.toReal.double(term), real.toReal.double(over)) : term;
}

function inOnePrecision(...numbers: Numeric[]): [real.Precision, Term, Term] {
  const terms = numbers.map(plain);
  const precision = real.precisionFor(...terms);
  return [precision, real.toReal[precision](terms[0]!), real.toReal[precision](terms[1]!)];
}

export function asSingle(number: Numeric): Term {
  const { term, over } = number;
  // A quotient that is rounded to a double and then to a single is the one that is rounded to a single at once.
  if (over) return real.divideReals.single(real.toReal.single(term), real.toReal.single(over));
  return real.toReal.single(term);
}

export function compare(operator: string, left: Numeric, right: Numeric): Term {
  const [ofWhole, ofReals] = COMPARISONS[operator]!;
  if (isWhole(left) && isWhole(right)) return ofWhole(left.term, right.term);
  const [, a, b] = inOnePrecision(left, right);
  return ofReals(a, b);
}

export function binary(operator: string, left: Numeric, right: Numeric): Numeric {
  if (COMPARISONS[operator]) return word(choose(compare(operator, left, right), 1, 0));
  if (BITWISE[operator]) return word(BITWISE[operator](asWord(left), asWord(right)));
  const [ofWhole, ofReals] = ARITHMETIC[operator] ?? [undefined, isDivision(operator) && real.divideReals];
  if (isWhole(left) && isWhole(right)) {
    if (ofWhole) return { term: ofWhole(left.term, right.term), range: "integer" };
    if (ofReals) return { term: left.term, over: right.term, range: "exact" };
    const over = choose(same(right.term, 0), 0, 1);
    if (operator === "MOD") return { term: int.remainder(left.term, right.term), over, range: "exact" };
  }
  if (!ofReals) return asCompiled(operator, left, right);
  if (left.range !== "float" && right.range !== "float")
    return {
      term: ofReals.double(real.toReal.double(plain(left)), real.toReal.double(plain(right))),
      range: "exact",
    };
  const [precision, a, b] = inOnePrecision(left, right);
  return { term: real.toReal.single(ofReals[precision](a, b)), range: "float" };
}

export function unary(operator: string, argument: Numeric): Numeric {
  if (operator === "NOT") return word(int.bitXor(asWord(argument), constant(-1)));
  return operator === "-" ? binary("-", word(constant(0)), argument) : asCompiled(operator, argument);
}

/** An operator such as SIN. It is worked out by the scan's own code, and the solver takes it for an unknown function. */
function asCompiled(operator: string, ...numbers: Numeric[]): Numeric {
  const pool = new ConstantPool();
  const emit = new Emitter(new Layout([]), pool);
  const [a, b] = numbers.map(({ range }, at): Value => ({ code: "ab"[at]!, range }));
  const { code, range } = b ? emit.binary(operator, a!, b) : emit.unary(operator, a!);
  const run = builder({
    name: `${operator}-${a!.range}-${b?.range}`,
    domain: () => unbounded(range === "float" ? "single" : "double"),
    evaluate: pool.evaluate(`return(a,b)=>${code};`),
  });
  return { term: run(...numbers.map(plain)), range };
}

const wrapHuge = builder({
  name: "wrap-huge",
  domain: () => WORD,
  evaluate: (a: number) => (roundHalfToEven(a) << 16) >> 16,
});

const wrapRealStep = builder({ name: "wrap-step", domain: () => unbounded("double"), evaluate: wrapStep });

/** A number as a word would take it: rounded and wrapped. One that is no number gives 0. */
export function toWord(number: Numeric): { value: Term; fits: Term; isNumber: Term } {
  const { term, over } = number;
  if (term.sort !== "int") {
    const nearest = real.rounded(term);
    const value = choose(same(nearest, real.TOO_LARGE), wrapHuge(term), int.wrap(nearest));
    return { value, fits: int.fitsWord(nearest), isNumber: real.isFinite(term) };
  }
  const nearest = over ? nearestQuotient(term, over) : term;
  const isNumber = over ? differ(over, 0) : TRUE;
  return { value: int.wrap(nearest), fits: and(isNumber, int.fitsWord(nearest)), isNumber };
}

export function asWord(number: Numeric): Term {
  return toWord(number).value;
}

/** Halves go to the even number. */
function nearestQuotient(dividend: Term, divisor: Term): Term {
  const size = (term: Term): Term => choose(int.less(term, 0), int.subtract(0, term), term);
  const whole = int.quotient(dividend, divisor);
  const rest = size(int.remainder(dividend, divisor));
  const twice = int.add(rest, rest);
  const isAway = or(int.less(size(divisor), twice), and(same(twice, size(divisor)), int.bitOf(whole, 0)));
  const away = choose(same(int.less(dividend, 0), int.less(divisor, 0)), 1, -1);
  return int.add(whole, choose(isAway, away, 0));
}

/** What one step of an expression hands to the next, and whether it overflowed. */
export function finishStep(number: Numeric): { result: Numeric; overflows: Term } {
  const { term, over, range } = number;
  if (range === "word") return { result: number, overflows: FALSE };
  if (range === "float") return { result: number, overflows: not(real.isFinite(term)) };
  if (range === "integer") return { result: word(int.wrap(term)), overflows: not(int.fitsWord(term)) };
  if (over) {
    const wraps = and(same(term, WORD.low), same(over, -1));
    // A step never gives minus zero, so a dividend of zero goes over a positive divisor.
    const isPositive = or(wraps, and(same(term, 0), int.less(over, 0)));
    return {
      result: { term, over: choose(isPositive, 1, over), range },
      overflows: or(wraps, same(over, 0)),
    };
  }
  const limit = (value: number): Term => constant(value, "double");
  const fits = and(real.realAtMost(limit(WORD.low), term), real.realLess(term, limit(-WORD.low)));
  const unsigned = choose(real.realEqual(term, limit(0)), limit(0), term);
  return { result: { term: choose(fits, unsigned, wrapRealStep(term)), range }, overflows: not(fits) };
}
