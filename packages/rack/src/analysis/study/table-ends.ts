import { type Address, does, EXTRA_RUNGS_FILE, isControl, WHOLE_WORD } from "@mvi71/plc-sim";
import { addressNames } from "../../inspect/address-names.js";
import { bitsOf, placesIn } from "../../inspect/ranges.js";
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
  /** These are the address's own, or else those of the copy or of the scaled value. */
  readonly symbol?: string;
  readonly description?: string;
  /** The rungs that name any of these addresses. Those that only carry its block are left out. */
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
    const scaled = copy === undefined && mask === WHOLE_WORD ? this.scaledOf(at, isIncoming) : undefined;
    const other = copy ?? scaled;
    const names = (other === undefined ? [at] : [at, other]).map(namesAt);
    const symbol = names.find((one) => one.symbol)?.symbol;
    const description = names.find((one) => one.description)?.description;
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
      ...(other === undefined ? [] : [...graph.readsAt(other), ...graph.writesAt(other)]),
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
      ...(scaled !== undefined && { scaled: program.spell(this.addressAt(scaled, mask)) }),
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

  /** The word or float at the other end of a calculation that one rung makes, through any work words, if there is only one. */
  private scaledOf(at: number, isIncoming: boolean): number | undefined {
    const { graph, plan } = this.study;
    const { layout } = plan.program;
    const isStore = ({ use }: Touch): boolean => does(use.instruction, "copy", "compute") !== undefined;
    const stepsFrom = (word: number): Touch[] =>
      (isIncoming ? graph.readsAt(word) : graph.writesAt(word)).filter(isStore);
    const first = stepsFrom(at);
    const rung = first[0]?.use.rung;
    if (first.some(({ use }) => use.rung !== rung || !use.isCertain)) return undefined;
    const reached = new Set([at]);
    const ends: number[] = [];
    for (const word of reached) {
      const isNamed =
        word !== at && addressNames(plan.program, this.addressAt(word, WHOLE_WORD)).symbol !== "";
      const steps = isNamed ? [] : stepsFrom(word).filter(({ use }) => use.rung === rung);
      if (steps.length === 0 && word !== at) ends.push(word);
      for (const step of steps)
        for (const next of acrossFrom(step, word, isIncoming)) reached.add(layout.valueAt(next).start);
    }
    const isCalculated =
      rung && graph.operationsIn(rung).some(({ instruction }) => does(instruction, "compute"));
    return isCalculated && ends.length === 1 ? ends[0] : undefined;
  }

  private addressAt(at: number, mask: number): Address {
    const { address } = this.study.plan.program.layout.valueAt(at);
    return mask === WHOLE_WORD || address.kind !== "word"
      ? address
      : { ...address, kind: "bit", bit: bitsOf(mask)[0]! };
  }
}

/** The words that an instruction makes of one that it reads, or else those from which it makes one that it writes. */
function acrossFrom(touch: Touch, word: number, isForward: boolean): number[] {
  const { reads, writes } = touch.operation;
  const data = (isForward ? writes : reads).filter(({ use }) => !isControl(use.operand));
  if (isForward)
    return data.map(
      (write) => (write.use.operand.isFile ? storedFrom(touch, word) : write)?.start ?? write.start,
    );
  return data.map((read) =>
    read.use.operand.isFile
      ? (placesIn(read).find((one) => storedFrom(read, one)?.start === word) ?? read.start)
      : read.start,
  );
}
