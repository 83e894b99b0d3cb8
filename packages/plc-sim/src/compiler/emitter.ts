import { isDirect, type Address, type DirectAddress } from "../data-table/address.js";
import type { Layout } from "../data-table/layout.js";
import { STATUS } from "../data-table/status-file.js";
import { roundHalfToEven, single, singleBits, writeFloat } from "../data-table/values.js";
import { BINARY_OPERATORS, UNARY_OPERATORS, isDivision, type Value } from "../instructions/operators.js";
import { type Expression, type Instruction, MAX_OPERATORS, type Operand } from "../ladder/model.js";
import { compareQuotients, floatStep, wholeStep, wrapStep } from "../runtime/expression-steps.js";
import { fitsInFile, follow } from "../runtime/indirect.js";
import type { Machine } from "../runtime/machine.js";
import { overflow, storeFloat, storeWord } from "../runtime/results.js";
import type { ConstantPool } from "./constant-pool.js";
import type { Flow } from "./flow.js";

type Code = string | number;
type Helper = (machine: Machine, ...rest: never[]) => unknown;

/** An expression is run, only looked at, or looked at with each whole-number quotient rounded. */
type Reading = "run" | "look" | "rounded";

/** V8's parser runs out of stack on deeply nested code, so steps below this depth are worked out beforehand. */
const MAX_STEP_DEPTH = 16;
const earlyResults = new Float64Array(MAX_OPERATORS);

/** The addresses that must be followed before some statements can run. */
interface Guard {
  readonly positions: Map<Operand, string>;
  readonly conditions: string[];
}

/** The offset of a later word. */
function after(at: string, words = 1): Code {
  return Number.isNaN(Number(at)) ? `${at}+${words}` : Number(at) + words;
}

/**
 * Writes the JavaScript for one instruction at a time. In that code `w` is the data table, `m` the machine,
 * `r` the rung's state, and `t`, `u` and `x` are scratch. It holds only numbers that were resolved here.
 * V8 inlines few calls in a long function, so the usual case is written out, and a helper takes the rest.
 */
export class Emitter {
  readonly rung = "r";
  operands: readonly Operand[] = [];
  /** The index of the rung, among all the program's. */
  rungIndex = 0;
  flow!: Flow;
  /** Also works out whether a quotient's fraction changes an expression's result. */
  comparesQuotients = false;
  /** How many stores have been written that set the arithmetic flags. Each also sets `f`. */
  storeCount = 0;
  private readonly guards: Guard[] = [];
  private step: string | undefined;
  private positionCount = 0;

  constructor(
    private readonly layout: Layout,
    private readonly pool: ConstantPool,
    private readonly follower = follow,
  ) {}

  address(index: number): Address {
    return this.operands[index]!.address!;
  }

  setting(index: number): number {
    return this.operands[index]!.value!;
  }

  /** True where the operand's place is known at load. */
  isFixed(index: number): boolean {
    return this.isFixedOperand(this.operands[index]!);
  }

  /** The offset of an operand's word. */
  at(index: number): string {
    return this.offsetOf(this.operands[index]!);
  }

  /** For an operand whose place is fixed: its offset, and how many of `length` words from there are in its file. */
  span(index: number, length: number): { at: number; length: number } {
    const at = this.layout.offsetOf(this.address(index) as DirectAddress);
    return { at, length: Math.min(length, this.layout.fileAt(at).end - at) };
  }

  /** The offset of a control block, which must have room for its words. */
  block(index: number, length: number): string {
    const at = this.at(index);
    if (!this.isFixed(index)) this.guards.at(-1)!.conditions.push(this.call(fitsInFile, at, length));
    return at;
  }

  /** A word operand. Unless it is a constant, it can be assigned to. */
  word(index: number): string {
    return this.asWord(this.value(index));
  }

  value(index: number): Value {
    return this.valueOf(this.operands[index]!);
  }

  bitNumber(index: number): Code {
    const { bit } = this.address(index);
    return typeof bit === "number" ? bit : `(${this.positionOf(this.operands[index]!)}&15)`;
  }

  /** Gives 1 or 0. */
  bit(index: number): string {
    return `(w[${this.at(index)}]>>${this.bitNumber(index)}&1)`;
  }

