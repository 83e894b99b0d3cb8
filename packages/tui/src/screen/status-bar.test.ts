import { expect, test } from "vitest";
import { describeLag } from "./status-bar.js";

test.each([
  [0.0000071, 1, "computer busy"],
  [0, 0.001, "computer busy"],
  [0.456, 1, "x0.46 of x1"],
  [0.005, 0.01, "x0.005 of x0.01"],
  [5, 1000, "x5 of x1000"],
])("a speed of %f, where %f was asked for, reads as %s", (reached, wanted, text) => {
  expect(describeLag(reached, wanted)).toBe(text);
});
