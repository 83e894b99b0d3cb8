import { readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError, inputErrorOf } from "../../base/input-error.js";
import { withFile } from "../../files/file-errors.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import type { Attempt, Outcome } from "../attempt.js";
import { scoreOf } from "../debrief.js";
import { type DrillRecord, type ExamResult, readExamResult } from "./exam-file.js";
import { drillsOfExam, examDrill, plainForm } from "./paper.js";
import { replay } from "./replay.js";

/** What the replay of one drill showed. */
export interface DrillMark {
  readonly name: string;
  readonly outcome: Outcome | "not begun" | "not replayed";
  readonly score: number;
  readonly seconds: number;
  readonly screens: readonly string[];
  /** Why the file's own account of this drill is not to be believed. */
  readonly flag?: string;
}

export interface TraineeMarks {
  readonly trainee: string;
  readonly code: string;
  readonly file: string;
  readonly passed: number;
  readonly score: number;
  readonly seconds: number;
  readonly flagged: boolean;
  readonly drills: readonly DrillMark[];
}

/** What `--results --json` prints. */
export interface ClassMarks {
  readonly trainees: readonly TraineeMarks[];
  readonly skipped: readonly { readonly file: string; readonly reason: string }[];
}

/** Replays every result in a folder. The marks are the replay's, and never the file's own. */
export function markClass(
  folder: string,
  onProgress: (done: number, total: number) => void = () => {},
): ClassMarks {
  const names = withFile(folder, "read", () => readdirSync(folder)).filter((name) => /\.json$/i.test(name));
  if (names.length === 0)
    throw new InputError(`There is no result in ${folder}. Copy each trainee's exam-*.json file into it.`);
  const loader = new RackLoader();
  const trainees: TraineeMarks[] = [];
  const skipped = names.sort().flatMap((file, index) => {
    onProgress(index, names.length);
    const error = inputErrorOf(() =>
      trainees.push(markTrainee(readExamResult(join(folder, file)), file, loader)),
    );
    return error ? [{ file, reason: error.problems[0]!.message }] : [];
  });
  const order = ({ code, trainee }: TraineeMarks): string => `${plainForm(code)}\n${plainForm(trainee)}`;
  return { trainees: trainees.sort((one, other) => order(one).localeCompare(order(other), "en")), skipped };
}

function markTrainee(result: ExamResult, file: string, loader: RackLoader): TraineeMarks {
  const { code, trainee } = result;
  const drills = drillsOfExam(code).map(({ name }, index): DrillMark => {
    const record = result.drills[index];
    const nothing = { name, score: 0, seconds: 0, screens: [] };
    if (!record) return { ...nothing, outcome: "not begun" };
    let attempt: Attempt;
    const error = inputErrorOf(() => (attempt = replay(examDrill(result, index, loader), record)));
    if (error) return { ...nothing, outcome: "not replayed", flag: `${claimOf(record)}. ${error.message}` };
    return markOf(attempt!, record);
  });
  const total = (key: "score" | "seconds"): number => drills.reduce((sum, mark) => sum + mark[key], 0);
  return {
    trainee,
    code,
    file,
    passed: drills.filter(({ outcome }) => outcome === "passed").length,
    score: total("score"),
    seconds: total("seconds"),
    flagged: drills.some(({ flag }) => flag !== undefined),
    drills,
  };
}

function claimOf({ outcome, score, seconds }: DrillRecord): string {
  return `The file says ${outcome}, with ${score} in ${seconds} s`;
}

function markOf(attempt: Attempt, record: DrillRecord): DrillMark {
  const { outcome, seconds, drill, screens } = attempt;
  const score = scoreOf(attempt);
  const mark = { name: drill.name, outcome, score, seconds, screens: [...screens.names] };
  if (outcome === record.outcome && score === record.score && seconds === record.seconds) return mark;
  return {
    ...mark,
    flag: `${claimOf(record)}, but its actions give ${outcome}, with ${score} in ${seconds} s.`,
  };
}
