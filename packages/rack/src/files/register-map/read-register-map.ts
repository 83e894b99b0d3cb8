import { isBitTable } from "@mvi71/module";
import { InputError, type Problem } from "../../base/input-error.js";
import { RepeatedProblems } from "../../base/repeated-problems.js";
import type { MapReading } from "../../hardware/field/map-reading.js";
import type { NamedPoint } from "../../hardware/field/named-point.js";
import { type NamedTable, tableFromName, withGuessedTable } from "./guess-tables.js";
import { SETTLE_NUMBERING } from "./map-addresses.js";
import { MapCells } from "./map-cells.js";
import type { Entry } from "./entry.js";
import { readEntries } from "./map-entries.js";
import { type Column, COLUMN_WORDS, isHint } from "./map-headers.js";
import { chooseAddresses } from "./map-numbering.js";
import type { MapOptions } from "./map-options.js";
import { findOverlaps, lacksOrder, pointOf, withDistinctNames } from "./map-points.js";
import { type MapTable, readMapTable } from "./map-table.js";
import type { Sheet } from "./read-workbook.js";
import { warnOfUnreadNotes } from "./unread-notes.js";
import { restatesAddresses, unusedColumns } from "./unused-columns.js";

export interface RegisterMap {
  readonly points: readonly NamedPoint[];
  readonly warnings: readonly Problem[];
  readonly reading: MapReading;
}

/** Reads a register map as a vendor publishes it, as Excel saves it, or as another program exports it. */
export function readRegisterMap(
  file: string,
  content: string | readonly Sheet[],
  options: MapOptions = {},
): RegisterMap {
  const map = readMapTable(file, content, options);
  try {
    return readPoints(map);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A hint that does not work out may have meant something else. Without it, its column is named as unused.
    const columns = Object.fromEntries(Object.entries(map.columns).filter(([column]) => !isHint(column)));
    try {
      return readPoints({ ...map, columns });
    } catch {
      throw error;
    }
  }
}

export function readPoints(map: MapTable): RegisterMap {
  const cells = new MapCells(map);
  const { entries: all, notes } = readEntries(cells);
  if (all.length === 0) {
    const message = "No register follows this header. Add a row for each, or remove the map.";
    throw new InputError([{ file: map.file, line: map.header.line, message }]);
  }
  const own = rowsOfSlave(cells, all);
  const named = tableFromName(map, own);
  const hinted =
    named && isBitTable(named.table) ? own.map((one) => (one.table ? one : { ...one, isBit: true })) : own;
  const choice = chooseAddresses(map, hinted);
  const { index, numbering, isStated, doubt } = choice;
  const entries = numbering === "reference" ? hinted : hinted.map((entry) => withGuessedTable(entry, named));

  const problems = new RepeatedProblems();
  const made = new Map<Entry, NamedPoint>();
  for (const entry of entries) {
    if (entry.type === "other") {
      const type = entry.row.peek("type");
      const message = `The type "${type}" is not simulated, so this row gives no named point and no value.`;
      entry.row.warn("type", message, type);
    } else {
      problems.collect("address", entry.place, () =>
        made.set(entry, pointOf(entry, entry.written[index], numbering)),
      );
    }
  }
  const points = [...made.values()];
  findOverlaps(points, map.options, problems, cells.warnings);
  problems.throwIfAny();
  warnOfUnreadNotes(cells, made, notes, choice);

  const read = [
    ...map.addressColumns.filter((_, other) => other === index || restatesAddresses(other, made)),
    ...[...cells.used].map((column) => map.columns[column]),
  ];
  return {
    points: withDistinctNames(points),
    warnings: [
      ...(doubt ? [doubt] : []),
      ...(isStated || numbering !== "reference" ? [] : contradictedName(named, made)),
      ...missingOrder(map, points),
      ...unusedColumns(cells, all, read),
      ...cells.warnings.all,
    ],
    reading: {
      file: map.file,
      sheet: map.sheet,
      headerLine: map.header.line,
      columns: usedColumns(cells, map.addressColumns[index]!),
      numbering,
      isNumberingStated: isStated,
      tableSource: entries.find(({ tableSource }) => tableSource)?.tableSource,
      rowsLeftOut: all.length - points.length,
    },
  };
}

/** A map of several devices gives a slave only its own rows. If none is the slave's own, the column is not used. */
function rowsOfSlave({ map, used }: MapCells, entries: readonly Entry[]): readonly Entry[] {
  const { slave, port } = map.options;
  let owner = slave;
  let isNamed = false;
  const own = entries.filter(({ row }) => {
    // An empty cell may be the lower part of a merged one.
    if (row.peek("slave") !== "") owner = Number(row.peek("slave"));
    isNamed ||= row.peek("slave") !== "" && owner === slave;
    return owner === slave || Number.isNaN(owner);
  });
  if (!isNamed) return entries;
  used.add("slave");
  // Two devices may have one address if they are on different ports.
  const onPort = own.filter(({ row }) => Number(row.peek("port") || 1) === port);
  if (onPort.length === 0) return own;
  used.add("port");
  return onPort;
}

function contradictedName(named: NamedTable | undefined, points: ReadonlyMap<Entry, NamedPoint>): Problem[] {
  const [, point] = [...points].find(([entry, { table }]) => !entry.table && table !== named?.table) ?? [];
  if (!named || !point) return [];
  const message = `${point.written} is taken as a datasheet number in the ${point.table} table, but the ${named.source === "file-name" ? "file" : "sheet"}'s name says ${named.table}. ${SETTLE_NUMBERING}`;
  return [{ ...point.place, message }];
}

function missingOrder({ known }: MapTable, points: readonly NamedPoint[]): Problem[] {
  const wide = points.find(lacksOrder);
  if (!known?.lacksOrder || !wide) return [];
  const message = `${known.program} keeps the word order in the device's settings, and not in its export. The high word is taken to come first. Give the map "order: CDAB" if the first word is the low one, and otherwise "order: ABCD".`;
  return [{ ...wide.place, message }];
}

function usedColumns({ map: { header, columns }, used }: MapCells, address: number): MapReading["columns"] {
  return Object.entries({ ...columns, address })
    .filter(([column]) => column === "address" || used.has(column as Column))
    .sort(([, a], [, b]) => a - b)
    .map(([column, index]) => ({
      holds: COLUMN_WORDS[column as Column] ?? column,
      header: header.cells[index]!,
    }));
}
