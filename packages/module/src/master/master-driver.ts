import { COMMAND_LIST_ADDRESSES } from "../database/database-map.js";
import type { Message } from "../modbus/frame.js";
import type { QueueRequest } from "../ports/module-port.js";
import type { PortContext, PortDriver } from "../ports/port-driver.js";
import { ErrorCode } from "../status/error-codes.js";
import { Enable, parseCommand } from "./command.js";
import { storeValues } from "./command-data.js";
import { CommandList, Job } from "./command-list.js";
import { ListScanner } from "./list-scanner.js";
import { SlaveState, SlaveTable } from "./slave-table.js";
import { Transaction } from "./transaction.js";

const QUEUE_DEPTH = 100;

/** Decides which command goes next, from the queue or the list, and records how it ended. */
export class MasterDriver implements PortDriver {
  readonly list: CommandList;
  readonly slaves: SlaveTable;
  private readonly queue: Job[] = [];
  private readonly scanner: ListScanner;
  private readonly transaction: Transaction;
  private job: Job | undefined = undefined;
  private jobWasQueued = false;
  private stopped = true;

  constructor(private readonly port: PortContext) {
    this.list = new CommandList(port.database, port.config, COMMAND_LIST_ADDRESSES[port.index]);
    this.slaves = new SlaveTable(port.config.errorDelayCount);
    for (const { entryError, command } of this.list.jobs) {
      if (entryError === ErrorCode.none) this.slaves.set(command.slave, SlaveState.polled);
    }
    this.scanner = new ListScanner(port.scheduler, port.loop, {
      length: this.list.jobs.length,
      hasUrgentWork: () => this.queue.length > 0,
      readyMs: (index) => this.readyMs(this.list.jobs[index]!),
      takeTurn: (index) => (this.queue.length > 0 ? this.serveQueue() : this.serveList(index)),
    });
    this.transaction = new Transaction(port, {
      succeeded: (request, values) => this.succeed(request, values),
      refused: (request, exception) => {
        this.noteIssued(request);
        this.finish(exception);
      },
      failedToSend: (error) => this.finish(error),
      retriesExhausted: (error) => {
        const { slave } = this.job!.command;
        // Assumed: only the list's scan ends a suspension, so a slave that is not in the list gets none.
        if (this.list.names(slave)) this.slaves.noteRetriesExhausted(slave);
        this.finish(error);
      },
      interrupted: () => this.putBack(),
      withdrawn: (error) => (error === ErrorCode.none ? this.dropUnsent() : this.finish(error)),
    });
  }

  get inError(): boolean {
    return this.list.inError;
  }

  /** Returns false if the queue is full or the list has no such command. */
  enqueue(request: QueueRequest): boolean {
    const job =
      request.kind === "event"
        ? new Job(parseCommand(request.words, this.port.config))
        : this.list.jobs[request.index];
    if (!job || this.queue.length >= QUEUE_DEPTH) return false;
    this.queue.push(job);
    this.scanner.wake();
    return true;
  }

  setSlaveState(slave: number, state: number): void {
    this.slaves.set(slave, state);
    if (this.job?.command.slave === slave) this.transaction.setSlaveDisabled(state === SlaveState.disabled);
    this.scanner.wake();
  }

  databaseChanged(start: number, count: number): void {
    if (this.list.noteChange(start, count)) this.scanner.wake();
  }

  setStopped(stopped: boolean): void {
    this.stopped = stopped;
    this.transaction.setStopped(stopped);
    if (stopped) this.scanner.pause();
    else if (!this.job) this.scanner.resume(0);
  }

  close(): void {
    this.scanner.pause();
    this.transaction.close();
  }

  frameBegan(): void {
    this.port.status.count(this.port.offsets.commandRequests);
  }

  frameEnded(error: number): void {
    this.transaction.frameEnded(error);
  }

  messageReceived(message: Message | undefined): void {
    this.transaction.messageReceived(message);
  }

