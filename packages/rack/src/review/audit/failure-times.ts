import { DEFAULT_TIMEOUT_MS } from "@mvi71/module";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { cuts, type Failure, restartsModule } from "../failures/index.js";
import type { SteadyState } from "./steady-state.js";

/** The processor gives a transfer up after this long. */
export const TRANSFER_TIMEOUT_MS = 4000;
export const STRIDE_MS = 1000;
/** A failure that nothing has noticed lasts at least this long. */
export const UNNOTICED_MS = 60_000;
const LONGEST_MS = 900_000;

/** How long a failure takes to do all that it does to the modules. */
export function fullEffectMs(plan: RackPlan, { paths, modules }: SteadyState, failure: Failure): number {
  if (restartsModule(failure)) return failure.fault === "boot" ? 0 : STRIDE_MS;
  const struck = paths.filter((path) => cuts(failure, path));
  const pollsMs = struck.reduce(
    (sum, { patienceMs }) => sum + patienceMs,
    Math.max(0, ...struck.map(({ intervalMs }) => intervalMs)),
  );
  const stopsMs = modules.map(
    ({ failCount }, index) => failCount * (plan.modules[index]!.transferTimeoutMs ?? DEFAULT_TIMEOUT_MS),
  );
  return Math.min(
    LONGEST_MS,
    failure.port ? pollsMs : Math.max(TRANSFER_TIMEOUT_MS, ...(failure.slot ? [] : stopsMs)),
  );
}

/** The module counts one failure, and the processor has not yet given its transfer up. */
export function shortMs({ modules }: RackPlan): number {
  return 1.2 * (modules[0]?.transferTimeoutMs ?? DEFAULT_TIMEOUT_MS);
}
