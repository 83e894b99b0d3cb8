import { InputError } from "../../base/input-error.js";
import type { FaultKind } from "./fault-request.js";
import { interfaceName, type LineInterface } from "../serial/line-interface.js";

type FaultOption = "module" | "slot" | "rack" | "port" | "slave" | "code" | "delay" | "rate" | "count";

interface FaultDescription {
  /** What the user does by starting it. A list of faults that are off says this, so as not to read like alarms. */
  readonly deed: string;
  readonly effect: string;
  /** What it takes besides `for`. */
  readonly options: readonly FaultOption[];
  /** Why it would have had no effect. Without this, it always has one. */
  readonly idle?: string;
  /** The only lines that can have it, and what the others lack. */
  readonly needs?: { readonly lines: readonly LineInterface[]; readonly lack: string };
}

const ON_SLOT = ["module", "slot", "count"] as const;
const ON_PORT = ["module", "port", "count"] as const;
const ON_SLAVE = ["module", "port", "slave", "count"] as const;
const NO_FRAME = 'no frame met it. Check its "port", and how long it lasts';
const NO_REQUEST =
  'no request to a simulated slave met it. Check its "port" and "slave", and how long it lasts';

export const FAULTS: Readonly<Record<FaultKind, FaultDescription>> = {
  backplane: { deed: "Stop all transfers", effect: "No transfer completes", options: ON_SLOT },
  btr: { deed: "Stop the BTRs", effect: "No BTR completes", options: ON_SLOT },
  btw: { deed: "Stop the BTWs", effect: "No BTW completes", options: ON_SLOT },
  checksum: { deed: "Corrupt the transfers", effect: "Transfers end in ER with -5", options: ON_SLOT },
  rack: {
    deed: "Cut the rack off",
    effect: "The rack is lost, with its I/O and its cards",
    options: ["rack"],
  },
  processor: { deed: "Cause a major fault", effect: "The processor has a major fault", options: [] },
  halt: {
    deed: "Halt its program",
    effect: "The module's program stops",
    options: ["module"],
    idle: "the power was off. Turn it on first",
  },
  battery: { deed: "Run its battery down", effect: "The module's battery is low", options: ["module"] },
  disk: {
    deed: "Unseat its Compact Flash card",
    effect: "The module boots without its card",
    options: ["module"],
    idle: 'the card matters only to a module with "sideConnect", and only when it boots. Cycle the power after it',
  },
  hardware: {
    deed: "Make its hardware fail",
    effect: "The module has failed, and blinks",
    options: ["module"],
  },
  cable: { deed: "Cut the cable", effect: "The cable is open both ways", options: ON_PORT, idle: NO_FRAME },
  "receive-wire": {
    deed: "Cut the receive wire",
    effect: "The cable is open towards the module",
    options: ON_PORT,
    idle: NO_FRAME,
    needs: { lines: ["rs232", "rs422"], lack: "receive wire of its own" },
  },
  noise: {
    deed: "Add noise to the line",
    effect: "Bytes that reach the module are corrupted",
    options: [...ON_PORT, "rate"],
    idle: 'it corrupted no byte. Check its "port" and "rate", and how long it lasts',
  },
  echo: {
    deed: "Echo its own frames",
    effect: "The port hears its own frames",
    options: ON_PORT,
    idle: NO_FRAME,
  },
  "cts-low": {
    deed: "Hold CTS low",
    effect: "CTS never rises",
    options: ON_PORT,
    idle: "the port never waited for CTS. It does so only to send, and only with Use CTS Line set to 1",
  },
  jumper: {
    deed: "Move its interface jumper",
    effect: "The jumper selects another interface",
    options: ON_PORT,
    idle: NO_FRAME,
  },
  polarity: {
    deed: "Swap A and B",
    effect: "A and B are swapped",
    options: ON_PORT,
    idle: NO_FRAME,
    needs: { lines: ["rs422", "rs485"], lack: "A and B wires" },
  },
  "straight-cable": {
    deed: "Fit a straight cable",
    effect: "The cable is straight, not null-modem",
    options: ON_PORT,
    idle: NO_FRAME,
    needs: { lines: ["rs232"], lack: "null-modem cable" },
  },
  silent: {
    deed: "Stop the replies",
    effect: "The slave does not answer",
    options: ON_SLAVE,
    idle: NO_REQUEST,
  },
  slow: {
    deed: "Delay the replies",
    effect: "The slave answers late",
    options: [...ON_SLAVE, "delay"],
    idle: NO_REQUEST,
  },
  "bad-crc": {
    deed: "Spoil the checksums",
    effect: "The slave's replies have a bad checksum",
    options: ON_SLAVE,
    idle: NO_REQUEST,
  },
  "wrong-address": {
    deed: "Reply as another slave",
    effect: "The slave answers with another address",
    options: ON_SLAVE,
    idle: NO_REQUEST,
  },
  "wrong-function": {
    deed: "Reply with another function",
    effect: "The slave answers with another function",
    options: ON_SLAVE,
    idle: NO_REQUEST,
  },
  "stray-byte": {
    deed: "Send a stray byte first",
    effect: "A 00 comes before the slave's replies",
    options: ON_SLAVE,
    idle: NO_REQUEST,
  },
  exception: {
    deed: "Reply with an exception",
    effect: "The slave answers with an exception",
    options: [...ON_SLAVE, "code"],
    idle: NO_REQUEST,
  },
};

export const FAULT_KINDS = Object.keys(FAULTS) as FaultKind[];

export const TRANSFER_FAULTS = ["backplane", "btr", "btw", "checksum"] as const;
export const MODULE_FAULTS = ["halt", "battery", "disk", "hardware"] as const;
export const PORT_FAULTS = [
  "cable",
  "receive-wire",
  "noise",
  "echo",
  "cts-low",
  "jumper",
  "polarity",
  "straight-cable",
] as const;
/** Under each of these, no byte passes either way. */
export const OPEN_LINE_FAULTS = ["cable", "jumper", "straight-cable"] as const;
export const SLAVE_FAULTS = [
  "silent",
  "slow",
  "bad-crc",
  "wrong-address",
  "wrong-function",
  "exception",
  "stray-byte",
] as const;

/** Refuses an option that this kind of fault does not have. */
export function checkOptions(kind: FaultKind, given: Partial<Record<FaultOption, unknown>>): void {
  const { options } = FAULTS[kind];
  for (const [option, value] of Object.entries(given)) {
    if (value === undefined || options.includes(option as FaultOption)) continue;
    const takes = [...options, "for"].join(", ");
    throw new InputError(`The ${kind} fault has no "${option}". Remove it. This fault takes: ${takes}.`);
  }
}

/** A line whose interface is not stated can have every fault. */
export function fitsLine(kind: FaultKind, wiring: LineInterface | undefined): boolean {
  return wiring === undefined || (FAULTS[kind].needs?.lines.includes(wiring) ?? true);
}

/** Refuses a fault that a line which is wired in this way cannot have. */
export function checkLine(kind: FaultKind, portName: string, wiring: LineInterface | undefined): void {
  if (fitsLine(kind, wiring)) return;
  const { lines, lack } = FAULTS[kind].needs!;
  throw new InputError(
    `The ${kind} fault cannot be on ${portName}: it is wired as ${interfaceName(wiring!)}, which has no ${lack}. ` +
      `Choose another fault, or change the port's "interface" from ${wiring} to ${lines.join(" or ")}.`,
  );
}

export function isAmong<Kind extends FaultKind>(kinds: readonly Kind[], kind: FaultKind): kind is Kind {
  return (kinds as readonly FaultKind[]).includes(kind);
}
