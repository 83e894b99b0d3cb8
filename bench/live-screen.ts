import { setTimeout as sleep } from "node:timers/promises";
import { inFolder, written } from "./command-line.js";
import { median } from "./median.js";
import { exportText, randomRungs } from "./random-ladder.js";
import { type LiveScreen, onScreen } from "./terminal.js";

const PLANT = "examples/plant/rack.yaml";
/** The size of a new window of Windows Terminal. */
const SIZE = "120x30";
const PRESSES = 42;
const SETTLE_MS = 5000;
const IDLE_MS = 10_000;
const MINUTE_MS = 60_000;
const PANES = ["Ladder", "Data", "Traffic", "Rack", "Problems", "Debug"];
const WATCH = "\x1b[19~";

/** A key, and text that only its effect brings to the screen. */
type Press = readonly [key: string, shown: string];

interface Delays {
  readonly medianMs: number;
  readonly slowestMs: number;
}

/** The times from the write to the terminal until the text comes back. The pauses vary, to meet frames at any point. */
async function delays(screen: LiveScreen, pressOf: (count: number) => Press): Promise<Delays> {
  const times: number[] = [];
  for (let count = 0; count < PRESSES; count++) {
    await sleep(400 + 7 * count);
    times.push(await screen.type(...pressOf(count)));
  }
  return { medianMs: median(times), slowestMs: Math.max(...times) };
}

/** Tab draws a whole new pane, which is the dearest thing that a key does. */
export function measureKeyLatency(): Promise<{ panes: Delays; ladder: Delays } | undefined> {
  return inFolder(async (folder) => {
    const panes = await onScreen(PLANT, SIZE, async (screen) => {
      await screen.type("AB", "<R+>");
      return delays(screen, (count) => ["\t", `[${PANES[count % PANES.length]}`]);
    });
    const ladder = await onScreen(
      written(`${folder}/large.PC5`, exportText(randomRungs(1000))),
      SIZE,
      async (screen) => {
        await screen.type("\t", "[Ladder]");
        return delays(screen, (count) => [`g${(count + 1) * 23}\r`, `rung ${(count + 1) * 23} `]);
      },
    );
    return panes && ladder && { panes, ladder };
  });
}

/** Each rung enlarges a data file, which is the dearest kind of edit. */
export function measureEditLatency(): Promise<Delays | undefined> {
  return onScreen(PLANT, SIZE, async (screen) => {
    await screen.type("\tg2:0\r", "[Ladder]");
    return delays(screen, (count) => [`aCLR N200:${count}\r`, `rung ${count + 1}. Ctrl+Z`]);
  });
}

/** The share of a core that each pane takes while nobody types, and how often the screen was wiped. */
export function measureIdleScreen(): Promise<{ shares: Record<string, number>; wipes: number } | undefined> {
  return onScreen(PLANT, SIZE, async (screen) => {
    const shares: Record<string, number> = {};
    for (const pane of PANES) {
      await screen.type("\t", `[${pane}`);
      await sleep(SETTLE_MS);
      shares[pane] = await screen.cpuOver(IDLE_MS);
    }
    return { shares, wipes: screen.wipes() };
  });
}

/** Resident memory in each of ten minutes on the first screen, with two moving values watched. */
export function measureScreenMemory(): Promise<number[] | undefined> {
  return onScreen(PLANT, SIZE, async (screen) => {
    for (const point of ["INLET_RATE", "port1.sent"]) await screen.type(`${WATCH}${point}\r`, "Watching");
    const minutesMb: number[] = [];
    while (minutesMb.length < 10) {
      const samples: number[] = [];
      for (let second = 0; second < MINUTE_MS / 1000; second++)
        samples.push(await sleep(1000, screen.memoryMb("VmRSS")));
      minutesMb.push(median(samples));
    }
    return minutesMb;
  });
}
