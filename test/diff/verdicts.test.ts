import { changeSheet, describeVerdict, diffRacks, toneOfVerdict } from "@mvi71/rack/review/diff";
import { describe, expect, test } from "vitest";
import { ladder, sampleWith, valueAfter } from "../testing/search.js";

/** Finds the difference at a point, and checks that its steps give both values on the two targets. */
async function differenceAt(old, changed, point: string) {
  const report = await diffRacks(old, changed);
  const difference = report.behaviour.find((one) => one.point === point);
  expect(report, JSON.stringify(report.undecided)).toMatchObject({ verdict: "different", same: false });
  expect([old, changed].map((plan) => valueAfter(plan, difference.steps, point))).toEqual([
    difference.from,
    difference.to,
  ]);
  expect(difference.from).not.toBe(difference.to);
  return { ...difference, report };
}

const verdictText = (report) => JSON.stringify(changeSheet(report)[0]);
const PERMISSIVES = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `XIC I:001/${bit}`).join(" ");
const DELAYED = (preset: number) => [`${PERMISSIVES} TON T4:0 1.0 ${preset} 0`, "XIC T4:0/DN OTE O:000/0"];
const SEQUENCE = (last: string) => [
  "EQU N7:0 0 XIC I:000/0 MOV 1 N7:0",
  "EQU N7:0 1 TON T4:0 1.0 20 0",
  "XIC T4:0/DN XIO I:000/0 MOV 2 N7:0",
  "EQU N7:0 2 XIC I:000/1 CTU C5:0 12 0",
  "XIC C5:0/DN MOV 3 N7:0",
  `EQU N7:0 3 ${last} OTE O:000/0`,
];

