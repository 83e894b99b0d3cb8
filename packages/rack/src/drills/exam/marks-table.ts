import { isSpreadsheetCsv, spreadsheetCsv } from "../../base/spreadsheet-csv.js";
import type { ClassMarks } from "./marking.js";

const HEADINGS = ["Trainee", "Exam", "Drill", "Result", "Score", "Seconds", "Debug screens", "Flag", "File"];

/** A row for each drill of each trainee. A cell that Excel would take for a formula stays text. */
export function marksCsv({ trainees }: ClassMarks): string {
  const rows = trainees.flatMap(({ trainee, code, file, drills }) =>
    drills.map(({ name, outcome, score, seconds, screens, flag = "" }) => [
      trainee,
      code,
      name,
      outcome,
      score,
      seconds,
      screens.join("; "),
      flag,
      file,
    ]),
  );
  return spreadsheetCsv(HEADINGS, rows);
}

export function isMarksCsv(text: string): boolean {
  return isSpreadsheetCsv(text, HEADINGS);
}
