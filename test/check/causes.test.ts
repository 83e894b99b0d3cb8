import { groupFindings } from "@mvi71/rack/review/check";
import { describe, expect, it } from "vitest";
import { cases, type Changes, checkPlant, CONFIGURATION } from "../testing/checked-plant.js";

/** Five reads of slaves 1 to 5 into db:0, db:10 and so on, and then a write. */
function sixCommands(deviceAddress = 700) {
  const reads = [0, 1, 2, 3, 4].flatMap((at) => [1, 10 * at, 0, 4, 0, at + 1, 3, deviceAddress, 0, 0]);
  return { "N40:25": 6, "N41:0": [...reads, 1, 200, 0, 2, 0, 5, 16, 100, 0, 0] };
}

const groupsOf = (changes: Changes) => groupFindings(checkPlant(changes).findings);
const outline = (groups: ReturnType<typeof groupsOf>) =>
  groups.map(({ severity, where, findings }) => `${severity} at ${where}: ${findings.length}`);

describe("one cause, one paragraph", () => {
  it.each([
    [
      "a short read area",
      { "N40:3": 10 },
      "error at N40:3: 5",
      "Read Register Count (N40:3) to at least 106",
    ],
    ["a read area that starts too high", { "N40:2": 500 }, "error at N40:2: 6", "covers db:0-105"],
    [
      "a write area on top of the reads",
      { "N40:0": CONFIGURATION.with(0, 0) },
      "error at N40:0: 8",
      "covers db:200-201",
    ],
  ])("blames %s", (_, data, group, advice) => {
    const groups = groupsOf({ data: { ...sixCommands(), ...data } });
    expect(outline(groups)).toEqual([group]);
    expect(groups[0].message).toContain(advice);
  });

  it("blames the command when only one misses the area", () => {
    expect(outline(groupsOf({ data: { ...sixCommands(), "N41:11": 900 } }))).toEqual(["error at N41:11: 1"]);
  });

  it("tells of a wrong baud rate once, and apart from a slave that fails for another reason", () => {
    const slaves = [1, 2, 3, 4].map((id) => ({ id, baud: 19200 }));
    const groups = groupsOf({
      data: { ...sixCommands(), "N40:28": 50 },
      modules: [{ rack: 1, group: 3, port1: { slaves } }],
    });
    expect(outline(groups)).toEqual(["warning at N40:12: 4", "warning at N41:45: 1"]);
    expect(groups[0].message).toContain("slaves 1, 2, 3 and 4 cannot get through. Port 1 uses 9600 baud");
  });

  it("lists the other places of a slip that is repeated, after the errors", () => {
    const groups = groupsOf({ data: { ...sixCommands(40001), "N40:5": 0 } });
    expect(outline(groups)).toEqual(["error at N40:5: 1", "warning at N41:7: 5"]);
    expect(groups[1].others.map((line) => line.split(": ")[0])).toEqual([
      "N41:17",
      "N41:27",
      "N41:37",
      "N41:47",
    ]);
  });
});

describe("a copy that is never armed again", () => {
  const STORE = "FAL R6:0 60 0 ALL #N45:0 #N31:2";
  const FILL = "FAL R6:0 60 0 ALL #N32:1 #N46:0";
  /** The jump passes over the rung whenever it would be false, as a subroutine for one block does. */
  const store = (rung: string) => ({
    rungs: { store1: `NEQ N31:0 1 JMP 1 EOR SOR ${rung}`, store2: "LBL 1 EQU N31:0 2 COP #N31:2 #N45:60 60" },
  });
  const fill = (rung: string) => ({
    rungs: { fill1: `NEQ N31:1 1 JMP 1 EOR SOR ${rung}`, fill2: "LBL 1 EQU N31:1 2 COP #N46:60 #N32:1 60" },
  });
  const stale = (rung: number) => `warning block-goes-stale at file 2, rung ${rung}`;
  cases(
    ["a FAL that stores a block", store(STORE), stale(2)],
    ["a FAL that scales a block", store(`${STORE} * 2`), stale(2)],
    ["a FAL whose condition is true whenever it is scanned", store(`EQU N31:0 1 ${STORE}`), stale(2)],
    ["a FAL that is reset first", store(`BST RES R6:0 NXB ${STORE} BND`)],
    ["a FAL that sees a false rung", { rungs: { store1: `EQU N31:0 1 ${STORE}` } }],
    ["a one-shot that sees a false rung", { rungs: { store1: "EQU N31:0 1 ONS B3/1 COP #N31:2 #N45:0 60" } }],
    [
      "a FAL with no condition that copies polled data on",
      { rungs: { on: "FAL R6:0 4 0 ALL #N7:0 #N45:0" } },
      stale(9),
    ],
    [
      "a FAL with no condition that fills the write area",
      { rungs: { on: "FAL R6:0 2 0 ALL #N46:0 #N7:0" } },
      stale(9),
    ],
    [
      "a snapshot whose trigger is on throughout",
      { rungs: { on: "XIO B3/1 FAL R6:0 4 0 ALL #N7:0 #N45:0" } },
    ],
    ["a FAL that runs once on other data", { rungs: { on: "FAL R6:0 4 0 ALL #N7:0 #N7:10" } }],
  );

  it.each([
    ["an ONS", store("ONS B3/1 COP #N31:2 #N45:0 60"), "This ONS", "the COP in this rung never runs"],
    [
      "an OSR",
      store("OSR B3/1 0 N7:0 EOR SOR XIC N7:0/0 COP #N31:2 #N45:0 60"),
      "This OSR",
      "file 2, rung 3",
    ],
    ["a FAL that fills a write block", fill(FILL), "This FAL", "never reach the module"],
    ["an ONS before a write block's copy", fill("ONS B3/1 COP #N46:0 #N32:1 60"), "This ONS", "B3/1"],
  ])("is the one cause that is told of %s", (_, changes, ...parts) => {
    const groups = groupsOf(changes);
    expect(groups.map(({ code }) => code)).toEqual(["block-goes-stale"]);
    for (const part of parts) expect(groups[0].message).toContain(part);
  });
});
