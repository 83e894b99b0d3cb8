import { setTimeout as sleep } from "node:timers/promises";
import { Rack, RackLoader } from "@mvi71/rack";
import chalk from "chalk";
import { NEVER } from "rxjs";
import { Attempt } from "../../packages/rack/src/drills/attempt.js";
import { DrillScreen } from "../../packages/tui/src/drills/drill-screen.js";
import type { ScreenOptions } from "../../packages/tui/src/screen/screen.js";
import { driveScreen } from "../../packages/tui/src/testing/drive-screen.js";
import { builtIn } from "../../test/drills/testing/drills.js";
import { terminalSvg } from "./terminal-svg.js";

/** The width of a new window of Windows Terminal. */
const COLUMNS = 120;

type Driver = ReturnType<typeof driveScreen>;

/** The pictures of the live screen, by file name. They run on the virtual clock, so each is always the same. */
export const SCREEN_PICTURES: Readonly<Record<string, () => Promise<string>>> = {
  "first-screen.svg": () =>
    picture(sample(), 25, (ui) => {
      // By now the level has risen far enough to start the pump.
      ui.wait(9000);
      return [ui.frame()];
    }),

  "ladder-why.svg": () =>
    picture(sample(), 24, async (ui) => {
      ui.wait(9000);
      ui.press("f3", "g");
      ui.type("PUMP_RUN\r");
      ui.wait(100);
      const rung = ui.frame();
      ui.resize(COLUMNS, 17);
      ui.press("w");
      while (!ui.session.dialog?.hints.length) await sleep(10);
      return [rung, ui.frame()];
    }),

  "drill.svg": () =>
    picture(new DrillScreen(new Attempt(builtIn("new-transmitter"), () => 0), true).options, 30, (ui) => [
      ui.frame(),
    ]),
};

function sample(): ScreenOptions {
  return {
    rack: new Rack(new RackLoader().load(undefined)),
    // No picture presses the keys of these two, but the screen offers a key only if it has the work behind it.
    startLesson: () => {},
    setUp: (session) => (session.howFinder = () => NEVER),
  };
}

async function picture(
  options: ScreenOptions,
  rows: number,
  play: (ui: Driver) => string[] | Promise<string[]>,
): Promise<string> {
  // Ink colours its borders only if it finds a terminal.
  const { level } = chalk;
  chalk.level = 1;
  const ui = driveScreen(options, { columns: COLUMNS, rows });
  try {
    return terminalSvg(await play(ui), COLUMNS);
  } finally {
    await ui.session.close();
    chalk.level = level;
  }
}
