import { DATABASE_WORDS, LED_NAMES, MAX_COMMANDS, signedWord, SLAVE_ADDRESSES } from "@mvi71/module";
import { InputError } from "../../../base/input-error.js";
import { TABLES } from "../../field/slave-memory.js";
import type { PortNumber } from "../../rack-event.js";
import type { RackModule } from "../rack-module.js";
import type { RackPort } from "../rack-port.js";
import type { PointRow } from "./point-row.js";
import { registerRow } from "./slave-points.js";

/** A kind of point. Each `#` in its form stands for a number. */
interface PointForm {
  readonly form: string;
  resolve(module: RackModule, numbers: number[]): PointRow;
}

export function choiceRow(choices: readonly string[], read: () => string): PointRow {
  return { kind: "choice", choices, available: 1, read };
}

function countRow(read: () => number): PointRow {
  return { kind: "count", available: 1, read };
}

/** How many remain from `index` on, or an error if there is no such index. */
function remaining(what: string, index: number, total: number): number {
  if (index >= total) throw new InputError(`There is no ${what} ${index}. They run from 0 to ${total - 1}.`);
  return total - index;
}

export function portOf(module: RackModule, number: number | undefined): RackPort {
  if (number !== 1 && number !== 2) throw new InputError(`There is no port${number}. Use port1 or port2.`);
  return module.port(number satisfies PortNumber);
}

function portForm(form: string, resolve: (port: RackPort, numbers: number[]) => PointRow): PointForm {
  return {
    form: `port#.${form}`,
    resolve: (module, [number, ...numbers]) => resolve(portOf(module, number), numbers),
  };
}

function commandForm(
  name: string,
  kind: PointRow["kind"],
  read: (port: RackPort, command: number) => number,
): PointForm {
  return portForm(`${name}:#`, (port, [command = 0]) => ({
    kind,
    available: remaining("command", command, MAX_COMMANDS),
    read: (index) => read(port, command + index),
  }));
}

function databaseWords({ device: { database } }: RackModule, [address = 0]: number[]): PointRow {
  return {
    kind: "word",
    available: remaining("database word", address, DATABASE_WORDS),
    read: (index) => database.read(address + index),
    write: (index, value) => database.write(address + index, value as number),
  };
}

function databaseBits({ device: { database } }: RackModule, [address = 0, bit = 0]: number[]): PointRow {
  const first = address * 16 + bit;
  return {
    kind: "bit",
    available: 16 * (remaining("database word", address, DATABASE_WORDS) - 1) + remaining("bit", bit, 16),
    read: (index) => (database.read((first + index) >> 4) >> ((first + index) & 15)) & 1,
    write(index, value) {
      const [word, mask] = [(first + index) >> 4, 1 << ((first + index) & 15)];
      database.write(word, signedWord(value ? database.read(word) | mask : database.read(word) & ~mask));
    },
  };
}

export const MODULE_POINTS: readonly PointForm[] = [
  { form: "db:#", resolve: databaseWords },
  { form: "db:#/#", resolve: databaseBits },
  {
    form: "module.state",
    resolve: ({ device }) =>
      choiceRow(["off", "booting", "configuring", "running", "exited", "failed"], () => device.state),
  },
  { form: "module.failures", resolve: ({ device }) => countRow(() => device.failures) },
  portForm("state", ({ device }) => choiceRow(["disabled", "running", "stopped"], () => device.state)),
  portForm("sent", ({ device }) => countRow(() => device.sent)),
  commandForm("error", "word", ({ device }, command) => device.commandError(command)),
  commandForm("polls", "count", ({ device }, command) => device.commandPolls(command)),
  commandForm("failures", "count", ({ device }, command) => device.commandFailures(command)),
  portForm("status:#", ({ device }, [slave = 0]) => ({
    kind: "word",
    available: remaining("slave", slave, SLAVE_ADDRESSES),
    read: (index) => device.slaveStatus(slave + index),
  })),
  ...TABLES.map((table) =>
    portForm(`slave#.${table}:#`, (port, [id = 0, address = 0]) =>
      registerRow(port, port.slaves.slave(id), { table, address }),
    ),
  ),
  ...LED_NAMES.map((name) => ({
    form: `led.${name}`,
    resolve: ({ device }: RackModule) =>
      choiceRow(name === "OK" ? ["off", "green", "red"] : ["off", "on"], () => device.led(name)),
  })),
];
