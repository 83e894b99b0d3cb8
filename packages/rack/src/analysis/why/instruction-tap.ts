import {
  ACC,
  addressOperandsOf,
  type ControlState,
  does,
  type Effects,
  effectsOf,
  FILE_TYPES,
  type Instruction,
  instructionsOf,
  isOutput,
  LEN,
  type Operand,
  POS,
  PRE,
  type Tap,
  type Program,
  type Rung,
} from "@mvi71/plc-sim";
import type { Rack } from "../../hardware/rack/rack.js";
import { decide } from "../ladder/deciding-conditions.js";
import { DONE_BIT, Execution, type Site } from "./execution.js";
import type { RungLink } from "./link.js";
import { capture, OperandPlace, type OperandRead, readsOf } from "./operand-reads.js";
import { LOADED, type Origin, type Snapshot, UNRECORDED } from "./origin.js";
import type { RungEdits } from "./rung-edits.js";
import { type TableOrigins, WIDTHS } from "./table-origins.js";
import type { Visits } from "./visits.js";
import { isWritten, ON_FALSE_RUNGS, type WriteKind, writeKindOf } from "./write-kind.js";

const PID_DONE_BIT = 13;
const PID_UPDATE_TIME = FILE_TYPES.PD.members.find(({ name }) => name === "UPD")!.word;

/** What the rungs of one program file run under. */
export interface FileState {
  caller: Execution | undefined;
  /** An MCR that has switched its zone off. */
  zone: Execution | undefined;
}

/** What the taps of one program share. */
export interface TapHost {
  readonly rack: Rack;
  readonly table: TableOrigins;
  readonly edits: RungEdits;
  readonly taps: readonly InstructionTap[];
  /** Every rung is being recorded, false ones too, because a question may come at any time. */
  readonly isWhole: boolean;
  /** The last JSR or RET. */
  passer: Execution | undefined;
  /** How many executions have been recorded. */
  count: number;
  /** By tap: the outcome of a false rung, for which it need not be called. */
  readonly rests: Omit<Tap["rest"], "index">;
  file(number: number): FileState;
}

/** Records what one instruction writes, each time that it runs. */
export class InstructionTap implements Site, Tap<Execution> {
  readonly table: TableOrigins;
  readonly edits: RungEdits;
  readonly reads: readonly OperandRead[];
  readonly targets: readonly OperandPlace[];
  readonly files: readonly OperandPlace[];
  readonly link: RungLink | undefined;
  readonly rest: Tap["rest"];
  private readonly program: Program;
  private readonly kind: WriteKind;
  private readonly effects: Effects;
  private readonly operands: readonly Operand[];
  private readonly file: FileState;
  private readonly actsWhenFalse: boolean;
  /** A later output of the rung may need its conditions when it is false itself. */
  private readonly isFollowed: boolean;
  /** The targets' bit positions before it ran, as it may change its own pointer. */
  private readonly positions: number[];
  private readonly hasPointers: boolean;
  /** Its control element, or its counter. */
  readonly controlPlace: OperandPlace | undefined;
  private controlBefore: ControlState | undefined = undefined;

  constructor(
    private readonly recorder: TapHost,
    readonly rung: Rung,
    readonly instruction: Instruction | undefined,
    readonly conditions: readonly Instruction[],
    index: number,
    readonly visits: Visits,
  ) {
    const program = (this.program = recorder.rack.plan.program);
    const kind = (this.kind = writeKindOf(instruction));
    const effects = (this.effects = instruction ? effectsOf(instruction) : { kind: "other" });
    this.table = recorder.table;
    this.edits = recorder.edits;
    this.file = recorder.file(rung.programFile);
    this.operands =
      (effects.kind === "next" ? loopHeadOf(program, rung, effects.label) : instruction)?.operands ?? [];
    const acts = instruction !== undefined && kind !== "none";
    const written = acts ? this.operands.filter(isWritten) : [];
    const files = acts
      ? addressOperandsOf(instruction).filter(({ isFile, access }) => isFile && access !== "write")
      : [];
    this.targets = written.map((operand) => new OperandPlace(program.layout, operand));
    this.files = files.map((operand) => new OperandPlace(program.layout, operand));
    this.positions = this.targets.map(({ fixed }) => fixed);
    this.hasPointers = this.positions.includes(-1);
    const isRead = ({ access }: Operand): boolean =>
      access !== "write" || (kind === "masked" && this.mask() === undefined);
    const own = acts ? readsOf(program, instruction, isRead) : [];
    // A one-shot has been read by its own tap. A FAL moves its pointers as it goes.
    const tests = conditions.filter((one) => recorder.taps.at(-1)?.instruction !== one);
    this.reads = [
      ...tests.flatMap((one) => readsOf(program, one, () => true)),
      ...own.filter(({ place, isPointer }) => !this.runsOn || (place.fixed >= 0 && !isPointer)),
    ];
    const all = instructionsOf(rung.elements);
    const later = all.slice(all.indexOf(instruction!) + 1).filter(isOutput);
    const idlesAlike = (output: Instruction): boolean =>
      !ON_FALSE_RUNGS.includes(writeKindOf(output)) &&
      decide(rung.elements, instruction, () => true).conditions.every((one) =>
        decide(rung.elements, output, () => true).conditions.includes(one),
      );
    this.isFollowed = !instruction || (conditions.length > 0 && !later.every(idlesAlike));
    this.actsWhenFalse = ON_FALSE_RUNGS.includes(kind);
    this.controlPlace = this.targets.find(
      ({ address }) =>
        address.kind === "structure" && (kind === "counter" || kind === "changes") && address.type !== "PD",
    );
    this.rest = { ...recorder.rests, index };
    const isLink = instruction && kind !== "latch" && kind !== "reset";
    this.link = isLink ? { kind: "rung", pulse: visits.acts, rung, instruction } : undefined;
  }

