import { setTimeout as sleep } from "node:timers/promises";
import { type LiveScreen, onScreen } from "./terminal.js";

const [BACK, FASTER, PAUSE, ENTER, DEBUG_PANE] = ["\x02", "\x06", "\x10", "\r", "\x1bOQ"];
/** Typing narrows the list to one. */
const toChangeOf = (point: string): string => `another${ENTER}${point}`;
const STEPS = [toChangeOf("S:23"), toChangeOf("S:23"), "scan", "transfer", "scan", "transfer"];
/** The plant has no use for this word, and sends it to the module's database. */
const SPARE = { inTable: "N64:170", inDatabase: "db:170" };

interface RewindTimes {
  /** The slowest of several steps in a row, after ten minutes and after an hour. */
  readonly earlyMs: number;
  readonly lateMs: number;
  /** A step to a change of 50 minutes before, of a word in the data table and of one outside it. */
  readonly farMs: number;
  readonly searchMs: number;
  readonly peakMb: number;
}

async function slowestOf(screen: LiveScreen, steps: readonly string[]): Promise<number> {
  let slowestMs = 0;
  for (const step of steps) {
    await sleep(500);
    slowestMs = Math.max(slowestMs, await screen.type(BACK + step + ENTER, "Back at"));
  }
  return slowestMs;
}

/** Ten minutes at a time, so that a slow machine is not given up on. */
async function runToAnHour(screen: LiveScreen): Promise<void> {
  await screen.type(PAUSE, /2\d:\d\d\.\d/);
  for (const shown of [/3\d:\d\d\.\d/, /4\d:\d\d\.\d/, /5\d:\d\d\.\d/, /1:\d\d:\d\d\.\d/])
    await screen.type("", shown);
  await screen.type(PAUSE, "PAUSED");
}

/** Steps back on the plant's live screen. */
export function measureRewind(): Promise<RewindTimes | undefined> {
  return onScreen("examples/plant/rack.yaml", "160x50", async (screen) => {
    await screen.type(FASTER.repeat(5), /1\d:\d\d\.\d/);
    await screen.type(PAUSE, "PAUSED");
    const earlyMs = await slowestOf(screen, STEPS);
    await screen.type(`\t\tg${SPARE.inTable}${ENTER}${ENTER}7${ENTER}`, "[Data]");
    await screen.type(DEBUG_PANE, "[Debug]");
    await runToAnHour(screen);
    const lateMs = await slowestOf(screen, STEPS);
    const searchMs = await slowestOf(screen, [toChangeOf(SPARE.inDatabase)]);
    await runToAnHour(screen);
    const farMs = await slowestOf(screen, [toChangeOf(SPARE.inTable)]);
    return { earlyMs, lateMs, farMs, searchMs, peakMb: screen.memoryMb("VmHWM") };
  });
}
