import { join } from "node:path";
import { jsonSchemaFile } from "@mvi71/rack/scenario/starter";
import { describe, expect, it } from "vitest";
import { drillSchema } from "../../packages/rack/src/drills/format/drill-schema.js";
import { readDrill } from "../../packages/rack/src/drills/read-drill.js";
import { verifyDrill } from "../../packages/rack/src/drills/verify.js";
import { folderWith } from "../testing/cli.js";

const DRILL = `version: 1
title: No level
order: Find it.
vary: { id: [5] }
setup:
  - fault: silent
    slave: $id
checks:
  - name: The level arrives
    steps:
      - follow: port1.slave$id.holding:700
        to: TANK_LEVEL
clue: { keys: IS, screen: ["-11"] }
cause: No power.
fix:
  - repair: power
    slave: $id
`;

function read(text: string, others: Record<string, string> = {}, seed = 1) {
  const file = join(folderWith({ "my.yaml": text, ...others }), "my.yaml");
  return readDrill({ name: file, file }, seed);
}

function changed(from: string, to: string) {
  expect(DRILL).toContain(from);
  return DRILL.replace(from, () => to);
}

describe("a bad drill file gets its line, the cause and the remedy:", () => {
  it.each([
    ["version: 1", "version: 2", /:1: This release reads version 1/],
    ["order:", "ordre:", /:3: Unknown key "ordre"\. Did you mean "order"\?/],
    ["slave: $id\nchecks", "slave: $idd\nchecks", /:7: There is no variable "idd"\. Did you mean "id"\?/],
    ["No level", "Level $(id / 2)", /:2: "\$\(id \/ 2\)" is not arithmetic/],
    ["[5]", "{ min: 9, max: 1 }", /:4: "min" is above "max"/],
    ["[5]", "[6]", /:6: port1 has no simulated slave 6/],
    ["TANK_LEVEL", "TANK_LEVL", /:12: Unknown point "TANK_LEVL"\. Did you mean "TANK_LEVEL"\?/],
    ["TANK_LEVEL", "led.OK", /:12: led\.OK cannot be followed/],
    ["port1.slave$id.holding:700", "module.failures", /:11: module\.failures cannot be followed/],
    [
      "- follow: port1.slave$id.holding:700\n        to: TANK_LEVEL",
      "- wait: 1s",
      /:10: This checks nothing/,
    ],
    [
      "- follow: port1.slave$id.holding:700\n        to: TANK_LEVEL",
      "- repair: cable",
      /:11: Unknown step "repair"/,
    ],
    ["repair: power", "repair: powr", /:16: Unknown repair "powr"\. Did you mean "power"\?/],
    ["repair: power", "repair: cable", /:16: The cable repair has no "slave"/],
    [
      "repair: power\n    slave: $id",
      "{ edit: NOP, file: 2, rung: 99 }",
      /:16: The program has no file 2, rung 99/,
    ],
    ["repair: power\n    slave: $id", "{ edit: XIC, file: 2, rung: 0 }", /my\.yaml:16: /],
    ["fault: silent", "sweep: 1s\n    fault: silent", /:6: A drill runs once/],
    ['screen: ["-11"]', "leds: { OK: blue }", /:13: Give "keys" and "screen" together/],
    ['keys: IS, screen: ["-11"]', "leds: { OK: blue }", /:13: led\.OK cannot be "blue"/],
    ["cause: No power.\n", "", /A drill needs "cause"/],
    ["cause:", "suspects: [9]\ncause:", /:14: The rack has no slave 9/],
    ["cause:", "hmi:\n  Level $id: N99:0\ncause:", /:15: .*N99/],
    ["cause:", "plant: gone.yaml\ncause:", /:14: Cannot read .*gone\.yaml/],
    ["cause:", "rack: { modules: [] }\ncause:", /:14: This rack has no MVI71 module/],
    ["setup:", "steps:", /:5: This is a scenario/],
    ["cause:", "---\ncause:", /A file holds one drill/],
  ])("%j changed to %j", (from, to, message) => {
    expect(() => read(changed(from, to))).toThrow(message);
  });

  it("an error in the plant file names that file", () => {
    const plant = "vary: { n: 1 }\nhmi:\n  Level: NOTHING_AT_ALL\n";
    expect(() => read(`${DRILL}plant: plant.yaml`, { "plant.yaml": plant })).toThrow(
      /plant\.yaml:3: Unknown point/,
    );
  });
});

