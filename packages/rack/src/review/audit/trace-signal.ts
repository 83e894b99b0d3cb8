import {
  ACC,
  does,
  type Instruction,
  isOutput,
  PRE,
  RACK_STATUS,
  STATUS,
  TIMER,
  WHOLE_WORD,
} from "@mvi71/plc-sim";
import {
  type Bits,
  bitsIn,
  commonBits,
  meets,
  overlap,
  singleBits,
  unionOf,
} from "../../analysis/ladder/bits.js";
import { graphOf, type LadderGraph, wholeWord } from "../../analysis/ladder/graph.js";
import { type Operation, slotOfTransfer } from "../../analysis/ladder/operations.js";
import { copiesOf } from "../../analysis/ladder/readers.js";
import { StandingLadder } from "../../analysis/ladder/standing-ladder.js";
import { sameSlot } from "../../hardware/backplane/slot.js";
import { placesIn } from "../../inspect/ranges.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { play } from "../../scenario/script.js";
import { cuts, type Failure, startSteps, stopsSlot } from "../failures/index.js";
import type { Bench } from "./bench.js";
import type { Experiment } from "./experiment.js";
import { addressOf } from "./names.js";
import { scansOf } from "./scans.js";
import type { SignalStop } from "./signal-stop.js";
import type { SteadyState } from "./steady-state.js";

/** Long enough for two transfers to time out. */
const WATCH_MS = 9000;

/** All that some words and conditions did over a time. */
class Sighting {
  /** By offset, the bits that have been on, and those that have been off. */
  readonly on: Int32Array;
  readonly off: Int32Array;
  /** Bit 0 once a condition has been false, and bit 1 once it has been true. */
  readonly truths = new Map<Instruction, number>();

  constructor(
    readonly rack: Rack,
    private readonly words: readonly number[],
    conditions: readonly Instruction[],
  ) {
    const { processor } = rack;
    const table = processor.words;
    const [on, off] = [(this.on = new Int32Array(table.length)), (this.off = new Int32Array(table.length))];
    const watching = scansOf(rack).subscribe(() => {
      for (const at of words) {
        on[at]! |= table[at]!;
        off[at]! |= ~table[at]!;
      }
      for (const one of conditions)
        this.truths.set(one, (this.truths.get(one) ?? 0) | (processor.isTrue(one) ? 2 : 1));
    });
    rack.runFor(WATCH_MS);
    watching.unsubscribe();
  }

  differingFrom(other: Sighting): Bits {
    return unionOf([
      this.words.map(
        (at) =>
          [at, ((this.on[at]! ^ other.on[at]!) | (this.off[at]! ^ other.off[at]!)) & WHOLE_WORD] as const,
      ),
    ]);
  }
}

