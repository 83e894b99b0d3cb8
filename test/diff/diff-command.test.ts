import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, mvi71 } from "../testing/cli.js";

const rackOf = (keys: string) => `program: a.PC5\nmodules: []\nscanTime: 50ms\n${keys}\n`;
const FILES = {
  "a.PC5": "START PLC5_40\nLADDER 2\nSOR XIC I:000/0 OTE O:000/0 EOR\n",
  "same.yaml": rackOf(""),
  "new.yaml": rackOf("edits: [{ file: 2, rung: 0, replace: XIO I:000/0 OTE O:000/0 }]"),
};

test("it exits 0 for the same program, and calls it equivalent", () => {
  const { status, stdout } = mvi71(["diff", "a.PC5", "same.yaml"], folderWith(FILES));
  expect(stdout).toMatch(/^Equivalent: [^]*No differences/);
  expect(status).toBe(0);
});

test("it exits 1 for a change, with its JSON and its sheet", () => {
  const folder = folderWith(FILES);
  const { status, stdout } = mvi71(["diff", "a.PC5", "new.yaml", "--json", "--report", "sheet.html"], folder);
  expect(JSON.parse(stdout)).toMatchObject({
    rungs: [{ change: "changed", file: 2, rung: 0, to: "SOR XIO I:000/0 OTE O:000/0 EOR" }],
    data: [],
    behaviour: [{ point: "O:000/00", from: 0, to: 1 }],
  });
  expect(JSON.parse(stdout)).not.toHaveProperty("forSheet");
  expect(readFileSync(join(folder, "sheet.html"), "utf8")).toContain("LAD 2: replace rung 0");
  expect(status).toBe(1);
});

test("the sheet does not replace another kind of file", () => {
  const folder = folderWith(FILES);
  expect(mvi71(["diff", "a.PC5", "new.yaml", "--report", "a.PC5"], folder).status).toBe(2);
  expect(readFileSync(join(folder, "a.PC5"), "utf8")).toBe(FILES["a.PC5"]);
});

test("its scenarios pass on both versions, and are never overwritten", () => {
  const folder = folderWith(FILES);
  const args = ["diff", "a.PC5", "new.yaml", "--scenarios", "shown"];
  expect(mvi71(args, folder).status).toBe(1);
  expect(mvi71(["test", "shown"], folder).stdout).toContain("2 passed, 0 failed");
  expect(mvi71(args, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("none is overwritten"),
  });
});
