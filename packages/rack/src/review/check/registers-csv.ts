import Papa from "papaparse";
import { printable } from "../../base/printable.js";
import type { RegisterRow } from "./registers.js";

/** Excel takes a file for UTF-8 only if it begins with this. */
const BYTE_ORDER_MARK = "\ufeff";
/** What a spreadsheet would take for the start of a formula, even after spaces. */
const FORMULA = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]/;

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
  const cell = (row: RegisterRow, column: (typeof COLUMNS)[number]): string => {
    // A spreadsheet would take "2:5" for a time of day.
    if (column === "rungs")
      return (row.rungs ?? []).map(({ file, rung }) => `LAD ${file} rung ${rung}`).join(" / ");
    // An Excel that parts its columns at semicolons would begin a new cell there, whatever the quotes say.
    return printable(String(row[column] ?? "")).replace(/[\n;]\s*/g, (mark) =>
      mark[0] === ";" ? ", " : " ",
    );
  };
  const table = [[...COLUMNS], ...rows.map((row) => COLUMNS.map((column) => cell(row, column)))];
  return `${BYTE_ORDER_MARK}${Papa.unparse(table, { escapeFormulae: FORMULA })}\r\n`;
}

/** Whether a file is one of these tables, which a new one may replace. */
export function isRegistersCsv(text: string): boolean {
  return text.startsWith(`${BYTE_ORDER_MARK}${COLUMNS.join()}\r\n`);
}
