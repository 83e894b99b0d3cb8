import type { Program } from "@mvi71/plc-sim";
import type { WordBits } from "../../analysis/ladder/bits.js";
import type { Alarm } from "./alarm-watch.js";
import { lastingEffects, liveEffect } from "./effects.js";
import type { Experiment, Observations } from "./experiment.js";
import { STRIDE_MS, UNNOTICED_MS } from "./failure-times.js";
import { resumedByReset } from "./resumptions.js";
import { type Effect, joined, NO_EFFECT, type Replay, splitBy } from "./twins.js";

/** What is still in use after an alarm is judged over the last part of the failure. */
const LAST_PART_MS = 3000;

/** What the first run of a long failure showed. */
interface FirstRun {
  /** How long the failure took to have its full effect. */
  readonly leastMs: number;
  /** The alarms that came while it lasted, and those that outlasted the recovery. */
  readonly during: readonly Alarm[];
  readonly latched: readonly Alarm[];
  /** An alarm went back while it lasted. */
  readonly hasCleared: boolean;
  /** The outputs and commands that were on at its end, and that a stale value can reach. */
  readonly on: readonly WordBits[];
}

/** Replays a long failure with twins, as often as it takes to tell what its stale values decided. */
export function staleEffects(
  replay: Replay,
  program: Program,
  { conditions, state, known, isBrief }: Experiment & { kind: "watch" },
  { leastMs, during, latched, hasCleared, on }: FirstRun,
): Pick<Observations, "inUse" | "beforeAlarm" | "held" | "untripped" | "resumed"> {
  const { lengthMs } = replay;
  const [isUnnoticed, firstMs] = [during.length === 0, during[0]?.afterMs ?? 0];
  const isJudged = replay.sources.length > 0 && !(isUnnoticed && known?.includes("stale-unnoticed"));
  const isPlain = !conditions.guess;
  const liveNow = (): Effect =>
    isUnnoticed
      ? liveEffect(replay, leastMs, lengthMs, isBrief ? "first" : "left")
      : liveEffect(replay, lengthMs - LAST_PART_MS, lengthMs, "seen");
  // After an alarm, what is in use is no finding, and only the report's row for the failure tells of it.
  const isReported = isPlain && state === 0 && !known;
  const live = isJudged && (isUnnoticed || isReported) ? liveNow() : NO_EFFECT;
  const needsLastReading =
    hasCleared || (isPlain && on.length > 0) || (isUnnoticed && live.bits.length === 0);
  const last = isJudged && needsLastReading ? lastingEffects(replay, on) : undefined;
  const { untripped: tripping = NO_EFFECT, lasting = NO_EFFECT } = last ?? {};
  const resumed =
    last?.resumed ?? (isJudged && isPlain ? resumedByReset(replay, program, latched) : undefined);
  // A trip that still acts on the stale value holds the output on. One that the ladder has shut out does not.
  const acting =
    tripping.bits.length === 0 ? NO_EFFECT : liveEffect(replay, firstMs, lengthMs + UNNOTICED_MS, "seen");
  const [stillTripping, untripped] = splitBy(tripping, acting);
  const held = joined([last?.held ?? NO_EFFECT, stillTripping]);
  const inUse = joined([live, held, isUnnoticed ? lasting : NO_EFFECT, resumed ?? NO_EFFECT]);
  const isLate = isJudged && firstMs > Math.max(UNNOTICED_MS, leastMs) + STRIDE_MS;
  return {
    inUse,
    beforeAlarm: isLate ? liveEffect(replay, leastMs, firstMs - STRIDE_MS, "seen") : NO_EFFECT,
    held,
    untripped: splitBy(untripped, held)[1],
    resumed,
  };
}
