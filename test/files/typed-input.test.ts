import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { readScenarios } from "../../packages/rack/src/scenario/read-scenarios.js";
import { describe, expect, it } from "vitest";
import { planFromFlags } from "../../packages/tui/src/commands/rack-flags.js";
import { folderWith } from "../testing/cli.js";

const BARE = "program: none\nmodules: []\nfiles: { B3: 2, N7: 4, F8: 2, ST9: 2 }\n";

function load(text: string, name = "rack.yaml") {
  return new RackLoader().load(join(folderWith({ [name]: text }), name));
}

const warningsOf = (plan) => plan.warnings.map(({ message }) => message);
const slave = (keys: string) => `modules: [{ port1: { slaves: [{ id: 5, ${keys} }] } }]`;

describe("a value in a rack file", () => {
  it.each([
    ["B3:0", "0000000000010001", 17],
    ["B3:0", "0000 0000 0001 0001", 17],
    ["N7:0", "1111111111111111", -1],
    ["N7:0", "0b101", 5],
    ["N7:0", "16#FF", 255],
    ["N7:0", "–5", -5],
    ["N7:0", "10001", 10001],
    ["N7:0", "007", 7],
    ["F8:0", "2.000", 2],
    ["B3/0", "On", 1],
    ["ST9:0", "007", "007"],
    ["ST9:0", "1.50", "1.50"],
    ["ST9:0", "TRUE", "TRUE"],
    ["ST9:0", "PUMP # the name", "PUMP"],
    ["N7:0", "[1, 500]", 1],
    ["N7:0", "[100,200]", 100],
    ["N7:0", "[1,2,3]", 1],
    ["F8:0", "[1.5,2.5]", 1.5],
  ])("%s: %s is %j, with no warning", (point, typed, value) => {
    const plan = load(`${BARE}data:\n  ${point}: ${typed}`);
    expect([new Rack(plan).point(point).read(), warningsOf(plan)]).toEqual([value, []]);
  });

  it.each([
    ["N7:0: [1,000, 2]", "write 1000"],
    ["N7:0: [12,500]", "write 12500"],
    ["F8:0: [1,5]", "write 1.5"],
    ["N7:0: 2.000", "2 or 2000"],
    ["B3:0: 00010001", "0b00010001"],
    ["ST9:0: “PUMP”", "curly quotes"],
    ["ST9:0: 5 €", "cannot hold €"],
    ["ST9:0: PUMP #2", 'leaves "PUMP"'],
    ["N7:0: 1\n  n7:0: 2", "given twice"],
  ])("%j loads with a warning", (line, warning) => {
    expect(warningsOf(load(`${BARE}data:\n  ${line}`))).toEqual([expect.stringContaining(warning)]);
  });
});

describe("a value after --set", () => {
  const warnings = (text: string) => warningsOf(planFromFlags(undefined, { set: [text] }));

  it.each(["N7:0=2,000", "N7:0=2 000", "N7:0=2.000", "F8:0=1,5"])("%s may be one number", (text) => {
    expect(warnings(text)).toEqual([expect.stringContaining("may be one number")]);
  });

  it("is bits in a word, and a number in a float", () => {
    const rack = new Rack(
      planFromFlags(undefined, { set: ["N7:0=1000000000000000", "F8:0=1000000000000000"] }),
    );
    expect([rack.point("N7:0").read(), rack.point("F8:0").read()]).toEqual([-32768, 1e15]);
  });

  it.each(["N7:0=1,5", "N7:0=[2,500]", "N7:0,L2=2,500", "F8:0=2.000", "F8:0=1.5,2"])(
    "%s is clear",
    (text) => {
      expect(warnings(text)).toEqual([]);
    },
  );
});

describe("a constant in a rung", () => {
  const withRung = (rung: string) => load(`${BARE}rungs: |\n  ${rung}`);

  it.each([
    ["MOV 0000000000010001 N7:0", 17, 0],
    ["MOV –5 N7:0", -5, 0],
    ["MOV 10001 N7:0", 10001, 0],
    ["MOV 00010001 N7:0", 10001, 1],
    ["MOV 1000000000000000 F8:0", 0, 1],
  ])("%s leaves %d in N7:0, with %d warnings", (rung, value, warnings) => {
    const rack = new Rack(withRung(rung));
    rack.setPower("on");
    rack.runFor(100);
    expect([rack.point("N7:0").read(), rack.plan.warnings.length]).toEqual([value, warnings]);
  });

  it("is refused for its comma", () => {
    expect(() => withRung("MOV 1,5 F8:0")).toThrow("no comma");
  });
});

