import { DATA_WORDS, READ_DATA_OFFSET, WRITE_DATA_OFFSET } from "@mvi71/module";
import { describeRung, does, effectsOf, instructionsOf, isControl, isOutput } from "@mvi71/plc-sim";
import type { LadderGraph } from "../../../analysis/ladder/graph.js";
import { inSeriesWith, type Operation, type Touch } from "../../../analysis/ladder/operations.js";
import { StandingLadder } from "../../../analysis/ladder/standing-ladder.js";
import { moduleFilled } from "../../../analysis/study/module-filled.js";
import { dataBlocks } from "../../../analysis/study/rehearse.js";
import type { Setup } from "../../../analysis/study/setup.js";
import type { Study } from "../../../analysis/study/study.js";
import { atRung, finding, samePlace } from "../../../inspect/finding.js";
import { placesIn, tableWords } from "../../../inspect/ranges.js";
import { type Finding, sharing } from "../finding.js";

/** An instruction that moves a module's data, and the one-shot or the control element that keeps it from doing so again. */
interface SpentCopy {
  readonly store: Operation;
  readonly edge: Operation;
  readonly side: "read" | "write";
}

/** The findings that follow when a block is not copied, by the side that it belongs to. */
const FOLLOWING = {
  read: ["block-never-stored", "block-goes-stale"],
  write: ["block-never-filled", "block-holds-other-data", "block-partly-filled"],
};

/** Adds a finding for each copy that is never armed again, and makes it the cause of those of `others` that follow from it. */
export function withSpentCopies(setup: Setup, study: Study, others: readonly Finding[]): Finding[] {
  let findings = [...others];
  for (const copy of spentCopies(setup, study)) {
    const own = describeSpentCopy(setup, study, copy);
    const hasRun = copy.store.writes.some(({ use }) => study.trace.performed.has(use));
    const following = findings.filter(
      ({ code, place, cause }) =>
        !cause &&
        FOLLOWING[copy.side].includes(code) &&
        (!hasRun || samePlace(place, atRung(copy.store.rung))),
    );
    findings = [
      ...findings.filter((one) => !following.includes(one)),
      ...sharing([...following.filter(({ code }) => code !== own.code), own], own),
    ];
  }
  return findings;
}

function spentCopies(setup: Setup, study: Study): SpentCopy[] {
  const { edges } = study.trace;
  if (!setup.program.uses.some(({ instruction }) => edges.staysSpent(instruction))) return [];
  const { graph } = study;
  const ladder = new StandingLadder(study.rack.processor);
  const copies = new Map<Operation["instruction"], SpentCopy>();
  for (const { touch, side, isOfBlock } of dataTouches(setup, study)) {
    const store = touch.operation;
    const { instruction } = store;
    if (!isOutput(instruction) || does(instruction, "transfer") || store.reads.length === 0) continue;
    const edge = edges.staysSpent(instruction)
      ? store
      : edges.isStillReached(instruction)
        ? undefined
        : oneShotsAgainst(ladder, store).find((one) => edges.staysSpent(one.instruction));
    // Away from the transfer's own words, a copy may well wait for an event whose bit is on all through the rehearsal.
    if (edge && (isOfBlock || canNeverBeArmed(graph, edge)) && !copies.has(edge.instruction))
      copies.set(edge.instruction, { store, edge, side });
  }
  return [...copies.values()];
}

