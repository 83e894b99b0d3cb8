import { DATA_WORDS, READ_DATA_OFFSET } from "@mvi71/module";
import {
  comparisonsOf,
  constantOf,
  operandsIn,
  does,
  GROUPS_PER_RACK,
  instructionsOf,
  isOutput,
  WHOLE_WORD,
} from "@mvi71/plc-sim";
import { formatSlot, type Slot, slotOf } from "../../hardware/backplane/slot.js";
import { cardSlots, cardTransfers } from "../../inspect/other-slots.js";
import { addressAt, bitsOf, placesIn } from "../../inspect/ranges.js";
import { type Bits, unionOf, type WordBits } from "../ladder/bits.js";
import type { LadderGraph } from "../ladder/graph.js";
import { instructionAt } from "../ladder/operations.js";
import { copiesOf, floatOf, type Reader, readersOf } from "../ladder/readers.js";
import { testsEquality } from "../ladder/value-tests.js";
import type { DataPath } from "./data-map.js";
import type { Study } from "./study.js";

/** Where a source comes from. `word` is its place in the block or the transfer that carries it. */
export type Origin =
  | {
      readonly kind: "slave";
      readonly path: DataPath;
      readonly databaseWord: number;
      readonly block: number;
      readonly word: number;
    }
  | { readonly kind: "card"; readonly slot: Slot; readonly word: number }
  | { readonly kind: "rack"; readonly rack: number };

/** A value from outside that can stop updating: a polled value, a card's word, or an input of a remote rack. */
export interface Source extends WordBits {
  readonly point: string;
  readonly origin: Origin;
  /** The sources of one slave, one card or one rack share this name. */
  readonly group: string;
  /** False if `at` is only the BTR's buffer, which other blocks go through too. */
  readonly isKept: boolean;
  /** Some rung stores a constant over it, as one that clears a bad reading does. */
  readonly isOverwritten: boolean;
  /** 0 for the high word of a float, and 1 for its low word. */
  readonly floatHalf: 0 | 1 | undefined;
  /** The lowest and the highest constant that the ladder tests it against before it hands it on, as a spike filter does. */
  readonly limits: readonly [number, number] | undefined;
  /** The ladder watches it for signs of life. */
  readonly isHeartbeat: boolean;
  readonly readers: readonly Reader[];
  /** All that its readers can change. */
  readonly influence: Bits;
}

/** Between them, these pass any limit, turn any bit, and reverse the order of any two values. */
export const OTHER_VALUES = ["zero", "high", "opposite"] as const;
/** These get past a filter that drops the others. */
const FILTERED_VALUES = ["lowest", "highest"] as const;
export type OtherValue = (typeof OTHER_VALUES | typeof FILTERED_VALUES)[number];

export function otherValuesFor(sources: readonly Source[]): OtherValue[] {
  return [...OTHER_VALUES, ...(sources.some(({ limits }) => limits) ? FILTERED_VALUES : [])];
}

const HIGHEST_WORD = 0x7fff;
/** The high words of about 1e9 and -1e9. */
const FLOAT_HIGH_WORDS = { zero: 0, high: 0x4e6e, opposite: (0xce6e << 16) >> 16 };

/** What a twin is given in place of a word. Only the source's own bits of it count. */
export function otherWord({ mask, floatHalf, limits }: Source, kind: OtherValue, word: number): number {
  if (kind === "lowest") return limits ? limits[0] + 1 : word;
  if (kind === "highest") return limits ? limits[1] - 1 : word;
  if (floatHalf !== undefined) return floatHalf === 0 ? FLOAT_HIGH_WORDS[kind] : 0;
  return kind === "zero" ? 0 : kind === "opposite" ? ~word : mask === WHOLE_WORD ? HIGHEST_WORD : -1;
}

