import { BlockId, DATA_WORDS, READ_DATA_OFFSET, type WordRange } from "@mvi71/module";
import { type Program, type Use } from "@mvi71/plc-sim";
import { rungOfControl } from "../../../analysis/diagnosis/aimed-transfers.js";
import { atRung, finding } from "../../../inspect/finding.js";
import { addressAt, blockNumbers, databaseWords, holds, placesIn } from "../../../inspect/ranges.js";
import type { BlockLog, LoggedBlock } from "../../../analysis/study/block-log.js";
import { readersOf } from "../../../analysis/study/block-addresses.js";
import { dataBlocks } from "../../../analysis/study/rehearse.js";
import type { ReadWord } from "../../../analysis/study/copy-trace.js";
import type { Setup } from "../../../analysis/study/setup.js";
import type { Finding } from "../finding.js";
import { moduleFilled } from "../../../analysis/study/module-filled.js";

/** The database words of a block that reach no place in the data table. */
interface Loss {
  readonly id: number;
  readonly words: readonly number[];
  readonly isWhole: boolean;
}

type Readers = ReturnType<typeof readersOf>;

/** Whether the ladder stores each read block, in a place of its own. */
export function* readBlockFindings(setup: Setup): Iterable<Finding> {
  const { program, readArea, log } = setup;
  const readers = readersOf(log);
  const filled = moduleFilled(setup);
  const lost: Loss[] = [];
  const told = new Set<Use>();
  for (const { id, start, count } of dataBlocks(readArea)) {
    const block = log.received.get(id);
    if (!block || block.count < 2) continue;
    const data = block.words.slice(READ_DATA_OFFSET, READ_DATA_OFFSET + count);
    const dropped = placesIn({ start, count }).filter(
      (_, index) => keptIn(data[index]!, readers).length === 0 && !data[index]!.isUsed,
    );
    const words =
      dropped.length === count
        ? dropped
        : dropped.filter((word) => filled.some((range) => holds(range, word)));
    if (words.length > 0) lost.push({ id, words, isWhole: dropped.length === count });

    yield* sharedDestination(setup, readers, filled, { id, start, count }, told);
    yield* misalignment(program, id, block, told);
  }
  if (lost.length > 0) yield unstored(program, log, lost, filled);
}

/** What the empty block also passes through is a work area, and no place to keep data. */
function keptIn({ stops }: ReadWord, readers: Readers): number[] {
  return [...stops.keys()].filter((at) => !readers.get(at)!.has(BlockId.empty));
}

/** The later of two blocks is blamed, even if it has a place of its own as well. */
function* sharedDestination(
  { program, log }: Setup,
  readers: Readers,
  filled: readonly WordRange[],
  { id, ...carried }: WordRange & { id: number },
  told: Set<Use>,
): Iterable<Finding> {
  const wordAt = (block: number, at: number): ReadWord =>
    log.received.get(block)!.words.find(({ stops }) => stops.has(at))!;
  for (const [index, source] of placesIn(carried).entries()) {
    const word = log.received.get(id)!.words[READ_DATA_OFFSET + index]!;
    const places = keptIn(word, readers);
    const [at] = places;
    if (at === undefined || places.some((place) => readers.get(place)!.size === 1)) continue;
    const other = Math.min(...[...readers.get(at)!].filter((block) => block !== id));
    // A ladder may act on one block's words where later ones only pass through.
    const isUsedInTurn = word.isUsed && !wordAt(other, at).isUsed;
    if (other > id && (isUsedInTurn || !filled.some((range) => holds(range, source)))) continue;
    const [first, second] = other < id ? [other, id] : [id, other];
    const by = wordAt(second, at).stops.get(at)!;
    if (told.has(by)) return;
    told.add(by);
    return yield finding("error", "blocks-share-destination", atRung(by.rung), {
      problem: `Read block ${second} is copied to ${addressAt(program, at)}, and so is ${first === BlockId.status ? "the status block" : `block ${first}`}.`,
      consequence: "Each overwrites the other, so the ladder sees the two in turn.",
      fix: "Give each block its own 60 words.",
    });
  }
}

/** A copy that takes the write ID but not the read ID, and stops one short, has started a word early. */
function* misalignment(
  program: Program,
  id: number,
  { words, buffer }: LoggedBlock<ReadWord>,
  told: Set<Use>,
): Iterable<Finding> {
  const [readId, writeId, firstData] = words.map(({ stops }) => stops);
  const [, by] =
    [...writeId!].find(
      ([at, use]) =>
        use.elements === DATA_WORDS && firstData!.get(at + 1) === use && readId!.get(at - 1) !== use,
    ) ?? [];
  if (!by || told.has(by)) return;
  told.add(by);
  yield finding("error", "block-misaligned", atRung(by.rung), {
    problem: `Read block ${id} is copied from its second word, which is the ID of the write block asked for.`,
    consequence: "Every value lands one word late, and the last is lost.",
    fix: `The data starts at the third word: copy from ${addressAt(program, buffer + READ_DATA_OFFSET)}.`,
  });
}

function unstored(
  program: Program,
  log: BlockLog,
  lost: readonly Loss[],
  filled: readonly WordRange[],
): Finding {
  const words = lost.flatMap(({ words }) => words);
  const matters = words.some((word) => filled.some((range) => holds(range, word)));
  const { control, buffer } = log.received.get(lost[0]!.id)!;
  const part = lost.every(({ isWhole }) => isWhole) ? "" : "all of ";
  return finding(
    matters ? "error" : "warning",
    "block-never-stored",
    rungOfControl(program, control, "read"),
    {
      problem: `The ladder never stores ${part}read ${blockNumbers(lost.map(({ id }) => id))}.`,
      consequence: `${databaseWords(words)} never reaches the data table${matters ? ", although the module puts data there" : ""}.`,
      fix: `When ${addressAt(program, buffer)} is ${lost[0]!.id}, copy 60 words from ${addressAt(program, buffer + READ_DATA_OFFSET)} to a file that is long enough${matters ? "" : ", or lower the Read Register Count"}.`,
    },
  );
}
