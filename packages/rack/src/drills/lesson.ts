import { InputError } from "../base/input-error.js";
import type { Attempt } from "./attempt.js";
import { shows } from "./clue.js";
import type { Task } from "./format/drill.js";

/** More than any one screen. */
const KEPT_CHARACTERS = 4000;

/** Leads a trainee through the tasks. Each needs its screen to be brought up, and its question answered. */
export class Lesson {
  index = 0;
  /** The task's screen has been seen, and its question is open. */
  isAsking = false;
  private printed = "";

  constructor(
    readonly attempt: Attempt,
    readonly tasks: readonly Task[],
  ) {}

  get task(): Task | undefined {
    return this.attempt.isOver ? undefined : this.tasks[this.index];
  }

  /** Takes what the debug port prints. */
  hear(text: string): void {
    const { task } = this;
    if (!task || this.isAsking) return;
    this.printed = (this.printed + text).slice(-KEPT_CHARACTERS);
    if (!shows(this.printed, task.screen)) return;
    if (task.ask) this.isAsking = true;
    else this.advance();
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

  private advance(): void {
    [this.printed, this.isAsking] = ["", false];
    if (++this.index === this.tasks.length) this.attempt.finish("passed");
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