  private readyMs(job: Job): number {
    const state = this.slaves.state(job.command.slave);
    // Manual 5.2.8: each command for a suspended slave counts as the scan passes it. Assumed: a disabled one too.
    if (state === SlaveState.suspended) return 0;
    if (job.isEnabledButInvalid) return job.nextPollMs;
    if (!job.automatic || state === SlaveState.disabled) return Infinity;
    if (job.command.enable === Enable.continuous) return job.nextPollMs;
    return job.touched ? 0 : Infinity;
  }

  private serveQueue(): void {
    const job = this.queue.shift()!;
    const sendable =
      job.entryError === ErrorCode.none && this.slaves.state(job.command.slave) !== SlaveState.disabled;
    if (sendable) return this.issue(job, true);
    this.countError(job);
    this.scanner.resume(0);
  }

  private serveList(index: number): void {
    const job = this.list.jobs[index]!;
    const { slave, enable, pollIntervalS } = job.command;
    const state = this.slaves.state(slave);
    this.scanner.moveTo(index + 1);
    if (state === SlaveState.suspended) this.slaves.noteSkip(slave);
    const isDue =
      job.automatic &&
      state === SlaveState.polled &&
      (enable !== Enable.onChange || job.hasNewData(this.port.database));
    if (isDue || job.isEnabledButInvalid) job.nextPollMs = this.port.scheduler.now() + 1000 * pollIntervalS;
    if (isDue) return this.issue(job, false);
    // Manual 5.5: a bad command is a command error. Assumed: each time that it is due.
    if (job.isEnabledButInvalid) this.countError(job);
    this.scanner.resume(0);
  }

  private issue(job: Job, queued: boolean): void {
    this.job = job;
    this.jobWasQueued = queued;
    if (job.index !== undefined) this.port.status.set(this.port.offsets.currentError, job.index);
    const request = job.request(this.port.database);
    this.port.database.watcher?.issued(this.port.index, job, request);
    if (job.framed?.pdu !== request) job.framed = this.port.uart.frame(job.command.slave, request);
    this.transaction.start(job.framed);
  }

  private succeed(request: Uint8Array, values: readonly number[] | undefined): void {
    const job = this.job!;
    job.successes++;
    this.noteIssued(request);
    this.port.passingError.stands = false;
    this.slaves.noteAnswer(job.command.slave);
    if (values) storeValues(job.command, values, this.port.database);
    this.port.database.watcher?.succeeded(this.port.index, job, values);
    this.finish(ErrorCode.none);
  }

  /** Manual 2.2.4: Enable 2 compares with what was last issued. Assumed: a write that met silence was not. */
  private noteIssued(request: Uint8Array): void {
    this.job!.issued = request;
    this.job!.touched = true;
  }

  private countError({ index }: Job): void {
    const { status, offsets, passingError } = this.port;
    status.count(offsets.commandErrors);
    if (index === undefined) passingError.stands = true;
    else status.set(offsets.lastError, index);
  }

  /** A listed command is due again once its slave is enabled. A queued one is lost. */
  private dropUnsent(): void {
    const job = this.job!;
    this.job = undefined;
    if (this.jobWasQueued) this.countError(job);
    else job.nextPollMs = 0;
    if (!this.stopped) this.scanner.resume(0);
  }

  private finish(error: number): void {
    const job = this.job!;
    this.job = undefined;
    this.list.record(job, error);
    if (error !== ErrorCode.none) {
      job.failures++;
      this.countError(job);
    }
    if (!this.stopped) this.scanner.resume(this.port.config.minCommandDelayMs);
  }

  /** A command that the stop cut short goes first when the port resumes, with the data of that time. */
  private putBack(): void {
    const job = this.job!;
    this.job = undefined;
    if (this.jobWasQueued) {
      this.queue.unshift(job);
    } else {
      job.nextPollMs = 0;
      this.scanner.moveTo(job.index!);
    }
  }
}
