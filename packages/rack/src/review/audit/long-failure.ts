import { WHOLE_WORD } from "@mvi71/plc-sim";
import { has, singleBits, unionOf, type WordBits } from "../../analysis/ladder/bits.js";
import type { Source } from "../../analysis/study/sources.js";
import { isMoving } from "../../inspect/point-source.js";
import { play, wait } from "../../scenario/script.js";
import { endSteps, restartsModule, startSteps } from "../failures/index.js";
import { type Alarm, AlarmWatch, holdsValue } from "./alarm-watch.js";
import type { Experiment, Outcome } from "./experiment.js";
import { fullEffectMs, STRIDE_MS, TRANSFER_TIMEOUT_MS, UNNOTICED_MS } from "./failure-times.js";
import { LAG_MS } from "./healthy-twin.js";
import type { Bench } from "./bench.js";
import { LinkWatch, STALE_MS, strikes } from "./link-watch.js";
import { awaitRecovery, recoveryTest, watchTransfers } from "./recovery.js";
import { scansOf } from "./scans.js";
import { staleEffects } from "./stale-effects.js";
import { TimerWatch } from "./timer-watch.js";
import { NO_EFFECT, type Replay } from "./twins.js";
import { WriteWatch } from "./write-watch.js";
import { zerosEffect } from "./zeros-effect.js";

/** After an alarm, a failure runs on this long at most, so that the timers and counters that it started can finish. */
const ESCALATION_MS = 300_000;
/** A failure that nothing has noticed lasts up to this long while a timer is running out. */
const LONGEST_MS = 900_000;
/** Alarms get this long to clear. */
const CLEARING_MS = 15_000;

