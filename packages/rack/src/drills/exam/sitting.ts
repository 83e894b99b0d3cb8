import { existsSync } from "node:fs";
import { InputError, inputErrorOf } from "../../base/input-error.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { replaceFile, writeNewFiles } from "../../files/result-file.js";
import { Attempt, type TimedAction } from "../attempt.js";
import { type Debrief, debriefOf, scoreOf } from "../debrief.js";
import { emptyResult, type ExamResult, readExamResult } from "./exam-file.js";
import { type Candidate, DRILLS_IN_AN_EXAM, examDrill, plainForm } from "./paper.js";
import { replay, Stopwatch } from "./replay.js";

const START_AGAIN = "Show it to your instructor. To start the exam afresh, move the file away.";

/** One drill of an exam, under way. */
export interface ExamTurn {
  /** From 1. */
  readonly number: number;
  readonly attempt: Attempt;
  /** Writes the result file. Call it after each action, so that closing the window loses none. */
  save(): void;
}

/** One trainee's go at an exam, which may be left and taken up again. Its result file is all that it keeps. */
export class Sitting {
  private readonly result: ExamResult;
  private readonly loader = new RackLoader();

  constructor(
    candidate: Candidate,
    readonly file: string,
  ) {
    if (!existsSync(file)) writeNewFiles([{ path: file, content: textOf(emptyResult(candidate)) }]);
    this.result = this.refusing(() => readExamResult(file));
    const { code, trainee } = this.result;
    if (plainForm(code) !== plainForm(candidate.code) || plainForm(trainee) !== plainForm(candidate.trainee))
      throw new InputError([
        {
          file,
          message: `This is the result of "${trainee}" in exam "${code}". Type those, or sit yours in another folder.`,
        },
      ]);
  }

  /** How many drills are over. */
  get done(): number {
    return this.result.drills.filter(({ outcome }) => outcome !== "unfinished").length;
  }

  /** The drill that is next, as the trainee left it. Undefined once the exam is over. */
  next(): ExamTurn | undefined {
    const { result, done: index } = this;
    if (index === DRILLS_IN_AN_EXAM) return undefined;
    const drill = examDrill(result, index, this.loader);
    const [earlier, stopwatch] = [result.drills[index], new Stopwatch()];
    const attempt = earlier
      ? this.refusing(() => replay(drill, earlier, stopwatch))
      : new Attempt(drill, stopwatch.now);
    const actions: TimedAction[] = [...(earlier?.actions ?? [])];
    // The screen may go on to change the lists in an action.
    attempt.actions$.subscribe((action) => actions.push(structuredClone(action)));
    stopwatch.start();
    const save = (): void => {
      const { outcome, seconds, plant } = attempt;
      const reached = plant.rack.clock.instant;
      result.drills[index] = {
        name: drill.name,
        outcome,
        score: scoreOf(attempt),
        seconds,
        reached,
        actions,
      };
      replaceFile(this.file, textOf(result));
    };
    return { number: index + 1, attempt, save };
  }

  /** They give the answers away, so there are none until the exam is over. */
  debriefs(): Debrief[] {
    if (this.done < DRILLS_IN_AN_EXAM) return [];
    return this.result.drills.map((record, index) =>
      debriefOf(this.refusing(() => replay(examDrill(this.result, index, this.loader), record))),
    );
  }

  private refusing<Result>(work: () => Result): Result {
    let result: Result;
    const error = inputErrorOf(() => (result = work()));
    if (error)
      throw new InputError([{ file: this.file, message: `${error.problems[0]!.message} ${START_AGAIN}` }]);
    return result!;
  }
}

function textOf(result: ExamResult): string {
  return `${JSON.stringify(result)}\n`;
}
