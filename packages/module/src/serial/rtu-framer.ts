import type { SchedulerLike } from "rxjs";
import { MAX_FRAME_BYTES } from "../modbus/frame.js";
import { SAME_INSTANT_MS, Timer } from "../time/timer.js";
import { burstEndMs, cutBurst } from "./burst.js";
import type { Framer, ReceivedFrame } from "./framer.js";
import type { Burst } from "./serial-endpoint.js";

/** Ends a frame when the line has been silent for the guard band. */
export class RtuFramer implements Framer {
  private readonly bursts: Burst[] = [];
  private byteCount = 0;
  private endMs = 0;
  private damaged = false;
  private readonly silence: Timer;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly guardBandMs: number,
    private readonly onFrame: (frame: ReceivedFrame) => void,
  ) {
    this.silence = new Timer(scheduler, () => this.deliver());
  }

  get dueMs(): number | undefined {
    return this.silence.running ? this.endMs + this.guardBandMs : undefined;
  }

  receive(burst: Burst): void {
    if (this.silence.running) {
      const gapMs = burst.startMs - this.endMs;
      if (gapMs + SAME_INSTANT_MS >= this.guardBandMs) this.deliver();
      else if (gapMs + SAME_INSTANT_MS < 0) this.damaged = true;
    }
    if (this.byteCount <= MAX_FRAME_BYTES) {
      this.bursts.push(burst);
      this.byteCount += burst.bytes.length;
    }
    this.damaged ||= burst.damaged;
    this.awaitSilence(Math.max(this.endMs, burstEndMs(burst)));
  }

  loseSignal(): void {
    const now = this.scheduler.now();
    if (!this.silence.running || this.endMs <= now) return;
    this.byteCount = 0;
    this.bursts.forEach((burst, index) => {
      this.bursts[index] = cutBurst(burst, now);
      this.byteCount += this.bursts[index].bytes.length;
    });
    if (this.byteCount === 0) this.reset();
    else this.awaitSilence(now);
  }

  reset(): void {
    this.silence.cancel();
    // Popping keeps the array's storage, where setting its length would free it.
    while (this.bursts.length > 0) this.bursts.pop();
    this.byteCount = 0;
    this.endMs = 0;
    this.damaged = false;
  }

  private awaitSilence(endMs: number): void {
    this.endMs = endMs;
    this.silence.start(endMs + this.guardBandMs - this.scheduler.now());
  }

  private deliver(): void {
    const first = this.bursts[0]!;
    const overrun = this.byteCount > MAX_FRAME_BYTES;
    const bytes = this.bursts.length === 1 && !overrun ? first.bytes : this.join();
    const frame = {
      bytes,
      startMs: first.startMs,
      endMs: this.endMs,
      damaged: this.damaged || overrun,
      sent: first.sent,
    };
    this.reset();
    this.onFrame(frame);
  }

  private join(): Uint8Array {
    const joined = new Uint8Array(Math.min(this.byteCount, MAX_FRAME_BYTES));
    let length = 0;
    for (const { bytes } of this.bursts) {
      for (let index = 0; index < bytes.length && length < joined.length; index++)
        joined[length++] = bytes[index]!;
    }
    return joined;
  }
}
