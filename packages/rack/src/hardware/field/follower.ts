import { Timer } from "@mvi71/module";
import type { SchedulerLike } from "rxjs";
import { InputError, type Place } from "../../base/input-error.js";
import type { DeviceCause } from "./device-cause.js";

/** A value that follows a point. */
export interface Following {
  readonly follows: string;
  readonly scale?: number | undefined;
  /** The time constant of a first-order lag, in milliseconds. */
  readonly lag?: number | undefined;
  /** Where a value with a lag starts from. */
  readonly start?: number | undefined;
}

const SAMPLES_PER_LAG = 50;
const SAMPLE_MS = { min: 1, max: 100 };

/** Without a lag it reads its point when asked. With one it samples the point, and is exact between samples. */
export class Follower {
  private point = "";
  private source: () => number = () => 0;
  private isReading = false;
  private level: number;
  private target: number;
  private sampledMs = 0;
  private timer: Timer | undefined = undefined;

  constructor(
    private readonly scheduler: SchedulerLike,
    readonly plan: Following,
    readonly place: Place,
  ) {
    this.level = this.target = plan.start ?? 0;
  }

  /** The point may be anywhere in the rack, so it is given once the rack is whole. */
  connect(point: string, source: () => number): void {
    this.point = point;
    this.source = source;
    const { lag } = this.plan;
    if (!lag) return;
    const periodMs = Math.min(SAMPLE_MS.max, Math.max(SAMPLE_MS.min, lag / SAMPLES_PER_LAG));
    this.timer = new Timer(this.scheduler, () => {
      this.moveTo(this.read());
      const target = this.scaled();
      if (Number.isFinite(target)) this.target = target;
      this.timer!.start(periodMs);
    });
    this.timer.start(0);
  }

  get cause(): DeviceCause {
    return { kind: "follows", point: this.point, scale: this.plan.scale ?? 1, lagMs: this.plan.lag ?? 0 };
  }

  read(): number {
    const { lag } = this.plan;
    if (!lag) return this.scaled();
    return this.target + (this.level - this.target) * Math.exp((this.sampledMs - this.scheduler.now()) / lag);
  }

  moveTo(level: number): void {
    this.level = level;
    this.sampledMs = this.scheduler.now();
  }

  private scaled(): number {
    if (this.isReading) {
      throw new InputError(
        `This value follows ${this.plan.follows}, which leads back to it. Follow another point, or add a "lag".`,
      );
    }
    this.isReading = true;
    try {
      return this.source() * (this.plan.scale ?? 1);
    } finally {
      this.isReading = false;
    }
  }
}
