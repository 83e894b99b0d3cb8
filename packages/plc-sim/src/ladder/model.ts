import type { Address } from "../data-table/address.js";

/** The program file number given to a rack file's rungs. A PLC-5 keeps file 0 for itself. */
export const EXTRA_RUNGS_FILE = 0;

/** The deepest that branches, or the parts of an expression, may nest. */
export const MAX_NESTING = 100;
/** The most operators that one expression may hold. */
export const MAX_OPERATORS = 500;

export interface LadderFile {
  readonly number: number;
  readonly name: string;
  readonly rungs: readonly Rung[];
}

export interface Rung {
  readonly programFile: number;
  readonly number: number;
  /** The text file and line that it was read from. */
  readonly file: string;
  readonly line: number | undefined;
  readonly title: string;
  readonly comment: string;
  /** In series, from left to right. */
  readonly elements: readonly RungElement[];
  /** The text of a rung that is left out of the scan for an unsupported instruction. Only its LBL is kept. */
  readonly skippedText: string | undefined;
  /** Its number before any edit. Undefined for one that an edit inserted. */
  readonly exportNumber: number | undefined;
  /** The edit that gave it its text. */
  readonly edit: RungEdit | undefined;
}

/** A change to one rung of an export. */
export interface RungEdit {
  /** The text file and line that it was read from. */
  readonly file: string;
  readonly line?: number | undefined;
  readonly programFile: number;
  /** As in the export, whatever other edits do. An insertion goes before that rung. */
  readonly number: number | "end";
  /** Default: replace. */
  readonly change?: "replace" | "insert" | "delete";
  readonly text: string;
  /** Where one is left out, a rung that is replaced keeps its own. */
  readonly title?: string | undefined;
  readonly comment?: string | undefined;
}

export type RungElement = Instruction | Branch;

export interface Branch {
  readonly kind: "branch";
  readonly legs: readonly (readonly RungElement[])[];
}

/** How an instruction is drawn: as a contact, a coil, or a box on the input or output side. */
export type Shape = "contact" | "coil" | "input" | "output";

export interface Instruction {
  readonly kind: "instruction";
  readonly mnemonic: string;
  readonly title: string;
  readonly shape: Shape;
  readonly operands: readonly Operand[];
}

export type Access = "read" | "write" | "read-write";

export interface Operand {
  readonly label: string;
  /** As written, which may be a symbol. */
  readonly text: string;
  readonly address?: Address;
  /** What the instruction does to `address`. */
  readonly access?: Access;
  /** How many elements of its file the instruction covers from `address`. */
  readonly elements?: number;
  /** True where `#` marks a file, false where it adds S:24. */
  readonly isFile?: boolean;
  /** A constant. */
  readonly value?: number;
  readonly isFloat?: boolean;
  /** For a preset, length and the like: the word that `value` is stored in at load. */
  readonly storedAt?: Address;
  readonly expression?: Expression;
}

export type Expression =
  | { readonly kind: "operand"; readonly operand: Operand }
  | { readonly kind: "unary"; readonly operator: string; readonly argument: Expression }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    };

/** Every instruction, in scan order. */
export function instructionsOf(elements: readonly RungElement[], found: Instruction[] = []): Instruction[] {
  for (const element of elements) {
    if (element.kind === "instruction") found.push(element);
    else for (const leg of element.legs) instructionsOf(leg, found);
  }
  return found;
}

export function isOutput({ shape }: { readonly shape: Shape }): boolean {
  return shape === "coil" || shape === "output";
}

export type AddressOperand = Operand & { readonly address: Address };

/** The operands that name an address, with those inside expressions. */
export function addressOperandsOf(instruction: Instruction): AddressOperand[] {
  const { operands } = instruction;
  // `flatMap` is slow, and few instructions have an expression.
  const all = operands.some(({ expression }) => expression)
    ? operands.flatMap((operand) => (operand.expression ? operandsIn(operand.expression) : operand))
    : operands;
  return all.filter((operand): operand is AddressOperand => operand.address !== undefined);
}

/** An expression and all those inside it, from left to right. */
export function partsOf(expression: Expression): Expression[] {
  if (expression.kind === "operand") return [expression];
  const inner = expression.kind === "unary" ? [expression.argument] : [expression.left, expression.right];
  return [expression, ...inner.flatMap(partsOf)];
}

export function operandsIn(expression: Expression): Operand[] {
  return partsOf(expression).flatMap((part) => (part.kind === "operand" ? part.operand : []));
}

/** An instruction's timer, counter, control element or control block, which holds both settings and state. */
export function isControl({ address, isFile, label }: Operand): boolean {
  return label === "Control Block" || (address?.kind === "structure" && !isFile);
}

/** "file 2, rung 5", for the middle of a sentence. */
export function describeRung({ programFile, number }: Pick<Rung, "programFile" | "number">): string {
  return programFile === EXTRA_RUNGS_FILE
    ? `rung ${number} of the rack file`
    : `file ${programFile}, rung ${number}`;
}
