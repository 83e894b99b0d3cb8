import { Emitter, Timer } from "@mvi71/module";
import type { BlockTransfer, Processor } from "@mvi71/plc-sim";
import type { Observable, SchedulerLike } from "rxjs";
import type { TransferPhase } from "../rack-event.js";
import { type Card, UNDESCRIBED_CARD } from "./cards.js";
import { Chassis, type TransferRoute } from "./chassis.js";
import type { MidScanEndings } from "./mid-scan-endings.js";
import { type Slot, slotKey } from "./slot.js";
import { SlotStation } from "./slot-station.js";
import type { TransferFaults } from "./transfer-faults.js";
import { LOCAL_TIMING, REMOTE_TIMING, type RemoteRate } from "./transfer-timing.js";

const CHECKSUM_ERROR = -5;
export const TIMEOUT_ERROR = -9;

/** A step in the life of a transfer. `transfer` is only valid during the emission. */
export interface TransferStep {
  readonly phase: TransferPhase;
  readonly transfer: BlockTransfer;
  readonly error: number | undefined;
}

interface BackplaneOptions {
  readonly scheduler: SchedulerLike;
  readonly processor: Processor;
  readonly remoteRacks: ReadonlyMap<number, RemoteRate>;
  /** Without it, transfers end between scans. */
  readonly midScan?: MidScanEndings | undefined;
  /** The faults that strike every slot. */
  readonly faults: TransferFaults;
}

/** Carries each block transfer from the processor to the card in its slot. */
export class Backplane implements TransferRoute {
  private readonly stations: (SlotStation | undefined)[] = [];
  private readonly chassis: (Chassis | undefined)[] = [];
  private readonly steps = new Emitter<TransferStep>();
  /** How many switches that stall transfers are on, in any slot. */
  private stallingFaults = 0;
  /** Each slot and direction whose last transfer ended in ER. */
  private readonly failing = new Set<number>();
  private readonly afterWithdrawals: Timer;
  private readonly racks: Processor["racks"];
  readonly steps$: Observable<TransferStep> = this.steps;

  constructor(private readonly options: BackplaneOptions) {
    const { processor, scheduler, faults } = options;
    this.racks = processor.racks;
    this.followFaults(faults);
    processor.carryTransfersBy((transfer) => this.accept(transfer));
    processor.urgentTransfers$.subscribe((transfer) => this.chassisOf(transfer.rack).rush(transfer));
    // Leaving Run withdraws every transfer in turn, and none of them may start in between.
    this.afterWithdrawals = new Timer(scheduler, () => this.review());
    processor.transferWithdrawals$.subscribe(({ transfer, reason }) => {
      this.chassisOf(transfer.rack).withdraw(transfer);
      if (reason === "timeout") this.report("error", transfer, TIMEOUT_ERROR);
      else this.report("cancelled", transfer);
      this.afterWithdrawals.start(0);
    });
    processor.racks.changes$.subscribe(() => this.review());
    processor.mode$.subscribe(() => this.failing.clear());
  }

  /** What flashes the processor's I/O light (manual 4.2.2). */
  get hasFailingTransfers(): boolean {
    return this.failing.size > 0;
  }

  /** @param faults The card's own switches, if it keeps them itself. */
  plug(slot: Slot, card: Card, faults?: TransferFaults): SlotStation {
    const chassis = this.chassisOf(slot.rack);
    const station = (this.stations[slotKey(slot)] = new SlotStation(card, faults));
    if (!card.data) chassis.follow(slotKey(slot), card.readiness$);
    this.followFaults(station.faults);
    return station;
  }

  /** A slot that nothing was plugged into holds a card that nobody described. */
  stationAt(slot: Slot): SlotStation {
    return this.stations[slotKey(slot)] ?? this.plug(slot, UNDESCRIBED_CARD);
  }

  /** Pins here each word that is pinned on another backplane. */
  copyPins(from: Backplane): void {
    from.stations.forEach((station, key) => {
      const { pins } = this.stationAt({ rack: key >> 4, group: (key >> 1) & 7, module: key & 1 });
      station?.pins.forEach((value, index) => pins.set(index, value));
    });
  }

