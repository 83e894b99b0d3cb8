import type { Emitter } from "../compiler/emitter.js";
import type { Layout } from "../data-table/layout.js";
import type { Operand, Shape } from "../ladder/model.js";
import type { Encoder } from "../symbolic/encoder.js";
import { FALSE, TRUE } from "../terms/term.js";
import type { Effects } from "./effects.js";
import type { OperandSpec } from "./operand-specs.js";

/** Typical execution times in microseconds, from which the scan time is estimated. */
export const MICROS = { BIT: 0.5, WORD: 4, ADD: 6, MULTIPLY: 12, FILE: 40 } as const;

/**
 * All that is known of one instruction. Parsing, drawing, compiling and every analysis derive from it.
 * Its behaviour is JavaScript source, given by one of `test`, `whenTrue` and `everyScan`.
 */
export interface InstructionDefinition {
  readonly mnemonic: string;
  readonly title: string;
  readonly shape: Shape;
  /** What is drawn inside its contact or coil, if that is not its mnemonic. */
  readonly mark?: string;
  readonly operands: readonly OperandSpec[];
  readonly micros: number;
  effects(...operands: Operand[]): Effects;
  /** For a condition without side effects: an expression whose lowest bit is the answer. */
  test?(emit: Emitter): string;
  /** For an instruction that does nothing on a false rung: statements. */
  whenTrue?(emit: Emitter): string;
  /** The same as `whenTrue` with no branch to mispredict, used where its first operand's place is fixed. */
  branchFree?(emit: Emitter): string;
  /** Statements that run on true and false rungs. `emit.rung` holds 1 or 0, and a condition may clear it. */
  everyScan?(emit: Emitter): string;
  /** What it does on entering Run. `at` gives an operand's bit position: its word's offset times 16, plus its bit. */
  prescan?(words: Int16Array, at: (operand: number) => number, operands: readonly Operand[]): void;
  /**
   * The same behaviour as terms, for the search. It is asked when the JavaScript would run. A seeded property test holds
   * the two together. Without it, the instruction is an unknown function of what it reads.
   */
  meaning?(on: Encoder): void;
  prescanMeaning?(on: Encoder): void;
  /** What it stores in the data table at load, beyond its stored operands. */
  load?(words: Int16Array, layout: Layout, operands: readonly Operand[]): void;
}

type Prescan = Required<Pick<InstructionDefinition, "prescan" | "prescanMeaning">>;
type Parts = Omit<InstructionDefinition, "mnemonic" | "title" | "shape">;

/** Gives the builder of the instructions that are drawn in one shape. */
function drawnAs(shape: Shape): (mnemonic: string, title: string, parts: Parts) => InstructionDefinition {
  return (mnemonic, title, parts) => ({ mnemonic, title, shape, ...parts });
}

export const contact = drawnAs("contact");
export const coil = drawnAs("coil");
export const inputBox = drawnAs("input");
export const outputBox = drawnAs("output");

/** A prescan that clears and sets status bits in the word that an operand names. */
export function prescanBits(operand: number, clear: number, set = 0): Prescan {
  return {
    prescan(words, at) {
      const word = at(operand) >> 4;
      words[word] = (words[word]! & ~clear) | set;
    },
    prescanMeaning: (on) =>
      on.at(operand, (at) => on.table.writeBits(at, clear | set, (bit) => ((set >> bit) & 1 ? TRUE : FALSE))),
  };
}
