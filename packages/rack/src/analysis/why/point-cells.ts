import { FILE_TYPES, GROUPS_PER_RACK, RACK_COUNT, type ValueKind } from "@mvi71/plc-sim";
import { parseSlot } from "../../hardware/backplane/slot-names.js";
import { SLOT_POINT } from "../../hardware/rack/points/io-points.js";
import type { Point } from "../../hardware/rack/points/point.js";
import { formPattern, pointArea } from "../../hardware/rack/points/point-name.js";
import { type Memory, type Origin, type Reading, Write } from "./origin.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import type { DatabaseOrigins } from "./database-origins.js";
import type { ModbusRecorder } from "./modbus-recorder.js";
import { type TableOrigins, WIDTHS } from "./table-origins.js";
import type { TransferRecorder } from "./transfer-recorder.js";
import { firstOfRow } from "../../inspect/point-source.js";

/** The parts of the recorder in which points are found. */
interface Records {
  readonly rack: Rack;
  readonly table: TableOrigins;
  readonly databases: ReadonlyMap<RackModule, DatabaseOrigins>;
  readonly transfers: TransferRecorder;
  readonly modbus: ModbusRecorder;
  readonly changedMs: WeakMap<object, number>;
}

/** One value of a point, where the recorder keeps it. */
interface Cell {
  read(): Reading;
  /** Records a write from outside, which has been made. */
  wrote?(origin: Origin): void;
}

const DATABASE_POINT = formPattern("db:#", "(?:/(\\d+))?$");

export function cellsOf(records: Records, name: string, count?: number): Cell[] {
  const point = records.rack.point(name);
  return Array.from({ length: count ?? point.length ?? 1 }, (_, index) =>
    cellOf(records, point, firstOfRow(name), index),
  );
}

function cellOf(records: Records, point: Point, name: string, index: number): Cell {
  if (point.row.registers) return slaveCell(records, point, name, index);
  const [, module, word, bit] = DATABASE_POINT.exec(name) ?? [];
  if (word !== undefined) {
    const database = records.databases.get(records.rack.module(module))!;
    const position = Number(word) * 16 + Number(bit ?? 0) + index * (bit === undefined ? 16 : 1);
    const place = [position >> 4, bit === undefined ? undefined : position & 15] as const;
    return { read: () => database.read(...place), wrote: (origin) => database.wrote(...place, origin) };
  }
  if (SLOT_POINT.test(name)) return cardCell(records, point, name, index);
  if (records.rack.plan.program.findAddress(name)) return tableCell(records, name, index);
  return pointArea(name) === "terminal"
    ? terminalCell(records, point, name, index)
    : stateCell(records, point, name, index);
}

function positionOf({ rack, table }: Records, name: string, index: number): [number, ValueKind] {
  const { program } = rack.plan;
  const address = program.parseAddress(name);
  const { wordsPerElement } = FILE_TYPES[address.type];
  const step = address.kind === "bit" && wordsPerElement === 1 ? 1 : wordsPerElement * 16;
  return [program.layout.locate(address, table.words, 0) + index * step, address.kind as ValueKind];
}

function tableCell(records: Records, name: string, index: number): Cell {
  const { table } = records;
  const [position, kind] = positionOf(records, name, index);
  return {
    read: () => table.read(position, kind),
    wrote(origin): void {
      const { address } = table.layout.valueAt(position >> 4);
      // The image of a rack that is not scanned stands still.
      if (address.type === "I" && !isScanned(records, address.element as number)) return;
      if (kind === "bit") table.wroteBit(position >> 4, position & 15, origin);
      else table.wrote(position >> 4, WIDTHS[kind], origin);
    },
  };
}

export function isScanned({ rack }: Pick<Records, "rack">, ioWord: number): boolean {
  const number = Math.floor(ioWord / GROUPS_PER_RACK);
  return number >= RACK_COUNT || rack.processor.racks.isScanned(number, ioWord % GROUPS_PER_RACK);
}