  canMove(transfer: BlockTransfer): boolean {
    const { card, faults } = this.stationOf(transfer);
    const { faults: everywhere } = this.options;
    const isRead = transfer.direction === "read";
    if (this.stallingFaults > 0 && (stalls(faults, isRead) || stalls(everywhere, isRead))) return false;
    if (!this.racks.isScanned(transfer.rack, transfer.group)) return false;
    return card === UNDESCRIBED_CARD || (isRead ? card.canRead : card.canWrite);
  }

  get isClear(): boolean {
    return this.stallingFaults === 0 && this.racks.isAllNormal;
  }

  report(phase: TransferPhase, transfer: BlockTransfer, error?: number): void {
    if (phase === "error") this.failing.add(routeKey(transfer));
    else if (phase === "done" && this.failing.size > 0) this.failing.delete(routeKey(transfer));
    if (this.steps.observed) this.steps.next({ phase, transfer, error });
  }

  finished(transfer: BlockTransfer): void {
    const station = this.stationOf(transfer);
    const { midScan, faults } = this.options;
    const isUneventful =
      !this.steps.observed && !midScan && this.failing.size === 0 && !faults.checksum.active;
    // While nobody looks at a plain card's words on their way, they go straight to the data table.
    if (isUneventful && transfer.direction === "read" && station.isPlain)
      transfer.complete(station.offer(transfer));
    else this.deliver(transfer, station);
  }

  private deliver(transfer: BlockTransfer, station: SlotStation): void {
    const { midScan, faults } = this.options;
    if (station.faults.checksum.strike() ?? faults.checksum.strike()) {
      this.report("error", transfer, CHECKSUM_ERROR);
      return midScan ? this.endMidScan(midScan, transfer, CHECKSUM_ERROR) : transfer.fail(CHECKSUM_ERROR);
    }
    if (transfer.direction === "read") station.answer(transfer);
    this.report("done", transfer);
    if (transfer.direction === "write") station.take(transfer);
    if (midScan) this.endMidScan(midScan, transfer);
    else transfer.complete();
  }

  /** The next transfer for the slot becomes the active one only at the ending, so its chassis has to look again then. */
  private endMidScan(midScan: MidScanEndings, transfer: BlockTransfer, error?: number): void {
    midScan.take(transfer, () => {
      if (error === undefined) transfer.complete();
      else transfer.fail(error);
      this.chassisOf(transfer.rack).review();
    });
  }

  private accept(transfer: BlockTransfer): void {
    if (!transfer.isLengthOpen || transfer.chooseLength(this.stationOf(transfer).chooseLength(transfer)))
      this.chassisOf(transfer.rack).enqueue(transfer);
  }

  private followFaults({ backplane, btr, btw }: TransferFaults): void {
    for (const fault of [backplane, btr, btw]) {
      if (fault.active) this.stallingFaults++;
      fault.changes$.subscribe((isActive) => {
        this.stallingFaults += isActive ? 1 : -1;
        this.review();
      });
    }
  }

  private review(): void {
    for (const chassis of this.chassis) chassis?.review();
  }

  private stationOf(transfer: BlockTransfer): SlotStation {
    return this.stations[transfer.slotNumber] ?? this.stationAt(transfer);
  }

  private chassisOf(rack: number): Chassis {
    return (this.chassis[rack] ??= this.buildChassis(rack));
  }

  private buildChassis(rack: number): Chassis {
    const { remoteRacks, scheduler } = this.options;
    const rate = remoteRacks.get(rack);
    if (rate === undefined) return new Chassis(scheduler, LOCAL_TIMING, this);
    const timing = REMOTE_TIMING[rate];
    const racksOnLink = [...remoteRacks.values()].filter((other) => other === rate).length;
    return new Chassis(scheduler, { ...timing, rackScanMs: timing.rackScanMs * racksOnLink }, this);
  }
}

function routeKey(transfer: BlockTransfer): number {
  return 2 * transfer.slotNumber + (transfer.direction === "read" ? 0 : 1);
}

function stalls({ backplane, btr, btw }: TransferFaults, isRead: boolean): boolean {
  return backplane.active || (isRead ? btr : btw).active;
}
