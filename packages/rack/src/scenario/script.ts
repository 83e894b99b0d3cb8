import { formatDuration } from "../base/duration.js";
import { ProblemList } from "../base/input-error.js";
import { NOWHERE } from "../files/yaml-source.js";
import type { Rack } from "../hardware/rack/rack.js";
import { playSteps } from "./play-steps.js";
import { readSteps } from "./read-steps.js";
import type { Step } from "./scenario.js";

/** A scenario's step, as a file has it. */
export type StepEntry = Readonly<Record<string, unknown>>;

export function wait(ms: number): StepEntry {
  return { wait: formatDuration(ms) };
}

export function each(points: readonly string[], value: unknown): Record<string, unknown> {
  return Object.fromEntries(points.map((point) => [point, value]));
}

/** No step, if there is nothing to set. */
export function setting(points: Readonly<Record<string, unknown>>): StepEntry[] {
  return Object.keys(points).length > 0 ? [{ set: points }] : [];
}

/** The audit plays the same steps of hundreds of points again and again, so each entry is read only once. */
const alreadyRead = new WeakMap<StepEntry, Step>();

function stepOf(entry: StepEntry): Step {
  if (!alreadyRead.has(entry)) {
    const problems = new ProblemList();
    const [step] = readSteps([entry], NOWHERE, problems);
    problems.throwIfAny();
    alreadyRead.set(entry, step!);
  }
  return alreadyRead.get(entry)!;
}

/** Plays steps on the scenario runner, and says what went wrong in the first that fails. */
export function play(rack: Rack, entries: readonly StepEntry[]): string | undefined {
  return playSteps(rack, entries.map(stepOf))?.message;
}
