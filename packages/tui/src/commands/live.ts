import { prepareForInk } from "./ink-settings.js";
import { Exit } from "./output.js";
import type { RunFlags } from "./run.js";

const LESSON = "first-look";

export async function liveCommand(target: string | undefined, flags: RunFlags): Promise<number> {
  prepareForInk();
  const { showLive } = await import("./live-screen.js");
  if ((await showLive(target, flags)) !== "lesson") return Exit.fine;
  const { drillCommand } = await import("./drill.js");
  return drillCommand(LESSON, {});
}
