import { has, overlap, unionOf } from "../../analysis/ladder/bits.js";
import type { Budget } from "../../analysis/search/budget.js";
import type { Aim } from "../../analysis/search/deciding-states.js";
import type { LadderRoles } from "../../analysis/study/ladder-roles.js";
import type { Source } from "../../analysis/study/sources.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { symbolOf } from "../../inspect/address-names.js";
import { addressAt } from "../../inspect/ranges.js";
import { setting, wait } from "../../scenario/script.js";
import { findPlantStates, type FoundState, type PlantState } from "./plant-states.js";
import type { Started } from "./start-up.js";
import type { PointValues } from "./test-values.js";

/** The states that the search found. A mended program is audited in the same ones. */
export interface PlantStates {
  /** The points that the usual state sets at power-up. */
  readonly values: PointValues;
  /** The usual state comes first. */
  readonly states: readonly PlantState[];
  /** The state in which no value was changed to turn anything on. */
  readonly quietState: number;
  readonly missed: readonly Aim[];
  /** The program is too large for the search. */
  readonly isTooLarge: boolean;
}

/** A rack that has started with some points set at power-up. */
export type StartedWith = Started & { readonly values: PointValues };

interface Subject {
  /** The rack with its test values, which `quiet` has started with. */
  readonly plan: RackPlan;
  readonly quiet: StartedWith;
  readonly startWith: (values: PointValues) => StartedWith | undefined;
  readonly sources: readonly Source[];
  readonly roles: LadderRoles;
  /** Whether a point has no value from the user, so that the usual state may give it one. */
  readonly isFree: (point: string) => boolean;
}

/** Finds the plant's states, and chooses the usual one. That is the rack as it starts, unless nothing runs then. */
export async function findStates(
  { plan, quiet, startWith, sources, roles, isFree }: Subject,
  budget: Budget,
): Promise<PlantStates & { usual: StartedWith }> {
  const { states, ...limits } = await findPlantStates(plan, sources, roles, budget);
  const isIdle = !overlap(onIn(quiet.rack, roles), unionOf(sources.map(({ influence }) => influence)));
  const turningOn = isIdle ? valuesThatTurnOn(states, isFree) : {};
  const usual = (Object.keys(turningOn).length > 0 && startWith({ ...quiet.values, ...turningOn })) || quiet;
  return { ...limits, ...listStates(plan, states, quiet, usual, turningOn, sources), usual };
}

function onIn({ processor: { words } }: Rack, { outputCoils, commands }: LadderRoles): Map<number, number> {
  return unionOf([[...outputCoils, ...commands].map(([at, mask]) => [at, words[at]! & mask] as const)]);
}

/** The values of the states that each turn another output on, and agree with one another. */
function valuesThatTurnOn(states: readonly FoundState[], isFree: (point: string) => boolean): PointValues {
  const [all, on] = [{} as Record<string, number>, new Set<string>()];
  for (const { values, aims } of states) {
    const outputs = aims.flatMap((aim) => (aim.kind === "on" ? JSON.stringify(aim.output) : []));
    const fits =
      values &&
      Object.entries(values).every(([point, value]) => isFree(point) && (all[point] ?? value) === value);
    if (!fits || outputs.every((output) => on.has(output))) continue;
    Object.assign(all, values);
    for (const output of outputs) on.add(output);
  }
  return all;
}

/** Puts the usual and the quiet state first. Each takes over the aims of any state that is the same as it. */
function listStates(
  { program }: RackPlan,
  found: readonly FoundState[],
  quiet: StartedWith,
  usual: StartedWith,
  turningOn: PointValues,
  sources: readonly Source[],
): Pick<PlantStates, "values" | "states" | "quietState"> {
  const others = new Set(found);
  const nameOf = (point: string): string => {
    const source = sources.find((one) => one.point === point && one.origin.kind !== "rack");
    const address = source ? addressAt(program, source.at) : point;
    return symbolOf(program, address) || address;
  };
  const steady = ({ values, steadyMs, rack }: StartedWith, changes: PointValues): PlantState => {
    const on = new Map(rack.processor.words.entries());
    const same = found.filter(
      (state) =>
        JSON.stringify(state.values) === JSON.stringify(changes) &&
        state.aims.every(
          (aim) =>
            aim.kind === "rung" || (aim.kind !== "step" && has(on, aim.output) === (aim.kind !== "off")),
        ),
    );
    for (const state of same) others.delete(state);
    const names = Object.fromEntries(Object.keys(changes).map((point) => [point, nameOf(point)]));
    return {
      steps: [...setting(values), wait(steadyMs)],
      way: { steps: [...setting(changes), wait(steadyMs)], names, settings: [] },
      aims: same.flatMap(({ aims }) => aims),
    };
  };
  const first = usual === quiet ? [steady(quiet, {})] : [steady(usual, turningOn), steady(quiet, {})];
  const rest = [...others].map(({ steps, way, aims }) => ({
    steps: [...setting(quiet.values), ...steps],
    way,
    aims,
  }));
  return { values: usual.values, states: [...first, ...rest], quietState: first.length - 1 };
}
