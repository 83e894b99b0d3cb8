import Papa from "papaparse";
import type { ProgramSymbol } from "../export/read-symbols.js";
import { linesOf } from "../export/sections.js";
import { symbolRows } from "../export/symbol-rows.js";

/** RSLogix 5 keeps a description as five lines of 20 characters. */
const DESCRIPTION_LINE = /\S.{0,19}(?=\s|$)|\S{20}/g;
const DESCRIPTION_LINES = 5;

type Row = Pick<ReturnType<typeof symbolRows>[number], "address" | "name" | "description">;

/**
 * The text of a symbol file with more symbols in it. They go after its own rows if it has RSLogix's CSV columns.
 * Any other layout is written afresh in those columns.
 */
export function symbolFileWith(
  text: string,
  symbols: readonly ProgramSymbol[],
): { text: string; keepsFormat: boolean } {
  const added = symbols.map(({ address, name, description }): Row => {
    const lines = description.replace(/\s+/g, " ").match(DESCRIPTION_LINE) ?? [];
    // A spreadsheet would take a cell that starts with one of these signs for a formula.
    return { address, name, description: lines.map((line) => line.replace(/^[=+\-@]/, " $&")) };
  });
  const rows = [...rowsIn(text), ...added];
  const appended = `${text.trimEnd()}\n${csvOf(added)}`.replace(/^\n/, "");
  const keyOf = (all: readonly Row[]): string => all.map(({ address, name }) => `${address} ${name}`).join();
  const keepsFormat = keyOf(rowsIn(appended)) === keyOf(rows);
  return { text: keepsFormat ? appended : csvOf(rows), keepsFormat };
}

function rowsIn(text: string): Row[] {
  return symbolRows(linesOf(text)).filter(({ address }) => address !== "");
}

function csvOf(rows: readonly Row[]): string {
  const cells = rows.map(({ address, name, description }) => [
    address,
    "0",
    name,
    ...Array.from({ length: DESCRIPTION_LINES }, (_, line) => description[line] ?? ""),
  ]);
  return `${Papa.unparse(cells, { quotes: true, newline: "\n" })}\n`;
}
