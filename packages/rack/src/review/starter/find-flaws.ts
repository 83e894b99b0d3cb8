import { join } from "node:path";
import { ProblemList } from "../../base/input-error.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { rackFileSchema } from "../../files/rack-file/rack-schema.js";
import { validate } from "../../files/validate.js";
import { below, parseYaml } from "../../files/yaml-source.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { readSteps } from "../../scenario/read-steps.js";
import { runScenario } from "../../scenario/run-scenario.js";

export const OWN_FILES = { rack: "rack.yaml", suite: "failures.scenario.yaml" } as const;

/** A rack file that has yet to be written into its folder. */
export interface UnwrittenRack {
  readonly text: string;
  readonly folder: string;
}

export function planOf({ text, folder }: UnwrittenRack): RackPlan {
  const [source] = parseYaml(join(folder, OWN_FILES.rack), text);
  return new RackLoader().plan(validate(rackFileSchema, source!), source!.locate, folder);
}

/** Why `--strict` would fail a scenario. A skipped rung is the user's own choice. */
export function flawOf(text: string, plan: RackPlan): string | undefined {
  const [source] = parseYaml(OWN_FILES.suite, text);
  const problems = new ProblemList();
  const entries = (source!.value as { steps: unknown[] }).steps;
  const steps = readSteps(entries, below(source!.locate, "steps"), problems);
  problems.throwIfAny();
  const { failure, warnings } = runScenario({ name: "", file: OWN_FILES.suite, firstLine: 1, plan, steps });
  return (failure ?? warnings?.find(({ file }) => file === undefined))?.message.split("\n")[0];
}
