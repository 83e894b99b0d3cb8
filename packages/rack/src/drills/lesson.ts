import { InputError } from "../base/input-error.js";
import type { Attempt } from "./attempt.js";
import { shows } from "./clue.js";
import type { Task } from "./format/drill.js";

/** More than any one screen. */
const KEPT_CHARACTERS = 4000;

/** Leads a trainee through the tasks. Each needs its screen to be brought up or its goal reached, and its question answered. */
export class Lesson {
  index = 0;
  /** The task has been done, and its question is open. */
  isAsking = false;
  private printed = "";
  private isCapturing = false;

  constructor(
    readonly attempt: Attempt,
    readonly tasks: readonly Task[],
  ) {
    this.begin();
    attempt.actions$.subscribe(() => this.look());
  }

  get task(): Task | undefined {
    return this.attempt.isOver ? undefined : this.tasks[this.index];
  }

  /** Takes what the debug port prints. */
  hear(text: string): void {
    const { task } = this;
    if (task?.screen === undefined || this.isAsking || !this.attempt.isConnected) return;
    this.printed = (this.printed + text).slice(-KEPT_CHARACTERS);
    if (shows(this.printed, task.screen)) this.arrive();
  }

  /** Takes the start or the end of a capture to a file. */
  noteCapture(isCapturing: boolean): void {
    this.isCapturing = isCapturing;
    if (!isCapturing && this.task?.until === "captured" && !this.isAsking) this.arrive();
    else this.look();
  }

  answer(given: string): void {
    const { task } = this;
    if (!task || !this.isAsking) return;
    if (given === "") throw new InputError("Type the answer, or press Esc to look at the screen again.");
    if (isSameAnswer(given, task.answer!)) return this.advance();
    this.attempt.record("wrong answer", `Task ${this.index + 1}: answered "${given}"`);
    throw new InputError(
      `That is not it: you typed "${given}". Esc goes back to the screen, where Ctrl+Y gives the answer.`,
    );
  }

  private begin(): void {
    const { steps, screen, until } = this.task!;
    if (steps.length > 0) this.attempt.plant.play(steps);
    if (screen === undefined && until === undefined) this.arrive();
    else this.look();
  }

  /** Sees whether the trainee has done what the task waits for, perhaps before it began. */
  private look(): void {
    const { laptop, isConnected } = this.attempt;
    const reached = {
      cable: laptop?.state.cable === "null-modem",
      "com-port": laptop?.state.com === laptop?.adapter,
      connected: isConnected,
      capturing: this.isCapturing,
      captured: false,
    };
    const until = this.task?.until;
    if (until && reached[until] && !this.isAsking) this.arrive();
  }

  private arrive(): void {
    if (this.task!.ask) this.isAsking = true;
    else this.advance();
  }

  private advance(): void {
    [this.printed, this.isAsking] = ["", false];
    if (++this.index === this.tasks.length) this.attempt.finish("passed");
    else this.begin();
  }
}

/** Letter case and leading zeros do not matter. */
function isSameAnswer(given: string, answer: string): boolean {
  const plain = (text: string): string =>
    text
      .trim()
      .toUpperCase()
      .replace(/^0+(?=.)/, "");
  return plain(given) === plain(answer);
}
