import type { ReactElement } from "react";
import type { Hint, Key } from "./keys.js";
import type { Size } from "./text.js";

/** It takes its rows from the foot of the pane, and it takes every key but Esc, which closes it. */
export interface Dialog {
  readonly title: string;
  readonly hints: readonly Hint[];
  /** Otherwise Tab closes it, and goes to the next pane. */
  readonly takesTab?: boolean;
  /** @param room The most that it may take. */
  view(room: Size): ReactElement;
  /** True when the dialog has done its job. */
  press(key: Key): boolean;
  /** Takes pasted text, as one line. A dialog without this ignores a paste. */
  paste?(text: string): void;
}
