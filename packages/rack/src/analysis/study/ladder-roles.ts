import { constantOf, does, EXTRA_RUNGS_FILE, isControl, isOutput, TIMER, WHOLE_WORD } from "@mvi71/plc-sim";
import { floatBits } from "../../base/float-words.js";
import { placesIn } from "../../inspect/ranges.js";
import {
  type Bits,
  bitsIn,
  commonBits,
  has,
  meets,
  overlap,
  singleBits,
  unionOf,
  type WordBits,
} from "../ladder/bits.js";
import type { LadderGraph } from "../ladder/graph.js";
import { type Operation, slotOfTransfer, type Touch } from "../ladder/operations.js";
import { LONGEST_PICK } from "../ladder/readers.js";
import type { DataPath } from "./data-map.js";
import { plantOutputsOf } from "./plant-outputs.js";
import type { Study } from "./study.js";

/** What the bits and words of a ladder are for, as far as a failure is concerned. It is plain data. */
export interface LadderRoles {
  /** The bits of the output image that rungs write, and those among them that a coil or a latch does. */
  readonly outputs: Bits;
  readonly outputCoils: Bits;
  /** The words and bits that commands write to slaves. */
  readonly commands: Bits;
  /** The rest of what leaves the processor: what slave ports serve, and the cards' BTW data. */
  readonly sent: Bits;
  /** What a rung writes and no other rung reads, which is taken to be on an HMI's screen. */
  readonly displays: Bits;
  /** The words whose values come, by copies and arithmetic, from outside or from a count. */
  readonly calculated: ReadonlySet<number>;
  /** The coils that can notice a failure. */
  readonly alarmBits: Bits;
  /** The words that can. A calculated one can only with one of the constants that rungs store in it. */
  readonly alarmWords: ReadonlyMap<number, readonly number[] | undefined>;
  /** The latches, seal-ins and off-delays that can stop something once they are on, each with the outputs and commands that it can change. */
  readonly trips: readonly (WordBits & { readonly drives: Bits })[];
  /** The control blocks of all transfers, and the buffers of the modules'. */
  readonly handshake: Bits;
}

const DATA_TYPES = /^[BNFD]$/;

export function rolesOf(study: Study, paths: readonly DataPath[]): LadderRoles {
  const { graph } = study;
  const { layout } = graph.program;
  const typeAt = (at: number): string => layout.fileAt(at).type;
  const writesOf = (picks: (operation: Operation) => unknown): Touch[] =>
    graph.operations.filter(picks).flatMap(({ writes }) => writes.filter(({ count }) => count > 0));
  const inImage = (touches: readonly Touch[]): Bits =>
    bitsIn(touches.filter(({ start }) => typeAt(start) === "O"));
  const isCoil = ({ instruction }: Operation): unknown => does(instruction, "coil", "latch");
  const isOwn = ({ rung }: Operation): boolean => rung.programFile !== EXTRA_RUNGS_FILE;

  const transfers = graph.operations.filter(({ instruction }) => does(instruction, "transfer"));
  const handshake = bitsIn(
    transfers.flatMap((transfer) => {
      const isModule = study.rack.moduleIn(slotOfTransfer(transfer.instruction)!) !== undefined;
      return [...transfer.reads, ...transfer.writes].filter(({ use }) => isModule || isControl(use.operand));
    }),
  );
  const outputs = inImage(writesOf(() => true));
  const commands = unionOf(
    paths.map(({ reads, values }) =>
      values.flatMap(({ at, mask }) => (reads || at === undefined ? [] : [[at, mask] as const])),
    ),
  );
  const sent = unionOf([
    plantOutputsOf(study).flatMap(({ kind, at, mask }) =>
      at !== undefined && (kind === "served" || (kind === "output" && typeAt(at) !== "O"))
        ? [[at, mask] as const]
        : [],
    ),
  ]);
  const isData = ({ start }: Touch): boolean => DATA_TYPES.test(typeAt(start)) && !handshake.has(start);
  const displays = unreadBits(
    graph,
    writesOf((one) => isOwn(one) && !does(one.instruction, "one-shot", "transfer")).filter(
      (write) => isData(write) && write.count <= LONGEST_PICK,
    ),
  );

  const arriving = study.addresses.flatMap(({ read, status, errors }) =>
    [...read, ...status, ...errors].flatMap((at) => at ?? []),
  );
  const calculated = calculatedWords(graph, [
    ...arriving,
    ...bitsIn(transfers.flatMap(({ writes }) => writes)).keys(),
  ]);
  const visible = unionOf([outputs, commands, sent, displays]);
  const ends = new Set([...graph.sent, ...handshake.keys(), ...arriving]);
  const inTransferRungs = unionOf(transfers.map(({ rung }) => bitsIn(graph.readsIn(rung))));
  /** A retry flag or a turn bit leads to a transfer, and to nothing that anybody sees. */
  const onlyWorksTransfers = (at: number, mask: number): boolean => {
    const reached = graph.influenceOf([{ start: at, count: 1, mask }], ends);
    const seen = [...commonBits(reached, visible).keys()].filter(
      (word) => word === at || !ends.has(word) || graph.sent.has(word),
    );
    return seen.length === 0 && (overlap(reached, inTransferRungs) || overlap(reached, handshake));
  };
  const canAlarm = (write: Touch): boolean => isData(write) || typeAt(write.start) === "O";
  const coils = bitsIn(writesOf((one) => isOwn(one) && isCoil(one)).filter(canAlarm));
  const alarmBits = unionOf([
    singleBits(coils).flatMap(({ at, mask }) => (onlyWorksTransfers(at, mask) ? [] : [[at, mask] as const])),
  ]);
  const stores = writesOf((one) => isOwn(one) && does(one.instruction, "copy", "compute")).filter(canAlarm);
  const alarmWords = new Map(
    [...bitsIn(stores).keys()].flatMap((at): [number, number[] | undefined][] => {
      const codes = codesStoredAt(graph, at);
      const isOpen = !calculated.has(at) && typeAt(at) !== "F" && !coils.has(at);
      return (isOpen || codes.length > 0) && !onlyWorksTransfers(at, WHOLE_WORD)
        ? [[at, isOpen ? undefined : codes]]
        : [];
    }),
  );
  const outputCoils = inImage(writesOf(isCoil));
  const trips = tripsOf(graph, unionOf([outputs, commands]));
  return {
    trips,
    outputs,
    outputCoils,
    commands,
    sent,
    displays,
    calculated,
    alarmBits,
    alarmWords,
    handshake,
  };
}

