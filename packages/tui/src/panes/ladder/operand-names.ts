import {
  type Address,
  addressNames,
  type AddressNames,
  isDirect,
  type Operand,
  type Processor,
} from "@mvi71/rack/inspect";
import { wholeSymbol } from "../../session/known-points.js";
import { type Line, span } from "../../widgets/index.js";

/** An operand that is written as an address, and not as a symbol, is shown as it stands. */
const WRITTEN_AS_ADDRESS = /:|^#?B\d+\//i;

interface OperandNames extends AddressNames {
  /** The address, or whatever else was written. */
  readonly place: string;
}

export function namesOf(operand: Operand | undefined, { program }: Processor): OperandNames {
  const address = operand?.address;
  if (!address) return { place: operand?.text ?? "", symbol: "", description: "" };
  const place = WRITTEN_AS_ADDRESS.test(operand.text) ? operand.text : program.spell(address);
  return { place, ...addressNames(program, address) };
}

/** The one name that the compact view has room for: the symbol, or else the address. */
export function shortName(operand: Operand | undefined, processor: Processor): Line {
  const symbol = operand?.address ? wholeSymbol(processor.program, operand.address) : "";
  return [symbol ? span(symbol, "accent") : namesOf(operand, processor).place];
}

/** The value that an operand stands for, where one fixed address holds it. */
export function addressOf(operand: Operand | undefined): Address | undefined {
  const address = operand?.storedAt ?? operand?.address;
  if (!address || !isDirect(address) || (address.indexed && !operand!.isFile)) return undefined;
  return { ...address, indexed: false };
}
