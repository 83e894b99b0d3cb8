import { DEFAULT_TIMEOUT_MS } from "@mvi71/module";
import { merge } from "rxjs";
import { type StalledTransfer, traceStalledTransfer } from "../../analysis/diagnosis/stalled-transfer.js";
import { isExchanging } from "../../analysis/study/health.js";
import { formatDuration } from "../../base/duration.js";
import { sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { play, type StepEntry, wait } from "../../scenario/script.js";
import { cuts, type Failure, stopsSlot } from "../failures/index.js";
import { LEARNING_MS, remainingMs } from "./delays.js";
import { arrivals, LONGEST_INTERVAL_MS, type Marker, type Round, ROUNDS, sendSteps } from "./markers.js";
import type { SteadyState } from "./steady-state.js";

export const RECOVERY_MS = 15_000;
/** While a timer of the ladder or the Error Delay Counter is still running out, it gets this long. */
const LONGEST_RECOVERY_MS = 150_000;
/** A scenario waits this much longer for a boot that the ladder asks for, which may come later in other cases of its sweep. */
const BOOT_MARGIN_MS = 1000;
const SUSPENDED = 2;

/** What must come right after a failure. */
interface RecoveryTest {
  readonly markers: readonly Marker[];
  /** The modules' and the commands' own state. */
  readonly health: Readonly<Record<string, unknown>>;
}

/** Where the data stopped. */
export interface Stall {
  readonly waitedMs: number;
  /** A module that is not exchanging blocks, and the last transfer to end in its slot. */
  readonly module?: {
    readonly name: string;
    readonly state: string;
    readonly last: LastTransfer | undefined;
  };
  /** What holds the next transfer back, if a module or a card is no longer getting any. */
  readonly cause: StalledTransfer | undefined;
  /** The first card whose transfers have stopped. */
  readonly card: Slot | undefined;
  /** The points that did not come right. */
  readonly points: readonly string[];
}

export interface LastTransfer {
  readonly control: string;
  readonly direction: "read" | "write";
  readonly phase: "done" | "error" | "cancelled";
}

/** Keeps, by module, the last transfer to end. */
export function watchTransfers({ backplane, modules }: Rack): ReadonlyMap<string, LastTransfer> {
  const lasts = new Map<string, LastTransfer>();
  backplane.steps$.subscribe(({ phase, transfer }) => {
    if (phase === "start" || phase === "stalled") return;
    const module = modules.find(({ plan }) => sameSlot(transfer, plan.slot));
    if (module) lasts.set(module.name, { control: transfer.control, direction: transfer.direction, phase });
  });
  return lasts;
}

/** Hundreds of experiments end in the same test, so each test and its steps are made once. */
const testsOf = new WeakMap<SteadyState, Map<string, RecoveryTest>>();
const roundsOf = new WeakMap<RecoveryTest, StepEntry[][]>();

/** Every block must cross, and all that the failure struck must work. `everyLine` adds each slave. */
export function recoveryTest(
  steady: SteadyState,
  failure: Failure | undefined,
  everyLine = false,
): RecoveryTest {
  const tests = testsOf.get(steady) ?? new Map<string, RecoveryTest>();
  const key = everyLine ? String(needsCards(failure)) : JSON.stringify([failure]);
  if (!tests.has(key)) testsOf.set(steady, tests.set(key, newTest(steady, failure, everyLine)));
  return tests.get(key)!;
}

/** Cards may take turns, so one card's failure can stop any other. */
function needsCards(failure: Failure | undefined): boolean {
  return failure !== undefined && failure.port === undefined;
}

function newTest(steady: SteadyState, failure: Failure | undefined, everyLine: boolean): RecoveryTest {
  const isWanted = (place: Parameters<typeof cuts>[1]): boolean =>
    everyLine || (failure !== undefined && cuts(failure, place));
  const withCards = needsCards(failure);
  const markers = steady.markers.filter((marker) =>
    marker.crosses === "card"
      ? withCards && (everyLine || stopsSlot(failure!, marker.slot))
      : marker.crosses === "backplane" || isWanted(marker),
  );
  const commands = steady.paths.filter(
    (path) => path.intervalMs <= LONGEST_INTERVAL_MS && !steady.failing.includes(path) && isWanted(path),
  );
  const health: Record<string, unknown> = {};
  for (const { pointPrefix } of steady.modules) health[`${pointPrefix}module.failures`] = 0;
  for (const { portName, index, isContinuous } of commands) {
    // A command that goes only on a change keeps its last error until then.
    if (!isContinuous) continue;
    health[`${portName}.polls:${index}`] = "changes";
    health[`${portName}.error:${index}`] = 0;
  }
  for (const { slot, done } of withCards ? steady.cards : [])
    if (everyLine || stopsSlot(failure!, slot)) health[done] = "changes";
  return { markers, health };
}

export function runningStep({ modules }: SteadyState, limitMs: number): StepEntry {
  const expect = Object.fromEntries(
    modules.map(({ pointPrefix }) => [`${pointPrefix}module.state`, "running"]),
  );
  return modules.length > 0
    ? { expect, within: formatDuration(limitMs) }
    : { expect: { "plc.mode": "run" }, for: "100ms" };
}

export function roundSteps({ markers, health }: RecoveryTest, round: Round, limitMs: number): StepEntry[] {
  const within = formatDuration(limitMs);
  const expect = Object.assign(arrivals(markers, round), health);
  const check = { expect: Object.keys(expect).length > 0 ? expect : { "plc.mode": "run" }, within };
  // With nothing to send, only the module's count of failures shows that the cycle goes on.
  const lasting = markers.length === 0 && round === 1 ? { for: formatDuration(4 * DEFAULT_TIMEOUT_MS) } : {};
  return [...sendSteps(markers, round), { ...check, ...lasting }];
}

export function stallOf(
  rack: Rack,
  steady: SteadyState,
  test: RecoveryTest,
  round: Round,
  lasts: ReadonlyMap<string, LastTransfer>,
  waitedMs: number,
): Stall {
  const module = rack.modules.find(({ device }) => device.state !== "running" || device.failures > 0);
  const points = Object.entries({ ...arrivals(test.markers, round), ...test.health }).flatMap(
    ([point, value]) => (value === "changes" || rack.get(point) === value ? [] : [point]),
  );
  const card = module ? undefined : stoppedCard(rack, steady, test);
  const slot = module?.plan.slot ?? card;
  return {
    waitedMs,
    card,
    cause: slot && !rack.processor.fault ? traceStalledTransfer(rack, slot) : undefined,
    points,
    ...(module && {
      module: { name: module.name, state: module.device.state, last: lasts.get(module.name) },
    }),
  };
}

/** It runs the rack on, to see which transfers still end. */
function stoppedCard(rack: Rack, { cards }: SteadyState, { health }: RecoveryTest): Slot | undefined {
  const waiting = new Set(cards.filter(({ done }) => done in health));
  const listening = rack.backplane.steps$.subscribe(({ phase, transfer }) => {
    for (const one of waiting)
      if (phase === "done" && one.done.startsWith(`${transfer.control}/`)) waiting.delete(one);
  });
  rack.runUntil(() => waiting.size === 0, LEARNING_MS);
  listening.unsubscribe();
  return [...waiting][0]?.slot;
}

/** Sends fresh data both ways, twice. `steps` is the same test for a scenario. */
export function awaitRecovery(
  rack: Rack,
  steady: SteadyState,
  test: RecoveryTest,
  lasts: ReadonlyMap<string, LastTransfer>,
): { steps: StepEntry[]; afterMs?: number; stall?: Stall; bootedMs?: number } {
  const startMs = rack.timeMs;
  const isBooting = rack.modules.some(({ device }) => device.state !== "running");
  const bootWithin = (limitMs: number): StepEntry[] => (isBooting ? [runningStep(steady, limitMs)] : []);
  const roundsWithin = (limitMs: number): StepEntry[][] =>
    ROUNDS.map((round) => roundSteps(test, round, limitMs));
  if (!roundsOf.has(test)) roundsOf.set(test, roundsWithin(RECOVERY_MS));
  const stages = [bootWithin(RECOVERY_MS), ...roundsOf.get(test)!];
  let [lateMs, afterMs, bootedMs] = [0, 0, 0];
  let round: Round | undefined;
  // A ladder that boots the module to mend things wipes the values out, so they are sent again.
  const resending = merge(...rack.modules.map(({ device }) => device.state$)).subscribe((state) => {
    if (state !== "running" || round === undefined) return;
    bootedMs = Math.ceil(rack.timeMs - startMs) + BOOT_MARGIN_MS;
    play(rack, sendSteps(test.markers, round));
  });
  let stall: Stall | undefined;
  for (const [stage, steps] of stages.entries()) {
    round = ROUNDS[stage - 1];
    while (!stall && play(rack, steps) !== undefined) {
      const leftMs = LONGEST_RECOVERY_MS - (rack.timeMs - startMs);
      const deservesMore = (lateMs === 0 && isExchanging(rack)) || isStillWaiting(rack, steady, leftMs);
      lateMs += RECOVERY_MS;
      if (rack.processor.fault || leftMs <= 0 || !deservesMore)
        stall = stallOf(rack, steady, test, round ?? 0, lasts, lateMs);
    }
    if (stage === 1) afterMs = rack.timeMs - startMs;
  }
  resending.unsubscribe();
  if (stall) return { steps: [...bootWithin(lateMs), ...roundsWithin(lateMs).flat()], stall };
  const waitMs = Math.max(lateMs, bootedMs);
  return {
    steps: [...(waitMs > 0 ? [wait(waitMs)] : []), ...stages.flat()],
    afterMs,
    bootedMs,
  };
}

function isStillWaiting(rack: Rack, { delays, paths }: SteadyState, leftMs: number): boolean {
  const isSuspended = paths.some(
    ({ module, port, slave }) => rack.module(module).port(port).device.slaveStatus(slave) === SUSPENDED,
  );
  const isTiming = delays.some((delay) => remainingMs(rack, delay) > 0 && remainingMs(rack, delay) < leftMs);
  return isTiming || (isSuspended && isExchanging(rack));
}
