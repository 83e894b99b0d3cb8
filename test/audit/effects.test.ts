import { rmSync } from "node:fs";
import { auditPage, describeTotals } from "@mvi71/rack/review/audit";
import { afterAll, describe, expect, test } from "vitest";
import { audit, codesOf, replayFindings, verdicts } from "./testing/audits.js";
import {
  addRungs,
  HANDSHAKES,
  IGNORES_ERRORS,
  logic,
  type Mutation,
  NO_LEVEL_GIVEN,
  onLevelLost,
  pump,
  root,
  writePump,
} from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

const ofLevel = (all: string[]) => all.filter((verdict) => / (cable|\S+ 5)$/.test(verdict));

describe("what counts as noticing", () => {
  test.each([
    ["an alarm code", ["CLR N7:30", "NEQ N15:100 0 MOV 2 N7:30"], "stale-holds-output"],
    [
      "a lamp that flashes",
      ["XIO T4:2/DN TON T4:2 0.01 40 0", "NEQ N15:100 0 LES T4:2.ACC 20 OTE O:001/7"],
      "stale-holds-output",
    ],
    ["a pulse of one scan", ["NEQ N15:100 0 ONS B3/14 OTE B3/12"], "stale-unnoticed"],
    ["a timer by itself", ["NEQ N15:100 0 TON T4:2 1.0 2 0"], "stale-unnoticed"],
    ["a copy of the error code", ["MOV N15:100 N7:30"], "stale-unnoticed"],
  ])("%s", async (_, rungs, code) => {
    const target = pump(IGNORES_ERRORS, addRungs(...rungs));
    const found = await audit(target);
    expect(verdicts(found)).toEqual(onLevelLost(code));
    replayFindings(found, target);
  });

  test("a flag that only restarts the handshake does not", async () => {
    const retry: Mutation = [
      "XIC BT20:1/ER OTU B3/0",
      "XIC BT20:1/ER OTU B3/0 EOR\nSOR XIC BT20:0/ER OTL B3/5 EOR\nSOR XIC B3/5 XIC BT20:0/DN OTU B3/5 EOR\nSOR XIC B3/5 XIO BT20:1/EN OTU B3/0",
    ];
    expect(verdicts(await audit(pump(retry, ["XIC T4:0/DN OTU", "AFI OTU"])))).toContain(
      "stale-unnoticed backplane",
    );
  });

  test("a lamp that is on already, for a low level, has still noticed", async () => {
    const lamp = logic("BST XIO B3/11 NXB LES N15:0 50 BND OTE O:001/1", "MUL N15:0 2 N7:30");
    expect(ofLevel(verdicts(await audit(pump(lamp))))).toEqual([]);
  });
});

