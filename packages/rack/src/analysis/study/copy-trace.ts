import type { WordRange } from "@mvi71/module";
import {
  constantOf,
  does,
  elementsDone,
  FILE_TYPES,
  type Instruction,
  instructionsOf,
  isControl,
  type Processor,
  type Rung,
  type Use,
  wordsOf,
} from "@mvi71/plc-sim";
import { groupedBy } from "../../base/grouped.js";
import { placesIn } from "../../inspect/ranges.js";
import type { Sighting } from "../ladder/graph.js";
import { EdgeWatch } from "./edge-watch.js";

/** The last thing that the ladder did to a word. */
export interface WordHistory {
  readonly how: "copied" | "computed" | "zeroed";
  /** Counts the ladder's writes, so that two can be put in order. */
  readonly stamp: number;
  readonly by: Use;
  /** Where a copy took it from, and where it began if it came there by other file copies. */
  readonly source?: number;
  readonly origin?: number;
}

/** A word of a read block, which is followed wherever the ladder copies it. */
export interface ReadWord {
  /** Each offset that it was copied to, in order, with the instruction that did so. */
  readonly stops: Map<number, Use>;
  /** An instruction other than a copy has read it. */
  isUsed: boolean;
  /** Of the times that its block came, counting from 1: the latest to be used, and the latest to reach each stop. */
  lastUsed: number;
  readonly lastStored: Map<number, number>;
  /** What had written over each stop by the time that the block came again, and how often. */
  readonly overwrites: Map<number, { readonly by: Use; readonly count: number }>;
}

/** A use, with its words if no pointer can move them. */
interface Touch {
  readonly use: Use;
  readonly fixed: WordRange | undefined;
}

interface Effect {
  readonly reads: readonly Touch[];
  readonly writes: readonly Touch[];
  /** Set if the instruction moves words unchanged. */
  readonly copy: { readonly from: Touch; readonly to: Touch } | undefined;
  readonly isZeroFill: boolean;
  /** All the instruction's uses, if a pointer moves any of them. */
  readonly pointed: readonly Touch[] | undefined;
  hasRun: boolean;
}

/** A FAL that copies only some of its elements in a scan. */
interface SlowCopy {
  readonly from: Touch;
  readonly to: Touch;
  readonly control: number;
  done: number;
}

/**
 * Watches the scan, and knows for each word of the data table where its value came from. The graph cannot know that,
 * because every block passes through the same buffer, and only a run shows which copy took which block.
 */
export class CopyTrace {
  stamp = 0;
  readonly history: (WordHistory | undefined)[];
  readonly readWords: (ReadWord | undefined)[];
  /** By word: which arrival of its read block the value there came in. */
  readonly arrivals: Int32Array;
  /** The writes that were carried out at least once. */
  readonly performed = new Set<Use>();
  readonly edges: EdgeWatch;
  private readonly slowCopies: SlowCopy[] = [];
  /** For each instruction with a pointer: the different sets of words that it came to. */
  readonly sightings = new Map<Instruction, Map<string, Sighting>>();
  /** The rungs that were scanned at least once. */
  readonly scannedRungs = new Set<Rung>();
  /** For each instruction of the program. */
  private readonly effects: readonly Effect[];
  /** By rung: where its instructions begin. */
  private readonly firsts: Int32Array;
  /**
   * The words of each instruction that can repeat itself, with written ones as their complements.
   * Most runs only do that, and a large program's effects do not fit the cache.
   */
  private readonly plainWords: Int32Array;
  /** For each instruction: where its `plainWords` start. */
  private readonly plainStarts: Int32Array;
  /** For each instruction: 1 once it has run, if it has `plainWords`. */
  private readonly mayRepeat: Uint8Array;
  /** For each word: the instruction that last wrote it, unless that was a copy. */
  private readonly writers: Int32Array;

  constructor(private readonly processor: Processor) {
    const { program, words } = processor;
    this.history = new Array<undefined>(words.length).fill(undefined);
    this.readWords = new Array<undefined>(words.length).fill(undefined);
    this.arrivals = new Int32Array(words.length);
    const all = program.uses.map((use) => ({
      use,
      fixed: use.isCertain ? wordsOf(program.layout, use) : undefined,
    }));
    const touches = groupedBy(all, ({ use }) => use.instruction);
    const effects: Effect[] = (this.effects = []);
    this.firsts = Int32Array.from(program.rungs, ({ elements }) => {
      const own = instructionsOf(elements).map((one) => this.plan(one, touches.get(one) ?? []));
      return effects.push(...own) - own.length;
    });
    const sent = program.filesSent();
    const lists = effects.map((effect) => plainWordsOf(effect, sent));
    let length = 0;
    this.plainStarts = Int32Array.from([[], ...lists], (list) => (length += list.length));
    this.plainWords = Int32Array.from(lists.flat());
    this.mayRepeat = new Uint8Array(effects.length);
    this.writers = new Int32Array(words.length).fill(-1);
    this.edges = new EdgeWatch(processor);
    processor.observe(this);
  }

  reach(rung: number, place: number): void {
    if (this.slowCopies.length > 0) for (const slow of this.slowCopies) this.catchUp(slow);
    const index = this.firsts[rung]! + place;
    this.edges.reach(index);
    if (this.mayRepeat[index] && this.isRepeat(index)) return;
    const effect = this.effects[index]!;
    if (!effect.hasRun) {
      effect.hasRun = true;
      if (place === 0) this.scannedRungs.add(this.processor.program.rungs[rung]!);
      for (const { use } of effect.writes) this.performed.add(use);
      this.mayRepeat[index] = Number(this.plainStarts[index + 1]! > this.plainStarts[index]!);
    }
    if (effect.pointed) this.notePointers(effect.pointed);
    this.apply(effect, index);
  }

