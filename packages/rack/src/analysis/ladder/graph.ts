import type { WordRange } from "@mvi71/module";
import {
  does,
  effectsOf,
  type Instruction,
  instructionsOf,
  isOutput,
  maskOf,
  type Program,
  reachOf,
  type Rung,
  type Span,
  spansAt,
  STATUS,
  type Use,
  WHOLE_WORD,
  wordsOf,
  writtenBy,
} from "@mvi71/plc-sim";
import { groupedBy } from "../../base/grouped.js";
import { placesIn } from "../../inspect/ranges.js";
import { type Operation, storedFrom, type Touch, WordTraffic } from "./operations.js";

/** The words that each of an instruction's uses covered in one scan. */
export type Sighting = readonly (WordRange | undefined)[];

/** What a rehearsal adds to the text of the program. */
interface Rehearsed {
  /** Where the pointers of each instruction led. */
  readonly sightings: ReadonlyMap<Instruction, ReadonlyMap<string, Sighting>>;
  /** The words that the ladder sends out through a module. A value is followed no further than these. */
  readonly sent: ReadonlySet<number>;
  /** The data table as the rehearsal left it. */
  readonly words: Int16Array;
}

export function wholeWord(start: number): Span {
  return { start, count: 1, mask: WHOLE_WORD };
}

function steers(instruction: Instruction): boolean {
  return (
    does(instruction, "call", "return", "jump", "label", "loop", "next", "break", "end", "zone") !== undefined
  );
}

const graphs = new WeakMap<Program, LadderGraph>();

/** The graph of a program that has not been rehearsed, in which a pointer or a length may reach anywhere in its file. */
export function graphOf(program: Program): LadderGraph {
  if (!graphs.has(program)) graphs.set(program, new LadderGraph(program));
  return graphs.get(program)!;
}

/** What depends on what in a ladder. It is read from the rungs, so it covers logic that has never run. */
export class LadderGraph {
  /** In scan order. */
  readonly operations: readonly Operation[];
  readonly sent: ReadonlySet<number>;
  /** A data table of its own, on which formulas are tried out. */
  readonly words: Int16Array;
  private readonly byRung: ReadonlyMap<Rung, Operation[]>;
  /** The operations that decide whether other rungs are scanned. */
  private readonly steering: readonly Operation[];
  private readonly reads: Touch[][] = [];
  private readonly writes: Touch[][] = [];
  private readonly traffic: WordTraffic[] = [];

  constructor(
    readonly program: Program,
    rehearsed?: Rehearsed,
  ) {
    const { layout, rungs, uses } = program;
    const usesOf = groupedBy(uses, ({ instruction }) => instruction);
    const sightingsOf = (instruction: Instruction, own: readonly Use[]): Sighting[] => {
      if (!rehearsed) return [own.map((use) => reachOf(layout, use))];
      // The pointers of an instruction that never ran are taken as they stand.
      return [
        ...(rehearsed.sightings.get(instruction)?.values() ?? [
          own.map((use) => wordsOf(layout, use, this.words)),
        ]),
      ];
    };
    this.sent = rehearsed?.sent ?? new Set();
    this.words = rehearsed?.words.slice() ?? program.createDataTable();
    let [order, straightLine] = [0, 0];
    this.operations = rungs.flatMap((rung, index) => {
      if (rung.number === 0) straightLine++;
      return instructionsOf(rung.elements).flatMap((instruction, place) => {
        const own = usesOf.get(instruction) ?? [];
        const shared = { rung, instruction, place: { rung: index, place }, order: order++, straightLine };
        if (steers(instruction)) straightLine++;
        return sightingsOf(instruction, own).map((sighting) =>
          this.add({ ...shared, reads: [], writes: [], flags: [] }, own, sighting),
        );
      });
    });
    this.byRung = groupedBy(this.operations, ({ rung }) => rung);
    this.steering = this.operations.filter(({ instruction }) => steers(instruction));
  }

  operationsIn(rung: Rung): readonly Operation[] {
    return this.byRung.get(rung) ?? [];
  }

  readsAt(at: number): readonly Touch[] {
    return this.reads[at] ?? [];
  }

  writesAt(at: number): readonly Touch[] {
    return this.writes[at] ?? [];
  }

  trafficAt(at: number): WordTraffic {
    return (this.traffic[at] ??= new WordTraffic(this.readsAt(at), this.writesAt(at)));
  }

  /** The rungs that write any of these bits, in scan order. */
  rungsWriting(spans: readonly Span[]): Rung[] {
    const writes = spans.flatMap((span) =>
      placesIn(span).flatMap((at) => this.writesAt(at).filter(({ mask }) => mask & span.mask)),
    );
    const indexes = new Set(writes.map(({ operation }) => operation.place.rung));
    return [...indexes].sort((a, b) => a - b).map((index) => this.program.rungs[index]!);
  }

  readsIn(rung: Rung): Touch[] {
    return this.operationsIn(rung).flatMap(({ reads }) => reads);
  }

