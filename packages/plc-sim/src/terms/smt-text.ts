import { FLOAT_SIZES, type Precision } from "./reals.js";
import { type Print, type Term, widthFor } from "./term.js";

/** A row is only ever compared and taken apart, so the solver gets a token for it. */
const ROW_TOKEN_BITS = 32;

interface SmtText {
  /** Declarations and assertions, in SMT-LIB. */
  readonly text: string;
  /** By their names in the text. */
  readonly variables: ReadonlyMap<string, Term>;
}

function sortOf(term: Term): string {
  if (term.sort === "bool") return "Bool";
  if (term.sort === "row") return `(_ BitVec ${ROW_TOKEN_BITS})`;
  return term.sort === "int" ? `(_ BitVec ${widthFor(term)})` : `(_ FloatingPoint ${FLOAT_SIZES[term.sort]})`;
}

function wholeText(value: number, width: number): string {
  return `(_ bv${BigInt.asUintN(width, BigInt(value))} ${width})`;
}

function realText(value: number, precision: Precision): string {
  const view = new DataView(new ArrayBuffer(precision === "single" ? 4 : 8));
  view[precision === "single" ? "setFloat32" : "setFloat64"](0, value);
  const digits = Array.from(new Uint8Array(view.buffer), (byte) => byte.toString(16).padStart(2, "0"));
  return `((_ to_fp ${FLOAT_SIZES[precision]}) #x${digits.join("")})`;
}

/**
 * The parts of a condition that the solver has to see, and the pairs of unknown results that are equal if their arguments
 * are. The arguments of an unknown function matter only where two uses of it differ.
 */
function partsFor(
  condition: Term,
  isLeftOut: (term: Term) => boolean,
): { parts: Term[]; pairs: [Term, Term][] } {
  const [parts, pairs] = [new Set([condition]), [] as [Term, Term][]];
  const uses = new Map<string, Term[]>();
  for (const term of parts) {
    const { operation, args } = term;
    if (!operation || isLeftOut(term)) continue;
    if (operation.smt) for (const arg of args) parts.add(arg);
    const key = `${operation.name} ${args[0]!.sort}`;
    for (const other of operation.smt ? [] : (uses.get(key) ?? [])) {
      pairs.push([term, other]);
      args.forEach((arg, at) => arg !== other.args[at] && parts.add(arg).add(other.args[at]!));
    }
    if (!operation.smt) uses.set(key, [...(uses.get(key) ?? []), term]);
  }
  return {
    parts: [...parts].filter(({ value }) => typeof value !== "number").sort((a, b) => a.id - b.id),
    pairs,
  };
}

/** Asserts a condition. The text holds only numbers and our own names, never a user's. A part that is left out may have any value. */
export function smtText(condition: Term, isLeftOut: (term: Term) => boolean = () => false): SmtText {
  const { parts, pairs } = partsFor(condition, isLeftOut);
  const names = new Map(parts.map((term, index) => [term, `t${index}`]));
  const print: Print = (term, width) => {
    const { value, sort } = term;
    if (typeof value === "number") {
      if (sort === "bool") return String(value === 1);
      return sort === "int" ? wholeText(value, width ?? widthFor(term)) : realText(value, sort as Precision);
    }
    const extra = width === undefined ? 0 : width - widthFor(term);
    if (extra === 0) return names.get(term)!;
    return `((_ ${extra > 0 ? `sign_extend ${extra}` : `extract ${width! - 1} 0`}) ${names.get(term)})`;
  };
  const equal = (a: Term, b: Term): string => {
    const width = a.sort === "int" ? widthFor(a, b) : undefined;
    return `(= ${print(a, width)} ${print(b, width)})`;
  };
  const lines = parts.map((term) => {
    const { operation, args, sort, low, high } = term;
    const name = names.get(term)!;
    const declaration = `(declare-const ${name} ${sortOf(term)})`;
    if (operation?.smt && !isLeftOut(term))
      return `${declaration}(assert (= ${name} ${operation.smt(print, term, ...args)}))`;
    const width = sort === "int" ? widthFor(term) : 0;
    if (width === 0 || high - low + 1 === 2 ** width) return declaration;
    return `${declaration}(assert (and (bvsle ${wholeText(low, width)} ${name}) (bvsle ${name} ${wholeText(high, width)})))`;
  });
  for (const [a, b] of pairs) {
    const alike = a.args.flatMap((arg, at) => (arg === b.args[at] ? [] : equal(arg, b.args[at]!)));
    lines.push(`(assert (=> (and true ${alike.join(" ")}) ${equal(a, b)}))`);
  }
  const variables = parts.flatMap((term) =>
    term.name === undefined ? [] : [[names.get(term)!, term] as const],
  );
  return {
    text: `${lines.join("\n")}\n(assert ${print(condition)})`,
    variables: new Map(variables),
  };
}

/** Reads the reply to `get-value`. */
export function readValues(reply: string, { variables }: SmtText): Map<Term, number> {
  const values = new Map<Term, number>();
  for (const [, name, text] of reply.matchAll(/\((t\d+) (true|false|#[bx][\da-f]+)\)/g)) {
    const variable = variables.get(name!)!;
    const isWhole = variable.sort === "int";
    const value = isWhole ? BigInt.asIntN(widthFor(variable), BigInt(`0${text!.slice(1)}`)) : text === "true";
    values.set(variable, Number(value));
  }
  return values;
}
