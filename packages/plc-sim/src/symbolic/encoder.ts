import { type Address, type DirectAddress, isDirect } from "../data-table/address.js";
import { STATUS } from "../data-table/status-file.js";
import { isDivision } from "../instructions/operators.js";
import type { Expression, Instruction, Operand } from "../ladder/model.js";
import { MINOR_FAULT } from "../runtime/faults.js";
import { FLAG } from "../runtime/results.js";
import { eachBit, less } from "../terms/integers.js";
import { and, any, choose, not, or, same } from "../terms/logic.js";
import { fromHalves, HALVES, isFinite, realEqual, realLess } from "../terms/reals.js";
import { constant, FALSE, type Term, TRUE } from "../terms/term.js";
import {
  asSingle,
  asWord,
  binary,
  compare,
  finishStep,
  type Numeric,
  toWord,
  unary,
  word,
} from "./numbers.js";
import { locate, type Place } from "./places.js";
import type { FileRun } from "./file-run.js";
import type { Caveat, Request } from "./records.js";
import type { TableTerms } from "./table-terms.js";

/** What an instruction may ask of the scan that it is in. */
export interface Scan {
  readonly table: TableTerms;
  readonly file: FileRun;
  /** The length of a tick of each timer that was met, by its offset. */
  readonly timers: Map<number, number>;
  readonly hasFaultRoutine: boolean;
  readonly isInFaultRoutine: boolean;
  /** Neither a TND nor a major fault has ended the task. */
  readonly goesOn: Term;
  readonly savedWords: Int16Array;
  /** Whether some rung stores into a word, other than as its own timer, counter, control element or control block. */
  isStoredInto(at: number): boolean;
  note(kind: Caveat["kind"], condition: Term): void;
  /** Raises a major fault. True if what follows has to be left out under that condition, for the terms to be right. */
  fault(condition: Term, code: Term): boolean;
  /** Runs a subroutine, and gives that run, which has what its RETs handed back. */
  call(on: Encoder, number: number, inputs: readonly Numeric[]): FileRun | undefined;
  /** A TND ends the task, and not only the file. */
  end(): void;
  /** A UIE runs the interrupt that a UID held back. */
  enableInterrupts(): void;
  /** Records a request, and gives the unknown words of the answer, if there is to be one. */
  request(request: Omit<Request, "rung">): ((index: number) => Term) | undefined;
}

/**
 * Gives one run of one instruction as terms, much as `Emitter` gives it as JavaScript. A pointer is followed where it
 * is first used, and if it leads nowhere, the rest of that `when` is left out.
 */
export class Encoder {
  readonly table: TableTerms;
  operands: readonly Operand[];
  /** The condition on which one of its pointers led nowhere. */
  missed = FALSE;
  private places = new Map<Operand, readonly Place[]>();
  private step: Term | undefined;
  private stepOverflows = FALSE;

  /**
   * @param power The rung's state, which a condition narrows.
   * @param isPrescan A prescan passes over a pointer that leads nowhere, with no fault.
   */
  constructor(
    readonly scan: Scan,
    readonly instruction: Instruction,
    public power: Term,
    private readonly isPrescan = false,
  ) {
    this.table = scan.table;
    this.operands = instruction.operands;
  }

  when(condition: Term, act: () => void): void {
    const outer = this.places;
    this.places = new Map(outer);
    this.table.when(condition, act);
    this.places = outer;
  }

  /** Lets power through only if a condition holds. */
  pass(condition: Term): void {
    this.power = and(this.power, condition);
  }

  address(index: number): Address {
    return this.operands[index]!.address!;
  }

  setting(index: number): number {
    return this.operands[index]!.value!;
  }

  /** True where the operand's place is known at load. */
  isFixed(index: number): boolean {
    return (
      isDirect(this.address(index)) && (this.operands[index]!.isFile === true || !this.address(index).indexed)
    );
  }

  /** Follows the pointers of these operands now, before anything is written. */
  follow(...indexes: number[]): void {
    for (const index of indexes) this.followAll(this.operands[index]!);
  }

  /** Acts on each word that an operand may start at, under the condition that it does. */
  at(index: number, act: (at: number, bit: number) => void): void {
    for (const { when, at, bit } of this.placesOf(this.operands[index]!)) this.when(when, () => act(at, bit));
  }

  /** Gives what `read` finds at the operand's place. */
  from(index: number, read: (at: number, bit: number) => Term): Term {
    return this.select(this.operands[index]!, read);
  }

  bit(index: number): Term {
    return this.from(index, (at, bit) => this.table.readBit(at, bit));
  }

  value(index: number): Numeric {
    return this.valueOf(this.operands[index]!);
  }

  word(index: number): Term {
    return asWord(this.value(index));
  }

  holds(expression: number): Term {
    this.follow(expression);
    return compare("<>", this.value(expression), word(constant(0)));
  }

  writeBit(index: number, state: Term): void {
    this.at(index, (at, bit) => this.table.setBits(at, 1 << bit, state));
  }

