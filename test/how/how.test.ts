import { join } from "node:path";
import { loadRack } from "@mvi71/rack/library";
import { describeHow, findHow } from "@mvi71/rack/review/how";
import { describe, expect, test } from "vitest";
import { folderWith, mvi71 } from "../testing/cli.js";
import { ladder, sampleWith, valueAfter } from "../testing/search.js";

const STARTS = [
  "XIC I:000/0 CTU C5:0 6 0",
  "XIC C5:0/DN XIO I:000/1 TON T4:0 1.0 90 0",
  "XIC T4:0/DN OTE O:000/0",
];

describe("the steps lead to the value", () => {
  test.each([
    ["an output behind a counter and a timer", () => ladder(STARTS), "O:000/0", 1],
    ["a timer's accumulator", () => ladder(STARTS), "T4:0.ACC", 45],
    [
      "a word that is worked out",
      () => ladder(["MUL I:002 7 N7:0", "ADD N7:0 I:003 N7:1", "GRT I:003 999 MOV N7:1 N7:2"]),
      "N7:2",
      12_345,
    ],
    ["a float", () => ladder(["DIV I:002 8.0 F8:0"]), "F8:0", 12.625],
    ["a major fault", () => ladder(["MOV N9:[I:002] N7:0"]), "plc.mode", "faulted"],
    [
      "a latch that only its saved state has on",
      () => ladder(["XIO I:000/0 OTU O:000/0"], { "O:000/0": 1 }),
      "O:000/0",
      1,
    ],
    ["an input", () => ladder(STARTS), "I:000/1", 1],
    [
      "an output that a polled value starts",
      () => sampleWith(["GRT N15:1 850 TON T4:5 1.0 15 0", "XIC T4:5/DN OTE O:003/0"]),
      "O:003/0",
      1,
    ],
    ["a slave's register", () => sampleWith([]), "port1.slave5.holding:700", 77],
    ["a port's state, which only a failure changes", () => sampleWith([]), "port1.state", "stopped"],
  ])("%s", async (_, load, point, value) => {
    const plan = load();
    const how = await findHow(plan, point, value);
    expect(how).toMatchObject({ result: "reached" });
    expect(valueAfter(plan, how.steps, point)).toBe(value);
  });
});

test("steps that repeat are told once", async () => {
  const text = describeHow("PUMP=1", await findHow(ladder(STARTS), "O:000/0", 1)).join("\n");
  expect(text).toMatch(/Do this [56] times \(.*I:000\/00 on.*\)[^]*Wait 1 min 3\d/);
});

test("a setting is changed only if the saved ones leave no way, and the answer says so", async () => {
  const rungs = ["BST XIC B3/0 NXB GRT I:002 N7:0 BND OTE O:000/0", "XIC B3/0 OTE O:000/1"];
  const [first, second] = await Promise.all(
    ["O:000/0", "O:000/1"].map((point) => findHow(ladder(rungs, { "N7:0": 5000 }), point, 1)),
  );
  expect([first.settings, second.settings]).toEqual([[], ["B3/0"]]);
});

describe("it is proved that there are no steps", () => {
  test.each([
    [
      "compares that contradict one another",
      ["GRT N7:0 N7:1 GRT N7:1 N7:2 GRT N7:2 N7:0 OTE O:000/0"],
      "O:000/0",
      1,
    ],
    ["an output that no rung writes", ["XIC I:000/0 OTE O:000/0"], "O:000/1", 1],
    ["a step that no rung moves to", ["XIC I:000/0 MOV 1 N7:0", "XIC I:000/1 MOV 2 N7:0"], "N7:0", 3],
    [
      "two outputs that lock each other out",
      ["XIC I:000/0 XIO O:000/1 OTE O:000/0", "XIC I:000/1 XIO O:000/0 OTE O:000/1"],
      "O:000",
      3,
    ],
  ])("%s", async (_, rungs, point, value) => {
    expect((await findHow(ladder(rungs), point, value)).result).toBe("impossible");
  });

  test("but not of a program with a rung that is not simulated", async () => {
    expect(
      await findHow(ladder(["AFI OTE O:000/0", "XIC B3/0 SFR 3 0"]), "O:000/0", 1, { effort: 0.05 }),
    ).toEqual({
      result: "undecided",
      reason: expect.stringMatching(/rungs that were skipped/),
    });
  });
});

describe("the command and the library", () => {
  const files = {
    "a.PC5": "LADDER 2\nSOR XIC I:000/0 TON T4:0 1.0 15 0 EOR\nSOR XIC T4:0/DN OTE O:000/0 EOR\n",
  };

  test("give the same answer, keyed as it was typed", async () => {
    const folder = folderWith(files);
    const { stdout, status } = mvi71(
      ["run", "a.PC5", "--how", "o:0/0=on", "--how", "O:000/1=1", "--json"],
      folder,
    );
    const { text, ...how } = await loadRack(join(folder, "a.PC5")).how("O:000/0", 1);
    expect(JSON.parse(stdout).how).toMatchObject({ "o:0/0=on": how, "O:000/1=1": { result: "impossible" } });
    expect(how.steps).toEqual([{ set: { "I:000/00": 1 } }, { wait: "15s" }]);
    expect([text, status]).toEqual([expect.stringContaining("2. Wait 15 s."), 0]);
  });

  test.each([
    [["--how", "O:000/0"], /is not POINT=VALUE/],
    [["--how", "O:000/0=7"], /A bit is 0 or 1/],
    [["--how", "PUMP=1"], /Unknown point/],
    [["--how", "O:000,L2=1"], /one point and one value/],
    [["--how", "O:000/0=1", "--effort", "lots"], /not a number above 0/],
  ])("refuse %j", (args, message) => {
    expect(mvi71(["run", "a.PC5", ...args], folderWith(files))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
