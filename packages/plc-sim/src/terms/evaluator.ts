import type { Term, TermValue } from "./term.js";
import { partsInOrder } from "./walk.js";

type Evaluate = (...values: TermValue[]) => TermValue;

/** Works out terms for given values of their variables. Only what a change reaches is worked out again. */
export class Evaluator {
  /** Each after its arguments. A term's place here is its slot. */
  readonly terms: readonly Term[];
  readonly values: TermValue[];
  /** How many terms it has worked out, which measures effort the same on every computer. */
  work = 0;
  private readonly slots = new Map<Term, number>();
  private readonly args: readonly (readonly number[])[];
  private readonly users: number[][];
  private readonly operations: readonly (Evaluate | undefined)[];
  private readonly isStale: Uint8Array;

  constructor(roots: Iterable<Term>) {
    this.terms = partsInOrder(roots);
    this.terms.forEach((term, slot) => this.slots.set(term, slot));
    this.values = this.terms.map(({ value }) => value ?? 0);
    this.args = this.terms.map(({ args }) => args.map((arg) => this.slotOf(arg)));
    this.users = this.terms.map(() => []);
    this.args.forEach((args, slot) => args.forEach((arg) => this.users[arg]!.push(slot)));
    this.operations = this.terms.map(({ operation }) => operation?.evaluate as Evaluate | undefined);
    this.isStale = Uint8Array.from(this.terms, ({ operation }) => Number(operation !== undefined));
  }

  /** Gives -1 for a term that is none of its own. */
  slotOf(term: Term): number {
    return this.slots.get(term) ?? -1;
  }

  get(term: Term): number {
    return this.values[this.slotOf(term)] as number;
  }

  set(slot: number, value: TermValue): boolean {
    if (slot < 0 || Object.is(this.values[slot], value)) return false;
    this.values[slot] = value;
    for (const user of this.users[slot]!) this.isStale[user] = 1;
    return true;
  }

  /** `onWorkedOut` gets the slot of each term whose arguments had changed. */
  run(onWorkedOut?: (slot: number) => void): void {
    const { isStale, values } = this;
    for (let slot = isStale.indexOf(1); slot >= 0; slot = nextStale(isStale, slot)) {
      isStale[slot] = 0;
      this.work++;
      const [args, evaluate] = [this.args[slot]!, this.operations[slot]!];
      let value: TermValue;
      if (args.length === 1) value = evaluate(values[args[0]!]!);
      else if (args.length === 2) value = evaluate(values[args[0]!]!, values[args[1]!]!);
      else if (args.length === 3) value = evaluate(values[args[0]!]!, values[args[1]!]!, values[args[2]!]!);
      else value = evaluate(...args.map((arg) => values[arg]!));
      this.set(slot, value);
      onWorkedOut?.(slot);
    }
  }

  /** Sets every variable, and runs. */
  runWith(valueOf: (variable: Term) => number): this {
    this.terms.forEach((term, slot) => term.name !== undefined && this.set(slot, valueOf(term)));
    this.run();
    return this;
  }
}

/** The next stale term is usually close, and `indexOf` costs as much as looking at this many. */
const NEAR_SLOTS = 32;

function nextStale(isStale: Uint8Array, from: number): number {
  const end = Math.min(from + NEAR_SLOTS, isStale.length);
  for (let slot = from; slot < end; slot++) if (isStale[slot] === 1) return slot;
  return isStale.indexOf(1, end);
}

/** Trying every value of one word is quicker than asking the solver about it. */
const MOST_CASES = 2 ** 16;

export function countCases(variables: readonly Term[]): number {
  return variables.reduce((count, { low, high }) => count * (high - low + 1), 1);
}

/**
 * Runs the evaluator for each combination of its variables' values, the small values first, until `visit` gives
 * true. False if there are too many to try.
 */
export function tryEveryCase(evaluator: Evaluator, visit: () => boolean): boolean {
  const variables = evaluator.terms.filter(({ name }) => name !== undefined);
  const count = countCases(variables);
  if (count > MOST_CASES) return false;
  const slots = variables.map((variable) => evaluator.slotOf(variable));
  for (let index = 0; index < count; index++) {
    let rest = index;
    variables.forEach(({ low, high }, at) => {
      const [size, first] = [high - low + 1, Math.max(low, 0)];
      const value = first + (rest % size);
      evaluator.set(slots[at]!, value > high ? first - (value - high) : value);
      rest = Math.floor(rest / size);
    });
    evaluator.run();
    if (visit()) break;
  }
  return true;
}
