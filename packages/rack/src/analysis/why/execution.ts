import {
  does,
  type Effects,
  effectsOf,
  FILE_TYPES,
  type Instruction,
  instructionText,
  type Rung,
  TIMER,
} from "@mvi71/plc-sim";
import { decide, type Decision } from "../ladder/deciding-conditions.js";
import type { RungLink } from "./link.js";
import {
  type Captured,
  capturedReading,
  type OperandPlace,
  type OperandRead,
  STRIDE,
} from "./operand-reads.js";
import type { Keep, Origin, Reading, Snapshot } from "./origin.js";
import type { RungEdits } from "./rung-edits.js";
import type { TableOrigins } from "./table-origins.js";
import type { RungCause } from "./why.js";
import { bitOf } from "./word-origins.js";
import { writeKindOf } from "./write-kind.js";

export const DONE_BIT = Math.log2(TIMER.DN);
/** The words of these files hold an instruction's own state, which its rung decides. */
const STATE_TYPES = ["T", "C", "R"];

/** One instruction's place in the program, with the conditions since the last output before it. */
export interface Site {
  readonly table: TableOrigins;
  readonly edits: RungEdits;
  readonly rung: Rung;
  readonly instruction: Instruction | undefined;
  readonly conditions: readonly Instruction[];
  /** Those of the conditions, and then its own. */
  readonly reads: readonly OperandRead[];
  /** The operands that it writes. */
  readonly targets: readonly OperandPlace[];
  /** The files that it reads. */
  readonly files: readonly OperandPlace[];
  readonly link: RungLink | undefined;
}

/** What only a few instructions need. */
interface Extras {
  /** One for each of the site's files. */
  readonly files?: readonly (Snapshot | undefined)[];
  /** The first word of the file that it wrote. */
  readonly start?: number;
  /** The length in its control element. */
  readonly length?: number | undefined;
  /** How far an overlapping copy ran before it met its own words. */
  readonly period?: number;
  /** The JSR or RET whose parameters it took. */
  readonly passer?: Execution | undefined;
  /** A counter's accumulator and preset, or a timer's accumulator as something else left it. */
  readonly counts?: readonly Reading[];
}

/** One instruction in one scan. */
export class Execution implements Origin {
  mark = 0;
  /** The write that gave its coil, or its done bit, the present state. */
  since: Origin | undefined = undefined;
  extras: Extras | undefined = undefined;
  /** A timer's accumulator and preset in one number, or the position of a file instruction. */
  state = 0;
  /** The bit positions of its targets, if pointers picked them. */
  aims: readonly number[] | undefined = undefined;

  /**
   * @param trail The execution before this one in the rung.
   * @param context The MCR that had switched its zone off, or else the JSR that called its file.
   */
  constructor(
    readonly site: Site,
    readonly timeMs: number,
    readonly power: number,
    private readonly failed: number,
    private captured: Captured | undefined,
    private trail: Execution | undefined,
    private context: Execution | undefined,
  ) {}

  get by(): "rung" {
    return "rung";
  }

  get link(): RungLink | undefined {
    return this.site.link;
  }

  get isForgotten(): boolean {
    return this.captured === undefined;
  }

  private get effects(): Effects {
    return effectsOf(this.site.instruction!);
  }

  private get isTimer(): boolean {
    return writeKindOf(this.site.instruction) === "timer";
  }

  /** The MCR that had switched its zone off. */
  get closedZone(): Execution | undefined {
    return this.context?.power === 0 ? this.context : undefined;
  }

  isCalledFrom(file: number): boolean {
    const { context } = this;
    return context !== undefined && (context.site.rung.programFile === file || context.isCalledFrom(file));
  }

  /** A condition of its rung, or of a call that led to it, read this word. */
  hasTested(word: number): boolean {
    const conditions = this.wholeTrail().flatMap(({ site }) => site.conditions);
    const isRead = conditions.some((one) => this.readingsOf(one).some((reading) => reading.word === word));
    return isRead || (this.context?.hasTested(word) ?? false);
  }

  placeOf(): RungCause {
    const { edits, rung, instruction } = this.site;
    return edits.causeOf(rung, instruction!);
  }

  causeOf(): RungCause {
    const zone = this.closedZone ? [this.closedZone.site.instruction!] : [];
    const blockedBy = this.power
      ? []
      : [...zone, ...this.deciders().filter((one) => this.readingsOf(one).length === 0)];
    return {
      ...this.placeOf(),
      ...(this.isTimer && { timer: [this.state >> 16, this.state & 0xffff] }),
      ...(blockedBy.length > 0 && !this.isForgotten && { blockedBy: blockedBy.map(instructionText) }),
    };
  }

  /** Undefined unless `since` is about this bit. */
  sinceOf({ word, bit }: Reading): Origin | undefined {
    const isState = STATE_TYPES.includes(this.site.targets[0]?.address.type ?? "");
    return bit !== undefined && (isState ? bit === DONE_BIT : this.site.targets[0]?.fixed === word * 16 + bit)
      ? this.since
      : undefined;
  }

  /** The data that it took or, where there is none, the conditions that let it write. */
  sourcesOf(written: Reading): Reading[] {
    if (this.isForgotten) return [];
    const own = this.readingsOf(this.site.instruction!);
    const pointers = own.filter(({ role }) => role === "pointer");
    const data = this.dataOf(
      written,
      own.filter(({ role }) => role !== "pointer"),
    );
    const isNews = !this.isTimer && data.some(({ word }) => word !== written.word);
    return [...data, ...(isNews ? [] : this.conditions()), ...pointers];
  }

