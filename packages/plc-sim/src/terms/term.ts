/** A row is all the results of one run of an instruction that has no encoding. */
export type Sort = "bool" | "int" | "single" | "double" | "row";

/** A truth is 1 or 0. */
export type TermValue = number | readonly number[];

/** What a term can be. A whole number is exact and never wraps, so it carries its limits. */
export interface Domain {
  readonly sort: Sort;
  readonly low: number;
  readonly high: number;
}

/** A formula over the variables of one question. Equal formulas are the same object. */
export interface Term extends Domain {
  /** A term's number is higher than those of its arguments. */
  readonly id: number;
  readonly operation: Operation | undefined;
  readonly args: readonly Term[];
  /** Only a constant has a value, and only a variable has a name. */
  readonly value: TermValue | undefined;
  readonly name: string | undefined;
  readonly space: Space | undefined;
  /** The number of the last walk that came to it, which saves each walk a set of its own. */
  lastWalk: number;
}

/** Writes a term's argument in SMT-LIB. A whole number is stretched or cut to `width` bits. */
export type Print = (term: Term, width?: number) => string;

/** All that is known of one kind of term. */
export interface Operation {
  readonly name: string;
  readonly isCommutative?: boolean;
  /** The solver is slow on it, so a proof first tries to do without its meaning. */
  readonly isCostly?: boolean;
  domain(...args: Term[]): Domain;
  evaluate(...values: never[]): TermValue;
  /** A simpler term that means the same, if there is one. */
  simplify?(...args: Term[]): Term | undefined;
  /** As `simplify`, for a case that is so common and so quick to see that it is not worth remembering. */
  shortCut?(a: Term, b: Term, c: Term): Term | undefined;
  /** Without this, the solver knows only that equal arguments give equal results. */
  smt?(print: Print, own: Term, ...args: Term[]): string;
}

export const BOOL: Domain = { sort: "bool", low: 0, high: 1 };

export function between(low: number, high: number): Domain {
  return { sort: "int", low, high };
}

export function unbounded(sort: Sort): Domain {
  return { sort, low: -Infinity, high: Infinity };
}

export const WORD = between(-32768, 32767);

let termCount = 0;

function newTerm({ sort, low, high }: Domain, parts: Partial<Term>): Term {
  const { operation, args = [], value, name, space } = parts;
  return { id: termCount++, sort, low, high, operation, args, value, name, space, lastWalk: 0 };
}

/** More terms than this would not fit in a small computer's memory. */
const MOST_TERMS = 1_500_000;

/** Thrown when a question has grown too large to hold. */
export class TooManyTerms extends Error {}

/** The terms of one question, which are forgotten with it. */
export class Space {
  readonly terms = new Map<string, Term>();

  constructor(readonly mostTerms = MOST_TERMS) {}

  /** The same name gives the same variable. */
  variable(name: string, domain: Domain): Term {
    const key = `$${name}`;
    if (!this.terms.has(key)) this.terms.set(key, newTerm(domain, { name, space: this }));
    return this.terms.get(key)!;
  }
}

const constants = new Map<string, Term>();

export function constant(value: TermValue, sort: Sort = "int"): Term {
  if (typeof value !== "number") return newTerm(unbounded(sort), { value });
  const isWhole = sort === "int" || sort === "bool";
  const key = `${sort} ${!isWhole && Object.is(value, -0) ? "-0" : value}`;
  if (!constants.has(key)) {
    const domain = isWhole ? { sort, low: value + 0, high: value + 0 } : unbounded(sort);
    constants.set(key, newTerm(domain, { value: isWhole ? value + 0 : value }));
  }
  return constants.get(key)!;
}

export const TRUE = constant(1, "bool");
export const FALSE = constant(0, "bool");

export function isConstant({ value }: Term): boolean {
  return value !== undefined;
}

/** Constants go last, because their numbers depend on what was asked before, and answers must not. */
function rank(term: Term): number {
  return isConstant(term) ? Infinity : term.id;
}

export function apply(operation: Operation, given: readonly Term[]): Term {
  const args = operation.isCommutative && rank(given[0]!) > rank(given[1]!) ? given.toReversed() : given;
  const space = args[0]!.space ?? args.find((arg) => arg.space)?.space;
  if (!space)
    return constant(
      operation.evaluate(...args.map(({ value }) => value as never)),
      operation.domain(...args).sort,
    );
  const plain = operation.shortCut?.(args[0]!, args[1]!, args[2]!);
  if (plain) return plain;
  let key = operation.name;
  for (let at = 0; at < args.length; at++) key += ` ${args[at]!.id}`;
  let term = space.terms.get(key);
  if (!term) {
    term = operation.simplify?.(...args) ?? compound(operation, args, space);
    if (space.terms.set(key, term).size > space.mostTerms) throw new TooManyTerms();
  }
  return term;
}

function compound(operation: Operation, args: readonly Term[], space: Space): Term {
  const domain = operation.domain(...args);
  return domain.low === domain.high
    ? constant(domain.low, domain.sort)
    : newTerm(domain, { operation, args, space });
}

/** Makes the terms of one operation. A plain number stands for a whole constant. */
export interface Builder {
  (...args: (Term | number)[]): Term;
  readonly operation: Operation;
}

export function builder(operation: Operation): Builder {
  const build = (...args: (Term | number)[]): Term =>
    apply(
      operation,
      args.map((arg) => (typeof arg === "number" ? constant(arg) : arg)),
    );
  return Object.assign(build, { operation });
}

/** The arguments of a term, if this builder made it. */
export function argsOf(term: Term, { operation }: Builder): readonly Term[] | undefined {
  return term.operation === operation ? term.args : undefined;
}

/** How many bits hold every one of these whole numbers, with a sign. */
export function widthFor(...domains: Domain[]): number {
  const reach = Math.max(...domains.flatMap(({ low, high }) => [-low, high + 1]));
  let width = 1;
  while (2 ** (width - 1) < reach) width++;
  return width;
}
