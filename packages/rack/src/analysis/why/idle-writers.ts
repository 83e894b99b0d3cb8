import {
  ACC,
  constantOf,
  does,
  effectsOf,
  FILE_TYPES,
  isDirect,
  LEN,
  POS,
  type Rung,
  WHOLE_WORD,
} from "@mvi71/plc-sim";
import { bitsOf } from "../../inspect/ranges.js";
import { graphOf } from "../ladder/graph.js";
import type { Touch } from "../ladder/operations.js";
import type { Execution } from "./execution.js";
import type { InstructionTap } from "./instruction-tap.js";
import { likeliestOf, Obstacles } from "./obstacles.js";
import type { Reading } from "./origin.js";
import type { Recorder } from "./recorder.js";
import {
  type IdleWriter,
  isHeld,
  isSameInstruction,
  type Need,
  type RungCause,
  type StopReason,
} from "./why.js";
import { writeKindOf } from "./write-kind.js";

/** A value counts as staying as it is when nothing has written it for this long. */
const STANDING_MS = 1000;

export function isStanding({ rack }: Recorder, { origin }: Reading): boolean {
  return origin.by === "initial" || rack.timeMs - origin.timeMs >= STANDING_MS;
}

/** The instructions that could change a value of the data table and do not, with those that are nearest to it first. */
export function findIdleWriters(recorder: Recorder, reading: Reading): IdleWriter[] {
  return reading.memory === recorder.table ? new WriterJudge(recorder, reading).idleWriters() : [];
}

class WriterJudge {
  private readonly obstacles: Obstacles;
  private readonly mask: number;
  private readonly point: string;

  constructor(
    private readonly recorder: Recorder,
    private readonly reading: Reading,
  ) {
    this.obstacles = new Obstacles(recorder);
    this.mask = reading.bit === undefined ? WHOLE_WORD : 1 << reading.bit;
    this.point = reading.memory.nameOf(reading.word, reading.bit, reading.width);
  }

  idleWriters(): IdleWriter[] {
    const { rack, ladder } = this.recorder;
    const { program } = rack.plan;
    const writers = new Map<InstructionTap, IdleWriter>();
    for (const write of graphOf(program).writesAt(this.reading.word)) {
      const tap = ladder.tapOf(write.operation);
      const writer = tap && this.canChange(tap, write) && this.judge(tap, write);
      if (writer) writers.set(tap, writer);
    }
    const skipped = program.rungs.filter((rung) => this.isNamedBySkipped(rung)).map(skippedWriter);
    const ranked = [...writers].sort((a, b) => this.distanceOf(...a) - this.distanceOf(...b));
    return [...skipped, ...ranked.map(([, writer]) => writer)];
  }

  /** The graph lets a pointer or a length reach anywhere, and knows nothing of the value that is there now. */
  private canChange(tap: InstructionTap, { use, mask, first }: Touch): boolean {
    const { table } = this.recorder;
    const { word, bit, value } = this.reading;
    const { instruction, address, isCertain } = use;
    if (!(mask & this.mask) || writeKindOf(instruction) === "none") return false;
    if (!isDirect(address) && address.type !== table.layout.fileAt(word).type) return false;
    if (isCertain && word >= first + this.widthOf(tap, use)) return false;
    const state = does(instruction, "latch")?.state;
    if (state !== undefined && (isCertain || bit !== undefined))
      return (table.words[word]! & mask & this.mask ? 1 : 0) !== state;
    const constant = does(instruction, "reset") ? 0 : constantOf(instruction);
    if (constant === undefined || effectsOf(instruction).steps) return true;
    return (bit === undefined ? constant : (constant >> bit) & 1) !== value;
  }

  /** How many words an operand covers. The ladder may have made a file instruction longer than its rung shows. */
  private widthOf(tap: InstructionTap, { operand, instruction, address }: Touch["use"]): number {
    const { words } = this.recorder.table;
    const { width } = tap.targets[tap.targetIndexOf(operand)]!;
    const control = (tap.controlPlace?.now(words) ?? -1) >> 4;
    const shown = instruction.operands.find(({ storedAt }) => storedAt?.word === LEN)?.value;
    if (!operand.isFile || control < 0 || shown === undefined) return width;
    const length = words[control + LEN]!;
    if (does(instruction, "shift")) return Math.ceil(length / 16);
    return width + (length - shown) * FILE_TYPES[address.type].wordsPerElement;
  }

