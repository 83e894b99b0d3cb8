import { isDirect } from "../data-table/address.js";
import type { Layout } from "../data-table/layout.js";
import { STATUS } from "../data-table/status-file.js";
import { WHOLE_WORD } from "../instructions/effects.js";
import { SELF_CONTAINED, UNINTERRUPTED } from "../instructions/table.js";
import { TIMER_INSTRUCTIONS } from "../instructions/timers.js";
import {
  addressOperandsOf,
  instructionsOf,
  type AddressOperand,
  type Instruction,
  type Rung,
} from "../ladder/model.js";
import type { Footprints } from "../runtime/table-watch.js";
import { FootprintList } from "./footprint-list.js";

/** Longer groups are cheaper to check, and shorter ones settle more often. */
const [FEWEST_RUNGS, MOST_RUNGS] = [3, 12];
/** A rung with this much code ends its group, so that no function grows too long for V8 to optimise. */
const LONG_RUNG_CHARACTERS = 1000;
/** A rung with a longer file operand is always scanned, since checking the file would cost more. */
const MOST_WORDS_OF_OPERAND = 8;
const TIMERS = new Set(TIMER_INSTRUCTIONS.map(({ mnemonic }) => mnemonic));

export interface RungGroup {
  readonly index: number;
  /** Its code sets `f` to 1 if it sets the arithmetic flags. */
  readonly setsFlags: boolean;
  /** By offset, whether it uses a word only bit by bit. Undefined if it can be interrupted. */
  readonly isBitwise: ReadonlyMap<number, boolean> | undefined;
}

/** Some bits of a word that a rung reads or writes. */
interface UsedBits {
  readonly at: number;
  readonly mask: number;
  readonly isWritten: boolean;
}

/** The code of one or more rungs in a row. */
export interface CodePiece {
  readonly codes: readonly string[];
  readonly nextRung: number;
  /** The group that these rungs form, or undefined if they are always scanned. */
  readonly group: RungGroup | undefined;
}

/** Gathers rungs into groups that the scan skips while they are settled: see `SettledRungs`. */
export class RungGroups {
  private readonly list: FootprintList;
  private readonly isSoleDriver: (timer: Instruction) => boolean;
  private readonly pieces: CodePiece[] = [];
  /** The group so far: its rungs' code, by offset the bits that they touch, and the offsets that they can write. */
  private codes: string[] = [];
  private rungIndexes: number[] = [];
  private readonly touched = new Map<number, number>();
  private readonly written = new Set<number>();
  private setsFlags = false;
  private isBitwise: Map<number, boolean> | undefined = new Map();
  private nextRung = 0;

  constructor(
    private readonly rungs: readonly Rung[],
    private readonly layout: Layout,
  ) {
    this.list = new FootprintList(layout);
    this.isSoleDriver = findSoleDrivers(rungs, layout);
  }

  get footprints(): Footprints {
    return this.list.footprints();
  }

  add(rungIndex: number, code: string, setsFlags: boolean): void {
    const rung = this.rungs[rungIndex]!;
    const bits = this.bitsOf(rung);
    if (!bits) return this.addUnskippable(rung, code);
    for (const { at, mask, isWritten } of bits) {
      this.touched.set(at, (this.touched.get(at) ?? 0) | mask);
      if (isWritten) this.written.add(at);
      // The status file is also written by instructions that do not name it.
      const isBit = mask !== WHOLE_WORD && this.layout.fileAt(at).type !== "S";
      this.isBitwise?.set(at, isBit && this.isBitwise.get(at) !== false);
    }
    if (!instructionsOf(rung.elements).every(({ mnemonic }) => UNINTERRUPTED.has(mnemonic)))
      this.isBitwise = undefined;
    this.setsFlags ||= setsFlags;
    this.nextRung = rung.number + 1;
    this.rungIndexes.push(rungIndex);
    if (this.codes.push(code) === MOST_RUNGS || code.length >= LONG_RUNG_CHARACTERS) this.close();
  }

