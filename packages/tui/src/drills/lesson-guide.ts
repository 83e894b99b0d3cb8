import { COSTS, type Lesson, spellKeys } from "@mvi71/rack/drills";
import { merge } from "rxjs";
import type { Session } from "../session/session.js";
import { type Action, labelled, type Line, span, wrap } from "../widgets/index.js";
import { askFirst, HINT_KEY, TEST_KEY } from "./drill-keys.js";

const AT_LAPTOP = "In the Field pane, press Enter on your laptop.";
const GOAL_HINTS = {
  cable: `${AT_LAPTOP} Plug in the black cable, which crosses pins 2 and 3.`,
  "com-port": `${AT_LAPTOP} If RSLinx is running, close RSWho and stop the driver. Then open the USB adapter's port.`,
  connected: `${AT_LAPTOP} It needs the black cable, the USB adapter's port, 57600 baud, 8N1 and no handshake.`,
  capturing: "In the Debug pane, press Ctrl+W and then Enter.",
  captured: "In the Debug pane, press Ctrl+W. If that asks for a file, press Enter, and then Ctrl+W again.",
};

/** Tells the trainee what to do next, above whichever pane is open. */
export class LessonGuide {
  /** @param onProgress Runs whenever the lesson may have ended. */
  constructor(
    private readonly lesson: Lesson,
    private readonly onProgress: (session: Session) => void,
  ) {}

  follow(session: Session): void {
    session.follow(
      (rack) => rack.module().device.debugPort.output$,
      (bytes) => {
        this.lesson.hear(String.fromCharCode(...bytes));
        this.onProgress(session);
      },
    );
    const { lesson } = this;
    session.lifetime.add(session.captures$.subscribe((isCapturing) => lesson.noteCapture(isCapturing)));
    session.lifetime.add(
      merge(session.captures$, lesson.attempt.actions$).subscribe(() => this.onProgress(session)),
    );
    // The menus ignore Enter, so it is free to open the question.
    session.lifetime.add(session.debugKeys$.subscribe((key) => key === "\r" && this.askQuestion(session)));
  }

  banner({ dialog }: Session, columns: number): Line[] {
    const { task, isAsking, index, tasks } = this.lesson;
    if (!task) return [];
    const label = ` ${index + 1}/${tasks.length} `;
    // A task that only asks has had no turn to say its piece.
    const question =
      task.screen === undefined && task.until === undefined ? `${task.say} ${task.ask}` : task.ask!;
    const text = !isAsking ? task.say : dialog ? question : `${question} Press ${this.answerKey} to answer.`;
    return labelled(
      [span(label, isAsking ? "warningBadge" : "selected"), " "],
      wrap(text, columns - label.length - 2, "accent"),
    );
  }

  /** Enter opens the question only in the Debug pane, and a lesson on the laptop leaves that pane. */
  private get answerKey(): string {
    return this.lesson.attempt.laptop ? "Ctrl+X" : "Enter";
  }

  actions(session: Session): Action[] {
    if (!this.lesson.task) return [];
    const answer: Action = {
      key: TEST_KEY,
      label: "Answer",
      inFooter: true,
      run: () => this.askQuestion(session),
    };
    return [
      ...(this.lesson.isAsking ? [answer] : []),
      {
        key: HINT_KEY,
        label: "Hint",
        help: `Show the keys or the answer, for ${COSTS.hints} marks`,
        inFooter: true,
        run: () => this.hint(session),
      },
    ];
  }

  private askQuestion(session: Session): void {
    if (!this.lesson.isAsking) return;
    const submit = (text: string): void => {
      this.lesson.answer(text);
      session.notices.post("Right.");
      this.onProgress(session);
    };
    session.ask({
      title: "Your answer",
      help: `A wrong one costs ${COSTS.wrongAnswers} marks.`,
      clearsWhenRefused: true,
      submit,
    });
  }

  private hint(session: Session): void {
    const { task, isAsking, index, attempt } = this.lesson;
    const what = `Task ${index + 1}: was told the ${isAsking ? "answer" : "keys"}`;
    const keys = task!.until
      ? GOAL_HINTS[task!.until]
      : `In the Debug pane, press: ${spellKeys(task!.keys ?? new Uint8Array())}. If you are lost, ? lists the keys of the menu that you are in.`;
    const tell = (): void =>
      session.notices.post(isAsking ? `The answer is ${task!.answer}.` : keys, "accent");
    if (attempt.deeds.some(({ text }) => text === what)) return tell();
    askFirst(session, "Take a hint", `It costs ${COSTS.hints} marks.`, () => {
      attempt.record("hint", what);
      tell();
    });
  }
}
