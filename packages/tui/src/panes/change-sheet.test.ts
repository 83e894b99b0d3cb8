import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { diffWithExport } from "@mvi71/rack/review/diff";
import { from, NEVER } from "rxjs";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../../test/testing/cli.js";
import { openPane } from "../testing/open-rack.js";
import { sheetActions } from "./change-sheet.js";

function openEdited(differ) {
  const folder = folderWith({
    "a.PC5": "START PLC5_40\nDATA N7:0\n5\nLADDER 2\nSOR XIC I:000/0 OTE O:000/0 EOR\n",
    "rack.yaml": "program: a.PC5\nmodules: []\nscanTime: 50ms\ndata: { N7:0: 6 }\n",
  });
  const rack = new Rack(new RackLoader().load(join(folder, "rack.yaml")));
  const ui = openPane("Ladder", rack, { actions: sheetActions(differ) }, { columns: 200, rows: 60 });
  ui.type("aXIO I:000/0 OTE O:000/1\r");
  ui.press("ctrl+g");
  return { ui, folder };
}

test("the sheet has all that differs from the export, and is written to a new page only", async () => {
  const { ui, folder } = openEdited((plan) => from(diffWithExport(plan)));
  await vi.waitFor(() => expect(ui.text()).toContain("Different: O:000/01 can differ."), 30_000);
  expect(ui.text()).toMatch(/Change sheet .*\n│ Different: O:000\/01 can differ[^]*From /);
  expect(ui.text()).toMatch(
    /N7:0 +5 +6[^]*LAD 2: insert a new rung 1[^]*New: SOR XIO I:000\/0 OTE O:000\/1 EOR[^]*\]\/\[[^]*To back out/,
  );
  const page = join(folder, "a-changes-1.html");
  ui.press("p");
  writeFileSync(page, "mine");
  ui.press("enter");
  expect(readFileSync(page, "utf8")).toBe("mine");
  ui.press("escape", "ctrl+g", "p", "enter");
  expect(readFileSync(join(folder, "a-changes-2.html"), "utf8")).toContain("SOR XIO I:000/0 OTE O:000/1 EOR");
});

test("it is made again only after another edit, and nothing is written before it is ready", () => {
  const differ = vi.fn(() => NEVER);
  const { ui } = openEdited(differ);
  ui.press("p");
  expect(ui.text()).toContain("Trying to prove");
  ui.press("escape", "ctrl+g");
  expect(differ).toHaveBeenCalledTimes(1);
  ui.press("escape", "x", "down", "enter", "ctrl+g");
  expect(differ).toHaveBeenCalledTimes(2);
});
