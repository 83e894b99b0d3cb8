import { does, type Instruction, instructionsOf, isOutput, pointersOf, WHOLE_WORD } from "@mvi71/plc-sim";
import { sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { placesIn } from "../../inspect/ranges.js";
import type { LadderGraph } from "../ladder/graph.js";
import { slotOfTransfer } from "../ladder/operations.js";
import { testsEquality } from "../ladder/value-tests.js";
import { readsOfValue } from "../ladder/carriers.js";
import type { Study } from "../study/study.js";

/** Long enough for every block to cross, and then for a transfer to time out twice. */
const [HEALTHY_MS, FAILED_MS] = [2000, 9000];

/** What the handshake does with an instruction, while its transfers work and while they fail. Undefined leaves it alone. */
export interface Held {
  /** Those whose transfers decide it. */
  readonly slots: readonly Slot[];
  readonly healthy: boolean;
  readonly failed: boolean | undefined;
}

export interface ObservedHandshake {
  /** For a condition, whether it passes power. For an output, whether it gets any. */
  readonly held: ReadonlyMap<Instruction, Held>;
  /** The polled words that count by themselves, and that the ladder watches for signs of life. */
  readonly heartbeats: ReadonlySet<number>;
  /** The data table in health, and when it was so. */
  readonly words: Int16Array;
  readonly timeMs: number;
}

/**
 * The handshake is simulated and not solved. A run shows which bits it keeps changing, and the search takes each test of
 * those to pass in every scan if it ever did. So a block arrives all the time in health, and never in a failure.
 *
 * @param inputs The words that the search sets for itself, where the handshake ends.
 */
export function observeHandshake(study: Study, inputs: ReadonlySet<number>): ObservedHandshake {
  const { graph } = study;
  const rack = study.resume();
  const [words, timeMs] = [rack.processor.words.slice(), rack.timeMs];
  const changing = new Uint16Array(words.length);
  sample(rack, HEALTHY_MS, () => {
    const now = rack.processor.words;
    for (let at = 0; at < now.length; at++) changing[at]! |= now[at]! ^ words[at]!;
  });
  const heartbeats = new Set(
    [...inputs].filter(
      (at) => changing[at] && readsOfValue(graph, at).some(({ read }) => testsEquality(read.use.instruction)),
    ),
  );
  const isInput = (at: number): boolean => inputs.has(at) && !heartbeats.has(at);

  const sources = [
    ...graph.operations.flatMap(({ instruction, writes }) => {
      const slot = slotOfTransfer(instruction);
      return slot || does(instruction, "message") ? [{ slot, offsets: writes.flatMap(placesIn) }] : [];
    }),
    ...study.modules.map(({ module, addresses }) => ({
      slot: module.plan.slot,
      offsets: [
        ...addresses.status,
        ...addresses.control,
        ...addresses.read.filter((at) => heartbeats.has(at!)),
      ].flatMap((at) => at ?? []),
    })),
  ];
  const slotsOf = new Map<Instruction, Slot[]>();
  for (const { slot, offsets } of sources)
    for (const instruction of heldBy(
      graph,
      offsets.filter((at) => !isInput(at)),
      (at) => (isInput(at) ? 0 : changing[at]!),
    )) {
      const known = slotsOf.get(instruction) ?? [];
      slotsOf.set(instruction, !slot || known.some((one) => sameSlot(one, slot)) ? known : [...known, slot]);
    }

  const conditions = [...slotsOf.keys()].filter((one) => !isOutput(one));
  const isCondition = new Set(conditions);
  // Few rungs have any of the conditions, and the others are passed over at once.
  const byRung = graph.program.rungs.map(({ elements }) => {
    const instructions = instructionsOf(elements);
    return instructions.some((one) => isCondition.has(one)) ? instructions : undefined;
  });
  const everTrue = (durationMs: number): Set<Instruction> => {
    const passed = new Set<Instruction>();
    const note = (one: Instruction): unknown => rack.processor.isTrue(one) && passed.add(one);
    // A handshake's step number may hold some of its values only in the middle of a scan.
    rack.processor.observe({
      reach(rung, place) {
        const one = byRung[rung]?.[place];
        if (one && isCondition.has(one) && !passed.has(one)) note(one);
      },
    });
    sample(rack, conditions.length > 0 ? durationMs : 0, () => conditions.forEach(note));
    return passed;
  };
  const inHealth = everTrue(HEALTHY_MS);
  rack.faults.start({ kind: "backplane" });
  rack.runFor(conditions.length > 0 ? HEALTHY_MS : 0);
  const inFailure = everTrue(FAILED_MS);
  const heldOf = (one: Instruction, slots: readonly Slot[]): Held => {
    if (!isOutput(one)) return { slots, healthy: inHealth.has(one), failed: inFailure.has(one) };
    const timer = does(one, "timer");
    return { slots, healthy: timer?.delay === "off", failed: timer ? undefined : false };
  };
  return {
    held: new Map([...slotsOf].map(([one, slots]) => [one, heldOf(one, slots)])),
    heartbeats,
    words,
    timeMs,
  };
}

function sample(rack: Rack, durationMs: number, look: () => void): void {
  for (const endMs = rack.timeMs + durationMs; rack.timeMs < endMs; look())
    rack.runFor(rack.processor.scanTimeMs);
}

/**
 * The instructions that the words of a handshake decide, through bits that keep changing: conditions, timers that are
 * started over and over, and outputs whose pointers are among those words.
 */
function heldBy(
  graph: LadderGraph,
  offsets: readonly number[],
  changingAt: (at: number) => number,
): Set<Instruction> {
  const bits = new Map(offsets.map((at) => [at, WHOLE_WORD]));
  const held = new Set<Instruction>();
  for (const due = new Set(bits.keys()); due.size > 0;) {
    const [at] = due;
    due.delete(at!);
    for (const read of graph.readsAt(at!)) {
      const { instruction, address, operand } = read.use;
      if (!(read.mask & bits.get(at!)!)) continue;
      const isRestarted = does(instruction, "timer") && at === read.first;
      if (!isOutput(instruction) || isRestarted || pointersOf(operand.address!).includes(address))
        held.add(instruction);
      for (const write of graph.changedBy(read, at!))
        for (const word of placesIn(write)) {
          const fresh = write.mask & changingAt(word) & ~(bits.get(word) ?? 0);
          if (!fresh) continue;
          bits.set(word, (bits.get(word) ?? 0) | fresh);
          due.add(word);
        }
    }
  }
  return held;
}
