import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { mvi71 } from "../testing/cli.js";
import { audit, codesOf, replayFindings } from "./testing/audits.js";
import { logic, type Mutation, pump, root, writeLadder } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

const requiring = (keys: string) => `requirements:\n  - { name: It holds, ${keys} }\n`;
const INLET = "XIC I:000/0 XIO O:001/3 OTE O:001/0";

describe("never", () => {
  test.each([
    ["an interlock", [INLET, "XIC I:000/1 XIO O:001/0 OTE O:001/3"], "{ O:001/0: 1, O:001/3: 1 }", "proved"],
    ["an interlock on one side", [INLET, "XIC I:000/1 OTE O:001/3"], "{ O:001/0: 1, O:001/3: 1 }", "broken"],
    [
      "an input and the output that it drops in the same scan",
      ["XIO I:000/0 OTE O:001/0"],
      "{ I:000/0: 1, O:001/0: 1 }",
      "proved",
    ],
    [
      "an interlock that a faulting rung could cut in two",
      ["XIC I:000/0 OTE O:001/0", "MOV I:001 N7:0 MOV N7:[N7:0] N7:1", "XIO O:001/0 OTE O:001/3"],
      "{ O:001/0: 1, O:001/3: 1 }",
      "proved",
    ],
    ["a clamp", ["MOV I:001 N7:0", "GRT N7:0 100 MOV 100 N7:0"], "{ N7:0: { min: 101 } }", "proved"],
    [
      "a clamp that is too high",
      ["MOV I:001 N7:0", "GRT N7:0 101 MOV 101 N7:0"],
      "{ N7:0: { min: 101 } }",
      "broken",
    ],
    [
      "a state after a long delay",
      ["XIC I:000/0 TON T4:0 1.0 600 0", "XIC T4:0/DN MOV 7 N7:0"],
      "{ N7:0: { not: 0 }, I:000/0: 0 }",
      "broken",
    ],
  ])("%s", async (_, rungs, never, result) => {
    const target = writeLadder(rungs, requiring(`never: ${never}`));
    const found = await audit(target);
    expect(found.report.requirements).toMatchObject([{ name: "It holds", result }]);
    expect(codesOf(found)).toEqual(result === "broken" ? ["requirement-broken"] : []);
    replayFindings(found, target);
  });

  test.each([
    [
      "output",
      () => writeLadder([INLET], requiring("never: { O:001/0: 1, O:001/2: 1 }")),
      "no rung writes O:001/02",
    ],
    [
      "register",
      () =>
        pump(["modules:", `${requiring("never: { B3/11: 0, port1.slave6.holding:40101: 1500 }")}modules:`]),
      "no command reads or writes holding:40101",
    ],
  ])("is untested with a mistyped %s", async (_, target, cause) => {
    const found = await audit(target());
    expect(found.report.requirements).toMatchObject([
      { result: "untested", basis: expect.stringContaining(cause) },
    ]);
    expect(codesOf(found)).toContain("requirement-untested");
  });

  test("is proved of a bit that only an HMI writes", async () => {
    const target = writeLadder(["XIO B3/9 OTE O:001/0"], requiring("never: { O:001/0: 1, B3/9: 1 }"));
    expect((await audit(target)).report.requirements).toMatchObject([{ result: "proved" }]);
  });
});

describe("during", () => {
  const STOPS = "during: [backplane, { fault: silent, slave: 5 }], within: 4s, expect: { O:001/0: 0 }";
  const withKeys = (keys: string): Mutation => ["modules:", `${requiring(keys)}modules:`];

  test.each<[string, string, Mutation[], string]>([
    ["a pump that stops", STOPS, [], "held"],
    ["a watchdog of 3 s, where 2 s are allowed", STOPS.replace("4s", "2s"), [], "broken"],
    [
      "a Hand switch",
      STOPS,
      [logic("BST XIC B3/11 GRT N15:0 500 NXB XIC I:000/1 BND OTE O:001/0")],
      "broken",
    ],
    [
      "a button that works only while the data is bad",
      STOPS,
      [logic("BST XIC B3/11 GRT N15:0 500 NXB XIO B3/11 XIC I:000/1 BND OTE O:001/0")],
      "broken",
    ],
    ["an output that is never on", STOPS.replace("O:001/0", "O:001/5"), [], "untested"],
  ])("%s", async (_, keys, mutations, result) => {
    const target = pump(withKeys(keys), ...mutations);
    const found = await audit(target);
    expect(found.report.requirements).toMatchObject([{ result }]);
    expect(codesOf(found)).toEqual(result === "held" ? [] : [`requirement-${result}`]);
    replayFindings(found, target);
  });
});

test.each([
  ["never: { PUMP: 1 }", /PUMP/],
  ["never: { O:001/0: changes }", /has no meaning here/],
  ["during: [backplane], expect: { O:001/0: 0 }", /needs "within"/],
  ["during: [bakplane], within: 1s, expect: { O:001/0: 0 }", /Did you mean "backplane"/],
  ["during: [rack], within: 1s, expect: { O:001/0: 0 }", /needs "rack"/],
  ["never: { O:001/0: 1 }, within: 1s", /takes no "within"/],
])("a bad requirement, %s, exits 2 with its line", (keys, cause) => {
  const { status, stderr } = mvi71(["audit", writeLadder([INLET], requiring(keys))]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/rack\.yaml:4: /);
  expect(stderr).toMatch(cause);
});

test("requirements lead the report, and the example that init writes runs once it is uncommented", () => {
  const folder = dirname(writeLadder([INLET, "XIO S:7/3 XIC I:030/3 OTE O:001/3"]));
  expect(mvi71(["init", "tests", "--from", "plant.PC5"], folder).status).toBe(0);
  const path = join(folder, "tests/rack.yaml");
  const [keys, example] = readFileSync(path, "utf8").split(/^(?=# requirements:)/m);
  writeFileSync(path, keys! + example!.replace(/^# /gm, ""));
  const { status, stdout } = mvi71(["audit", path]);
  expect(stdout).toMatch(/^Requirements:\n {2}broken .*\n {2}held /);
  expect(status).toBe(1);
});
