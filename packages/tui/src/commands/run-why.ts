import type { Rack } from "@mvi71/rack";
import { describeWhy, MOST_STEPS, type Why } from "@mvi71/rack/analysis/why";
import { Historian, Journal } from "@mvi71/rack/operate";
import { withProgress } from "./progress.js";

export interface WhyAnswers {
  lines(): string[];
  /** By each point as it was typed. */
  json(): Record<string, Why>;
}

/** Call it before power-up, and what it returns after the run. Only a chain to an old write needs a replay. */
export function foreseeWhy(
  rack: Rack,
  points: readonly string[],
  timeMs: number,
): (isForJson: boolean) => Promise<WhyAnswers> {
  const historian = new Historian(new Journal(rack), { timeMs, points });
  return async (isForJson) => {
    const room = isForJson ? MOST_STEPS : undefined;
    const answers = (await withProgress("per cent replayed", (show) =>
      historian.whyAllGently(points, { room }, { onProgress: (share) => show(Math.floor(share * 100), 100) }),
    ))!;
    return {
      lines: () => answers.flatMap((why, index) => [...(index > 0 ? [""] : []), ...describeWhy(why)]),
      json: () => Object.fromEntries(points.map((point, index) => [point, answers[index]!])),
    };
  };
}
