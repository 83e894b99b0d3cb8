/** A place in the I/O chassis, as a BTR or BTW names it. */
export interface Slot {
  readonly rack: number;
  readonly group: number;
  readonly module: number;
}

export function slotKey({ rack, group, module }: Slot): number {
  return rack * 16 + group * 2 + module;
}

/** A module that is in no slot shares it with nothing. */
export function sameSlot(a: Slot, b: Slot | undefined): boolean {
  return b !== undefined && slotKey(a) === slotKey(b);
}

/** The slot alone, out of something that has more, such as a transfer. */
export function slotOf({ rack, group, module }: Slot): Slot {
  return { rack, group, module };
}

export function distinctSlots(slots: readonly Slot[]): Slot[] {
  return [...new Map(slots.map((one) => [slotKey(one), slotOf(one)])).values()];
}

export function describeSlot(slot: Slot | undefined): string {
  return slot ? `rack ${slot.rack.toString(8)}, group ${slot.group}, module ${slot.module}` : "no slot";
}

/** As points and faults name it: `2.1.0`. */
export function formatSlot({ rack, group, module }: Slot): string {
  return `${rack.toString(8)}.${group}.${module}`;
}

/** A rack's number as a file gives it: its octal digits, read as a decimal number. */
export function octalDigits(rack: number): number {
  return Number(rack.toString(8));
}

/** The keys that place a module or a card in a rack file. */
export function slotKeys({ rack, group, module }: Slot): Record<string, number> {
  return { rack: octalDigits(rack), group, module };
}
