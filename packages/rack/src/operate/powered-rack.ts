import { Rack } from "../hardware/rack/rack.js";
import type { RackPlan } from "../hardware/rack/rack-plan.js";
import { perform } from "./perform.js";

/** A new rack whose power has just come on. */
export function poweredRack(plan: RackPlan): Rack {
  const rack = new Rack(plan);
  perform(rack, { kind: "power", power: "on" });
  return rack;
}
