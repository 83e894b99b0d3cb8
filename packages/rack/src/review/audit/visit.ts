import { BlockId, LAST_DATA_BLOCK } from "@mvi71/module";
import { sameSlot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { play, type StepEntry } from "../../scenario/script.js";
import { sameFailure } from "../failures/index.js";
import type { Bench } from "./bench.js";
import type { Experiment, Outcome } from "./experiment.js";
import { awaitRecovery, recoveryTest, watchTransfers } from "./recovery.js";

/** Plays a visitor's deeds, and sees whether the processor and the block cycle survive them. A button that sends no block gives no outcome. */
export function visit(bench: Bench, experiment: Experiment & { kind: "visit" }): Outcome | undefined {
  const { steady } = bench;
  const { deeds, settings = [] } = steady.visitors.find((one) =>
    sameFailure(one.failure, experiment.failure),
  )!;
  // A visitor may disable a slave or change a setpoint on purpose, so only the blocks have to go on.
  const { markers, health } = recoveryTest(steady, undefined);
  const test = { markers: markers.filter(({ slave }) => slave === undefined), health };
  const attempt = (some: readonly (readonly StepEntry[])[]): (Outcome & { done: number }) | undefined => {
    const rack = bench.rackIn(experiment);
    const [lasts, hasSentRequest] = [watchTransfers(rack), watchRequests(rack)];
    let done = 0;
    while (done < some.length && !rack.processor.fault) {
      play(rack, some[done++]!);
      if (experiment.failure.fault === "button" && done === 1 && !hasSentRequest() && !rack.processor.fault)
        return undefined;
    }
    const deed = some.slice(0, done).flat();
    const { steps, afterMs, stall } = awaitRecovery(rack, steady, test, lasts);
    return {
      steps: [...deed, ...steps],
      deed,
      done,
      lengthMs: 0,
      recoveredAfterMs: afterMs,
      stall,
      majorFault: rack.processor.fault,
    };
  };
  const whole = attempt(deeds);
  if (whole && !whole.majorFault && !whole.stall) {
    // A setting may be used only once, on the way into a step of a sequence.
    const ways =
      experiment.state === steady.quietState
        ? steady.states.filter(({ aims }) => aims.some(({ kind }) => kind === "step"))
        : [];
    for (const { way } of ways)
      for (const values of settings) {
        const later = attempt([values, way.steps]);
        if (later?.majorFault) return later;
      }
    return { ...whole, steps: [], deed: [] };
  }
  if (!whole) return undefined;
  // The shortest story is the deed that faulted the processor, or the first, by itself.
  const alone = attempt([deeds[whole.majorFault ? whole.done - 1 : 0]!]);
  return (alone?.majorFault ?? alone?.stall) ? alone : whole;
}

/** Tells whether the ladder has sent a block that is no data. Side-connect has no blocks to see, so there any button counts. */
function watchRequests({ backplane, modules }: Rack): () => boolean {
  let hasSent = modules.some(({ plan }) => plan.sideConnect !== undefined);
  backplane.steps$.subscribe(({ transfer }) => {
    const isModule = modules.some(({ plan }) => sameSlot(transfer, plan.slot));
    const id = transfer.words[0]!;
    hasSent ||= isModule && transfer.direction === "write" && (id < BlockId.status || id > LAST_DATA_BLOCK);
  });
  return () => hasSent;
}
