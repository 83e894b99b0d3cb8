import type { SchedulerLike } from "rxjs";
import { Emitter } from "../emitter.js";
import type { PortConfig } from "../configuration/configuration.js";
import type { FramedMessage } from "../modbus/frame.js";
import { burstEndMs } from "../serial/burst.js";
import { defaultGuardBandMs } from "../serial/guard-band.js";
import { type Burst, characterMs, type SerialSettings } from "../serial/serial-endpoint.js";
import { Signal } from "../signal.js";
import { ErrorCode } from "../status/error-codes.js";
import { SAME_INSTANT_MS, Timer } from "../time/timer.js";

export interface TransmitListener {
  frameBegan(): void;
  /** `error` is 0 when the last bit has left, or -1 or -2. */
  frameEnded(error: number): void;
}

const HELD_RETRY_MS = 1;

type Phase = "idle" | "delay" | "rts-on" | "awaiting-cts" | "sending" | "rts-off";

/** Sends one frame at a time: a delay, RTS up, its delay, CTS, the bytes, another delay, RTS down. */
export class Transmitter {
  readonly bursts$ = new Emitter<Burst>();
  readonly cuts$ = new Emitter<void>();
  /** Emits when a port that uses CTS finds it high and goes ahead. */
  readonly clearToSend$ = new Emitter<void>();
  readonly ctsTimeouts$ = new Emitter<void>();
  readonly rts = new Signal(false);
  /** When the latest frame ended, or will. */
  endMs = -Infinity;
  latestBurst: Burst | undefined = undefined;
  /** A host link can know that the last frame has not yet left the real wire. */
  isHeld: (() => boolean) | undefined = undefined;

  private config!: PortConfig;
  private byteMs = 0;
  private frameGapMs = 0;
  private phase: Phase = "idle";
  private unsent: FramedMessage | undefined = undefined;
  private readyMs = 0;
  private cts = true;
  private refused = false;
  private readonly timer: Timer;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly listener: TransmitListener,
  ) {
    this.timer = new Timer(scheduler, () => this.advance());
  }

  get sending(): boolean {
    return this.phase === "sending";
  }

  /** A frame is waiting to leave, or leaving. */
  get hasFrame(): boolean {
    return this.sending || this.unsent !== undefined;
  }

  open(config: PortConfig, settings: SerialSettings): void {
    this.config = config;
    this.byteMs = characterMs(settings);
    this.frameGapMs = settings.protocol === "rtu" ? defaultGuardBandMs(settings.baud) + this.byteMs : 0;
  }

  close(): void {
    if (this.sending) this.cut();
    this.unsent = undefined;
    this.release();
  }

  send(message: FramedMessage, delayMs: number): void {
    this.unsent = message;
    this.readyMs = Math.max(this.scheduler.now() + delayMs, this.endMs + this.frameGapMs);
    if (this.phase === "idle") this.prepare();
  }

  /** Drops a frame that has not begun to leave. Returns true if there was one. */
  cancelUnsent(): boolean {
    if (!this.unsent) return false;
    this.unsent = undefined;
    if (!this.sending && this.phase !== "rts-off") this.release();
    return true;
  }

  setCts(high: boolean): void {
    this.cts = high;
    if (high && this.phase === "awaiting-cts") this.checkCts();
    else if (!high && this.sending && this.config.useCts) this.abort();
  }

  /** The bytes of the latest frame never reached the wire. */
  refuse(): void {
    if (this.sending) this.refused = true;
    else if (!this.unsent) this.listener.frameEnded(ErrorCode.transmitFailed);
  }

  private enter(phase: Phase, durationMs: number): void {
    this.phase = phase;
    if (durationMs > SAME_INSTANT_MS) this.timer.start(durationMs);
    else this.advance();
  }

  private advance(): void {
    switch (this.phase) {
      case "delay":
        if (this.isHeld?.()) return this.timer.start(HELD_RETRY_MS);
        this.rts.set(true);
        return this.enter("rts-on", this.config.rtsOnMs);
      case "rts-on":
        return this.checkCts();
      case "awaiting-cts":
        this.cancelUnsent();
        this.ctsTimeouts$.next();
        return this.listener.frameEnded(ErrorCode.ctsLow);
      case "sending":
        this.enter("rts-off", this.config.rtsOffMs);
        return this.listener.frameEnded(this.refused ? ErrorCode.transmitFailed : ErrorCode.none);
      default:
        return this.release();
    }
  }

  private prepare(): void {
    this.enter("delay", this.readyMs - this.scheduler.now());
  }

  private checkCts(): void {
    if (this.config.useCts && !this.cts) return this.enter("awaiting-cts", this.config.responseTimeoutMs);
    if (this.config.useCts) this.clearToSend$.next();
    const sent = this.unsent!;
    const bytes = this.asUartSends(sent.bytes);
    const burst = { bytes, startMs: this.scheduler.now(), byteMs: this.byteMs, damaged: false, sent };
    this.unsent = undefined;
    this.refused = false;
    this.latestBurst = burst;
    this.endMs = burstEndMs(burst);
    this.enter("sending", this.endMs - burst.startMs);
    this.listener.frameBegan();
    this.bursts$.next(burst);
  }

  /** With fewer than eight data bits, the top bits of each byte are never sent. */
  private asUartSends(bytes: Uint8Array): Uint8Array {
    const { dataBits } = this.config;
    return dataBits === 8 ? bytes : bytes.map((byte) => byte & ((1 << dataBits) - 1));
  }

  private cut(): void {
    this.endMs = this.scheduler.now();
    this.cuts$.next();
  }

  private abort(): void {
    this.cut();
    this.release();
    this.listener.frameEnded(ErrorCode.transmitFailed);
  }

  private release(): void {
    this.timer.cancel();
    this.phase = "idle";
    this.rts.set(false);
    if (this.unsent) this.prepare();
  }
}
