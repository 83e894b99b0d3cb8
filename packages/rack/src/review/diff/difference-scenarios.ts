import { scenarioText } from "../../scenario/scenario-text.js";
import { rackReference, type RackSource } from "../audit/index.js";
import { describeDifference } from "./describe-verdict.js";
import type { DiffReport } from "./diff-report.js";

/** Each file of `--scenarios` starts with this. */
export const DIFFERENCE_PREFIX = "difference-";

/** For each difference, a file with one scenario for each version. Both pass for as long as the two differ in that way. */
export function differenceScenarios(
  report: DiffReport,
  sources: readonly [RackSource, RackSource],
  folder: string,
): { file: string; text: string }[] {
  return report.behaviour.map((difference, index) => {
    const { point, steps, from, to } = difference;
    const texts = [from, to].flatMap((value, side) => {
      const outline = {
        name: `${point} in the ${side === 0 ? "old" : "new"} version`,
        rack: rackReference(sources[side]!, folder, {}, []),
      };
      // A register that was never written, or that holds no number, has no value to expect.
      if (value === null || value === "NaN") return [];
      const faulted = report.behaviour.find(
        (other) => other.point === "plc.mode" && JSON.stringify(other.steps) === JSON.stringify(steps),
      );
      const expect = {
        ...(faulted && { "plc.mode": side === 0 ? faulted.from : faulted.to }),
        [point]: value,
      };
      return scenarioText(
        [describeDifference(report, difference)],
        outline,
        [...steps, { expect }].map((keys) => ({ keys })),
      );
    });
    return {
      file: `${DIFFERENCE_PREFIX}${index + 1}-${point.replace(/\W+/g, "-")}.scenario.yaml`,
      text: texts.join("---\n"),
    };
  });
}
