import { type Address, does, EXTRA_RUNGS_FILE, isControl, WHOLE_WORD } from "@mvi71/plc-sim";
import { addressNames, named } from "../../inspect/address-names.js";
import { bitsOf, placesIn } from "../../inspect/ranges.js";
import { carriersOf } from "../ladder/carriers.js";
import { storedFrom, type Touch } from "../ladder/operations.js";
import { copiesOf } from "../ladder/readers.js";
import type { Study } from "./study.js";

/** The ladder's end of a word or a bit that crosses the backplane. */
export interface TableEnd {
  /** Where the block's copy puts it, or takes it from. */
  readonly address: string;
  /** Where the ladder keeps the same value unchanged, if that is a float or has a symbol. */
  readonly copy?: string;
  /** Which of its two words this is, if the copy is a float. */
  readonly half?: "high" | "low";
  /** Where there is no copy: the one value that the ladder calculates it from, or calculates from it. */
  readonly scaled?: string;
  /** These are the address's own, or else those of the copy. The description may also be that of the scaled value. */
  readonly symbol?: string;
  readonly description?: string;
  /** The rungs that name the address or the copy. Those that only carry its block are left out. */
  readonly rungs?: readonly { readonly file: number; readonly rung: number }[];
}

/** Says what a program calls the words of a module's areas, and where it uses them. */
export class TableEnds {
  constructor(private readonly study: Study) {}

  /** `isIncoming` is true of the read area. Undefined if the ladder keeps the word nowhere. */
  of(at: number | undefined, mask: number, isIncoming: boolean): TableEnd | undefined {
    if (at === undefined) return undefined;
    const { graph, plan } = this.study;
    const { program } = plan;
    const namesAt = (word: number): ReturnType<typeof addressNames> =>
      addressNames(program, this.addressAt(word, mask));
    const copy = (isIncoming ? copiesOf(graph, at).slice(1) : this.sourcesOf(at)).find(
      (word) => program.layout.fileAt(word).type === "F" || namesAt(word).symbol,
    );
    const words = copy === undefined ? [at] : [at, copy];
    const symbol = words.map((word) => namesAt(word).symbol).find(Boolean);
    const scaled =
      copy === undefined && !symbol && mask === WHOLE_WORD ? this.scaledOf(at, isIncoming) : undefined;
    const description = [...words, ...(scaled === undefined ? [] : [scaled])]
      .map((word) => namesAt(word).description)
      .find(Boolean);
    const float = copy === undefined ? undefined : program.layout.valueAt(copy);
    const carriesBlock = ({ use }: Touch): boolean =>
      does(use.instruction, "transfer") !== undefined ||
      (use.operand.isFile === true && does(use.instruction, "copy") !== undefined);
    const [toward, away] = isIncoming
      ? (["writesAt", "readsAt"] as const)
      : (["readsAt", "writesAt"] as const);
    const touches = [
      ...graph[toward](at).filter((touch) => !carriesBlock(touch)),
      ...graph[away](at),
      ...(copy === undefined ? [] : [...graph.readsAt(copy), ...graph.writesAt(copy)]),
    ];
    const indexes = new Set(
      touches.flatMap((touch) => (touch.mask & mask ? touch.operation.place.rung : [])),
    );
    const rungs = [...indexes]
      .sort((a, b) => a - b)
      .map((index) => program.rungs[index]!)
      .flatMap(({ programFile, number }) =>
        programFile === EXTRA_RUNGS_FILE ? [] : { file: programFile, rung: number },
      );
    return {
      address: program.spell(this.addressAt(at, mask)),
      ...(copy !== undefined && { copy: program.spell(this.addressAt(copy, mask)) }),
      ...(float?.address.kind === "float" && { half: float.start === copy ? "high" : "low" }),
      ...(scaled !== undefined && { scaled: named(program, program.spell(this.addressAt(scaled, mask))) }),
      ...(symbol && { symbol }),
      ...(description && { description }),
      ...(rungs.length > 0 && { rungs }),
    };
  }

  /** The bits of a word that some rung names, in the word itself or in its copies. */
  namedBits(at: number | undefined): number[] {
    if (at === undefined) return [];
    const { graph } = this.study;
    const touches = [...copiesOf(graph, at), ...this.sourcesOf(at)].flatMap((word) => [
      ...graph.readsAt(word),
      ...graph.writesAt(word),
    ]);
    return bitsOf(
      touches.reduce((bits, { use, mask }) => (typeof use.address.bit === "number" ? bits | mask : bits), 0),
    );
  }

  /** The word from which one copy, and nothing else, fills this one. */
  private sourcesOf(at: number): number[] {
    const { graph, trace } = this.study;
    const source = trace.history[at]?.source;
    return source !== undefined && graph.writesAt(at).length === 1 ? [source] : [];
  }

  /** The word or float at the other end of a calculation, if there is only one. */
  private scaledOf(at: number, isIncoming: boolean): number | undefined {
    const { graph } = this.study;
    if (isIncoming) {
      const results = carriersOf(graph, at).filter(
        ({ formula, isRelay, via }) => formula && isRelay && via.length === 1,
      );
      return results.length === 1 ? results[0]!.at : undefined;
    }
    const [write, other] = graph.writesAt(at);
    const [read, more] =
      write && !other && does(write.use.instruction, "compute")
        ? write.operation.reads.filter(({ use }) => !isControl(use.operand))
        : [];
    if (!read || more) return undefined;
    return read.use.operand.isFile
      ? placesIn(read).find((word) => storedFrom(read, word)?.start === at)
      : read.start;
  }

  private addressAt(at: number, mask: number): Address {
    const { address } = this.study.plan.program.layout.valueAt(at);
    return mask === WHOLE_WORD || address.kind !== "word"
      ? address
      : { ...address, kind: "bit", bit: bitsOf(mask)[0]! };
  }
}
