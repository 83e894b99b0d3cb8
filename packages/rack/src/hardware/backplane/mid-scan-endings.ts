import type { BlockTransfer, BlockTransferUse, Processor, Program } from "@mvi71/plc-sim";
import { RandomSequence } from "../../base/random.js";

/** Where in the scan transfers end: before any rung, or about half of them before the rung of this index. */
export type TransfersEnd = "between-rungs" | { readonly rungIndex: number };

interface HeldEnding {
  readonly transfer: BlockTransfer;
  readonly end: () => void;
  readonly rungIndex: number;
  readonly lastScan: number;
}

const sensitiveRungs = new WeakMap<BlockTransferUse, readonly number[]>();

/** The rungs that can tell where in the scan a transfer ended: those that touch its control block or its buffer. */
export function rungsAround(program: Program, transfer: BlockTransferUse): readonly number[] {
  if (!sensitiveRungs.has(transfer)) {
    const data = program.parseAddress(transfer.data);
    const { element } = data;
    const buffer = Array.from({ length: transfer.length }, (_, word) =>
      typeof element === "number" ? { ...data, element: element + word } : data,
    );
    const uses = [transfer.control, ...buffer].flatMap((address) => program.usesOf(address));
    const rungs = new Set(uses.map(({ rung }) => rung));
    sensitiveRungs.set(
      transfer,
      program.rungs.flatMap((rung, index) => (rungs.has(rung) ? [index] : [])),
    );
  }
  return sensitiveRungs.get(transfer)!;
}

/** A scan is one instant, so a transfer that is to end inside it is held until the next scan comes to its rung. */
export class MidScanEndings {
  private held: HeldEnding[] = [];
  private readonly random: RandomSequence;

  constructor(
    private readonly processor: Processor,
    private readonly where: TransfersEnd,
    seed: number,
  ) {
    this.random = new RandomSequence(seed);
    processor.betweenRungs((rungIndex) => this.held.length > 0 && this.release(rungIndex));
    processor.transferWithdrawals$.subscribe(({ transfer }) => {
      this.held = this.held.filter((ending) => ending.transfer !== transfer);
    });
  }

  /** Calls `end` now, or during the next scan. */
  take(transfer: BlockTransfer, end: () => void): void {
    const rungIndex = this.chooseRung(transfer);
    if (rungIndex === undefined) return end();
    this.held.push({ transfer, end, rungIndex, lastScan: this.processor.scanCount + 1 });
    this.processor.visit(rungIndex);
  }

  private chooseRung({ control }: BlockTransfer): number | undefined {
    // On hardware the place drifts, so a ladder that only misses its turn there must get others.
    if (this.where !== "between-rungs") return this.random.next() < 0.5 ? this.where.rungIndex : undefined;
    const { program } = this.processor;
    const use = program.blockTransfers.find((one) => one.control === control);
    const rungs = use ? rungsAround(program, use) : [...program.rungs.keys()];
    return rungs[Math.floor(this.random.next() * (rungs.length + 1))];
  }

  private release(rungIndex: number): boolean {
    const { scanCount } = this.processor;
    const isDue = (ending: HeldEnding): boolean =>
      ending.rungIndex === rungIndex || scanCount > ending.lastScan;
    if (!this.held.some(isDue)) return false;
    const due = this.held.filter(isDue);
    this.held = this.held.filter((ending) => !isDue(ending));
    for (const { end } of due) end();
    return true;
  }
}
