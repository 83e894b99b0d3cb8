import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../../../../test/testing/cli.js";
import { openPane, rackOfRungs, rackWith } from "../../testing/open-rack.js";

const WIDE = { columns: 160, rows: 50 };
const SAMPLE = readFileSync(join(ROOT, "examples/sample/sample.PC5"), "utf8");
const dataOf = (data = {}, files = {}) =>
  openPane("Data", rackOfRungs([], { files: { N7: 30, ...files }, data }));

describe("values", () => {
  // 12.5 is 4148 0000 in IEEE 754, and 41h 48h is "AH".
  test.each([
    ["", /N7:0 +>16712 +0 +-1 /],
    ["r", /N7:0 +>4148 +0000 +FFFF /],
    ["rr", /N7:0 +0 {2}1 {2}0 {2}0 {2}0 {2}0 {2}0 {2}1 {2}0 {2}1 {2}0 {2}0 {2}1 {2}0 {2}0 >0/],
    ["rrr", /N7:0 +>12\.5 /],
    ["rrrr", /N7:0 +>AH +\\00\\00 /],
  ])('after "%s" a word shows as %s', (keys, shown) => {
    const { type, text } = dataOf({ "N7:0": [0x4148, 0, -1] });
    type(keys);
    expect(text()).toMatch(shown);
  });

  test.each([
    ["decimal", "-5\r", [-5, 0, 0]],
    ["a list", "1 2 65535\r", [1, 2, -1]],
    ["hex", "r\rff\r", [255, 0, 0]],
    ["hex that looks decimal", "r10\r", [16, 0, 0]],
    ["bit 15", "rr\x1b[Ht", [-32768, 0, 0]],
    ["a float, high word first", "rrr12.5\r", [0x4148, 0, 0]],
    ["a float, low word first", "rrr\x1b[C12.5\r", [0, 0x4148, 0]],
    ["ASCII", "rrrr\rAH\r", [0x4148, 0, 0]],
  ])("%s can be typed in", (_, keys, words) => {
    const { type, rack } = dataOf();
    type(keys);
    expect(rack.get("N7:0,L3")).toEqual(words);
  });

  test.each(["70000", "1.5", "1,000", "1 2 x"])("%s is refused, and no word changes", (typed) => {
    const { type, rack, text } = dataOf();
    type(`${typed}\r`);
    expect(text()).toContain("! N7:0 cannot be");
    expect(rack.get("N7:0,L3")).toEqual([0, 0, 0]);
  });

  test.each([
    ["B3/17", "t", "B3:1", 2],
    ["I:012/10", " ", "I:012", 256],
    ["T4:1.PRE", "55\r", "T4:1.PRE", 55],
    ["F8:1", "-2.5\r", "F8:1", -2.5],
    ["ST9:0", "\rhello, world\r", "ST9:0", "hello, world"],
    ["PD10:0.KP", "1.5\r", "PD10:0.KP", 1.5],
    ["29", "9\r", "N7:29", 9],
  ])("going to %s puts the cursor there", (place, keys, point, value) => {
    const { type, rack } = dataOf({}, { B3: 2, T4: 2, F8: 2, ST9: 1, PD10: 1 });
    type(`g${place}\r${keys}`);
    expect(rack.get(point)).toBe(value);
  });

  test("a slave's register and the database can be changed, and the ladder sees it", () => {
    const { type, rack, wait } = openPane("Data");
    type("gport1.slave5.holding:703\r77\rgdb:100\r88\r");
    wait(1000);
    expect([rack.get("N15:3"), rack.get("N15:100")]).toEqual([77, 88]);
  });

  test("an address past the end of its file is refused with the file's size", () => {
    const { type, text } = dataOf();
    type("gN7:30\r");
    expect(text()).toContain("N7:30 is past the end of N7, which ends at N7:29");
  });

  test("a click chooses a cell, and pasted values wait in the prompt for Enter", () => {
    const { click, paste, press, rack } = dataOf({ "N7:12": 555 });
    click("555");
    paste("1\t2\r\n3\r\n");
    expect(rack.get("N7:12")).toBe(555);
    press("enter");
    expect(rack.get("N7:12,L3")).toEqual([1, 2, 3]);
  });

  test("a forced output shows its force beside its image", () => {
    const { type, text } = dataOf();
    type("gO:001/0\rfforce on\rfenable\r");
    expect(text()).toContain("O:001/00 = 0  forced ON");
  });
});