describe("a real change is shown", () => {
  test.each([
    [
      "a deleted trip",
      [`${PERMISSIVES} OTE O:000/0`],
      [`${PERMISSIVES.replace("XIC I:001/5", "")} OTE O:000/0`],
    ],
    ["a preset, behind eight permissives", DELAYED(600), DELAYED(601)],
    ["the last step of a sequence", SEQUENCE("XIC I:000/2"), SEQUENCE("XIC I:000/3")],
    [
      "a scaled reading",
      ...[85, 85.1].map((limit) => ["CPT F8:0 ( I:002 * 100.0 ) | 4095.0", `GRT F8:0 ${limit} OTE O:000/0`]),
    ],
    [
      "the difference of two words",
      ...[1234, 1235].map((limit) => ["SUB I:002 I:003 N7:0", `GRT I:003 500 EQU N7:0 ${limit} OTE O:000/0`]),
    ],
    ["an overflow", ["ADD I:002 1 N7:0", "GRT N7:0 I:002 OTE O:000/0"], ["OTE O:000/0"]],
    [
      "a seal-in that a prescan clears",
      ["BST XIC I:000/0 NXB XIC O:000/0 BND XIO I:000/1 OTE O:000/0"],
      ["XIC I:000/0 OTL O:000/0", "XIC I:000/1 OTU O:000/0"],
    ],
    [
      "a shift register",
      ...[4, 5].map((bit) => ["XIC I:000/0 BSL #B3:1 R6:0 I:000/1 8", `XIC B3:1/${bit} OTE O:000/0`]),
    ],
  ])("%s", async (_, old, changed) => {
    const { settings, report } = await differenceAt(ladder(old), ladder(changed), "O:000/00");
    expect([settings, report.undecided]).toEqual([[], []]);
  });

  test("in the plant's own symbols, with no step that it does not need", async () => {
    const symbols = "I:000/0,0,AUTO,\nO:000/0,0,PUMP_2,\n";
    const version = (limit: number) =>
      ladder(
        [
          `XIC I:000/0 GRT N7:0 ${limit} TON T4:0 1.0 15 0`,
          "XIC T4:0/DN OTE O:000/0",
          "XIC I:000/7 OTE O:000/7",
        ],
        { "N7:0": 851 },
        symbols,
      );
    const { report } = await differenceAt(version(851), version(850), "O:000/00");
    expect(verdictText(report)).toContain(
      "Turn AUTO (I:000/00) on, wait 15.1 s: PUMP_2 (O:000/00) is on in the new version and off in the old.",
    );
  });

  test("a changed setpoint", async () => {
    const version = (setpoint: number) => ladder(["GRT I:002 N7:5 OTE O:000/0"], { "N7:5": setpoint });
    expect((await differenceAt(version(700), version(701), "O:000/00")).settings).toEqual([]);
  });

  test.each([
    ["a constant that became a setting", ["GRT I:002 0 OTE O:000/0"], ["GRT I:002 N7:5 OTE O:000/0"], "N7:5"],
    [
      "a push button that the ladder only clears",
      ["AFI OTL O:000/0"],
      ["XIC B3/9 OTL O:000/0", "OTU B3/9"],
      "B3/9",
    ],
    [
      "a push button at another address",
      ...[5, 6].map((bit) => [`XIC B3/${bit} OTL O:000/0`, `XIC B3/${bit} OTU B3/${bit}`]),
      expect.any(String),
    ],
  ])("%s, which only an HMI can show", async (_, old, changed, setting) => {
    expect((await differenceAt(ladder(old), ladder(changed), "O:000/00")).settings).toEqual([setting]);
  });

  test("a pointer that lost its check faults the processor", async () => {
    const version = (check: string) => ladder([`${check} MOV N9:[I:002] N7:0`]);
    expect(await differenceAt(version("LIM 0 I:002 5"), version("LIM 0 I:002 6"), "plc.mode")).toMatchObject({
      from: "run",
      to: "faulted",
    });
  });

  test("an interlock shows in a failure, and that outranks a difference of one scan", async () => {
    const pump = (fresh: string) => `GRT N15:0 800 XIC ${fresh} OTE O:003/0`;
    const { steps, isBrief } = await differenceAt(
      sampleWith([pump("B3/2")]),
      sampleWith([pump("B3/15"), "XIC B3/2 OTL B3/15"]),
      "O:003/00",
    );
    expect([steps.some((step) => "fault" in step || "mode" in step), isBrief]).toEqual([true, false]);
  });

  test("a slave's error code shows when it answers with an exception", async () => {
    const version = (test: string) => sampleWith([`${test} OTE O:003/0`]);
    const { steps } = await differenceAt(version("NEQ N15:200 0"), version("EQU N15:200 -11"), "O:003/00");
    expect(steps).toContainEqual(
      expect.objectContaining({ fault: expect.stringMatching(/exception|bad-crc/), slave: 5 }),
    );
  });

  test("a value that is written to a slave", async () => {
    const version = (speed: number) => sampleWith([`XIC I:001/0 XIC I:001/1 MOV ${speed} N16:0`]);
    const { behaviour } = await diffRacks(version(1500), version(1200));
    expect(behaviour).toContainEqual(expect.objectContaining({ kind: "served", from: 1500, to: 1200 }));
  });
});

