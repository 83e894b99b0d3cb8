import { join } from "node:path";
import { loadRack } from "@mvi71/rack/library";
import { describe, expect, test } from "vitest";
import { folderWith } from "../testing/cli.js";

const SLOT = { rack: 0, group: 2, module: 0 };

function plant(keys) {
  const rack = loadRack({ program: "none", modules: [], scanTime: "1ms", ...keys });
  const after = (time, ...points) => (rack.runFor(time), points.map((point) => rack.get(point)));
  return { rack, after };
}

describe("a BTR of length 0", () => {
  const read = (keys) =>
    plant({
      rungs: ["BTR 0 2 0 BT9:0 N7:0 0 No"],
      files: { N7: 64 },
      cards: [{ ...SLOT, data: [1, 2, 3] }],
      ...keys,
    });

  test("takes only the words that the card sends", () => {
    expect(read({ data: { "N7:3": 99 } }).after("20ms", "N7:0,L4", "BT9:0.DLEN")).toEqual([[1, 2, 3, 99], 3]);
  });

  test("takes a word that is pinned past the card's data", () => {
    expect(read({ data: { "slot0.2.0.read:4": 7 } }).after("20ms", "N7:4", "BT9:0.DLEN")).toEqual([7, 5]);
  });

  test.each([
    [61, 3],
    [62, -3],
  ])("aimed at element %i of 64 ends with DLEN %i", (element, length) => {
    expect(read({ data: { "BT9:0.ELEM": element } }).after("20ms", "BT9:0.DLEN")).toEqual([length]);
  });
});

test("a silent slot tries one transfer at a time, each for 4 s, and holds up no other slot", () => {
  const rungs = ["BTR 0 2 0 BT9:0 N7:0 4 No", "BTW 0 2 0 BT9:1 N7:10 4 No", "BTR 0 3 0 BT9:2 N7:20 4 No"];
  const { after } = plant({ rungs, cards: [{ ...SLOT, empty: true }] });
  const bits = (block) => ["EW", "ST", "NR", "ER"].map((bit) => `BT9:${block}/${bit}`);
  expect(after("3999ms", ...bits(0), ...bits(1), "BT9:2/DN")).toEqual([0, 1, 1, 0, 1, 0, 0, 0, 1]);
  expect(after("4s", "BT9:0/ER", ...bits(1))).toEqual([1, 0, 1, 1, 0]);
  expect(after("2ms", "BT9:1/ER")).toEqual([1]);
});

test.each([
  ["2", "S:7", 1 << 10],
  ["11", "S:32", 1 << 9],
  ["20", "S:34", 1 << 8],
])("64 transfers to rack %s show in %s until there is room", (rack, word, bit) => {
  const rungs = Array.from({ length: 64 }, (_, index) => `BTR ${rack} 0 0 BT9:${index} N7:0 1 No`);
  const { after } = plant({ rungs });
  expect([...after("0.1ms", word, "S:17/0"), ...after("1ms", word)]).toEqual([bit, 0, 0]);
});

describe("a transfer in the fault routine", () => {
  const ladder = `LADDER 2
SOR XIO BT9:1/EN BTW 0 2 0 BT9:1 N7:10 1 No EOR
SOR TON T4:0 1.0 5 0 EOR
LADDER 3
SOR BTW 0 2 0 BT9:0 N7:0 1 No EOR
SOR XIC B3/0 CLR S:11 CLR T4:0.PRE EOR`;
  const faulting = (data, cards = []) => {
    const program = join(folderWith({ "a.PC5": ladder }), "a.PC5");
    return plant({ program, cards, data: { "S:29": 3, "N7:0": 7, "N7:10": 5, "T4:0.PRE": -1, ...data } });
  };

  test("reaches its card before the processor stops", () => {
    expect(faulting({}).after("10ms", "plc.mode", "BT9:0/DN", "slot0.2.0.written:0")).toEqual([
      "faulted",
      1,
      7,
    ]);
  });

  test("does not overtake an older one for its slot", () => {
    expect(faulting({ "B3/0": 1 }).after("0.9ms", "plc.mode", "BT9:1/DN", "slot0.2.0.written:0")).toEqual([
      "run",
      1,
      7,
    ]);
  });

  test("ends in ER if the card is silent", () => {
    expect(faulting({}, [{ ...SLOT, empty: true }]).after("10ms", "BT9:0/ER", "BT9:0.DLEN")).toEqual([1, -9]);
  });
});

test("a transfer that waits behind one that ends in the middle of a scan starts at once", () => {
  const rungs = ["BTW 0 2 0 BT9:0 N7:0 4 No", "BTR 0 2 0 BT9:1 N7:10 4 No"];
  const { after } = plant({ rungs, files: { N7: 20, BT9: 2 }, cards: [SLOT], transfersEnd: "between-rungs" });
  // Each takes about 1 ms, and ends by the scan after that.
  expect(after("10ms", "BT9:0/DN", "BT9:1/DN")).toEqual([1, 1]);
});
