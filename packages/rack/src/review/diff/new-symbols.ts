import type { Program, Rung } from "@mvi71/plc-sim";
import type { DiffReport } from "./diff-report.js";

/** The symbols of addresses that come into use with a change. Two exports' other symbols may differ only because one has no symbol file. */
export function newSymbols(old: Program, changed: Program, newRungs: readonly Rung[]): DiffReport["symbols"] {
  const edited = new Set(newRungs);
  return changed.symbols
    .filter(({ address: text }) => {
      const address = changed.findAddress(text);
      if (!address || typeof address.file !== "number" || old.symbolAt(address)?.name) return false;
      if (!old.layout.file(address.file)) return changed.layout.file(address.file) !== undefined;
      const isInNewRung = edited.size > 0 && changed.usesOf(address).some(({ rung }) => edited.has(rung));
      return isInNewRung && old.usesOf(address).length === 0;
    })
    .map(({ address, name, description }) => ({
      where: changed.spell(changed.parseAddress(address)),
      symbol: name,
      description,
    }));
}
