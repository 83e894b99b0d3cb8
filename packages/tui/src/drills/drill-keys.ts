import type { Session } from "../session/session.js";
import { Question, span } from "../widgets/index.js";

/** The live screen gives these two keys no meaning, so every other key means there what it means in a drill. */
export const TEST_KEY = "ctrl+x";
export const HINT_KEY = "ctrl+y";

/** Says what something costs before it is done. The answer that costs nothing comes first. */
export function askFirst(session: Session, deed: string, cost: string, proceed: () => void): void {
  const choices = [
    { line: ["Not now"], pick: () => {} },
    { line: [deed], pick: proceed },
  ];
  session.open(new Question(`${deed}?`, [span(cost, "warning")], choices));
}
