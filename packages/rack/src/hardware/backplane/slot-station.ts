import { copyWords } from "@mvi71/module";
import type { BlockTransfer } from "@mvi71/plc-sim";
import { TRANSFER_FAULTS } from "../faults/fault-kinds.js";
import { faultSwitches } from "../faults/fault-switch.js";
import type { TransferFaults } from "./transfer-faults.js";
import { BLOCK_WORDS, type Card, UNDESCRIBED_CARD } from "./cards.js";

/** One slot's end of the backplane: its card, the faults on it alone, and the words that last crossed. */
export class SlotStation {
  /** Words that a BTR gets whatever the card says, by their place in the block. */
  readonly pins = new Map<number, number>();
  readonly written = new Int16Array(BLOCK_WORDS);
  /** What the card gives a BTR. For one that nobody described, that is the BTR's own buffer. */
  offered: Int16Array | undefined = undefined;

  constructor(
    readonly card: Card,
    readonly faults: TransferFaults = faultSwitches(TRANSFER_FAULTS),
  ) {}

  /** A BTR gets just the words that the card always has. */
  get isPlain(): boolean {
    return this.card.data !== undefined && this.pins.size === 0 && !this.faults.checksum.active;
  }

  /** Where nobody has said what the card chooses, it takes all that the data file has room for. */
  chooseLength({ direction, length: room }: BlockTransfer): number {
    if (!this.card.chooseLength) return BLOCK_WORDS;
    const length = this.card.chooseLength(direction);
    return length === undefined ? room : Math.max(length, Math.max(...this.pins.keys()) + 1);
  }

  /** Reads the card for a BTR at the instant that it ends, so that a value set meanwhile is not undone. */
  offer({ buffer }: BlockTransfer): Int16Array {
    const { card } = this;
    return (this.offered = card === UNDESCRIBED_CARD ? buffer : (card.data ?? this.readCard()));
  }

  /** Fills a BTR's words with what the card offers, and with the pins. */
  answer(transfer: BlockTransfer): void {
    const { words, length } = transfer;
    const offered = this.offer(transfer);
    if (length === BLOCK_WORDS) words.set(offered);
    else copyWords(offered, 0, words, 0, length);
    if (this.pins.size > 0) for (const [index, value] of this.pins) if (index < length) words[index] = value;
  }

  take({ words }: BlockTransfer): void {
    this.written.set(words);
    if (!this.card.data) this.card.write(words);
  }

  private readCard(): Int16Array {
    const words = this.offered ?? new Int16Array(BLOCK_WORDS);
    this.card.read(words);
    return words;
  }
}
