import { isSpreadsheetCsv, spreadsheetCsv } from "../../base/spreadsheet-csv.js";
import type { RegisterRow } from "./registers.js";

const COLUMNS = [
  "module",
  "port",
  "slave",
  "device",
  "register",
  "name",
  "type",
  "access",
  "by",
  "command",
  "db",
  "bit",
  "address",
  "copy",
  "half",
  "scaled",
  "symbol",
  "description",
  "rungs",
] as const satisfies readonly (keyof RegisterRow)[];

/** The columns have the names of the JSON's keys. */
export function registersCsv(rows: readonly RegisterRow[]): string {
  // A spreadsheet would take "2:5" for a time of day.
  const rungsOf = ({ rungs = [] }: RegisterRow): string =>
    rungs.map(({ file, rung }) => `LAD ${file} rung ${rung}`).join(" / ");
  return spreadsheetCsv(
    COLUMNS,
    rows.map((row) => COLUMNS.map((column) => (column === "rungs" ? rungsOf(row) : row[column]))),
  );
}

export function isRegistersCsv(text: string): boolean {
  return isSpreadsheetCsv(text, COLUMNS);
}
