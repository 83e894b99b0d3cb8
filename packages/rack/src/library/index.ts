import { RackLoader } from "../files/rack-file/rack-loader.js";
import { NOWHERE } from "../files/yaml-source.js";
import { Rack } from "../hardware/rack/rack.js";

import { findScenarios } from "../scenario/find-scenarios.js";
import { runScenario } from "../scenario/run-scenario.js";
import type { ScenarioResult } from "../scenario/scenario-result.js";
import { rackReferenceSchema } from "../scenario/scenario-schema.js";
import { checked, simulatedRack } from "./simulated-rack.js";
import type { LoadOptions, SimulatedRack, TestOptions } from "./types.js";

export type { RackEvent } from "../hardware/rack-event.js";
export type { FaultKind } from "../hardware/faults/fault-request.js";
export type { Why, WhyStep } from "../analysis/why/why.js";
export type { How } from "../review/how/how.js";
export { InputError } from "../base/input-error.js";
export type { ScenarioResult, SimulatedRack };

/**
 * Builds a rack from the path of a rack file or a ladder export, or from a rack file's keys.
 * Without either, it is the sample. Throws an InputError that lists every problem.
 */
export function loadRack(
  rack?: string | Readonly<Record<string, unknown>>,
  options: LoadOptions = {},
): SimulatedRack {
  const plan = new RackLoader(options).follow(checked(rackReferenceSchema, "rack", rack), NOWHERE, ".");
  // The library opens no link, so nothing keeps its racks from being replayed.
  const modules = plan.modules.map(({ ports: [first, second], ...module }) => ({
    ...module,
    ports: [
      { ...first, link: undefined },
      { ...second, link: undefined },
    ] as const,
  }));
  return simulatedRack(new Rack({ ...plan, modules }));
}

/** Runs the scenarios in a file or a folder. A failed one is a result; only a bad file throws. */
export function runScenarios(path: string, options: TestOptions = {}): ScenarioResult[] {
  const { strict } = options;
  return findScenarios([path], new RackLoader(options)).map((scenario) => runScenario(scenario, { strict }));
}
