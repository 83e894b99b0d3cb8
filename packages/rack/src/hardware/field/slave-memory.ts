import { type FloatStore, isBitTable, type SlaveStore, type Table } from "@mvi71/module";
import type { SchedulerLike } from "rxjs";
import { floatBits, type FloatOrder } from "../../base/float-words.js";
import { InputError, type Place } from "../../base/input-error.js";
import { deriveSeed } from "../../base/random.js";
import type { Register } from "./datasheet-number.js";
import type { DeviceCause } from "./device-cause.js";
import { Follower, type Following } from "./follower.js";
import { type Movement, MOVEMENTS, type Signal, signalOf } from "./movement.js";
import { layoutOf, type RegisterType, toRegisters } from "./register-types.js";
import { ADDRESS_COUNT, type AddressRange, ValueTable } from "./value-table.js";

export const TABLES = ["holding", "input", "coil", "discrete"] as const satisfies Table[];

type Source = number | readonly number[] | Movement | Following;

/** The keys that give a 32-bit value, and their types. */
export const WIDE_TYPES = { float: "float32", int32: "int32", uint32: "uint32" } as const;
type WideKey = keyof typeof WIDE_TYPES;

export type WideContent = Partial<Record<WideKey, Source>> & { readonly order?: FloatOrder | undefined };

/** What a rack file puts at an address. */
export type Content = Source | WideContent;

/** The registers of one typed value. */
export interface WideValue extends Register {
  readonly type: RegisterType;
  readonly order: FloatOrder;
}

export interface MemoryPlan {
  /** Tables that are not named here do not exist. Without it, every address of every table does. */
  readonly ranges?: Partial<Record<Table, readonly AddressRange[] | undefined>> | undefined;
  /** Holding addresses from here on are Enron floats, 32 bits each. */
  readonly floatStart?: number | undefined;
}

const EVERY_ADDRESS = [{ first: 0, last: ADDRESS_COUNT - 1 }];
const BIT_LIMITS = [0, 1] as const;
const WORD_LIMITS = [-32768, 65535] as const;

/** A simulated slave's registers and bits. */
export class SlaveMemory implements SlaveStore {
  readonly tables: Readonly<Record<Table, ValueTable>>;
  readonly floats: FloatStore | undefined;
  readonly followers: Follower[] = [];
  /** Those that the rack file gave a type. */
  readonly wideValues: WideValue[] = [];
  private readonly declared = new Map<string, WideValue>();
  private readonly enronFloats: ValueTable;

  constructor(
    private readonly scheduler: SchedulerLike,
    { ranges, floatStart }: MemoryPlan,
    private readonly seed: number,
  ) {
    const table = (name: Table, mask: number): ValueTable => {
      const existing = ranges ? (ranges[name] ?? []).toSorted((a, b) => a.first - b.first) : EVERY_ADDRESS;
      return new ValueTable(scheduler, mask, existing);
    };
    this.tables = {
      holding: table("holding", 0xffff),
      input: table("input", 0xffff),
      coil: table("coil", 1),
      discrete: table("discrete", 1),
    };
    const floats = (this.enronFloats = table("holding", 0xffffffff));
    this.floats =
      floatStart === undefined
        ? undefined
        : {
            start: floatStart,
            has: (address, count) => floats.lengthFrom(address) >= count,
            read: (address) => floats.read(address),
            write: (address, bits) => floats.write(address, bits),
          };
  }

  has(table: Table, address: number, count: number): boolean {
    return this.lengthFrom(table, address) >= count;
  }

  read(table: Table, address: number): number {
    return this.tableOf(table).read(address);
  }

  write(table: Table, address: number, value: number): void {
    this.tableOf(table).write(address, value);
  }

  isEnronFloat(table: Table, address: number): boolean {
    return table === "holding" && this.floats !== undefined && address >= this.floats.start;
  }

  /** How many addresses of the same kind exist in a row from this one. */
  lengthFrom(table: Table, address: number): number {
    const length = this.tableOf(table).lengthFrom(address);
    const beforeFloats = table === "holding" && this.floats && address < this.floats.start;
    return beforeFloats ? Math.min(length, this.floats.start - address) : length;
  }

  /** Returns what gives a memory the contents that this one has now. */
  snapshot(): (target: SlaveMemory) => void {
    const tablesOf = (memory: SlaveMemory): ValueTable[] => [
      ...Object.values(memory.tables),
      memory.enronFloats,
    ];
    const copies = tablesOf(this).map((table) => table.snapshot());
    const levels = this.followers.map((follower) => follower.read());
    return (target) => {
      tablesOf(target).forEach((table, index) => copies[index]!(table));
      levels.forEach((level, index) => target.followers[index]?.moveTo(level));
    };
  }

