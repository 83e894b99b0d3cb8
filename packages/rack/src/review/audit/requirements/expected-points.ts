import type { Study } from "../../../analysis/study/study.js";
import type { Rack } from "../../../hardware/rack/rack.js";
import type { Requirement } from "../../../hardware/rack/rack-plan.js";
import { type Expectation, expectationOf, type ExpectedValue } from "../../../scenario/expectation.js";
import { type Goal, goalOf } from "../../how/index.js";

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
