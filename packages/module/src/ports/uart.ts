import type { SchedulerLike } from "rxjs";
import { Emitter } from "../emitter.js";
import type { PortConfig } from "../configuration/configuration.js";
import { type FramedMessage, frameMessage, type Message, messageIn } from "../modbus/frame.js";
import { burstEndMs } from "../serial/burst.js";
import { createFramer } from "../serial/create-framer.js";
import type { Framer, ReceivedFrame } from "../serial/framer.js";
import type { Burst, SerialSettings } from "../serial/serial-endpoint.js";
import { Signal } from "../signal.js";
import { SAME_INSTANT_MS } from "../time/timer.js";
import { type TransmitListener, Transmitter } from "./transmitter.js";

interface UartListener extends TransmitListener {
  /** `message` is undefined for a bad frame. `inTurn` is false if it began before our own frame had ended. */
  frameReceived(message: Message | undefined, inTurn: boolean): void;
}

/** A half-duplex serial port that deals in whole messages and does not hear its own. */
export class Uart {
  readonly settings = new Signal<SerialSettings | undefined>(undefined);
  readonly transmitter: Transmitter;
  /** Everything that reaches the open port, echoes included. */
  readonly heard$ = new Emitter<Burst>();
  readonly signalLost$ = new Emitter<void>();
  /** The latest bytes came from a host link, and not from the simulated line. */
  onHostLink = false;
  /** Undefined once the rest of it can no longer arrive. */
  latestHeard: Burst | undefined = undefined;
  /** A host link can know that a reply is on its way before any of it reaches the port. */
  replyMayFollow: (() => boolean) | undefined = undefined;

  private framer: Framer | undefined = undefined;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly listener: UartListener,
  ) {
    this.transmitter = new Transmitter(scheduler, listener);
  }

  /** Bytes are leaving or arriving. */
  get active(): boolean {
    return this.transmitter.sending || this.frameDueMs !== undefined;
  }

  /** When the frame now arriving will be complete, if one is. */
  get frameDueMs(): number | undefined {
    return this.framer?.dueMs;
  }

  open(config: PortConfig, settings: SerialSettings): void {
    const guardBandMs = config.role === "slave" ? config.guardBandMs : 0;
    this.framer = createFramer(this.scheduler, settings, (frame) => this.deliver(frame), guardBandMs);
    this.transmitter.open(config, settings);
    this.settings.set(settings);
  }

  close(): void {
    this.transmitter.close();
    this.framer?.reset();
    this.latestHeard = undefined;
    this.settings.set(undefined);
  }

  /** Puts a message in the open port's framing, for its transmitter to send. */
  frame(slave: number, pdu: Uint8Array): FramedMessage {
    return frameMessage(this.settings.value!.protocol, slave, pdu);
  }

  receive(burst: Burst): void {
    if (!this.settings.value || burst.bytes.length === 0) return;
    this.latestHeard = burst;
    this.heard$.next(burst);
    const ownEndMs = this.transmitter.endMs;
    this.onHostLink = burst.byteMs === 0;
    if (this.onHostLink) {
      // A host device may be quicker than the simulated wire, and has not collided with anything.
      this.framer?.receive({ ...burst, startMs: Math.max(burst.startMs, ownEndMs) });
    } else if (burstEndMs(burst) > ownEndMs + SAME_INSTANT_MS) {
      this.framer?.receive(burst);
    }
  }

  loseSignal(): void {
    this.framer?.loseSignal();
    this.latestHeard = undefined;
    this.signalLost$.next();
  }

  private deliver(frame: ReceivedFrame): void {
    const message = messageIn(this.settings.value!.protocol, frame);
    this.listener.frameReceived(message, frame.startMs + SAME_INSTANT_MS >= this.transmitter.endMs);
  }
}