  private judge(tap: InstructionTap, write: Touch): IdleWriter | undefined {
    const { rack, edits } = this.recorder;
    const writer = edits.causeOf(tap.rung, tap.instruction!);
    const isLast = isSameInstruction(this.reading.origin.causeOf(this.reading), writer);
    const { mode } = rack.processor;
    const isScanning = mode === "run" || mode === "test";
    const reasons = isScanning ? this.reasonsOf(tap, write, writer) : [{ kind: "mode", mode } as const];
    // A value that is kept fresh is not waiting for its last writer, which may be between two writes, or for a pointer.
    const isBeside = isLast ? !isHeld(reasons) : reasons.some(({ kind }) => kind === "points-elsewhere");
    if (reasons.length === 0 || (isBeside && !isStanding(this.recorder, this.reading))) return undefined;
    const { acts, scans } = tap.visits;
    const isResting = acts.lastMs < scans.lastMs || !this.obstacles.isInLastScan(tap);
    const hasRun = acts.hasBeaten && !tap.actsInEveryScan && isResting;
    const { words } = this.recorder.table;
    const control = write.use.operand.isFile ? (tap.controlPlace?.now(words) ?? -1) >> 4 : -1;
    const position = control < 0 || isHeld(reasons) ? 0 : words[control + POS]!;
    return { writer, reasons, ...(position > 0 && { position }), ...(hasRun && { lastMs: acts.lastMs }) };
  }

  private reasonsOf(tap: InstructionTap, write: Touch, writer: RungCause): StopReason[] {
    const { obstacles } = this;
    const { turns } = tap.visits;
    const aimed = turns.filter((turn) => write.use.isCertain || this.isAimed(tap, turn, write));
    const visit = likeliestOf(aimed.length > 0 ? aimed : turns);
    if (
      !visit &&
      this.recorder.ladder.isUnscanned &&
      tap.visits.firstScan === this.recorder.rack.processor.scanCount
    )
      return [{ kind: "not-scanned-yet" }];
    // The conditions of a loop's last turn say nothing about a word that no turn points at.
    const isMoot = this.writesWhenFalse(tap, write) || (aimed.length === 0 && turns.length > 1);
    const reasons = isMoot ? obstacles.unscanned(tap) : obstacles.of(tap, visit);
    if (!visit) return reasons;
    if (aimed.length === 0) return [...reasons, this.aimOf(tap, visit, write)];
    return reasons.length > 0 ? reasons : this.overwriting(tap, visit, write, writer);
  }

  /** A coil is written on a false rung too, and so are the status bits of a timer, a counter or a control element. */
  private writesWhenFalse({ instruction }: InstructionTap, { use }: Touch): boolean {
    const effects = effectsOf(instruction!);
    if (effects.kind === "coil" || effects.kind === "one-shot") return true;
    if (use.address.kind !== "structure" || effects.kind === "reset" || effects.kind === "pid") return false;
    const isProgress = this.recorder.table.layout.valueAt(this.reading.word).address.word === ACC;
    return !isProgress || (effects.kind === "timer" && effects.delay !== "retentive");
  }

  private isAimed(tap: InstructionTap, visit: Execution, { use }: Touch): boolean {
    const { word, bit } = this.reading;
    const position = visit.aims?.[tap.targetIndexOf(use.operand)] ?? -1;
    if (position < 0) return false;
    // An edit may have moved the data table since the visit.
    const [then, now] = [
      visit.site.table.layout.fileAt(position >> 4),
      this.recorder.table.layout.fileAt(word),
    ];
    const offset = word - now.start - ((position >> 4) - then.start);
    const isOtherBit = use.address.kind === "bit" && bit !== undefined && bit !== (position & 15);
    return then.number === now.number && offset >= 0 && offset < this.widthOf(tap, use) && !isOtherBit;
  }

