import { setTimeout as sleep } from "node:timers/promises";
import { onScreen } from "./terminal.js";

const [BACK, FASTER, PAUSE, ENTER] = ["\x02", "\x06", "\x10", "\r"];
/** Typing narrows the list to one. */
const STEPS = [`another${ENTER}S:23`, "scan", "transfer", "scan", "transfer"];

/** Steps back on the plant's live screen, after ten minutes. */
export function measureRewind(): Promise<{ slowestMs: number; peakMb: number } | undefined> {
  return onScreen("examples/plant/rack.yaml", "160x50", async (screen) => {
    let slowestMs = 0;
    await screen.type(FASTER.repeat(4), /1\d:\d\d\.\d/);
    await screen.type(PAUSE, "PAUSED");
    for (const step of STEPS) {
      await sleep(500);
      slowestMs = Math.max(slowestMs, await screen.type(BACK + step + ENTER, "Back at"));
    }
    return { slowestMs, peakMb: screen.memoryMb("VmHWM") };
  });
}
