import {
  type Burst,
  burstEndMs,
  characterMs,
  createFramer,
  Emitter,
  type FramedMessage,
  type Framer,
  type ReceivedFrame,
  type SerialEndpoint,
  type SerialSettings,
} from "@mvi71/module";
import { NEVER, type Observable, type SchedulerLike, type Subscription } from "rxjs";
import type { SerialLine } from "../serial/serial-line.js";

/** The serial port of a device in the field. It is half duplex: it hears nothing while it sends. */
export class FieldUart implements SerialEndpoint {
  settings: SerialSettings | undefined = undefined;
  private framer: Framer | undefined = undefined;
  private readonly bursts = new Emitter<Burst>();
  private sendingUntilMs = 0;

  readonly transmit$: Observable<Burst> = this.bursts;
  readonly transmitCut$: Observable<void> = NEVER;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly onFrame: (frame: ReceivedFrame) => void,
  ) {}

  /** When the frame now arriving will be complete. Undefined if none is arriving. */
  get frameDueMs(): number | undefined {
    return this.framer?.dueMs;
  }

  configure(settings: SerialSettings | undefined): void {
    this.settings = settings;
    this.framer?.reset();
    this.framer = settings && createFramer(this.scheduler, settings, this.onFrame);
  }

  /** Unsubscribing takes it off the line, and drops any frame that was arriving, whose timer would outlive it. */
  connect(line: SerialLine): Subscription {
    const attachment = line.attach(this);
    attachment.add(() => this.configure(undefined));
    return attachment;
  }

  /** Returns how long the bytes take. */
  send(bytes: Uint8Array, sent?: FramedMessage): number {
    if (!this.settings) return 0;
    const burst = {
      bytes,
      startMs: this.scheduler.now(),
      byteMs: characterMs(this.settings),
      damaged: false,
      sent,
    };
    this.sendingUntilMs = burstEndMs(burst);
    // A frame that is still arriving has just been talked over.
    this.framer?.reset();
    this.bursts.next(burst);
    return this.sendingUntilMs - burst.startMs;
  }

  receive(burst: Burst): void {
    const oneMicrosecond = 0.001;
    if (burst.startMs + oneMicrosecond >= this.sendingUntilMs) this.framer?.receive(burst);
  }

  loseSignal(): void {
    this.framer?.loseSignal();
  }
}