/** Every polled value that crosses the backplane, and the cards' words and remote inputs that the ladder acts on. */
export function sourcesOf(study: Study, paths: readonly DataPath[]): Source[] {
  const { plan, graph, rack } = study;
  const source = (
    place: Pick<Source, "point" | "origin" | "group" | "at" | "mask">,
    readers: readonly Reader[],
    isKept = true,
  ): Source => ({
    ...place,
    isKept,
    isOverwritten: graph
      .writesAt(place.at)
      .some(({ use }) => constantOf(use.instruction) !== undefined || does(use.instruction, "latch")),
    floatHalf: isKept && readers.length > 0 ? floatOf(graph, place.at)?.half : undefined,
    limits: isKept && place.mask === WHOLE_WORD ? filterLimits(graph, place.at) : undefined,
    isHeartbeat: place.origin.kind !== "rack" && isKept && isWatchedForLife(graph, place.at, readers),
    readers,
    influence: unionOf(readers.map(({ influence }) => influence)),
  });
  const polled = paths.flatMap((path) => {
    const { readArea } = study.modules.find(({ module }) => module.name === path.module)!.setup!;
    return path.values.flatMap(({ point, at, mask, source: first, databaseWord, block, readers }) => {
      if (!path.reads || block === undefined) return [];
      const word = READ_DATA_OFFSET + ((databaseWord - readArea.start) % DATA_WORDS);
      const origin = { kind: "slave", path, databaseWord, block, word } as const;
      const group = `${path.portName}.slave${path.slave}`;
      return source({ point, origin, group, at: first ?? -1, mask }, readers, at !== undefined);
    });
  });
  const slots = cardSlots(plan).map(formatSlot);
  const ofCards = cardTransfers(plan, rack.processor.words, "read").flatMap((transfer) =>
    placesIn(transfer).flatMap((at, word) => {
      const group = `slot${formatSlot(transfer)}`;
      const readers = slots.includes(formatSlot(transfer)) ? readersOf(graph, at) : [];
      const origin = { kind: "card", slot: slotOf(transfer), word } as const;
      return readers.length > 0
        ? source({ point: `${group}.read:${word}`, origin, group, at, mask: WHOLE_WORD }, readers)
        : [];
    }),
  );
  const image = plan.program.layout.file(1)!;
  const inputs = placesIn({ start: image.start, count: image.length }).flatMap((at, word) => {
    const origin = { kind: "rack", rack: Math.floor(word / GROUPS_PER_RACK) } as const;
    const all = origin.rack > 0 ? readersOf(graph, at) : [];
    return bitsOf(WHOLE_WORD).flatMap((bit) => {
      const mask = 1 << bit;
      const readers = all.flatMap((reader) => (reader.mask & mask ? { ...reader, mask } : []));
      const point = `${addressAt(plan.program, at)}/${bit.toString(8).padStart(2, "0")}`;
      return readers.length > 0
        ? source({ point, origin, group: `rack${origin.rack}`, at, mask }, readers)
        : [];
    });
  });
  return [...polled, ...new Map(ofCards.map((one) => [one.at, one])).values(), ...inputs];
}

function filterLimits(graph: LadderGraph, first: number): Source["limits"] {
  const limits = copiesOf(graph, first).flatMap((at) => {
    const reads = graph.readsAt(at).map(({ use }) => use);
    return reads
      .filter(({ rung }) => reads.some((other) => other.rung === rung && isOutput(other.instruction)))
      .flatMap(({ instruction }) => (testsEquality(instruction) ? [] : comparisonsOf(instruction)))
      .flatMap(({ sides }) => sides.flatMap(operandsIn).flatMap(({ value }) => value ?? []));
  });
  return limits.length > 0 ? [Math.floor(Math.min(...limits)), Math.ceil(Math.max(...limits))] : undefined;
}

/** A value is a heartbeat if the ladder compares it with an earlier copy of itself, or times it both on and off. */
function isWatchedForLife(graph: LadderGraph, at: number, readers: readonly Reader[]): boolean {
  const { program } = graph;
  const isTimed = (state: 0 | 1): boolean =>
    readers.some(
      (reader) =>
        does(instructionAt(program, reader), "contact")?.closedBy === state &&
        instructionsOf(program.rungs[reader.rung]!.elements).some(
          (one) => does(one, "timer")?.delay === "on",
        ),
    );
  const comparisons = copiesOf(graph, at)
    .flatMap((copy) => graph.readsAt(copy).map(({ use }) => use.instruction))
    .filter(testsEquality);
  return (
    (!floatOf(graph, at) && new Set(comparisons).size < comparisons.length) || (isTimed(1) && isTimed(0))
  );
}