  private aimOf(tap: InstructionTap, visit: Execution, { use }: Touch): StopReason {
    const index = tap.targetIndexOf(use.operand);
    const position = visit.aims?.[index] ?? -1;
    const bit = use.address.kind === "bit" ? position & 15 : undefined;
    const operand = visit.site.instruction!.operands[use.instruction.operands.indexOf(use.operand)];
    const pointers = visit.readingsOf(
      visit.site.instruction!,
      (read) => read.isPointer && read.operand === operand,
    );
    return {
      kind: "points-elsewhere",
      ...(position >= 0 && { target: visit.site.table.nameOf(position >> 4, bit) }),
      pointers: pointers.map((pointer) => this.obstacles.seen(pointer)),
    };
  }

  /** The instruction wrote the value, but another rung has done so since. */
  private overwriting(tap: InstructionTap, visit: Execution, write: Touch, writer: RungCause): StopReason[] {
    const { word } = this.reading;
    const { use, mask, first } = write;
    if (use.address.kind === "structure" && !does(use.instruction, "reset", "timer")) return [];
    if (writeKindOf(use.instruction) === "changes") {
      const [from, to] = tap.visits.written ?? [0, 0];
      const start = (visit.aims?.[tap.targetIndexOf(use.operand)] ?? first * 16) >> 4;
      const element = use.operand.isFile
        ? (word - start) / FILE_TYPES[use.address.type].wordsPerElement
        : from;
      if (element < from || element >= to) return [];
    }
    const aim = use.address.kind === "bit" ? visit.aims?.[tap.targetIndexOf(use.operand)] : undefined;
    const bit = aim === undefined ? bitsOf(mask & this.mask)[0]! : aim & 15;
    const latest = this.recorder.table.read(word * 16 + bit, "bit");
    const by = latest.origin.causeOf(latest);
    const isLater =
      by.kind === "rung" && latest.origin.timeMs >= visit.timeMs && !isSameInstruction(by, writer);
    return isLater ? [{ kind: "overwritten", by }] : [];
  }

  /** The operands of a rung that is not simulated are not known, so any that names the value may write it. */
  private isNamedBySkipped({ skippedText = "" }: Rung): boolean {
    const { layout } = this.recorder.table;
    const { program } = this.recorder.rack.plan;
    const { word, bit } = this.reading;
    return skippedText.split(" ").some((token) => {
      const address = token === "" ? undefined : program.findAddress(token.replace(/^#/, ""));
      if (!address || !isDirect(address) || address.file !== layout.fileAt(word).number) return false;
      const offset = word - layout.offsetOf(address);
      const isOtherBit = address.bit !== undefined && bit !== undefined && address.bit !== bit;
      return token.startsWith("#") ? offset >= 0 : offset === 0 && !isOtherBit;
    });
  }

  /** How far a writer is from writing. In a sequence, the rungs of the present step come before those of the others. */
  private distanceOf({ visits }: InstructionTap, { reasons }: IdleWriter): number {
    const isOfOtherStep = (need: Need): boolean => {
      if ("all" in need) return need.all.some(isOfOtherStep);
      return "any" in need
        ? need.any.every(isOfOtherStep)
        : need.values.some(({ point }) => point === this.point);
    };
    const testsIn = (need: Need): number => {
      if ("all" in need) return need.all.reduce((sum, part) => sum + testsIn(part), 0);
      return "any" in need ? Math.min(...need.any.map(testsIn)) : 1;
    };
    const needs = reasons.flatMap((reason) => (reason.kind === "rung-false" && reason.needs) || []);
    const isAway = reasons.some(
      (reason) =>
        reason.kind === "points-elsewhere" ||
        (reason.kind === "bypassed" && reason.tests.some(isOfOtherStep)),
    );
    const tests = testsIn({ all: needs });
    const group = isAway || needs.some(isOfOtherStep) ? 2 : visits.last?.hasTested(this.reading.word) ? 0 : 1;
    // The fraction orders the writers within each group by their number of false conditions.
    return group + tests / (tests + 1);
  }
}

function skippedWriter({ programFile, number, skippedText }: Rung): IdleWriter {
  return {
    writer: { kind: "rung", file: programFile, rung: number, instruction: skippedText! },
    reasons: [{ kind: "not-simulated" }],
  };
}
