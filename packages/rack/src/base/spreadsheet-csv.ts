import Papa from "papaparse";
import { printable } from "./printable.js";

/** Without it Excel takes the file for the local code page. */
const BYTE_ORDER_MARK = "\ufeff";
/** What a spreadsheet would take for the start of a formula, even after spaces. */
const FORMULA = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]/;
/** An Excel that parts its columns at semicolons begins a new cell after one, or after a line break, whatever the quotes say. */
const FORMULA_AFTER_BREAK = /([;\n][\s"]*)(?=[=+\-@])/g;

/** A table for Excel, in which a user's text never becomes a formula. */
export function spreadsheetCsv(
  headings: readonly string[],
  rows: readonly (readonly (string | number | null | undefined)[])[],
): string {
  const cells = rows.map((row) =>
    row.map((cell) =>
      typeof cell === "string" ? printable(cell).replace(FORMULA_AFTER_BREAK, "$1'") : cell,
    ),
  );
  return `${BYTE_ORDER_MARK}${Papa.unparse([[...headings], ...cells], { escapeFormulae: FORMULA })}\r\n`;
}

/** Whether a file is a table that `spreadsheetCsv` wrote with these headings, which a new one may replace. */
export function isSpreadsheetCsv(text: string, headings: readonly string[]): boolean {
  return text.startsWith(`${BYTE_ORDER_MARK}${headings.join()}\r\n`);
}
