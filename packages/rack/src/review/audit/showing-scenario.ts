import type { Program } from "@mvi71/plc-sim";
import { formatDuration } from "../../base/duration.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { each, setting, type StepEntry, wait } from "../../scenario/script.js";
import { endSteps, startSteps } from "../failures/index.js";
import type { Alarm } from "./alarm-watch.js";
import type { Conditions } from "./conditions.js";
import type { Observations, Trial } from "./experiment.js";
import { STALE_MS } from "./link-watch.js";
import { UNNOTICED_MS } from "./failure-times.js";
import { addressOf, addressOfSource } from "./names.js";
import { RECOVERY_MS } from "./recovery.js";
import type { SteadyState } from "./steady-state.js";
import { stillCoils } from "./still-coils.js";
import type { Weakness } from "./weaknesses.js";
import { valueAt } from "./write-watch.js";

/** A scenario that shows a finding. */
export interface Showing {
  readonly conditions: Conditions;
  readonly steps: readonly StepEntry[];
  /** How it ends while the weakness is there. It fails wherever the right behaviour can be stated. */
  readonly expected: "fails" | "passes";
}

const MARGIN_MS = 2000;

/** The steps that bring the plant to where a trial's failure begins. A visitor's deed is no fault, so it is one of them. */
export function stepsBefore(
  { states, values, runningMs }: SteadyState,
  { kind, state, outcome }: Trial,
): StepEntry[] {
  if (kind === "race") return [...setting(values), wait(runningMs)];
  if (kind === "sweep") return [...setting(values), outcome.steps[0]!];
  return [...states[state]!.steps, ...(kind === "visit" ? outcome.deed! : [])];
}

export function showingOf(
  plan: RackPlan,
  steady: SteadyState,
  { code, shownBy: [trial] }: Weakness,
): Showing {
  const { conditions, outcome, kind, state } = trial;
  const opening = kind === "sweep" || kind === "race" ? setting(steady.values) : steady.states[state]!.steps;
  const showing = (expected: Showing["expected"], ...steps: readonly StepEntry[]): Showing => {
    return { conditions, expected, steps: [...opening, ...steps] };
  };
  const { program } = plan;
  if (code === "write-lost") {
    const ends = outcome.lostWrites!.map((one) => valueAt(steady, one));
    const expect = Object.fromEntries(
      ends.map(({ point, at, mask }) => [point, { equals: addressOf(program, at!, mask) }]),
    );
    return showing("fails", ...outcome.steps, wait(RECOVERY_MS), {
      expect,
      within: formatDuration(RECOVERY_MS),
    });
  }
  if (trial.kind !== "watch" || code === "no-recovery" || code === "faults-processor" || code === "race")
    return showing("fails", ...outcome.steps);
  const seen = outcome.seen!;
  const start = startSteps(plan, trial.failure, trial.isShort);
  const restart =
    trial.failure.fault === "power" ? [...start, wait(seen.lengthMs), ...endSteps(trial.failure)] : start;
  const past = (ms: number): string => formatDuration(Math.ceil(ms + MARGIN_MS));
  const inState = ({ at, mask, state: value }: Alarm): StepEntry => ({
    [addressOf(program, at, mask)]: value,
  });
  if (code === "noticed-late")
    return showing("fails", ...start, {
      expect: inState(seen.noticed[0]!),
      within: formatDuration(UNNOTICED_MS),
    });
  if (code === "stale-resumed") {
    const { alarm, afterMs, reset } = seen.resumed!;
    if (reset) return showing("fails", ...start, ...reset.steps, { expect: inState(alarm) });
    return showing("fails", ...start, {
      expect: inState(alarm),
      within: past(alarm.afterMs),
      for: past(afterMs),
    });
  }
  if (code === "stale-holds-output") {
    const expect = seen.held.bits.map(({ at, mask }) => {
      const device = seen.devices.find(
        (one) => valueAt(steady, one).at === at && valueAt(steady, one).mask & mask,
      );
      return device
        ? [valueAt(steady, device).point, { not: device.holds }]
        : [addressOf(program, at, mask), 0];
    });
    return showing("fails", ...start, wait(seen.lengthMs), { expect: Object.fromEntries(expect) as unknown });
  }
  if (code === "stale-served") {
    const ports = seen.serving.map(
      ({ module, port }) =>
        `${steady.modules.find(({ name }) => name === module)!.pointPrefix}port${port}.state`,
    );
    return showing("fails", ...start, {
      expect: each(ports, "stopped"),
      within: formatDuration(seen.lengthMs),
    });
  }
  if (code === "zeros-written") {
    const expect = each(
      seen.zerosWritten.map((zero) => valueAt(steady, zero).point),
      { not: 0 },
    );
    return showing("fails", { expect }, ...restart, { expect, for: past(seen.zerosWritten[0]!.afterMs) });
  }
  if (code === "zeros-read") {
    const point = zeroedPoint(program, steady, seen);
    return showing("passes", { expect: { [point]: { not: 0 } } }, ...restart, {
      expect: { [point]: 0 },
      within: past(seen.zerosRead.afterMs),
    });
  }
  return showing("passes", ...start, ...frozenSteps(plan, steady, seen));
}

/** Where the first zero that the ladder uses can be seen. */
export function zeroedPoint(program: Program, steady: SteadyState, { zerosRead }: Observations): string {
  const source = steady.sources[zerosRead.values[0]!.source]!;
  if (source.isKept || source.origin.kind !== "slave") return addressOf(program, source.at, source.mask);
  const { path, databaseWord } = source.origin;
  return `${steady.modules.find(({ name }) => name === path.module)!.pointPrefix}db:${databaseWord}`;
}

/** The true value changes, and neither the ladder's copy nor the outputs follow it. No coil moves meanwhile. */
function frozenSteps({ program }: RackPlan, steady: SteadyState, seen: Observations): StepEntry[] {
  const used = seen.inUse.values.map((one) => ({ ...one, source: steady.sources[one.source]! }));
  const kept = used.flatMap((one) => (one.source.isKept ? addressOfSource(program, one.source, one) : []));
  const still = stillCoils(program, steady, seen);
  const expect = {
    ...each(kept, "steady"),
    ...each(
      seen.held.bits.map(({ at, mask }) => addressOf(program, at, mask)),
      { not: 0 },
    ),
  };
  const lastMs = 2 * STALE_MS;
  const firstMs = Math.max(0, seen.lengthMs - lastMs);
  const changes = used
    .slice(0, 1)
    // The input image of a lost rack stands still whatever is set, and a scenario is warned of that.
    .filter(({ source }) => source.origin.kind !== "rack")
    .map(
      ({ source: { point, at, mask } }) => [point, Number((seen.wordsBefore![at]! & mask) === 0)] as const,
    );
  return [
    Object.keys(still).length > 0 ? { expect: still, for: formatDuration(firstMs) } : wait(firstMs),
    ...setting(Object.fromEntries(changes)),
    { expect: Object.keys(expect).length > 0 ? expect : { "plc.mode": "run" }, for: formatDuration(lastMs) },
  ];
}