describe("names and meanings", () => {
  // Word positions are those of the manual's configuration, command and status tables.
  const renumbered = SAMPLE.replace(/\bN(9|10|11|15):/g, (_, file) => `N${Number(file) + 100}:`);

  test.each([
    ["N110:12", /N110:12 = 19200 {2}Port 1 Baud Rate {2}19200 baud/],
    ["N111:6", /N111:6 = 3 {2}Port 1 Command 0 Function {2}read holding registers/],
    ["N109:23", /N109:23 = \d+ {2}Read Block Count/],
    ["N115:3", /N115:3 = \d+ {2}from db:3 {2}read from slave 5 holding:703/],
    ["N115:201", /N115:201 = 0 {2}from db:201 {2}Port 1 Command 1 Error \(no error\)/],
    ["db:5016", /db:5016 = 19200 {2}Port 1 Baud Rate/],
  ])("%s is named in a program with other file numbers", (place, shown) => {
    const { type, text } = openPane(
      "Data",
      rackWith({ program: "a.PC5" }, { "a.PC5": renumbered }),
      {},
      WIDE,
    );
    type(`g${place}\r`);
    expect(text()).toMatch(shown);
  });

  test("side-connect keeps its status at word 200 of the configuration file", () => {
    const files = { N30: 300, N31: 1000, N32: 1000, N35: 1000, N36: 1000 };
    const { type, text } = openPane(
      "Data",
      rackWith({ program: "none", files, modules: [{ sideConnect: 30 }] }),
    );
    type("gN30:200\r");
    expect(text()).toMatch(/N30:200 = -?\d+ {2}Program Scan Count/);
  });

  test("the configuration has its names even when the transfers go to the wrong slot", () => {
    const { text } = openPane("Data", rackWith({ modules: [{ group: 3 }] }));
    expect(text()).toMatch(/N10:4 +10 {2}Backplane Fail Count/);
  });

  test("an edited word is marked until the module reboots, and an invalid one says what it must be", () => {
    const { type, text, rack, wait } = openPane("Data");
    type("gN10:12\r9600\r");
    expect(text()).toContain("needs a reboot: running 19200");
    rack.set("WARM_BOOT", 1);
    wait(2000);
    expect(text()).toContain("N10:12 = 9600  Port 1 Baud Rate  9600 baud");
    type("38400\r");
    expect(text()).toMatch(/must be 110, 150/);
  });

  test("a command list that grows gets names for its new commands", () => {
    const { type, text } = openPane("Data");
    type("gN10:25\r9\rgN11:85\r");
    expect(text()).toContain("N11:85 = 0  Port 1 Command 8 Slave Address");
  });
});

test("among several modules, a file says whose words it holds", () => {
  const rack = new Rack(new RackLoader().load(join(ROOT, "examples/two-modules/rack.yaml")));
  const { type, text } = openPane("Data", rack);
  type("lconfiguration");
  expect(text()).toMatch(/N10 .*: west's configuration .*\n.*N60 .*: east's configuration, status/);
});

test("a configuration error word names the settings that it blames, unless verdicts are hidden", () => {
  const shown = (hide) => {
    const { type, text } = openPane("Data", rackWith({ data: { "N10:13": [9, 8, 3] } }), { hide });
    type("gN9:41\r");
    return text();
  };
  expect(shown([])).toMatch(/bit 6 \(Parity\), bit 8 \(Stop\s+Bits\)/);
  expect(shown(["verdicts"])).toContain("bit 6, bit 8");
});

test("a terminal shows its force, under the output's own symbol", () => {
  const { type, text, rack } = openPane("Data");
  rack.processor.forces.set("PUMP_RUN", 1);
  rack.processor.forces.enabled = true;
  type("gterminal.PUMP_RUN\r");
  expect(text()).toMatch(/terminal\.O:\d+\/\d+ = 1 {2}PUMP_RUN/);
  expect(text()).not.toContain("manual");
});