function slaveCell({ modbus }: Records, { row }: Point, name: string, index: number): Cell {
  const { port, slave, table, address, length } = row.registers!;
  const origins = modbus.slaveTable(port, slave, table);
  const addresses = Array.from({ length }, (_, offset) => address + index * length + offset);
  return {
    read(): Reading {
      const registers = addresses.map((one) => origins.read(one));
      if (row.kind !== "number") return registers[0]!;
      const { by, timeMs } = registers
        .map(({ origin }) => origin)
        .reduce((a, b) => (b.timeMs > a.timeMs ? b : a));
      return namedReading(name, row.read(index), new Write(by, timeMs, { kind: "parts" }).from(registers));
    },
    wrote: (origin) => addresses.forEach((one) => origins.origins.set(one, origin)),
  };
}

function cardCell({ rack, transfers }: Records, { row }: Point, name: string, index: number): Cell {
  const [, place, side, first] = SLOT_POINT.exec(name)!;
  const card = transfers.card(parseSlot(place!), side!.toLowerCase() as "read" | "written");
  const word = Number(first) + index;
  const isModule = (): boolean =>
    card.side === "read" &&
    transfers.link(card.slot, "read").module !== undefined &&
    !rack.backplane.stationAt(card.slot).pins.has(word);
  return {
    read: () => ({
      memory: card,
      word,
      bit: undefined,
      value: row.read(index),
      origin: isModule()
        ? new Write("module", Math.max(0, transfers.link(card.slot, "read").pulse.lastMs), { kind: "module" })
        : card.origins[word]!,
    }),
    wrote: (origin) => (card.origins[word] = origin),
  };
}

function terminalCell(records: Records, { row }: Point, name: string, index: number): Cell {
  const { rack, table, changedMs } = records;
  const { processor } = rack;
  const [position, kind] = positionOf(records, name.slice(name.indexOf(".") + 1), index);
  const ioWord = table.layout.valueAt(position >> 4).address.element as number;
  const number = Math.floor(ioWord / GROUPS_PER_RACK);
  const originOf = (image: Reading): Origin => {
    if (!isScanned(records, ioWord) || processor.racks.isReset(number, ioWord % GROUPS_PER_RACK))
      return new Write("device", changedMs.get(processor.racks) ?? 0, { kind: "rack-lost", rack: number });
    if (processor.mode !== "run")
      return new Write("device", changedMs.get(processor) ?? 0, { kind: "mode", mode: processor.mode });
    if (kind === "bit" && table.forceAt(position)) return table.forceAt(position)!.origin;
    const forced = Array.from({ length: kind === "bit" ? 0 : 16 }, (_, bit) => bit).flatMap((bit) => {
      const force = table.forceAt(position + bit);
      return force
        ? [namedReading(`terminal.${table.nameOf(image.word, bit)}`, force.value, force.origin)]
        : [];
    });
    return new Write("transfer", rack.timeMs, { kind: "output-scan" }).from([image, ...forced]);
  };
  return {
    read(): Reading {
      const image = table.read(position, kind);
      return namedReading(
        `terminal.${table.nameOf(image.word, image.bit)}`,
        row.read(index),
        originOf(image),
      );
    },
  };
}

/** The mode, a module's state, a LED or a count. Nothing writes them. */
function stateCell({ rack, changedMs }: Records, { row }: Point, name: string, index: number): Cell {
  const { processor, timeMs } = rack;
  const origin = /^plc\./i.test(name)
    ? new Write("device", changedMs.get(processor) ?? 0, { kind: "mode", mode: processor.mode })
    : /^led\.io$/i.test(name)
      ? new Write("device", timeMs, { kind: "processor" })
      : new Write("module", timeMs, { kind: "module-status" });
  const own = name.replace(/\d+$/, (first) => String(Number(first) + index));
  return { read: () => namedReading(own, row.read(index), origin) };
}

function namedReading(name: string, value: Reading["value"], origin: Origin): Reading {
  const memory: Memory = { nameOf: () => name };
  return { memory, word: 0, bit: undefined, value, origin };
}