  writeBit(index: number, state: string): string {
    return this.writeBitOfWord(this.at(index), this.bitNumber(index), state);
  }

  writeBitOfWord(at: string, bit: Code, state: string): string {
    return `w[${at}]=w[${at}]&~(1<<${bit})|${state}<<${bit};`;
  }

  asWord({ code, range }: Value): string {
    if (range === "word") return code;
    return `(${range === "integer" ? code : this.pure(roundHalfToEven, code)}<<16>>16)`;
  }

  binary(operator: string, left: Value, right: Value): Value {
    return BINARY_OPERATORS.get(operator)!.apply(left, right, this);
  }

  unary(operator: string, argument: Value): Value {
    return UNARY_OPERATORS.get(operator)!(argument, this);
  }

  /** Stores a result and sets the arithmetic flags. Bit 16 of `unsigned` is the carry. */
  store(index: number, value: Value, unsigned?: string): string {
    this.storeCount++;
    return `f=1;${this.storeAndFlag(index, value, unsigned)}`;
  }

  private storeAndFlag(index: number, { code, range }: Value, unsigned?: string): string {
    const at = this.at(index);
    if (this.address(index).kind === "float") return this.storeSingle(at, code);
    if (range === "exact" || range === "float") return `${this.call(storeWord, at, code)};`;
    const flags = `w[0]=(t===0)<<2|t>>12&8${unsigned ? `|(${unsigned})>>16` : ""};`;
    if (range === "word") return `t=${code};${flags}w[${at}]=t;`;
    return `u=${code};t=u<<16>>16;${flags}if(t!==u)${this.call(overflow)};w[${at}]=t;`;
  }

  /** Stores an expression's result. An overflow in any step stays in the flags. */
  compute(index: number, expression: number): string {
    const isFloat = this.address(index).kind === "float";
    const comparison = this.compareQuotients(expression, (value) =>
      isFloat ? `Math.fround(${value.code})` : this.asWord(value),
    );
    const store = this.store(index, this.value(expression));
    return `${comparison ? `${comparison};` : ""}m.hasStepOverflowed=false;${store}if(m.hasStepOverflowed)${this.call(overflow)};`;
  }

  /** Gives 1 if an expression's result is not 0. */
  holds(expression: number): string {
    const isTrue = ({ code }: Value): string => `(${code}!==0|0)`;
    const comparison = this.compareQuotients(expression, isTrue);
    const result = isTrue(this.value(expression));
    return comparison ? `(${comparison},${result})` : result;
  }

  /** Stores a number and leaves the flags alone. */
  assign(index: number, code: string): string {
    if (this.address(index).kind === "float") return `${this.pure(writeFloat, "w", this.at(index), code)};`;
    return `w[${this.at(index)}]=${this.pure(roundHalfToEven, code)};`;
  }

  constant(value: object): string {
    return this.pool.nameOf(value);
  }

  pure(helper: (...values: never[]) => unknown, ...values: Code[]): string {
    return `${this.constant(helper)}(${values.join(",")})`;
  }

  /** Calls a helper that takes the machine first, and that may fault at this rung. */
  call(helper: Helper, ...values: Code[]): string {
    return `(m.rungIndex=${this.rungIndex},${this.pure(helper, "m", ...values)})`;
  }

  /** Statements that run only if every indirect address that they use can be followed. */
  guarded(write: () => string, otherwise = ""): string {
    const guard: Guard = { positions: new Map(), conditions: [] };
    this.guards.push(guard);
    const body = write();
    this.guards.pop();
    if (guard.conditions.length === 0) return body;
    const declaration = guard.positions.size > 0 ? `let ${[...guard.positions.values()].join(",")};` : "";
    return `{${declaration}if(${guard.conditions.join("&&")}){${body}}else{${otherwise}}}`;
  }

  /** Code in which each `#` file stands for its element at a position. */
  stepping(position: string, write: () => string): string {
    this.step = position;
    const code = write();
    this.step = undefined;
    return code;
  }

  withOperandsOf({ operands }: Instruction, write: () => string): string {
    const own = this.operands;
    this.operands = operands;
    const code = this.guarded(write);
    this.operands = own;
    return code;
  }

