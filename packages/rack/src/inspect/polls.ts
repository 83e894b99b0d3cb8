import { type Command, dataFunction, describeCommand, isBitTable } from "@mvi71/module";
import { shortestDecimal } from "@mvi71/plc-sim";
import type { Register } from "../hardware/field/datasheet-number.js";
import type { FieldSlave } from "../hardware/field/field-slave.js";
import { readNamedPoint } from "../hardware/field/named-point.js";
import { fromRegisters } from "../hardware/field/register-types.js";
import { registerRow } from "../hardware/rack/points/slave-points.js";
import type { RackModule } from "../hardware/rack/rack-module.js";
import type { RackPort } from "../hardware/rack/rack-port.js";
import { describeDeviceRegisters, inBrackets, pointsOfCommand, withUnit } from "./point-names.js";
import { resultOf } from "./summary.js";

/** No row of a screen has room for more. */
const MOST_VALUES = 16;
const DIGITS = 6;

interface PolledValue {
  /** It is empty unless a register map gives one. */
  readonly name: string;
  readonly value: string;
}

/** One command of a master port, as it is going. */
export interface Poll {
  readonly index: number;
  readonly function: number;
  readonly isWrite: boolean;
  /** Undefined if the command's function is not one that moves data. */
  readonly first: Register | undefined;
  readonly error: number;
  readonly failures: number;
  /** The command and its result, in words. */
  describe(): string;
  /** What the simulated slave holds at those addresses now, or else what the module last read there. */
  values(): PolledValue[];
}

function brief(value: number): number {
  return Number.isInteger(value) ? value : Number(shortestDecimal(value).toPrecision(DIGITS));
}

function valuesOf(port: RackPort, slave: FieldSlave, command: Command, first: Register): PolledValue[] {
  const { memory } = slave;
  const named = pointsOfCommand(port, command).slice(0, MOST_VALUES);
  if (named.length > 0)
    return named.map((point) => ({
      name: point.name,
      value: withUnit(brief(readNamedPoint(memory, point)), point),
    }));
  const count = dataFunction(command.function)!.action === "write-one" ? 1 : command.count;
  const values: number[] = [];
  const { table } = first;
  for (let { address } = first; address < first.address + count && values.length < MOST_VALUES; address++) {
    if (!memory.has(table, address, 1)) break;
    const wide = memory.wideValues.find((value) => value.table === table && value.address === address);
    if (wide) {
      values.push(
        fromRegisters(wide.type, wide.order, [memory.read(table, address), memory.read(table, ++address)]),
      );
    } else values.push(registerRow(port, slave, { table, address }).read(0) as number);
  }
  return values.map((value) => ({ name: "", value: String(brief(value)) }));
}

/** What the module keeps of a read. That is all that is known of a device that is not simulated. */
function storedValues(
  { device: { database } }: RackModule,
  command: Command,
  { table }: Register,
): PolledValue[] {
  return Array.from({ length: Math.min(command.count, MOST_VALUES) }, (_, index) => {
    const at = command.internalAddress + index;
    const value = isBitTable(table) ? (database.read(at >> 4) >> (at & 15)) & 1 : database.read(at);
    return { name: "", value: String(value) };
  });
}

/** The commands that a port sends to one address. */
export function pollsOf(module: RackModule, port: RackPort, address: number): Poll[] {
  const { device, slaves } = port;
  const slave = slaves.all.find(({ id }) => id === address);
  return device.commands.flatMap((command, index): Poll[] => {
    if (command.slave !== address) return [];
    const kind = dataFunction(command.function);
    const first = kind && { table: kind.table, address: command.deviceAddress };
    return [
      {
        index,
        function: command.function,
        isWrite: kind !== undefined && kind.action !== "read",
        first,
        error: device.commandError(index),
        failures: device.commandFailures(index),
        describe: () =>
          `${describeCommand(command)}${inBrackets(describeDeviceRegisters(port, command))}: ${resultOf(port, command, index)}`,
        values() {
          if (!first) return [];
          if (slave) return valuesOf(port, slave, command, first);
          const wasRead = kind.action === "read" && device.commandSuccesses(index) > 0;
          return wasRead ? storedValues(module, command, first) : [];
        },
      },
    ];
  });
}
