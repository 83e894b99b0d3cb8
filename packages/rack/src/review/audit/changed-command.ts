import type { Rack } from "../../hardware/rack/rack.js";
import { play, setting, type StepEntry, wait } from "../../scenario/script.js";
import { endSteps, startSteps } from "../failures/index.js";
import type { Bench } from "./bench.js";
import type { CommandChange } from "./command-changes.js";
import type { Experiment, Outcome, Setting } from "./experiment.js";
import { fullEffectMs, STRIDE_MS } from "./failure-times.js";
import { awaitRecovery, RECOVERY_MS, recoveryTest, watchTransfers } from "./recovery.js";
import { WriteWatch } from "./write-watch.js";

const MOST_WAYS = 3;
/** The change comes this long after the failure began, which is before a boot is over. */
const CHANGE_MS = 100;
/** An alarm that the failure raised gets this long to clear, since the ladder may change the command again then. */
const CLEARING_MS = 10_000;

/** The ways that do change the command in a healthy rack, and that the slave then follows. */
export function workingChanges(bench: Bench, where: Setting, { path, ways }: CommandChange): StepEntry[][] {
  const working: StepEntry[][] = [];
  for (const way of ways) {
    if (working.length === MOST_WAYS) break;
    const rack = bench.rackIn(where);
    const writes = new WriteWatch(rack, bench.steady);
    const own = writes.values.filter((one) => one.path === path && writes.wanted(one) === writes.holds(one));
    const before = own.map((one) => writes.holds(one));
    const steps = stepsOf(rack, way);
    play(rack, steps);
    const hasFollowed = (): boolean =>
      own.some(
        (one, index) => writes.holds(one) !== before[index] && writes.holds(one) === writes.wanted(one),
      );
    for (let ms = 0; ms < RECOVERY_MS && !hasFollowed(); ms += STRIDE_MS) rack.runFor(STRIDE_MS);
    if (hasFollowed() && !rack.processor.fault) working.push(steps);
  }
  return working;
}

function stepsOf(rack: Rack, way: CommandChange["ways"][number]): StepEntry[] {
  return setting(
    Object.fromEntries(
      Object.entries(way).map(([point, value]) => [
        point,
        value === "flip" ? Number(rack.get(point) === 0) : value,
      ]),
    ),
  );
}

/** Has the ladder change a command while a failure lasts, and sees whether the slave comes to hold it. */
export function changeCommand(
  bench: Bench,
  experiment: Experiment & { kind: "write" },
  ways: readonly StepEntry[][],
): Outcome | undefined {
  const { plan, steady } = bench;
  const { failure, change } = experiment;
  let outcome: Outcome | undefined;
  for (const deed of ways) {
    const rack = bench.rackIn(experiment);
    const [writes, lasts] = [new WriteWatch(rack, steady), watchTransfers(rack)];
    const own = writes.values.filter(
      (one) => one.path === steady.commandChanges[change]!.path && writes.wanted(one) === writes.holds(one),
    );
    const lengthMs = fullEffectMs(rack.plan, steady, failure) + STRIDE_MS;
    const steps = [
      ...startSteps(plan, failure, false),
      wait(CHANGE_MS),
      ...deed,
      wait(lengthMs),
      ...endSteps(failure),
    ];
    play(rack, steps);
    // The other experiments report a rack that does not recover.
    const { stall } = awaitRecovery(rack, steady, { ...recoveryTest(steady, failure), markers: [] }, lasts);
    if (stall || rack.processor.fault) continue;
    rack.runFor(CLEARING_MS);
    outcome = { steps, lengthMs, deed, lostWrites: writes.awaitFollowing(own) };
    if (outcome.lostWrites!.length > 0) break;
  }
  return outcome;
}
