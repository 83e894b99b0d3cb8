import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError, parseDuration, Rack } from "@mvi71/rack";
import { changesOf, editsOf, Journal, perform } from "@mvi71/rack/operate";
import { play, type StepEntry } from "@mvi71/rack/scenario/session";
import { replayWithProgress } from "./replay-progress.js";
import type { Session } from "./session.js";

/** A long wait runs in pieces of this much simulated time, so that Esc can be heard between them. */
const PIECE_MS = 5000;

/** A new rack that has not been powered, on which the user's edits are made again, so that they still count as theirs. */
function editedCopy(running: Rack): Journal {
  const { words, isUnsaved } = changesOf(running);
  const rack = new Rack(running.loadedPlan);
  const changes = changesOf(rack);
  const journal = new Journal(rack);
  if (running.plan !== running.loadedPlan)
    perform(rack, { kind: "edit", edits: editsOf(running.plan) }, "screen");
  for (const { point, value } of words) perform(rack, { kind: "set", point, value }, "screen");
  if (!isUnsaved) changes.markSaved();
  return journal;
}

function waitOf(step: StepEntry): number {
  return "wait" in step ? parseDuration(String(step["wait"])) : 0;
}

/** Starts the rack again, plays a scenario's steps on it, and leaves it paused. False if the user cancelled. */
export async function playFromPowerUp(session: Session, steps: readonly StepEntry[]): Promise<boolean> {
  const journal = editedCopy(session.rack);
  const { rack } = journal;
  // A paused session powers the rack up and runs none of its boot, which is where a scenario begins.
  session.time.pause();
  await session.run(rack, journal);
  const totalMs = steps.reduce((sum, step) => sum + waitOf(step), 0);
  const played = await replayWithProgress(session, "Playing the steps", async ({ signal, onProgress }) => {
    for (const step of steps) {
      const failure = "wait" in step ? undefined : play(rack, [step]);
      if (failure !== undefined) throw new InputError(failure);
      for (let leftMs = waitOf(step); leftMs > 0; leftMs -= PIECE_MS) {
        rack.runFor(Math.min(leftMs, PIECE_MS));
        await nextTurn();
        onProgress?.(Math.min(1, rack.timeMs / totalMs));
        if (signal?.aborted) return false;
      }
    }
    return true;
  });
  return played === true;
}
