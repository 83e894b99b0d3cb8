import type { FloatOrder } from "../../base/float-words.js";
import type { ListedPoint } from "../../files/register-map/read-point-list.js";
import { layoutOf, swapsBytes } from "../../hardware/field/register-types.js";
import { type Allocator, wordAfter } from "../supervision/index.js";
import { widthOf } from "./merge-points.js";

const WORD = 2 ** 16;
/** The sign bit, the exponent and the hidden bit leave a float this many bits for a whole number. */
const FLOAT_BITS = 24;

/** A point that is a number, with where its registers and its value lie in the data table. */
export interface Conversion {
  readonly point: ListedPoint;
  /** The order in which its words stand from `registers` on. */
  readonly order: FloatOrder;
  readonly registers: string;
  readonly value: string;
}

export function isScaled({ scale, offset }: ListedPoint): boolean {
  return scale !== 1 || offset !== 0;
}

/** A PLC-5 has no long integer, so whatever is wider than a word, or scaled, is a float. */
export function isFloat(point: ListedPoint): boolean {
  return widthOf(point) > 1 || isScaled(point);
}

/** True if the value is its registers as they stand, so that a COP moves it. */
export function isPlain({ point, order }: Conversion): boolean {
  const isAsStored = point.type === "float32" || widthOf(point) === 1;
  return isAsStored && !isScaled(point) && isInOrder(point, order);
}

/** The legs of a rung that turns a point's registers into its value. Only the last one writes the value. */
export function readingLegs(free: Allocator, { point, order, registers, value }: Conversion): string[] {
  const words = isInOrder(point, order) ? registers : free.elements("N", widthOf(point), "work");
  const legs = words === registers ? [] : reorder(registers, words, widthOf(point), order);
  if (!isScaled(point) && point.type === "float32") return [...legs, `COP #${words} #${value} 1`];
  if (!isFloat(point)) return [...legs, `MOV ${words} ${value}`];
  if (point.type === "int16") return [...legs, `CPT ${value} ${scaling(words, point)}`];
  const work = free.elements("F", 1, "work");
  return [
    ...legs,
    ...(point.type === "float32" ? [`COP #${words} #${work} 1`] : joinWords(words, work, point)),
    isScaled(point) ? `CPT ${value} ${scaling(work, point)}` : `MOV ${work} ${value}`,
  ];
}

/** The legs of a rung that turns a point's value into its registers. A whole number is rounded, and held within its range. */
export function writingLegs(free: Allocator, { point, order, registers, value }: Conversion): string[] {
  const words = isInOrder(point, order) ? registers : free.elements("N", widthOf(point), "work");
  const last = words === registers ? [] : reorder(words, registers, widthOf(point), order);
  if (!isScaled(point) && point.type === "float32") return [`COP #${value} #${words} 2`, ...last];
  if (!isFloat(point)) return reorder(value, registers, 1, order);
  const work = free.elements("F", 1, "work");
  return [
    isScaled(point) ? `CPT ${work} ${unscaling(value, point)}` : `MOV ${value} ${work}`,
    ...(point.type === "float32" ? [`COP #${work} #${words} 2`] : splitWords(work, words, point)),
    ...last,
  ];
}

function isInOrder(point: ListedPoint, order: FloatOrder): boolean {
  return widthOf(point) === 1 ? !swapsBytes(order) : order === "ABCD";
}

/** Moves words between a device's order and ABCD. The same moves work in either direction. */
function reorder(from: string, to: string, count: number, order: FloatOrder): string[] {
  return Array.from({ length: count }, (_, index) => {
    const source = wordAfter(from, order === "CDAB" || order === "DCBA" ? count - 1 - index : index);
    const target = wordAfter(to, index);
    if (!swapsBytes(order)) return [`MOV ${source} ${target}`];
    return [`BTD ${source} 0 ${target} 8 8`, `BTD ${source} 8 ${target} 0 8`];
  }).flat();
}

/** An N word is signed, so each one that stands for unsigned bits needs 65536 added when it is negative. */
function joinWords(words: string, work: string, point: ListedPoint): string[] {
  return Array.from({ length: widthOf(point) }, (_, index) => {
    const word = wordAfter(words, index);
    const take = index === 0 ? `MOV ${word} ${work}` : `CPT ${work} ${work} * ${float(WORD)} + ${word}`;
    const isSigned = index === 0 && point.type.startsWith("int");
    return isSigned ? [take] : [take, `LES ${word} 0 ADD ${work} ${float(WORD)} ${work}`];
  }).flat();
}

/** No step overflows, which would set the processor's minor fault. */
function splitWords(work: string, words: string, point: ListedPoint): string[] {
  const [low, top] = layoutOf(point.type as "int16").range!;
  // The top of a 32-bit range is no float, and would be rounded up to a number outside it.
  const high = Math.min(top, top + 1 - (top + 1) / 2 ** FLOAT_BITS);
  const wrap = (span: number): string =>
    `GEQ ${work} ${float(span / 2 - 0.5)} SUB ${work} ${float(span)} ${work}`;
  const held = [
    `LES ${work} ${float(low)} MOV ${float(low)} ${work}`,
    `GRT ${work} ${float(high)} MOV ${float(high)} ${work}`,
    ...(low === 0 ? [wrap(top + 1)] : []),
  ];
  if (widthOf(point) === 1) return [...held, `MOV ${work} ${words}`];
  return [
    ...held,
    // Storing rounds to the nearest, so taking a half off rounds down. A tie may go one too low.
    `CPT ${words} ${work} | ${float(WORD)} - 0.5`,
    `CPT ${work} ${work} - ${words} * ${float(WORD)}`,
    `GEQ ${work} ${float(WORD - 0.5)} BST ADD ${words} 1 ${words} NXB CLR ${work} BND`,
    wrap(WORD),
    `MOV ${work} ${wordAfter(words, 1)}`,
  ];
}

function scaling(raw: string, { scale, offset }: ListedPoint): string {
  return `${raw}${scale === 1 ? "" : ` * ${float(scale)}`}${plus(offset)}`;
}

function unscaling(value: string, { scale, offset }: ListedPoint): string {
  if (scale === 1) return `${value}${plus(-offset)}`;
  return `${offset === 0 ? value : `( ${value}${plus(-offset)} )`} | ${float(scale)}`;
}

function plus(number: number): string {
  return number === 0 ? "" : ` ${number < 0 ? "-" : "+"} ${float(Math.abs(number))}`;
}

/** A constant with a decimal point, so that the arithmetic around it is in floats. */
function float(number: number): string {
  return String(Number(number.toPrecision(11))).replace(/^(-?\d+)(e|$)/, "$1.0$2");
}
