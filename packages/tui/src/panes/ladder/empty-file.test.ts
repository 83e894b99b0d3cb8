import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/testing/cli.js";
import { openPane } from "../../testing/open-rack.js";

test.each([
  ["an empty file, by going to it", "LADDER 2\nSOR JSR U:3 EOR\nLADDER 3\n", "g3:\r", "LAD 3"],
  [
    "a file whose only rung was deleted, from the list",
    "LADDER 2\nSOR MOV 1 N7:0 EOR\n",
    "x\x1b[B\rl\r",
    "LAD 2",
  ],
])("a rung is inserted into %s", (_, ladder, keys, file) => {
  const folder = folderWith({ "a.PC5": `START PLC5_40\nDATA N7:9\n${ladder}` });
  const { type, text, wait, rack } = openPane(
    "Ladder",
    new Rack(new RackLoader().load(join(folder, "a.PC5"))),
  );
  type(`${keys}MOV 8 N7:3\r`);
  wait(50);
  expect(rack.get("N7:3")).toBe(8);
  expect(text()).toMatch(new RegExp(`Inserted[^]*${file}.*rung 0`));
});
