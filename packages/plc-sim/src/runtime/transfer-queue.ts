import { Subject, type SchedulerLike } from "rxjs";
import { formatAddress } from "../data-table/address.js";
import { TRANSFER, TRANSFER_WORD } from "../data-table/file-types.js";
import type { Layout } from "../data-table/layout.js";
import { RACK_STATUS } from "../data-table/status-file.js";
import { writeBits } from "../data-table/values.js";
import type { BlockTransfer, WithdrawnTransfer } from "./block-transfer.js";
import { Alarm } from "./alarm.js";
import { QueuedTransfer } from "./queued-transfer.js";
import {
  MAX_TRANSFER_WORDS,
  TRANSFER_ERROR as ERROR,
  dataOffset,
  packSlot,
  type TransferSetup,
} from "./transfer-control-block.js";
import type { TableMove } from "./table-move.js";

const { EN, ST, DN, ER, CO, EW, NR, TO } = TRANSFER;
const TIMEOUT_MS = 4000;
const HALF_A_MICROSECOND_MS = 0.0005;
/** Assumed for each rack of an Enhanced processor, which has a waiting queue behind its buffers (1785-UM012D, 6-14). */
const QUEUE_LENGTH = 64;
const RACKS = 64;
const SLOTS_PER_RACK = 16;

/** The processor's side of block transfers: what is queued, for how long, and what happens next. */
export class TransferQueue {
  carrier: ((transfer: BlockTransfer) => void) | undefined = undefined;
  readonly requests = new Subject<BlockTransfer>();
  readonly withdrawals = new Subject<WithdrawnTransfer>();
  readonly urgent = new Subject<BlockTransfer>();
  /** By the offset of a control block: 1 until its transfer has ended for good. */
  isBusy: Uint8Array;
  /** One for each control block that has been used. */
  private known: QueuedTransfer[] = [];
  /** By the offset of a control block, its place in `known`, counted from 1. A Map is too slow for every request. */
  private places: Uint16Array;
  /** The ends of a linked list of the queued transfers. */
  private oldest: QueuedTransfer | undefined = undefined;
  private newest: QueuedTransfer | undefined = undefined;
  private readonly queuedInRack = new Uint8Array(RACKS);
  /** Most slots have one transfer at a time, which then needs no search of the queue. */
  private readonly queuedInSlot = new Uint8Array(RACKS * SLOTS_PER_RACK);
  /** Continuous transfers between two turns, and those that found their rack's queue full. */
  private deferred: QueuedTransfer[] = [];
  private isOpen = false;
  private readonly timeout: Alarm;

  constructor(
    private words: Int16Array,
    private layout: Layout,
    private readonly scheduler: SchedulerLike,
  ) {
    this.isBusy = new Uint8Array(words.length);
    this.places = new Uint16Array(words.length);
    this.timeout = new Alarm(scheduler, () => this.expire());
  }

  open(): void {
    this.isOpen = true;
    for (const { faults } of RACK_STATUS) this.words[faults]! &= 0xff;
  }

  /** Cancels all that is pending. */
  close(): void {
    this.isOpen = false;
    this.timeout.clear();
    for (const transfer of [...this.queued(), ...this.deferred.splice(0)]) this.cancel(transfer);
  }

  /** Before the data table moves: cancels the transfers whose words will be gone. */
  dropOrphans(move: TableMove): void {
    for (const transfer of this.known) {
      if (transfer.survives(move)) continue;
      this.deferred = this.deferred.filter((other) => other !== transfer);
      if (this.isBusy[transfer.at]) this.cancel(transfer);
      const at = move.offsetOf(transfer.at);
      if (at !== undefined) move.words[at]! &= ~(EN | ST | EW | NR);
    }
  }

