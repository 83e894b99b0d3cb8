import { type Command, dataFunction, decodeReply, type Table } from "@mvi71/module";
import { listOf } from "../base/lists.js";
import { formatDatasheetNumber } from "../hardware/field/datasheet-number.js";
import type { FieldSlave } from "../hardware/field/field-slave.js";
import { decodeNamedPoint, lengthOf, type NamedPoint } from "../hardware/field/named-point.js";
import type { RackPort } from "../hardware/rack/rack-port.js";

const NAMES_SHOWN = 6;

/** The simulated slave that answers to an address now. */
export function slaveAt({ slaves }: RackPort, address: number): FieldSlave | undefined {
  return slaves.all.find(({ setup }) => setup.address === address);
}

/** The points of a slave's map that have a name, and lie wholly or partly in these addresses. */
export function pointsIn(
  slave: FieldSlave | undefined,
  table: Table,
  start: number,
  count = 1,
): NamedPoint[] {
  return (slave?.points ?? []).filter(
    (point) =>
      point.name !== "" &&
      point.table === table &&
      point.address < start + count &&
      point.address + lengthOf(slave!.memory, point) > start,
  );
}

type Request = Pick<Command, "slave" | "function" | "deviceAddress" | "count">;

export function pointsOfCommand(port: RackPort, command: Request): NamedPoint[] {
  const kind = dataFunction(command.function);
  if (!kind) return [];
  const count = kind.action === "write-one" ? 1 : command.count;
  return pointsIn(slaveAt(port, command.slave), kind.table, command.deviceAddress, count);
}

/** What a command reaches, as the device's datasheet has it: "Flow meter, 42001-42004". Empty if its function moves no data. */
export function describeDeviceRegisters(port: RackPort, command: Request): string {
  const kind = dataFunction(command.function);
  if (!kind) return "";
  const { table, action } = kind;
  const last = command.deviceAddress + (action === "write-one" ? 1 : Math.max(1, command.count)) - 1;
  const ends = [...new Set([command.deviceAddress, last])];
  const numbers = ends.map((address) => formatDatasheetNumber({ table, address })).join("-");
  return [slaveAt(port, command.slave)?.name, numbers].filter(Boolean).join(", ");
}

/** For the end of a command's line. */
export function inBrackets(registers: string): string {
  return registers && ` [${registers}]`;
}

export function listNames(names: readonly string[]): string {
  return listOf(names, NAMES_SHOWN);
}

export function withUnit(value: number, { unit }: NamedPoint): string {
  return unit ? `${value} ${unit}` : `${value}`;
}

/** The named points that a request asks for. Given the reply to a read, their values too. Empty if there are none. */
export function describeNamedData(
  port: RackPort,
  slave: number,
  request: Uint8Array,
  reply?: Uint8Array,
): string {
  if (request.length < 5) return "";
  const view = new DataView(request.buffer, request.byteOffset);
  const [deviceAddress, count] = [view.getUint16(1), view.getUint16(3)];
  const points = pointsOfCommand(port, { slave, function: request[0]!, deviceAddress, count });
  if (!reply) return listNames(points.map(({ name }) => name));
  const answer = points.length > 0 ? decodeReply(request, reply) : undefined;
  if (answer?.kind !== "values") return "";
  const isEnron = answer.values.length === 2 * count;
  return listNames(
    points.map((point) => {
      const first = (point.address - deviceAddress) * (isEnron ? 2 : 1);
      const value = decodeNamedPoint(isEnron ? { ...point, order: "ABCD" } : point, answer.values, first);
      return value === undefined ? `part of ${point.name}` : `${point.name} ${withUnit(value, point)}`;
    }),
  );
}
