import { expect, test } from "vitest";
import { folderWith, mvi71 } from "../testing/cli.js";
import { runningRack } from "../testing/racks.js";

/** The sample, with a rung for block 9996 in place of its own for blocks 9956 to 9959. */
const FOR_9996 = [
  { file: 3, rung: 3, replace: "EQU N7:410 9996 COP #N7:412 #N13:0 10" },
  ...[0, 1, 4, 5].map((rung) => ({ file: 6, rung, delete: true })),
];

function rackOf(edits: object[], passThrough?: string) {
  return { edits, data: { "N10:32": 2 }, modules: [{ passThrough }] };
}

test.each([
  ["9996", undefined, FOR_9996, 'set "passThrough: unformatted"'],
  ["9956 to 9959", "unformatted", [], 'set "passThrough: formatted"'],
  ["9996", "unformatted", FOR_9996, undefined],
  ["9956 to 9959", undefined, [], undefined],
])("check on a ladder for %s, with passThrough %s", (_, passThrough, edits, advice) => {
  const folder = folderWith({ "r.yaml": JSON.stringify(rackOf(edits, passThrough)) });
  const { findings } = JSON.parse(mvi71(["check", "r.yaml", "--json"], folder).stdout);
  const found = findings.filter(({ code }) => code.startsWith("pass-through"));
  expect(found.map(({ code }) => code)).toEqual(advice ? ["pass-through-format"] : []);
  expect(JSON.stringify(found)).toContain(JSON.stringify(advice ?? "").slice(1, -1));
});

test("a ladder for 9996 gets each write of a master, and its BTW acknowledges it", () => {
  const rack = runningRack(rackOf(FOR_9996, "unformatted"));
  for (let value = 1; value <= 12; value++) {
    expect(rack.request({ port: 2, slave: 1, function: 6, address: 5, values: [value] })).toBe("ok");
    rack.runFor(100);
  }
  expect(rack.get("N13:0,L5")).toEqual([6, 0, 0x0601, 0x0500, 0x0c00]);
});
