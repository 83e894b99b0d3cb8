import fc from "fast-check";
import { expect, it } from "vitest";
import { TableCopy } from "./table-copy.js";

it("finds every watched word that has changed, and no word that has not, in a table of any length", () => {
  const offsets = fc.uniqueArray(fc.nat(44));
  const check = (length, anyWatched, anyChanged, bit) => {
    const [watched, changed] = [anyWatched, anyChanged].map((some) => some.filter((at) => at < length));
    const table = Int16Array.from({ length }, (_, at) => at * 1000);
    const copy = new TableCopy(table, watched);
    for (const at of changed) table[at] ^= 1 << bit;
    const found = [...copy.changed.subarray(0, copy.compare())];
    expect(found).toEqual(expect.arrayContaining(changed.filter((at) => watched.includes(at))));
    expect(found).toEqual(changed.filter((at) => found.includes(at)).sort((a, b) => a - b));
  };
  fc.assert(fc.property(fc.nat(45), offsets, offsets, fc.nat(15), check), { seed: 71, numRuns: 300 });
});
