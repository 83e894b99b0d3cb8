import { Subscription } from "rxjs";
import { type Bits, overlap } from "../../analysis/ladder/bits.js";
import { type OtherValue, otherWord, type Source } from "../../analysis/study/sources.js";
import { groupedBy } from "../../base/grouped.js";
import { sameSlot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";

/** What stands in for a source, given the word that would have come. Only the source's own bits of it count. */
type Substitute = (source: Source, word: number) => number;

export function giving(kind: OtherValue): Substitute {
  return (source, word) => otherWord(source, kind, word);
}

/** A source, by its place in the steady state, and the rungs through which it has an effect. */
export interface UsedValue {
  readonly source: number;
  readonly readers: readonly { readonly rung: number; readonly at: number; readonly mask: number }[];
}

/** A rack that is given other values in place of some sources, and is compared with a plain one that runs in step. */
export class ValueTwin {
  /** The watched bits that differed at the last look, and at any look. */
  readonly now = new Map<number, number>();
  readonly ever = new Map<number, number>();
  private giving = new Subscription();
  private readonly replaced = new Set<Source>();

  constructor(
    readonly rack: Rack,
    private readonly plain: Rack,
    private readonly sources: ReadonlyMap<number, Source>,
    private readonly watched: Bits,
  ) {}

  get words(): Int16Array {
    return this.rack.processor.words;
  }

  look(): void {
    const [own, plain] = [this.rack.processor.words, this.plain.processor.words];
    this.now.clear();
    this.watched.forEach((mask, at) => {
      const differing = (own[at]! ^ plain[at]!) & mask;
      if (differing === 0) return;
      this.now.set(at, differing);
      this.ever.set(at, (this.ever.get(at) ?? 0) | differing);
    });
  }

  /** Puts other values where the ladder has the sources, unless it has put something of its own there since `before`. */
  replace(substitute: Substitute, before: Int16Array): void {
    const [own, plain] = [this.rack.processor.words, this.plain.processor.words];
    for (const source of this.sources.values()) {
      const { at, mask, isKept, isOverwritten } = source;
      if (!isKept || (isOverwritten && (plain[at]! ^ before[at]!) & mask)) continue;
      this.replaced.add(source);
      own[at] = merged(own[at]!, substitute(source, plain[at]!), mask);
    }
    this.intercept(substitute);
  }

  /** Changes the sources in each block and transfer that brings them from now on. */
  intercept(substitute: Substitute): void {
    const { rack } = this;
    const sources = [...this.sources.values()];
    this.giving.unsubscribe();
    const byBlock = groupedBy(sources, ({ origin }) => (origin.kind === "slave" ? origin.block : undefined));
    this.giving = rack.backplane.steps$.subscribe(({ phase, transfer }) => {
      if (phase !== "done" || transfer.direction !== "read") return;
      const { words } = transfer;
      const module = rack.moduleIn(transfer)?.name;
      for (const source of byBlock.get(module === undefined ? undefined : words[0]) ?? []) {
        const { origin, mask } = source;
        const isHere =
          origin.kind === "slave"
            ? origin.path.module === module
            : origin.kind === "card" && sameSlot(transfer, origin.slot);
        if (!isHere || origin.kind === "rack") continue;
        // A card that nobody described gives back what its buffer holds, which is no longer the true value.
        const truth = origin.kind === "card" ? this.plain.processor.words[source.at]! : words[origin.word]!;
        words[origin.word] = merged(words[origin.word]!, substitute(source, truth), mask);
      }
    });
    // Side-connect has no transfers, so its words are changed in the data table, each time that the module has copied them there.
    const given = new Map<Source, number | undefined>(
      sources.flatMap((source) => {
        const isCopied =
          source.origin.kind === "slave" &&
          rack.module(source.origin.path.module).plan.sideConnect !== undefined;
        return isCopied
          ? [
              [
                source,
                this.replaced.has(source) ? rack.processor.words[source.at]! & source.mask : undefined,
              ] as const,
            ]
          : [];
      }),
    );
    if (given.size === 0) return;
    const changeCopies = (): void => {
      const { words } = rack.processor;
      given.forEach((last, source) => {
        const { at, mask } = source;
        if ((words[at]! & mask) !== last)
          words[at] = merged(words[at]!, substitute(source, words[at]!), mask);
        given.set(source, words[at]! & mask);
      });
    };
    this.giving.add(rack.clock.afterEvent$.subscribe(changeCopies));
  }

  /** Gives the twin the true values again. */
  restore(): void {
    this.giving.unsubscribe();
    const [own, plain] = [this.rack.processor.words, this.plain.processor.words];
    for (const { at, mask } of this.replaced) own[at] = merged(own[at]!, plain[at]!, mask);
  }

  /** The sources that some differing bits come from. A reader is blamed if what it writes differs too, and can lead to them. */
  usesOf(effects: Bits, wasChanged: (source: Source) => boolean = () => true): UsedValue[] {
    const through = (differing: Bits): UsedValue[] =>
      [...this.sources]
        .filter(([, source]) => wasChanged(source))
        .flatMap(([source, { readers: all }]) => {
          const readers = all.filter(
            ({ writes, influence }) => overlap(effects, influence) && overlap(differing, writes),
          );
          return readers.length > 0
            ? { source, readers: readers.map(({ rung, at, mask }) => ({ rung, at, mask })) }
            : [];
        });
    // A reader that writes only for a moment, such as a one-shot or a scratch word, may never be seen to differ.
    return [this.now, this.ever, this.watched].map(through).find(({ length }) => length > 0) ?? [];
  }
}

function merged(word: number, other: number, mask: number): number {
  return (word & ~mask) | (other & mask);
}
