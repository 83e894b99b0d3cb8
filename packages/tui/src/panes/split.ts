import type { Session } from "../session/session.js";
import type { Action } from "../widgets/index.js";

export const LEAST_SPLIT_COLUMNS = 110;

/** The key with which the Ladder and Data panes share the window. */
export function splitAction(session: Session): Action {
  const run = (): void => {
    session.isSplit = !session.isSplit;
    if (session.isSplit)
      session.notices.post(
        `Ladder and Data share any window of ${LEAST_SPLIT_COLUMNS} columns or more. S undoes it.`,
      );
  };
  return { key: "s", label: "Split", help: "Show Ladder and Data side by side, or one at a time", run };
}
