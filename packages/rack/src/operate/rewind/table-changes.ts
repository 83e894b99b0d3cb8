import { type Address, isDirect } from "@mvi71/plc-sim";
import type { Journal, Moment } from "../journal.js";
import { isBefore } from "./moments.js";

const BITS = 16;

/** A bit's last change, or a moment since which it has not changed. It is frozen, to spare checkpoints a look. */
export interface LastChange {
  readonly moment: Moment;
  readonly isExact: boolean;
}

/** When each bit of the data table last changed, which spares a rewind the replay that would look for it. */
export class TableChanges {
  private words!: Int16Array;
  private bytes!: Uint8Array;
  private seen!: Int16Array;
  private seenBytes!: Uint8Array;
  /** By word and bit. */
  private changes = new Map<number, LastChange[]>();
  private start!: LastChange;

  constructor(private readonly journal: Journal) {
    this.begin();
  }

  /** Call it after each event and action. */
  look(): void {
    const { words, seen } = this;
    if (words !== this.journal.rack.processor.words) return this.begin();
    if (Buffer.compare(this.bytes, this.seenBytes) === 0) return;
    const change = Object.freeze({ moment: this.journal.now, isExact: true });
    for (let offset = 0; offset < words.length; offset++) {
      if (words[offset] !== seen[offset])
        this.note(offset, (words[offset]! ^ seen[offset]!) & 0xffff, change);
    }
    seen.set(words);
  }

  /** Undefined unless the address is one bit, word or float. */
  lastChangeOf(address: Address): LastChange | undefined {
    const { kind, indexed } = address;
    if (!isDirect(address) || indexed || kind === "string" || kind === "structure") return undefined;
    const first = this.journal.rack.plan.program.layout.offsetOf(address);
    const bits = (kind === "float" ? [first, first + 1] : [first]).flatMap(
      (at) => this.changes.get(at) ?? [],
    );
    const own = address.bit === undefined ? bits : bits.slice(address.bit, address.bit + 1);
    return own.reduce((last, change) => (supersedes(change, last) ? change : last), this.start);
  }

  private note(offset: number, flipped: number, change: LastChange): void {
    let bits = this.changes.get(offset);
    if (!bits) this.changes.set(offset, (bits = Array<LastChange>(BITS).fill(this.start)));
    for (let bit = 0; flipped >> bit; bit++) if ((flipped >> bit) & 1) bits[bit] = change;
  }

  private begin(): void {
    const bytesOf = ({ buffer, byteOffset, byteLength }: Int16Array): Uint8Array =>
      new Uint8Array(buffer, byteOffset, byteLength);
    this.words = this.journal.rack.processor.words;
    this.seen = this.words.slice();
    [this.bytes, this.seenBytes] = [bytesOf(this.words), bytesOf(this.seen)];
    this.changes = new Map();
    this.start = Object.freeze({ moment: this.journal.now, isExact: false });
  }
}

function supersedes(change: LastChange, last: LastChange): boolean {
  return isBefore(last.moment, change.moment) || (change.isExact && !isBefore(change.moment, last.moment));
}
