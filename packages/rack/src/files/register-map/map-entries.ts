import { isBitTable, type Table } from "@mvi71/module";
import { RepeatedProblems, RowError } from "../../base/repeated-problems.js";
import { type NamedPoint, pointSpelling } from "../../hardware/field/named-point.js";
import type { Entry } from "./entry.js";
import { looksLikeReference, noAddress, readAddress } from "./map-addresses.js";
import { type MapCells, parseCell, type RowCells } from "./map-cells.js";
import { headerScore, isHint } from "./map-headers.js";
import { MapScaling } from "./map-scaling.js";
import type { MapTable } from "./map-table.js";
import { continues, isNote, isTotal } from "./other-rows.js";
import { warnOfLongRanges, warnOfLostCells, warnOfOddSizes } from "./row-doubts.js";
import {
  isLooseTitle,
  isWritable,
  type MapType,
  readOrder,
  readTable,
  readType,
  squeezed,
  tableInTitle,
} from "./spellings.js";

/** The table for a row that names none. */
type TableAbove = Pick<Entry, "table" | "tableSource" | "tableFromLine">;

/** Reads the rows under the header, and follows the headings among them. */
export function readEntries(cells: MapCells): { entries: Entry[]; notes: RowCells[] } {
  const { map } = cells;
  const scaling = new MapScaling(cells);
  const decimals = decimalColumns(cells);
  const problems = new RepeatedProblems();
  let section = firstSection(map);
  let loose: Table | undefined;
  let above: TableAbove | undefined;
  const entries: Entry[] = [];
  const notes: RowCells[] = [];
  for (const row of cells.rows) {
    if (isNote(map, row)) {
      const filled = row.ownCells.filter(Boolean);
      const table = filled.length === 1 ? tableInTitle(filled[0]!) : undefined;
      loose = isLooseTitle(filled[0]!) ? table : undefined;
      if (table && !loose) [section, above] = [{ table }, undefined];
      notes.push(row);
      continue;
    }
    if (isTotal(map, row, entries)) {
      const message =
        "This row was taken for a total of the rows above, and left out. Remove it, or give it an address and a type if it is a register.";
      row.warn("total", message);
      continue;
    }
    const namesTable = row.peek("table") || row.peek("function");
    const merged = namesTable || map.options.table ? undefined : above;
    const entry = problems.collect("row", row.place, () => {
      if (headerScore(row, map.options) > 1) {
        const message = `This header differs from that in row ${map.header.line}. Give all parts the same columns.`;
        throw new RowError("header", message);
      }
      if (!map.addressColumns.some((column) => row.cells[column])) throw noAddress();
      return readEntry(cells, row, { scaling, decimals, above: merged ?? section, loose });
    });
    if (namesTable) above = { table: entry?.table, tableFromLine: row.place.line };
    if (entry && !continues(entry, entries.at(-1))) entries.push(entry);
  }
  problems.throwIfAny();
  warnOfOddSizes(entries);
  warnOfLongRanges(entries);
  warnOfLostCells(cells, entries);
  return { entries, notes };
}

/** The address columns that a tool wrote as decimals, as in 40001.0. The .0 cannot mean bit 0 when every row has it, and some rows are not bits. */
function decimalColumns({ map, rows }: MapCells): number[] {
  return map.addressColumns.filter((column) => {
    const own = rows.filter((row) => /^\d/.test(row.cells[column] ?? ""));
    return (
      own.every((row) => row.cells[column]!.endsWith(".0")) &&
      own.some((row) => (row.peekType() ?? "bit") !== "bit")
    );
  });
}

function firstSection({ titles, header, addressColumns, known, options }: MapTable): TableAbove {
  if (options.table) return { table: options.table, tableSource: "rack-file" };
  const titled = [
    ...titles.map(({ cells }) => cells.join(" ")),
    ...(addressColumns.length === 1 ? [header.cells[addressColumns[0]!]!] : []),
  ]
    .filter((title) => !isLooseTitle(title))
    .map(tableInTitle)
    .findLast(Boolean);
  if (titled || !known?.tableOf) return { table: titled };
  return { table: known.tableOf(header.cells.map(squeezed)), tableSource: "layout" };
}

