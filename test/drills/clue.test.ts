import { expect, it } from "vitest";
import { shows } from "../../packages/rack/src/drills/clue.js";

it.each([
  ["  0:   -11  -11", "-1", false],
  ["  0:   -11   -1", "-1", true],
  ["Last Error : -1", "1", false],
  ["Last Error : 61", "Last Error : 6", false],
  ["Baud Rate : 19200", "9200", false],
  ["12.5", "12", false],
  ["12.5", "5", false],
  ["words 0-59.", "59", true],
  ["[01][03]", "[03]", true],
  ["C:\\>", "c:\\>", true],
  ["MODULE   CONFIGURATION", "module config", true],
])("a screen with %j shows %j: %s", (screen, text, isShown) => {
  expect(shows(screen, text)).toBe(isShown);
});
