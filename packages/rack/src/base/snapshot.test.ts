import { expect, it } from "vitest";
import { Snapshot } from "./snapshot.js";

const snapshotOf = (root: object) => new Snapshot(root, () => false);

it("puts back records, lists, maps and sets, in their order and with their gaps", () => {
  const sparse = Object.assign([], { 2: "c" });
  const root = {
    record: { a: 1, b: -0, c: NaN },
    sparse,
    map: new Map([
      [1, { n: 1 }],
      [2, { n: 2 }],
    ]),
    set: new Set([1, 2]),
  };
  const [wanted, first, snapshot] = [structuredClone(root), root.map.get(1), snapshotOf(root)];
  delete root.record.a;
  Object.assign(root.record, { d: 4, a: 1, b: 0 });
  sparse.splice(0, 3, "x", "y", "z", "w");
  first.n++;
  root.map.delete(1);
  root.set.delete(1);
  root.set.add(1);
  snapshot.restore();
  expect(root).toStrictEqual(wanted);
  expect([Object.keys(root.record), [...root.map.keys()], [...root.set]]).toEqual([
    ["a", "b", "c"],
    [1, 2],
    [1, 2],
  ]);
  expect(root.map.get(1)).toBe(first);
});

it("keeps each snapshot's own words of a long array, and leaves its neighbours in the buffer alone", () => {
  const whole = new Int16Array(10_002);
  const words = whole.subarray(1, -1);
  const snapshots = [0, 5000, 9999].map((at) => ((words[at] = 7), snapshotOf({ words })));
  whole.fill(1);
  const held = [1, 0, 2].map(
    (index) => (snapshots[index].restore(), words.reduce((sum, word) => sum + word)),
  );
  expect([held, whole[0], whole.at(-1)]).toEqual([[14, 7, 21], 1, 1]);
});

it("empties a field that was first set later, and neither calls a getter nor looks into a frozen object", () => {
  class Part {
    early = 1;
  }
  const inner = { count: 0 };
  const root = {
    part: new Part(),
    frozen: Object.freeze({ inner }),
    get broken() {
      throw new Error("It was called.");
    },
  };
  const snapshot = snapshotOf(root);
  root.part.late = inner.count = 1;
  snapshot.restore();
  expect([root.part.late, inner.count]).toEqual([undefined, 1]);
});
