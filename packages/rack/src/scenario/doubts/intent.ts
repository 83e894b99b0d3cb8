import { unlessRefused } from "../../base/input-error.js";
import type { Point } from "../../hardware/rack/points/point.js";
import type { Scalar } from "../../hardware/rack/points/point-value.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { modulePoint } from "../../inspect/point-source.js";
import type { NamedPoint } from "../scenario.js";

function word(value: unknown): string | undefined {
  return typeof value === "string" ? value.toLowerCase() : undefined;
}

const resolved = new WeakMap<Rack, { plan: RackPlan; points: Map<string, Point> }>();

/** A point is resolved once for each version of the program, since every step looks at all that a scenario checks. */
export function pointOf(rack: Rack, name: string): Point {
  if (resolved.get(rack)?.plan !== rack.plan) resolved.set(rack, { plan: rack.plan, points: new Map() });
  const { points } = resolved.get(rack)!;
  if (!points.has(name)) points.set(name, rack.point(name));
  return points.get(name)!;
}

/** How many values in a row a step names. */
export function lengthOf(rack: Rack, { name, value, length }: NamedPoint): number {
  return length ?? (Array.isArray(value) ? value.length : (pointOf(rack, name).length ?? 1));
}

/** What the rack holds there now. Undefined if it takes a later edit to make the point's data file. */
export function valuesOf(rack: Rack, point: NamedPoint): Scalar[] | undefined {
  return unlessRefused(() => pointOf(rack, point.name).readMany(lengthOf(rack, point)));
}

/** The module that a point is expected to show as not at work, if it is. */
export function moduleExpectedDown(rack: Rack, { name, value }: NamedPoint): RackModule | undefined {
  const point = modulePoint(rack, name);
  if (!point) return undefined;
  const isOtherThan = (healthy: string): boolean =>
    typeof value === "object"
      ? word((value as { not?: unknown }).not) === healthy
      : ![healthy, "changes", "steady"].includes(word(value)!);
  const isDown =
    (point.rest === "module.state" && isOtherThan("running")) ||
    (point.rest === "led.ok" && isOtherThan("green")) ||
    (/^port\d\.state$/.test(point.rest) && word(value) === "disabled");
  return isDown ? point.module : undefined;
}
