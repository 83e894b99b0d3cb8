import type { RungDifference } from "./diff-report.js";

/** The terminal, the live screen and the page each draw these in their own way. */
export type SheetPart = Readonly<
  | { kind: "text"; text: string; tone?: "warning" | "error" }
  /** `isTicked` rows are things to do. */
  | { kind: "table"; headings: readonly string[]; rows: readonly (readonly string[])[]; isTicked?: boolean }
  | { kind: "rung"; heading: string; note: string; rung: RungDifference }
>;

export function text(sentence: string, tone?: "warning" | "error"): SheetPart[] {
  return [{ kind: "text", text: sentence, ...(tone && { tone }) }];
}

export function table(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  isTicked = false,
): SheetPart[] {
  const used = headings.flatMap((_, column) => (rows.some((row) => row[column]) ? column : []));
  const pick = (row: readonly string[]): string[] => used.map((column) => row[column]!);
  return rows.length > 0 ? [{ kind: "table", headings: pick(headings), rows: rows.map(pick), isTicked }] : [];
}
