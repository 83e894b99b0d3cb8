import type { ReplayWatch } from "@mvi71/rack/operate";
import { type Dialog, Drawing, type Key, type Line, span } from "../widgets/index.js";
import type { Session } from "./session.js";

const LONGEST_BAR = 50;

function progressBar(done: number, columns: number): Line {
  const width = Math.max(0, Math.min(LONGEST_BAR, columns - 8));
  const full = Math.round(done * width);
  return [
    "  ",
    span("█".repeat(full), "accent"),
    span("░".repeat(width - full), "dim"),
    ` ${Math.floor(done * 100)}%`,
  ];
}

/**
 * Pauses time, and shows a bar while `work` replays. Whatever closes the bar cancels the work: Esc, a reload or
 * leaving. A cancelled work's result is undefined.
 * @param typedAhead Collects the keys that are pressed meanwhile. Without it they do nothing.
 */
export async function replayWithProgress<Result>(
  session: Session,
  title: string,
  work: (watch: ReplayWatch) => Promise<Result>,
  typedAhead?: Key[],
): Promise<Result | undefined> {
  let done = 0;
  const dialog: Dialog = {
    title,
    hints: [],
    takesTab: typedAhead !== undefined,
    press(key) {
      typedAhead?.push(key);
      return false;
    },
    view: () => <Drawing height={1} draw={({ columns }) => [progressBar(done, columns)]} />,
  };
  const cancel = new AbortController();
  const isWanted = (): boolean => session.dialog === dialog && !session.lifetime.closed;
  const onProgress = (share: number): void => {
    done = share;
    // The bar moves with the frames that come anyway. One for each report would take longer than the replay.
    if (!isWanted()) cancel.abort();
  };
  if (!session.time.isLocked) session.time.pause();
  session.open(dialog);
  try {
    const result = await work({ signal: cancel.signal, onProgress });
    return isWanted() ? result : undefined;
  } finally {
    if (session.dialog === dialog) session.dialog = undefined;
    session.redraws$.next();
  }
}