  /** A file instruction is called on a false rung too, but it acts only when it writes its data. */
  get actsInEveryScan(): boolean {
    return this.actsWhenFalse && !this.effects.steps;
  }

  /** Which of its targets an operand is. */
  targetIndexOf(operand: Operand): number {
    return this.operands.filter(isWritten).indexOf(operand);
  }

  /** Once started, the instruction goes on through its file even on a false rung, as a FAL does. */
  private get runsOn(): boolean {
    return this.effects.steps?.perScan !== undefined;
  }

  /** Its link, if it is one that writes this word. */
  linkTo(target: { word: number; bit: number | undefined }): RungLink | undefined {
    const covers = ({ fixed, address, width }: OperandPlace): boolean =>
      fixed >= 0 &&
      (address.kind === "bit"
        ? fixed === target.word * 16 + target.bit!
        : (target.word - (fixed >> 4)) >>> 0 < width);
    const isPreset =
      (this.kind === "timer" || this.kind === "counter") &&
      target.word === (this.targets[0]!.fixed >> 4) + PRE;
    return this.link && !isPreset && this.targets.some(covers) ? this.link : undefined;
  }

  before(power: number, failed: number, trail: Execution | undefined): Execution | undefined {
    const { table, visits, file } = this;
    const nowMs = this.recorder.rack.timeMs;
    const acts = power === 1 || this.actsWhenFalse;
    const { lastMs } = visits.acts;
    const { isWhole } = this.recorder;
    visits.notePower(power, nowMs);
    if (acts && !this.effects.steps) visits.acts.beat(nowMs);
    if (!acts && !this.isFollowed && !isWhole) {
      this.rest.outcomes[this.rest.index] = failed << 1;
      return trail;
    }
    const context =
      this.kind !== "zone" && file.zone?.timeMs === nowMs
        ? file.zone
        : file.caller?.timeMs === nowMs
          ? file.caller
          : undefined;
    const execution = new Execution(this, nowMs, power, failed, capture(table, this.reads), trail, context);
    this.recorder.count++;
    if (isWhole) visits.add(execution);
    if (this.hasPointers) {
      this.targets.forEach((target, index) => (this.positions[index] = target.now(table.words)));
      execution.aims = [...this.positions];
    }
    if (!acts) return execution;
    this.controlBefore = this.control();
    if (this.kind === "fill" || this.kind === "changes") this.prepareFiles(execution, power);
    else if (this.kind === "timer") this.noteRestart(execution, power, lastMs);
    else if (this.kind === "call") this.call(execution);
    else if (this.kind === "loop") this.loop(execution);
    else if (this.kind === "zone") file.zone = power ? undefined : execution;
    return execution;
  }

  after(power: number, execution: Execution | undefined): void {
    if (power === 1 || this.actsWhenFalse) this.record(execution, power);
  }

