import { Timer } from "@mvi71/module";
import type { BlockTransfer } from "@mvi71/plc-sim";
import type { Observable, SchedulerLike } from "rxjs";
import type { TransferTiming } from "./transfer-timing.js";

const EVERY_SLOT = 0xffff;

/** What a chassis needs from the backplane that it belongs to. */
export interface TransferRoute {
  /** The card is ready for this transfer, and no fault stands in the way. */
  canMove(transfer: BlockTransfer): boolean;
  /** Only a card could hold a transfer up. */
  readonly isClear: boolean;
  report(phase: "start" | "stalled", transfer: BlockTransfer): void;
  finished(transfer: BlockTransfer): void;
}

/** One logical rack. It moves one transfer at a time, oldest first, and passes over silent cards. */
export class Chassis {
  private readonly waiting: BlockTransfer[] = [];
  private moving: BlockTransfer | undefined = undefined;
  private finishing = false;
  /** A bit for each slot whose card is not always ready. */
  private fitfulSlots = 0;
  private readonly transferEnd: Timer;
  private readonly nextRemoteScan: Timer;

  constructor(
    scheduler: SchedulerLike,
    private readonly timing: TransferTiming,
    private readonly route: TransferRoute,
  ) {
    this.transferEnd = new Timer(scheduler, () => this.finish());
    this.nextRemoteScan = new Timer(scheduler, () => this.review());
  }

  /** For a card that is not always ready. */
  follow(slotNumber: number, readiness$: Observable<void>): void {
    this.fitfulSlots |= bitOf(slotNumber);
    readiness$.subscribe(() => this.review());
  }

  enqueue(transfer: BlockTransfer): void {
    this.waiting.push(transfer);
    this.review();
  }

  /** Forgets a transfer. Call `review` once the processor has withdrawn all that it means to. */
  withdraw(transfer: BlockTransfer): void {
    if (transfer === this.moving) this.abandonMoving();
    this.removeWaiting(this.waiting.indexOf(transfer));
  }

  /** Moves a transfer in no time, if its card answers. */
  rush(transfer: BlockTransfer): void {
    if (!this.route.canMove(transfer)) return;
    if (transfer !== this.moving) this.route.report("start", transfer);
    this.withdraw(transfer);
    this.deliver(transfer);
  }

  /** Looks again at what can move, after a card or a fault has changed. */
  review(): void {
    if (this.finishing) return;
    const { moving, waiting } = this;
    let doubtful = this.doubtfulSlots;
    if (moving && !this.canMove(moving, doubtful)) {
      this.stall(moving);
      doubtful = this.doubtfulSlots;
    }
    let isFree = !this.moving && !this.nextRemoteScan.running;
    for (let index = 0; index < waiting.length; index++) {
      const transfer = waiting[index]!;
      if (!transfer.isActive) continue;
      if (!this.canMove(transfer, doubtful)) {
        transfer.noResponse();
      } else if (isFree) {
        this.removeWaiting(index--);
        this.start(transfer);
        // Whoever hears of a start or a stall may set a fault.
        doubtful = this.doubtfulSlots;
        isFree = !this.moving && !this.nextRemoteScan.running;
      } else {
        transfer.start();
      }
    }
  }

  private stall(moving: BlockTransfer): void {
    this.abandonMoving();
    this.waiting.unshift(moving);
    this.route.report("stalled", moving);
  }

  /** A bit for each slot in which a transfer might be held up. */
  private get doubtfulSlots(): number {
    return this.route.isClear ? this.fitfulSlots : EVERY_SLOT;
  }

  private canMove(transfer: BlockTransfer, doubtful: number): boolean {
    return (doubtful & bitOf(transfer.slotNumber)) === 0 || this.route.canMove(transfer);
  }

  private removeWaiting(index: number): void {
    if (index < 0) return;
    const waiting = this.waiting;
    // splice() would allocate its result on every transfer.
    for (let next = index + 1; next < waiting.length; next++) waiting[next - 1] = waiting[next]!;
    waiting.pop();
  }

  private abandonMoving(): void {
    this.moving = undefined;
    this.transferEnd.cancel();
  }

  private start(transfer: BlockTransfer): void {
    this.moving = transfer;
    this.transferEnd.start(this.timing.overheadMs + this.timing.wordMs * transfer.length);
    transfer.start();
    this.route.report("start", transfer);
  }

  private finish(): void {
    const transfer = this.moving!;
    this.moving = undefined;
    if (this.timing.rackScanMs > 0) this.nextRemoteScan.start(this.timing.rackScanMs);
    this.deliver(transfer);
  }

  private deliver(transfer: BlockTransfer): void {
    // The card and the processor both react to the end; the next transfer waits until they have.
    this.finishing = true;
    this.route.finished(transfer);
    this.finishing = false;
    this.review();
  }
}

function bitOf(slotNumber: number): number {
  return 1 << (slotNumber & 15);
}
