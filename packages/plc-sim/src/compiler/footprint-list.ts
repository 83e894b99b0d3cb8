import { isDirect } from "../data-table/address.js";
import type { Layout } from "../data-table/layout.js";
import { addressOperandsOf, instructionsOf, type Rung } from "../ladder/model.js";
import type { Footprints } from "../runtime/table-watch.js";

const STATUS_FILE = 2;
const NOBODY: readonly number[] = [];

/** Collects what the groups of rungs touch, and what the rungs outside them can write. */
export class FootprintList {
  /** For each group, its bits by pair, and the pairs that it can write. */
  private readonly groups: { masks: ReadonlyMap<number, number>; written: ReadonlySet<number> }[] = [];
  private readonly groupOfRung = new Map<number, number>();
  /** 1 for each word that can change in a scan with no group running. */
  private readonly exposedWords: Uint8Array;

  constructor(private readonly layout: Layout) {
    this.exposedWords = new Uint8Array(layout.totalWords);
    const { start, end } = layout.file(STATUS_FILE)!;
    this.exposedWords.fill(1, start, end);
  }

  /** Takes the indexes of a group's rungs, the bits that they touch by offset, and the offsets that they can write. It gives the group's index. */
  addGroup(
    rungIndexes: readonly number[],
    touched: ReadonlyMap<number, number>,
    written: Iterable<number>,
  ): number {
    const group = this.groups.length;
    for (const index of rungIndexes) this.groupOfRung.set(index, group);
    const masks = new Map<number, number>();
    for (const at of touched.keys())
      masks.set(at >> 1, joinWords(touched.get(at & ~1) ?? 0, touched.get(at | 1) ?? 0));
    this.groups.push({ masks, written: new Set(Array.from(written, (at) => at >> 1)) });
    return group;
  }

  /** Takes a rung that is in no group. */
  addOutsider({ elements }: Rung): void {
    const { layout, exposedWords } = this;
    for (const { address, access, isFile } of instructionsOf(elements).flatMap(addressOperandsOf)) {
      if (access === "read" || access === undefined) continue;
      const file = typeof address.file === "number" ? layout.file(address.file) : undefined;
      // A word may stand for the first of many, as in a control block, so only a plain bit exposes less than its file.
      if (address.kind === "bit" && isDirect(address) && !address.indexed && !isFile)
        exposedWords[layout.offsetOf(address)] = 1;
      else exposedWords.fill(1, file?.start, file?.end);
    }
  }

  footprints(): Footprints {
    const { groups, groupOfRung, exposedWords } = this;
    const starts = new Int32Array(groups.length + 1);
    const [exposedEnds, writtenEnds] = [starts.slice(1), starts.slice(1)];
    const [pairs, masks, groupOfEntry]: [number[], number[], number[]] = [[], [], []];
    const watchers = Array<readonly number[]>(exposedWords.length >> 1).fill(NOBODY);
    const isExposed = (pair: number): boolean =>
      (exposedWords[2 * pair]! | exposedWords[2 * pair + 1]!) !== 0;
    groups.forEach(({ masks: own, written }, group) => {
      const addEntries = (isTaken: (pair: number) => boolean): number => {
        own.forEach((mask, pair) => {
          if (!isTaken(pair)) return;
          if (!isExposed(pair)) watchers[pair] = [...watchers[pair]!, pairs.length];
          pairs.push(pair);
          masks.push(mask);
          groupOfEntry.push(group);
        });
        return pairs.length;
      };
      exposedEnds[group] = addEntries(isExposed);
      writtenEnds[group] = addEntries((pair) => !isExposed(pair) && written.has(pair));
      starts[group + 1] = addEntries((pair) => !isExposed(pair) && !written.has(pair));
    });
    return {
      starts,
      pairs: Int32Array.from(pairs),
      masks: Int32Array.from(masks),
      groupOfRung,
      exposedEnds,
      writtenEnds,
      watched: [...new Set(pairs)].flatMap((pair) => (isExposed(pair) ? [] : [2 * pair, 2 * pair + 1])),
      watchers,
      groupOfEntry: Int32Array.from(groupOfEntry),
    };
  }
}

const twoWords = new Int16Array(2);
const onePair = new Int32Array(twoWords.buffer);

function joinWords(first: number, second: number): number {
  twoWords[0] = first;
  twoWords[1] = second;
  return onePair[0]!;
}
