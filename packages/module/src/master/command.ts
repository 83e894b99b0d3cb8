import type { PortConfig } from "../configuration/configuration.js";
import { DATABASE_WORDS, type WordRange } from "../database/database-map.js";
import { dataFunction } from "../modbus/pdu.js";
import { ErrorCode } from "../status/error-codes.js";
import { BITS_PER_WORD, signed, unsigned } from "../words.js";

export const Enable = { disabled: 0, continuous: 1, onChange: 2 } as const;
export const Swap = { none: 0, words: 1, wordsAndBytes: 2, bytes: 3 } as const;
export const LAST_SLAVE_ADDRESS = 255;

const MAX_WORDS = 100;
export const MAX_BITS = 800;

/** The words of a command, in order. Two spare words follow. */
export const COMMAND_FIELDS = [
  { key: "enable", name: "Enable", read: signed },
  { key: "internalAddress", name: "Internal Address", read: unsigned },
  { key: "pollIntervalS", name: "Poll Interval", read: unsigned },
  { key: "count", name: "Count", read: signed },
  { key: "swap", name: "Swap Code", read: signed },
  { key: "slave", name: "Slave Address", read: signed },
  { key: "function", name: "Function", read: signed },
  { key: "deviceAddress", name: "Destination Address", read: unsigned },
] as const;

export type CommandField = (typeof COMMAND_FIELDS)[number]["key"];

export interface Command extends Readonly<Record<CommandField, number>> {
  /** It counts in Enron floats, of two words each. */
  readonly floats: boolean;
}

type FloatConfig = Pick<PortConfig, "floatFlag" | "floatStart">;

/** Reads a command from its words. `port` decides whether it counts in Enron floats. */
export function parseCommand(words: ArrayLike<number>, port?: FloatConfig): Command {
  const entries = COMMAND_FIELDS.map(({ key, read }, offset) => [key, read(words[offset] ?? 0)]);
  const fields = Object.fromEntries(entries) as Record<CommandField, number>;
  const onHoldingRegisters = dataFunction(fields.function)?.table === "holding";
  const floats = onHoldingRegisters && port?.floatFlag === 1 && fields.deviceAddress >= port.floatStart;
  // A spread would give each command a hidden class of its own in V8, which slows every read of it.
  return Object.assign(fields, { floats });
}

/** How many bits or words of the database a command moves. Functions 5 and 6 ignore their count. */
export function valueCount(command: Command): number {
  const count = dataFunction(command.function)?.action === "write-one" ? 1 : Math.max(1, command.count);
  return command.floats ? 2 * count : count;
}

/** The database words that a command reads or writes, in whole or in part. */
export function commandRange(command: Command): WordRange {
  const { internalAddress } = command;
  if (!dataFunction(command.function)?.bits) return { start: internalAddress, count: valueCount(command) };
  const start = Math.floor(internalAddress / BITS_PER_WORD);
  return { start, count: Math.ceil((internalAddress + valueCount(command)) / BITS_PER_WORD) - start };
}

/** True if it takes data from the slave into the database. */
export function isReadCommand(command: Command): boolean {
  return dataFunction(command.function)?.action === "read";
}

/** 0, or the first of -41 to -46 that applies. */
export function commandEntryError(command: Command): number {
  const { enable, count, slave, swap } = command;
  const kind = dataFunction(command.function);
  const reads = isReadCommand(command);
  const range = commandRange(command);
  const maxWords = command.floats && !reads ? MAX_WORDS / 2 : MAX_WORDS;
  if (enable < Enable.disabled || enable > (reads ? Enable.continuous : Enable.onChange))
    return ErrorCode.badEnable;
  if (range.start + range.count > DATABASE_WORDS) return ErrorCode.badInternalAddress;
  if (slave < 0 || slave > LAST_SLAVE_ADDRESS) return ErrorCode.badSlaveAddress;
  if (count < 1 || count > (kind?.bits ? MAX_BITS : maxWords)) return ErrorCode.badCount;
  if (!kind) return ErrorCode.badFunction;
  if (swap < Swap.none || swap > Swap.bytes) return ErrorCode.badSwap;
  return ErrorCode.none;
}
