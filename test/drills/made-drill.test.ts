import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { Attempt, makeDrill, verifyDrill } from "@mvi71/rack/drills";
import { describe, expect, it } from "vitest";
import { TROUBLES } from "../../packages/rack/src/drills/generate/troubles.js";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";

const SAMPLE = "examples/sample/sample.PC5";
const loader = new RackLoader();
const onRack = (rack: object) => join(folderWith({ "r.yaml": JSON.stringify(rack) }), "r.yaml");

describe("a drill that is made on a program", () => {
  it("takes its kind of fault from the seed, out of ten or more", () => {
    const kinds = Object.keys(TROUBLES);
    expect(kinds.length).toBeGreaterThanOrEqual(10);
    expect([3, 6, 27].map((seed) => makeDrill(SAMPLE, seed, loader).fault)).toEqual([
      "register-off-by-one",
      "jumper",
      "failed-module",
    ]);
  });

  it("speaks in the symbols of a plant, and is sound", () => {
    const { drill } = makeDrill("examples/plant/rack.yaml", 7, loader);
    expect(drill.hmi).toMatchObject({ INLET_RATE: "F66:0", GEN_ON_LOAD: "N67:8/0" });
    expect(Object.keys(drill.hmi!)).toContain(drill.title.split(" ")[0]);
    expect(verifyDrill(drill)).toEqual([]);
  });

  it("is not passed by typing in what the field shows", () => {
    const attempt = new Attempt(makeDrill(SAMPLE, 10, loader).drill);
    const { rack } = attempt.plant;
    for (const [name, point] of Object.entries(attempt.drill.hmi!))
      rack.set(name, point.includes("/") ? 1 : 11);
    attempt.test();
    expect(attempt.outcome).toBe("unfinished");
  });

  it("is not passed by moving the read area to where the data went", () => {
    const { drill, fault } = makeDrill(onRack({ data: { "N10:25": 1 } }), 13, loader);
    const attempt = new Attempt(drill);
    attempt.plant.rack.set("N10:2", 3000);
    attempt.plant.rack.setPower("cycle");
    attempt.test();
    const failed = attempt.verdict!.results.filter(({ failure }) => failure).map(({ name }) => name);
    expect([fault, ...failed]).toEqual(["outside-read-area", "The read and write areas are as drawn"]);
  });

  it("is saved as a drill file with the plant's text as it was, and never over another file", () => {
    const slaves = [{ id: 5, name: "$pump: #1 {a}" }, { id: 1 }, { id: 2 }];
    const folder = folderWith({
      "r.yaml": JSON.stringify({ modules: [{ port1: { slaves } }] }),
      "out/keep.txt": "",
    });
    const save = () => mvi71(["drill", "r.yaml", "--seed", "5", "--save", "out/d.yaml"], folder);
    expect(save().status).toBe(0);
    expect(readFileSync(join(folder, "out/d.yaml"), "utf8")).toMatch(
      /rack: \.\.\/r\.yaml[^]*0 \$\$pump: #1 \{a\}, slave 5/,
    );
    expect(mvi71(["drill", "out/d.yaml", "--verify", "--seed", "1"], folder)).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(save().status).toBe(2);
  });

  it("prints only its work order with no terminal", () => {
    const { stdout } = mvi71(["drill", join(ROOT, SAMPLE), "--seed", "7", "--json"], folderWith());
    expect(Object.keys(JSON.parse(stdout))).toEqual(["name", "title", "level", "seed", "order"]);
  });
});

it.each([
  [{ data: { "N10:25": 0 } }, "no enabled command reads a slave"],
  [{ data: { "N10:14": 81 } }, "N10:14 (Port 1 Data Bits) is 81"],
  [{ modules: [{ port1: { slaves: [] } }] }, "No read command is answered"],
  [{ edits: [{ file: 3, rung: 0, delete: true }] }, "No polled value reaches the data table"],
  [{ program: "none", rungs: ["XIC B3/0 OTE B3/1"] }, "No MVI71 was found"],
  [{ rungs: ["MOV N7:[N10:12] N13:0"] }, "the processor has a major fault"],
])("a program with %j gets the reason why it cannot be drilled", (rack, reason) => {
  expect(() => makeDrill(onRack(rack), 1, loader)).toThrow(reason);
});
