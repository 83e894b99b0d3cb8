import type { Program } from "../program/program.js";
import type { DebugOutput } from "./debug-output.js";

export const ESCAPE = "\x1b";

/** Whatever has the keyboard: a menu, a question or the DOS prompt. */
export interface KeyHandler {
  press(key: string): void;
}

/** What a menu can reach. */
export interface Terminal {
  readonly program: Program;
  readonly output: DebugOutput;
  focus(handler: KeyHandler): void;
  returnToMainMenu(): void;
}

export interface MenuItem {
  /** Each of these characters chooses the item. */
  readonly keys: string;
  /** How the menu lists the keys, if not as they are. */
  readonly shownAs?: string;
  readonly label: string;
  /** Returns the screen to print, if there is one. */
  readonly run: (key: string) => readonly string[] | undefined;
}

/** A table of keys, which also lists itself. Other keys are ignored. */
export class Menu implements KeyHandler {
  private readonly items: readonly MenuItem[];

  /** @param view What its items move. The menu holds it so that a checkpoint of the rack finds it. */
  constructor(
    private readonly terminal: Terminal,
    private readonly title: string,
    items: readonly MenuItem[],
    readonly view?: object,
  ) {
    this.items = [{ keys: "?", label: "Display Menu", run: () => this.listing() }, ...items];
  }

  press(key: string): void {
    const capital = key.toUpperCase();
    const screen = this.items.find(({ keys }) => keys.includes(capital))?.run(capital);
    if (screen) this.terminal.output.writeScreen(screen);
  }

  /** Takes the keyboard, and returns the line that says so. */
  select(): string[] {
    this.terminal.focus(this);
    return [`${this.title} SELECTED`];
  }

  private listing(): string[] {
    return [this.title, ...this.items.map(({ keys, shownAs, label }) => `  ${shownAs ?? keys}=${label}`)];
  }
}

export function mainMenuItem(terminal: Terminal, onLeave?: () => void): MenuItem {
  const run = (): undefined => {
    onLeave?.();
    terminal.returnToMainMenu();
  };
  return { keys: "M", label: "Main Menu", run };
}
