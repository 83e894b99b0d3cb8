import { WHOLE_WORD } from "@mvi71/plc-sim";
import { has, spanOf, type WordBits } from "../../analysis/ladder/bits.js";
import { buttonsFor } from "../../analysis/ladder/buttons.js";
import type { LadderGraph } from "../../analysis/ladder/graph.js";
import type { DataPath } from "../../analysis/study/data-map.js";
import { otherWord, type Source } from "../../analysis/study/sources.js";
import type { Study } from "../../analysis/study/study.js";
import { addressOf } from "./names.js";

const MOST_BUTTONS = 8;

/** Ways to make the ladder change a command that is not written on every pass, and so can be lost. */
export interface CommandChange {
  /** Its place in the steady state's paths. */
  readonly path: number;
  /** Each sets some points. `flip` makes a point 0, or 1 if it is 0. Any of them may turn out to change nothing. */
  readonly ways: readonly Readonly<Record<string, number | "flip">>[];
}

export function commandChangesOf(
  { graph, addresses }: Study,
  paths: readonly DataPath[],
  sources: readonly Source[],
): CommandChange[] {
  const { program } = graph;
  const arriving = new Set(addresses.flatMap(({ read }) => read));
  return paths.flatMap(({ reads, isContinuous, values }, path): CommandChange[] => {
    const kept =
      reads || isContinuous ? [] : values.flatMap(({ at, mask }) => (at === undefined ? [] : { at, mask }));
    if (kept.length === 0) return [];
    const deciding = sources.filter(
      (one) => !one.isHeartbeat && kept.some((word) => has(one.influence, word)),
    );
    const readings = (["zero", "high"] as const).map((kind) =>
      Object.fromEntries(
        deciding.map((one) => [
          one.point,
          one.mask === WHOLE_WORD ? otherWord(one, kind, 0) : Number(kind === "high"),
        ]),
      ),
    );
    const buttons = buttonsFor(graph, kept.map(spanOf), (at) => arriving.has(at));
    // An operator may write the ladder's own words, which holds only where no rung writes them in every scan.
    const singles = [...settingsFor(graph, kept, arriving), ...buttons].slice(0, MOST_BUTTONS);
    const flips = [kept, ...singles.map((one) => [one])].map((places) =>
      Object.fromEntries(places.map(({ at, mask }) => [addressOf(program, at, mask), "flip" as const])),
    );
    const isOperators = kept.some(({ at }) => graph.writesAt(at).length === 0);
    return [{ path, ways: [...flips.slice(isOperators ? 0 : 1), ...(deciding.length > 0 ? readings : [])] }];
  });
}

/** The words that no rung writes, and from which rungs copy or work out some others. */
function settingsFor(
  graph: LadderGraph,
  words: readonly WordBits[],
  arriving: ReadonlySet<number | undefined>,
): WordBits[] {
  const reached = new Set(words.map(({ at }) => at));
  for (const at of reached)
    for (const { operation, first } of graph.writesAt(at))
      for (const { start, count } of operation.reads)
        reached.add(start + (count > 1 ? Math.min(count - 1, at - first) : 0));
  return [...reached].flatMap((at) =>
    graph.writesAt(at).length === 0 &&
    !arriving.has(at) &&
    !words.some((word) => word.at === at) &&
    /^[NF]$/.test(graph.program.layout.fileAt(at).type)
      ? { at: graph.program.layout.valueAt(at).start, mask: WHOLE_WORD }
      : [],
  );
}