/** The reads of polled data and the writes of data for the module. `isOfBlock` marks those that each block must pass. */
function* dataTouches(
  setup: Setup,
  { graph }: Study,
): Iterable<{ touch: Touch; side: SpentCopy["side"]; isOfBlock: boolean }> {
  const { log, readArea, writeArea } = setup;
  const received = dataBlocks(readArea).flatMap(({ id }) => log.received.get(id) ?? []);
  const landed = received.flatMap(({ buffer }) =>
    placesIn({ start: buffer + READ_DATA_OFFSET, count: DATA_WORDS }),
  );
  const stores = new Set(received.flatMap(({ words }) => words.flatMap(({ stops }) => [...stops.values()])));
  for (const touch of new Set([...new Set(landed)].flatMap((at) => graph.readsAt(at))))
    yield { touch, side: "read", isOfBlock: true };
  for (const at of moduleFilled(setup).flatMap(placesIn).map(setup.locateReadWord)) {
    if (at === undefined) continue;
    for (const touch of graph.writesAt(at))
      if (stores.has(touch.use)) yield { touch, side: "read", isOfBlock: true };
    for (const touch of graph.readsAt(at)) yield { touch, side: "read", isOfBlock: false };
  }
  for (const { id } of dataBlocks(writeArea)) {
    const block = log.sent.get(id);
    for (const touch of block ? graph.writesAt(block.buffer + WRITE_DATA_OFFSET) : []) {
      const filler = block!.words[0];
      const isFiller = filler ? filler.by === touch.use : touch.use.elements === DATA_WORDS;
      if (isFiller) yield { touch, side: "write", isOfBlock: true };
    }
  }
  for (const at of placesIn(writeArea).map(setup.locateWriteWord))
    for (const touch of at === undefined ? [] : graph.writesAt(at))
      yield { touch, side: "write", isOfBlock: false };
}

/** The one-shots that stand in an instruction's way: on its rung, on a call of its file, or behind a bit that carries their pulse. */
function oneShotsAgainst(ladder: StandingLadder, store: Operation): Operation[] {
  const { graph } = ladder;
  const outputs = new Set(
    graph.operationsIn(store.rung).filter((one) => one.instruction === store.instruction),
  );
  const found: Operation[] = [];
  for (const output of outputs) {
    if (does(output.instruction, "one-shot")) found.push(output);
    for (const condition of ladder.conditionsAgainst(output)) {
      if (does(condition.instruction, "one-shot")) found.push(condition);
      if (does(condition.instruction, "contact")?.closedBy !== 1) continue;
      for (const { start, mask } of condition.reads)
        for (const write of graph.writesAt(start))
          if (write.mask & mask && does(write.use.instruction, "coil", "one-shot"))
            outputs.add(write.operation);
    }
  }
  return found;
}

function memoryOf({ writes }: Operation): Touch {
  return writes.find(({ use }) => isControl(use.operand)) ?? writes[0]!;
}

/** No condition comes before it, and no other instruction clears what it remembers. */
function canNeverBeArmed(graph: LadderGraph, edge: Operation): boolean {
  const { rung, instruction } = edge;
  const own = edge.writes.filter(({ use }) => use === memoryOf(edge).use);
  const gates = instructionsOf(inSeriesWith(rung.elements, instruction, true));
  const isZoned = graph
    .governorsOf(rung)
    .some(({ elements }) => instructionsOf(elements).some((one) => does(one, "zone")));
  return (
    gates.every((gate) => does(gate, "label")) &&
    !isZoned &&
    own.every((write) => graph.trafficAt(write.start).rivalsOf(write).length === 0)
  );
}

function describeSpentCopy({ program }: Setup, { trace }: Study, { store, edge, side }: SpentCopy): Finding {
  const memory = program.spell(memoryOf(edge).use.address);
  const [mnemonic, isOwn] = [store.instruction.mnemonic, edge === store];
  const where = edge.rung === store.rung ? "this rung" : describeRung(store.rung);
  const hasRun = store.writes.some(({ use }) => trace.performed.has(use));
  const outcome = isOwn
    ? "it does not run again"
    : `the ${mnemonic} in ${where} ${hasRun ? "does not run again" : "never runs"}`;
  const targets = store.writes.filter(({ use }) => !isControl(use.operand)).flatMap(placesIn);
  const words = tableWords(program, targets) || memory;
  const rearm = effectsOf(edge.instruction).steps?.perScan
    ? `reset ${memory} with a RES just before it`
    : "give it a rung that is also scanned while it is false";
  return finding("warning", "block-goes-stale", atRung(edge.rung), {
    problem: `This ${edge.instruction.mnemonic} acts only when its rung goes from false to true, and it never sees a false rung. ${memory} is never armed again, so ${outcome}.`,
    consequence:
      side === "read"
        ? `${words} keeps its old values while the module's data changes, and nothing reports an error.`
        : `${words} keeps its old values, so the ladder's later ones never reach the module, and nothing reports an error.`,
    fix: isOwn
      ? `${does(store.instruction, "copy") ? "Use a COP, or " : "To arm it, "}${rearm}.`
      : `Take the ${edge.instruction.mnemonic} out, or ${rearm}.`,
  });
}