  keep(keep: Keep): void {
    const { captured = [], extras } = this;
    for (let at = 0; at < captured.length; at += STRIDE) keep(captured[at] as Origin | undefined, true);
    keep(this.trail, false);
    keep(this.context, false);
    keep(this.since, false);
    if (!extras) return;
    keep(extras.passer, false);
    for (const { origin } of extras.counts ?? []) keep(origin, true);
    for (const file of extras.files ?? []) for (const origin of file?.origins ?? []) keep(origin, true);
  }

  forget(): void {
    this.captured = this.trail = this.context = this.extras = undefined;
  }

  private dataOf(written: Reading, values: readonly Reading[]): readonly Reading[] {
    const { effects, extras, site } = this;
    if (extras?.counts) return written.bit === DONE_BIT ? extras.counts : [];
    if (effects.kind === "copy" && !effects.steps) {
      if (!effects.from.isFile)
        return values.map((value) => (value.width === 1 ? bitOf(value, written.bit) : value));
      const index = (written.word - extras!.start!) % extras!.period!;
      return extras!.files![0]?.sourcesOf(index, written) ?? [];
    }
    if (effects.kind === "shift" && this.targetOf(written) < 0 && !this.isControl(written))
      return this.shiftedInto(written, values, effects.isLeft);
    if (effects.kind === "loop")
      return this.readingsOf(
        site.instruction!,
        (read) => !read.isPointer && read.operand === read.instruction.operands[2],
      );
    if (effects.kind === "receive" || effects.kind === "call")
      return extras?.passer?.parameter(this.targetOf(written)) ?? [];
    if (effects.kind === "one-shot") return [];
    return this.isControl(written) ? [] : [...this.elementsOf(written), ...values];
  }

  private isControl({ word }: Reading): boolean {
    const { targets, table } = this.site;
    return (
      targets.some(({ address }) => address.kind === "structure") &&
      STATE_TYPES.includes(table.layout.valueAt(word).address.type)
    );
  }

  /** A bit's neighbour, or a word as it was with the bit that came into it. */
  private shiftedInto(
    { word, bit }: Reading,
    input: readonly Reading[],
    isLeft: boolean,
  ): readonly Reading[] {
    const { start, files, length } = this.extras!;
    const index = word - start!;
    const bitAt = (at: number): readonly Reading[] =>
      at < 0 || at >= length! ? input : (files![0]?.sourcesOf(at >> 4, { bit: at & 15 }) ?? []);
    if (bit !== undefined) return bitAt(index * 16 + bit + (isLeft ? -1 : 1));
    const before = files![0]?.sourcesOf(index, { bit }) ?? [];
    return [...before, ...bitAt(isLeft ? index * 16 - 1 : index * 16 + 16)];
  }

  /** The elements of its files that went into a value. */
  private elementsOf(written: Reading): Reading[] {
    const { effects, extras, site, state: position } = this;
    const isInFile = extras?.start !== undefined && this.targetOf(written) < 0;
    const element = isInFile ? (written.word - extras.start!) / (written.width ?? 1) : undefined;
    return (extras?.files ?? []).flatMap((file, at) => {
      const width = FILE_TYPES[site.files[at]!.address.type].wordsPerElement;
      const sources =
        file && effects.steps?.sources?.(element, { position, length: file.origins.length / width });
      return (sources ?? []).flatMap((source) => file!.sourcesOf(source * width, { bit: undefined, width }));
    });
  }

  /** Which of its single destinations a word is, or -1. */
  private targetOf({ word }: Reading): number {
    const { targets } = this.site;
    const positions = this.aims ?? targets.map(({ fixed }) => fixed);
    return positions.findLastIndex((at, index) => at >> 4 === word && !targets[index]!.isFile);
  }

  /** What a JSR or a RET passed. */
  private parameter(index: number): Reading[] {
    const { instruction } = this.site;
    const passed = instruction!.operands.filter(
      ({ label, access }) => /Parameter$/.test(label) && access !== "write",
    );
    const readings = this.readingsOf(instruction!, ({ operand }) => operand === passed[index]);
    return readings.length > 0 || !passed[index] ? readings : this.conditions();
  }

  private conditions(): Reading[] {
    const isTrue = this.power === 1;
    const readings = this.deciders().flatMap((one) => {
      const condition = { instruction: instructionText(one), isTrue };
      if (isTrue && does(one, "one-shot")) return [];
      return this.readingsOf(one).map((reading): Reading =>
        reading.role ? reading : { ...reading, role: "condition", condition },
      );
    });
    const { context } = this;
    if (context?.power !== this.power || (isTrue && readings.length > 0)) return readings;
    const of = context.causeOf();
    const governing = context
      .conditions()
      .map((reading) => ({ ...reading, condition: reading.condition && { of, ...reading.condition } }));
    return [...governing, ...readings];
  }

  private deciders(): readonly Instruction[] {
    const { isTrue, conditions } = this.decision();
    return isTrue === (this.power === 1) ? conditions : [];
  }

  /** What the conditions of its own rung came to, whatever its zone did. */
  decision(): Decision {
    const { rung, instruction } = this.site;
    const holds = (condition: Instruction): boolean =>
      !this.wholeTrail().some(({ site, failed }) =>
        site.conditions.some((one, bit) => one === condition && (failed >> bit) & 1),
      );
    return decide(rung.elements, instruction, holds);
  }

  readingsOf(instruction: Instruction, isWanted: (read: OperandRead) => boolean = () => true): Reading[] {
    return this.wholeTrail().flatMap(({ site, captured }) =>
      site.reads.flatMap((read, index) =>
        captured && read.instruction === instruction && isWanted(read)
          ? capturedReading(site.table, captured, read, index)
          : [],
      ),
    );
  }

  private wholeTrail(): Execution[] {
    return [...(this.trail?.wholeTrail() ?? []), this];
  }
}
