import { TableCopy } from "./table-copy.js";

/** The bits of the data table that each group of rungs reads or writes, two words at a time. */
export interface Footprints {
  /** Where each group's entries start in the two lists below, and last their length. */
  readonly starts: Int32Array;
  readonly pairs: Int32Array;
  readonly masks: Int32Array;
  /** The group of each rung that is in one, by its index in the program. */
  readonly groupOfRung: ReadonlyMap<number, number>;
  /** A group's entries start with its exposed pairs, which a rung outside all groups can write. They end here. */
  readonly exposedEnds: Int32Array;
  /** The other pairs that it can write come next, and end here. */
  readonly writtenEnds: Int32Array;
  /** The words of the pairs that are not exposed, and by pair the entries that have it. */
  readonly watched: readonly number[];
  readonly watchers: readonly (readonly number[])[];
  readonly groupOfEntry: Int32Array;
}

export const NO_FOOTPRINTS: Footprints = {
  starts: Int32Array.of(0),
  pairs: new Int32Array(),
  masks: new Int32Array(),
  groupOfRung: new Map(),
  exposedEnds: new Int32Array(),
  writtenEnds: new Int32Array(),
  watched: [],
  watchers: [],
  groupOfEntry: new Int32Array(),
};

/** Which of a settled group's bits may have changed since they were last compared. */
export const DOUBT = { none: 0, exposed: 1, all: 2 } as const;

/**
 * Tells which groups of rungs may have had their bits changed. Many groups share a word, so it is cheaper to compare
 * each word once in a scan than once for each group. Within a scan, only a group that runs can then change it.
 */
export class TableWatch {
  readonly doubts: Uint8Array;
  /** False from when anyone may have written the table, until `catchUp`. */
  isCurrent = false;
  private readonly copy: TableCopy;
  /** The copy, two words at a time. */
  private readonly known: Int32Array;

  constructor(
    words: Int16Array,
    private readonly table: Int32Array,
    private readonly footprints: Footprints,
  ) {
    this.doubts = new Uint8Array(footprints.exposedEnds.length).fill(DOUBT.all);
    this.copy = new TableCopy(words, footprints.watched);
    this.known = new Int32Array(this.copy.words.buffer, 0, table.length);
  }

  catchUp(): void {
    const { copy } = this;
    for (let index = copy.compare() - 1; index >= 0; index--) this.noteChange(copy.changed[index]! >> 1);
    this.isCurrent = true;
  }

  afterRun(group: number): void {
    const { known, table } = this;
    const { exposedEnds, writtenEnds, pairs } = this.footprints;
    for (let entry = exposedEnds[group]!, end = writtenEnds[group]!; entry < end; entry++) {
      const pair = pairs[entry]!;
      if (known[pair] !== table[pair]) this.noteChange(pair);
    }
    this.doubts[group] = DOUBT.all;
  }

  /** Notes that a group's bits have been compared, and are as it left them. */
  clear(group: number): void {
    const { starts, exposedEnds } = this.footprints;
    this.doubts[group] = exposedEnds[group] === starts[group] ? DOUBT.none : DOUBT.exposed;
  }

  private noteChange(pair: number): void {
    const { known, table, doubts } = this;
    const { watchers, masks, groupOfEntry } = this.footprints;
    const changed = known[pair]! ^ table[pair]!;
    const entries = watchers[pair]!;
    known[pair] = table[pair]!;
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index]!;
      if ((changed & masks[entry]!) !== 0) doubts[groupOfEntry[entry]!] = DOUBT.all;
    }
  }
}
