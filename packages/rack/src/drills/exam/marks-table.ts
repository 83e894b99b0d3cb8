import Papa from "papaparse";
import { printable } from "../../base/printable.js";
import type { ClassMarks } from "./marking.js";

const HEADINGS = ["Trainee", "Exam", "Drill", "Result", "Score", "Seconds", "Debug screens", "Flag", "File"];
/** Without it Excel takes the file for the local code page. */
const BYTE_ORDER_MARK = "\ufeff";

/** A row for each drill of each trainee. A cell that Excel would take for a formula stays text. */
export function marksCsv({ trainees }: ClassMarks): string {
  const rows = trainees.flatMap(({ trainee, code, file, drills }) =>
    drills.map(({ name, outcome, score, seconds, screens, flag = "" }) =>
      [trainee, code, name, outcome, score, seconds, screens.join("; "), flag, file].map((cell) =>
        typeof cell === "string" ? printable(cell) : cell,
      ),
    ),
  );
  return `${BYTE_ORDER_MARK}${Papa.unparse([HEADINGS, ...rows], { escapeFormulae: /^\s*[=+\-@]/ })}\r\n`;
}

export function isMarksCsv(text: string): boolean {
  return text.startsWith(`${BYTE_ORDER_MARK}${HEADINGS.join()}\r\n`);
}
