import { PortType } from "../configuration/config-words.js";
import { answerRequest, type SlaveStore } from "../modbus/answer.js";
import type { Message } from "../modbus/frame.js";
import {
  BROADCAST_ADDRESS,
  EXCEPTION_FLAG,
  ExceptionCode,
  exceptionReply,
  FunctionCode,
  wordAt,
} from "../modbus/pdu.js";
import type { PortContext, PortDriver } from "../ports/port-driver.js";
import { ErrorCode } from "../status/error-codes.js";
import { PRODUCT } from "../status/status-words.js";
import { databaseStore } from "./database-store.js";
import { PassThrough } from "./pass-through.js";
import type { PassThroughQueue } from "./pass-through-queue.js";
import { bytesOfText } from "../words.js";

const RETURN_QUERY_DATA = 0;
const RUN_INDICATOR_ON = 0xff;
const BROADCAST_FUNCTIONS: readonly number[] = [
  FunctionCode.writeCoil,
  FunctionCode.writeRegister,
  FunctionCode.writeCoils,
  FunctionCode.writeRegisters,
  FunctionCode.maskWriteRegister,
];

/** Answers the requests that are addressed to a slave port. */
export class SlaveDriver implements PortDriver {
  private readonly store: SlaveStore;
  private readonly passThrough: PassThrough | undefined;
  private stopped = true;
  private replyIsException = false;

  /** Without a queue, as in side-connect, a pass-through port acts as a plain slave. */
  constructor(
    private readonly port: PortContext,
    queue: PassThroughQueue | undefined,
  ) {
    this.store = databaseStore(port.database, port.config, port.database);
    if (queue && port.config.type !== PortType.slave) this.passThrough = new PassThrough(port, queue);
  }

  get inError(): boolean {
    return this.port.status.read(this.port.offsets.currentError) !== ErrorCode.none;
  }

  setStopped(stopped: boolean): void {
    this.stopped = stopped;
    if (stopped) this.port.uart.transmitter.cancelUnsent();
  }

  close(): void {
    this.setStopped(true);
  }

  frameBegan(): void {
    if (this.replyIsException) this.port.status.count(this.port.offsets.errorsSent);
  }

  frameEnded(error: number): void {
    if (error !== ErrorCode.none) this.record(error);
  }

  messageReceived(message: Message | undefined): void {
    if (!message || this.stopped) return;
    const { config, uart, loop } = this.port;
    // The master has moved on, and would take a reply that is still waiting for the answer to this message.
    uart.transmitter.cancelUnsent();
    const broadcast = message.slave === BROADCAST_ADDRESS;
    if (broadcast ? !BROADCAST_FUNCTIONS.includes(message.pdu[0]!) : message.slave !== config.slaveId) return;

    const { watcher } = this.port.database;
    watcher?.answering(this.port.index, message.slave, message.pdu);
    const reply = this.answer(message);
    watcher?.answered();
    this.replyIsException = (reply[0]! & EXCEPTION_FLAG) !== 0;
    this.record(this.replyIsException ? reply[1]! : ErrorCode.none);
    if (!broadcast)
      uart.transmitter.send(uart.frame(config.slaveId, reply), Math.max(loop.periodMs, config.minResponseMs));
  }

  private answer(message: Message): Uint8Array {
    const { pdu } = message;
    if (pdu[0] === FunctionCode.diagnostics) return answerDiagnostics(pdu);
    if (pdu[0] === FunctionCode.reportSlaveId) return reportSlaveId(pdu, this.port.config.slaveId);
    return this.passThrough ? this.passThrough.answer(message) : answerRequest(pdu, this.store);
  }

  private record(error: number): void {
    const { status, offsets } = this.port;
    status.set(offsets.currentError, error);
    if (error !== ErrorCode.none) status.set(offsets.lastError, error);
    else this.port.passingError.stands = false;
  }
}

function answerDiagnostics(pdu: Uint8Array): Uint8Array {
  if (pdu.length < 3) return exceptionReply(pdu[0]!, ExceptionCode.illegalValue);
  return wordAt(pdu, 1) === RETURN_QUERY_DATA ? pdu : exceptionReply(pdu[0]!, ExceptionCode.illegalFunction);
}

function reportSlaveId(pdu: Uint8Array, slaveId: number): Uint8Array {
  if (pdu.length !== 1) return exceptionReply(pdu[0]!, ExceptionCode.illegalValue);
  const data = [slaveId, RUN_INDICATOR_ON, ...bytesOfText(PRODUCT.code.text)];
  return Uint8Array.of(pdu[0]!, data.length, ...data);
}