  private storeSingle(at: string, code: string): string {
    const [float, bits] = [`${this.constant(single)}[0]`, `${this.constant(singleBits)}[0]`];
    const finite = `w[0]=t<<1===0?4:t>>28&8;w[${at}]=t>>16;w[${after(at)}]=t;`;
    return `${float}=${code};t=${bits};if((t>>23&255)!==255){${finite}}else ${this.call(storeFloat, at, float)};`;
  }

  private singleAt(at: string): string {
    return `(${this.constant(singleBits)}[0]=w[${at}]<<16|w[${after(at)}]&65535,${this.constant(single)}[0])`;
  }

  private valueOf(operand: Operand): Value {
    const { address, expression, value, isFloat } = operand;
    if (expression) return this.evaluate(expression, this.follower === follow ? "run" : "look");
    if (!address) return { code: `(${value})`, range: isFloat ? "float" : "word" };
    const at = this.offsetOf(operand);
    if (address.kind === "float") return { code: this.singleAt(at), range: "float" };
    return { code: `w[${at}]`, range: "word" };
  }

  private evaluate(expression: Expression, reading: Reading): Value {
    const earlySteps: string[] = [];
    const valueAt = (part: Expression, depth: number): Value => {
      if (part.kind === "operand") return this.valueOf(part.operand);
      const value = this.applyOperator(part, reading, (inner) => valueAt(inner, depth + 1));
      if (depth % MAX_STEP_DEPTH !== 0) return value;
      const result = `${this.constant(earlyResults)}[${earlySteps.length}]`;
      earlySteps.push(`${result}=${value.code}`);
      return { ...value, code: result };
    };
    const value = valueAt(expression, 1);
    return earlySteps.length > 0 ? { ...value, code: `(${earlySteps.join()},${value.code})` } : value;
  }

  private applyOperator(
    expression: Exclude<Expression, { kind: "operand" }>,
    reading: Reading,
    valueOf: (part: Expression) => Value,
  ): Value {
    const { operator } = expression;
    if (expression.kind === "unary")
      return this.finishStep(this.unary(operator, valueOf(expression.argument)), reading);
    const [left, right] = [valueOf(expression.left), valueOf(expression.right)];
    const { code, range } = this.binary(operator, left, right);
    const isRounded = reading === "rounded" && range !== "float" && isDivision(operator);
    return this.finishStep({ code: isRounded ? this.pure(roundHalfToEven, code) : code, range }, reading);
  }

  private finishStep(value: Value, reading: Reading): Value {
    const { code, range } = value;
    if (range === "word") return value;
    if (range === "float")
      return reading === "run"
        ? { code: `((x=${code})-x===0?x:${this.call(floatStep, "x")})`, range }
        : value;
    return {
      code: reading === "run" ? this.call(wholeStep, code) : this.pure(wrapStep, code),
      range: range === "integer" ? "word" : range,
    };
  }

  /** Gives nothing where the two readings cannot differ. */
  private compareQuotients(index: number, outcome: (value: Value) => string): string | undefined {
    const { expression } = this.operands[index]!;
    if (!this.comparesQuotients || !expression) return undefined;
    const kept = outcome(this.evaluate(expression, "look"));
    const rounded = outcome(this.evaluate(expression, "rounded"));
    return kept === rounded ? undefined : this.call(compareQuotients, kept, rounded);
  }

  /** What `#` adds to the operand's element, if anything. */
  private indexOf({ address, isFile }: Operand): string | undefined {
    if (isFile) return this.step;
    return address!.indexed ? `w[${STATUS.INDEX}]` : undefined;
  }

  private isFixedOperand(operand: Operand): boolean {
    return isDirect(operand.address!) && this.indexOf(operand) === undefined;
  }

  private offsetOf(operand: Operand): string {
    if (this.isFixedOperand(operand)) return String(this.layout.offsetOf(operand.address as DirectAddress));
    return `(${this.positionOf(operand)}>>4)`;
  }

  private positionOf(operand: Operand): string {
    const known = this.guards.find(({ positions }) => positions.has(operand))?.positions.get(operand);
    if (known) return known;
    const name = `p${this.positionCount++}`;
    const { positions, conditions } = this.guards.at(-1)!;
    positions.set(operand, name);
    const position = this.call(this.follower, this.constant(operand.address!), this.indexOf(operand) ?? 0);
    conditions.push(`(${name}=${position})>=0`);
    return name;
  }
}
