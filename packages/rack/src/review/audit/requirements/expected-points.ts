import type { Study } from "../../../analysis/study/study.js";
import { Rack } from "../../../hardware/rack/rack.js";
import type { RackPlan, Requirement } from "../../../hardware/rack/rack-plan.js";
import { addressOfPoint } from "../../../inspect/point-source.js";
import { perform } from "../../../operate/perform.js";
import { UntouchedPoints } from "../../../scenario/doubts/untouched-points.js";
import { type Expectation, expectationOf, type ExpectedValue } from "../../../scenario/expectation.js";
import { type Goal, goalOf } from "../../how/index.js";
import type { SteadyState } from "../steady-state.js";

type Points = Pick<Requirement, "points">;

export function expectationsOf(rack: Rack, { points }: Points): Expectation[] {
  return points.map(({ point, expected }) => expectationOf(rack, point, expected as ExpectedValue));
}

/** A point that the search cannot follow has no goal, and is only watched in replays. */
export function goalsOf(study: Study, { points }: Points): (Goal | undefined)[] {
  return points.map(({ point, expected }) =>
    goalOf(study, study.rack.point(point), expected as ExpectedValue),
  );
}

/** As a scenario's `expect` has them. */
export function pointsOf({ points }: Points): Record<string, unknown> {
  return Object.fromEntries(points.map(({ point, expected }) => [point, expected]));
}

/** Such as "O:001/0 = 1 and N7:0 (min 101)". */
export function describePoints({ points }: Points): string {
  const texts = points.map(({ point, expected }) =>
    typeof expected === "object" && !Array.isArray(expected)
      ? `${point} (${Object.entries(expected!)
          .map(([key, value]) => `${key} ${JSON.stringify(value)}`)
          .join(", ")})`
      : `${point} = ${String(expected)}`,
  );
  return texts.join(" and ");
}

/** A mistyped address never changes, and so seems to keep any requirement. This says which point is such, if one is. */
export function idlePoint(plan: RackPlan, { steadyMs }: SteadyState, { points }: Points): string | undefined {
  const rack = new Rack(plan);
  const untouched = new UntouchedPoints(rack, []);
  perform(rack, { kind: "power", power: "on" });
  rack.runFor(steadyMs);
  for (const { point: name, expected } of points) {
    const mayBeSetting = addressOfPoint(plan.program, name)?.type !== "O";
    const cause = untouched.causeOf({ name, value: expected as ExpectedValue }, mayBeSetting);
    if (cause) return `${name} never changes, because ${cause}`;
  }
  return undefined;
}
