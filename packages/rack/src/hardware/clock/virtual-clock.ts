import { Emitter } from "@mvi71/module";
import { type Observable, type SchedulerAction, type SchedulerLike, Subscription } from "rxjs";
import { Agenda, type Appointment } from "./agenda.js";

const MICROS_PER_MS = 1000;

function toMicros(ms: number): number {
  return ms > 0 ? Math.round(ms * MICROS_PER_MS) : 0;
}

/** Several events may share a microsecond, so an exact place in time also counts those that have run. */
export interface Instant {
  readonly timeMs: number;
  readonly events: number;
}

class Timeline {
  /** Minus zero makes a time a double from the start. V8 would drop its code after 36 minutes, at 31 bits. */
  nowMicros = -0;
  eventsRun = 0;
  isInEvent = false;
  readonly pending = new Agenda<ClockAction<unknown>>();

  constructor() {
    this.nowMicros = 0;
  }
}

/** Scheduling an action again moves it, so a timer or a scan loop allocates only once. */
class ClockAction<State>
  extends Subscription
  implements SchedulerAction<State>, Appointment<ClockAction<unknown>>
{
  dueMicros = -0;
  earlier: ClockAction<unknown> | undefined = undefined;
  later: ClockAction<unknown> | undefined = undefined;
  state: State | undefined = undefined;

  constructor(
    private readonly timeline: Timeline,
    readonly work: (state?: unknown) => void,
  ) {
    super();
  }

  schedule(state?: State, delayMs = 0): Subscription {
    if (this.closed) return this;
    const timeline = this.timeline;
    this.state = state;
    this.dueMicros = timeline.nowMicros + toMicros(delayMs);
    timeline.pending.remove(this);
    timeline.pending.add(this);
    return this;
  }

  override unsubscribe(): void {
    this.timeline.pending.remove(this);
    super.unsubscribe();
  }
}

/** Simulated time. It speaks milliseconds, as RxJS does, and keeps whole microseconds. */
export class VirtualClock implements SchedulerLike {
  private readonly timeline = new Timeline();
  private readonly eventEnds = new Emitter<void>();

  /** Emits after each event, for watchers of values that have no stream of their own. */
  readonly afterEvent$: Observable<void> = this.eventEnds;
  private readonly resumes = new Emitter<void>();
  /** Emits before time moves on, for watchers of values that were set while it stood still. */
  readonly beforeAdvance$: Observable<void> = this.resumes;

  now(): number {
    return this.timeline.nowMicros / MICROS_PER_MS;
  }

  get instant(): Instant {
    return { timeMs: this.now(), events: this.timeline.eventsRun };
  }

  get isInEvent(): boolean {
    return this.timeline.isInEvent;
  }

  /** Infinity when nothing is pending. */
  get nextEventMs(): number {
    return (this.timeline.pending.first?.dueMicros ?? Infinity) / MICROS_PER_MS;
  }

  schedule<State>(
    work: (this: SchedulerAction<State>, state: State) => void,
    delayMs = 0,
    state?: State,
  ): Subscription {
    return new ClockAction<State>(this.timeline, work as (state?: unknown) => void).schedule(state, delayMs);
  }

  /**
   * Runs every event up to and including `durationMs` from now.
   * If `shouldStop` holds after an event, time stays at that event and the result is true.
   */
  advance(durationMs: number, shouldStop?: () => boolean): boolean {
    if (this.resumes.observed) this.resumes.next();
    const timeline = this.timeline;
    const pending = timeline.pending;
    const endMicros = timeline.nowMicros + toMicros(durationMs);
    for (let action = pending.first; action && action.dueMicros <= endMicros; action = pending.first) {
      pending.remove(action);
      timeline.nowMicros = action.dueMicros;
      timeline.eventsRun++;
      timeline.isInEvent = true;
      action.work(action.state);
      timeline.isInEvent = false;
      if (this.eventEnds.observed) this.eventEnds.next();
      if (shouldStop?.()) return true;
    }
    timeline.nowMicros = Math.max(timeline.nowMicros, endMicros);
    return false;
  }

  /** Forgets all that is pending. */
  clear(): void {
    const { pending } = this.timeline;
    while (pending.first) pending.remove(pending.first);
  }

  /** Runs to an instant of an identical run. False if this run has no such instant. */
  advanceTo({ timeMs, events }: Instant): boolean {
    const { timeline } = this;
    if (timeline.eventsRun < events) this.advance(timeMs - this.now(), () => timeline.eventsRun >= events);
    if (this.now() < timeMs) this.advance(timeMs - this.now());
    return timeline.eventsRun === events && this.now() === timeMs;
  }
}
