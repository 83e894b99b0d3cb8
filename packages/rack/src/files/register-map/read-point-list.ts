import { FunctionCode, isBitTable, type Table } from "@mvi71/module";
import { groupedBy } from "../../base/grouped.js";
import { formatProblem, InputError, type Problem, ProblemList } from "../../base/input-error.js";
import { RepeatedProblems, RowError } from "../../base/repeated-problems.js";
import type { NamedPoint } from "../../hardware/field/named-point.js";
import type { PortNumber } from "../../hardware/rack-event.js";
import type { Entry } from "./entry.js";
import { noAddress } from "./map-addresses.js";
import { MapCells, type RowCells } from "./map-cells.js";
import { readEntries } from "./map-entries.js";
import { MapFiles } from "./map-files.js";
import { headersMatching, headersOf } from "./map-headers.js";
import type { MapOptions } from "./map-options.js";
import { type MapTable, readMapTable } from "./map-table.js";
import { readPoints } from "./read-register-map.js";
import { squeezed } from "./spellings.js";

const MAX_COUNT_HEADER = /^max(imum)?(count|reg(ister)?s)$/;
const LAST_SLAVE = 255;
/** The most registers that the Modbus standard allows in one request. */
const LONGEST_REQUEST = 125;
const WRITE_FUNCTIONS: Readonly<Partial<Record<Table, readonly number[]>>> = {
  holding: [FunctionCode.writeRegister, FunctionCode.writeRegisters],
  coil: [FunctionCode.writeCoil, FunctionCode.writeCoils],
};

/** What a row of a point list says besides what a register map does. */
interface Use {
  readonly port: PortNumber;
  readonly slave: number;
  readonly access: "read" | "write";
  /** The most registers that its device takes in one request. */
  readonly maxCount: number | undefined;
  /** The function code in its Function cell, if that is one number. */
  readonly functionCode: number | undefined;
}

export interface ListedPoint extends NamedPoint, Use {}

export interface PointList {
  readonly file: string;
  /** In the order of their rows. */
  readonly points: readonly ListedPoint[];
  /** With these, each device's `map` in a rack file reads the same points from the same file. */
  readonly options: MapOptions;
  readonly warnings: readonly Problem[];
}

/** Reads a register map of several devices, in which every row is a point to read or to write. */
export function readPointList(name: string, given: MapOptions = {}): PointList {
  const { file, content } = new MapFiles((path) => path).open(name, given);
  const { header } = readMapTable(file, content, given);
  const [accessColumn] = headersOf(header.cells, "access");
  const [countColumn] = headersMatching(header.cells, MAX_COUNT_HEADER);
  // These columns are read here. A register map would warn of them, or guess a bit's table from its access.
  const own = [accessColumn, countColumn].flatMap((column) => header.cells[column ?? -1] ?? []);
  const ignore = [...(given.ignore ?? []), ...own];
  const options = ignore.length > 0 ? { ...given, ignore } : given;
  const map = readMapTable(file, content, options);
  const uses = readUses(map, (row) => ({
    access: row.cells[accessColumn ?? -1] ?? "",
    maxCount: row.cells[countColumn ?? -1] ?? "",
  }));

  const problems = new ProblemList();
  const warnings = new Map<string, Problem>();
  const devices = groupedBy(uses.values(), ({ port, slave }) => `${port}.${slave}`);
  const points = [...devices.values()].flatMap(([{ port, slave }]) => {
    const read = problems.collect({ file }, () =>
      readPoints({ ...map, options: { ...options, port, slave } }),
    );
    for (const warning of read?.warnings ?? []) warnings.set(formatProblem(warning), warning);
    return read?.points.map((point): ListedPoint => ({ ...point, ...uses.get(point.place.line!)! })) ?? [];
  });
  problems.throwIfAny();
  points.sort((a, b) => a.place.line! - b.place.line!);
  refuseWrongUses(points);
  return { file, points, options, warnings: [...warnings.values()] };
}

/** By the number of the row. */
function readUses(
  map: MapTable,
  ownCellsOf: (row: RowCells) => { access: string; maxCount: string },
): Map<number, Use> {
  const refuse = (message: string): never => {
    throw new InputError([{ file: map.file, line: map.header.line, message }]);
  };
  if (map.columns.slave === undefined)
    refuse("This header has no Slave column. Add one, with the Modbus address of each point's device.");
  const cells = new MapCells(map);
  const { entries } = readEntries(cells);
  const problems = new RepeatedProblems();
  const kept = new Set(entries.map(({ row }) => row));
  // A register map passes over a row that looks like a note or a total. Here that would lose a point.
  for (const row of cells.rows.filter((one) => !kept.has(one) && one.hasOwn("slave"))) {
    if (/^\d/.test(row.peek("slave")) && !/^(#|\/\/)/.test(row.cells[0]!))
      problems.add("no-address", row.place, noAddress().message);
  }
  const uses = new Map<number, Use>();
  for (const entry of entries)
    problems.collect("row", entry.place, () => uses.set(entry.row.line, useOf(entry, ownCellsOf(entry.row))));
  problems.throwIfAny();
  if (uses.size === 0) refuse("No point follows this header. Add a row for each.");
  return uses;
}

function useOf({ row, type }: Entry, cells: { access: string; maxCount: string }): Use {
  if (type === "other") {
    const message = `The type "${row.peek("type")}" cannot be fitted. Give each of its registers a row as uint16, or remove the row.`;
    throw new RowError("type", message, row.peek("type"));
  }
  const slave = wholeNumber("Slave", row.peek("slave"), LAST_SLAVE);
  if (slave === undefined) throw new RowError("no-slave", "This row has no Slave. Fill it in.");
  return {
    slave,
    port: (wholeNumber("Port", row.peek("port"), 2) ?? 1) as PortNumber,
    access: accessOf(cells.access),
    maxCount: wholeNumber("Max Count", cells.maxCount, LONGEST_REQUEST),
    functionCode: Number(/^(?:fc ?)?(\d+)$/i.exec(row.peek("function"))?.[1]) || undefined,
  };
}

function wholeNumber(column: string, text: string, most: number): number | undefined {
  if (text === "") return undefined;
  // Some programs write a whole number as 1.0.
  if (/^\d+(\.0+)?$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw new RowError(column, `The ${column} cannot be "${text}". Give a number from 1 to ${most}.`, text);
}

/** A maker's "R/W" says what a register allows. Taken as a wish to write, it would overwrite the device's settings. */
function accessOf(text: string): Use["access"] {
  if (text === "" || /^(ro?|read(only)?)$/.test(squeezed(text))) return "read";
  if (/^(wo?|write(only)?)$/.test(squeezed(text))) return "write";
  const message = `The Access cannot be "${text}". Say whether the ladder is to read or write it, and give it two rows for both.`;
  throw new RowError("access", message, text);
}

function refuseWrongUses(points: readonly ListedPoint[]): void {
  const problems = new RepeatedProblems();
  for (const { access, table, functionCode, place } of points) {
    const writers = WRITE_FUNCTIONS[table];
    if (access === "write" && !writers) {
      const [one, other] = isBitTable(table)
        ? ["A discrete input", "coil"]
        : ["An input register", "holding register"];
      problems.add(
        table,
        place,
        `${one} cannot be written. Make its Access read, or give the address of a ${other}.`,
      );
    } else if (access === "read" && writers?.includes(functionCode!)) {
      const message = `Function ${functionCode} writes, but this row's Access is read. Make it write, or correct the function.`;
      problems.add("function", place, message);
    }
  }
  problems.throwIfAny();
}
