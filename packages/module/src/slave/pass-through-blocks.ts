import { BLOCK_WORDS, BlockId, DATA_WORDS } from "../blocks/block-ids.js";
import type { Message } from "../modbus/frame.js";
import { BITS_PER_WORD, wordsOfBytes } from "../words.js";

/** A run of database words or bits that a master asked to write. */
interface CapturedWrite {
  readonly address: number;
  readonly values: readonly number[];
}

const DATA_OFFSET = 4;
const MASKED_WORDS = DATA_WORDS / 2;

function passThroughBlock(id: number, count: number, address: number, data: readonly number[]): Int16Array {
  const block = new Int16Array(BLOCK_WORDS);
  block.set([0, id, count, address]);
  block.set(data, DATA_OFFSET);
  return block;
}

/** Function 5: the bit, then the message without its checksum, two bytes a word, low byte first. */
export function coilBlock({ address, values }: CapturedWrite, { slave, pdu }: Message): Int16Array {
  return passThroughBlock(BlockId.passCoil, 1, address, [...values, ...wordsOfBytes([slave, ...pdu])]);
}

/** The message from its slave address on, without its checksum. Undefined if it is too long for one block. */
export function messageBlock({ slave, pdu }: Message): Int16Array | undefined {
  const length = 1 + pdu.length;
  if (length > 2 * DATA_WORDS) return undefined;
  // The extra byte fills the last word of a message whose length is odd.
  const block = passThroughBlock(BlockId.passMessage, length, 0, wordsOfBytes([slave, ...pdu, 0]));
  block[0] = BlockId.passMessage;
  return block;
}

/** Functions 6 and 16. */
export function registerBlocks(id: number, { address, values }: CapturedWrite): Int16Array[] {
  const blocks: Int16Array[] = [];
  for (let first = 0; first < values.length; first += DATA_WORDS) {
    const data = values.slice(first, first + DATA_WORDS);
    blocks.push(passThroughBlock(id, data.length, address + first, data));
  }
  return blocks;
}

/** Function 15: whole words of data, then a mask with a 1 for each bit to change. */
export function maskedBitBlocks({ address, values }: CapturedWrite, swapsBytes: boolean): Int16Array[] {
  const firstWord = Math.floor(address / BITS_PER_WORD);
  const firstBit = address % BITS_PER_WORD;
  const wordCount = Math.ceil((firstBit + values.length) / BITS_PER_WORD);
  const blocks: Int16Array[] = [];
  for (let word = 0; word < wordCount; word += MASKED_WORDS) {
    blocks.push(
      passThroughBlock(BlockId.passCoils, Math.min(MASKED_WORDS, wordCount - word), firstWord + word, []),
    );
  }
  values.forEach((value, index) => {
    const word = Math.floor((firstBit + index) / BITS_PER_WORD);
    const mask = 1 << ((firstBit + index + (swapsBytes ? BITS_PER_WORD / 2 : 0)) % BITS_PER_WORD);
    const block = blocks[Math.floor(word / MASKED_WORDS)]!;
    const offset = DATA_OFFSET + (word % MASKED_WORDS);
    if (value) block[offset]! |= mask;
    block[offset + MASKED_WORDS]! |= mask;
  });
  return blocks;
}