interface RowContext {
  readonly scaling: MapScaling;
  readonly decimals: readonly number[];
  readonly above: TableAbove;
  /** The table that the heading above may mean. */
  readonly loose: Table | undefined;
}

function readEntry(cells: MapCells, row: RowCells, context: RowContext): Entry {
  const { map } = cells;
  refuseSplitCells(map, row.cells);
  const size = Number(row.text("size")) / (/byte/i.test(cells.header("size")) ? 2 : 1);
  const { type, order: typeOrder } = row.read("type", (text) => readType(text, size)) ?? {};
  if (type === undefined && size > 1) {
    const message = `This row takes ${size} registers, but has no type. Give one, such as float32 or int32.`;
    throw new RowError("size", message);
  }
  const written = map.addressColumns.map((column) =>
    row.cells[column]
      ? parseCell("address", row.cells[column], (text) =>
          readAddress(
            context.decimals.includes(column) ? text.replace(/\.0$/, "") : text,
            map.header.cells[column]!,
          ),
        )
      : undefined,
  );
  const where = tableOf(map, row, type, written, context);
  const bit = type === "bit" ? (written.find(Boolean)!.bit ?? row.read("bit", Number)) : undefined;
  const order = (column: "order" | "swap"): NamedPoint["order"] =>
    row.read(column, (text) => readOrder(text, cells.header(column), typeOrder));
  return {
    row,
    place: row.place,
    written,
    ...where,
    type,
    isBit: where.table ? isBitTable(where.table) : type === "bit" && bit === undefined,
    name: pointSpelling(row.text("name")),
    bit,
    order: order("order") ?? order("swap") ?? typeOrder ?? map.options.order,
    ...(type === "other"
      ? { scale: 1, offset: 0, unit: "", value: undefined }
      : { ...context.scaling.of(row, type), value: row.number("value") }),
  };
}

function tableOf(
  { known }: MapTable,
  row: RowCells,
  type: MapType | undefined,
  written: Entry["written"],
  { above, loose }: RowContext,
): TableAbove {
  const byFunction = (): Table | undefined => row.read("function", (text) => readTable(text, true));
  const named = row.read("table", (text) => readTable(text, false)) ?? byFunction();
  if (named) return { table: named };
  const isRegister = written.some((one) => one && (one.bit !== undefined || looksLikeReference(one, false)));
  const fitsLoose =
    loose &&
    !isRegister &&
    (type === "bit" ? isBitTable(loose) : !above.table && !(type && isBitTable(loose)));
  if (fitsLoose) return { table: loose, tableFromLine: above.tableFromLine };
  if (above.table || !known?.accessGivesTable) return above;
  return { table: tableByAccess(type, isWritable(row.text("access")) ?? false), tableSource: "layout" };
}

export function tableByAccess(type: MapType | undefined, writable: boolean): Table {
  if (type === "bit") return writable ? "coil" : "discrete";
  return writable ? "holding" : "input";
}

/** A comma that lacks its quotes, as in 0,1, moves every later cell one column along. */
function refuseSplitCells({ header, columns, delimiter }: MapTable, cells: readonly string[]): void {
  const width = header.cells.findLastIndex(Boolean) + 1;
  const endsInNotes = !Object.entries(columns).some(
    ([column, index]) => index === width - 1 && !isHint(column),
  );
  const isSplit = [columns.scale, columns.value].some(
    (column = -2) => /^-?\d+$/.test(cells[column] ?? "") && /^\d+$/.test(cells[column + 1] ?? ""),
  );
  if (cells.findLastIndex(Boolean) < width || delimiter !== "," || (endsInNotes && !isSplit)) return;
  throw new RowError(
    "split",
    "This row has more cells than the header. Put a cell with a comma in quotes, and give every column a header.",
  );
}
