import { type FramedMessage, MAX_FRAME_BYTES, type Message } from "../modbus/frame.js";
import { BROADCAST_ADDRESS, dataFunction, EXCEPTION_FLAG } from "../modbus/pdu.js";
import { decodeReply } from "../modbus/request.js";
import type { PortContext } from "../ports/port-driver.js";
import { characterMs } from "../serial/serial-endpoint.js";
import { ErrorCode } from "../status/error-codes.js";
import { SAME_INSTANT_MS, Timer } from "../time/timer.js";
import type { UnansweredRequests } from "./unanswered-requests.js";

/** Exactly one of these ends each transaction. */
interface TransactionListener {
  succeeded(request: Uint8Array, values: readonly number[] | undefined): void;
  /** The slave answered with an exception. */
  refused(request: Uint8Array, exception: number): void;
  failedToSend(error: number): void;
  retriesExhausted(error: number): void;
  /** The port stopped while there was still something to send. */
  interrupted(): void;
  /** The ladder disabled the slave while there was still something to send. `error` is the last try's, if any. */
  withdrawn(error: number): void;
}

/** In response timeouts: the quiet that shows a slave's backlog to be gone, and the longest wait for it. */
const BACKLOG = { quiet: 2, longest: 20 };

/**
 * Carries one request to its end: sends it, judges what comes back, and tries again.
 *
 * A simulated slave works on one request at a time, so any reply shows that it owes no other. A device on a
 * host link may have buffered every request that it was sent, and only silence shows that it is done.
 */
export class Transaction {
  private message: FramedMessage | undefined = undefined;
  private slave = 0;
  private request: Uint8Array | undefined = undefined;
  private retriesLeft = 0;
  private stopped = false;
  private isSlaveDisabled = false;
  private lastError: number = ErrorCode.none;
  private giveUpMs = 0;
  private readonly unanswered: UnansweredRequests;
  private readonly responseTimer: Timer;
  /** Runs between a reply that may belong to another request and asking again. */
  private readonly backlogTimer: Timer;
  private readonly longestFrameMs: number;

  constructor(
    private readonly port: PortContext,
    private readonly listener: TransactionListener,
  ) {
    this.unanswered = port.unanswered;
    this.responseTimer = new Timer(port.scheduler, () => this.timeOut());
    this.backlogTimer = new Timer(port.scheduler, () => {
      this.unanswered.forget(this.slave);
      this.sendAgain();
    });
    this.longestFrameMs = MAX_FRAME_BYTES * characterMs(port.config.settings!);
  }

  start(message: FramedMessage): void {
    this.message = message;
    this.slave = message.slave;
    this.request = message.pdu;
    this.isSlaveDisabled = false;
    this.lastError = ErrorCode.none;
    this.retriesLeft = this.port.config.retryCount;
    this.port.uart.transmitter.send(message, 0);
  }

  setStopped(stopped: boolean): void {
    this.stopped = stopped;
    if (stopped && this.port.uart.transmitter.cancelUnsent()) this.end().interrupted();
  }

  /** Manual 5.2.8: nothing goes to a disabled slave. A frame on the wire finishes, and its reply is awaited. */
  setSlaveDisabled(isDisabled: boolean): void {
    this.isSlaveDisabled = isDisabled;
    if (isDisabled && this.port.uart.transmitter.cancelUnsent()) this.end().withdrawn(this.lastError);
  }

  close(): void {
    if (this.responseTimer.running) this.unanswered.add(this.slave, this.request!, true);
    this.end();
  }

  frameEnded(error: number): void {
    const { request } = this;
    if (!request) return;
    if (error !== ErrorCode.none) return this.end().failedToSend(error);
    if (this.slave === BROADCAST_ADDRESS && dataFunction(request[0]!)!.action !== "read") {
      return this.end().succeeded(request, undefined);
    }
    const timeoutMs = this.port.config.responseTimeoutMs;
    this.giveUpMs = this.port.scheduler.now() + timeoutMs + this.longestFrameMs;
    this.responseTimer.start(timeoutMs);
  }