  private record(execution: Execution | undefined, power: number): void {
    const position = this.positions[0] ?? 0;
    if (position < 0) return;
    const [table, word] = [this.table, position >> 4];
    switch (this.kind) {
      case "coil":
        this.noteSince(execution!, word, position & 15);
        return table.wroteBit(word, position & 15, execution!);
      case "latch":
        return this.latch(execution!, word, position & 15);
      case "one-shot":
        table.wroteBit(word, position & 15, execution!);
        if (this.positions[1]! >= 0)
          table.wroteBit(this.positions[1]! >> 4, this.operands[1]!.value!, execution!);
        return;
      case "timer":
      case "counter":
        return this.count(execution!, word);
      case "reset":
        table.wrote(word, 1, execution!);
        return table.wrote(word + ACC, 1, execution!);
      case "masked":
        return table.wroteBits(word, this.mask() ?? -1, execution!);
      case "call":
        if (this.targets.length > 0) execution!.extras = { passer: this.recorder.passer };
        return this.store(execution!);
      case "store":
      case "fill":
        return this.store(execution!);
      case "changes":
        return this.noteChanges(execution!, power);
      default:
    }
  }

  private store(execution: Execution): void {
    for (let index = 0; index < this.positions.length; index++) {
      const position = this.positions[index]!;
      const words = this.kind === "fill" ? this.filled(execution) : this.targets[index]!.width;
      if (position >= 0) this.table.wrote(position >> 4, words, execution);
    }
  }

  /** A copy stops at the end of either file. */
  private filled({ extras }: Execution): number {
    const room = this.extent(this.positions[0]!, this.targets[0]!.width);
    return this.files.length > 0 ? Math.min(room, extras!.files![0]?.origins.length ?? 0) : room;
  }

  private noteSince(execution: Execution, word: number, bit: number): void {
    const { table } = this;
    const last = table.origins.ofBit(word, bit);
    if (table.knownBit(word, bit) !== ((table.words[word]! >> bit) & 1)) execution.since = execution;
    else execution.since = last instanceof Execution && last.site === this ? last.since : sinceOf(last);
  }

  /** A latch is told by the scan that set it, not by those that found it set. */
  private latch(execution: Execution, word: number, bit: number): void {
    const { table } = this;
    const last = table.origins.ofBit(word, bit);
    const hasChanged = table.knownBit(word, bit) !== ((table.words[word]! >> bit) & 1);
    const isByLatch = last === UNRECORDED || (last instanceof Execution && !last.link);
    if (hasChanged || !isByLatch) table.wroteBit(word, bit, execution);
  }

  private count(execution: Execution, word: number): void {
    const { table } = this;
    const { words } = table;
    this.noteSince(execution, word, DONE_BIT);
    table.wrote(word, 1, execution);
    const isOnDelay = this.effects.kind === "timer" && this.effects.delay === "on";
    if (isOnDelay || table.hasChanged(word + ACC)) table.wrote(word + ACC, 1, execution);
    if (this.kind === "timer") execution.state = (words[word + ACC]! << 16) | (words[word + PRE]! & 0xffff);
    else {
      execution.extras = { counts: [ACC, PRE].map((member) => table.read((word + member) * 16, "word")) };
      this.visits.noteProgress(words[word + ACC] !== this.controlBefore?.position, true);
    }
  }

  /**
   * A watchdog's rung has no conditions, and it times out because nothing resets it any more. Any other timer is
   * held back by a write only while that is repeated.
   */
  private noteRestart(execution: Execution, power: number, lastMs: number): void {
    const isWatchdog = this.rung.elements[0] === this.instruction;
    if (this.positions[0]! < 0 || !(isWatchdog || power === 1)) return;
    const origin = this.table.originOfWord((this.positions[0]! >> 4) + ACC);
    const isOwn = origin instanceof Execution && origin.site === this;
    if (isWatchdog && isOwn) execution.extras = origin.extras;
    else if (!isOwn && origin !== LOADED && (isWatchdog || origin.timeMs >= lastMs))
      execution.extras = { counts: [this.table.read(this.positions[0]! + ACC * 16, "word")] };
  }

  private call(execution: Execution): void {
    if (this.effects.kind !== "receive") this.recorder.passer = execution;
    if (this.effects.kind === "call") this.recorder.file(this.effects.file).caller = execution;
  }

  /** FOR and NXT jump as they set the index, so it is recorded beforehand. */
  private loop(execution: Execution): void {
    const { processor } = this.recorder.rack;
    const valueOf = (index: number): number =>
      this.operands[index]!.value ?? Number(processor.operandValue(this.operands[index]!));
    const index = this.effects.kind === "loop" ? valueOf(2) : valueOf(1) + valueOf(4);
    if (this.positions[0]! >= 0) this.table.wrote(this.positions[0]! >> 4, 1, execution, [index]);
  }

