import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { setting } from "../../scenario/script.js";
import type { Conditions } from "./conditions.js";
import type { Setting } from "./experiment.js";
import { HealthyTwin } from "./healthy-twin.js";
import { rackAfter, type SteadyState } from "./steady-state.js";

/** A thread keeps this many healthy twins, which is enough for the experiments on one state. */
const KEPT_TWINS = 24;

/** Makes the racks that experiments run on. Each starts from power-up, so that none depends on another or on the thread. */
export class Bench {
  private readonly twins = new Map<string, HealthyTwin>();

  constructor(
    readonly plan: RackPlan,
    readonly steady: SteadyState,
  ) {}

  /** A rack with the power on and the usual values set, at time 0. */
  poweredRack(conditions: Conditions): Rack {
    return rackAfter(this.plan, this.steady, setting(this.steady.values), conditions);
  }

  rackIn({ conditions, state }: Setting): Rack {
    return rackAfter(this.plan, this.steady, this.steady.states[state]!.steps, conditions);
  }

  healthyTwin({ conditions, state }: Setting, frozen: readonly string[]): HealthyTwin {
    const key = JSON.stringify([conditions, state, frozen]);
    const twin =
      this.twins.get(key) ?? new HealthyTwin(this.rackIn({ conditions, state }), this.steady, frozen);
    this.twins.delete(key);
    this.twins.set(key, twin);
    if (this.twins.size > KEPT_TWINS) this.twins.delete(this.twins.keys().next().value!);
    return twin;
  }
}
