import { stripVTControlCharacters } from "node:util";
import { perform } from "@mvi71/rack/operate";
import { render } from "ink-testing-library";
import { createElement } from "react";
import { App } from "../screen/app.js";
import { Screen, type ScreenOptions } from "../screen/screen.js";

/**
 * The whole screen under ink-testing-library, with no wall clock: time passes only when the test says so, and a
 * frame is drawn only when the test looks, or presses a key.
 */
export function driveScreen(options: ScreenOptions, size = { columns: 80, rows: 24 }) {
  const screen = new Screen(options);
  const { session } = screen;
  if (options.rack.timeMs === 0) perform(options.rack, { kind: "power", power: "on" });
  const ink = render(createElement("ink-box"));
  let window = size;
  Object.defineProperty(ink.stdout, "columns", { get: () => window.columns });
  const draw = () => {
    session.frames$.next();
    ink.frames.length = 0;
    ink.rerender(createElement(App, { screen, window, hasColour: true }));
  };
  draw();
  session.lifetime.add(() => (ink.unmount(), ink.cleanup()));
  /** What the terminal is sent, with the codes for its colours. */
  const frame = () => {
    draw();
    return ink.lastFrame()!;
  };
  const rows = () => stripVTControlCharacters(frame()).split("\n");
  /** Bytes as a terminal sends them, all in one read. A NUL types nothing, and spares a last Esc its wait. */
  const type = (text: string) => ink.stdin.write(text.endsWith("\x1b") ? `${text}\0` : text);
  const point = (button: number, text: string | RegExp) => {
    const shown = rows();
    const placeIn = (row: string) => (typeof text === "string" ? row.indexOf(text) : row.search(text));
    const y = shown.findIndex((row) => placeIn(row) >= 0);
    if (y < 0) throw new Error(`The screen does not show ${text}:\n${shown.join("\n")}`);
    const place = `${button};${placeIn(shown[y]!) + 1};${y + 1}`;
    type(`\x1b[<${place}M\x1b[<${place}m`);
  };
  return {
    screen,
    session,
    frame,
    rows,
    text: () => rows().join("\n"),
    /** Keys by name, after a frame, as a user would have seen one. */
    press(...keys: string[]) {
      draw();
      for (const key of keys) screen.press(key);
    },
    type,
    stdin: ink.stdin,
    paste: (text: string) => type(`\x1b[200~${text}\x1b[201~`),
    /** These two act at the first place where the screen shows this text. */
    click: (text: string | RegExp) => point(0, text),
    wheel: (text: string | RegExp, direction: "up" | "down") => point(direction === "up" ? 64 : 65, text),
    resize: (columns: number, rows: number) => void (window = { columns, rows }),
    wait: (ms: number) => session.rack.runFor(ms),
  };
}