  /** Stores a number and leaves the flags alone. */
  assign(index: number, number: Numeric): void {
    const words = this.wordsFor(index, number);
    this.at(index, (at) => words.forEach((one, offset) => this.table.write(at + offset, one)));
  }

  /** A number as the words of an operand would hold it. */
  wordsFor(index: number, number: Numeric): Term[] {
    return this.address(index).kind === "float"
      ? HALVES.map((half) => half(asSingle(number)))
      : [asWord(number)];
  }

  /** Stores a result and sets the arithmetic flags. */
  store(index: number, number: Numeric, carry = FALSE): void {
    this.follow(index);
    const flag = (isZero: Term, isNegative: Term, overflows: Term): void => {
      this.table.write(
        STATUS.ARITHMETIC_FLAGS,
        eachBit((bit) => [carry, FALSE, isZero, isNegative][bit] ?? FALSE),
      );
      this.overflow(overflows);
    };
    if (this.address(index).kind === "float") {
      const [single, zero] = [asSingle(number), constant(0, "single")];
      flag(realEqual(single, zero), realLess(single, zero), not(isFinite(single)));
      return this.assign(index, number);
    }
    const { value, fits, isNumber } = toWord(number);
    flag(and(isNumber, same(value, 0)), and(isNumber, less(value, 0)), not(fits));
    this.scan.note("no-result", not(isNumber));
    this.scan.note("overflow", and(isNumber, not(fits)));
    if (number.range === "exact" || number.range === "float") this.scan.note("rounding", isNumber);
    this.when(isNumber, () => this.assign(index, word(value)));
  }

  /** Stores an expression's result. An overflow in any step stays in the flags. */
  compute(index: number, expression: number): void {
    this.follow(expression, index);
    this.store(index, this.value(expression));
    this.overflow(this.stepOverflows);
  }

  /** Acts with each `#` file standing for its element at a position. */
  stepping(position: Term, act: () => void): void {
    this.step = position;
    act();
    this.step = undefined;
  }

  private overflow(condition: Term): void {
    this.table.when(condition, () => {
      this.table.setBits(STATUS.ARITHMETIC_FLAGS, FLAG.OVERFLOW, TRUE);
      this.table.setBits(MINOR_FAULT.OVERFLOW.word, 1 << MINOR_FAULT.OVERFLOW.bit, TRUE);
    });
  }

  private valueOf(operand: Operand): Numeric {
    const { address, expression, value, isFloat } = operand;
    if (expression) return this.evaluate(expression, true);
    if (!address)
      return isFloat ? { term: constant(value!, "single"), range: "float" } : word(constant(value!));
    const wordAfter = (offset: number): Term => this.select(operand, (at) => this.table.read(at + offset));
    return address.kind === "float"
      ? { term: fromHalves(wordAfter(0), wordAfter(1)), range: "float" }
      : word(wordAfter(0));
  }

  private evaluate(part: Expression, isLast = false): Numeric {
    if (part.kind === "operand") return this.valueOf(part.operand);
    const { operator } = part;
    const exact =
      part.kind === "unary"
        ? unary(operator, this.evaluate(part.argument))
        : binary(operator, this.evaluate(part.left), this.evaluate(part.right));
    const { result, overflows } = finishStep(exact);
    if (exact.range === "integer" && !isLast) this.scan.note("step-overflow", overflows);
    if (exact.over && isDivision(operator) && !isLast) this.scan.note("quotient", TRUE);
    if (operator === "MOD") this.scan.note("remainder", TRUE);
    this.stepOverflows = or(this.stepOverflows, overflows);
    this.overflow(overflows);
    return result;
  }

  private followAll(operand: Operand): void {
    const inside = (part: Expression): void => {
      if (part.kind === "operand") return this.followAll(part.operand);
      (part.kind === "unary" ? [part.argument] : [part.left, part.right]).forEach(inside);
    };
    if (operand.expression) inside(operand.expression);
    else if (operand.address) this.placesOf(operand);
  }

  private select(operand: Operand, read: (at: number, bit: number) => Term): Term {
    const places = this.placesOf(operand);
    // With no place at all, the scan has faulted, so any word will do.
    const { at = 0, bit = 0 } = places[0] ?? {};
    return places
      .slice(1)
      .reduce((rest, place) => choose(place.when, read(place.at, place.bit), rest), read(at, bit));
  }

  private placesOf(operand: Operand): readonly Place[] {
    const { table, scan } = this;
    const address = operand.address!;
    const index = operand.isFile ? this.step : address.indexed ? table.read(STATUS.INDEX) : undefined;
    if (isDirect(address) && !index)
      return [{ when: TRUE, at: table.layout.offsetOf(address as DirectAddress), bit: address.bit ?? 0 }];
    if (!this.places.has(operand)) {
      const { places, misses, code, strays } = locate(table, address, index ?? constant(0));
      this.places.set(operand, places);
      scan.note("stray", strays);
      if (this.isPrescan || scan.fault(misses, code)) {
        this.missed = any([this.missed, table.guardAnd(misses)]);
        table.guard = table.guardAnd(not(misses));
      }
    }
    return this.places.get(operand)!;
  }
}
