import { comparisonsOf, constantOf, does, isControl, LEN, POS, WHOLE_WORD } from "@mvi71/plc-sim";
import { unique } from "../../base/unique.js";
import { placesIn } from "../../inspect/ranges.js";
import type { WordBits } from "../ladder/bits.js";
import type { LadderGraph } from "../ladder/graph.js";
import type { Operation, Touch } from "../ladder/operations.js";

/** Some bits of a word, and what they hold. */
export interface WordValue extends WordBits {
  readonly value: number;
}

/** The steps of a ladder's sequences: the values of step numbers, the positions of sequencers, and latches that hand on to one another. */
export function sequenceStepsOf(graph: LadderGraph): WordValue[] {
  const hasTransfer = ({ rung }: Operation): boolean =>
    graph.operationsIn(rung).some(({ instruction }) => does(instruction, "transfer"));
  const steps = graph.operations
    .flatMap((one) => [
      ...numberedSteps(graph, one),
      ...sequencerSteps(graph, one),
      ...latchedSteps(graph, one),
    ])
    // A handshake may have a step number of its own, which goes round all the time.
    .filter(
      ({ at, mask }) => !graph.readsAt(at).some((read) => read.mask & mask && hasTransfer(read.operation)),
    );
  return unique(steps);
}

/** A word is a step number if a rung tests it and also gives it its next value. */
function numberedSteps(graph: LadderGraph, { instruction, rung, writes }: Operation): WordValue[] {
  const [write] = writes;
  if (!write || write.count !== 1 || write.use.address.type !== "N" || !does(instruction, "compute", "copy"))
    return [];
  const at = write.start;
  const tests = graph.readsAt(at).filter(({ use }) => does(use.instruction, "compare"));
  const callers = graph.governorsOf(rung);
  if (!tests.some(({ operation }) => operation.rung === rung || callers.includes(operation.rung))) return [];
  const values = [
    ...graph.writesAt(at).map(({ use }) => constantOf(use.instruction)),
    ...tests.flatMap(({ use }) =>
      comparisonsOf(use.instruction).flatMap(({ operator, sides }) =>
        sides.map((side) => (operator === "=" && side.kind === "operand" ? side.operand.value : undefined)),
      ),
    ),
  ];
  const known = [...new Set(values.flatMap((value) => value ?? []))];
  return known.length > 2 ? known.map((value) => ({ at, mask: WHOLE_WORD, value })) : [];
}

/** A sequencer reads one element of its file at each position, and writes a single word. */
function sequencerSteps(graph: LadderGraph, { instruction, reads, writes }: Operation): WordValue[] {
  const control = writes.find(({ use }) => isControl(use.operand) && use.address.type === "R");
  const isSequencer =
    does(instruction, "other") &&
    reads.some(({ use }) => use.operand.isFile) &&
    writes.some(({ use }) => !isControl(use.operand) && !use.operand.isFile) &&
    writes.every(({ use }) => !use.operand.isFile);
  if (!control || !isSequencer) return [];
  const positions = placesIn({ start: 1, count: Math.max(0, graph.words[control.first + LEN]!) });
  return positions.map((value) => ({ at: control.first + POS, mask: WHOLE_WORD, value }));
}

/** A latch is a step if a rung that it enables sets another latch, and so leads to its own unlatching. */
function latchedSteps(graph: LadderGraph, { instruction, rung, reads: [read] }: Operation): WordValue[] {
  if (!read || does(instruction, "contact")?.closedBy !== 1) return [];
  const isSame = ({ start, mask }: Touch): boolean => start === read.start && mask === read.mask;
  const latches = (state: 0 | 1): Touch[] =>
    graph
      .operationsIn(rung)
      .flatMap((one) => (does(one.instruction, "latch")?.state === state ? one.writes : []));
  const next = latches(1).filter((write) => !isSame(write));
  if (next.length === 0 || !latches(0).some(isSame)) return [];
  return [read, ...next].map(({ start, mask }) => ({ at: start, mask, value: mask }));
}
