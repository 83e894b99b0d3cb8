import { ACC, comparisonsOf, does, isDirect, PRE } from "@mvi71/plc-sim";
import { graphOf, type LadderGraph } from "../../analysis/ladder/graph.js";
import type { Operation } from "../../analysis/ladder/operations.js";
import type { Rack } from "../../hardware/rack/rack.js";

/** A counter, or an integer that a rung works out from itself. It may be counting the seconds of a failure. */
export interface Count {
  /** The word that holds the count. */
  readonly at: number;
  readonly before: number;
  /** The ladder acts when the count passes between one of these values and the next above it. */
  readonly edges: readonly number[];
  readonly counting: Operation;
}

const countings = new WeakMap<LadderGraph, readonly Operation[]>();

/** The counts of a rack, as they stand. */
export function countsOf({ processor: { program, words } }: Rack): Count[] {
  const graph = graphOf(program);
  if (!countings.has(graph)) countings.set(graph, graph.operations.filter(isCounting));
  return countings.get(graph)!.flatMap((counting): Count[] => {
    const { first, use } = counting.writes[0]!;
    const isCounter = use.address.type === "C";
    const at = first + (isCounter ? ACC : 0);
    const edges = [...(isCounter ? [words[first + PRE]! - 1] : []), ...edgesOf(graph, words, at)];
    return edges.length > 0 ? [{ at, before: words[at]!, edges, counting }] : [];
  });
}

function isCounting({ instruction, reads, writes: [write] }: Operation): boolean {
  if (!write || !isDirect(write.use.address)) return false;
  if (write.use.address.type === "C") return does(instruction, "counter") !== undefined;
  return (
    write.use.address.type === "N" &&
    write.count === 1 &&
    reads.some(({ start, count }) => start === write.start && count === 1)
  );
}

function edgesOf(graph: LadderGraph, words: Int16Array, at: number): number[] {
  const { layout } = graph.program;
  return graph.readsAt(at).flatMap(({ use }) =>
    comparisonsOf(use.instruction).flatMap(({ operator, sides }) => {
      const [left, right] = sides.map((side) => (side.kind === "operand" ? side.operand : undefined));
      const isLeft = left?.address === use.address;
      if (!isLeft && right?.address !== use.address) return [];
      const { value, address } = (isLeft ? right : left) ?? {};
      const limit =
        value ?? (address?.type === "N" && isDirect(address) ? words[layout.offsetOf(address)] : undefined);
      if (limit === undefined) return [];
      if (operator === "=" || operator === "<>") return [limit - 1, limit];
      return (operator === ">" || operator === "<=") === isLeft ? limit : limit - 1;
    }),
  );
}

/** When it will pass its next edge, at the rate that it has kept since `countsOf`. Infinity if it stands or has passed them all. */
export function doneAfterMs(
  { processor: { words } }: Rack,
  { at, before, edges }: Count,
  sinceMs: number,
): number {
  const count = words[at]!;
  const ends = edges.flatMap((edge) => {
    if (count > before) return edge >= count ? edge + 1 : [];
    return count < before && edge < count ? edge : [];
  });
  // A test for one value has an edge on each side, and the count may be meant to stop on it.
  const isOnTestedValue = edges.includes(count) && edges.includes(count - 1);
  const ahead = ends.filter((end) => !isOnTestedValue || Math.abs(end - count) > 1);
  return Math.min(...ahead.map((end) => (sinceMs * (end - before)) / (count - before)));
}

/**
 * The longest period of the timers that pace a count, in its rung or through a pulse. It is 0 unless something else on that
 * rung has changed since `before`, as an alarm does that lets the pulses through.
 */
export function paceMs(
  { processor: { program, words } }: Rack,
  { at, counting }: Count,
  before: Int16Array,
): number {
  const graph = graphOf(program);
  const reads = graph.readsIn(counting.rung).filter(({ start }) => start !== at);
  const isLetThrough = reads.some(
    ({ start, mask, use }) => use.address.type !== "T" && (words[start]! ^ before[start]!) & mask,
  );
  if (!isLetThrough) return 0;
  const pulses = graph.rungsWriting(reads).flatMap((rung) => graph.readsIn(rung));
  const periods = [...reads, ...pulses].flatMap(({ start }) =>
    graph.writesAt(start).flatMap(({ use, first }) => {
      const timer = does(use.instruction, "timer");
      return timer ? (words[first + PRE]! * timer.tickUs) / 1000 : [];
    }),
  );
  return Math.max(0, ...periods);
}
