import {
  CONTROL,
  does,
  effectsOf,
  type Instruction,
  instructionsOf,
  isControl,
  POS,
  type Processor,
} from "@mvi71/plc-sim";

/** An instruction must be found spent this often in a row before it counts as never being armed again. */
const FEWEST_VISITS = 6;

/** An instruction that acts only when its rung goes from false to true. */
interface Edge {
  /** Gives the state that remembers a true rung, or undefined while the instruction is armed. */
  readonly memory: () => number | undefined;
  last: number | undefined;
  /** The visits in a row that found it as the one before did, and the scan in which those began. */
  spentVisits: number;
  spentSince: number;
}

/** Notes, in a rehearsal, when power last came to each instruction, and which one-shots and file instructions stay spent. */
export class EdgeWatch {
  private readonly indexes: ReadonlyMap<Instruction, number>;
  private readonly edges: readonly (Edge | undefined)[];
  private readonly lastScans: Int32Array;

  constructor(private readonly processor: Processor) {
    const all = processor.program.rungs.flatMap(({ elements }) => instructionsOf(elements));
    this.indexes = new Map(all.map((instruction, index) => [instruction, index]));
    this.lastScans = new Int32Array(all.length).fill(-1);
    this.edges = all.map((instruction) => {
      const memory = this.memoryOf(instruction);
      return memory && { memory, last: undefined, spentVisits: 0, spentSince: 0 };
    });
  }

  /** Power is about to reach an instruction, which is given by its number in the whole program. */
  reach(index: number): void {
    const scan = (this.lastScans[index] = this.processor.scanCount);
    const edge = this.edges[index];
    if (!edge) return;
    const state = edge.memory();
    if (state !== undefined && state === edge.last) edge.spentVisits++;
    else [edge.last, edge.spentVisits, edge.spentSince] = [state, 0, scan];
  }

  /** Power came to the instruction in the second half of the rehearsal. */
  isStillReached(instruction: Instruction): boolean {
    return 2 * this.lastScans[this.indexes.get(instruction)!]! > this.processor.scanCount;
  }

  /** All through the second half of the rehearsal, power kept coming to it and it never saw a false rung. */
  staysSpent(instruction: Instruction): boolean {
    const edge = this.edges[this.indexes.get(instruction)!];
    if (!edge || edge.spentVisits < FEWEST_VISITS) return false;
    return 2 * edge.spentSince <= this.processor.scanCount && this.isStillReached(instruction);
  }

  private memoryOf(instruction: Instruction): Edge["memory"] | undefined {
    const { program, words } = this.processor;
    const isOneShot = does(instruction, "one-shot") !== undefined;
    if (!isOneShot && !effectsOf(instruction).steps) return undefined;
    const address = (isOneShot ? instruction.operands[0] : instruction.operands.find(isControl))!.address!;
    return () => {
      const position = program.layout.locateNow(address, words);
      const status = words[position >> 4] ?? 0;
      if (isOneShot) return (status >> (position & 15)) & 1 ? position : undefined;
      // One that works through its file over several scans is enabled too, but its position moves.
      const isEnabled = status & (CONTROL.EN | CONTROL.EU);
      return isEnabled ? position * 0x10000 + words[(position >> 4) + POS]! : undefined;
    };
  }
}