/** A step of a sequence is no trip, because the rung that sets it also ends the step before. */
function tripsOf(graph: LadderGraph, plant: Bits): LadderRoles["trips"] {
  return graph.operations.flatMap(({ instruction, rung, writes: [write] }) => {
    if (!write || has(plant, { at: write.start, mask: write.mask })) return [];
    const others = graph.operationsIn(rung).map((one) => one.instruction);
    const isLatch =
      does(instruction, "latch")?.state === 1 && !others.some((one) => does(one, "latch")?.state === 0);
    const isSealed =
      does(instruction, "coil") &&
      graph.readsIn(rung).some(({ start, mask }) => start === write.start && mask === write.mask);
    const mask =
      does(instruction, "timer")?.delay === "off" ? TIMER.DN : isLatch || isSealed ? write.mask : 0;
    const drives = mask
      ? commonBits(graph.influenceOf([{ start: write.start, count: 1, mask }]), plant)
      : new Map();
    return drives.size > 0 ? { at: write.start, mask, drives } : [];
  });
}

/** The bits of some writes that nothing reads but themselves, as a total adds to itself and a seal-in tests itself. */
function unreadBits(graph: LadderGraph, writes: readonly Touch[]): Bits {
  const unread = singleBits(bitsIn(writes)).filter(({ at, mask }) => {
    const writers = graph.writesAt(at).flatMap((write) => (write.mask & mask ? write.operation : []));
    const isOwn = ({ rung, instruction }: Operation): boolean =>
      writers.some(
        (writer) => writer.instruction === instruction || (writer.rung === rung && !isOutput(instruction)),
      );
    return graph.readsAt(at).every((read) => !(read.mask & mask) || isOwn(read.operation));
  });
  return unionOf([unread.map(({ at, mask }) => [at, mask] as const)]);
}

/** Follows copies and arithmetic on from the words that arrive, the inputs, the status file, timers and running counts. */
function calculatedWords(graph: LadderGraph, arriving: readonly number[]): Set<number> {
  const { layout } = graph.program;
  const stores = graph.operations.filter(({ instruction }) =>
    does(instruction, "copy", "compute", "receive", "pid", "other"),
  );
  const counts = stores.flatMap(({ instruction, reads, writes }) => {
    const value = does(instruction, "compute")?.value;
    const adds = value?.kind === "binary" && (value.operator === "+" || value.operator === "-");
    // A subroutine's parameter may be given anything.
    const isOpen =
      does(instruction, "receive") ?? (adds && reads.some((read) => meets(bitsIn(writes), read)));
    return isOpen ? writes.flatMap(placesIn) : [];
  });
  const moving = layout.files.flatMap(({ type, start, end }) =>
    DATA_TYPES.test(type) || type === "O" ? [] : placesIn({ start, count: end - start }),
  );
  const words = new Set([...arriving, ...counts, ...moving]);
  const isStore = new Set(stores);
  for (const at of words)
    for (const read of graph.readsAt(at)) {
      if (!isStore.has(read.operation)) continue;
      for (const write of graph.changedBy(read, at)) for (const next of placesIn(write)) words.add(next);
    }
  return words;
}

/** The constants that rungs store in a word, directly or from a word that no rung writes. Of a float, only the high word counts. */
function codesStoredAt(graph: LadderGraph, at: number): number[] {
  const { type, start } = graph.program.layout.fileAt(at);
  if (type === "F" && (at - start) % 2 === 1) return [];
  return graph.writesAt(at).flatMap(({ operation: { instruction, reads }, count, use }) => {
    const constant = constantOf(instruction);
    if (constant !== undefined)
      return type === "F" ? floatBits(Math.fround(constant)) >> 16 : (constant << 16) >> 16;
    const isSetting =
      does(instruction, "copy") &&
      !use.operand.isFile &&
      count > 0 &&
      reads.length === 1 &&
      graph.writesAt(reads[0]!.start).length === 0;
    return isSetting && DATA_TYPES.test(reads[0]!.use.address.type) ? graph.words[reads[0]!.start]! : [];
  });
}
