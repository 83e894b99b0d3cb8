import { isDirect } from "../data-table/address.js";
import type { Layout } from "../data-table/layout.js";
import { addressOperandsOf, instructionsOf, type Rung } from "../ladder/model.js";
import type { Footprints } from "../runtime/table-watch.js";

const STATUS_FILE = 2;
const NOBODY: readonly number[] = [];

/** Collects what the groups of rungs touch, and what the rungs outside them can write. */
export class FootprintList {
  private readonly starts = [0];
  private readonly pairs: number[] = [];
  private readonly masks: number[] = [];
  private readonly groupOfRung = new Map<number, number>();
  /** 1 for each word that can change in a scan with no group running. */
  private readonly exposedWords: Uint8Array;

  constructor(private readonly layout: Layout) {
    this.exposedWords = new Uint8Array(layout.totalWords);
    const { start, end } = layout.file(STATUS_FILE)!;
    this.exposedWords.fill(1, start, end);
  }

  /** Takes the indexes of a group's rungs, and the bits that they touch by their words' offsets. It gives the group's index. */
  addGroup(rungIndexes: readonly number[], touched: ReadonlyMap<number, number>): number {
    const group = this.starts.length - 1;
    for (const index of rungIndexes) this.groupOfRung.set(index, group);
    for (const pair of new Set(Array.from(touched.keys(), (at) => at >> 1))) {
      this.pairs.push(pair);
      this.masks.push(joinWords(touched.get(2 * pair) ?? 0, touched.get(2 * pair + 1) ?? 0));
    }
    this.starts.push(this.pairs.length);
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
    const { starts, pairs, masks, exposedWords } = this;
    const watchers = Array<readonly number[]>(exposedWords.length >> 1).fill(NOBODY);
    const exposed = Uint8Array.from(starts.slice(1), (end, group) => {
      const own = pairs.slice(starts[group], end);
      if (own.some((pair) => exposedWords[2 * pair]! | exposedWords[2 * pair + 1]!)) return 1;
      for (const pair of own) watchers[pair] = [...watchers[pair]!, group];
      return 0;
    });
    return {
      starts: Int32Array.from(starts),
      pairs: Int32Array.from(pairs),
      masks: Int32Array.from(masks),
      groupOfRung: this.groupOfRung,
      exposed,
      watched: Int32Array.from(new Set(pairs))
        .filter((pair) => watchers[pair] !== NOBODY)
        .sort(),
      watchers,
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