describe("what counts as shutting a value out", () => {
  test.each([
    [
      "a compare of an alarm code",
      ["MOV 3 N7:30", "XIC B3/11 CLR N7:30", "EQU N7:30 0 GRT N15:0 500 OTE O:001/0"],
    ],
    ["a fallback", ["MOV N15:0 N7:50", "XIO B3/11 CLR N7:50", "GRT N7:50 500 OTE O:001/0"]],
    ["a zone", ["XIC B3/11 MCR", "GRT N15:0 500 OTE O:001/0", "MCR"]],
    [
      "a contact after a seal-in",
      ["BST GRT N15:0 800 NXB XIC O:001/0 BND GRT N15:0 300 XIC B3/11 OTE O:001/0"],
    ],
  ])("%s does", async (_, rungs) => {
    const { report } = await audit(pump(NO_LEVEL_GIVEN, logic(...rungs)));
    expect([report.findings, report.unjudged]).toEqual([[], []]);
  });

  test.each([
    ["a jump over the coil", ["XIO B3/11 JMP 1", "GRT N15:0 500 OTE O:001/0", "LBL 1 OTE B3/12"]],
    [
      "a latch that only good data unlatches",
      ["XIC B3/11 GRT N15:0 800 OTL O:001/0", "XIC B3/11 LES N15:0 300 OTU O:001/0"],
    ],
    ["a filter that drops wild values", ["LIM 400 N15:0 2000 MOV N15:0 N7:50", "GRT N7:50 500 OTE O:001/0"]],
    ["a copy that is held", ["XIC B3/11 MOV N15:0 N7:50", "GRT N7:50 500 OTE O:001/0"]],
    [
      "a contact on only one of two ways",
      ["BST XIC I:000/1 XIC B3/11 GRT N15:0 500 NXB XIC I:000/2 GRT N15:0 2000 BND OTE O:001/0"],
    ],
  ])("%s leaves the pump on", async (_, rungs) => {
    const target = pump(NO_LEVEL_GIVEN, logic(...rungs));
    const found = await audit(target);
    expect(verdicts(found)).toEqual(expect.arrayContaining(onLevelLost("stale-holds-output")));
    replayFindings(found, target);
  });

  test("a ride-through that an integer counts down is waited for", async () => {
    const rideThrough = logic(
      "XIO T4:2/DN TON T4:2 1.0 20 0",
      "XIC B3/11 MOV 4 N7:30",
      "XIO B3/11 XIC T4:2/DN GRT N7:30 0 SUB N7:30 1 N7:30",
      "GRT N7:30 0 GRT N15:0 500 OTE O:001/0",
    );
    expect(ofLevel(verdicts(await audit(pump(NO_LEVEL_GIVEN, rideThrough))))).toEqual([]);
  });

  test("a reset button must not bring an old reading back", async () => {
    const latch = (once: string) =>
      pump(
        logic(
          "XIC B3/11 OTL B3/14",
          "XIC I:000/0 ONS B3/15 OTU B3/12",
          `XIC B3/14 XIO B3/11 ${once}OTL B3/12`,
          "XIC B3/14 XIO B3/12 GRT N15:0 500 OTE O:001/0",
        ),
      );
    expect(ofLevel(verdicts(await audit(latch(""))))).toEqual([]);
    const target = latch("ONS B3/13 ");
    const found = await audit(target);
    expect(ofLevel(verdicts(found))).toEqual(onLevelLost("stale-resumed"));
    expect(found.report.findings[0]!.problem).toContain("stays reset when you press I:000/00");
    replayFindings(found, target);
  });

  test("a delay whose preset comes from the data table is not called sound", async () => {
    const delay = async (preset: string) => {
      const rungs = [
        `MOV ${preset} T4:2.PRE`,
        "XIO B3/11 TON T4:2 1.0 3 0",
        "XIO T4:2/DN GRT N15:0 500 OTE O:001/0",
      ];
      return (
        await audit(pump(logic(...rungs), ["N16:0: 1500", "N16:0: 1500\n  N7:30: 3"]))
      ).report.unjudged.join();
    };
    expect(await delay("N7:30")).toContain("takes their presets from its data: T4:2");
    expect(await delay("3")).toBe("");
  });

  test("a whole output word is no output left on", async () => {
    expect(codesOf(await audit(pump(addRungs("MOV N15:0 O:002"))))).not.toContain("stale-holds-output");
  });

  test("a trip that bad data shuts out is no finding, but the row is not called sound", async () => {
    const hand = (gate: string) =>
      logic(`${gate}LES N15:0 50 OTL B3/12`, "XIC I:000/0 OTU B3/12", "XIC I:000/1 XIO B3/12 OTE O:001/0");
    const { report } = await audit(pump(hand("XIC B3/11 ")));
    expect(report.findings).toEqual([]);
    expect(report.failures.find(({ slave }) => slave === 5)!.unjudged.join()).toMatch(
      /safe for O:001\/00 to run on.*file 5, rung 5/,
    );
    expect(auditPage(report)).toContain("Not fully judged");
    expect(codesOf(await audit(pump(hand(""))))).toContain("stale-holds-output");
  });
});

describe("the states that are tried", () => {
  const BATCH = [
    "EQU N7:30 0 XIC I:000/0 XIC B3/11 MOV 1 N7:30",
    "EQU N7:30 1 XIC B3/11 GEQ N15:0 2000 MOV 2 N7:30",
    "EQU N7:30 2 TON T4:2 1.0 40 0",
    "XIC T4:2/DN MOV 3 N7:30",
    "EQU N7:30 3 XIC B3/11 LEQ N15:0 50 CLR N7:30",
    "EQU N7:30 1 XIC B3/11 OTE O:001/0",
  ];

  test("a sequence is failed in its last step", async () => {
    const drain = (gate: string) => pump(logic(...BATCH, `EQU N7:30 3 ${gate}OTE O:001/3`));
    expect(verdicts(await audit(drain("XIC B3/11 ")))).toEqual([]);
    const target = drain("");
    const found = await audit(target);
    expect(found.report.findings[0]).toMatchObject({ code: "stale-holds-output", subject: "O:001/03" });
    replayFindings(found, target);
  });

  test("a step that no value decides is failed too", async () => {
    const abort = logic(...BATCH, "XIO B3/11 EQU N7:30 2 MOV 999 N7:30", "MOV N16:[N7:30] N7:31");
    expect(codesOf(await audit(pump(abort)))).toEqual(["faults-processor"]);
  });

  test("a boot is tried where a zero would trip a latch that takes minutes to arm", async () => {
    const trip = [
      "XIC I:000/0 TON T4:2 1.0 150 0",
      "XIC I:000/1 OTU O:001/3",
      "XIC T4:2/DN XIC B3/11 LES N15:0 1200 OTL O:001/3",
    ];
    const naive: Mutation = ["XIC B3/11 LES", "EQU N15:100 0 LES"];
    expect(codesOf(await audit(pump(NO_LEVEL_GIVEN, logic(...trip), naive)))).toContain("zeros-read");
  });

  test("an output that cannot be turned on is named, and its failures are not called sound", async () => {
    const { report } = await audit(pump(logic("GRT N15:0 500 LES N15:0 400 OTE O:001/0")));
    expect(report.failures.find(({ slave }) => slave === 5)!.unjudged.join()).toContain(
      "No state was found in which these are on: O:001/00",
    );
  });
});