  addUnskippable(rung: Rung, code: string): void {
    this.close();
    this.list.addOutsider(rung);
    this.pieces.push({ codes: [code], nextRung: rung.number + 1, group: undefined });
  }

  /** Ends the group so far. */
  close(): void {
    const { codes, nextRung, rungIndexes, setsFlags, isBitwise } = this;
    if (codes.length === 0) return;
    const isGroup = codes.length >= FEWEST_RUNGS;
    if (!isGroup) for (const index of rungIndexes) this.list.addOutsider(this.rungs[index]!);
    const group = isGroup
      ? { index: this.list.addGroup(rungIndexes, this.touched, this.written), setsFlags, isBitwise }
      : undefined;
    this.pieces.push({ codes, nextRung, group });
    [this.codes, this.rungIndexes, this.setsFlags, this.isBitwise] = [[], [], false, new Map()];
    this.touched.clear();
    this.written.clear();
  }

  /** Ends a file, and gives all its rungs. */
  takePieces(): CodePiece[] {
    this.close();
    return this.pieces.splice(0);
  }

  /** All that a rung touches. Undefined for one that must always be scanned. */
  private bitsOf(rung: Rung): UsedBits[] | undefined {
    const bits: UsedBits[] = [];
    for (const instruction of instructionsOf(rung.elements)) {
      if (!SELF_CONTAINED.has(instruction.mnemonic) || copiesToTimers(instruction)) return undefined;
      if (TIMERS.has(instruction.mnemonic) && !this.isSoleDriver(instruction)) return undefined;
      if (!addressOperandsOf(instruction).every((operand) => this.addBits(operand, bits))) return undefined;
    }
    return bits;
  }

  private addBits({ address, access, isFile, elements = 1 }: AddressOperand, bits: UsedBits[]): boolean {
    if (!isDirect(address) || (address.indexed && !isFile)) return false;
    const { layout } = this;
    const start = layout.offsetOf(address);
    const { wordsPerElement, end: fileEnd } = layout.fileAt(start);
    const isWhole = isFile || address.kind === "structure";
    const length = isWhole ? elements * wordsPerElement : address.kind === "float" ? 2 : 1;
    const end = Math.min(start + length, fileEnd);
    // Every result writes S:0, and the table's last word may have none to pair with.
    if (start === STATUS.ARITHMETIC_FLAGS || end > (layout.totalWords & ~1)) return false;
    // A transfer's status changes every few scans, and would keep the rung's whole group from settling.
    if (length > MOST_WORDS_OF_OPERAND || address.type === "BT") return false;
    for (let at = start; at < end; at++)
      bits.push({
        at,
        mask: address.bit === undefined ? WHOLE_WORD : 1 << address.bit,
        isWritten: access !== "read",
      });
    return true;
  }
}

function copiesToTimers({ mnemonic, operands }: Instruction): boolean {
  return mnemonic === "COP" && operands[1]!.address!.type === "T";
}

/** A timer's fraction of a tick is kept outside the data table. An idle timer may be skipped only if no other instruction can start it. */
function findSoleDrivers(rungs: readonly Rung[], layout: Layout): (timer: Instruction) => boolean {
  const drivers = new Map<number, number>();
  const sharedFiles = new Set<unknown>();
  let isAnyShared = false;
  for (const { elements } of rungs) {
    for (const instruction of instructionsOf(elements)) {
      isAnyShared ||= copiesToTimers(instruction);
      if (!TIMERS.has(instruction.mnemonic)) continue;
      const address = instruction.operands[0]!.address!;
      if (address.indexed || typeof address.file !== "number") isAnyShared = true;
      else if (!isDirect(address)) sharedFiles.add(address.file);
      else drivers.set(layout.offsetOf(address), (drivers.get(layout.offsetOf(address)) ?? 0) + 1);
    }
  }
  return ({ operands }) => {
    const address = operands[0]!.address!;
    if (isAnyShared || !isDirect(address) || sharedFiles.has(address.file)) return false;
    return drivers.get(layout.offsetOf(address)) === 1;
  };
}
