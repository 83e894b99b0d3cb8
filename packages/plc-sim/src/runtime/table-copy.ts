/** A block is compared as two 64-bit numbers, which takes a third of the time that its four pairs of words would. */
const BLOCK_WORDS = 8;

/** A copy of a data table, which finds the words that have changed since. Its owner writes those into the copy. */
export class TableCopy {
  readonly words: Int16Array;
  /** The offsets that `compare` found, in rising order. */
  readonly changed: Int32Array;
  private readonly wideTable: BigInt64Array;
  private readonly wideWords: BigInt64Array;
  private readonly blocks: Int32Array;
  /** The watched offsets that lie after the table's last whole block. */
  private readonly rest: Int32Array;

  /** @param watched The offsets to compare. Their neighbours are compared too. */
  constructor(
    private readonly table: Int16Array,
    watched: readonly number[],
  ) {
    const count = Math.floor(table.length / BLOCK_WORDS);
    this.words = table.slice();
    this.wideTable = new BigInt64Array(table.buffer, table.byteOffset, 2 * count);
    this.wideWords = new BigInt64Array(this.words.buffer, 0, 2 * count);
    const blocks = new Set(watched.map((at) => Math.floor(at / BLOCK_WORDS)));
    blocks.delete(count);
    this.blocks = Int32Array.from(blocks).sort();
    this.rest = Int32Array.from(watched.filter((at) => at >= count * BLOCK_WORDS)).sort();
    this.changed = new Int32Array(BLOCK_WORDS * blocks.size + this.rest.length);
  }

  /** Fills `changed`, and gives the number of offsets in it. */
  compare(): number {
    const { table, words, wideTable, wideWords, blocks, rest, changed } = this;
    let count = 0;
    for (let index = 0; index < blocks.length; index++) {
      const block = blocks[index]!;
      const wide = 2 * block;
      if (wideTable[wide] === wideWords[wide] && wideTable[wide + 1] === wideWords[wide + 1]) continue;
      for (let at = block * BLOCK_WORDS; at < (block + 1) * BLOCK_WORDS; at++)
        if (table[at] !== words[at]) changed[count++] = at;
    }
    for (let index = 0; index < rest.length; index++)
      if (table[rest[index]!] !== words[rest[index]!]) changed[count++] = rest[index]!;
    return count;
  }
}