  /** Transfers under way carry on, in the data table of an edited program. */
  follow(move: TableMove): void {
    const wasBusy = this.isBusy;
    ({ words: this.words, layout: this.layout } = move);
    this.isBusy = new Uint8Array(move.words.length);
    move.forEachFile((from, to, length) => this.isBusy.set(wasBusy.subarray(from, from + length), to));
    this.known = this.known.filter((transfer) => transfer.survives(move));
    this.places = new Uint16Array(move.words.length);
    this.known.forEach((transfer, index) => {
      transfer.follow(move);
      this.places[transfer.at] = index + 1;
    });
  }

  /** A BTR or BTW has gone true. False if it has to wait for room in its rack's queue. */
  request(control: number, setup: TransferSetup): boolean {
    if (!this.isOpen) return true;
    this.words[control]! |= EN;
    if (this.isBusy[control]) return true;
    const transfer = this.transferOf(control) ?? this.create(control);
    transfer.setup = setup;
    this.isBusy[control] = 1;
    return this.enqueue(transfer);
  }

  /** Ends a queued transfer now, after those ahead of it for its slot. One that its card does not answer times out. */
  finishAtOnce(control: number): void {
    const transfer = this.transferOf(control);
    while (transfer?.isQueued) {
      const active = this.oldestForSlotOf(transfer)!;
      this.urgent.next(active);
      if (active.isQueued) this.timeOut(active);
    }
  }

  afterScan(): void {
    const { words } = this;
    for (let transfer = this.newest; transfer !== undefined; transfer = transfer.older)
      if ((words[transfer.at]! & (TO | NR)) === (TO | NR) && transfer.isQueued) this.timeOut(transfer);
    if (this.deferred.length === 0) return;
    const due = this.deferred;
    this.deferred = [];
    for (const transfer of due) {
      const hasStopped = (words[transfer.at]! & (DN | CO)) === DN;
      if (hasStopped || !this.isOpen) this.isBusy[transfer.at] = 0;
      else this.enqueue(transfer);
    }
  }

  /** For a transfer to call once it has ended. */
  ended(transfer: QueuedTransfer): void {
    this.dequeue(transfer);
    // A continuous transfer waits for one scan, so that the ladder sees DN.
    if ((this.words[transfer.at]! & (CO | ER)) === CO) this.deferred.push(transfer);
    else this.isBusy[transfer.at] = 0;
  }

  private transferOf(control: number): QueuedTransfer | undefined {
    const place = this.places[control]!;
    return place === 0 ? undefined : this.known[place - 1];
  }

  /** Oldest first. */
  private queued(): QueuedTransfer[] {
    const queued: QueuedTransfer[] = [];
    for (let one = this.oldest; one !== undefined; one = one.newer) queued.push(one);
    return queued;
  }

  private cancel(transfer: QueuedTransfer): void {
    const wasQueued = transfer.isQueued;
    if (wasQueued) this.dequeue(transfer);
    transfer.changeStatus(EN | ST | EW | NR, 0);
    this.isBusy[transfer.at] = 0;
    if (wasQueued) this.withdrawals.next({ transfer, reason: "cancelled" });
  }

  private create(control: number): QueuedTransfer {
    const address = this.layout.elementAt(control);
    const transfer = new QueuedTransfer(
      formatAddress(address),
      control,
      address.type === "BT",
      this.words,
      this,
    );
    this.places[control] = this.known.push(transfer);
    return transfer;
  }

  private enqueue(transfer: QueuedTransfer): boolean {
    transfer.changeStatus(ST | DN | ER | EW | NR, 0);
    const error = transfer.repeats() ? 0 : this.readControlBlock(transfer);
    if (error !== 0) {
      transfer.markError(error);
      this.isBusy[transfer.at] = 0;
      return true;
    }
    if (this.queuedInRack[transfer.rack] === QUEUE_LENGTH) {
      this.deferred.push(transfer);
      return false;
    }
    transfer.changeStatus(0, EW);
    transfer.isQueued = true;
    transfer.older = this.newest;
    transfer.newer = undefined;
    if (this.newest === undefined) this.oldest = transfer;
    else this.newest.newer = transfer;
    this.newest = transfer;
    if (++this.queuedInRack[transfer.rack]! === QUEUE_LENGTH) this.showQueueFull(transfer.rack, true);
    const isAlone = ++this.queuedInSlot[transfer.slotNumber]! === 1;
    this.activate(isAlone ? transfer : this.oldestForSlotOf(transfer)!);
    this.carrier?.(transfer);
    if (this.requests.observed) this.requests.next(transfer);
    return true;
  }

