import {
  DATA_WORDS,
  FunctionCode,
  isBitTable,
  MAX_BITS,
  MAX_COMMANDS,
  Swap,
  type Table,
} from "@mvi71/module";
import type { FloatOrder } from "../../base/float-words.js";
import { groupedBy } from "../../base/grouped.js";
import { InputError } from "../../base/input-error.js";
import { RepeatedProblems, RowError } from "../../base/repeated-problems.js";
import type { ListedPoint } from "../../files/register-map/read-point-list.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import { layoutOf } from "../../hardware/field/register-types.js";
import type { SlavePlan } from "../../hardware/field/slave-network.js";

const FUNCTIONS: Readonly<Record<Table, { read: number; one?: number; many?: number }>> = {
  coil: { read: FunctionCode.readCoils, one: FunctionCode.writeCoil, many: FunctionCode.writeCoils },
  discrete: { read: FunctionCode.readDiscreteInputs },
  input: { read: FunctionCode.readInputRegisters },
  holding: {
    read: FunctionCode.readHoldingRegisters,
    one: FunctionCode.writeRegister,
    many: FunctionCode.writeRegisters,
  },
};

const SWAP_CODES: Readonly<Record<FloatOrder, number>> = {
  ABCD: Swap.none,
  CDAB: Swap.words,
  DCBA: Swap.wordsAndBytes,
  BADC: Swap.bytes,
};

/** One Modbus request, for a run of neighbouring points of one device. */
export interface Request extends Pick<ListedPoint, "port" | "slave" | "access" | "table" | "address"> {
  /** In registers or bits. */
  readonly count: number;
  readonly function: number;
  /** Where it is not 0, the module puts every point's words in the order ABCD. */
  readonly swap: number;
  /** By their addresses. */
  readonly points: readonly ListedPoint[];
}

/** How many registers or bits a point takes. */
export function widthOf({ type }: ListedPoint): number {
  return type === "bit" ? 1 : layoutOf(type).words;
}

export function byDevice(points: readonly ListedPoint[]): [ListedPoint, ...ListedPoint[]][] {
  return [...groupedBy(points, ({ port, slave }) => `${port}.${slave}`).values()];
}

/** The lowest limit that any of a device's rows gives. */
export function maxCountOf(points: readonly ListedPoint[]): number | undefined {
  const limits = points.flatMap(({ maxCount }) => maxCount ?? []);
  return limits.length > 0 ? Math.min(...limits) : undefined;
}

/** Such as "slave 3, 40011 to 40014". */
export function describeRequest({ slave, table, address, count }: Request): string {
  const ends = count > 1 ? [address, address + count - 1] : [address];
  return `slave ${slave}, ${ends.map((end) => formatDatasheetNumber({ table, address: end })).join(" to ")}`;
}

/**
 * Gives each port's requests, reads first. Only points that touch are merged, because many devices refuse a
 * request that covers a register which they lack.
 * @param deviceOf Gives what the rack file says of a point's device, if it lists it.
 */
export function mergePoints(
  points: readonly ListedPoint[],
  deviceOf: (point: ListedPoint) => SlavePlan | undefined,
): Request[] {
  const problems = new RepeatedProblems();
  const requests = byDevice(points).flatMap((own) => {
    const device = deviceOf(own[0]);
    const limit = Math.min(device?.quirks?.maxCount ?? Infinity, maxCountOf(own) ?? Infinity);
    const alike = groupedBy(own, ({ access, table }) => `${access} ${table}`);
    return [...alike.values()].flatMap((same) => mergeAlike(same, limit, device, problems));
  });
  problems.throwIfAny();
  const rank = ({ access }: Request): number => Number(access === "write");
  requests.sort((a, b) => a.port - b.port || rank(a) - rank(b) || a.slave - b.slave);
  for (const own of groupedBy(requests, ({ port }) => port).values()) refuseLongList(own);
  return requests;
}

