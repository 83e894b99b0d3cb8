import type { SchedulerLike } from "rxjs";
import type { DeviceCause } from "./device-cause.js";
import type { Signal } from "./movement.js";

export const ADDRESS_COUNT = 65_536;

/** A table keeps its values in pages of 2 to this power, so that it takes memory only where it has some. */
const PAGE_BITS = 8;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

export interface AddressRange {
  readonly first: number;
  readonly last: number;
}

interface MovingValue {
  readonly signal: Signal;
  /** Both halves of a float stop together. */
  readonly span: AddressRange;
  cause(): DeviceCause;
}

/** One of a slave's tables. A value may move with time, until something writes to it. */
export class ValueTable {
  private pages: (Uint32Array | undefined)[] = [];
  private readonly moving = new Map<number, MovingValue>();
  /** All that ever moved, so that a snapshot can start them again. */
  private readonly driven = new Map<number, MovingValue>();
  private causes = new Map<number, DeviceCause>();

  /**
   * @param mask The bits that a value has.
   * @param ranges The addresses that exist.
   */
  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly mask: number,
    readonly ranges: readonly AddressRange[],
  ) {}

  /** How many addresses exist in a row from this one. */
  lengthFrom(address: number): number {
    let next = address;
    for (const { first, last } of this.ranges) if (first <= next && next <= last) next = last + 1;
    return next - address;
  }

  /** Unsigned. */
  read(address: number): number {
    const moving = this.moving.size > 0 ? this.moving.get(address) : undefined;
    if (moving) return (Math.round(moving.signal(this.scheduler.now())) & this.mask) >>> 0;
    return this.pages[address >> PAGE_BITS]?.[address & PAGE_MASK] ?? 0;
  }

  write(address: number, value: number): void {
    const span = this.moving.size > 0 ? this.moving.get(address)?.span : undefined;
    for (let held = span?.first ?? 0; span && held <= span.last; held++) {
      this.store(held, this.read(held));
      this.moving.delete(held);
    }
    this.store(address, value & this.mask);
    if (this.causes.size > 0) this.causes.delete(address);
  }

  causeOf(address: number): DeviceCause | undefined {
    return this.moving.get(address)?.cause() ?? this.causes.get(address);
  }

  /** It holds until the next write. */
  noteCause(address: number, cause: DeviceCause): void {
    this.causes.set(address, cause);
  }

  /** Returns what gives a table the values and movements that this one has now. */
  snapshot(): (target: ValueTable) => void {
    const copyOf = (pages: ValueTable["pages"]): ValueTable["pages"] => pages.map((page) => page?.slice());
    const [pages, moving, causes] = [copyOf(this.pages), [...this.moving], [...this.causes]];
    return (target) => {
      target.pages = copyOf(pages);
      target.moving.clear();
      target.causes = new Map(causes);
      // A value that follows a point must follow the one in the target's rack.
      for (const [address, value] of moving) target.moving.set(address, target.driven.get(address) ?? value);
    };
  }

  /** Makes the addresses from `first` on follow the signals, as one value. */
  drive(first: number, signals: readonly Signal[], cause: () => DeviceCause): void {
    const span = { first, last: first + signals.length - 1 };
    signals.forEach((signal, index) => {
      const value = { signal, span, cause };
      this.moving.set(first + index, value);
      this.driven.set(first + index, value);
    });
  }

  private store(address: number, value: number): void {
    (this.pages[address >> PAGE_BITS] ??= new Uint32Array(PAGE_MASK + 1))[address & PAGE_MASK] = value;
  }
}
