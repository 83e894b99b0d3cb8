import { formatAddress, type Program } from "@mvi71/plc-sim";
import { type AddressNames, namesOfPoint } from "../../inspect/address-names.js";
import { addressOfPoint, firstOfRow } from "../../inspect/point-source.js";

const TERMINAL = "terminal.";

/** A timer's symbol does not stand for its done bit, nor a word's for a row, so both names are empty for those. */
function ownNames(program: Program, point: string): AddressNames {
  const names = namesOfPoint(program, point);
  const isOwn =
    firstOfRow(point) === point &&
    (!names.symbol ||
      formatAddress(program.parseAddress(names.symbol)) === formatAddress(addressOfPoint(program, point)!));
  return isOwn ? names : { symbol: "", description: "" };
}

/** A point by the program's own symbol, if it has one. */
export function bySymbol(program: Program, point: string): string {
  const { symbol } = ownNames(program, point);
  return symbol ? (point.startsWith(TERMINAL) ? TERMINAL : "") + symbol : point;
}

export function descriptionOf(program: Program, point: string): string {
  return ownNames(program, point).description;
}

export function terminalOf(output: string): string {
  return TERMINAL + output;
}
