import { describeRung, GROUPS_PER_RACK, type Program } from "@mvi71/plc-sim";
import { InputError, type Problem } from "../../base/input-error.js";
import { describeSlot, sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";

const BITS_PER_SLOT = 8;
/** The START line of a Classic PLC-5's export. */
const CLASSIC = /^PLC-?5[_/ -]?(10|12|15|25)\b/i;

/**
 * Refuses a slot that is taken, and gives the new module's place among the plan's modules. A module that the
 * plan has, but that no rung uses, is taken to be the one that is meant, so that a rack file can describe its devices.
 */
export function placeModule({ program, modules, cards, title }: RackPlan, slot: Slot): number {
  const refuse = (cause: string): never => {
    throw new InputError([{ file: title, message: `The slot is taken: ${cause}. Choose another --slot.` }]);
  };
  const transfer = program.blockTransfers.find((one) => sameSlot(one, slot));
  if (transfer)
    refuse(
      `${describeRung({ ...transfer, number: transfer.rung })} has a block transfer to ${describeSlot(slot)}`,
    );
  if (cards.some((card) => sameSlot(card.slot, slot) && card.data !== "empty"))
    refuse(`the rack file has a card in ${describeSlot(slot)}`);
  const seated = modules.findIndex((module) => sameSlot(slot, module.slot));
  if (modules[seated]?.sideConnect !== undefined)
    refuse(`the side-connect module ${modules[seated].name} is in ${describeSlot(slot)}`);
  const unseated = modules.findIndex(
    (module) => module.sideConnect === undefined && (!module.slot || module.isSlotGuessed),
  );
  return [seated, unseated].find((index) => index >= 0) ?? modules.length;
}

/** What may keep the fitted program from working at the plant, though the simulator cannot tell. */
export function doubtsOfPlace({ program, title }: RackPlan, slot: Slot): Problem[] {
  const use = imageUse(program, slot);
  const messages = [
    use &&
      `${describeRung(use.rung).replace(/^./, (first) => first.toUpperCase())} uses ${program.spell(use.address)}, so ${describeSlot(slot)} may hold an input or output card. The module needs those bits of the image for its transfers. Check the chassis.`,
    CLASSIC.test(program.header ?? "") &&
      "This is a Classic PLC-5. The fitted rungs use a BT file and expressions, which need an Enhanced one.",
  ];
  return messages.flatMap((message) => (message ? { file: title, message } : []));
}

/** A block transfer module takes one byte of its group's input word and one of its output word. */
function imageUse({ uses }: Program, { rack, group, module }: Slot): Program["uses"][number] | undefined {
  return uses.find(({ address: { type, element, bit } }) => {
    const isOwnByte = typeof bit !== "number" || Math.floor(bit / BITS_PER_SLOT) === module;
    return (type === "I" || type === "O") && element === rack * GROUPS_PER_RACK + group && isOwnByte;
  });
}
