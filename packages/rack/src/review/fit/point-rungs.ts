import { isBitTable, Swap } from "@mvi71/module";
import { groupedBy } from "../../base/grouped.js";
import type { ListedPoint } from "../../files/register-map/read-point-list.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import { type Allocator, branch, type NewRung, series, wordAfter } from "../supervision/index.js";
import { type Conversion, isFloat, isPlain, isScaled, readingLegs, writingLegs } from "./conversions.js";
import { describeRequest, widthOf } from "./merge-points.js";
import { BITS_PER_WORD, type PlacedRequest, wordCountOf } from "./module-setup.js";

/** A rung with more legs than this no longer fits a screen. */
const MOST_LEGS = 8;

/** Elements of the data table that are some registers, word for word. */
interface Copy {
  readonly registers: string;
  readonly value: string;
  readonly wordsEach: number;
  elements: number;
}

/** The moves between one request's registers and the addresses of its points. */
interface PointMoves {
  readonly addresses: ReadonlyMap<ListedPoint, string>;
  /** Where the registers start, for each point that is not a plain copy of them. */
  readonly raw: ReadonlyMap<ListedPoint, string>;
  /** Lists of legs that only copy. Each list makes a rung. */
  readonly copies: readonly (readonly string[])[];
  /** A rung's outputs for each point that needs more than a copy. */
  readonly conversions: readonly NewRung[];
}

/** Gives each point of a request an address, and writes what moves it. `first` is the request's first word in the area's file. */
export function movePoints(free: Allocator, request: PlacedRequest, first: string): PointMoves {
  const { access, table, points, swap } = request;
  if (isBitTable(table)) return moveBits(free, request, first);
  const addresses = new Map<ListedPoint, string>();
  const raw = new Map<ListedPoint, string>();
  const copies: Copy[] = [];
  const conversions: NewRung[] = [];
  for (const [address, sharing] of groupedBy(points, (point) => point.address)) {
    const registers = wordAfter(first, address - request.address);
    const bits = sharing.filter(({ type }) => type === "bit");
    if (bits.length > 0) {
      const value = free.elements("B", 1, access);
      addCopy(copies, { registers, value, wordsEach: 1, elements: 1 });
      for (const point of bits) addresses.set(point, `${value}/${point.bit ?? 0}`);
    }
    for (const point of sharing.filter(({ type }) => type !== "bit")) {
      const value = free.elements(isFloat(point) ? "F" : "N", 1, access);
      const order = swap === Swap.none ? (point.order ?? "ABCD") : "ABCD";
      const conversion: Conversion = { point, order, registers, value };
      addresses.set(point, value);
      if (isPlain(conversion)) addCopy(copies, { registers, value, wordsEach: widthOf(point), elements: 1 });
      else {
        raw.set(point, registers);
        const legs = (access === "read" ? readingLegs : writingLegs)(free, conversion);
        conversions.push({ comment: describeConversion(conversion), text: branch(...legs) });
      }
    }
  }
  const legs = copies.map((copy) => copyText(copy, access));
  const lists = groupedBy(legs.keys(), (index) => Math.floor(index / MOST_LEGS)).values();
  return { addresses, raw, copies: [...lists].map((list) => list.map((index) => legs[index]!)), conversions };
}

/** Coils and discrete inputs go a word at a time, and keep their places in it. */
function moveBits(free: Allocator, request: PlacedRequest, registers: string): PointMoves {
  const { access, points } = request;
  const elements = wordCountOf(request);
  const value = free.elements("B", elements, access);
  const addressOf = (at: number): string =>
    `${wordAfter(value, Math.floor(at / BITS_PER_WORD))}/${at % BITS_PER_WORD}`;
  return {
    addresses: new Map(points.map((point) => [point, addressOf(point.address - request.address)])),
    copies: [[copyText({ registers, value, wordsEach: 1, elements }, access)]],
    raw: new Map(),
    conversions: [],
  };
}

/** The rungs for those moves, each behind a condition if one is given. */
export function moveRungs(request: PlacedRequest, moves: PointMoves, condition?: string): NewRung[] {
  const comment = `Command ${request.index} of port ${request.port} ${request.access}s ${describeRequest(request)}.`;
  return [...moves.copies.map((legs) => ({ comment, text: branch(...legs) })), ...moves.conversions].map(
    (rung) => ({ ...rung, text: series(condition, rung.text) }),
  );
}

/** A copy that carries on where the last one ends, on both sides, lengthens it. */
function addCopy(copies: Copy[], copy: Copy): void {
  const last = copies.at(-1);
  const follows =
    last &&
    wordAfter(last.value, last.elements) === copy.value &&
    wordAfter(last.registers, last.elements * last.wordsEach) === copy.registers;
  if (follows) last.elements += copy.elements;
  else copies.push(copy);
}

/** A COP's length counts elements of its destination. */
function copyText({ registers, value, wordsEach, elements }: Copy, access: PlacedRequest["access"]): string {
  const [from, to] = access === "read" ? [registers, value] : [value, registers];
  if (elements * wordsEach === 1) return `MOV ${from} ${to}`;
  return `COP #${from} #${to} ${access === "read" ? elements : elements * wordsEach}`;
}

function describeConversion({ point }: Conversion): string {
  const { name, slave, type, order, scale, offset, access } = point;
  const facts = [
    type,
    order && order !== "ABCD" && `in the order ${order}`,
    isScaled(point) && `times ${scale}${offset === 0 ? "" : ` plus ${offset}`}`,
  ];
  const held = access === "write" && isFloat(point) && type !== "float32";
  return `${name || "This"} is ${formatDatasheetNumber(point)} of slave ${slave}: ${facts.filter(Boolean).join(", ")}.${held ? " It is rounded, and held within the range of its type." : ""}`;
}
