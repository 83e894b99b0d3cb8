import { join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { newRemarks, remarksOn } from "@mvi71/rack/review/check";
import { describe, expect, it } from "vitest";
import { folderWith, ROOT } from "../testing/cli.js";

/** A line that is a number begins that program file. */
function remarksOf(lines: readonly (string | number)[], data = {}) {
  const text = [2, ...lines].map((line) => (typeof line === "number" ? `LADDER ${line}` : `SOR ${line} EOR`));
  const folder = folderWith({
    "a.PC5": text.join("\n"),
    "a.yaml": JSON.stringify({ program: "a.PC5", data }),
  });
  return remarksOn(new RackLoader().load(join(folder, "a.yaml")));
}

const summary = (remarks: ReturnType<typeof remarksOn>) =>
  remarks.map(({ code, subject }) => `${code} ${subject}`);

describe("remarks on ordinary ladder", () => {
  it.each<[(string | number)[], ...string[]]>([
    [["XIC I:000/0 OTE B3/1", "XIC I:000/1 OTE B3:0/1"], "coil-driven-twice B3:0/1"],
    [["XIC I:000/0 OTE B3/1", "XIC I:000/1 OTL B3/1"], "coil-driven-twice B3/1"],
    [["XIC I:000/0 OTE B3/1", "XIC I:000/1 OTU B3/1", "XIC I:000/1 OTE B3/2"]],
    [["XIC I:000/0 OTE B3/1", "AFI OTE B3/1"]],
    [["TON T4:0 1.0 5 0", "TOF T4:0 1.0 5 0"], "element-shared T4:0"],
    [["RTO T4:0 1.0 5 0", "XIC I:000/0 RES T4:0", "MOV 7 T4:0.PRE"]],
    [["CTU C5:0 5 0", "CTU C5:0 5 0"], "element-shared C5:0"],
    [["CTU C5:0 5 0", "CTD C5:0 5 0"]],
    [["FFL N7:0 #N7:10 R6:0 5 0", "FFU #N7:10 N7:1 R6:0 5 0"]],
    [["FFL N7:0 #N7:10 R6:0 5 0", "FFU #N7:20 N7:1 R6:0 5 0"], "element-shared R6:0"],
    [["FAL R6:0 5 0 ALL #N7:0 0", "FAL R6:0 5 0 ALL #N7:0 1"], "element-shared R6:0"],
    [["XIC I:000/0 ONS B3/1 OTE B3/2", "XIC I:000/1 OSR B3/1 0 N7:0"], "one-shot-shared B3/1"],
    [["XIC I:000/0 ONS B3/1 OTE B3/2", "XIC I:000/1 OTE B3/1"], "one-shot-shared B3/1"],
    [["XIC I:000/0 ONS B3/1 OTE B3/2", "XIC I:000/1 ONS B3/3 OTU B3/1"]],
    [["XIC I:000/0 OTL B3/1", "OTU B3/2"], "latch-never-cleared B3/1"],
    [["XIC I:000/0 OTL B3/1", "XIC I:000/1 OTU B3/1"]],
    [["XIC I:000/0 OTL B3/1", "XIC I:000/1 CLR B3:0"]],
    [["XIC I:000/0 OTL B3/1", "XIC I:000/1 OTU B3/[N7:0]"]],
    [["XIC I:000/0 OTL B3/1", 3, "OTU B3/1"], "file-never-called file 3", "latch-never-cleared B3/1"],
    [["JSR U:3", 3, "JSR U:4", 4, "OTE B3/1"]],
    [["OTE B3/1", 3, "JSR U:4", 4, "OTE B3/1"], "file-never-called file 3", "file-never-called file 4"],
    [["MOV 3 S:31", 3, "OTE B3/1"]],
  ])("of %j", (lines, ...expected) => {
    expect(summary(remarksOf(lines))).toEqual(expected);
  });

  it.each(["S:29", "S:31", "S:46", "S:83"])("take a file that %s names for one that is scanned", (word) => {
    expect(remarksOf(["OTE B3/1", 3, "OTE B3/2"], { "S:80": 2, [word]: 3 })).toEqual([]);
  });

  it("name both rungs and both presets of a timer that is shared", () => {
    const [remark] = remarksOf(["TON T4:0 1.0 1000 0", "TON T4:0 0.01 300 0"]);
    expect(remark.problem).toMatch(/file 2, rungs 0 and 1\).*1000 and 300/);
  });

  it("are new when one more instruction has a part, and not when they have only moved", () => {
    const coil = "XIC I:000/0 OTE B3/17";
    const old = remarksOf([coil, coil]);
    expect(newRemarks(old, remarksOf(["OTE B3/2", "OTE B3:1/1", "OTE B3:1/1"]))).toEqual([]);
    expect(summary(newRemarks(old, remarksOf([coil, coil, coil])))).toEqual(["coil-driven-twice B3/17"]);
  });

  it("are not drawn by the example plant", () => {
    expect(remarksOn(new RackLoader().load(join(ROOT, "examples/plant/rack.yaml")))).toEqual([]);
  });
});
