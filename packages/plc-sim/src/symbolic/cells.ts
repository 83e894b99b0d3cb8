import type { DirectAddress } from "../data-table/address.js";
import { PRE } from "../data-table/file-types.js";
import type { Layout } from "../data-table/layout.js";
import { STATUS } from "../data-table/status-file.js";
import { does } from "../instructions/effects-of.js";
import { isControl } from "../ladder/model.js";
import type { Program } from "../program/program.js";
import { reachOf } from "../program/use-words.js";
import { eachBit } from "../terms/integers.js";
import { between, BOOL, type Domain, Space, type Term, WORD } from "../terms/term.js";
import { type Cell, type Hidden, LONGEST_WAIT_US, type State } from "./records.js";

/** A program, and the data table that it starts with. */
export interface Loaded {
  readonly program: Program;
  readonly words: Int16Array;
}

/** The state of one or more versions of a program, as variables. */
export class Cells implements State {
  readonly space: Space;
  private readonly cells = new Map<Term, Cell>();
  /** These five are by `keyOf`. */
  private readonly words = new Map<string, Term>();
  private readonly bitWords = new Set<string>();
  private readonly unguarded = new Set<string>();
  private readonly zeros = new Set<string>();
  private readonly ticksUs = new Map<string, number>();

  constructor(versions: readonly Loaded[], mostTerms?: number) {
    this.space = new Space(mostTerms);
    for (const { program, words } of versions) {
      const { layout } = program;
      for (const use of program.uses) {
        const { start = 0, count = 0 } = reachOf(layout, use) ?? {};
        const isOwn = use.address === use.operand.address && isControl(use.operand);
        const tickUs = isOwn ? does(use.instruction, "timer")?.tickUs : undefined;
        const isStored = use.access !== "read" && !isOwn;
        const isBit = use.address.bit !== undefined && use.isCertain;
        if (!isBit && !tickUs && !(isStored && use.address.type === "T")) continue;
        for (let at = start; at < start + count; at++) {
          const key = keyOf(layout, at);
          if (isBit) this.bitWords.add(key);
          if (tickUs) this.ticksUs.set(key, Math.max(tickUs, this.ticksUs.get(key) ?? 0));
          if (isStored && (!use.isCertain || use.operand.isFile || at === start)) this.unguarded.add(key);
        }
      }
      for (const { address } of program.forces)
        this.bitWords.add(keyOf(layout, layout.offsetOf(program.parseAddress(address) as DirectAddress)));
      for (const { start, end } of layout.files.filter(({ type }) => type === "T"))
        for (let at = start; at < end; at++) {
          if (words[at]! < 0) this.unguarded.add(keyOf(layout, at));
          if (words[at] === 0) this.zeros.add(keyOf(layout, at));
        }
    }
  }

  of(variable: Term): Cell | undefined {
    return this.cells.get(variable);
  }

  /** Any value of a word. Unless a rung stores into them, a timer's accumulator is not negative, and a preset that was saved above 0 stays above it. */
  word(layout: Layout, at: number): Term {
    const key = keyOf(layout, at);
    if (!this.words.has(key)) this.words.set(key, this.newWord(wordAddress(layout, at), key, at));
    return this.words.get(key)!;
  }

  private newWord(address: DirectAddress, key: string, at: number): Term {
    const { type, word } = address;
    const isFlags = /^[OS]$/.test(type) || (word === 0 && /^(T|C|R|BT|MG|PD)$/.test(type));
    if ((isFlags && at !== STATUS.INDEX) || this.bitWords.has(key))
      return eachBit((bit) => this.add({ address: { ...address, kind: "bit", bit } }, BOOL));
    if (type !== "T" || this.unguarded.has(key)) return this.add({ address }, WORD);
    return this.add({ address }, between(word === PRE && !this.zeros.has(key) ? 1 : 0, WORD.high));
  }

  hidden(layout: Layout, at: number, hidden: Hidden): Term {
    const mostUs = hidden === "sinceUs" ? LONGEST_WAIT_US : (this.ticksUs.get(keyOf(layout, at)) ?? 1) - 1;
    const domain = hidden.endsWith("Us") ? between(0, mostUs) : BOOL;
    return this.add({ address: wordAddress(layout, at), hidden }, domain);
  }

  private add(place: Omit<Cell, "variable">, domain: Domain): Term {
    const { type, file, element, word, bit } = place.address;
    const variable = this.space.variable(
      `${type}${file}:${element}.${word}/${place.hidden ?? bit ?? ""}`,
      domain,
    );
    if (!this.cells.has(variable)) this.cells.set(variable, { ...place, variable });
    return variable;
  }
}

function wordAddress(layout: Layout, at: number): DirectAddress {
  const element = layout.elementAt(at);
  return { ...element, word: at - layout.offsetOf(element), kind: "word" };
}

function keyOf(layout: Layout, at: number): string {
  const { name, start } = layout.fileAt(at);
  return `${name} ${at - start}`;
}