  messageReceived(message: Message | undefined): void {
    if (this.backlogTimer.running) this.awaitEndOfBacklog();
    if (!this.responseTimer.running) {
      if (message) this.ignore(message);
    } else if (message) {
      this.judge(this.request!, message);
    } else {
      this.retry(ErrorCode.badChecksum);
    }
  }

  private judge(request: Uint8Array, message: Message): void {
    const { slave, pdu } = message;
    if (slave !== this.slave || (pdu[0]! & ~EXCEPTION_FLAG) !== request[0]) {
      if (this.unanswered.isOverdue(message)) return this.ignore(message);
      this.countErrorReceived();
      return this.retry(slave !== this.slave ? ErrorCode.wrongSlave : ErrorCode.wrongFunction);
    }
    const reply = decodeReply(request, pdu);
    // The true answer may still come, so the wait goes on. An exception 0 would read as success in the list.
    if (reply.kind === "mismatch" || (reply.kind === "exception" && reply.code === 0))
      return this.ignore(message);
    if (this.unanswered.fitsAnother(message, request)) return this.askAgain();

    this.port.status.count(this.port.offsets.commandResponses);
    if (!this.port.uart.onHostLink || !this.unanswered.includes(slave, request))
      this.unanswered.forget(slave);
    if (reply.kind !== "exception")
      return this.end().succeeded(request, reply.kind === "values" ? reply.values : undefined);
    this.countErrorReceived();
    this.end().refused(request, reply.code);
  }

  private ignore(message: Message): void {
    this.countErrorReceived();
    if (!this.port.uart.onHostLink && this.unanswered.isOverdue(message))
      this.unanswered.forget(message.slave);
  }

  /** Nothing tells whose reply that was, so it is dropped. Asking again uses up no retry. */
  private askAgain(): void {
    this.countErrorReceived();
    this.responseTimer.cancel();
    this.giveUpMs = this.port.scheduler.now() + BACKLOG.longest * this.port.config.responseTimeoutMs;
    this.awaitEndOfBacklog();
  }

  private awaitEndOfBacklog(): void {
    const { uart, config, scheduler } = this.port;
    const quietMs = uart.onHostLink ? BACKLOG.quiet * config.responseTimeoutMs : 0;
    this.backlogTimer.start(Math.min(quietMs, this.giveUpMs - scheduler.now()));
  }

  private timeOut(): void {
    if (this.port.uart.replyMayFollow?.()) return this.responseTimer.start(this.port.loop.periodMs);
    const now = this.port.scheduler.now();
    const dueMs = this.port.uart.frameDueMs;
    if (dueMs === undefined || now >= this.giveUpMs) return this.retry(ErrorCode.noResponse);
    // A reply that has begun may finish.
    this.responseTimer.start(Math.max(0, Math.min(dueMs, this.giveUpMs) - now) + SAME_INSTANT_MS);
  }

  private retry(error: number): void {
    this.responseTimer.cancel();
    this.unanswered.add(this.slave, this.request!, error === ErrorCode.noResponse);
    this.lastError = error;
    if (this.retriesLeft-- <= 0) this.end().retriesExhausted(error);
    else this.sendAgain();
  }

  private sendAgain(): void {
    if (this.isSlaveDisabled) this.end().withdrawn(this.lastError);
    else if (this.stopped) this.end().interrupted();
    else this.port.uart.transmitter.send(this.message!, this.port.loop.periodMs);
  }

  private countErrorReceived(): void {
    this.port.status.count(this.port.offsets.errorsReceived);
    this.port.passingError.stands = true;
  }

  /** Returns whom to tell. */
  private end(): TransactionListener {
    this.responseTimer.cancel();
    this.backlogTimer.cancel();
    this.request = undefined;
    return this.listener;
  }
}