  stop(): void {
    this.processor.observe(undefined);
  }

  /** An instruction only repeats itself if it meets no word of a read block, and was the last to write all that it writes. */
  private isRepeat(index: number): boolean {
    const { plainWords, plainStarts, readWords, writers } = this;
    for (let entry = plainStarts[index]!; entry < plainStarts[index + 1]!; entry++) {
      const at = plainWords[entry]!;
      if (at < 0 ? writers[~at] !== index || readWords[~at] : readWords[at]) return false;
    }
    return true;
  }

  private plan(instruction: Instruction, touches: readonly Touch[]): Effect {
    const effect = effectOf(instruction, touches);
    const { copy, writes } = effect;
    const control = touches.find(({ use }) => isControl(use.operand))?.fixed?.start;
    const perScan = does(instruction, "copy")?.steps?.perScan ?? Infinity;
    if (!copy || control === undefined || perScan >= copy.to.use.elements) return effect;
    this.slowCopies.push({ ...copy, control, done: 0 });
    return { ...effect, writes: writes.filter((touch) => touch !== copy.to) };
  }

  /** A slow FAL goes on when its rung is false, so only its control element shows how far it has come. */
  private catchUp(slow: SlowCopy): void {
    const { use } = slow.to;
    const done = Math.min(elementsDone(this.processor.words, slow.control), use.elements);
    if (done === slow.done) return;
    const first = done < slow.done ? 0 : slow.done;
    slow.done = done;
    const { wordsPerElement } = FILE_TYPES[use.address.type];
    const part = ({ start, count }: WordRange): WordRange => ({
      start: start + first * wordsPerElement,
      count: Math.min(count, done * wordsPerElement) - first * wordsPerElement,
    });
    this.performed.add(use);
    this.copy(part(this.rangeOf(slow.from)), part(this.rangeOf(slow.to)), use);
  }

  private notePointers(touches: readonly Touch[]): void {
    const { instruction } = touches[0]!.use;
    const ranges = touches.map((touch) => this.rangeOf(touch));
    if (!this.sightings.has(instruction)) this.sightings.set(instruction, new Map());
    this.sightings.get(instruction)!.set(ranges.map(({ start }) => start).join(), ranges);
  }

  private rangeOf({ use, fixed }: Touch): WordRange {
    return fixed ?? wordsOf(this.processor.program.layout, use, this.processor.words) ?? NOTHING;
  }

  private read(at: number): void {
    const readWord = this.readWords[at];
    if (!readWord) return;
    readWord.isUsed = true;
    readWord.lastUsed = Math.max(readWord.lastUsed, this.arrivals[at]!);
  }

  private apply({ reads, writes, copy, isZeroFill }: Effect, index: number): void {
    for (const touch of reads) {
      const { start, count } = this.rangeOf(touch);
      for (let at = start; at < start + count; at++) this.read(at);
    }
    for (const touch of writes) {
      const { use } = touch;
      const range = this.rangeOf(touch);
      if (touch === copy?.to) {
        this.copy(this.rangeOf(copy.from), range, use);
        continue;
      }
      const history: WordHistory = { how: isZeroFill ? "zeroed" : "computed", stamp: ++this.stamp, by: use };
      for (let at = range.start; at < range.start + range.count; at++) {
        this.history[at] = history;
        this.writers[at] = index;
        this.readWords[at] = undefined;
      }
    }
  }

  private copy(from: WordRange, to: WordRange, by: Use): void {
    const stamp = ++this.stamp;
    for (let index = 0; index < Math.min(from.count, to.count); index++) {
      const source = from.start + index;
      const at = to.start + index;
      const before = this.history[source];
      const readWord = this.readWords[source];
      const isRelayed = !readWord && before?.how === "copied" && before.by.operand.isFile;
      this.history[at] = { how: "copied", stamp, by, source, origin: isRelayed ? before.origin! : source };
      this.writers[at] = -1;
      this.readWords[at] = readWord;
      if (!readWord) continue;
      if (!readWord.stops.has(at)) readWord.stops.set(at, by);
      readWord.lastStored.set(at, (this.arrivals[at] = this.arrivals[source]!));
    }
  }
}

const NOTHING: WordRange = { start: 0, count: 0 };

/** A copy, a pointer and a write to a file that a BTW sends have no plain words, because there each run counts. */
function plainWordsOf({ reads, writes, copy }: Effect, sentFiles: ReadonlySet<unknown>): number[] {
  const isAnySent = [...sentFiles].some((file) => typeof file !== "number");
  const isSent = ({ use }: Touch): boolean => isAnySent || sentFiles.has(use.address.file);
  if (copy || writes.some(isSent) || [...reads, ...writes].some(({ fixed }) => !fixed)) return [];
  return [
    ...reads.flatMap(({ fixed }) => placesIn(fixed!)),
    ...writes.flatMap(({ fixed }) => placesIn(fixed!).map((at) => ~at)),
  ];
}

function effectOf(instruction: Instruction, all: readonly Touch[]): Effect {
  // A transfer's words move later, and the block log follows those.
  const touches = does(instruction, "transfer") ? [] : all;
  const copied = does(instruction, "copy");
  const [from, to] = [copied?.from, copied?.to].map((operand) =>
    touches.find(({ use }) => use.operand === operand && use.address === operand.address),
  );
  return {
    reads: touches.filter((touch) => touch.use.access !== "write" && touch !== from),
    writes: touches.filter(({ use }) => use.access !== "read"),
    copy: from && to && { from, to },
    isZeroFill: constantOf(instruction) === 0 && touches.some(({ use }) => use.operand.isFile),
    pointed: all.some(({ fixed }) => !fixed) ? all : undefined,
    hasRun: false,
  };
}