/** Follows a failure's signal forward through the ladder, by comparing a failed rack with a healthy one. */
export function traceSignal(bench: Bench, experiment: Experiment & { kind: "trace" }): SignalStop {
  const { steady } = bench;
  const { failure, isShort, lengthMs, sources } = experiment;
  const [failed, healthy] = bench.racksIn(experiment, 2) as [Rack, Rack];
  const { program } = failed.plan;
  const graph = graphOf(program);
  const paths = sources.flatMap((index) => {
    const { origin } = steady.sources[index]!;
    return origin.kind === "slave" && cuts(failure, origin.path) ? origin.path : [];
  });
  const errorWords = [...new Set(paths.flatMap(({ errorAt }) => errorAt ?? []))];
  const beats = steady.sources.flatMap(({ isHeartbeat, at }) => (isHeartbeat ? at : []));
  const signals = paths.length > 0 ? errorWords : transferSignals(failed, graph, steady, failure);
  const ends = new Set(
    steady.sources.flatMap(({ at, isHeartbeat, isKept }) => (isHeartbeat || !isKept ? [] : at)),
  );
  const reached = graph.influenceOf([...signals, ...beats].map(wholeWord), ends);
  const conditions = graph.operations.filter(
    (one) => one.reads.some((read) => meets(reached, read)) && !isOutput(one.instruction),
  );
  play(failed, startSteps(bench.plan, failure, isShort));
  const [inFailure, inHealth] = [failed, healthy].map((rack) => {
    rack.runFor(Math.max(0, lengthMs - WATCH_MS));
    return new Sighting(
      rack,
      [...reached.keys()],
      conditions.map(({ instruction }) => instruction),
    );
  }) as [Sighting, Sighting];
  const differing = commonBits(inFailure.differingFrom(inHealth), reached);
  const alarms = unionOf([
    steady.roles.alarmBits,
    [...steady.roles.alarmWords.keys()].map((at) => [at, WHOLE_WORD] as const),
  ]);
  const trace = { graph, inFailure, inHealth, differing, alarms, conditions };
  const [first] = errorWords;
  const stop =
    (paths.length > 0
      ? letThrough(trace, new Set(errorWords.flatMap((at) => copiesOf(graph, at))))
      : undefined) ??
    overridden(trace, unionOf(sources.map((index) => steady.sources[index]!.influence))) ??
    stoppedTimer(trace, reached);
  if (stop || paths.length === 0) return stop ?? { kind: "unexamined" };
  return first === undefined
    ? { kind: "no-error-word" }
    : { kind: "unexamined", address: addressOf(program, first), value: failed.processor.words[first]! };
}

/** The words in which a failure of a slot or a rack can show: control blocks, a module's buffers and status words, and the rack's fault bits. */
function transferSignals(
  { plan, processor }: Rack,
  graph: LadderGraph,
  { roles, modules }: SteadyState,
  failure: Failure,
): number[] {
  const struck = plan.modules.filter(({ name, slot }) => stopsSlot(failure, slot, name));
  const ofTransfers = graph.operations.flatMap(({ instruction, writes }) => {
    const slot = slotOfTransfer(instruction);
    const isStruck = slot && (stopsSlot(failure, slot) || struck.some((one) => sameSlot(slot, one.slot)));
    return isStruck ? [...commonBits(bitsIn(writes), roles.handshake).keys()] : [];
  });
  const { start = 0, length = 0 } =
    plan.program.layout.file(processor.words[STATUS.IO_STATUS_FILE]! || -1) ?? {};
  const ofRack =
    failure.fault === "rack"
      ? [...RACK_STATUS.map(({ faults }) => faults), ...placesIn({ start, count: length })]
      : [];
  return [
    ...ofTransfers,
    ...ofRack,
    ...modules.flatMap(({ name, status }) => (struck.some((one) => one.name === name) ? status : [])),
  ];
}

interface Trace {
  readonly graph: LadderGraph;
  readonly inFailure: Sighting;
  readonly inHealth: Sighting;
  /** The bits that the signal has changed. */
  readonly differing: Bits;
  /** The coils and words that could notice. */
  readonly alarms: Bits;
  readonly conditions: readonly Operation[];
}

function letThrough(
  { graph, inFailure, inHealth, differing, conditions }: Trace,
  errorWords: ReadonlySet<number>,
): SignalStop | undefined {
  const isSteady = (at: number): boolean =>
    [inFailure, inHealth].every(({ on, off }) => (on[at]! & off[at]! & WHOLE_WORD) === 0);
  const turns = ({ instruction }: Operation): boolean =>
    inFailure.truths.get(instruction) !== inHealth.truths.get(instruction);
  for (const condition of conditions) {
    const read = condition.reads.find(
      ({ start }) =>
        differing.has(start) && errorWords.has(start) && isSteady(start) && inHealth.on[start] === 0,
    );
    // A rung may test for several codes side by side, and then one of its compares does turn.
    if (
      !read ||
      conditions.some((other) => turns(other) && other.reads.some(({ start }) => start === read.start))
    )
      continue;
    const { processor } = inFailure.rack;
    const [address, value] = [addressOf(graph.program, read.start), processor.words[read.start]!];
    return {
      kind: "let-through",
      ...condition.place,
      address,
      value,
      isTrue: processor.isTrue(condition.instruction) === true,
    };
  }
  return undefined;
}

