import type { Program } from "@mvi71/plc-sim";
import { type Bits, commonBits, has, unionOf } from "../../analysis/ladder/bits.js";
import { graphOf } from "../../analysis/ladder/graph.js";
import { slotOfTransfer } from "../../analysis/ladder/operations.js";
import { successesOf } from "../../analysis/study/data-map.js";
import type { Source } from "../../analysis/study/sources.js";
import { sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import { type Alarm, holdsValue } from "./alarm-watch.js";
import { type Effect, type Replay, SETTLING_MS, Twins } from "./twins.js";
import type { ValueTwin } from "./value-twin.js";

/** What the zeros of a module's cleared database decide. The twin keeps the last true readings in their place. */
export function zerosEffect(replay: Replay): Effect & { afterMs: number } {
  const { steady, alarms, lengthMs, recoveryMs } = replay;
  const { roles, sources } = steady;
  const run = new Twins(replay, 1);
  const [twin] = run.twins as [ValueTwin];
  const lasts = new Map<Source, number>();
  const own = replay.sources.map((index) => sources[index]!);
  for (const source of own)
    if (source.origin.kind === "slave")
      lasts.set(
        source,
        Number(
          run.plain.get(
            `${run.plain.module(source.origin.path.module).pointPrefix}db:${source.origin.databaseWord}`,
          ),
        ),
      );
  const isPolled = ({ origin }: Source): boolean =>
    origin.kind !== "slave" || successesOf(twin.rack, origin.path) > 0;
  const lastZeroMs = new Map<Source, number>();
  const zeroedMs = new Map<Source, number>();
  twin.intercept((source, word) => {
    if (!isPolled(source)) lastZeroMs.set(source, twin.rack.timeMs);
    // A block that was on offer before the first answer came may still be crossing.
    const isEarly = twin.rack.timeMs - (lastZeroMs.get(source) ?? twin.rack.timeMs) <= SETTLING_MS;
    if (!isEarly || (word & source.mask) !== 0 || (lasts.get(source)! & source.mask) === 0) return word;
    if (!zeroedMs.has(source)) zeroedMs.set(source, run.elapsedMs);
    return lasts.get(source)!;
  });
  // An output that has dropped says nothing of what an HMI shows.
  const warnings = alarms.filter(
    (alarm) => alarm.value !== 0 || !(has(roles.outputs, alarm) || has(roles.commands, alarm)),
  );
  const screens = screensOf(replay, run, warnings);
  let seen: Bits = new Map();
  const look = (): void => {
    if (twin.now.size === 0) return;
    const unwarned = screens.filter(
      (screen) => !screen.warnings.some((alarm) => holdsValue(twin.words, alarm)),
    );
    seen = unionOf([
      seen,
      commonBits(twin.now, run.plant),
      ...unwarned.map(({ displays }) => commonBits(twin.now, displays)),
    ]);
  };
  run.beginFailure();
  run.runTo(lengthMs, look, run.plain.processor.scanTimeMs);
  run.play(replay.end);
  run.runTo(lengthMs + recoveryMs + SETTLING_MS, look, run.plain.processor.scanTimeMs);
  const effect = run.effectOf(twin, seen.size > 0 ? seen : run.leftOver(twin), (source) =>
    zeroedMs.has(source),
  );
  return { ...effect, afterMs: zeroedMs.get(sources[effect.values[0]?.source ?? -1]!) ?? 0 };
}

const reachedBySlot = new WeakMap<Slot, { program: Program; reached: Bits }>();

/** The bits that the transfers to a slot can change. */
function reachedFrom(program: Program, slot: Slot | undefined): Bits {
  if (!slot) return new Map();
  if (reachedBySlot.get(slot)?.program !== program) {
    const graph = graphOf(program);
    const writes = graph.operations.flatMap(({ instruction, writes: own }) => {
      const transfer = slotOfTransfer(instruction);
      return transfer && sameSlot(transfer, slot) ? own : [];
    });
    reachedBySlot.set(slot, { program, reached: graph.influenceOf(writes, new Set()) });
  }
  return reachedBySlot.get(slot)!.reached;
}

/** For each module, what an HMI shows of its values, and the alarms that warn of them. One that watches only other modules does not. */
function screensOf(
  { steady, sources }: Replay,
  { plain: { plan }, displays }: Twins,
  alarms: readonly Alarm[],
): { displays: Bits; warnings: Alarm[] }[] {
  const watching = plan.modules.map(({ slot }) => reachedFrom(plan.program, slot));
  return plan.modules.map(({ name }, index) => {
    const own = sources
      .map((one) => steady.sources[one]!)
      .filter(({ origin }) => origin.kind === "slave" && origin.path.module === name);
    return {
      displays: commonBits(displays, unionOf(own.map(({ influence }) => influence))),
      warnings: alarms.filter(
        (alarm) => has(watching[index]!, alarm) || !watching.some((reached) => has(reached, alarm)),
      ),
    };
  });
}
