import type { Program } from "@mvi71/plc-sim";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { Explanation, FindingPlace } from "../../inspect/finding.js";
import type { Trial } from "./experiment.js";
import type { SteadyState } from "./steady-state.js";
import type { Weakness } from "./weaknesses.js";

/** A weakness, with all that it takes to put it in words. `trial` is the plainest that shows it. */
export interface Case extends Weakness {
  readonly plan: RackPlan;
  readonly program: Program;
  readonly steady: SteadyState;
  readonly trial: Trial;
}

/** `fix` says only where to look or what to decide. An edit is advised only once it has been tried. */
export interface WeaknessWords extends Explanation {
  /** Indexes into the program's rungs. */
  readonly rungs: readonly number[];
  /** Where to look, if not at the first rung. */
  readonly place?: FindingPlace;
  /** What sets its cause apart from others of the same code. */
  readonly cause?: string;
  readonly subject?: string;
}
