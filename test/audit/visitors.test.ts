import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { ownProject } from "@mvi71/rack/review/starter";
import { afterAll, expect, test } from "vitest";
import { audit, codesOf, replayFindings, verdicts } from "./testing/audits.js";
import { addRungs, type Mutation, pump, root } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

const PASS_THROUGH: Mutation = ["N10:31: [1, 1,", "N10:31: [1, 2,"];
const storing = (limit: string): Mutation => [
  "EQU N7:0 2 COP",
  `EQU N7:0 0 EQU N7:101 9956 ${limit}MOV N7:104 N16:[N7:103] EOR\nSOR EQU N7:0 2 COP`,
];

test.each([
  ["no limit", "", ["faults-processor master"]],
  ["a limit that is one too high", "LIM 1 N7:103 60 ", ["faults-processor master"]],
  ["the right limit", "LIM 1 N7:103 59 ", []],
])("a master writes past the end of a file, with %s", async (_, limit, expected) => {
  const target = pump(PASS_THROUGH, storing(limit));
  const found = await audit(target);
  expect(verdicts(found)).toEqual(expected);
  replayFindings(found, target);
});

test("a master writes a negative number into a word that becomes a preset", async () => {
  const delay = (limit: string) => pump(addRungs(`${limit}MOV N15:20 T4:2.PRE`, "TON T4:2 1.0 0 0"));
  const [finding] = (await audit(delay(""))).report.findings;
  expect(finding).toMatchObject({ code: "faults-processor", fault: "master", port: 2 });
  expect(finding!.problem).toContain("write -1 to register 20");
  expect(verdicts(await audit(delay("GEQ N15:20 0 ")))).toEqual([]);
});

/** A button sends the drive N16:1 by an event, in the place of write block 1. */
const event = (...rungs: string[]): Mutation[] => [
  ["EQU N7:101 9000 COP", `${rungs.join(" EOR\nSOR ")} EOR\nSOR EQU N7:101 9000 COP`],
  ["N16:0: 1500", "N16:0: 1500\n  N7:40: [241, 1, 0, 6, 101]\n  N16:1: 50"],
];
const SEND = "MOV 1006 N7:200 NXB COP #N7:40 #N7:201 5";

test("a button whose request is never taken back starves the write blocks", async () => {
  const target = pump(...event("XIC I:000/5 OTL B3/12", `XIC B3/12 EQU N7:101 1 BST ${SEND} BND`));
  const found = await audit(target);
  expect(found.report.findings).toContainEqual(
    expect.objectContaining({ code: "no-recovery", fault: "button", point: "I:000/05" }),
  );
  const once = event(
    "XIC I:000/5 ONS B3/13 OTL B3/12",
    `XIC B3/12 EQU N7:101 1 BST ${SEND} NXB OTU B3/12 BND`,
  );
  const { report } = await audit(pump(...once));
  expect([report.findings, report.failures.at(-1)!.title]).toEqual([[], "I:000/05 pressed"]);
});

test("a new setpoint that goes by one event is lost while its slave is dead", async () => {
  const button = addRungs(
    "XIC I:000/5 ONS B3/13 BST MOV 95 N16:1 NXB OTL B3/12 BND",
    "XIC B3/12 TON T4:2 0.01 50 0",
  );
  const target = pump(button, ...event(`XIC T4:2/DN XIC B3/12 EQU N7:101 1 BST ${SEND} NXB OTU B3/12 BND`));
  const found = await audit(target);
  expect(codesOf(found)).toEqual(["write-lost"]);
  expect(verdicts(found)).toContain("write-lost silent 6");
  // A button that is pressed with the power off gives no command.
  expect(verdicts(found)).not.toContain("write-lost power");
  expect((await ownProject({ plan: found.plan, target }, found, dirname(target))).scenarios).toBeGreaterThan(
    10,
  );
  replayFindings(found, target);
});

test("a master's setting is used only on the way into a later step", async () => {
  const batch = (limit: string) =>
    pump(
      addRungs(
        "EQU N7:30 0 XIC I:000/0 MOV 1 N7:30",
        "EQU N7:30 1 TON T4:2 1.0 40 0",
        `EQU N7:30 1 XIC T4:2/DN BST ${limit}MOV N15:20 T4:3.PRE NXB MOV 2 N7:30 BND`,
        "EQU N7:30 2 TON T4:3 1.0 60 0",
      ),
    );
  const target = batch("");
  const found = await audit(target);
  expect(verdicts(found)).toEqual(["faults-processor master"]);
  replayFindings(found, target);
  expect(verdicts(await audit(batch("GEQ N15:20 0 ")))).toEqual([]);
});
