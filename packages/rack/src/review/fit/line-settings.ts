import { BAUD_CODES, type SerialSettings } from "@mvi71/module";
import { InputError } from "../../base/input-error.js";

export const DEFAULT_LINE = "19200,8N1";

const PARITY_LETTERS = { N: "none", O: "odd", E: "even" } as const;
/** PowerShell turns the commas into spaces. */
const LINE = /^(\d+)(?:[ ,]+([78])[ ,-]?([NOE])[ ,-]?([12]))?(?:[ ,]+(RTU|ASCII))?$/;

/** Reads a line's settings, such as 9600,8E1 or 9600,7E1,ascii. */
export function parseLine(text: string): SerialSettings {
  const [, baud, dataBits = "8", parity = "N", stopBits = "1", mode] =
    LINE.exec(text.trim().toUpperCase()) ?? [];
  if (baud === undefined) {
    throw new InputError(
      `"${text}" does not describe a line. Give the baud rate, then the data bits, parity and stop bits, as in 9600,8E1. Add ",ascii" for Modbus ASCII.`,
    );
  }
  const rates = [...BAUD_CODES.values()];
  if (!rates.includes(Number(baud)))
    throw new InputError(`The module cannot run at ${baud} baud. Its rates are ${rates.join(", ")}.`);
  if (dataBits === "7" && mode !== "ASCII")
    throw new InputError(`Modbus RTU needs 8 data bits. Give 8, or add ",ascii" to "${text}".`);
  return {
    protocol: mode === "ASCII" ? "ascii" : "rtu",
    baud: Number(baud),
    dataBits: Number(dataBits),
    parity: PARITY_LETTERS[parity as keyof typeof PARITY_LETTERS],
    stopBits: Number(stopBits),
  };
}

export function formatLine({ baud, dataBits, parity, stopBits, protocol }: SerialSettings): string {
  return `${baud},${dataBits}${parity[0]!.toUpperCase()}${stopBits}, ${protocol.toUpperCase()}`;
}
