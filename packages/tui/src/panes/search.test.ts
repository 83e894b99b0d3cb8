import { expect, test } from "vitest";
import { openPane, rackWith, USUAL } from "../testing/open-rack.js";

test.each([
  ["a symbol", "tank_lev", "N15:0"],
  ["a description, by its words in any order", "fresh n15", "B3:0/2"],
  ["an address that no rung names", "n15:77", "N15:77"],
  ["a slave, by its name", "level transmitter 700", "port1.slave5.holding:700"],
])("/ finds %s", (_, typed, point) => {
  const { type, screen } = openPane("Debug");
  type(`/${typed}\r`);
  expect([screen.pane.id, screen.pane.point()]).toEqual(["data", point]);
});

test("the list narrows as each letter is typed, and a rung's title leads to the rung", () => {
  const { type, text } = openPane("Data", rackWith(), {}, USUAL);
  const found = (keys) => (type(keys), Number(/(\d+) found/.exec(text())[1]));
  expect(found("/answer")).toBeGreaterThan(found(" it block"));
  type("\x15answer it\r");
  expect(text()).toContain("MAIN, rung 3");
});

test("in the Ladder pane an address leads to its uses", () => {
  const { type, text } = openPane("Ladder");
  type("/mcm_ok\r");
  expect(text()).toMatch(/\d+ uses of B3:0\/2/);
});

test("neither search nor Tab tells of slaves where they are hidden", () => {
  const { type, text } = openPane("Data", rackWith(), { hide: ["slaves"] });
  type("/port1.slave5.holding:700");
  expect(text()).toContain("Nothing found");
  type("\x1bgport1.sl\t");
  expect(text()).toContain("> port1.sl█");
});

test.each([
  ["Data", "g"],
  ["Ladder", "u"],
  ["Rack", "w"],
  ["Rack", "\x15"],
  ["Rack", "\x1b[19~"],
])("Tab completes a point in the %s pane's prompt for %j", (pane, key) => {
  const { type, text } = openPane(pane);
  type(`${key}tank_l\t`);
  expect(text()).toContain("> TANK_LEVEL█");
});

test("at the module's DOS prompt, a slash is the module's", () => {
  const { type, wait, session } = openPane("Debug");
  type("\x1bY");
  wait(500);
  type("/");
  expect(session.dialog).toBeUndefined();
});
