import { parseDuration } from "../../base/duration.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { type StepEntry, wait } from "../../scenario/script.js";

/** What a scan costs besides its rungs, counted in rungs, and what each block transfer adds. */
const [SCAN_COST, TRANSFER_COST] = [20, 50];

export function waitOf(step: StepEntry): number {
  return typeof step.wait === "string" ? parseDuration(step.wait) : 0;
}

export function durationOf(steps: readonly StepEntry[]): number {
  return steps.reduce((sum, step) => sum + waitOf(step), 0);
}

/** The steps as far as a moment, with no two waits in a row. */
export function stepsUntil(steps: readonly StepEntry[], endMs: number): StepEntry[] {
  const kept: StepEntry[] = [];
  let [timeMs, waitedMs] = [0, 0];
  const flush = (untilMs: number): void => {
    if (untilMs > waitedMs) kept.push(wait(untilMs - waitedMs));
    waitedMs = untilMs;
  };
  for (const step of steps) {
    if (timeMs >= endMs && timeMs > 0) break;
    timeMs += waitOf(step);
    if ("wait" in step) continue;
    flush(timeMs);
    kept.push(step);
  }
  flush(endMs);
  return kept;
}

/** The work of running a rack for a time, in rungs scanned. */
export function replayCost(
  { program, scanTimeMs = program.estimatedScanMs }: RackPlan,
  durationMs: number,
): number {
  return (
    ((program.rungs.length + SCAN_COST + TRANSFER_COST * program.blockTransfers.length) * durationMs) /
    scanTimeMs
  );
}
