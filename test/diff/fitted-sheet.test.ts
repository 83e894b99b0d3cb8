import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";

test("the sheet of a fitted program has the card, the symbols and the comments, and the JSR last", () => {
  const folder = folderWith({});
  const [old, points] = ["mixer.PC5", "points.csv"].map((file) => join(ROOT, "examples/fit", file));
  const fitted = JSON.parse(
    mvi71(["fit", old, "--slot", "0.3.0", "--points", points, "--to", "f.PC5", "--json"], folder).stdout,
  );
  const { stdout } = mvi71(["diff", old, "f.PC5", "--effort", "0.1", "--report", "sheet.html"], folder);
  expect(stdout).toMatch(
    /Fit an MVI71-MCM in rack 0, group 3, module 0[^]*Set words[^]*JSR.*\n\nReboot\n +The new module needs no reboot[^]*New symbols[^]*TANK_LEVEL/,
  );
  expect(stdout).not.toMatch(/rack file|New remark/);
  const verdict = stdout.replace(/\s+/g, " ");
  expect(verdict).toContain("module.state is running in the new version, and the old has no such module");
  expect(verdict).not.toContain("found no steps");
  const page = readFileSync(join(folder, "sheet.html"), "utf8");
  for (const part of ["Change sheet: MIXER", "Reason", "Approved by", "Date", "Comment: "])
    expect(page).toContain(part);

  const { registers } = JSON.parse(mvi71(["check", "f.PC5", "--json"], folder).stdout);
  const homes = registers.map(({ address, copy, scaled }) => copy ?? scaled ?? address);
  expect(new Set(homes)).toEqual(new Set(fitted.points.map(({ address }) => address)));
});
