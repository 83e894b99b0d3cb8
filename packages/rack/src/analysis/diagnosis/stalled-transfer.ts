import {
  constantOf,
  does,
  instructionsOf,
  instructionText,
  isControl,
  type Processor,
  READERS,
  TRANSFER,
  wordsOf,
} from "@mvi71/plc-sim";
import { sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { InstructionPlace, Operation, Touch } from "../ladder/operations.js";
import { StandingLadder } from "../ladder/standing-ladder.js";
import type { Direction } from "./aimed-transfers.js";

/** A contact or a compare that stands in a transfer's way. Rungs are given by their indexes in the program. */
export interface BlockingContact extends InstructionPlace {
  /** Such as `XIO B3/1`. */
  readonly instruction: string;
  readonly address: string;
  readonly value: number | string | undefined;
  /** The rungs that write the address. */
  readonly writers: readonly number[];
}

/** What keeps the address as it is. Nothing in the ladder writes one that is `outside`, such as an input. */
type Keeper =
  | { readonly kind: "latch" | "counter" | "word" | "timer" | "one-shot" | "outside" | "never" }
  | {
      readonly kind: "transfer";
      readonly direction: Direction;
      readonly control: string;
      readonly ending: "error" | "done" | "none";
      /** The transfer's own rung stays true, so EN never drops and it cannot start again. */
      readonly isRungTrue: boolean;
    };

/** One thing that holds the cycle, where the trace ended. */
export type Hold = Keeper & {
  readonly address: string;
  readonly value: number | string | undefined;
  /** The contacts that lead to it. The first is on the transfer's rung or its call, and the last examines `address`. */
  readonly contacts: readonly BlockingContact[];
  /** The rungs that can have given it this value. */
  readonly setBy: readonly number[];
  /** Each rung that could change it, and what holds that rung in turn. Those holds list no releases. */
  readonly releases: readonly { readonly rung: number; readonly waitsFor: readonly Hold[] }[];
};

export interface StalledTransfer {
  /** The likeliest cause comes first. The list is empty if nothing in the ladder is seen to hold a transfer. */
  readonly holds: readonly (Hold & { readonly transfer: InstructionPlace; readonly stops: Direction })[];
}

/** What a ladder does on purpose explains a stall better than the handshake's bits, which only follow from it. */
const LIKELIEST_FIRST = ["counter", "latch", "error", "word", "timer", "one-shot", "outside", "never"];

/** Traces what keeps a slot's BTRs and BTWs from starting. It only looks at the rack, which needs no recorder. */
export function traceStalledTransfer({ processor }: Rack, slot: Slot | undefined): StalledTransfer {
  const tracer = new HoldTracer(processor);
  const holds = tracer.ladder.graph.operations.flatMap((operation) => {
    const { rung, instruction, place } = operation;
    const stops = does(instruction, "transfer")?.direction;
    if (!stops) return [];
    const nth = instructionsOf(rung.elements)
      .filter((one) => does(one, "transfer"))
      .indexOf(instruction);
    const use = processor.program.blockTransfers.filter(
      (one) => one.programFile === rung.programFile && one.rung === rung.number,
    )[nth]!;
    if (!sameSlot(use, slot)) return [];
    return tracer.holdsOnTransfer(operation).map((hold) => ({ ...hold, transfer: place, stops }));
  });
  const rankOf = (hold: Hold): number => {
    const rank = LIKELIEST_FIRST.indexOf(hold.kind === "transfer" ? hold.ending : hold.kind);
    return rank < 0 ? LIKELIEST_FIRST.length : rank;
  };
  return { holds: holds.sort((a, b) => rankOf(a) - rankOf(b)) };
}

class HoldTracer {
  readonly ladder: StandingLadder;

  constructor(private readonly processor: Processor) {
    this.ladder = new StandingLadder(processor);
  }

  holdsOnTransfer(transfer: Operation): Hold[] {
    const conditions = this.ladder.conditionsAgainst(transfer);
    if (conditions.length > 0) return this.follow(conditions, [], new Set(), true);
    const keeper = this.stateOf(transfer);
    if (!keeper?.isRungTrue) return [];
    const setBy = [transfer.place.rung];
    return [{ ...keeper, address: keeper.control, value: undefined, contacts: [], setBy, releases: [] }];
  }

  private follow(
    conditions: readonly Operation[],
    path: readonly BlockingContact[],
    seen: Set<Operation>,
    listsReleases: boolean,
  ): Hold[] {
    return conditions.flatMap((condition) => {
      if (seen.has(condition)) return [];
      seen.add(condition);
      const { instruction, place, reads } = condition;
      if (does(instruction, "never")) {
        const address = instructionText(instruction);
        const contact = { ...place, instruction: address, address, value: undefined, writers: [] };
        const contacts = [...path, contact];
        return [{ kind: "never", address, value: undefined, contacts, setBy: [], releases: [] }];
      }
      const holds = reads.flatMap((read) => this.holdsOn(read, path, seen, listsReleases));
      // A compare's limit is a setting that no rung writes, and the other side is what has stopped moving.
      const written = holds.filter(({ kind }) => kind !== "outside");
      return written.length > 0 && reads.length > 1 ? written : holds;
    });
  }

  /** Follows a value back through the coils and copies that only pass it on, to what remembers it. */
  private holdsOn(
    read: Touch,
    path: readonly BlockingContact[],
    seen: Set<Operation>,
    listsReleases: boolean,
  ): Hold[] {
    const { ladder } = this;
    const { contact, writers } = this.look(read);
    const { address, value } = contact;
    const contacts = [...path, contact];
    const hold = (
      keeper: Keeper,
      setters: readonly Operation[],
      others: readonly Operation[] = [],
    ): Hold[] => {
      const releases = listsReleases ? this.releasesOf(address, others) : [];
      return [{ ...keeper, address, value, contacts, setBy: rungsOf(setters), releases }];
    };
    const doing = (...kinds: Parameters<typeof does>[1][]): Operation[] =>
      writers.filter(({ instruction }) => does(instruction, ...kinds));
    const besides = (some: readonly Operation[]): Operation[] => writers.filter((one) => !some.includes(one));

    if (writers.length === 0) return hold({ kind: "outside" }, []);
    const transfer = doing("transfer").find(({ writes }) =>
      writes.some((write) => isControl(write.use.operand) && write.start === this.startOf(read)),
    );
    if (transfer) {
      const keeper = this.stateOf(transfer);
      // The processor drops EN by itself once the transfer has ended and its rung is false.
      const isPassing = !keeper || (read.mask === TRANSFER.EN && value === 1 && !keeper.isRungTrue);
      return isPassing ? [] : hold(keeper, [transfer]);
    }
    if (doing("one-shot").length > 0) {
      // A one-shot that waits for an event is held by that event, and one that has fired is held by its own bit.
      const awaited = doing("one-shot").flatMap((one) => ladder.conditionsAgainst(one));
      return does(read.use.instruction, "one-shot") || awaited.length === 0
        ? hold({ kind: "one-shot" }, doing("one-shot"))
        : this.follow(awaited, contacts, seen, listsReleases);
    }
    for (const kind of ["counter", "timer"] as const) {
      const own = doing(kind);
      const idle = own.filter((one) => kind === "timer" && !ladder.isEnergized(one));
      if (own.length > 0) return hold({ kind }, own, [...idle, ...besides(own)]);
    }
    const [coil] = doing("coil").slice(-1);
    if (coil) {
      const deciding = value === 1 ? ladder.conditionsFor(coil) : ladder.conditionsAgainst(coil);
      const isSealedIn =
        value === 1 &&
        deciding.some(({ reads }) => reads.some((one) => this.look(one).contact.address === address));
      if (!isSealedIn) return this.follow(deciding, contacts, seen, listsReleases);
      const others = deciding.filter(({ reads }) =>
        reads.every((one) => this.look(one).contact.address !== address),
      );
      const [sealed] = hold({ kind: "latch" }, [coil]);
      if (!listsReleases || others.length === 0) return [sealed!];
      const waitsFor = this.follow(others, [], new Set(), false);
      return [{ ...sealed!, releases: [{ rung: coil.place.rung, waitsFor }] }];
    }
    const feeding = doing("copy", "compute").filter((one) => one.reads.length > 0 && ladder.isEnergized(one));
    const fed = this.follow(feeding, contacts, seen, listsReleases);
    if (fed.length > 0) return fed;
    const isBit = read.use.address.kind === "bit";
    const setters = writers.filter(({ instruction }) => {
      const stored = does(instruction, "latch")?.state ?? constantOf(instruction);
      if (stored === undefined) return true;
      return (isBit && !does(instruction, "latch") ? Number((stored & read.mask) !== 0) : stored) === value;
    });
    const isCalculated = ({ instruction }: Operation): boolean =>
      !does(instruction, "latch") && constantOf(instruction) === undefined;
    return hold(
      { kind: isBit ? "latch" : "word" },
      setters,
      besides(setters.filter((one) => !isCalculated(one))),
    );
  }

  /** Of the rungs that move a step number on, only those for its present step are of interest. */
  private releasesOf(address: string, operations: readonly Operation[]): Hold["releases"] {
    const all = operations.map((one) => ({
      rung: one.place.rung,
      waitsFor: this.follow(this.ladder.conditionsAgainst(one), [], new Set(), false),
    }));
    const free = all.filter(({ waitsFor }) => waitsFor.every((one) => one.address !== address));
    return free.length > 0 ? free : all;
  }

  /** Undefined while the transfer is in the queue, or where a pointer leads nowhere. */
  private stateOf(transfer: Operation): Extract<Keeper, { kind: "transfer" }> | undefined {
    const { program, words } = this.processor;
    const block = transfer.writes.find(({ use }) => isControl(use.operand))!;
    const at = this.startOf(block);
    if (at === undefined) return undefined;
    const status = words[at]!;
    const ending = status & TRANSFER.ER ? "error" : status & TRANSFER.DN ? "done" : "none";
    const isEnabled = (status & TRANSFER.EN) !== 0;
    if (isEnabled && ending === "none") return undefined;
    return {
      kind: "transfer",
      direction: does(transfer.instruction, "transfer")!.direction,
      control: program.spell(program.layout.elementAt(at)),
      ending,
      isRungTrue: isEnabled && this.ladder.isEnergized(transfer),
    };
  }

  private startOf({ use }: Touch): number | undefined {
    return wordsOf(this.processor.program.layout, use, this.processor.words)?.start;
  }

  private look(read: Touch): { contact: BlockingContact; writers: Operation[] } {
    const { program, words } = this.processor;
    const { address } = read.use;
    const at = this.startOf(read);
    const writes = at === undefined ? [] : this.ladder.graph.writesAt(at);
    const writers = [...new Set(writes.filter(({ mask }) => mask & read.mask).map((one) => one.operation))];
    const position = program.layout.locateNow(address, words);
    const contact = {
      ...read.operation.place,
      instruction: instructionText(read.use.instruction),
      address: program.spell(address),
      value:
        position < 0 || address.kind === "structure" ? undefined : READERS[address.kind](words, position),
      writers: rungsOf(writers),
    };
    return { contact, writers };
  }
}

function rungsOf(operations: readonly Operation[]): number[] {
  return [...new Set(operations.map(({ place }) => place.rung))];
}