  /** What the device did by itself to give an address its present value. Undefined if it was written, or loaded. */
  causeOf(table: Table, address: number): DeviceCause | undefined {
    return this.tableAt(table, address).causeOf(address);
  }

  noteCause(table: Table, address: number, count: number, cause: DeviceCause): void {
    for (let index = 0; index < count; index++)
      this.tableAt(table, address).noteCause(address + index, cause);
  }

  requireRoom(table: Table, address: number, count: number): void {
    if (this.has(table, address, count)) return;
    throw new InputError(
      `This slave has no ${table} address ${address + count - 1}. Widen its "ranges", or move the value.`,
    );
  }

  /** Takes a type from the register map, which a value that moves there then has too. */
  declare(value: WideValue): void {
    this.declared.set(`${value.table}:${value.address}`, value);
  }

  declaredAt({ table, address }: Register): WideValue | undefined {
    return this.declared.get(`${table}:${address}`);
  }

  /** Fills addresses from the rack file. */
  load(table: Table, address: number, content: Content, place: Place): void {
    const { source, ...stated } = splitContent(content);
    const enron = this.isEnronFloat(table, address);
    const isMoving = typeof source === "object" && !Array.isArray(source);
    const mapped =
      isMoving && !stated.type && !enron && !isBitTable(table)
        ? this.declaredAt({ table, address })
        : undefined;
    const { type, order } = mapped ?? stated;
    if (enron && (type !== "float32" || order)) {
      throw new InputError(
        `Address ${address} is at or above floatStart. Write it as { float: 1.5 }, with no order.`,
      );
    }
    if (type && !order && !enron) {
      throw new InputError(
        `A ${type === "float32" ? "float" : "32-bit integer"} needs its byte order. Add "order": ABCD has the high word first, and CDAB the low word.`,
      );
    }
    const limits = type ? layoutOf(type).range : isBitTable(table) ? BIT_LIMITS : WORD_LIMITS;
    const moving = isMoving
      ? this.movingValue(source as Movement | Following, { table, address }, limits, place)
      : undefined;
    const values: Signal[] = moving
      ? [moving.signal]
      : [source as number[]].flat().map((value) => () => value);
    const cells = values.flatMap((value) => (type ? wideCells(value, type, order) : [value]));
    this.requireRoom(table, address, cells.length);
    if (type && order && !mapped)
      values.forEach((_, index) =>
        this.wideValues.push({ table, address: address + 2 * index, type, order }),
      );
    const target = this.tableAt(table, address);
    if (moving) target.drive(address, cells, moving.cause);
    else cells.forEach((cell, index) => target.write(address + index, cell(0)));
  }

  private tableAt(table: Table, address: number): ValueTable {
    return this.isEnronFloat(table, address) ? this.enronFloats : this.tableOf(table);
  }

  /** Every register of every poll comes this way, and V8 is slow to look up a key that varies. */
  private tableOf(table: Table): ValueTable {
    const { holding, input, coil, discrete } = this.tables;
    return table === "holding" ? holding : table === "input" ? input : table === "coil" ? coil : discrete;
  }

  private movingValue(
    source: Movement | Following,
    { table, address }: Register,
    [low, high]: readonly [number, number] = [-Infinity, Infinity],
    place: Place,
  ): { signal: Signal; cause: () => DeviceCause } {
    if (!("follows" in source)) {
      const seed = deriveSeed(this.seed, TABLES.indexOf(table) * ADDRESS_COUNT + address);
      const movement = MOVEMENTS.find((name) => source[name])!;
      return { signal: signalOf(source, seed), cause: () => ({ kind: "moves", movement }) };
    }
    const follower = new Follower(this.scheduler, source, place);
    this.followers.push(follower);
    // An instrument stops at the end of its range, where a counter wraps.
    const signal = isBitTable(table)
      ? (): number => Math.min(high, Math.abs(follower.read()))
      : (): number => Math.min(high, Math.max(low, follower.read()));
    return { signal, cause: () => follower.cause };
  }
}

function splitContent(content: Content): {
  source: Source;
  type?: RegisterType;
  order?: FloatOrder | undefined;
} {
  const wide = content as WideContent;
  const key = (Object.keys(WIDE_TYPES) as WideKey[]).find((name) => wide[name] !== undefined);
  return key
    ? { source: wide[key]!, type: WIDE_TYPES[key], order: wide.order }
    : { source: content as Source };
}

function wideCells(value: Signal, type: RegisterType, order: FloatOrder | undefined): Signal[] {
  if (order === undefined) return [(timeMs) => floatBits(value(timeMs))];
  return Array.from(
    { length: layoutOf(type).words },
    (_, index) => (timeMs: number) => toRegisters(type, order, value(timeMs))[index]!,
  );
}
