import { pointersOf, type Address } from "../data-table/address.js";
import { FILE_TYPES } from "../data-table/file-types.js";
import {
  addressOperandsOf,
  instructionsOf,
  type Access,
  type Instruction,
  type Operand,
  type Rung,
} from "../ladder/model.js";

/** One place where the ladder touches the data table. */
export interface Use {
  readonly rung: Rung;
  readonly instruction: Instruction;
  readonly operand: Operand;
  /** The operand's address, or a pointer inside it. */
  readonly address: Address;
  readonly access: Access;
  /** How many elements it covers from `address`. */
  readonly elements: number;
  /** False where a pointer or S:24 picks the place, so that it may be anywhere in the file. */
  readonly isCertain: boolean;
}

export function listUses(rungs: readonly Rung[]): Use[] {
  return rungs.flatMap((rung) =>
    instructionsOf(rung.elements).flatMap((instruction) =>
      addressOperandsOf(instruction).flatMap((operand): Use[] => {
        const { address, access = "read", elements = 1, isFile } = operand;
        const pointers = pointersOf(address);
        const isCertain = pointers.length === 0 && (!address.indexed || isFile === true);
        const place = { rung, instruction, operand };
        return [
          { ...place, address, access, elements, isCertain },
          ...pointers.map((pointer): Use => ({
            ...place,
            address: pointer,
            access: "read",
            elements: 1,
            isCertain: true,
          })),
        ];
      }),
    ),
  );
}

export function mayShareFile(a: Address, b: Address): boolean {
  return a.type === b.type && (typeof a.file !== "number" || typeof b.file !== "number" || a.file === b.file);
}

/** Whether a use touches the target, or may. */
export function touches({ address, elements, isCertain }: Use, target: Address): boolean {
  if (!mayShareFile(address, target)) return false;
  const [first, wanted] = [address.element, target.element];
  const isInElement = typeof address.bit === "object" && first !== 0;
  if (typeof first === "number" && typeof wanted === "number" && (isCertain || isInElement)) {
    if (wanted < first || wanted >= first + elements) return false;
  }
  const whole = FILE_TYPES[address.type].kind;
  if (address.kind === whole || target.kind === whole) return true;
  if (address.word !== target.word) return false;
  return typeof address.bit !== "number" || typeof target.bit !== "number" || address.bit === target.bit;
}
