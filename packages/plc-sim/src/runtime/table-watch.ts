/** The bits of the data table that each group of rungs reads or writes, two words at a time. */
export interface Footprints {
  /** Where each group's entries start in the two lists below, and last their length. */
  readonly starts: Int32Array;
  readonly pairs: Int32Array;
  readonly masks: Int32Array;
  /** The group of each rung that is in one, by its index in the program. */
  readonly groupOfRung: ReadonlyMap<number, number>;
  /** 1 for each group that touches a word which a rung outside all groups can write. */
  readonly exposed: Uint8Array;
  /** The pairs that the other groups touch, and by pair those groups. */
  readonly watched: Int32Array;
  readonly watchers: readonly (readonly number[])[];
}

export const NO_FOOTPRINTS: Footprints = {
  starts: Int32Array.of(0),
  pairs: new Int32Array(),
  masks: new Int32Array(),
  groupOfRung: new Map(),
  exposed: new Uint8Array(),
  watched: new Int32Array(),
  watchers: [],
};

/**
 * Tells which groups of rungs may have had their words changed. Many groups share a word, so it is cheaper to compare
 * each word once in a scan than once for each group. Within a scan, only a group that runs can then change it.
 */
export class TableWatch {
  /** 0 for each settled group whose words have not changed since they were last compared. */
  readonly suspects: Uint8Array;
  /** False from when anyone may have written the table, until `catchUp`. */
  isCurrent = false;
  private readonly known: Int32Array;

  constructor(
    private readonly table: Int32Array,
    private readonly footprints: Footprints,
  ) {
    this.suspects = new Uint8Array(footprints.exposed.length).fill(1);
    this.known = new Int32Array(footprints.watchers.length);
  }

  catchUp(): void {
    const { watched } = this.footprints;
    this.compare(watched, 0, watched.length);
    this.isCurrent = true;
  }

  afterRun(group: number): void {
    const { starts, pairs } = this.footprints;
    this.compare(pairs, starts[group]!, starts[group + 1]!);
    this.suspects[group] = 1;
  }

  /** Notes that a group's words have been compared, and are as it left them. */
  clear(group: number): void {
    this.suspects[group] = this.footprints.exposed[group]!;
  }

  private compare(pairs: Int32Array, first: number, end: number): void {
    const { known, table } = this;
    for (let entry = first; entry < end; entry++) {
      const pair = pairs[entry]!;
      if (known[pair] === table[pair]) continue;
      known[pair] = table[pair]!;
      const groups = this.footprints.watchers[pair]!;
      for (let index = 0; index < groups.length; index++) this.suspects[groups[index]!] = 1;
    }
  }
}