describe("variables", () => {
  const order = (text: string, seed = 1) =>
    read(
      changed("Find it.\nvary: { id: [5] }", `${text}\nvary: { id: [5], tank: T1, n: { min: 1, max: 3 } }`),
      {},
      seed,
    ).order;

  it("multiply before they add, and leave $$ and addresses alone", () => {
    expect(order("$(2 + id * 3 - 1 - 4 * id) $(tank)a $$id $N7:0 $5")).toBe("-4 T1a $id $N7:0 $5");
  });

  it("reach both ends of a range, and nothing outside it", () => {
    const drawn = Array.from({ length: 12 }, (_, seed) => order("n$n", seed));
    expect(new Set(drawn)).toEqual(new Set(["n1", "n2", "n3"]));
  });
});

describe("a plant file", () => {
  it("gives its checks first, and yields to the drill's other keys and variables", () => {
    const plant = `vary: { id: 1, next: $(id + 1) }
drawing: Slaves $id and $next
hmi: { Old: N7:0 }
checks: [{ name: Runs, steps: [{ expect: { led.OK: green } }] }]`;
    const drill = read(`${DRILL}plant: plant.yaml\nhmi: { New: N7:1 }`, { "plant.yaml": plant });
    expect(drill.checks.map(({ name }) => name)).toEqual(["Runs", "The level arrives"]);
    expect([drill.drawing, drill.hmi]).toEqual(["Slaves 5 and 6", { New: "N7:1" }]);
  });
});

describe("verifying a drill", () => {
  it.each([
    ["No level", "Sound", /^$/],
    ["fault: silent", "fault: slow\n    delay: 20ms", /^It passes untouched/],
    ['"-11"', '"-44"', /^The clue does not show "-44"/],
    ['keys: IS, screen: ["-11"]', "leds: { OK: red }", /^The clue does not show "OK red"/],
    [
      "repair: power",
      "repair: device",
      /^After the fix, "The level arrives" fails\. .*my\.yaml:11: Expected/,
    ],
  ])("with %j changed to %j", (from, to, flaws) => {
    expect(verifyDrill(read(changed(from, to))).join("\n")).toMatch(flaws);
  });

  it("finds a lesson's answer that is not on its screen", () => {
    const lesson = "title: T\norder: O\nlesson: [{ say: S, keys: V, screen: VERSION, ask: A, answer: XYZ }]";
    expect(verifyDrill(read(lesson))[0]).toMatch(/^Task 1 does not show "XYZ"/);
  });

  it.each([
    ["slow", "repair: device, slave: 5"],
    ["cable", "repair: cable"],
    ["backplane", "repair: module"],
    ["halt", "repair: module"],
    ["battery", "repair: battery"],
    ["battery", "repair: spare }, { repair: jumper"],
    ["hardware", "repair: spare }, { repair: jumper"],
    ["jumper", "repair: jumper"],
    ["polarity", "repair: polarity"],
    ["straight-cable", "repair: null-modem"],
  ])("shows that a %s fault is mended by { %s }", (fault, repair) => {
    const drill = `title: T
order: O
cause: C
clue: { leds: { CFG: "off" } }
setup: [{ wait: 3s }, { fault: ${fault} }]
checks: [{ name: N, steps: [{ follow: port1.slave5.holding:700, to: N15:0 }, { expect: { led.BAT: "off" } }] }]
fix: [{ ${repair} }]`;
    expect(verifyDrill(read(drill))).toEqual([]);
  });
});

it("the JSON Schema of a drill names its keys and its own steps", () => {
  const { text } = jsonSchemaFile("drill", drillSchema);
  expect(JSON.parse(text).required).toEqual(["title", "order"]);
  for (const step of ["follow", "repair", "adjust", "edit", "expect"]) expect(text).toContain(`"${step}"`);
});
