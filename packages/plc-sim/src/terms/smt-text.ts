import { FLOAT_SIZES, type Precision } from "./reals.js";
import { type Operation, type Print, type Term, widthFor } from "./term.js";
import { partsInOrder } from "./walk.js";

/** A row is only ever compared and taken apart, so the solver gets a token for it. */
const ROW_TOKEN_BITS = 32;

export interface SmtText {
  /** Declarations and assertions, in SMT-LIB. */
  readonly text: string;
  /** By their names in the text. */
  readonly variables: ReadonlyMap<string, Term>;
  /** False if the meaning of some part was left out, so that a solution may be none of the real condition's. */
  readonly isExact: boolean;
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
 * Asserts a condition. The text holds only numbers and our own names, never a user's. An operation for which
 * `isLeftOut` holds becomes an unknown function, as does one that has no meaning for the solver.
 */
export function smtText(
  condition: Term,
  isLeftOut: (operation: Operation) => boolean = () => false,
): SmtText {
  const parts = partsInOrder([condition]).filter(({ value }) => typeof value !== "number");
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
  const lines: string[] = [];
  const unknowns = new Map<string, Term[]>();
  let isExact = true;
  for (const term of parts) {
    const { operation, args } = term;
    const name = names.get(term)!;
    if (operation?.smt && !isLeftOut(operation)) {
      lines.push(
        `(declare-const ${name} ${sortOf(term)})(assert (= ${name} ${operation.smt(print, term, ...args)}))`,
      );
      continue;
    }
    lines.push(`(declare-const ${name} ${sortOf(term)})`);
    if (term.sort === "int") {
      const [low, high] = [term.low, term.high].map((limit) => wholeText(limit, widthFor(term)));
      lines.push(`(assert (and (bvsle ${low} ${name}) (bvsle ${name} ${high})))`);
    }
    if (!operation) continue;
    isExact = false;
    if (operation.smt) continue;
    const key = `${operation.name} ${args.map(({ sort }) => sort).join()}`;
    const others = unknowns.get(key) ?? [];
    for (const other of others) {
      const alike = args.flatMap((arg, at) => (arg === other.args[at] ? [] : equal(arg, other.args[at]!)));
      lines.push(`(assert (=> (and ${alike.join(" ")}) ${equal(term, other)}))`);
    }
    unknowns.set(key, [...others, term]);
  }
  const variables = parts.flatMap((term) =>
    term.name === undefined ? [] : [[names.get(term)!, term] as const],
  );
  return {
    text: `${lines.join("\n")}\n(assert ${print(condition)})`,
    variables: new Map(variables),
    isExact,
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
