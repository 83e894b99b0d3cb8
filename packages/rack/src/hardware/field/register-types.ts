import { shortestDecimal } from "@mvi71/plc-sim";
import type { FloatOrder } from "../../base/float-words.js";

interface RegisterLayout {
  readonly words: number;
  /** The least and the greatest value of a whole-number type. */
  readonly range?: readonly [number, number];
  get(view: DataView): number;
  set(view: DataView, value: number): void;
}

/** The numbers that devices keep in one or more registers. 64-bit integers are exact up to 2^53. */
const REGISTER_TYPES = {
  int16: {
    words: 1,
    range: [-(2 ** 15), 2 ** 15 - 1],
    get: (view) => view.getInt16(0),
    set: (view, value) => view.setInt16(0, value),
  },
  uint16: {
    words: 1,
    range: [0, 2 ** 16 - 1],
    get: (view) => view.getUint16(0),
    set: (view, value) => view.setUint16(0, value),
  },
  int32: {
    words: 2,
    range: [-(2 ** 31), 2 ** 31 - 1],
    get: (view) => view.getInt32(0),
    set: (view, value) => view.setInt32(0, value),
  },
  uint32: {
    words: 2,
    range: [0, 2 ** 32 - 1],
    get: (view) => view.getUint32(0),
    set: (view, value) => view.setUint32(0, value),
  },
  int64: {
    words: 4,
    range: [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
    get: (view) => Number(view.getBigInt64(0)),
    set: (view, value) => view.setBigInt64(0, BigInt(value)),
  },
  uint64: {
    words: 4,
    range: [0, Number.MAX_SAFE_INTEGER],
    get: (view) => Number(view.getBigUint64(0)),
    set: (view, value) => view.setBigUint64(0, BigInt(value)),
  },
  float32: {
    words: 2,
    get: (view) => shortestDecimal(view.getFloat32(0)),
    set: (view, value) => view.setFloat32(0, value),
  },
  float64: { words: 4, get: (view) => view.getFloat64(0), set: (view, value) => view.setFloat64(0, value) },
} as const satisfies Record<string, RegisterLayout>;

export type RegisterType = keyof typeof REGISTER_TYPES;

export function layoutOf(type: RegisterType): RegisterLayout {
  return REGISTER_TYPES[type];
}

const scratch = new DataView(new ArrayBuffer(8));

function byteOffset(order: FloatOrder, index: number, words: number): number {
  return 2 * (order === "CDAB" || order === "DCBA" ? words - 1 - index : index);
}

export function swapsBytes(order: FloatOrder): boolean {
  return order === "BADC" || order === "DCBA";
}

/** The registers that hold a value, unsigned. A whole-number type rounds it, and wraps. */
export function toRegisters(type: RegisterType, order: FloatOrder, value: number): number[] {
  const { words, range, set } = layoutOf(type);
  set(scratch, range ? Math.round(value) : value);
  const registers: number[] = [];
  for (let index = 0; index < words; index++)
    registers.push(scratch.getUint16(byteOffset(order, index, words), swapsBytes(order)));
  return registers;
}

/** The value that starts at the first of these registers. */
export function fromRegisters(type: RegisterType, order: FloatOrder, registers: readonly number[]): number {
  const { words, get } = layoutOf(type);
  for (let index = 0; index < words; index++)
    scratch.setUint16(byteOffset(order, index, words), registers[index]!, swapsBytes(order));
  return get(scratch);
}
