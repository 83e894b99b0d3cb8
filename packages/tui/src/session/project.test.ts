import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { instructionsOf } from "@mvi71/rack/inspect";
import { expect, test } from "vitest";
import { folderWith } from "../../../../test/testing/cli.js";
import { openPane, rackWith } from "../testing/open-rack.js";
import { Project } from "./project.js";

const exportOf = (rung) => `START PLC5_40 SERIES_E REV_B COMPLETE\nDATA N7:9\nLADDER 2\nSOR ${rung} EOR\n`;
const load = (path) => new Rack(new RackLoader().load(path));

function openProject(loadRack) {
  let project;
  const ui = openPane("Ladder", loadRack(), {
    setUp: (session) => (project = new Project(session, loadRack)),
    actions: () => project.actions(),
  });
  return { ...ui, project };
}

function openExport(files = {}) {
  const folder = folderWith({ "plant.PC5": exportOf("MOV 5 N7:0"), ...files });
  const path = join(folder, "plant.PC5");
  return { ...openProject(() => load(path)), folder, path };
}

test("a broken edit shows its file and line and leaves the old program running, until it is put right", async () => {
  const { project, path, session, rack, text, wait } = openExport();
  session.time.pause();
  writeFileSync(path, exportOf("MOVE 6 N7:0"));
  await project.reload();
  expect(session.rack).toBe(rack);
  expect(text()).toMatch(/Not reloaded[^]*plant\.PC5:4/);
  writeFileSync(path, exportOf("MOV 6 N7:0"));
  await project.reload();
  wait(100);
  expect(text()).toMatch(/N7:0 = 6/);
  expect(text()).not.toContain("Not reloaded");
});

test("a saved sample loads again with the same rungs, data, forces and symbols", () => {
  const { type, rack } = openProject(rackWith);
  const path = join(folderWith(), "saved");
  rack.set("N13:7", -1234);
  rack.processor.forces.set("I:002/3", 1);
  type(`\x13${path}\r`);
  const again = load(`${path}.PC5`);
  const rungsOf = ({ plan: { program } }) =>
    program.rungs.map(({ title, elements }) => [
      title,
      instructionsOf(elements).map(({ mnemonic }) => mnemonic),
    ]);
  expect(rungsOf(again)).toEqual(rungsOf(rack));
  expect(again.get("N13:7")).toBe(-1234);
  expect(again.get("TANK_LEVEL")).toBe(rack.get("N15:0"));
  expect(again.processor.forces.list()).toEqual([{ address: "I:002/03", value: 1 }]);
});

test("the suggested name is beside the program, and is new each time", () => {
  const { type, folder } = openExport({ "plant.CSV": '"N7:0","0","FIVE","","","","",""\n' });
  type("\x13\r\x13\r");
  expect(readdirSync(folder).sort()).toEqual([
    "plant-1.CSV",
    "plant-1.PC5",
    "plant-2.CSV",
    "plant-2.PC5",
    "plant.CSV",
    "plant.PC5",
  ]);
});

test.each([
  ["plant.PC5", /never[\s│]+overwritten/],
  ["other.PC5", /other\.CSV\s+exists/],
  ["nowhere/new.PC5", /no\s+such\s+file\s+or\s+folder/],
])("saving to %s is refused, and changes no file", (name, reason) => {
  const { type, folder, path, text } = openExport({ "other.CSV": "" });
  type(`\x13${join(folder, name)}\r`);
  expect(text()).toMatch(reason);
  expect(readdirSync(folder).sort()).toEqual(["other.CSV", "plant.PC5"]);
  expect(readFileSync(path, "utf8")).toBe(exportOf("MOV 5 N7:0"));
});
