/** A character as typed, or a name: `up`, `pagedown`, `enter`, `escape`, `shift+tab`, `ctrl+p`, `f1`. */
export type Key = string;

/** Something that a key does. The footer and the menu are made from these, so they cannot be wrong. */
export interface Action {
  readonly key: Key;
  /** A word or two, for the footer. */
  readonly label: string;
  /** For the menu, if the label is not enough. */
  readonly help?: string;
  /** The footer shows it, if there is room. The menu lists every action that has a label. */
  readonly inFooter?: boolean;
  run(): void;
}

export interface Hint {
  readonly key: Key;
  readonly label: string;
  /** It stands for several keys, so a click on it presses none. */
  readonly isLegend?: boolean;
}

export const MOVE_HINT: Hint = { key: "↑↓", label: "Move", isLegend: true };
export const SCROLL_HINT: Hint = { ...MOVE_HINT, label: "Scroll" };

const NAMES: Readonly<Record<string, string>> = {
  " ": "Space",
  escape: "Esc",
  pageup: "PgUp",
  pagedown: "PgDn",
  delete: "Del",
  "shift+tab": "Shift+Tab",
};

export function isCharacter(key: Key): boolean {
  return [...key].length === 1;
}

/** As it is printed on the keyboard. */
export function keyName(key: Key): string {
  if (key.startsWith("ctrl+")) return `Ctrl+${key.slice(-1).toUpperCase()}`;
  return NAMES[key] ?? key.charAt(0).toUpperCase() + key.slice(1);
}

/** Caps Lock is on in many a control room, so letter case does not matter. */
export function actionFor(actions: readonly Action[], key: Key): Action | undefined {
  return actions.find((action) => action.key === key.toLowerCase());
}
