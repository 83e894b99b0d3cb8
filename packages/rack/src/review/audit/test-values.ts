import { does, WHOLE_WORD } from "@mvi71/plc-sim";
import { isPointer, readsOfValue } from "../../analysis/ladder/carriers.js";
import type { LadderGraph } from "../../analysis/ladder/graph.js";
import { testsEquality } from "../../analysis/ladder/value-tests.js";
import { instructionAt } from "../../analysis/ladder/operations.js";
import { floatOf, isSpare } from "../../analysis/ladder/readers.js";
import { type DataPath, type DataValue, isSimulated, throughSwap } from "../../analysis/study/data-map.js";
import type { Source } from "../../analysis/study/sources.js";
import { toRegisters } from "../../hardware/field/register-types.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { addressAt } from "../../inspect/ranges.js";

export type PointValues = Readonly<Record<string, number>>;

/** A slave's register that the ladder watches for signs of life, so that it has to count. */
export type Heartbeat = Pick<DataPath, "module" | "port" | "slave" | "table"> &
  Pick<DataValue, "address" | "point">;

interface TestValues {
  /** Points to set at power-up. */
  readonly values: PointValues;
  /** Those of them that the usual state may have changed, to turn an output on. */
  readonly free: ReadonlySet<string>;
  readonly heartbeats: readonly Heartbeat[];
}

/**
 * Gives the slaves distinct values, and the ladder some to write to them, so that a zero or a wrong word shows. `fresh` is a
 * rack that has never run, and `ran` one that has, so that all that the user gave shows in one or the other and is kept.
 */
export function testValues(
  fresh: Rack,
  ran: Rack,
  paths: readonly DataPath[],
  graph: LadderGraph,
  sources: readonly Source[],
): TestValues {
  const [values, free] = [{} as Record<string, number>, new Set<string>()];
  const heartbeats: Heartbeat[] = [];
  const saved = fresh.processor.words;
  const written = new Set(
    paths.flatMap(({ reads, values }) => (reads ? [] : values.map(({ point }) => point))),
  );
  const beating = new Set(sources.flatMap(({ point, isHeartbeat }) => (isHeartbeat ? point : [])));
  const given = new Set(fresh.plan.data.map(({ point }) => point.toLowerCase()));
  let serial = 0;
  for (const path of paths.filter((one) => isSimulated(ran, one) && !one.isEnron)) {
    const savedOf = ({ at, mask }: DataValue): number => (at === undefined ? 0 : saved[at]! & mask);
    const isGiven = ({ point }: DataValue): boolean =>
      fresh.get(point) !== 0 || given.has(point.toLowerCase());
    // Beside a value that is given, a zero is a value too.
    const isSaved = path.values.some((value) => savedOf(value) !== 0 || (path.reads && isGiven(value)));
    for (const value of path.values) {
      const { point, at, mask } = value;
      const distinct = 101 + 7 * (serial++ % 120);
      if (!path.reads) {
        const isIdle = at !== undefined && mask === WHOLE_WORD && !isSaved && isSpare(graph, at);
        if (isIdle) values[addressAt(graph.program, at)] = distinct;
      } else if (isDescribed(fresh.plan, path) || isGiven(value) || written.has(point)) {
        continue;
      } else if (beating.has(point)) {
        const { module, port, slave, table } = path;
        heartbeats.push({ module, port, slave, table, address: value.address, point });
      } else {
        const word = isSaved ? savedOf(value) : testWord(graph, value, distinct);
        values[point] = mask === WHOLE_WORD ? throughSwap(path, word) : Number(word !== 0);
        if (!isSaved) free.add(point);
      }
    }
  }
  return { values, free, heartbeats };
}

function isDescribed({ modules }: RackPlan, { module, port, slave, table, values }: DataPath): boolean {
  const { slaves } = modules.find(({ name }) => name === module)!.ports[port - 1]!;
  const contents = slaves?.find(({ id }) => id === slave)?.contents ?? [];
  return contents.some((one) => one.table === table && values.some(({ address }) => address === one.address));
}

function testWord(graph: LadderGraph, { at, mask, readers }: DataValue, distinct: number): number {
  if (at !== undefined && readsOfValue(graph, at).some(isPointer)) return 1;
  const instructions = readers.map((reader) => instructionAt(graph.program, reader));
  const isFlag =
    mask !== WHOLE_WORD || instructions.some((one) => does(one, "contact") ?? testsEquality(one));
  // A flag or a code that is not zero usually tells of trouble.
  if (isFlag) return 0;
  const float = floatOf(graph, at);
  return float ? toRegisters("float32", "ABCD", distinct * 1.001)[float.half]! : distinct;
}
