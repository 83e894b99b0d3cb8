import { COMMAND_WORDS } from "../database/database-map.js";
import { TABLE_NOUNS } from "../modbus/describe-pdu.js";
import { BROADCAST_ADDRESS, dataFunction, FunctionCode } from "../modbus/pdu.js";
import { BITS_PER_WORD, counted, describedAs, type WordDescription } from "../words.js";
import { type Command, COMMAND_FIELDS, type CommandField } from "./command.js";

const ENABLE_NAMES = ["disabled", "continuous", "when its data changes"];
const SWAP_NAMES = ["no swap", "words swapped", "words and bytes swapped", "bytes swapped"];

function bitPoint(bitAddress: number): string {
  return `db:${Math.floor(bitAddress / BITS_PER_WORD)}/${bitAddress % BITS_PER_WORD}`;
}

function describeFunction(code: number): string | undefined {
  const kind = dataFunction(code);
  if (!kind) return undefined;
  const noun = TABLE_NOUNS[kind.table];
  return { read: `read ${noun}s`, "write-one": `write one ${noun}`, "write-many": `write ${noun}s` }[
    kind.action
  ];
}

const MEANINGS: Readonly<Record<CommandField, (value: number) => string | undefined>> = {
  enable: (code) => ENABLE_NAMES[code],
  internalAddress: (address) => `db:${address}, or ${bitPoint(address)} for a bit function`,
  pollIntervalS: (seconds) => (seconds === 0 ? "on every pass of the list" : `at most every ${seconds} s`),
  count: (count) => `${counted(count, "register")} or ${counted(count, "bit")}`,
  swap: (code) => SWAP_NAMES[code],
  slave: (address) => (address === BROADCAST_ADDRESS ? "broadcast" : `slave ${address}`),
  function: describeFunction,
  deviceAddress: (address) => `address ${address} on the wire, counted from 0`,
};

/** What a word means to a command with this function. Undefined if the function makes no difference to it. */
function meaningUnder(code: number, field: CommandField, value: number): string | undefined {
  const kind = dataFunction(code);
  if (!kind) return undefined;
  const noun = TABLE_NOUNS[kind.table];
  switch (field) {
    case "internalAddress":
      return kind.bits ? bitPoint(value) : `db:${value}`;
    case "count":
      return kind.action === "write-one" ? `1 ${noun}, whatever the count` : counted(value, noun);
    case "swap":
      return code !== FunctionCode.readHoldingRegisters && value > 0 && SWAP_NAMES[value]
        ? `no swap, as function ${code} ignores it`
        : undefined;
    case "deviceAddress":
      return `${noun} ${value} on the wire, counted from 0`;
    default:
      return undefined;
  }
}

/** `offset` counts from the first word of a command list. `code` is the function of the word's command, if it is known. */
export function describeCommandWord(offset: number, value: number, code = 0): WordDescription | undefined {
  const field = offset >= 0 ? COMMAND_FIELDS[offset % COMMAND_WORDS] : undefined;
  if (!field) return undefined;
  const name = `Command ${Math.floor(offset / COMMAND_WORDS)} ${field.name}`;
  const read = field.read(value);
  return describedAs(name, meaningUnder(code, field.key, read) ?? MEANINGS[field.key](read));
}

/** For example "read 4 holding registers from slave 5 at 700 into db:0". */
export function describeCommand(command: Command): string {
  const kind = dataFunction(command.function);
  if (!kind) return `function ${command.function} to slave ${command.slave}`;
  const count = kind.action === "write-one" ? 1 : command.count;
  const amount = counted(count, command.floats ? "Enron float" : TABLE_NOUNS[kind.table]);
  const local = kind.bits ? bitPoint(command.internalAddress) : `db:${command.internalAddress}`;
  const broadcast = command.slave === BROADCAST_ADDRESS && kind.action !== "read";
  const remote = `${broadcast ? "all slaves" : `slave ${command.slave}`} at ${command.deviceAddress}`;
  return kind.action === "read"
    ? `read ${amount} from ${remote} into ${local}`
    : `write ${amount} to ${remote} from ${local}`;
}
