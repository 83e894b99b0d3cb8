import { printable } from "@mvi71/rack";
import {
  type ClassMarks,
  type DrillMark,
  isMarksCsv,
  markClass,
  marksCsv,
  minutesAndSeconds,
  type TraineeMarks,
} from "@mvi71/rack/drills";
import { counted } from "@mvi71/rack/inspect";
import { html, reportPage, table } from "@mvi71/rack/review/page";
import { tableLines } from "../widgets/columns.js";
import { Exit, print, printJson, warn } from "./output.js";
import { wrap } from "./paragraphs.js";
import { withProgress } from "./progress.js";
import { openOutputFile, openPageFile } from "./report-file.js";

const HEADINGS = ["Drill", "Result", "Score", "Time", "Debug screens"];
const CSV = { name: "an earlier table of results", flag: "--csv", isOne: isMarksCsv };
const METHOD =
  "Each result and score comes from a replay of the trainee's actions. The times are as the trainee's computer recorded them.";

interface ResultsFlags {
  readonly json?: boolean | undefined;
  readonly csv?: string | undefined;
  readonly report?: string | undefined;
}

export async function showResults(folder: string, flags: ResultsFlags): Promise<number> {
  const [writeCsv, writePage] = [openOutputFile(flags.csv, CSV), openPageFile(flags.report)];
  const marks = await withProgress("results", (onProgress) => markClass(folder, onProgress));
  warn(marks.skipped.map(({ file, reason }) => ({ file, message: `Skipped. ${reason}` })));
  if (flags.json) printJson(marks);
  else print(...marks.trainees.flatMap(traineeLines), tally(marks));
  writeCsv?.(marksCsv(marks));
  writePage?.(pageOf(marks));
  return marks.trainees.length === 0 || marks.trainees.some(({ flagged }) => flagged)
    ? Exit.failed
    : Exit.fine;
}

function tally({ trainees, skipped }: ClassMarks): string {
  const flagged = trainees.filter((one) => one.flagged).length;
  return `${counted(trainees.length, "result")} replayed, ${flagged} flagged, ${counted(skipped.length, "file")} skipped.`;
}

function summaryOf({ passed, score, seconds, drills }: TraineeMarks): string {
  return `passed ${passed} of ${drills.length}, score ${score}, ${minutesAndSeconds(seconds)}`;
}

function cellsOf({ name, outcome, score, seconds, screens }: DrillMark): string[] {
  if (outcome === "not begun" || outcome === "not replayed") return [name, outcome, "", "", ""];
  return [name, outcome, String(score), minutesAndSeconds(seconds), screens.join(", ") || "none"];
}

function flagsOf({ drills }: TraineeMarks): string[] {
  return drills.flatMap(({ name, flag }) => (flag === undefined ? [] : `Flagged in ${name}: ${flag}`));
}

function traineeLines(marks: TraineeMarks): string[] {
  const { trainee, code, file, drills } = marks;
  return [
    printable(`${trainee}, exam ${code}: ${summaryOf(marks)} (${file})`).replaceAll("\n", " "),
    ...tableLines([HEADINGS, ...drills.map(cellsOf)]).map((line) => `    ${line}`),
    ...flagsOf(marks).flatMap(wrap),
    "",
  ];
}

function pageOf(marks: ClassMarks): string {
  const { trainees, skipped } = marks;
  const overview = trainees.map(({ trainee, code, passed, score, seconds, flagged, drills }) => [
    trainee,
    code,
    `${passed} of ${drills.length}`,
    score,
    minutesAndSeconds(seconds),
    flagged ? html`<strong class="error">Flagged</strong>` : "Agrees",
  ]);
  const cards = trainees.map(
    (one) =>
      html`<section class="card ${one.flagged && "error"}">
        <h3>${one.trainee}: ${summaryOf(one)}</h3>
        ${table(HEADINGS, one.drills.map(cellsOf))}
        ${flagsOf(one).map((flag) => html`<p><strong>${flag}</strong></p>`)}
        <p class="faint">${one.file}</p>
      </section>`,
  );
  const left = table(
    ["File", "Why"],
    skipped.map(({ file, reason }) => [file, reason]),
  );
  return reportPage(
    "Exam results",
    html`<p>${tally(marks)} ${METHOD}</p>
      ${table(["Trainee", "Exam", "Passed", "Score", "Time", "Replay"], overview)}
      <h2>Each trainee</h2>
      ${cards}
      ${
        skipped.length > 0 &&
        html`<h2>Files that were skipped</h2>
          ${left}`
      }`,
  );
}