  private prepareFiles(execution: Execution, power: number): void {
    const { table, positions } = this;
    if (this.kind === "changes")
      positions.forEach((at, index) => table.noticeAll(at >> 4, this.extent(at, this.targets[index]!.width)));
    const sources = this.files.map((file) => file.now(table.words));
    const snapshotOf = (at: number, index: number): Snapshot | undefined =>
      at >= 0 && (power || this.runsOn)
        ? table.snapshot(at >> 4, this.extent(at, this.files[index]!.width))
        : undefined;
    const start = positions[this.targets.findIndex(({ isFile }) => isFile)];
    const ahead = (start! - sources[0]!) >> 4;
    execution.extras = {
      files: sources.map(snapshotOf),
      ...(start !== undefined && { start: start >> 4 }),
      length: this.controlBefore?.length,
      period: ahead > 0 ? ahead : Infinity,
    };
  }

  private control(): ControlState | undefined {
    const position = this.controlPlace ? this.positions[this.targets.indexOf(this.controlPlace)]! : -1;
    if (position < 0) return undefined;
    const [{ words }, at] = [this.table, position >> 4];
    return { status: words[at]!, length: words[at + LEN]!, position: words[at + POS]! };
  }

  private noteChanges(execution: Execution, power: number): void {
    const { table, positions, targets, effects, controlBefore } = this;
    const control = this.control();
    execution.state = control?.position ?? 0;
    const written = control && controlBefore && effects.steps?.written(controlBefore, control, power);
    const isPidUpdate = effects.kind === "pid" && power === 1 && hasPidUpdated(table, positions[0]! >> 4);
    this.visits.written = isPidUpdate ? [0, 1] : written;
    if (written) this.visits.acts.beat(execution.timeMs);
    if (control && controlBefore) {
      const hasMoved = control.status !== controlBefore.status || control.position !== controlBefore.position;
      this.visits.noteProgress(hasMoved, written !== undefined || !effects.steps);
    } else if (effects.kind === "pid" && targets[0]!.address.type !== "PD")
      this.visits.noteProgress(isPidUpdate, true);
    positions.forEach((at, index) => {
      if (at < 0) return;
      const { kind } = targets[index]!.address;
      const width = kind === "structure" ? 1 : WIDTHS[kind];
      const isSure = written ? kind !== "structure" : isPidUpdate && index > 0;
      const [first, last] = !isSure ? [0, 0] : targets[index]!.isFile ? written! : [0, 1];
      const maskAt = (element: number): number => {
        if (!isSure) return -1;
        return effects.kind === "shift"
          ? (1 << Math.min(16, control!.length - 16 * element)) - 1
          : (this.mask() ?? -1);
      };
      const start = at >> 4;
      const end = start + this.extent(at, Math.max(this.targets[index]!.width, last * width));
      for (let word = start; word < end; word += width) {
        let isNew = word >= start + first * width && word < start + last * width;
        for (let offset = 0; offset < width; offset++) isNew ||= table.hasChanged(word + offset);
        if (isNew && width === 1) table.wroteBits(word, maskAt(word - start), execution);
        else if (isNew) table.wrote(word, width, execution);
      }
    });
  }

  /** The bits of its destination that the instruction writes, if the rung fixes them. */
  private mask(): number | undefined {
    return this.effects.bits?.[this.operands.findIndex(isWritten)];
  }

  private extent(position: number, words: number): number {
    return position < 0
      ? 0
      : Math.min(words, this.program.layout.fileAt(position >> 4).end - (position >> 4));
  }
}

/** Another rung's own `since` may be about another bit, and only a latch is recorded when it changes one. */
function sinceOf(last: Origin): Origin | undefined {
  return last === LOADED || last.link ? undefined : last;
}

function loopHeadOf(
  { rungs }: Program,
  { programFile, number }: Rung,
  label: number,
): Instruction | undefined {
  return rungs
    .filter((rung) => rung.programFile === programFile && rung.number < number)
    .flatMap(({ elements }) => instructionsOf(elements))
    .findLast((one) => does(one, "loop")?.label === label);
}

/** On a true rung, a PD element updates if it has an update time. An integer block sets its done bit as it does. */
function hasPidUpdated(table: TableOrigins, block: number): boolean {
  if (block < 0) return false;
  if (table.layout.fileAt(block).type === "PD")
    return Number(table.read((block + PID_UPDATE_TIME) * 16, "float").value) > 0;
  return ((table.words[block]! >> PID_DONE_BIT) & 1) > table.knownBit(block, PID_DONE_BIT);
}