describe("a harmless rewrite is proved", () => {
  test.each([
    [
      "contacts in another order",
      ["XIC I:000/0 XIO I:000/1 OTE O:000/0"],
      ["XIO I:000/1 XIC I:000/0 OTE O:000/0"],
    ],
    ["LIM for two compares", ["GEQ N7:0 5 LEQ N7:0 9 OTE O:000/0"], ["LIM 5 N7:0 9 OTE O:000/0"]],
    ["CPT for MUL and ADD", ["MUL N7:0 N7:1 N7:2", "ADD N7:2 N7:3 O:001"], ["CPT O:001 N7:0 * N7:1 + N7:3"]],
    ["logic moved into a subroutine", DELAYED(5), ["JSR 3", "LADDER 3", ...DELAYED(5)]],
    [
      "a jump in the place of a condition",
      ["XIC I:000/0 MOV N7:0 O:001"],
      ["XIO I:000/0 JMP 1", "MOV N7:0 O:001", "LBL 1 CLR N7:9"],
    ],
    [
      "a loop in the place of three rungs",
      ["ADD N9:0 N9:1 O:001", "ADD O:001 N9:2 O:001"],
      ["CLR O:001", "FOR 1 N7:0 0 2 1", "ADD O:001 N9:[N7:0] O:001", "NXT 1"],
    ],
    [
      "a condition before an instruction that has no encoding",
      ...["XIC I:000/0 XIC I:000/2", "XIC I:000/2 GRT 1 0 XIC I:000/0"].map((test) => [
        `${test} BSL #B3:1 R6:0 I:000/1 8`,
        "XIC B3:1/4 OTE O:000/0",
      ]),
    ],
  ])("%s", async (_, old, changed) => {
    expect(await diffRacks(ladder(old), ladder(changed))).toMatchObject({
      verdict: "equivalent",
      same: false,
      behaviour: [],
      undecided: [],
    });
  });

  test("beside the sample's handshake, whose loop it cannot follow", async () => {
    const report = await diffRacks(
      sampleWith(["GRT N15:0 800 XIC B3/2 OTE O:003/0"]),
      sampleWith(["XIC B3/2 GEQ N15:0 801 OTE O:003/0"]),
    );
    expect(report.verdict).toBe("equivalent");
  });

  test("it names what moved, what only an HMI could see, and the rulings that it rests on", async () => {
    const report = await diffRacks(
      ladder([...DELAYED(5), "XIC I:000/0 OTE B3/0", "CPT O:001 ( N7:0 | 3 ) * 2"]),
      ladder([
        ...DELAYED(5).map((rung) => rung.replace("T4:0", "T4:7")),
        "XIO I:000/0 OTE B3/0",
        "CPT O:001 2 * ( N7:0 | 3 )",
      ]),
    );
    expect(report.proof.assumptions.join(" ")).toMatch(
      /T4:7 takes the place of T4:0[^]*B3\/0, which the proof does not cover[^]*nobody has confirmed on hardware: a quotient/,
    );
  });

  test("it names none of those where there are none", async () => {
    const { proof } = await diffRacks(
      ladder(["XIC I:000/0 XIC I:000/1 OTE O:000/0"]),
      ladder(["XIC I:000/1 XIC I:000/0 OTE O:000/0"]),
    );
    expect(proof.assumptions.join(" ")).not.toMatch(/takes the place|does not cover|ruling|index/);
  });
});

describe("what is neither is undecided, with its reason", () => {
  const undecided = async (old, changed, effort = 0.1) => {
    const report = await diffRacks(old, changed, { effort });
    expect(report.verdict).toBe("undecided");
    return report.undecided;
  };

  test("a step that the sequence never comes to", async () => {
    const steps = ["XIC I:000/0 MOV 1 N7:0", "XIO I:000/0 XIC I:000/1 MOV 2 N7:0"];
    expect(
      await undecided(ladder([...steps, "EQU N7:0 9 OTE O:000/0"]), ladder([...steps, "AFI OTE O:000/0"])),
    ).toEqual([{ file: 2, rung: 2, reason: expect.stringMatching(/not proved to agree on O:000\/00/) }]);
  });

  test("a program with a rung that is not simulated", async () => {
    const version = (contacts: string) => ladder([`${contacts} OTE O:000/0`, "XIC B3/0 SFR 3 0"]);
    expect(
      (await undecided(version("XIC I:000/0 XIC I:000/1"), version("XIC I:000/1 XIC I:000/0")))[0].reason,
    ).toMatch(/rungs that were skipped/);
  });

  test("a change to the module's configuration", async () => {
    expect(await undecided(sampleWith([]), sampleWith([], { data: { "N10:29": 2 } }))).toEqual([
      { where: "N10:29", reason: expect.stringMatching(/what a module does with its configuration/) },
    ]);
  });

  test("an index that can leave its file", async () => {
    const version = (contacts: string) => ladder(["MOV I:002 S:24", `${contacts} MOV #N9:0 O:001`]);
    expect(
      (await undecided(version("XIC I:000/0 XIC I:000/1"), version("XIC I:000/1 XIC I:000/0")))[0].reason,
    ).toMatch(/index can leave its file/);
  });

  test("a latch on the other side of a rung that can fault", async () => {
    const rungs = ["XIC I:000/0 OTL O:000/0", "MOV N9:[I:002] N7:0"];
    expect((await undecided(ladder(rungs), ladder(rungs.toReversed())))[0].reason).toMatch(
      /until a major fault stops both/,
    );
  });

  test("a proof for which the budget is too small", async () => {
    const [one] = await undecided(
      ladder(["GRT N7:0 N7:1 OTE O:000/0"]),
      ladder(["GEQ N7:0 N7:1 NEQ N7:0 N7:1 OTE O:000/0"]),
      0.001,
    );
    expect(one.reason).toMatch(/budget ended/);
  });

  test("a change stays open beside one that is shown, and a harmless one does not", async () => {
    const version = (first: string, second: string, third: string) =>
      ladder([
        `${first} OTE O:000/0`,
        `${second} OTE O:000/1`,
        "XIC I:000/0 MOV 1 N7:0",
        `${third} OTE O:000/2`,
      ]);
    const report = await diffRacks(
      version("XIC I:000/0", "XIC I:000/1 XIC I:000/2", "EQU N7:0 9"),
      version("XIO I:000/0", "XIC I:000/2 XIC I:000/1", "EQU N7:0 8"),
      { effort: 0.1 },
    );
    expect(report).toMatchObject({
      verdict: "different",
      behaviour: [{ point: "O:000/00" }],
      undecided: [{ file: 2, rung: 3 }],
    });
  });
});

