import { formatTime } from "../base/duration.js";
import { InputError } from "../base/input-error.js";
import type { Instant } from "../hardware/clock/virtual-clock.js";
import { keepWith } from "../hardware/rack/per-rack.js";
import { Rack } from "../hardware/rack/rack.js";
import type { RackPlan } from "../hardware/rack/rack-plan.js";
import { actionsOn, perform, type Performed } from "./perform.js";

export type JournalEntry = Omit<Performed, "outcome">;

/** A place in a run. Actions take no time, so their number tells those of one instant apart. */
export interface Moment extends Instant {
  readonly actions: number;
}

export interface ReplayWatch {
  readonly signal?: AbortSignal;
  /** Told how much is done, from 0 to 1. A short replay never calls it. */
  readonly onProgress?: (share: number) => void;
}

/** Simulated time between two chances to pause. */
const STRIDE_MS = 500;
/** Wall time between two pauses. */
const BUSY_MS = 100;

/**
 * Every action on a rack since it was built. Runs are deterministic, so that is its whole history.
 * It goes back with the rack to a checkpoint.
 */
export class Journal {
  /** The plan of the first rack, before any download. */
  readonly plan: RackPlan;
  private readonly recorded: JournalEntry[] = [];
  readonly entries: readonly JournalEntry[] = this.recorded;
  private latest: Rack;

  static canBegin(rack: Rack): boolean {
    return !rack.powered && rack.timeMs === 0;
  }

  constructor(rack: Rack) {
    if (!Journal.canBegin(rack)) throw new Error("A journal must begin before power-up.");
    this.plan = rack.plan;
    this.latest = rack;
    this.follow(rack);
  }

  /** A download replaces it. */
  get rack(): Rack {
    return this.latest;
  }

  /** What a real device on a Modbus port did is not in the journal. */
  get canReplay(): boolean {
    return !this.plan.modules.some(({ ports }) => ports.some(({ link }) => link));
  }

  get now(): Moment {
    const { timeMs, events } = this.rack.clock.instant;
    return { timeMs, events, actions: this.entries.length };
  }

  /**
   * Does it all again, up to a moment, and returns the journal of the copy, which can carry on differently.
   * @param rack A new rack of `plan`. Give your own to watch it, or to build it with other options.
   */
  replay(until: Moment = this.now, rack: Rack = new Rack(this.plan)): Journal {
    const copy = new Journal(rack);
    this.replayInto(copy, until);
    return copy;
  }

  /** Brings a copy that has done nothing of its own, and is not past the moment, up to it. */
  replayInto(copy: Journal, until: Moment = this.now): void {
    const strides = this.strides(copy, until);
    while (!strides.next().done);
  }

  /** As `replayInto`, but it lets the screen breathe. False if it was cancelled: the copy can go on later. */
  replayGently(copy: Journal, until: Moment, watch: ReplayWatch = {}): Promise<boolean> {
    const fromMs = copy.rack.timeMs;
    return gently(
      this.strides(copy, until),
      () => (copy.rack.timeMs - fromMs) / (until.timeMs - fromMs),
      watch,
    );
  }

  /** For a rack that is about to go back to a checkpoint. The function brings it forward again, in strides. */
  retracer(): (until: Moment) => Generator<void, void> {
    const entries = [...this.entries];
    return (until) => this.strides(this, until, entries);
  }

  private *strides(copy: Journal, until: Moment, entries = this.entries): Generator<void, void> {
    if (!this.canReplay)
      throw new InputError("A run with a linked Modbus port cannot be replayed, as real devices took part.");
    const next = entries[until.actions];
    if (next && next.at.events < until.events) refuse(until, "an outside request was waiting for its reply");
    for (const { action, by, at, isNested } of entries.slice(copy.entries.length, until.actions)) {
      if (isNested) refuse(at, "a listener changed the rack in the middle of an event");
      yield* runTo(copy.rack, at);
      perform(copy.rack, action, by);
    }
    yield* runTo(copy.rack, until);
  }

  private follow(rack: Rack): void {
    keepWith(rack, this);
    const listening = actionsOn(rack).subscribe(({ outcome, ...entry }) => {
      // The caller may go on to change its lists. Freezing spares each checkpoint a look into the entry.
      this.recorded.push(Object.freeze(structuredClone(entry)));
      if (!(outcome instanceof Rack)) return;
      listening.unsubscribe();
      this.follow((this.latest = outcome));
    });
  }
}

/**
 * Takes strides of work, and pauses between them now and then. False if it was cancelled.
 * @param aroundPause Puts the work aside for a pause, and takes it up again.
 */
export async function gently(
  strides: Iterator<void>,
  shareDone: () => number,
  { signal, onProgress }: ReplayWatch,
  aroundPause = (pause: () => Promise<void>): Promise<void> => pause(),
): Promise<boolean> {
  let restedAt = performance.now();
  while (!signal?.aborted) {
    if (strides.next().done) return true;
    if (performance.now() - restedAt < BUSY_MS) continue;
    onProgress?.(Math.min(1, Math.max(0, shareDone() || 0)));
    await aroundPause(() => new Promise((resolve) => setImmediate(resolve)));
    restedAt = performance.now();
  }
  return false;
}

function* runTo({ clock }: Rack, instant: Instant): Generator<void, void> {
  do {
    yield;
  } while (instant.timeMs - clock.now() > 2 * STRIDE_MS && !clock.advance(STRIDE_MS));
  if (!clock.advanceTo(instant)) refuse(instant, "something that is not in the journal acted on the rack");
}

function refuse({ timeMs }: Instant, cause: string): never {
  throw new InputError(`The run cannot be replayed to ${formatTime(timeMs)}: ${cause}.`);
}