  /** The rungs that an operation can keep from being scanned, or hold false. */
  steeredBy({ rung, instruction }: Operation): readonly Rung[] {
    const effects = effectsOf(instruction);
    if (effects.kind === "call") return this.program.rungsOf(effects.file);
    if (!steers(instruction) || effects.kind === "label") return [];
    const inFile = this.steering.filter((other) => other.rung.programFile === rung.programFile);
    const isEnd = (other: Operation): boolean =>
      effects.kind === "jump"
        ? does(other.instruction, "label")?.label === effects.label
        : effects.kind === "zone"
          ? does(other.instruction, "zone") !== undefined && other.rung.number > rung.number
          : "label" in effects &&
            does(other.instruction, "loop", "next")?.label === effects.label &&
            other.rung !== rung;
    const end = inFile.find(isEnd)?.rung.number ?? Infinity;
    return this.program
      .rungsOf(rung.programFile)
      .slice(Math.min(end, rung.number + 1), Math.max(end, rung.number + 1));
  }

  /** The rungs that decide whether a rung is scanned, those that close its zones, and the returns that give it results. */
  governorsOf(rung: Rung): Rung[] {
    const calls = this.operationsIn(rung).flatMap(
      (one) => (one.writes.length > 0 && does(one.instruction, "call")?.file) || [],
    );
    const governs = (one: Operation): boolean => {
      const { programFile } = one.rung;
      if (does(one.instruction, "return") && calls.includes(programFile)) return true;
      const called = does(one.instruction, "call")?.file;
      if (called !== undefined || programFile !== rung.programFile) return called === rung.programFile;
      return does(one.instruction, "zone") !== undefined || this.steeredBy(one).includes(rung);
    };
    return this.steering.filter(governs).map((one) => one.rung);
  }

  /** The backward slice: every rung that can affect these bits. */
  sliceOf(spans: readonly Span[]): Set<Rung> {
    const rungs = new Set(this.rungsWriting(spans));
    for (const rung of rungs) {
      const isIndexed = ({ use }: Touch): boolean => use.address.indexed && !use.operand.isFile;
      const hasIndex = this.operationsIn(rung).some(({ reads, writes }) =>
        [...reads, ...writes].some(isIndexed),
      );
      const reads = [...this.readsIn(rung), ...(hasIndex ? [wholeWord(STATUS.INDEX)] : [])];
      for (const other of [...this.rungsWriting(reads), ...this.governorsOf(rung)]) rungs.add(other);
    }
    return rungs;
  }

  /** The forward slice: all that these bits can change, through any number of rungs. It goes no further than the words in `ends`. */
  influenceOf(spans: readonly (Span | Touch)[], ends = this.sent): Map<number, number> {
    const reached = new Map<number, number>();
    const followed = new Map<Touch, Set<number>>();
    const due = new Set(spans);
    for (const span of due) {
      for (const at of placesIn(span)) {
        reached.set(at, (reached.get(at) ?? 0) | span.mask);
        if (ends.has(at)) continue;
        for (const read of "use" in span ? this.trafficAt(at).readsSeeing(span) : this.readsAt(at)) {
          const words = followed.get(read) ?? new Set();
          if (!(read.mask & span.mask) || words.has(at)) continue;
          followed.set(read, words.add(at));
          for (const write of this.changedBy(read, at)) due.add(write);
        }
      }
    }
    return reached;
  }

  /** What one word that an operation reads may change at once. For a condition, that is all that its rung writes or steers. */
  changedBy(read: Touch, at: number): Touch[] {
    const { operation } = read;
    const stored = storedFrom(read, at);
    if (stored) return [stored, ...this.flagsExamined(operation)];
    const decided = new Set(
      isOutput(operation.instruction) ? [operation] : this.operationsIn(operation.rung),
    );
    for (const one of decided)
      for (const rung of this.steeredBy(one)) for (const other of this.operationsIn(rung)) decided.add(other);
    // A transfer's words come from its card, whatever starts it.
    return [...decided].flatMap((one) =>
      does(one.instruction, "transfer") ? [] : [...one.writes, ...this.flagsExamined(one)],
    );
  }

  /** The arithmetic flags of an operation, if another may read them. */
  flagsExamined({ flags }: Operation): Touch[] {
    const at = STATUS.ARITHMETIC_FLAGS;
    return flags.filter((flag) => flag.start === at && this.trafficAt(at).readsSeeing(flag).length > 0);
  }

  private add(operation: Operation, uses: readonly Use[], sighting: Sighting): Operation {
    uses.forEach((use, index) => {
      const words = sighting[index];
      if (!words) return;
      const touch = (span: Span): Touch => ({ ...span, operation, use, first: words.start });
      if (use.access !== "write") operation.reads.push(touch({ ...words, mask: maskOf(use) }));
      operation.writes.push(...writtenBy(use, words).map(touch));
    });
    const use = uses[0] && { ...uses[0], isCertain: true };
    for (const span of spansAt(0, effectsOf(operation.instruction).status))
      if (use) operation.flags.push({ ...span, operation, use, first: span.start });
    const touches = { reads: operation.reads, writes: [...operation.writes, ...operation.flags] };
    for (const side of ["reads", "writes"] as const)
      for (const touch of touches[side])
        for (const at of placesIn(touch)) (this[side][at] ??= []).push(touch);
    return operation;
  }
}
