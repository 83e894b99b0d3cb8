import { describeSlot, distinctSlots, sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { CardDifference } from "./diff-report.js";

/** The slots that a program needs a card in: those of its block transfers, and those of its side-connect modules. */
function slotsOf({ program, modules }: RackPlan): Slot[] {
  const sideConnected = modules.flatMap(({ slot, sideConnect }) =>
    slot && sideConnect !== undefined ? slot : [],
  );
  return distinctSlots([...program.blockTransfers, ...sideConnected]);
}

/** The slots that only one of the versions uses. */
export function compareCards(old: RackPlan, changed: RackPlan): CardDifference[] {
  const only = (own: RackPlan, other: RackPlan, change: CardDifference["change"]): CardDifference[] => {
    const others = slotsOf(other);
    return slotsOf(own)
      .filter((slot) => !others.some((one) => sameSlot(one, slot)))
      .map((slot) => {
        const module = own.modules.find((one) => !one.isSlotGuessed && sameSlot(slot, one.slot));
        return { change, where: describeSlot(slot), module: module?.name ?? null };
      });
  };
  return [...only(changed, old, "added"), ...only(old, changed, "removed")];
}