/** Merges the points of one device that have the same table and access. */
function mergeAlike(
  points: readonly ListedPoint[],
  maxCount: number,
  device: SlavePlan | undefined,
  problems: RepeatedProblems,
): Request[] {
  const { port, slave, access, table } = points[0]!;
  const { read, one, many } = FUNCTIONS[table];
  const stated = points.flatMap(({ functionCode }) => functionCode ?? []);
  const named = stated.filter((code) => code === one || code === many);
  const allowed = named.length > 0 ? named : device?.quirks?.functions;
  const takes = (code: number | undefined): boolean => allowed?.includes(code!) ?? true;
  // A request stays inside one block, so that the words of a value always cross together.
  const longest = isBitTable(table) ? MAX_BITS : Math.min(DATA_WORDS, maxCount);
  const limit = access === "write" && !takes(many) ? 1 : longest;

  const runs: { address: number; count: number; points: ListedPoint[] }[] = [];
  for (const point of points.toSorted((a, b) => a.address - b.address)) {
    problems.collect("point", point.place, () => {
      refuseUnfit(point, limit, device);
      const [run, end] = [runs.at(-1), point.address + widthOf(point)];
      if (access === "write") refuseSecondWriter(point, run?.points ?? []);
      if (run && point.address <= run.address + run.count && end - run.address <= limit) {
        run.count = Math.max(run.count, end - run.address);
        run.points.push(point);
      } else runs.push({ address: point.address, count: widthOf(point), points: [point] });
    });
  }
  return runs.map((run) => {
    const code = access === "read" ? read : run.count === 1 && takes(one) ? one! : many!;
    const swap = code === FunctionCode.readHoldingRegisters ? sharedSwap(run) : Swap.none;
    return { port, slave, access, table, ...run, function: code, swap };
  });
}

/** A swap code works on all of a reply, so it serves only where every point is a pair of words in the same order. */
function sharedSwap({ address, points }: Pick<Request, "address" | "points">): number {
  const { order = "ABCD" } = points[0]!;
  const isAlike = (point: ListedPoint): boolean =>
    widthOf(point) === 2 && point.order === order && (point.address - address) % 2 === 0;
  return points.every(isAlike) ? SWAP_CODES[order] : Swap.none;
}

function refuseUnfit(point: ListedPoint, limit: number, device: SlavePlan | undefined): void {
  const { type, access, table, address } = point;
  if (type === "float64" || (access === "write" && widthOf(point) > 2)) {
    const message = `A PLC-5 has no 64-bit number to ${access} as ${type}. Use a 32-bit register of the device, or give each of the four registers a row as uint16.`;
    throw new RowError("64-bit", message);
  }
  if (widthOf(point) > limit) {
    const message = `This ${type} takes ${widthOf(point)} registers, and its device can ${access} only ${limit} in one request. Correct the type, the function or the device's limit.`;
    throw new RowError("too-wide", message);
  }
  if (address + widthOf(point) > 2 ** 16)
    throw new RowError("past-end", `This ${type} runs past the last address, 65535. Correct the row.`);
  if (table === "holding" && address >= (device?.floatStart ?? Infinity)) {
    const message = `This address is one of slave ${point.slave}'s Enron floats, which cannot be fitted. Remove the row.`;
    throw new RowError("enron", message);
  }
}

function refuseSecondWriter(point: ListedPoint, before: readonly ListedPoint[]): void {
  const isOtherBit = ({ type, bit = 0 }: ListedPoint): boolean =>
    type === "bit" && point.type === "bit" && bit !== (point.bit ?? 0);
  const other = before.find((one) => one.address + widthOf(one) > point.address && !isOtherBit(one));
  if (!other) return;
  const message = `This row and row ${other.place.line} both write ${formatDatasheetNumber(point)} of slave ${point.slave}. Remove one, or correct its address.`;
  throw new RowError("two-writers", message);
}

function refuseLongList(requests: readonly Request[]): void {
  const firstRow = ({ points }: Request): ListedPoint["place"] =>
    points.map(({ place }) => place).sort((a, b) => a.line! - b.line!)[0]!;
  const tooMany = requests.map(firstRow).sort((a, b) => a.line! - b.line!)[MAX_COMMANDS];
  if (!tooMany) return;
  const message = `There are too many points: port ${requests[0]!.port} would need ${requests.length} commands, and holds ${MAX_COMMANDS}. This row is the first that does not fit. Move some devices to the other port, or list the registers between two points so that one command reads them all.`;
  throw new InputError([{ ...tooMany, message }]);
}
