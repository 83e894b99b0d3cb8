import type { WordRange } from "@mvi71/module";
import { type BlockTransferUse, RACK_COUNT } from "@mvi71/plc-sim";
import { listOf } from "../base/lists.js";
import { distinctSlots, formatSlot, sameSlot, type Slot, slotKey } from "../hardware/backplane/slot.js";
import type { RackPlan } from "../hardware/rack/rack-plan.js";

const MOST_LISTED = 24;

export interface OtherSlot {
  /** Rack, group and module, such as `2.1.0`. */
  readonly slot: string;
  /** A card is `described` by a rack file's `data`, and otherwise `assumed` from the ladder's transfers. */
  readonly card: "assumed" | "described" | "empty";
}

/** The slots that the ladder or the rack file names, and that hold no MVI71. */
function namedSlots({ program, cards, modules }: RackPlan): { slot: Slot; card: OtherSlot["card"] }[] {
  return distinctSlots([...program.blockTransfers, ...cards.map(({ slot }) => slot)])
    .filter((slot) => !modules.some((module) => sameSlot(slot, module.slot)))
    .sort((a, b) => slotKey(a) - slotKey(b))
    .map((slot) => {
      const data = cards.find((card) => sameSlot(card.slot, slot))?.data;
      return { slot, card: data === "empty" ? data : data ? "described" : "assumed" };
    });
}

export function otherSlots(plan: RackPlan): OtherSlot[] {
  return namedSlots(plan).map(({ slot, card }) => ({ slot: formatSlot(slot), card }));
}

/** Those of the other slots that hold a card, in a rack that a processor can have. */
export function cardSlots(plan: RackPlan): Slot[] {
  return namedSlots(plan).flatMap(({ slot, card }) =>
    card !== "empty" && slot.rack < RACK_COUNT ? [slot] : [],
  );
}

/** The transfers to or from other cards than a module, with the words of each one's data as the data table stands. */
export function cardTransfers(
  { modules, program }: RackPlan,
  words: Int16Array,
  direction: BlockTransferUse["direction"],
): (BlockTransferUse & WordRange)[] {
  return program.blockTransfers.flatMap((transfer) => {
    const start = program.layout.locateNow(program.parseAddress(transfer.data), words) >> 4;
    if (transfer.direction !== direction || start < 0 || modules.some(({ slot }) => sameSlot(transfer, slot)))
      return [];
    return { ...transfer, start, count: Math.min(transfer.length, program.layout.fileAt(start).end - start) };
  });
}

/** The other slots in two lines, or in none if there are no such slots. */
export function describeOtherSlots(slots: readonly OtherSlot[]): string[] {
  if (slots.length === 0) return [];
  const marks = { assumed: "", described: " (has data)", empty: " (empty)" };
  const names = slots.map(({ slot, card }) => slot + marks[card]);
  const isAnyAssumed = slots.some(({ card }) => card === "assumed");
  return [
    `Other slots (rack.group.module): ${listOf(names, MOST_LISTED)}`,
    ...(isAnyAssumed
      ? ["Their cards are not simulated. Each transfer completes, and a BTR leaves its data words unchanged."]
      : []),
  ];
}
