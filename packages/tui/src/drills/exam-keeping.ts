import { inputErrorOf } from "@mvi71/rack";
import type { ExamTurn } from "@mvi71/rack/drills";
import type { Session } from "../session/session.js";
import { Question, span } from "../widgets/index.js";

/** Writes the result after each action. If the disk refuses, the exam goes on, and the next action tries again. */
export function keepSaved(session: Session, turn: ExamTurn): void {
  session.lifetime.add(
    turn.attempt.actions$.subscribe(({ action }) => {
      // A note may come in the middle of another action, which is not yet on record.
      const error = action.kind === "note" ? undefined : inputErrorOf(() => turn.save());
      if (error) session.notices.postAndKeep(`Your work is not being saved. ${error.message}`, "bad");
    }),
  );
}

export function offerToLeave(session: Session): void {
  const choices = [
    { line: ["Stay"], pick: () => {} },
    { line: ["Leave the exam"], pick: () => session.leave() },
  ];
  const text =
    "Your work is kept. The same command, in the same folder, takes the exam up where you left it.";
  session.open(new Question("Leave the exam?", [span(text)], choices));
}
