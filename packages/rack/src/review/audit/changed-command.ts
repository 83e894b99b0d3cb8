import { has, spanOf, type WordBits } from "../../analysis/ladder/bits.js";
import { graphOf } from "../../analysis/ladder/graph.js";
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

/** Steps that change a command in a healthy rack, and the values of it that the slave then follows. */
export interface WorkingChange {
  readonly deed: readonly StepEntry[];
  readonly values: readonly number[];
}

export function workingChanges(bench: Bench, where: Setting, { path, ways }: CommandChange): WorkingChange[] {
  const working: WorkingChange[] = [];
  const { steady, plan } = bench;
  const words = steady.paths[path]!.values.flatMap(({ at, mask }) => (at === undefined ? [] : { at, mask }));
  const leadsToCommand = (output: WordBits): boolean => {
    const reached = graphOf(plan.program).influenceOf([spanOf(output)]);
    return words.some((word) => has(reached, word));
  };
  // The way to a step of a sequence, or to an output that the command follows, may change it too.
  const toStates = (where.state === steady.quietState ? steady.states : []).flatMap(({ aims, way }) =>
    aims.some((aim) => aim.kind === "step" || (aim.kind !== "rung" && leadsToCommand(aim.output)))
      ? [way.steps]
      : [],
  );
  for (const way of [...ways, ...toStates]) {
    if (working.length === MOST_WAYS) break;
    const rack = bench.rackIn(where);
    const writes = new WriteWatch(rack, bench.steady);
    const own = writes.values.filter((one) => one.path === path);
    const before = own.map((one) => [writes.wanted(one), writes.holds(one)]);
    const deed = isSteps(way) ? way : stepsOf(rack, way);
    play(rack, deed);
    const followed = (): number[] =>
      own.flatMap((one, index) =>
        writes.holds(one) === writes.wanted(one) && !before[index]!.includes(writes.holds(one))
          ? one.value
          : [],
      );
    for (let ms = 0; ms < RECOVERY_MS && followed().length === 0; ms += STRIDE_MS) rack.runFor(STRIDE_MS);
    if (followed().length > 0 && !rack.processor.fault) working.push({ deed, values: followed() });
  }
  return working;
}

function isSteps(way: object): way is readonly StepEntry[] {
  return Array.isArray(way);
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
  ways: readonly WorkingChange[],
): Outcome | undefined {
  const { plan, steady } = bench;
  const { failure, change } = experiment;
  let outcome: Outcome | undefined;
  for (const { deed, values } of ways) {
    const rack = bench.rackIn(experiment);
    const [writes, lasts] = [new WriteWatch(rack, steady), watchTransfers(rack)];
    const own = writes.values.filter(
      (one) => one.path === steady.commandChanges[change]!.path && values.includes(one.value),
    );
    const before = new Map(own.map((one) => [one, [writes.wanted(one), writes.holds(one)]]));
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
    // An event's slave may never have had the ladder's word. Nothing is lost then, unless the ladder has changed that word.
    const commanded = own.filter(
      (one) => before.get(one)![0] === before.get(one)![1] || before.get(one)![0] !== writes.wanted(one),
    );
    outcome = { steps, lengthMs, deed, lostWrites: writes.awaitFollowing(commanded) };
    if (outcome.lostWrites!.length > 0) break;
  }
  return outcome;
}
