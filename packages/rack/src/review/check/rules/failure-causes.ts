import { dataFunction, FunctionCode, type SerialSettings } from "@mvi71/module";
import { type ListedCommand, type PortSetup, wireRange } from "../../../analysis/study/setup.js";
import { listOf } from "../../../base/lists.js";
import { span } from "../../../inspect/ranges.js";
import type { Exchange, FailureCause } from "./exchange.js";
import { brokenQuirk } from "./quirk-rules.js";

/** In the order that a request meets them. To name another way for a slave to fail a command, add it here. */
const CAUSES: readonly ((exchange: Exchange) => FailureCause | undefined)[] = [
  otherSerialSettings,
  brokenQuirk,
  floatMismatch,
  missingAddresses,
];

/** What in the rack file makes a command fail. Undefined if nothing there does. */
export function causeOfFailure(command: ListedCommand, port: PortSetup): FailureCause | undefined {
  const { slaves } = port.wired;
  if (command.slave === 0 || slaves.answersEveryAddress) return undefined;
  const slave = slaves.all.find(({ setup }) => setup.address === command.slave);
  if (slave) return CAUSES.map((cause) => cause({ command, port, slave })).find(Boolean);
  const others = listOf(slaves.all.map(({ setup }) => `${setup.address}`)) || "none";
  return {
    place: command.where("slave"),
    problem: `Port ${port.number} has no slave ${command.slave} (it has: ${others}).`,
    fix: 'Correct the Slave Address, or add that slave under "slaves" in the rack file.',
  };
}

/** Stop bits are left out: a receiver looks only at the first. */
const SERIAL_WORDS = [
  ["protocol", "protocol", (value: unknown) => String(value).toUpperCase()],
  ["baud", "baudCode", (value: unknown) => `${value} baud`],
  ["parity", "parity", (value: unknown) => `${value === "none" ? "no" : value} parity`],
  ["dataBits", "dataBits", (value: unknown) => `${value} data bits`],
] as const;

function otherSerialSettings({ command, port, slave }: Exchange): FailureCause | undefined {
  const cause = serialMismatch(port, slave.setup.serial, `slave ${command.slave}`);
  return cause && { ...cause, ofSeveral: serialMismatch(port, slave.setup.serial, "each of them")!.problem };
}

/** Whatever `theirs` leaves out follows the port. */
export function serialMismatch(
  port: PortSetup,
  theirs: Partial<SerialSettings>,
  name: string,
): FailureCause | undefined {
  const ours = port.config.settings!;
  const differing = SERIAL_WORDS.filter(([key]) => (theirs[key] ?? ours[key]) !== ours[key]);
  if (differing.length === 0) return undefined;
  const describe = (settings: Partial<SerialSettings>): string =>
    differing.map(([key, , word]) => word(settings[key])).join(" and ");
  return {
    place: port.where(differing[0]![1]),
    problem: `Port ${port.number} uses ${describe(ours)}, and ${name} uses ${describe(theirs)}.`,
    fix: "Give both ends the same settings.",
  };
}

/** A reply says how long it is, so only a write suffers from the two ends counting differently. */
function floatMismatch({ command, port, slave: { memory } }: Exchange): FailureCause | undefined {
  const isFloat = memory.isEnronFloat("holding", command.deviceAddress);
  const writesRegisters =
    command.function === FunctionCode.writeRegister || command.function === FunctionCode.writeRegisters;
  if (!writesRegisters || isFloat === command.floats) return undefined;
  const { number, config, where } = port;
  if (!isFloat) {
    return {
      place: where("floatStart"),
      problem: `Port ${number}'s Float Flag is 1 and its Float Start is ${config.floatStart}, so it sends Enron floats to address ${command.deviceAddress}, where slave ${command.slave} has 16-bit registers.`,
      fix: 'Clear the Float Flag or raise the Float Start. If the device does take floats, give it "floatStart" in the rack file.',
    };
  }
  const start = memory.floats!.start;
  const isOff = config.floatFlag !== 1;
  return {
    place: where(isOff ? "floatFlag" : "floatStart"),
    problem: `Slave ${command.slave} takes Enron floats from address ${start}, but port ${number}'s ${isOff ? `Float Flag is ${config.floatFlag}` : `Float Start is ${config.floatStart}`}, so it sends 16-bit registers.`,
    fix: `Set the Float Flag to 1 and the Float Start to ${start}.`,
  };
}

function missingAddresses({ command, slave: { memory } }: Exchange): FailureCause | undefined {
  const { table } = dataFunction(command.function)!;
  const { start, count } = wireRange(command);
  const present = memory.lengthFrom(table, start);
  if (present >= count) return undefined;
  const ranges = memory.tables[table].ranges.map(({ first, last }) =>
    span({ start: first, count: last - first + 1 }),
  );
  const missing = start + present;
  return {
    place: command.where("deviceAddress"),
    problem:
      present > 0 && missing === memory.floats?.start && table === "holding"
        ? `Addresses ${span({ start, count })} run from slave ${command.slave}'s registers into its Enron floats, which start at ${missing}.`
        : `Slave ${command.slave} has no ${table} address ${missing} (it has: ${listOf(ranges) || "none"}).`,
    fix: "Correct the command's Function, Destination Address or Count, or that slave in the rack file.",
  };
}
