import { TRANSFER, TRANSFER_WORD } from "../data-table/file-types.js";
import type { BlockTransfer } from "./block-transfer.js";
import { MAX_TRANSFER_WORDS, TRANSFER_ERROR, type TransferSetup } from "./transfer-control-block.js";
import type { TableMove } from "./table-move.js";

const { ST, DN, ER, EW, NR } = TRANSFER;

/** For a short block, a loop is quicker than a call into V8's runtime. */
function copyWords(from: Int16Array, to: Int16Array, length: number): void {
  if (length === MAX_TRANSFER_WORDS) to.set(from);
  else for (let index = 0; index < length; index++) to[index] = from[index]!;
}

/** The transfer of one control block. It keeps the block's status bits, and is used again and again. */
export class QueuedTransfer implements BlockTransfer {
  readonly words = new Int16Array(MAX_TRANSFER_WORDS);
  direction: "read" | "write" = "read";
  rack = 0;
  group = 0;
  module = 0;
  slotNumber = 0;
  length = 0;
  setup: TransferSetup | undefined = undefined;
  deadlineMs = 0;
  isQueued = false;
  isActive = false;
  isLengthOpen = false;
  buffer: Int16Array = this.words;
  /** Its neighbours among the queued transfers. */
  older: QueuedTransfer | undefined = undefined;
  newer: QueuedTransfer | undefined = undefined;
  private dataAt = -1;
  /** The setup and the data address for which its slot and its buffer were last worked out. */
  private knownSetup: TransferSetup | undefined = undefined;
  private knownFile = 0;
  private knownElement = 0;

  constructor(
    readonly control: string,
    /** The offset of the control block. */
    public at: number,
    /** The block is a BT element, not a run of integers. */
    readonly isElement: boolean,
    private table: Int16Array,
    private readonly queue: { ended(transfer: QueuedTransfer): void },
  ) {}

  /** Takes its place in the data table, and a BTW's words from there. */
  aimAt(offset: number, length: number): void {
    if (offset !== this.dataAt || length !== this.length)
      this.buffer = this.table.subarray(offset, offset + length);
    if (length < this.length) this.words.fill(0, length);
    this.dataAt = offset;
    this.length = length;
    if (this.direction === "write") copyWords(this.buffer, this.words, length);
  }

  noteControlBlock(): void {
    this.knownSetup = this.isLengthOpen ? undefined : this.setup;
    this.knownFile = this.table[this.at + TRANSFER_WORD.FILE]!;
    this.knownElement = this.table[this.at + TRANSFER_WORD.ELEM]!;
  }

  /** Makes it ready for another turn, unless its control block has changed. It tells whether it did. */
  repeats(): boolean {
    const { table, at, length } = this;
    const isAlike =
      this.setup === this.knownSetup &&
      table[at + TRANSFER_WORD.RLEN] === length &&
      table[at + TRANSFER_WORD.FILE] === this.knownFile &&
      table[at + TRANSFER_WORD.ELEM] === this.knownElement &&
      (!this.isElement || table[at + TRANSFER_WORD.RGS] === this.slotNumber);
    if (isAlike && this.direction === "write") copyWords(this.buffer, this.words, length);
    return isAlike;
  }

  /** 1771-6.5.116, 7-2: only the words that the card chooses move. */
  chooseLength(length: number): boolean {
    const fits = length <= this.length;
    if (!fits) this.fail(TRANSFER_ERROR.PAST_END_OF_FILE);
    else if (length < this.length) this.aimAt(this.dataAt, length);
    return fits;
  }

  /** False if the edit leaves it without its control block or its data. */
  survives(move: TableMove): boolean {
    const ends = this.dataAt < 0 ? [] : [this.dataAt, this.dataAt + this.length - 1];
    return [this.at, this.at + TRANSFER_WORD.ELEM, ...ends].every((at) => move.offsetOf(at) !== undefined);
  }

  follow(move: TableMove): void {
    this.table = move.words;
    this.knownSetup = undefined;
    this.at = move.offsetOf(this.at)!;
    if (this.dataAt < 0) return;
    this.dataAt = move.offsetOf(this.dataAt)!;
    this.buffer = this.table.subarray(this.dataAt, this.dataAt + this.length);
  }

  start(): void {
    if (this.isQueued) this.changeStatus(EW | NR, ST);
  }

  noResponse(): void {
    if (this.isQueued) this.changeStatus(EW, ST | NR);
  }

  complete(data: Int16Array = this.words): void {
    if (!this.isQueued) return;
    const { buffer, length } = this;
    if (this.direction === "read" && data !== buffer) copyWords(data, buffer, length);
    this.changeStatus(ST | EW | NR, DN);
    this.table[this.at + TRANSFER_WORD.DLEN] = length;
    this.queue.ended(this);
  }

  fail(code: number): void {
    if (!this.isQueued) return;
    this.markError(code);
    this.queue.ended(this);
  }

  markError(code: number): void {
    this.changeStatus(ST | EW | DN, ER);
    this.table[this.at + TRANSFER_WORD.DLEN] = code;
  }

  changeStatus(clear: number, set: number): void {
    this.table[this.at] = (this.table[this.at]! & ~clear) | set;
  }
}