/** @param process The bits that the stale values decide. Their rungs are no alarms, so they are never given as the cause. */
function overridden(
  { graph, inFailure, inHealth, differing, alarms, conditions }: Trace,
  process: Bits,
): SignalStop | undefined {
  const { processor } = inFailure.rack;
  const ladder = new StandingLadder(processor);
  const carries = ({ reads }: Operation): boolean => reads.some((read) => meets(differing, read));
  const turned = conditions.filter(
    ({ instruction }) => inFailure.truths.get(instruction) !== inHealth.truths.get(instruction),
  );
  // The last rungs in the scan are the furthest along the signal's way.
  for (const signal of turned.toReversed()) {
    const outputs = graph
      .operationsIn(signal.rung)
      .filter((one) => isOutput(one.instruction) && one.order > signal.order);
    for (const output of outputs) {
      const writes = bitsIn(output.writes);
      const isWatchdog =
        does(output.instruction, "timer", "counter") && overlap(graph.influenceOf(output.writes), alarms);
      if (overlap(writes, differing) || overlap(writes, process) || !(isWatchdog || overlap(writes, alarms)))
        continue;
      const against = ladder.conditionsAgainst(output);
      const deciding = against.length > 0 ? against : ladder.conditionsFor(output);
      const other = deciding.find(({ instruction }) => !does(instruction, "one-shot"));
      const name = ({ reads: [read] }: Operation): string | undefined =>
        read && addressOf(graph.program, read.start, read.mask);
      if (other && !deciding.some(carries)) {
        const value = other.instruction.operands[0] && processor.operandValue(other.instruction.operands[0]);
        return {
          kind: "overridden",
          ...other.place,
          signal: name(signal)!,
          signalAt: signal.place,
          address: name(other),
          value: typeof value === "number" ? value : undefined,
          isTrue: against.length === 0,
        };
      }
      const by = graph.rungsWriting(output.writes).filter((rung) => rung !== output.rung);
      const [place] = does(output.instruction, "coil", "latch") ? singleBits(writes) : [];
      if (
        place &&
        by.length > 0 &&
        against.length === 0 &&
        inFailure.truths.get(signal.instruction) === 2 &&
        does(output.instruction, "latch")?.state !== 0
      )
        return {
          kind: "overwritten",
          rung: output.place.rung,
          address: addressOf(graph.program, place.at, place.mask),
          by: by.map((rung) => graph.program.rungs.indexOf(rung)),
        };
    }
  }
  return undefined;
}

function stoppedTimer({ graph, inFailure, differing, alarms }: Trace, reached: Bits): SignalStop | undefined {
  const { words } = inFailure.rack.processor;
  const stops = graph.operations.flatMap((operation): SignalStop[] => {
    const at = operation.writes[0]?.first;
    if (at === undefined || !reached.has(at) || !does(operation.instruction, "timer")) return [];
    const [rung, address] = [operation.place.rung, addressOf(graph.program, at)];
    if ((differing.get(at) ?? 0) & TIMER.DN) return [{ kind: "unused-timer", rung, address }];
    if (
      !overlap(graph.influenceOf(operation.writes), alarms) ||
      !(words[at]! & TIMER.TT) ||
      inFailure.on[at]! & TIMER.DN
    )
      return [];
    const tickMs = does(operation.instruction, "timer")!.tickUs / 1000;
    if (words[at + ACC]! * tickMs > WATCH_MS && words[at + ACC]! < words[at + PRE]!)
      return differing.has(at + ACC) ? [{ kind: "slow-timer", rung, address }] : [];
    const reset = graph.writesAt(at).find(({ use }) => does(use.instruction, "reset"));
    return [{ kind: "restarted-timer", rung: reset?.operation.place.rung ?? rung, address }];
  });
  return stops.find(({ kind }) => kind !== "unused-timer") ?? stops[0];
}
