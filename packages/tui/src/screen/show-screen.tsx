import { STOP_SIGNALS } from "@mvi71/rack";
import { render } from "ink";
import type { ReactElement } from "react";
import { distinctUntilChanged, fromEvent, Observable, startWith, Subscription, switchMap } from "rxjs";
import { App, type AppProps } from "./app.js";
import type { Screen } from "./screen.js";
import { Terminal } from "./terminal.js";
import { useFrames } from "./use-frames.js";

const [HOME, CLEAR] = ["\x1b[H", "\x1b[2J"];

function LiveApp({ frameCostMs, ...app }: AppProps & { frameCostMs: () => number }): ReactElement {
  useFrames(app.screen, frameCostMs);
  return <App {...app} />;
}

/** Ink draws the screen on a clean window for as long as this is subscribed to. It fails if a component does. */
function drawnByInk(screen: Screen): Observable<never> {
  return new Observable((subscriber) => {
    const { stdout } = process;
    let costMs = 0;
    const window = { columns: stdout.columns || 80, rows: stdout.rows || 24 };
    stdout.write(CLEAR);
    const ink = render(
      <LiveApp {...{ screen, window }} hasColour={!process.env["NO_COLOR"]} frameCostMs={() => costMs} />,
      {
        incrementalRendering: true,
        // `useFrames` paces the frames.
        maxFps: 0,
        exitOnCtrlC: false,
        patchConsole: false,
        onRender({ renderTime }) {
          costMs = renderTime;
          // Ink 6.8 moves up one row too few to get back to the top. From the top row it cannot go wrong.
          stdout.write(HOME);
        },
      },
    );
    ink.waitUntilExit().catch((error: unknown) => subscriber.error(error));
    return () => {
      // If its last frame is taller than the window, Ink wipes the terminal's whole history as it ends.
      const { rows } = stdout;
      stdout.rows = Infinity;
      ink.unmount();
      stdout.rows = rows;
    };
  });
}

/** Gives the terminal to the screen until the user leaves, and then gives it back as it was. */
export async function showScreen(screen: Screen): Promise<void> {
  const { session } = screen;
  const showing = new Subscription();
  const terminal = new Terminal(process.stdin, process.stdout, () => showing.unsubscribe());
  const leave = (): void => session.leave();
  for (const signal of STOP_SIGNALS) process.on(signal, leave);
  // A terminal that has hung up ends its input, and refuses to be set back.
  process.stdin.on("end", leave).on("error", leave);
  terminal.open();
  try {
    await new Promise<void>((left, failed) => {
      session.lifetime.add(left);
      showing.add(
        screen.isSelecting$.pipe(distinctUntilChanged()).subscribe((is) => terminal.reportMouse(!is)),
      );
      // A terminal moves its text about as it is resized, so Ink starts again. No state is lost, since React has none.
      const sizes$ = fromEvent(process.stdout, "resize").pipe(startWith(undefined));
      showing.add(sizes$.pipe(switchMap(() => drawnByInk(screen))).subscribe({ error: failed }));
    });
  } finally {
    terminal.close();
    for (const signal of STOP_SIGNALS) process.off(signal, leave);
  }
}
