import { TooManyTerms } from "@mvi71/plc-sim/terms";
import type { Budget } from "../../analysis/search/budget.js";
import { type Aim, type DecidingState, findDecidingStates } from "../../analysis/search/deciding-states.js";
import { wordsFor } from "../../analysis/search/model-run.js";
import { PlantModel } from "../../analysis/search/plant-model.js";
import { isOfThePlant } from "../../analysis/search/plant-settings.js";
import type { LadderRoles } from "../../analysis/study/ladder-roles.js";
import { sequenceStepsOf } from "../../analysis/study/sequence-steps.js";
import type { Source } from "../../analysis/study/sources.js";
import { studyOf } from "../../analysis/study/study.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { poweredRack } from "../../operate/powered-rack.js";
import { play, type StepEntry, wait } from "../../scenario/script.js";
import { durationOf, type Steps, stepsUntil, timings } from "../steps/index.js";
import { holdsValue } from "./alarm-watch.js";
import type { PointValues } from "./test-values.js";

/** A state may come this much later in the rack than in the model, which leaves out the polls. */
const LATE_MS = 10_000;
/** A state then runs on this long, if it lasts, so that its commands reach the slaves. */
const SETTLE_MS = 1000;
const ROUND_MS = 100;
/** A state that takes longer than this to reach is not tried. */
const LONGEST_WAY_MS = 3_600_000;

/** A state of the plant in which failures are tried. */
export interface PlantState {
  /** The scenario steps that lead to it from power-up. */
  readonly steps: readonly StepEntry[];
  /** Those steps without the test values, for telling how the plant got there. */
  readonly way: Pick<Steps, "steps" | "names" | "settings">;
  /** What it was looked for to show. */
  readonly aims: readonly Aim[];
}

export interface FoundState extends PlantState {
  /** If the state needs no more than some values of the field, those values. */
  readonly values: PointValues | undefined;
}

/**
 * Searches for the states that matter, and replays each on the whole rack.
 *
 * @param plan The rack with its test values. The steps that come back leave those out.
 */
export async function findPlantStates(
  plan: RackPlan,
  sources: readonly Source[],
  roles: LadderRoles,
  budget: Budget,
): Promise<{ states: FoundState[]; missed: Aim[]; isTooLarge: boolean }> {
  const study = studyOf(plan);
  const used = sources.filter(
    ({ readers, isKept, isHeartbeat }) => readers.length > 0 && isKept && !isHeartbeat,
  );
  const steps = sequenceStepsOf(study.graph);
  if (used.length + steps.length === 0) return { states: [], missed: [], isTooLarge: false };
  try {
    const model = new PlantModel(
      [{ study, words: new Rack(plan).processor.words }],
      study.rack.processor.scanTimeMs,
      used,
    );
    const found = await findDecidingStates(model, used, roles, steps, budget, isOfThePlant(study));
    const states = new Map<string, FoundState>();
    for (const [index, one] of found.states.entries()) {
      await budget.pause(`Replaying the plant's states (${index + 1} of ${found.states.length})`);
      const state = replayed(plan, model, one);
      found.missed.push(...one.aims.filter((aim) => !state?.aims.includes(aim)));
      if (!state) continue;
      const same = states.get(keyOf(state));
      states.set(keyOf(state), same ? { ...same, aims: [...same.aims, ...state.aims] } : state);
    }
    return { states: [...states.values()], missed: found.missed, isTooLarge: false };
  } catch (error) {
    if (error instanceof TooManyTerms) return { states: [], missed: [], isTooLarge: true };
    throw error;
  }
}

/** Two states are one if they set the same points in the same groups, and take about as long. */
function keyOf({ steps }: PlantState): string {
  const deeds = steps.flatMap((step) =>
    "wait" in step
      ? []
      : [
          Object.entries(step.set ?? step)
            .map((entry) => JSON.stringify(entry))
            .sort(),
        ],
  );
  return JSON.stringify([deeds, Math.round(durationOf(steps) / SETTLE_MS)]);
}

function replayed(
  plan: RackPlan,
  model: PlantModel,
  { proposal, aims }: DecidingState,
): FoundState | undefined {
  const { moves } = proposal;
  if (moves.reduce((sum, { holdMs }) => sum + holdMs, 0) > LONGEST_WAY_MS) return undefined;
  for (const timed of timings(model, proposal, [plan])) {
    const rack = poweredRack(plan);
    play(rack, timed.steps);
    const { words } = rack.processor;
    const holds = (aim: Aim): boolean => {
      if (aim.kind === "step")
        return holdsValue(words, { ...aim.step, value: aim.step.value & aim.step.mask });
      return aim.kind === "rung" || holdsValue(words, { ...aim.output, value: 0 }) === (aim.kind === "off");
    };
    rack.runUntil(() => aims.every(holds), LATE_MS);
    const reachedMs = Math.max(durationOf(timed.steps), Math.ceil(rack.timeMs / ROUND_MS) * ROUND_MS);
    const met = aims.filter(holds);
    const isOver = rack.runUntil(() => !met.every(holds), reachedMs + SETTLE_MS + ROUND_MS - rack.timeMs);
    if (met.length === 0 || rack.processor.fault) continue;
    const steps = stepsUntil([...timed.steps, wait(LATE_MS)], reachedMs + (isOver ? 0 : SETTLE_MS));
    const changes = moves.flatMap((move) => [...move.changes]);
    const isStatic =
      moves.slice(1).every((move) => move.changes.size === 0) &&
      changes.every(([{ kind }]) => kind === "field");
    const values = changes.flatMap(([control, value]) =>
      control.points.map(
        (point, at) => [point, control.points.length > 1 ? wordsFor(control, value)[at]! : value] as const,
      ),
    );
    return {
      steps,
      way: { ...timed, steps },
      aims: met,
      values: isStatic ? Object.fromEntries(values) : undefined,
    };
  }
  return undefined;
}
