import type { ReactElement } from "react";
import type { PaneId } from "../session/session.js";
import type { Action, Hint, Key, Size } from "../widgets/index.js";

export interface PaneProps {
  /** The most that the pane can have. A dialog may leave it fewer rows. */
  readonly room: Size;
  /** The keys go to this pane. It matters only while two panes share the window. */
  readonly hasFocus: boolean;
}

/**
 * One page of the live screen. A pane keeps its state outside React, so that each of several keys in one
 * read sees what the key before it did. An `InputError` from a key is shown as a notice.
 */
export interface Pane {
  readonly id: PaneId;
  readonly title: string;
  /** The key that opens it. */
  readonly key?: Key;
  view(props: PaneProps): ReactElement;
  /** The keys that work now. */
  actions(): Action[];
  /** The footer's hints for the keys that `press` takes. They go before those of the actions. */
  readonly hints?: readonly Hint[];
  /** Gets every key that no action has. */
  press?(key: Key): void;
  /** Gets pasted text, which never acts as keys. */
  paste?(text: string): void;
  /** How many times a notch of the wheel presses ↑ or ↓. Default: once. */
  readonly wheelSteps?: number;
  /** Shown after the title, such as a count of problems. */
  badge?(): string;
  /** The point under the cursor. */
  point?(): string | undefined;
}
