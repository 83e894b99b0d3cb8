import { type Address, FILE_TYPES, formatAddress, type Program } from "@mvi71/plc-sim";
import { addressOfPoint } from "./point-source.js";

/** The parts of the status file that the processor keeps or obeys. */
const STATUS_NAMES: Readonly<Record<string, string>> = {
  "S:0": "Arithmetic flags",
  "S:0/0": "Carry",
  "S:0/1": "Overflow",
  "S:0/2": "Zero",
  "S:0/3": "Sign",
  "S:1": "Processor status",
  "S:1/1": "Run mode",
  "S:1/2": "Test mode",
  "S:1/3": "Program mode",
  "S:1/8": "Forces enabled",
  "S:1/9": "Forces present",
  "S:1/15": "First scan",
  "S:8": "Last scan time, ms",
  "S:9": "Longest scan time, ms",
  "S:10": "Minor faults",
  "S:11": "Major faults",
  "S:12": "Fault code",
  "S:13": "Program file of the fault",
  "S:14": "Rung of the fault",
  "S:17": "More minor faults",
  "S:18": "Year",
  "S:19": "Month",
  "S:20": "Day",
  "S:21": "Hour",
  "S:22": "Minute",
  "S:23": "Second",
  "S:24": "Index for # addresses",
  "S:26": "User control bits",
  "S:26/1": "Start-up protection",
  "S:28": "Watchdog setpoint, ms",
  "S:29": "Fault routine file",
  "S:30": "STI setpoint, ms",
  "S:31": "STI file",
  "S:79": "Main program inhibit bits",
};

export interface AddressNames {
  readonly symbol: string;
  readonly description: string;
}

/** Either may be empty. A timer's bit goes by the timer's names, unless it has its own. */
export function addressNames(program: Program, address: Address): AddressNames {
  const isMember = FILE_TYPES[address.type].kind === "structure";
  const entry =
    program.symbolAt(address) ??
    (isMember ? program.symbolAt({ ...address, kind: "structure", word: 0, bit: undefined }) : undefined);
  return {
    symbol: entry?.name ?? "",
    description: entry?.description || (STATUS_NAMES[formatAddress(address)] ?? ""),
  };
}

/** Both are empty for a point that is not in the data table. */
export function namesOfPoint(program: Program, point: string): AddressNames {
  const address = addressOfPoint(program, point);
  return address ? addressNames(program, address) : { symbol: "", description: "" };
}

export function symbolOf(program: Program, point: string): string {
  return namesOfPoint(program, point).symbol;
}

/** `TANK_LEVEL (N15:0)`, or the address alone. */
export function named(program: Program, address: string): string {
  const symbol = symbolOf(program, address);
  return symbol ? `${symbol} (${address})` : address;
}
