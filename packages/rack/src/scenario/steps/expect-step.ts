import { formatDuration } from "../../base/duration.js";
import { ProblemList } from "../../base/input-error.js";
import { expectedPointsSchema } from "../../files/expected-schema.js";
import { duration, positiveDuration } from "../../files/schema-parts.js";
import { wideValueOf } from "../../files/wide-schema.js";
import { awaitExpectations } from "../await-expectations.js";
import { expectationOf, type ExpectedValue, isComparison } from "../expectation.js";
import type { NamedPoint } from "../scenario.js";
import { stepKind } from "./step-kind.js";

/** A 32-bit value reads two words, and `equals` two points. */
function pointsRead(name: string, expected: ExpectedValue): NamedPoint[] {
  const point = { name, value: expected };
  if (!isComparison(expected)) return [point];
  if (Array.isArray(expected.not)) return [{ ...point, length: expected.not.length }];
  if (wideValueOf(expected)) return [{ ...point, length: 2 }];
  return expected.equals === undefined
    ? [point]
    : [point, { name: expected.equals, value: { equals: name } }];
}

export const expectStep = stepKind(
  {
    expect: expectedPointsSchema.describe(
      "For each point: a value, a list, { min, max }, { not }, { equals }, { float }, { int32 }, changes or steady",
    ),
    within: duration.optional().describe("Runs until it is true, but no longer than this"),
    notBefore: positiveDuration.optional().describe('Beside "within": it fails if it is true sooner'),
    for: positiveDuration.optional().describe("It must be true after every event for this long"),
  },
  ({ expect, within: withinMs, notBefore: notBeforeMs, for: forMs }, locate) => ({
    isCheck: true,
    reads: Object.entries(expect).flatMap(([name, expected]) => pointsRead(name, expected)),
    awaitsChange: withinMs !== undefined && forMs === undefined,
    isGuard: withinMs === undefined && forMs !== undefined,
    bind(rack) {
      const problems = new ProblemList();
      if (notBeforeMs !== undefined && notBeforeMs > (withinMs ?? 0)) {
        const example = `within: ${formatDuration(notBeforeMs + 1000)}`;
        const message = `"notBefore" needs a longer "within" beside it, such as ${example}. Both count from the start of the step.`;
        problems.add(locate(["notBefore"]), message);
      }
      const expectations = Object.entries(expect).map(([name, expected]) => {
        const place = locate(["expect", name]);
        if (expected === "changes" && withinMs === undefined)
          problems.add(place, '"changes" needs a time limit. Add "within", such as within: 2s.');
        if (expected === "steady" && forMs === undefined)
          problems.add(place, '"steady" needs a length of time. Add "for", such as for: 2s.');
        return problems.collect(place, () => expectationOf(rack, name, expected))!;
      });
      problems.throwIfAny();
      return (note) =>
        awaitExpectations(rack, expectations, { withinMs, notBeforeMs, forMs }, (doubt) =>
          note?.(() => doubt),
        );
    },
  }),
);
