import {
  constantOf,
  does,
  type Instruction,
  instructionsOf,
  isOutput,
  type Program,
  type Rung,
  type RungElement,
  type Span,
  type Use,
  widthOf,
} from "@mvi71/plc-sim";
import type { Slot } from "../../hardware/backplane/slot.js";
import { holds } from "../../inspect/ranges.js";

/** An instruction as plain data: the index of its rung in the program, and its own in the rung. */
export interface InstructionPlace {
  readonly rung: number;
  readonly place: number;
}

/** A node of the graph: an instruction, with its pointers at one set of values. */
export interface Operation {
  readonly rung: Rung;
  readonly instruction: Instruction;
  readonly place: InstructionPlace;
  /** The instruction's number in scan order. */
  readonly order: number;
  /** Operations share this number if no call, jump, loop or zone lies between them. */
  readonly straightLine: number;
  readonly reads: Touch[];
  readonly writes: Touch[];
  /** The bits of the status file that it sets in passing, as arithmetic sets its flags. */
  readonly flags: Touch[];
}

/** An edge of the graph: the bits that an operation reads or writes through one operand. */
export interface Touch extends Span {
  readonly operation: Operation;
  readonly use: Use;
  /** The offset of the operand's first word. */
  readonly first: number;
}

export function instructionAt({ rungs }: Program, { rung, place }: InstructionPlace): Instruction {
  return instructionsOf(rungs[rung]!.elements)[place]!;
}

/** Undefined for an instruction that is no block transfer. */
export function slotOfTransfer(instruction: Instruction): Slot | undefined {
  const [rack, group, module] = instruction.operands.map(({ value }) => value!);
  return does(instruction, "transfer") && { rack: rack!, group: group!, module: module! };
}

/** The conditions, and the branches with conditions, in series with an instruction. For an output, only those before it count. */
export function inSeriesWith(
  elements: readonly RungElement[],
  target: Instruction,
  isBefore = isOutput(target),
): RungElement[] {
  const index = elements.findIndex((element) => instructionsOf([element]).includes(target));
  const holder = elements[index];
  if (!holder) return [];
  const own = (isBefore ? elements.slice(0, index) : elements).filter(
    (element) => element !== holder && !instructionsOf([element]).every(isOutput),
  );
  return holder.kind === "branch"
    ? [...own, ...holder.legs.flatMap((leg) => inSeriesWith(leg, target, isBefore))]
    : own;
}

/** The part of an instruction's destination that comes from one word of its source. Undefined unless it goes word by word or element by element. */
export function storedFrom({ use, operation, first }: Touch, at: number): Touch | undefined {
  const store = does(use.instruction, "copy", "compute");
  const write = operation.writes.find((one) => one.use.operand === store?.to);
  if (!write || use.address !== use.operand.address) return undefined;
  const isCopy = store!.kind === "copy";
  if (!isCopy && !(use.operand.isFile && write.use.operand.isFile)) return undefined;
  const [from, count] = [use, write.use].map(({ address }) => (isCopy ? 1 : widthOf({ address })));
  const start = write.start + Math.floor((at - first) / from!) * count!;
  return { ...write, start, count: holds(write, start) ? count! : 0 };
}

/** Whether a write replaces the bits of a touch in every scan in which that touch's instruction is energized. */
function goesWith({ operation, use, mask }: Touch, touch: Touch): boolean {
  const other = touch.operation;
  if (operation.straightLine !== other.straightLine || !use.isCertain || touch.mask & ~mask) return false;
  const store = does(operation.instruction, "copy", "compute", "receive");
  if (!store || store.steps) return false;
  const gatesOf = ({ rung, instruction }: Operation): RungElement[] =>
    inSeriesWith(rung.elements, instruction, true);
  return gatesOf(operation).every((gate) => operation.rung === other.rung && gatesOf(other).includes(gate));
}

/** Which writes of one word each of its reads can see. This keeps apart the values that pass through a scratch word. */
export class WordTraffic {
  /** For a read, the last write that surely comes before it in the same scan. */
  private readonly covers: ReadonlyMap<Touch, Touch | undefined>;

  /** Both lists are in scan order. */
  constructor(
    private readonly reads: readonly Touch[],
    private readonly writes: readonly Touch[],
  ) {
    this.covers = new Map(
      reads.map((read) => [
        read,
        writes.findLast((write) => write.operation.order < read.operation.order && goesWith(write, read)),
      ]),
    );
  }

  readsSeeing(write: Touch): Touch[] {
    if (this.reads.length === 0) return [];
    const { order } = write.operation;
    const next = this.writes.find((other) => other.operation.order > order && goesWith(other, write));
    return this.reads.filter((read) => {
      const cover = this.covers.get(read)?.operation.order;
      const isLater = order < read.operation.order;
      if (!(read.mask & write.mask)) return false;
      if (cover !== undefined) return isLater && cover <= order;
      return !next || (isLater && read.operation.order <= next.operation.order);
    });
  }

  /** The other writes of the same bits. If there are none, the bits keep what `write` gave them from scan to scan. */
  rivalsOf(write: Touch): Touch[] {
    return this.writes.filter(
      (other) => (other.operation !== write.operation || other.use !== write.use) && other.mask & write.mask,
    );
  }

  /** The write puts a constant in the word after a test of the same word, as `GRT F8:0 100.0 MOV 100.0 F8:0`. */
  isClamp({ operation: { rung, instruction } }: Touch): boolean {
    const gates = instructionsOf(inSeriesWith(rung.elements, instruction));
    return (
      constantOf(instruction) !== undefined && this.reads.some(({ use }) => gates.includes(use.instruction))
    );
  }

  /** The read finds what this instruction wrote earlier in the same scan, and never anything else. */
  isHandedOver(write: Touch, read: Touch): boolean {
    const last = this.writes.findLast(
      (one) => one.operation.order < read.operation.order && one.mask & read.mask,
    );
    return last?.use === write.use && this.covers.get(read)?.use === write.use;
  }
}
