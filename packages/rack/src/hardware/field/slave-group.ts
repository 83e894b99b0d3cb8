import { messageIn, type ReceivedFrame, type SerialSettings, Timer } from "@mvi71/module";
import type { SchedulerLike } from "rxjs";
import type { FieldSlave, SlaveReply } from "./field-slave.js";
import { FieldUart } from "./field-uart.js";

/** Slaves with the same serial settings hear the same bytes, so one UART listens for all of them. */
export class SlaveGroup {
  readonly uart: FieldUart;
  private readonly replies = new Map<FieldSlave, PendingReply>();

  /** @param slavesAt The slaves of this group that take a frame with this address. */
  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly overrides: Partial<SerialSettings>,
    private readonly slavesAt: (address: number) => readonly FieldSlave[],
  ) {
    this.uart = new FieldUart(scheduler, (frame) => this.hear(frame));
  }

  /** While the port is closed, the slaves keep the settings that they had. */
  follow(portSettings: SerialSettings | undefined): void {
    if (portSettings) this.uart.configure({ ...portSettings, ...this.overrides });
  }

  private hear(frame: ReceivedFrame): void {
    const { startMs, endMs } = frame;
    const protocol = this.uart.settings!.protocol;
    const request = messageIn(protocol, frame);
    if (!request) return;
    for (const slave of this.slavesAt(request.slave)) {
      const pending = this.replyOf(slave);
      // A device works on one request at a time.
      if (pending.timer.running || slave.misses(startMs)) continue;
      const reply = slave.answer(protocol, request.slave, request.pdu);
      if (!reply) continue;
      pending.reply = reply;
      pending.timer.start(Math.max(0, endMs + reply.delayMs - this.scheduler.now()));
    }
  }

  private replyOf(slave: FieldSlave): PendingReply {
    const known = this.replies.get(slave);
    if (known) return known;
    const pending: PendingReply = {
      reply: undefined,
      timer: new Timer(this.scheduler, () => {
        const { bytes, message } = pending.reply!;
        slave.repliedMs = this.scheduler.now() + this.uart.send(bytes, message);
      }),
    };
    this.replies.set(slave, pending);
    return pending;
  }
}

interface PendingReply {
  reply: SlaveReply | undefined;
  readonly timer: Timer;
}