describe("the cause of a failure that nothing notices", () => {
  const causeOf = async (...mutations: Mutation[]) => (await audit(pump(...mutations))).report.findings;
  const UNGATED: Mutation = ["XIC B3/11 GRT N15:0", "GRT N15:0"];

  test("a compare that takes only a timeout for an error", async () => {
    const findings = await causeOf(["EQU N15:100 0 OTE", "NEQ N15:100 -11 OTE"]);
    expect(findings.map(({ fault }) => fault)).toEqual(["exception", "bad-crc"]);
    expect(findings[0]!.problem).toContain("NEQ N15:100 -11 in file 5, rung 4 takes it for no error");
  });

  test("an acknowledge bit that is stuck on", async () => {
    const findings = await causeOf(IGNORES_ERRORS, addRungs("NEQ N15:100 0 XIO B3/13 OTE O:001/7"), [
      "N16:0: 1500",
      "N16:0: 1500\n  B3/13: 1",
    ]);
    expect(findings[0]!.problem).toContain("B3/13, which stays at 1, holds file 5, rung 6 false");
  });

  test("a watchdog that a failed transfer restarts is named, and no other is prescribed", async () => {
    const restart: Mutation = ["SOR TON T4:0", "SOR XIO BT20:0/DN RES T4:0 EOR\nSOR TON T4:0"];
    const found = (await causeOf(restart, UNGATED)).find(({ fault }) => fault === "backplane")!;
    expect(found.problem).toContain("The watchdog T4:0 never runs out");
    expect(found.fix).toMatch(/^Only you can say/);
  });

  test("slaves that share a cause share a paragraph", async () => {
    const second: Mutation = ["N11:10: [1, 240, 0, 1, 0, 6, 6,", "N11:10: [1, 10, 0, 1, 0, 6, 3,"];
    const { report } = await audit(
      pump(IGNORES_ERRORS, second, addRungs("XIC B3/11 GRT N15:10 5 OTE O:001/1")),
    );
    const { findings } = report;
    expect(new Set(findings.map(({ slave }) => slave))).toEqual(new Set([undefined, 5, 6]));
    expect(describeTotals(report)).toMatch(/0 errors, 1 warning$/);
  });
});

test("a watchdog behind a step number that lasts only part of a scan does not run out in the search", async () => {
  const [, ...others] = HANDSHAKES["a step number"]!.rungs;
  const inOneScan: Mutation = [
    others[0]!,
    `EQU N7:1 1 XIC N7:10/13 MOV 9 N7:1 EOR\nSOR ${others[0]!.replace("EQU N7:1 1 XIC N7:10/13", "EQU N7:1 9")}`,
  ];
  const delayed = logic("XIC B3/11 XIC I:000/0 GRT N15:0 500 TON T4:2 1.0 30 0", "XIC T4:2/DN OTE O:001/0");
  const { report } = await audit(writePump(HANDSHAKES["a step number"]!, inOneScan, delayed));
  expect(report.unjudged.join()).not.toContain("No state was found");
});

test("the page does not call it good that a device is lost with no alarm, unless an alarm says so", async () => {
  const caution = /A device is lost, and no alarm says so: [^<]*slave 6/;
  const page = async (...mutations) => auditPage((await audit(pump(...mutations))).report);
  expect(await page()).toMatch(caution);
  expect(await page(addRungs("NEQ N15:101 0 OTE B3/12"))).not.toMatch(caution);
});
