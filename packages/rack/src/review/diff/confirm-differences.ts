import { unlessRefused } from "../../base/input-error.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { poweredRack } from "../../operate/powered-rack.js";
import { play, setting, type StepEntry } from "../../scenario/script.js";
import { durationOf, stepsUntil, waitOf } from "../steps/index.js";
import type { FirstDifference } from "./compare-traces.js";
import { plainValue, SAMPLE_MS, type Value } from "./record-run.js";

/** A difference that two racks with one scan time showed, and the names that its point may go by. */
export interface Sighting extends FirstDifference {
  readonly names: readonly string[];
}

interface Confirmed {
  readonly sighting: Sighting;
  readonly point: string;
  readonly steps: StepEntry[];
}

/** A moment is a round number where the difference lasts that long. */
const ROUND_MS = [1000, 100, 10];

/**
 * Plays steps on the two targets as the user has them, each with its own scan time and saved data, and ends them at a
 * moment when the point holds what was seen. A difference that has no such moment is dropped.
 *
 * @param runWords If the targets were saved in different states, setting these first puts both in the old one's.
 */
export function confirm(
  plans: readonly [RackPlan, RackPlan],
  steps: readonly StepEntry[],
  sightings: readonly Sighting[],
  runWords: Readonly<Record<string, number | string>>,
): Confirmed[] {
  const confirmed = confirmIn(plans, steps, sightings);
  const left = sightings.filter((sighting) => !confirmed.some((one) => one.sighting === sighting));
  const isRetried = left.length > 0 && Object.keys(runWords).length > 0;
  return isRetried ? [...confirmed, ...confirmIn(plans, [...setting(runWords), ...steps], left)] : confirmed;
}

function confirmIn(
  plans: readonly RackPlan[],
  steps: readonly StepEntry[],
  sightings: readonly Sighting[],
): Confirmed[] {
  const endMs = durationOf(steps);
  const momentsOf = ({ timeMs }: Sighting): number[] => {
    const near = Array.from({ length: 4 * SAMPLE_MS }, (_, at) => timeMs + (at % 2 ? -(at + 1) / 2 : at / 2));
    const round = ROUND_MS.flatMap((unitMs) =>
      [1, 2].map((count) => (Math.floor(timeMs / unitMs) + count) * unitMs),
    );
    return [...round.slice(timeMs < ROUND_MS[0]! ? 2 : 0), ...near].filter((ms) => ms > 0 && ms <= endMs);
  };
  const moments = [...new Set(sightings.flatMap(momentsOf))].sort((a, b) => a - b);
  const names = [...new Set(sightings.flatMap((one) => one.names))];
  const [before, after] = plans.map((plan) => valuesAt(plan, steps, names, moments));
  return sightings.flatMap((sighting) => {
    // A register that was never written holds whatever its slave started with.
    const has = (seen: Value | undefined, wanted: Value): boolean =>
      wanted === null || seen === undefined || seen === wanted;
    // The steps that follow the first sight of a difference are not needed, so a moment before the next of them is best.
    const count = (ms: number): number => stepsUntil(steps, ms).filter((step) => !("wait" in step)).length;
    const least = count(sighting.timeMs + 1);
    const ordered = momentsOf(sighting).sort((a, b) => Number(count(a) > least) - Number(count(b) > least));
    for (const point of sighting.names) {
      const at = names.indexOf(point);
      const moment = ordered.find(
        (ms) =>
          before!.has(ms) &&
          after!.has(ms) &&
          has(before!.get(ms)![at], sighting.from) &&
          has(after!.get(ms)![at], sighting.to),
      );
      if (moment !== undefined) return { sighting, point, steps: stepsUntil(steps, moment) };
    }
    return [];
  });
}

/** By moment, the value of each point. A write to a slave that is not simulated has no point, and was seen on the wire. */
function valuesAt(
  plan: RackPlan,
  steps: readonly StepEntry[],
  names: readonly string[],
  moments: readonly number[],
): Map<number, (Value | undefined)[]> {
  const rack = poweredRack(plan);
  const points = names.map((name) => unlessRefused(() => rack.point(name)));
  const values = new Map<number, (Value | undefined)[]>();
  let [timeMs, next] = [0, 0];
  for (const step of steps) {
    if (next === moments.length || (!("wait" in step) && play(rack, [step]) !== undefined)) break;
    const endMs = timeMs + waitOf(step);
    for (; moments[next]! <= endMs; timeMs = moments[next++]!) {
      rack.runFor(moments[next]! - timeMs);
      values.set(
        moments[next]!,
        points.map((point) => point && plainValue(point.row.read(0))),
      );
    }
    if (endMs > timeMs && next < moments.length) rack.runFor(endMs - timeMs);
    timeMs = endMs;
  }
  return values;
}