/** Runs one failure from a state of the plant, for as long as it takes to do all that it does, and judges what it did. */
export function watchFailure(bench: Bench, experiment: Experiment & { kind: "watch" }): Outcome | undefined {
  const { plan, steady } = bench;
  const { failure, isShort, conditions } = experiment;
  const rack = bench.rackIn(experiment);
  const frozen = steady.sources.filter(
    (one) => !one.isHeartbeat && strikes(plan, failure, one) && isMoving(rack, one.point),
  );
  const twin = bench.healthyTwin(
    experiment,
    frozen.map(({ point }) => point),
  );
  if (!twin.isHealthy) return undefined;
  const { words } = rack.processor;
  const before = words.slice();
  const terminals = (): Map<number, number> => {
    const [row, { start }] = [rack.processor.resolveTerminal("O:000"), plan.program.layout.file(0)!];
    return new Map([...steady.roles.outputs.keys()].map((at) => [at, Number(row.read(at - start))]));
  };
  const terminalsBefore = terminals();
  const [lasts, scans$] = [watchTransfers(rack), scansOf(rack)];
  const [link, writes] = [new LinkWatch(rack, steady, failure), new WriteWatch(rack, steady)];
  const [alarms, timers] = [new AlarmWatch(rack, steady.roles), new TimerWatch(rack, twin, scans$)];
  const followed = writes.followed();
  const isRestart = restartsModule(failure);
  scans$.subscribe(() => alarms.look());
  if (isRestart) writes.watchZeros(scans$);

  const leastMs =
    fullEffectMs(rack.plan, steady, failure) + (isRestart ? STRIDE_MS / 10 : STALE_MS + STRIDE_MS);
  const noticed = (): Alarm[] =>
    alarms.alarms().filter((one) => !twin.takes(one, Math.max(leastMs, one.afterMs + LAG_MS)));
  const used = bench.usedSources;
  const isScanning = (): boolean => rack.processor.mode === "run";
  // While each BTW times out, a block takes that long, and any one of them may reset a watchdog.
  const roundMs = Math.min(
    UNNOTICED_MS,
    leastMs + TRANSFER_TIMEOUT_MS * Math.max(0, ...steady.modules.map(({ cycles }) => cycles)),
  );
  const shouldGoOn = (): boolean => {
    if (link.isTrickling && link.elapsedMs < roundMs) return true;
    const isExposed = isScanning() && noticed().length === 0 && used.some((index) => link.isStale(index));
    // A timer that goes round may be filling a log, or counting tries.
    if ((isExposed || timers.hasGoneRound) && link.elapsedMs < UNNOTICED_MS) return true;
    return timers.isAnyDueBy(isExposed ? LONGEST_MS : ESCALATION_MS);
  };
  const start = startSteps(plan, failure, isShort);
  play(rack, start);
  rack.runFor(leastMs);
  // What the last timer has just turned on needs one more stride to count as lasting.
  for (let wasDue = false; !isRestart && !rack.processor.fault; rack.runFor(STRIDE_MS)) {
    const isDue = shouldGoOn();
    if (!isDue && !(wasDue && timers.hasAnyRun)) break;
    wasDue = isDue;
  }

  const lengthMs = link.elapsedMs;
  // A restart is over too soon for anything to go stale.
  const stale = isRestart ? [] : [...steady.sources.keys()].filter((index) => link.isStale(index));
  const exposed = isScanning() && !isRestart ? used.filter((index) => link.isStale(index)) : [];
  const [during, terminalsNow] = [noticed(), terminals()];
  const devices = writes.values.map((one) => {
    const isCutOff = one.block !== undefined && link.isCut(one.of, one.block);
    return {
      path: one.path,
      value: one.value,
      holds: writes.holds(one),
      wanted: writes.wanted(one),
      isCutOff,
    };
  });
  const outputs = singleBits(steady.roles.outputs).flatMap((bit) => {
    const [was, now] = [terminalsBefore, terminalsNow].map((bits) => Number(has(bits, bit))) as [
      0 | 1,
      0 | 1,
    ];
    return was || now ? { ...bit, was, state: now } : [];
  });
  const influence = unionOf(exposed.map((index) => steady.sources[index]!.influence));
  const on: WordBits[] = [
    ...outputs.flatMap(({ at, mask, state: isOn }) =>
      isOn && has(steady.roles.outputCoils, { at, mask }) ? { at, mask } : [],
    ),
    ...writes.values.flatMap(({ at, mask }, index) => {
      const { isCutOff, wanted, holds } = devices[index]!;
      return !isCutOff && wanted && holds ? { at: at!, mask } : [];
    }),
  ].filter(
    (place) =>
      has(influence, place) &&
      !during.some(
        (alarm) => alarm.at === place.at && (alarm.mask === place.mask || alarm.mask === WHOLE_WORD),
      ),
  );
  const hasCleared = during.some((alarm) => alarms.hasChangedBack(alarm));
  const atEnd = { lengthMs, stale, outputs, devices, serving: link.serving(), still: alarms.still() };
  const unfinished = timers.neverDone().map(({ address }) => address);

  const end = endSteps(failure);
  play(rack, end);
  const { steps, afterMs, stall, bootedMs } = awaitRecovery(
    rack,
    steady,
    recoveryTest(steady, failure, true),
    lasts,
  );
  // These failures show in the ladder only once they are over.
  const all = isRestart || failure.fault === "program" ? noticed() : during;
  const standing = (): Alarm[] => all.filter((alarm) => holdsValue(words, alarm));
  for (let ms = 0; !stall && !conditions.guess && ms < CLEARING_MS && standing().length > 0; ms += STRIDE_MS)
    rack.runFor(STRIDE_MS);
  const [latched, majorFault] = [standing(), rack.processor.fault];
  const lostWrites =
    stall || majorFault ? [] : writes.awaitFollowing(followed.filter(({ of }) => !of.isContinuous));

  const adjustable = timers.started.flatMap(({ address, isAdjustable }) => (isAdjustable ? address : []));

  // The twins take this rack over, so nothing below may look at it.
  const replay: Replay = {
    ...{ steady, failure, start, end, lengthMs, alarms: all, sources: majorFault ? [] : exposed },
    racks: (count) => bench.racksIn(experiment, count),
    recoveryMs: afterMs ?? 0,
  };
  const effects = staleEffects(replay, plan.program, experiment, {
    leastMs,
    during,
    latched,
    hasCleared,
    on,
  });
  const isZeroed = ({ origin }: Source): boolean =>
    origin.kind === "slave" && (failure.module ?? origin.path.module) === origin.path.module;
  const asksOfZeros = isRestart && !experiment.known?.includes("zeros-read");
  const zeroed = asksOfZeros ? used.filter((index) => isZeroed(steady.sources[index]!)) : [];
  const slowestMs = Math.max(0, ...steady.paths.map(({ intervalMs }) => Math.min(intervalMs, UNNOTICED_MS)));
  const zerosRead =
    zeroed.length > 0 && !majorFault && !stall
      ? zerosEffect({ ...replay, sources: zeroed, recoveryMs: replay.recoveryMs + slowestMs })
      : { ...NO_EFFECT, afterMs: 0 };
  return {
    steps: [...start, wait(lengthMs), ...end, ...steps],
    lengthMs,
    recoveredAfterMs: afterMs,
    bootedMs,
    stall,
    majorFault,
    lostWrites,
    seen: {
      ...atEnd,
      // The audit of a mend only names its findings, and a big site has hundreds of registers.
      ...(experiment.known && { devices: [], stale: [] }),
      portsStopped: link.portsStopped,
      noticed: all,
      latched,
      wordsBefore: during.length === 0 && effects.inUse.bits.length > 0 ? before : undefined,
      ...effects,
      zerosRead,
      zerosWritten: writes.zerosWritten,
      unfinished,
      adjustable,
    },
  };
}
