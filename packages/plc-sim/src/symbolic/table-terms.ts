import type { Layout } from "../data-table/layout.js";
import { add, bitOf, eachBit, fromBits, least } from "../terms/integers.js";
import { and, choose, consequencesOf, not } from "../terms/logic.js";
import { argsOf, constant, FALSE, type Term, TRUE } from "../terms/term.js";
import { type Cell, type Hidden, LONGEST_WAIT_US, type State } from "./records.js";

/**
 * The data table part-way through a scan, as terms over what it held before. All paths through the ladder are
 * followed at once: a write takes effect under `guard`, the condition on which the scan has come to it.
 */
export class TableTerms {
  /** The words that some path writes. */
  readonly written = new Set<number>();
  private ownGuard = TRUE;
  private known: Set<Term> | undefined;
  private readonly words = new Map<number, Term>();
  private readonly hiddenVariables: Partial<Record<Hidden, Term>>[] = [];
  private readonly hidden = new Map<Term, Term>();

  /** @param given The words that are no part of the state, and that no write changes. */
  constructor(
    private readonly cells: State,
    readonly layout: Layout,
    private readonly given: (at: number) => Term | undefined,
    private readonly elapsedUs: Term,
  ) {}

  get guard(): Term {
    return this.ownGuard;
  }

  set guard(guard: Term) {
    if (guard !== this.ownGuard) this.known = undefined;
    this.ownGuard = guard;
  }

  /** Whether a condition plainly holds wherever the guard does. */
  implies(condition: Term): boolean {
    return (this.known ??= consequencesOf(this.guard)).has(condition);
  }

  /** The guard and a condition together. */
  guardAnd(condition: Term): Term {
    if (this.implies(condition)) return this.guard;
    return this.implies(not(condition)) ? FALSE : and(this.guard, condition);
  }

  when(condition: Term, act: () => void): void {
    const outer = this.guard;
    this.guard = this.guardAnd(condition);
    if (this.guard !== FALSE) act();
    this.guard = outer;
  }

  /** A word whatever the guard. */
  wordAt(at: number): Term {
    if (!this.words.has(at)) this.words.set(at, this.given(at) ?? this.cells.word(this.layout, at));
    return this.words.get(at)!;
  }

  /** A word as it is under the guard, which makes a loop's index a constant. */
  read(at: number): Term {
    return this.underGuard(this.wordAt(at));
  }

  readBit(at: number, bit: number): Term {
    return bitOf(this.read(at), bit);
  }

  /** The one bit of a mask. */
  readFlag(at: number, mask: number): Term {
    return this.readBit(at, Math.log2(mask));
  }

  write(at: number, value: Term): void {
    if (this.given(at)) return;
    const old = this.wordAt(at);
    const isInBits = argsOf(old, fromBits) && argsOf(value, fromBits);
    const word = isInBits
      ? eachBit((bit) => choose(this.guard, bitOf(value, bit), bitOf(old, bit)))
      : choose(this.guard, value, old);
    this.words.set(at, word);
    this.written.add(at);
  }

  /** `stateOf` gives the new state of each bit in the mask. */
  writeBits(at: number, mask: number, stateOf: (bit: number) => Term): void {
    if (this.given(at)) return;
    const old = this.wordAt(at);
    const stateAfter = (bit: number): Term =>
      (mask >> bit) & 1 ? choose(this.guard, stateOf(bit), bitOf(old, bit)) : bitOf(old, bit);
    this.words.set(at, eachBit(stateAfter));
    this.written.add(at);
  }

  setBits(at: number, mask: number, state: Term): void {
    this.writeBits(at, mask, () => state);
  }

  readHidden(at: number, part: Hidden): Term {
    return this.underGuard(this.hiddenNow(this.hiddenAt(at, part)));
  }

  writeHidden(at: number, part: Hidden, value: Term): void {
    const variable = this.hiddenAt(at, part);
    this.hidden.set(variable, choose(this.guard, value, this.hiddenNow(variable)));
  }

  /** What a cell holds now. */
  valueOf({ variable, address, hidden }: Cell): Term {
    if (hidden) return this.hiddenNow(variable);
    const word = this.wordAt(this.layout.offsetOf(address));
    return address.bit === undefined ? word : bitOf(word, address.bit);
  }

  private hiddenAt(at: number, part: Hidden): Term {
    return ((this.hiddenVariables[at] ??= {})[part] ??= this.cells.hidden(this.layout, at, part));
  }

  private underGuard(term: Term): Term {
    for (let parts; (parts = argsOf(term, choose));) {
      if (this.implies(parts[0]!)) term = parts[1]!;
      else if (this.implies(not(parts[0]!))) term = parts[2]!;
      else break;
    }
    return term;
  }

  /** A timer's clock moves on whether or not the timer is scanned. */
  private hiddenNow(variable: Term): Term {
    const isClock = this.cells.of(variable)!.hidden === "sinceUs";
    return (
      this.hidden.get(variable) ??
      (isClock ? least(add(variable, this.elapsedUs), constant(LONGEST_WAIT_US)) : variable)
    );
  }
}
