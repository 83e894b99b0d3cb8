import type { Place } from "../../base/input-error.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { DrillOutline } from "./drill-schema.js";
import type { DrillStep } from "./drill-step.js";

export interface PlacedStep extends DrillStep {
  readonly place: Place;
}

export interface Check {
  readonly name: string;
  readonly steps: readonly PlacedStep[];
}

export interface Task extends Omit<NonNullable<DrillOutline["lesson"]>[number], "steps"> {
  readonly steps: readonly PlacedStep[];
}

/** A drill as one seed makes it. */
export interface Drill extends Omit<DrillOutline, "setup" | "checks" | "hints" | "fix" | "lesson"> {
  /** As `mvi71 drill` takes it: a built-in name, or a path. */
  readonly name: string;
  readonly seed: number;
  readonly plan: RackPlan;
  readonly setup: readonly PlacedStep[];
  readonly checks: readonly Check[];
  readonly hints: readonly string[];
  readonly fix: readonly PlacedStep[];
  readonly lesson: readonly Task[] | undefined;
}