describe("a rack file", () => {
  it("takes other spellings of names, switches, numbers and durations", () => {
    const plan = load(
      `skipUnsupported: yes\n${slave('protocol: RTU, parity: None, delay: 1 sec, baud: 9.600, stopBits: "1"')}`,
    );
    expect(plan.programSource.skipUnsupported).toBe(true);
    expect(plan.modules[0].ports[0].slaves).toMatchObject([
      { delayMs: 1000, serial: { protocol: "rtu", parity: "none", baud: 9600 } },
    ]);
  });

  it("may be pasted with its Markdown fence", () => {
    expect(load("```yaml\nseed: 7\n```\n").seed).toBe(7);
  });

  it("warns of a missing dash, and not of a rung that wraps", () => {
    const rungs = (text: string) => warningsOf(load(`${BARE}rungs:\n  - ${text.replace("\n", "\n    ")}`));
    expect(rungs("XIC B3/0 OTE B3/1\nXIO B3/0 MOV 4 N7:0")).toEqual([expect.stringContaining('"- "')]);
    expect(rungs("XIC B3/0\nOTE B3/1")).toEqual([]);
    expect(rungs("SOR XIC B3/0 OTE B3/1\nOTE B3/2 EOR")).toEqual([]);
  });

  it.each([
    [slave("holding: { 0: { float: 12,5 } }"), "The comma in 12,5"],
    ["seed: 12 000", "thousands separator"],
    ["scanTime: 1,5ms", "takes no comma"],
    ['program: "sub\\tank.PC5"', "backslash"],
    ['program: "C:\\Users\\plant.PC5"', "backslash"],
    ["program: “plant.PC5”", "Curly quotes"],
    ["data:\n  N7:0=5", "a colon and a space"],
    ["data: { O:001/17:0 }", "before the value, as in O:001/17: 0."],
    ["data: { O:001/17 = 0 }", "before the value, as in O:001/17: 0."],
    ["data: { PUMP_RUN:1 }", "before the value, as in PUMP_RUN: 1."],
    ["data: { N7:0,L2: 5 }", '",L" needs quotes'],
    ["data: { port1.slave5.holding:700,L2: 5 }", '",L" needs quotes'],
    ["seed: 1\nseed: 2", "given twice"],
    ["data: &a { N7:0: *a }", "inside its own value"],
    [`# ${"x".repeat(5 * 2 ** 20)}`, "limit of 4 MB"],
  ])("names the cause of refusal %#", (text, cause) => {
    expect(() => load(text)).toThrow(cause);
  });

  it("offers a file whose name is nearly the one that was typed, and no other", () => {
    const folder = folderWith({ "plant.PC5": "", "plant.RSP": "" });
    const open = (name: string) => () => new RackLoader().load(join(folder, name));
    expect(open("plnt.pc5")).toThrow(`Did you mean "${join(folder, "plant.PC5")}"?`);
    expect(open("plant.PC")).toThrow(`Did you mean "${join(folder, "plant.PC5")}"?`);
    expect(open("mixer.PC5")).toThrow("Check the spelling");
  });

  it("names a hidden .txt, whichever name is typed", () => {
    const folder = folderWith({ "rack.yaml.txt": BARE });
    for (const name of ["rack.yaml", "rack.yaml.txt"])
      expect(() => new RackLoader().load(join(folder, name))).toThrow('Notepad adds ".txt"');
  });

  it("takes many aliases, but not ones that multiply without end", () => {
    const others = Array.from({ length: 200 }, (_, at) => `{ id: ${at + 2}, holding: *h }`);
    const plan = load(`modules: [{ port1: { slaves: [{ id: 1, holding: &h { 0: 7 } }, ${others}] } }]`);
    expect(new Rack(plan).point("port1.slave201.holding:0").read()).toBe(7);
    const levels = Array.from({ length: 30 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`);
    expect(() => load(["a0: &a0 1", ...levels].join("\n"))).toThrow("passes the limit");
  });
});

it.each([
  ["Pump #2 trips", [expect.stringContaining('cuts the text at "#"')]],
  ['"Pump #2 trips"', []],
  ["Pump trips # see the drawing", []],
])("judges the scenario name %s", (name, warnings) => {
  const folder = folderWith({ "a.yaml": `name: ${name}\nsteps:\n  - expect: { N7:0: 0 } #soon` });
  expect(warningsOf(readScenarios(join(folder, "a.yaml"), new RackLoader())[0].plan)).toEqual(warnings);
});
