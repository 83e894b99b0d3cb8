import { does, type Instruction, instructionsOf, isOutput } from "@mvi71/plc-sim";
import { type Carrier, carriersOf } from "./carriers.js";
import { type Bits, bitsIn } from "./bits.js";
import type { LadderGraph } from "./graph.js";
import { bitsReaching } from "./value-tests.js";
import type { InstructionPlace, Touch } from "./operations.js";

/** A copy of more words than this moves a block along. A shorter one picks values out for somebody to look at. */
export const LONGEST_PICK = 16;

/** An instruction that acts on a value, and does not merely hand it on. */
export interface Reader extends InstructionPlace {
  /** The last word to hold an exact copy of the value on its way here, and the bits of it that count. */
  readonly at: number;
  readonly mask: number;
  /** What the instruction or its rung writes at once, and all that can change through that. */
  readonly writes: Bits;
  readonly influence: Bits;
}

/** A word, and those to which the ladder hands its value on unscaled. */
export function copiesOf(graph: LadderGraph, first: number): number[] {
  return carriersOf(graph, first).flatMap(({ at, isRelay, formula }) => (isRelay && !formula ? at : []));
}

/** The word of an F file that gets an exact copy of a word, which is then one half of a float. */
export function floatOf(
  graph: LadderGraph,
  first: number | undefined,
): { at: number; half: 0 | 1 } | undefined {
  const { layout } = graph.program;
  const at = (first === undefined ? [] : copiesOf(graph, first)).find(
    (copy) => layout.fileAt(copy).type === "F",
  );
  return at === undefined ? undefined : { at, half: ((at - layout.fileAt(at).start) % 2) as 0 | 1 };
}

/** The instructions that act on a word, however the ladder gets it to them. In a transfer's buffer, only its own reads count. */
export function readersOf(graph: LadderGraph, first: number, isBuffer = false): Reader[] {
  const carriers = carriersOf(graph, first);
  return (isBuffer ? [carriers[0]] : carriers.filter(({ isRelay }) => isRelay)).flatMap((carrier) =>
    carrier.reads.flatMap((read): Reader[] => {
      if (isBuffer) return does(read.use.instruction, "copy") ? [] : [readerOf(graph, carrier, read)];
      if (!isHandedOn(graph, carrier, read))
        return onlyVets(graph, carrier, read) ? [] : [readerOf(graph, carrier, read)];
      const next = carrier.next.get(read)!;
      const isReadOn = next.some((one) => one.reads.some((later) => !onlyVets(graph, one, later)));
      if (isReadOn || (!next[0]!.formula && read.count > LONGEST_PICK)) return [];
      // A short copy or a result that no rung reads is there for somebody to look at.
      const reader = readerOf(graph, carrier, read);
      return [next[0]!.via.length === 0 ? { ...reader, at: next[0]!.at } : reader];
    }),
  );
}

function isHandedOn(graph: LadderGraph, carrier: Carrier, read: Touch): boolean {
  const next = carrier.next.get(read)!;
  return (
    next.length > 0 &&
    next.every(({ isRelay }) => isRelay) &&
    graph.flagsExamined(read.operation).length === 0
  );
}

/** A test that does no more than decide whether the same word is handed on or clamped, as `NEQ N15:0 0 MOV N15:0 N20:0`. */
function onlyVets(graph: LadderGraph, carrier: Carrier, { use: { rung, instruction } }: Touch): boolean {
  const outputs = instructionsOf(rung.elements).filter(isOutput);
  const handsOn = (output: Instruction): boolean =>
    carrier.reads.some((read) => read.use.instruction === output && isHandedOn(graph, carrier, read));
  const clamps = (output: Instruction): boolean =>
    graph
      .writesAt(carrier.at)
      .some((write) => write.use.instruction === output && graph.trafficAt(carrier.at).isClamp(write));
  return !isOutput(instruction) && outputs.length > 0 && outputs.every((one) => handsOn(one) || clamps(one));
}

function readerOf(graph: LadderGraph, carrier: Carrier, read: Touch): Reader {
  const writes = graph.changedBy(read, carrier.at);
  return {
    ...read.operation.place,
    at: carrier.copyAt,
    mask: bitsReaching(graph, carrier, read),
    writes: bitsIn(writes),
    influence: graph.influenceOf(writes),
  };
}

/** A word of the write area that no rung sets, and that only the copy to the module reads. */
export function isSpare(graph: LadderGraph, at: number): boolean {
  const isWord = graph.program.layout.fileAt(at).wordsPerElement === 1;
  return (
    isWord && graph.writesAt(at).length === 0 && graph.readsAt(at).every(({ use }) => use.operand.isFile)
  );
}
