import {
  argsOf,
  between,
  BOOL,
  type Builder,
  builder,
  FALSE,
  isConstant,
  type Term,
  TRUE,
  unbounded,
  widthFor,
} from "./term.js";

export const not: Builder = builder({
  name: "not",
  domain: () => BOOL,
  evaluate: (a: number) => 1 - a,
  simplify: (a) => argsOf(a, not)?.[0],
  smt: (print, _, a) => `(not ${print(a)})`,
});

function areOpposite(a: Term, b: Term): boolean {
  return argsOf(a, not)?.[0] === b || argsOf(b, not)?.[0] === a;
}

/** `decisive` is the value of one argument that settles the result. */
function connective(name: string, decisive: Term): Builder {
  const own: Builder = builder({
    name,
    isCommutative: true,
    domain: () => BOOL,
    evaluate: decisive === TRUE ? (a: number, b: number) => a | b : (a: number, b: number) => a & b,
    shortCut: (a, b) => (b === decisive ? b : isConstant(b) || a === b ? a : undefined),
    simplify: (a, b) => (areOpposite(a, b) ? decisive : argsOf(b, own)?.includes(a) ? b : undefined),
    smt: (print, _, a, b) => `(${name} ${print(a)} ${print(b)})`,
  });
  return own;
}

export const and = connective("and", FALSE);
export const or = connective("or", TRUE);

export function all(terms: readonly Term[]): Term {
  return terms.reduce((sum, term) => and(sum, term), TRUE);
}

export function any(terms: readonly Term[]): Term {
  return terms.reduce((sum, term) => or(sum, term), FALSE);
}

/** The second argument if the first holds, and otherwise the third. */
export const choose: Builder = builder({
  name: "choose",
  domain: (_, a, b) =>
    a.sort === "int"
      ? between(Math.min(a.low, b.low), Math.max(a.high, b.high))
      : a.sort === "bool"
        ? BOOL
        : unbounded(a.sort),
  evaluate: (condition: number, a: number, b: number) => (condition ? a : b),
  shortCut: (condition, a, b) => (condition === TRUE ? a : condition === FALSE || a === b ? b : undefined),
  simplify(condition, a, b) {
    if (argsOf(condition, not)) return choose(not(condition), b, a);
    if (argsOf(a, choose)?.[0] === condition) return choose(condition, a.args[1]!, b);
    if (argsOf(b, choose)?.[0] === condition) return choose(condition, a, b.args[2]!);
    if (a === TRUE || a === condition) return or(condition, b);
    if (b === FALSE || b === condition) return and(condition, a);
    if (a === FALSE) return and(not(condition), b);
    return b === TRUE ? or(not(condition), a) : undefined;
  },
  smt(print, own, condition, a, b) {
    const width = own.sort === "int" ? widthFor(own) : undefined;
    return `(ite ${print(condition)} ${print(a, width)} ${print(b, width)})`;
  },
});

/** Whether two terms of one sort have the very same value. For floats, the two zeros differ and all NaNs are one. */
export const same: Builder = builder({
  name: "same",
  isCommutative: true,
  domain: () => BOOL,
  evaluate: (a: number, b: number) => Number(Object.is(a, b)),
  simplify(a, b) {
    if (a === b) return TRUE;
    if (a.high < b.low || b.high < a.low || areOpposite(a, b)) return FALSE;
    if (!isConstant(b)) return undefined;
    if (b.sort === "bool") return b === TRUE ? a : not(a);
    const [condition, first, second] = argsOf(a, choose) ?? [];
    const hasConstants = condition && isConstant(first!) && isConstant(second!);
    return hasConstants ? choose(condition, same(first!, b), same(second!, b)) : undefined;
  },
  smt(print, _, a, b) {
    const width = a.sort === "int" ? widthFor(a, b) : undefined;
    return `(= ${print(a, width)} ${print(b, width)})`;
  },
});

export function differ(a: Term | number, b: Term | number): Term {
  return not(same(a, b));
}

/** All that plainly holds when a condition does. */
export function consequencesOf(condition: Term): Set<Term> {
  const known = new Set([condition]);
  for (const term of known) {
    const denied = argsOf(term, not)?.[0];
    const parts = denied ? argsOf(denied, or)?.map((part) => not(part)) : argsOf(term, and);
    for (const part of parts ?? []) known.add(part);
  }
  return known.add(TRUE);
}

/** As `or`, but two paths that parted at one condition join to just what they had in common. */
export function rejoin(a: Term, b: Term): Term {
  const [left, right] = [argsOf(a, and) ?? [], argsOf(b, and) ?? []];
  const shared = left.find((part) => right.includes(part));
  if (!shared) return or(a, b);
  const [own, other] = [left, right].map((parts) => parts.find((part) => part !== shared)!);
  return and(shared, or(own!, other!));
}
