import { WHOLE_WORD } from "@mvi71/plc-sim";
import type { LadderGraph } from "../../analysis/ladder/graph.js";
import { isSpare, readersOf } from "../../analysis/ladder/readers.js";
import { type DataPath, isSimulated, throughSwap } from "../../analysis/study/data-map.js";
import { dataBlocks } from "../../analysis/study/rehearse.js";
import type { Setup } from "../../analysis/study/setup.js";
import { formatDuration } from "../../base/duration.js";
import { formatSlot, type Slot, slotOf } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { cardTransfers } from "../../inspect/other-slots.js";
import { addressAt, holds, placesIn } from "../../inspect/ranges.js";
import { play, setting, type StepEntry } from "../../scenario/script.js";
import { moduleFilled } from "../../analysis/study/module-filled.js";

/** A command that is sent more seldom is not waited for. */
export const LONGEST_INTERVAL_MS = 5000;
const TRIAL_MS = 8000;
const STAYING_MS = 500;
/** The second value shows that the first was not the last to get through. */
export const ROUNDS = [0, 1] as const;
export type Round = (typeof ROUNDS)[number];

/** A new value that is put in at one end of a data path, and must come out at the other. */
export interface Marker extends Partial<Pick<DataPath, "module" | "port" | "slave">> {
  readonly crosses: "backplane" | "line" | "card";
  readonly slot?: Slot;
  readonly from: string;
  readonly to: string;
  readonly sent: readonly [number, number];
  readonly expected: readonly [number, number];
}

/** One for each block in each direction, and each read command. Where it can, it takes a word that the ladder ignores. */
export function moduleMarkers(
  ran: Rack,
  setup: Setup,
  paths: readonly DataPath[],
  graph: LadderGraph,
): Marker[] {
  const { program, words } = ran.processor;
  const { module } = setup;
  // A disabled read counts too, since the ladder can queue it and so overwrite a marker.
  const filled = [...moduleFilled(setup), ...setup.commands.flatMap((one) => (one.reads ? one.range : []))];
  const isWord = (at: number | undefined): at is number =>
    at !== undefined && program.layout.fileAt(at).wordsPerElement === 1;
  const onBackplane = { crosses: "backplane", module: module.name } as const;
  const lines = paths.filter(
    (path) => path.reads && !path.isEnron && path.intervalMs <= LONGEST_INTERVAL_MS && isSimulated(ran, path),
  );
  const overLine = (path: DataPath, { point, at }: DataPath["values"][number]): Marker => {
    const expected = [words[at!]! ^ 1, words[at!]! ^ 2] as const;
    const sent = [throughSwap(path, expected[0]), throughSwap(path, expected[1])] as const;
    const { port, slave } = path;
    return {
      crosses: "line",
      module: module.name,
      port,
      slave,
      from: point,
      to: addressAt(program, at!),
      sent,
      expected,
    };
  };
  const wordsOf = (path: DataPath): DataPath["values"] =>
    path.values.filter(({ at, mask }) => isWord(at) && mask === WHOLE_WORD);
  const marked = (from: string, to: string, mark: number): Marker => {
    return { ...onBackplane, from, to, sent: [mark, mark + 1], expected: [mark, mark + 1] };
  };
  const reads = dataBlocks(setup.readArea).flatMap((block, index) => {
    const word = placesIn(block).findLast((one) => {
      const at = setup.locateReadWord(one);
      return isWord(at) && !filled.some((range) => holds(range, one)) && readersOf(graph, at).length === 0;
    });
    if (word !== undefined)
      return marked(
        `${module.pointPrefix}db:${word}`,
        addressAt(program, setup.locateReadWord(word)!),
        11_000 + 10 * index,
      );
    const polled = lines.flatMap((path) =>
      wordsOf(path).flatMap((value) => (value.block === index + 1 ? overLine(path, value) : [])),
    );
    return polled.slice(-1).map((marker) => ({ ...marker, ...onBackplane }));
  });
  const writes = dataBlocks(setup.writeArea).flatMap((block, index) => {
    const word = placesIn(block).findLast((one) => {
      const at = setup.locateWriteWord(one);
      return at !== undefined && isSpare(graph, at);
    });
    if (word === undefined) return [];
    return marked(
      addressAt(program, setup.locateWriteWord(word)!),
      `${module.pointPrefix}db:${word}`,
      22_000 + 10 * index,
    );
  });
  const polls = lines.flatMap((path) => {
    const ignored = wordsOf(path).findLast(({ readers }) => readers.length === 0);
    return ignored && !reads.some(({ from }) => from === ignored.point) ? overLine(path, ignored) : [];
  });
  return [...reads, ...writes, ...polls];
}

/** One for each of the other cards that the ladder reads. Where it can, it takes a word that the ladder ignores. */
export function cardMarkers({ plan, processor: { program, words } }: Rack, graph: LadderGraph): Marker[] {
  const markers = cardTransfers(plan, words, "read").flatMap((transfer): Marker[] => {
    const word =
      placesIn({ start: 0, count: transfer.count }).findLast(
        (one) => readersOf(graph, transfer.start + one).length === 0,
      ) ?? transfer.count - 1;
    const last = transfer.start + word;
    if (transfer.count <= 0 || program.layout.elementAt(last).kind !== "word") return [];
    const sent = [words[last]! ^ 1, words[last]! ^ 2] as const;
    const from = `slot${formatSlot(transfer)}.read:${word}`;
    return [
      {
        crosses: "card",
        slot: slotOf(transfer),
        from,
        to: addressAt(program, last),
        sent,
        expected: sent,
      },
    ];
  });
  return [...new Map(markers.map((marker) => [marker.from, marker])).values()];
}

export function sendSteps(markers: readonly Marker[], round: Round): StepEntry[] {
  return setting(Object.fromEntries(markers.map(({ from, sent }) => [from, sent[round]])));
}

export function arrivals(markers: readonly Marker[], round: Round): Record<string, number> {
  return Object.fromEntries(markers.map(({ to, expected }) => [to, expected[round]]));
}

/** Those that get through a healthy rack, and stay. It spoils the rack. */
export function provenMarkers(healthy: Rack, candidates: readonly Marker[]): Marker[] {
  let markers = [...candidates];
  for (const round of ROUNDS) {
    if (markers.length === 0) break;
    play(healthy, [
      ...sendSteps(markers, round),
      { expect: arrivals(markers, round), within: formatDuration(TRIAL_MS) },
    ]);
    const points = markers.map(({ to }) => healthy.point(to));
    const lost = new Set<Marker>();
    const look = (): boolean => {
      markers.forEach(
        (marker, index) => points[index]!.read() === marker.expected[round] || lost.add(marker),
      );
      return false;
    };
    healthy.runUntil(look, STAYING_MS);
    markers = markers.filter((marker) => !lost.has(marker));
  }
  return markers;
}
