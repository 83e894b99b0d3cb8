import type { Rack } from "@mvi71/rack";
import { BehaviorSubject } from "rxjs";
import { LESSON_KEY } from "../panes/debug/debug-view.js";
import { undoActions } from "../panes/ladder/edit-actions.js";
import type { Pane } from "../panes/pane.js";
import { searchAction } from "../panes/search.js";
import { standardPanes } from "../panes/standard-panes.js";
import { watchActions } from "../panes/watch/watch-actions.js";
import type { Inspector } from "../session/health.js";
import { type Detail, type PaneId, Session } from "../session/session.js";
import { type Action, type Key, type Line, span } from "../widgets/index.js";
import { actionFor, keyName } from "../widgets/keys.js";
import { moduleActions, timeActions } from "./global-actions.js";

export interface ScreenOptions {
  /** A rack that has never run is powered up. Any other is taken as it is. */
  readonly rack: Rack;
  /** They go in front of the standard panes. */
  readonly panes?: (session: Session) => Pane[];
  /** The pane that has the focus at first. Default: the first pane. */
  readonly firstPane?: PaneId;
  readonly hide?: readonly Detail[];
  /** Lines that stay in view under the tabs, in every pane. */
  readonly banner?: (session: Session, columns: number) => Line[];
  /** What Ctrl+C does. Default: it leaves at once. */
  readonly quit?: (session: Session) => void;
  /** With this, the first screen offers the lesson. */
  readonly startLesson?: () => void;
  /** Makes the inspection elsewhere. Without it, the screen stands still for the rehearsal. */
  readonly inspector?: Inspector;
  /** Runs once, before power-up. */
  readonly setUp?: (session: Session) => void;
  /** Keys that work in every pane. Use Ctrl keys, because the debug port takes the ordinary ones. */
  readonly actions?: (session: Session, pointInView: () => string | undefined) => Action[];
}

const MENU_KEYS = ["f1", "ctrl+k"];
const PANE_FOR = { point: "data", uses: "ladder", rung: "ladder", traffic: "traffic", part: "rack" } as const;

/** The panes, which of them has the focus, and where each key goes. */
export class Screen {
  readonly session: Session;
  readonly panes: readonly Pane[];
  pane: Pane;
  /** The screen stands still and leaves the mouse to the terminal, so that text can be selected. */
  readonly isSelecting$ = new BehaviorSubject(false);

  constructor(private readonly options: ScreenOptions) {
    const session = (this.session = new Session(options.rack, options.hide, options.inspector));
    this.panes = [
      ...(options.panes?.(session) ?? []),
      ...standardPanes(session, options.startLesson !== undefined),
    ];
    this.pane = this.panes[0]!;
    session.destinations$.subscribe((destination) => {
      const id = destination.kind === "pane" ? destination.id : PANE_FOR[destination.kind];
      this.pane = this.panes.find((pane) => pane.id === id) ?? this.pane;
    });
    session.lateKeys$.subscribe((key) => this.press(key));
    if (options.firstPane !== undefined) session.showPane(options.firstPane);
    options.setUp?.(session);
  }

  banner(columns: number): Line[] {
    return this.options.banner?.(this.session, columns) ?? [];
  }

  /** The keys that work now. The footer shows the first of those that ask for it, so the most needed come first. */
  actions(): Action[] {
    const { session, pane } = this;
    const { actions, startLesson } = this.options;
    const point = (): string | undefined => pane.point?.();
    // At the module's DOS prompt, a slash is part of a command. Its menus have no use for one.
    const isSlashTaken = pane.id === "debug" && session.module?.device.state === "exited";
    const given = actions?.(session, point) ?? [];
    return [
      ...given.filter(({ inFooter }) => inFooter),
      ...pane.actions(),
      ...undoActions(session),
      ...(isSlashTaken ? [] : [searchAction(session, pane.id === "ladder")]),
      ...watchActions(session, point()),
      ...moduleActions(session),
      ...timeActions(session, point),
      ...given.filter(({ inFooter }) => !inFooter),
      { key: "tab", label: "Next pane", run: () => this.turn(1) },
      { key: "shift+tab", label: "Previous pane", run: () => this.turn(-1) },
      ...this.panes.flatMap(({ id, title, key }) =>
        key ? { key, label: `${title} pane`, run: () => session.showPane(id) } : [],
      ),
      {
        key: "f10",
        label: "Select text",
        help: "Hold the screen still, to select text with the mouse. Shift and a drag does it at any time",
        run: () => this.isSelecting$.next(true),
      },
      ...(startLesson ? [{ key: LESSON_KEY, label: "Leave, and start the lesson", run: startLesson }] : []),
      { key: "ctrl+c", label: "Quit", run: () => this.quit() },
    ];
  }

  /** Pasted text goes to the dialog or the pane as text. No character of it acts as a key. */
  paste(text: string): void {
    const { session, pane } = this;
    this.isSelecting$.next(false);
    session.notices.dismiss();
    session.attempt(() => {
      if (session.dialog) session.dialog.paste?.(text.replace(/\s*[\r\n\t]\s*/g, " ").trim());
      else if (pane.paste) pane.paste(text);
      else
        session.notices.post(
          "Nothing here takes text. Paste rungs in the Ladder pane, or into a prompt.",
          "warning",
        );
    });
  }

  press(key: Key): void {
    const { session } = this;
    // Ctrl+C may be meant to copy what was selected, so here it does not quit.
    if (this.isSelecting$.value) return this.isSelecting$.next(false);
    if (key === "ctrl+c") return this.quit();
    session.notices.dismiss();
    session.attempt(() => {
      if (session.dialog) return this.pressInDialog(key);
      if (MENU_KEYS.includes(key)) return this.openMenu();
      const action = actionFor(this.actions(), key);
      if (action) action.run();
      else this.pane.press?.(key);
    });
  }

  private quit(): void {
    if (this.options.quit) this.options.quit(this.session);
    else this.session.leave();
  }

  private pressInDialog(key: Key): void {
    const { session } = this;
    const dialog = session.dialog!;
    // Closed first, because a dialog may open another, or fail.
    session.dialog = undefined;
    if ((key === "tab" || key === "shift+tab") && !dialog.takesTab) this.press(key);
    else if (key !== "escape" && !dialog.press(key)) session.dialog ??= dialog;
  }

  private turn(steps: number): void {
    const { panes } = this;
    this.pane = panes.at((panes.indexOf(this.pane) + steps) % panes.length)!;
  }

  private openMenu(): void {
    const actions = this.actions().filter(({ label }) => label !== "");
    const choices = actions.map((action) => ({
      line: [span(keyName(action.key).padEnd(11), "accent"), action.help ?? action.label],
      pick: () => action.run(),
    }));
    this.session.offer(`Keys of the ${this.pane.title} pane, and of every pane`, choices);
  }
}
