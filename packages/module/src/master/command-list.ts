import { storesCommandErrors } from "../configuration/config-words.js";
import { listLength, type PortConfig } from "../configuration/configuration.js";
import type { Database } from "../database/database.js";
import { COMMAND_WORDS, overlaps, USER_WORDS, type WordRange } from "../database/database-map.js";
import type { FramedMessage } from "../modbus/frame.js";
import { sameBytes } from "../modbus/pdu.js";
import { ErrorCode } from "../status/error-codes.js";
import {
  type Command,
  commandEntryError,
  commandRange,
  Enable,
  isReadCommand,
  parseCommand,
} from "./command.js";
import { buildRequest, type DataSource } from "./command-data.js";

const ZEROS: DataSource = { read: () => 0, readBit: () => 0 };

/** A command of the list, or an event, with what the master remembers about it. */
export class Job {
  readonly entryError: number;
  readonly range: WordRange;
  /** The list runs it without being asked. */
  readonly automatic: boolean;
  readonly isEnabledButInvalid: boolean;
  error: number = ErrorCode.none;
  successes = 0;
  failures = 0;
  nextPollMs = 0;
  /** Its data may differ from what was last issued. */
  touched = true;
  /** The last request that the slave answered, or one made of zeros. */
  issued: Uint8Array | undefined = undefined;
  /** Its latest request, as it was sent. A read sends the same one each time. */
  framed: FramedMessage | undefined = undefined;

  /** `index` is its place in the list. An event has none. */
  constructor(
    readonly command: Command,
    readonly index?: number,
  ) {
    this.entryError = commandEntryError(command);
    this.range = commandRange(command);
    this.automatic = this.entryError === ErrorCode.none && command.enable !== Enable.disabled;
    this.isEnabledButInvalid = !this.automatic && command.enable !== Enable.disabled;
    if (this.entryError === ErrorCode.none) this.issued = buildRequest(command, ZEROS);
  }

  request(database: Database): Uint8Array {
    return isReadCommand(this.command) ? this.issued! : buildRequest(this.command, database);
  }

  /** Compares its data with what was last issued, and rests until the next write if they agree. */
  hasNewData(database: Database): boolean {
    if (!sameBytes(this.request(database), this.issued!)) return true;
    this.touched = database.showsStatus(this.range.start, this.range.count);
    return false;
  }
}

/** A master port's commands as they were at boot, and their error list. */
export class CommandList {
  readonly jobs: readonly Job[];
  readonly commands: readonly Command[];
  private readonly onChangeJobs: readonly Job[];
  private standingErrors = 0;

  constructor(
    private readonly database: Database,
    private readonly config: PortConfig,
    listAddress: number,
  ) {
    const words = new Int16Array(COMMAND_WORDS);
    this.commands = Array.from({ length: listLength(config) }, (_, index) => {
      database.copyOut(listAddress + index * COMMAND_WORDS, COMMAND_WORDS, words, 0);
      return parseCommand(words, config);
    });
    this.jobs = this.commands.map((command, index) => new Job(command, index));
    this.onChangeJobs = this.jobs.filter((job) => job.automatic && job.command.enable === Enable.onChange);
    for (const job of this.jobs) this.record(job, job.entryError);
  }

  names(slave: number): boolean {
    return this.commands.some((command) => command.slave === slave);
  }

  get inError(): boolean {
    return this.standingErrors > 0;
  }

  record(job: Job, error: number): void {
    if (job.index === undefined) return;
    this.standingErrors -= Number(standsInError(job));
    job.error = error;
    this.standingErrors += Number(standsInError(job));
    const pointer = this.config.commandErrorPointer;
    if (storesCommandErrors(pointer) && pointer + job.index < USER_WORDS)
      this.database.write(pointer + job.index, error);
  }

  /** Returns true if the change concerns a write-on-change command that was resting. */
  noteChange(start: number, count: number): boolean {
    let woken = false;
    for (const job of this.onChangeJobs) {
      if (job.touched || !overlaps(job.range, start, count)) continue;
      job.touched = true;
      woken = true;
    }
    return woken;
  }
}

/** A blank or unfinished command that is disabled has its entry error, but that is no fault. */
function standsInError(job: Job): boolean {
  return (
    job.error !== ErrorCode.none && (job.command.enable !== Enable.disabled || job.error !== job.entryError)
  );
}
