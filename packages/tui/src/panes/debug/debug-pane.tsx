import { InputError, inputErrorOf, keepWith, perRack, type Rack, ResultFile } from "@mvi71/rack";
import { counted, type RackModule } from "@mvi71/rack/inspect";
import type { ReactElement } from "react";
import { type Observable, Subject } from "rxjs";
import { freeName } from "../../session/new-file.js";
import type { Session } from "../../session/session.js";
import { type Action, type Hint, type Key, Question, span } from "../../widgets/index.js";
import { rowsMovedBy } from "../../widgets/list.js";
import type { Pane, PaneProps } from "../pane.js";
import { DebugView } from "./debug-view.js";
import { Scrollback } from "./scrollback.js";

const MOST_QUOTED = 200;
const CONTROL_KEYS: Readonly<Record<Key, string>> = { escape: "\x1b", enter: "\r", backspace: "\b" };
const DEAF_STATES: Readonly<Record<string, string>> = {
  off: "The rack has no power, so the module hears no keys. Switch it on in the Rack pane.",
  booting: "The module is booting, and hears no keys yet.",
};

/** A terminal on each module's Configuration/Debug port. */
export class DebugPane implements Pane {
  readonly id = "debug";
  readonly title = "Debug";
  readonly key = "f2";
  readonly wheelSteps = 3;
  /** By module name, so that they outlast a reload. */
  private readonly scrollbacks = new Map<string, Scrollback>();
  private capture: { readonly file: ResultFile; readonly module: string } | undefined;
  private rows = 20;

  /** @param offersLesson The welcome says how to start the lesson. */
  constructor(
    private readonly session: Session,
    private readonly offersLesson: boolean,
  ) {
    session.follow(
      perRack((rack) => this.connect(rack)),
      ({ name, text }) => this.capture?.module === name && this.useCapture((file) => file.write(text)),
    );
    session.lifetime.add(() => this.endCapture());
  }

  badge(): string {
    return this.capture ? "●REC" : "";
  }

  get hints(): Hint[] {
    if (!this.session.module) return [];
    return [
      { key: "?", label: "Module's menu" },
      { key: "tab", label: "Next pane" },
    ];
  }

  actions(): Action[] {
    const { module } = this.session;
    if (!module) return [];
    const stop = (): void => {
      this.session.notices.post(`Captured to ${this.capture!.file.path}`);
      this.endCapture();
      this.session.captures$.next(false);
    };
    return [
      this.capture
        ? { key: "ctrl+w", label: "End capture", inFooter: true, run: stop }
        : { key: "ctrl+w", label: "Capture", help: "Capture to a file", run: () => this.askForFile(module) },
      {
        key: "ctrl+l",
        label: "Clear",
        help: "Clear the terminal",
        run: () => this.scrollbacks.delete(module.name),
      },
    ];
  }

  press(key: Key): void {
    const { module, notices, time } = this.session;
    if (!module) return;
    const scrollback = this.scrollbackOf(module.name);
    const move = rowsMovedBy(key, this.rows - 2);
    if (move !== undefined) return scrollback.scroll(move, this.rows);
    const text = CONTROL_KEYS[key] ?? key;
    if (!/^[^\x80-\uffff]$/.test(text)) return;
    scrollback.scroll(Infinity, this.rows);
    const deafness = DEAF_STATES[module.device.state];
    const { terminal } = this.session;
    const keys = terminal ? terminal.send(text) : text;
    if (keys !== undefined) this.session.perform({ kind: "keys", module: module.name, keys });
    this.session.debugKeys$.next(text);
    const silence = time.isPaused ? "Time is paused. The module answers when Ctrl+P lets it run." : undefined;
    const warning = deafness ?? silence;
    if (warning) notices.post(warning, "warning");
  }

  /** To the module each character is a key, and some of them reboot it. So a paste is sent only if the user agrees. */
  paste(text: string): void {
    if (!this.session.module) return;
    const keys = [...text.replace(/\r?\n/g, "\r")].filter((key) => /[ -~\r]/.test(key));
    const warning = span(`The module would take ${counted(keys.length, "character")} as keys of its menu.`);
    const choices = [
      { line: ["Send nothing"], pick: () => {} },
      { line: ["Send them"], pick: () => keys.forEach((key) => this.press(key)) },
    ];
    const shown = span(text.replace(/\s+/g, " ").slice(0, MOST_QUOTED), "strong");
    this.session.open(new Question("Send what you pasted to the debug port?", [shown, warning], choices));
  }

  view({ room }: PaneProps): ReactElement {
    const { session, offersLesson } = this;
    const scrollback = session.module && this.scrollbackOf(session.module.name);
    return (
      <DebugView {...{ session, room, scrollback, offersLesson }} onRows={(rows) => (this.rows = rows)} />
    );
  }

  private scrollbackOf(name: string): Scrollback {
    if (!this.scrollbacks.has(name)) this.scrollbacks.set(name, new Scrollback());
    return this.scrollbacks.get(name)!;
  }

  /** The scrollbacks go back in time with the rack, so they hear a replay too. The stream that it returns does not. */
  private connect(rack: Rack): Observable<{ name: string; text: string }> {
    const shown$ = new Subject<{ name: string; text: string }>();
    keepWith(rack, this.scrollbacks);
    for (const { name, device } of rack.modules) {
      device.debugPort.output$.subscribe((bytes) => {
        const printed = String.fromCharCode(...bytes);
        const text = this.session.terminal?.show(printed) ?? printed;
        this.scrollbackOf(name).write(text);
        shown$.next({ name, text });
      });
    }
    return shown$;
  }

  private askForFile({ name }: RackModule): void {
    this.session.ask({
      title: "Capture to a new file",
      help: "It gets the scrollback, and all that follows until you press Ctrl+W again.",
      initial: freeName("capture", ".txt"),
      submit: (path) => {
        if (path === "") throw new InputError("Type a name for the new file.");
        const file = new ResultFile(path, "never");
        // The user may read the file as it grows.
        file.reveal();
        file.write(this.scrollbackOf(name).text);
        this.capture = { file, module: name };
        this.session.captures$.next(true);
      },
    });
  }

  private endCapture(): void {
    this.useCapture((file) => file.finish());
    this.capture = undefined;
  }

  /** A file that cannot be written ends the capture. */
  private useCapture(use: (file: ResultFile) => void): void {
    const error = inputErrorOf(() => this.capture && use(this.capture.file));
    if (!error) return;
    this.capture = undefined;
    this.session.notices.postAndKeep(
      `The capture has ended, and its file was removed. ${error.message}`,
      "bad",
    );
  }
}
