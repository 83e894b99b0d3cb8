import { describe, expect, it } from "vitest";
import { BUILT_IN_DRILLS } from "../../packages/rack/src/drills/built-in/index.js";
import { verifyDrill } from "../../packages/rack/src/drills/verify.js";
import { builtIn } from "./testing/drills.js";

const SEEDS = [1, 2, 3];

describe.each(BUILT_IN_DRILLS)("$name", ({ name }) => {
  it.each(SEEDS)("fails untouched, shows its clue and passes after its fix, with seed %i", (seed) => {
    expect(verifyDrill(builtIn(name, seed)).join("\n")).toBe("");
  });

  it("has a title that fits the list at 80 columns, and three hints unless it is a lesson", () => {
    const { title, hints, lesson } = builtIn(name);
    expect(title.length).toBeLessThanOrEqual(52);
    expect(hints).toHaveLength(lesson ? 0 : 3);
  });
});

describe("the seed", () => {
  it("varies the slave and the port, and the seeds tested reach both ports", () => {
    const places = SEEDS.map((seed) => builtIn("new-transmitter", seed).devices![0]!);
    expect(new Set(places.map(({ port }) => port))).toEqual(new Set([1, 2]));
    expect(new Set(places.map(({ slave }) => slave)).size).toBeGreaterThan(1);
  });

  it("gives the same drill each time", () => {
    expect(builtIn("wrong-level", 7).cause).toBe(builtIn("wrong-level", 7).cause);
    expect(builtIn("wrong-level", 7).cause).not.toBe(builtIn("wrong-level", 8).cause);
  });
});