  /** 1785-UM012D, 6-14 and 6-17: a slot has one active transfer, whose 4 s start when it becomes that one. */
  private activate(oldest: QueuedTransfer): void {
    if (oldest.isActive || !this.isOpen) return;
    oldest.isActive = true;
    oldest.deadlineMs = this.scheduler.now() + TIMEOUT_MS;
    if (!this.timeout.isSet) this.timeout.set(TIMEOUT_MS);
  }

  private oldestForSlotOf({ slotNumber }: QueuedTransfer): QueuedTransfer | undefined {
    for (let one = this.oldest; one !== undefined; one = one.newer)
      if (one.slotNumber === slotNumber) return one;
    return undefined;
  }

  /** 1785-6.5.14, B-2: the high bytes of S:7, S:32 and S:34. Assumed: a bit clears once there is room. */
  private showQueueFull(rack: number, isFull: boolean): void {
    const status = RACK_STATUS[rack >> 3];
    if (status) writeBits(this.words, status.faults, 0x100 << (rack & 7), isFull);
  }

  /** Gives 0, or the error that the block's words deserve. */
  private readControlBlock(transfer: QueuedTransfer): number {
    const { words } = this;
    const { at, setup } = transfer;
    const slot = transfer.isElement ? words[at + TRANSFER_WORD.RGS]! : packSlot(setup!);
    const length = words[at + TRANSFER_WORD.RLEN]!;
    if (slot < 0 || slot >> 4 >= RACKS) return ERROR.NO_SUCH_RACK;
    if (length < 0 || length > MAX_TRANSFER_WORDS) return ERROR.WRONG_LENGTH;
    const offset = dataOffset(words, this.layout, at, length || 1);
    if (offset < 0) return ERROR.PAST_END_OF_FILE;
    transfer.direction = setup!.direction;
    transfer.slotNumber = slot;
    transfer.rack = slot >> 4;
    transfer.group = (slot >> 1) & 7;
    transfer.module = slot & 1;
    transfer.isLengthOpen = length === 0;
    transfer.aimAt(offset, length || Math.min(MAX_TRANSFER_WORDS, this.layout.fileAt(offset).end - offset));
    transfer.noteControlBlock();
    return 0;
  }

  /** The transfer keeps its own links, so that a walk which has come to it can go on. */
  private dequeue(transfer: QueuedTransfer): void {
    const { older, newer } = transfer;
    if (older === undefined) this.oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.newest = older;
    else newer.older = older;
    if (this.queuedInRack[transfer.rack]!-- === QUEUE_LENGTH) this.showQueueFull(transfer.rack, false);
    transfer.isQueued = transfer.isActive = false;
    if (--this.queuedInSlot[transfer.slotNumber]! > 0) this.activate(this.oldestForSlotOf(transfer)!);
  }

  private timeOut(transfer: QueuedTransfer): void {
    transfer.fail(ERROR.TIMEOUT);
    this.withdrawals.next({ transfer, reason: "timeout" });
  }

  /** Ends the transfers that are overdue, and gives the time until the next one is. */
  private expire(): number | undefined {
    for (;;) {
      let first: QueuedTransfer | undefined;
      for (const one of this.queued())
        if (one.isActive && one.deadlineMs < (first?.deadlineMs ?? Infinity)) first = one;
      if (!first) return undefined;
      const leftMs = first.deadlineMs - this.scheduler.now();
      if (leftMs > HALF_A_MICROSECOND_MS) return leftMs;
      this.timeOut(first);
    }
  }
}
