// A value matters if a twin that is given another in its place comes out differently. These are the ways of asking.
import { WHOLE_WORD } from "@mvi71/plc-sim";
import { commonBits, has, overlap, unionOf, type WordBits } from "../../analysis/ladder/bits.js";
import { otherValuesFor } from "../../analysis/study/sources.js";
import { holdsValue } from "./alarm-watch.js";
import { type Delay, remainingMs } from "./delays.js";
import { type Resumption, ResumptionWatch } from "./resumptions.js";
import { type Effect, joined, type Replay, SETTLING_MS, Twins } from "./twins.js";
import { giving, type ValueTwin } from "./value-twin.js";

/** A twin's output counts as off once it has been so for this long. */
const OFF_MS = 1000;
/** A failure runs on this long at most, so that the timers that another value started can finish. */
const LONGEST_MS = 300_000;

/**
 * What the stale values go on deciding. A twin gets each of the other values in turn, between two times of the failure.
 *
 * @param sought "seen" is all that shows in that time. "left" adds what the twin is left with after the recovery, if
 * nothing showed. "first" is the same, but stops at the first thing that shows.
 */
export function liveEffect(
  replay: Replay,
  fromMs: number,
  toMs: number,
  sought: "seen" | "left" | "first",
): Effect {
  const run = new Twins(replay, 1);
  const [twin] = run.twins as [ValueTwin];
  const visible = unionOf([run.plant, run.displays]);
  run.beginFailure();
  run.runTo(fromMs);
  const kinds = otherValuesFor(replay.sources.map((index) => replay.steady.sources[index]!));
  const isEnough = (): boolean => sought === "first" && overlap(twin.ever, visible);
  for (const [index, kind] of kinds.entries()) {
    twin.replace(giving(kind), run.before);
    run.runTo(fromMs + ((toMs - fromMs) * (index + 1)) / kinds.length, isEnough);
    if (isEnough()) break;
  }
  const seen = commonBits(twin.ever, visible);
  if (seen.size > 0 || sought === "seen") return run.effectOf(twin, seen);
  twin.restore();
  run.play(replay.end);
  run.runTo(toMs + replay.recoveryMs + SETTLING_MS);
  return run.effectOf(twin, run.leftOver(twin));
}

/**
 * What the last reading before the failure still decides at its end. Each twin gets another last reading. That reaches what
 * `liveEffect` cannot: a copy that the ladder holds, a latch, and a coil on a rung that is no longer scanned.
 *
 * @param on The outputs and commands that may be held on.
 * @returns `untripped` has those that another reading would have stopped only by setting off a trip.
 */
export function lastingEffects(
  replay: Replay,
  on: readonly WordBits[],
): { held: Effect; untripped: Effect; lasting: Effect; resumed: Resumption | undefined } {
  const { steady, alarms, lengthMs } = replay;
  const { roles, timers } = steady;
  const run = Twins.withOtherReadings(replay);
  const { plain, twins } = run;
  const candidates = new Set(on.filter((place) => has(run.plant, place)));
  const isOffIn = ({ words }: ValueTwin, { at, mask }: WordBits): boolean =>
    mask === WHOLE_WORD && !roles.calculated.has(at)
      ? words[at] !== plain.processor.words[at]
      : (words[at]! & mask) === 0;
  const lastOnMs = twins.map(() => new Map<WordBits, number>());
  const isHeldIn = (index: number, place: WordBits): boolean =>
    run.elapsedMs - (lastOnMs[index]!.get(place) ?? 0) >= OFF_MS;
  const resumptions = new ResumptionWatch(run, alarms);
  const look = (): void => {
    for (const place of candidates) {
      if (
        holdsValue(plain.processor.words, { ...place, value: 0 }) &&
        run.elapsedMs >= (alarms[0]?.afterMs ?? 0)
      )
        candidates.delete(place);
      twins.forEach((twin, index) => isOffIn(twin, place) || lastOnMs[index]!.set(place, run.elapsedMs));
    }
    resumptions.look();
  };
  run.runTo(lengthMs, look);

  const awaited = new Set<string>();
  for (let endMs = lengthMs; ;) {
    const open = unionOf([
      [...candidates].flatMap((place) =>
        twins.some((_, index) => isHeldIn(index, place)) ? [] : [[place.at, place.mask] as const],
      ),
    ]);
    const isOwnTo = ({ rack }: ValueTwin, delay: Delay): boolean =>
      Math.abs(remainingMs(rack, delay) - remainingMs(plain, delay)) > OFF_MS;
    twins.forEach((twin, index) => {
      for (const delay of timers.filter((one) => overlap(one.drives, open) && isOwnTo(twin, one))) {
        const dueMs = run.elapsedMs + remainingMs(twin.rack, delay) + 2 * OFF_MS;
        if (dueMs <= LONGEST_MS && !awaited.has(`${index} ${delay.at}`)) endMs = Math.max(endMs, dueMs);
        awaited.add(`${index} ${delay.at}`);
      }
    });
    if (open.size === 0 || run.elapsedMs >= endMs - 0.001) break;
    run.runTo(Math.min(endMs, run.elapsedMs + OFF_MS), look);
  }

  const isTripped = ({ words }: ValueTwin, place: WordBits): boolean =>
    roles.trips.some(
      ({ at, mask, drives }) => words[at]! & ~plain.processor.words[at]! & mask && has(drives, place),
    );
  const [held, untripped] = [false, true].map((byTrip) =>
    joined(
      twins.map((twin, index) => {
        const places = [...candidates].filter(
          (place) => isHeldIn(index, place) && isTripped(twin, place) === byTrip,
        );
        return run.effectOf(twin, unionOf([places.map(({ at, mask }) => [at, mask] as const)]));
      }),
    ),
  ) as [Effect, Effect];
  // A flag that only an HMI reads may keep what another value did before the failure struck. A number there is the reading itself.
  const numbers = [...run.displays].filter(([at]) => roles.calculated.has(at));
  const lasting = twins.map((twin) =>
    run.effectOf(twin, commonBits(twin.now, unionOf([run.plant, numbers]))),
  );
  return { held, untripped, lasting: joined(lasting), resumed: resumptions.found };
}