test("the answer is the same every time", async () => {
  const run = async () =>
    (await diffRacks(ladder(SEQUENCE("XIC I:000/2")), ladder(SEQUENCE("XIC I:000/3")))).behaviour;
  expect(await run()).toEqual(await run());
});

test("a search says what it is doing, and can be cancelled", async () => {
  const stop = new AbortController();
  const onProgress = (doing: string) => doing.startsWith("Searching") && stop.abort(new Error("Stopped"));
  await expect(
    diffRacks(ladder(DELAYED(5)), ladder(DELAYED(6)), { signal: stop.signal, onProgress }),
  ).rejects.toThrow("Stopped");
});

describe("the headline", () => {
  const MOTOR = "XIC I:000/0 XIC I:000/1 OTE O:000/0";
  const ALARM = "GRT I:002 N7:0 OTE B3/0";
  test.each([
    ["an inverted alarm", [MOTOR, ALARM.replace("GRT", "LEQ")], {}, "B3/0"],
    ["a deleted alarm", [MOTOR], {}, "B3/0"],
    ["an alarm in a new file", [MOTOR, ALARM, "XIC I:000/2 OTE B19/0"], {}, "B19/0"],
    ["an alarm's limit", [MOTOR, ALARM], { "N7:0": 5 }, "B3/0 and N7:0"],
    ["a word that no rung uses", [MOTOR, ALARM], { "N7:9": 5 }, "N7:9"],
  ])("warns of %s, which only an HMI could see", async (_, rungs, data, names) => {
    const report = await diffRacks(ladder([MOTOR, ALARM]), ladder(rungs, data));
    expect([report.verdict, toneOfVerdict(report)]).toEqual(["equivalent", "warning"]);
    expect(describeVerdict(report)).toContain(`in the outputs only: ${names} may differ`);
  });

  test("is good news if the alarm is proved alike too, and the assumptions are headed as such", async () => {
    const report = await diffRacks(
      sampleWith([MOTOR, ALARM]),
      sampleWith(["XIC I:000/1 XIC I:000/0 OTE O:000/0", "LES N7:0 I:002 OTE B3/0"]),
    );
    expect(describeVerdict(report)).toMatch(/^Equivalent: it is proved/);
    expect(toneOfVerdict(report)).toBe("good");
    expect(verdictText(report)).toMatch(
      /The proof assumes the following:.*- Both versions have the same scan/,
    );
  });

  test("does not explain away a change that it could not decide", async () => {
    const card = (length: number) => ladder([`XIO BT20:0/EN BTR 000 4 0 BT20:0 N7:0 ${length} No`]);
    const report = await diffRacks(card(12), card(4));
    expect(verdictText(report)).toMatch(/Undecided: file 2, rung 0.*There may still be one, so compare/);
  });
});
