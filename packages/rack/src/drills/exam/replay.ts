import { InputError } from "../../base/input-error.js";
import type { Instant, VirtualClock } from "../../hardware/clock/virtual-clock.js";
import { changesOf } from "../../operate/changes.js";
import { Attempt } from "../attempt.js";
import type { Drill } from "../format/drill.js";
import type { DrillRecord } from "./exam-file.js";

/** The trainee's time at a drill. It is set during a replay, and runs once they are back at the screen. */
export class Stopwatch {
  private setMs = 0;
  private startedAt: number | undefined;

  readonly now = (): number =>
    this.setMs + (this.startedAt === undefined ? 0 : performance.now() - this.startedAt);

  set(seconds: number): void {
    this.setMs = seconds * 1000;
  }

  start(): void {
    this.startedAt = performance.now();
  }
}

/** Does all that a record holds again. It throws if this run parts from the one that was recorded. */
export function replay(drill: Drill, record: DrillRecord, stopwatch = new Stopwatch()): Attempt {
  if (record.name !== drill.name) throw new InputError("The exam's code chooses another drill here.");
  const attempt = new Attempt(drill, stopwatch.now);
  const { rack } = attempt.plant;
  // A screen that takes this rack over must know of the edits that are about to be made again.
  changesOf(rack);
  record.actions.forEach(({ at, seconds, action }, index) => {
    try {
      if (attempt.isOver) throw new InputError("The drill was over by then.");
      // A note may have been taken in the middle of another action, and changes nothing.
      if (action.kind !== "note") runTo(rack.clock, at);
      stopwatch.set(seconds);
      attempt.redo(action);
    } catch (error) {
      // A damaged action can ask for what no screen offers, and must not stop the marking of a whole class.
      throw new InputError(`Action ${index + 1} cannot be replayed. ${(error as Error).message}`);
    }
  });
  if (attempt.isOver) return attempt;
  runTo(rack.clock, record.reached);
  stopwatch.set(record.seconds);
  return attempt;
}

function runTo(clock: VirtualClock, { timeMs, events }: Instant): void {
  if (clock.instant.events < events)
    clock.advance(timeMs - clock.now(), () => clock.instant.events >= events);
  // With events still due before its time, the instant is not one of this run, however far off it lies.
  const isOfThisRun = clock.now() === timeMs || clock.nextEventMs > timeMs;
  if (!isOfThisRun || !clock.advanceTo({ timeMs, events }))
    throw new InputError("The rack does not come to the moment that was recorded.");
}
