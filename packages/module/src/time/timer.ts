import type { SchedulerAction, SchedulerLike } from "rxjs";

/** The rack's clock rounds to whole microseconds, so times this close are the same instant. */
export const SAME_INSTANT_MS = 0.002;

/** A one-shot timer that reuses its scheduler action, so that restarting it allocates nothing. */
export class Timer {
  private action: SchedulerAction<Timer> | undefined = undefined;
  private armed = false;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly onExpiry: () => void,
  ) {}

  get running(): boolean {
    return this.armed;
  }

  /** Starts the timer, or starts it again. A delay in the past counts as 0. */
  start(delayMs: number): void {
    const delay = delayMs > 0 ? delayMs : 0;
    this.armed = true;
    // A cancelled timer stays on the agenda, perhaps after its owner has gone. As the state, a checkpoint finds it there.
    const action = this.action
      ? this.action.schedule(this, delay)
      : this.scheduler.schedule(this.expire, delay, this);
    this.action = action as SchedulerAction<Timer>;
  }

  cancel(): void {
    this.armed = false;
  }

  /** A field, because a closure inside `start` would cost an allocation on every call. */
  private readonly expire = (): void => {
    if (!this.armed) return;
    this.armed = false;
    this.onExpiry();
  };
}
