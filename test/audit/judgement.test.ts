import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { auditPage, findingScenarios } from "@mvi71/rack/review/audit";
import { runScenario } from "@mvi71/rack/scenario";
import { afterAll, expect, test } from "vitest";
import { findSteadyState, type SteadyState } from "../../packages/rack/src/review/audit/steady-state.js";
import { readScenarios } from "../../packages/rack/src/scenario/read-scenarios.js";
import { audit, replayFindings, verdicts } from "./testing/audits.js";
import {
  addRungs,
  HANDSHAKES,
  IGNORES_ERRORS,
  type Mutation,
  NO_LEVEL_GIVEN,
  onLevelLost,
  pump,
  root,
  WRITES_FIRST,
} from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true }));

const handshake = HANDSHAKES["a turn bit"]!;
const steadyState = (target: string) =>
  findSteadyState(new RackLoader().load(target)) as Promise<SteadyState>;

const FROZEN = onLevelLost("stale-unnoticed");

test("a failure's report gives the times that the ladder's own presets imply", async () => {
  const [backplane] = (await audit(pump())).report.failures;
  const near = (ms: number) => expect.toSatisfy((actual: number) => Math.abs(actual - ms) < 300);
  expect(backplane).toMatchObject({
    fault: "backplane",
    // Four failures of 500 ms, and a watchdog of 3 s.
    portsStop: [
      { port: "port1", afterMs: near(2000) },
      { port: "port2", afterMs: near(2000) },
    ],
    noticedBy: expect.arrayContaining([
      expect.objectContaining({ point: "O:001/00", state: 0, afterMs: near(3000), isLatched: false }),
    ]),
    stale: [
      { point: "N15:0", from: "port1.slave5.holding:700", usedBy: [], shutOff: [{ file: 5, rung: 5 }] },
      { point: "N15:1" },
    ],
    outputs: [{ point: "O:001/00", was: 1, state: 0 }],
    devices: [{ point: "port1.slave6.holding:100", holds: 1500 }],
    unrecovered: 0,
  });
});

test.each([
  ["a timer of 100 s", ["NEQ N15:100 0 TON T4:2 1.0 100 0", "XIC T4:2/DN OTE B3/12"]],
  [
    "a count of 90 seconds",
    ["XIO T4:2/DN TON T4:2 0.01 100 0", "NEQ N15:100 0 XIC T4:2/DN CTU C5:0 90 0", "XIC C5:0/DN OTE B3/12"],
  ],
])("an alarm that waits for %s is waited for, and called late", async (_, rungs) => {
  const target = pump(IGNORES_ERRORS, addRungs(...rungs));
  const found = await audit(target);
  expect(verdicts(found)).toEqual([...onLevelLost("stale-holds-output"), ...onLevelLost("noticed-late")]);
  replayFindings(found, target);
  expect(found.report.failures.find(({ slave }) => slave === 5)!.noticedBy[0]!.afterMs).toBeGreaterThan(
    90_000,
  );
});

test("a frozen level is found in logic that an input keeps from running, and the steps turn that input on", async () => {
  const found = await audit(pump(IGNORES_ERRORS, ["XIC B3/11 GRT", "XIC I:000/10 XIC B3/11 GRT"]));
  expect(verdicts(found)).toEqual(FROZEN);
  expect(found.report.findings[0]!.consequence).toContain("O:001/00");
  expect(found.report.findings[0]!.steps).toContainEqual({ set: expect.objectContaining({ "I:000/10": 1 }) });
  expect(found.report.findings[0]!.way).toContain("turn I:000/10 on");
});

test("a level that is jumped over while it is bad is not in use, though no coil says so", async () => {
  const jump: Mutation = [
    "XIC B3/11 GRT N15:0 500 OTE O:001/0",
    "NEQ N15:100 0 TND EOR\nSOR XIC B3/11 GRT N15:0 500 MOV 1 N7:5",
  ];
  expect(verdicts(await audit(pump(IGNORES_ERRORS, jump)))).toEqual([]);
});

test("a register that the ladder watches for life is made to count", async () => {
  const watchdog = addRungs(
    "NEQ N15:1 N7:5 BST MOV N15:1 N7:5 NXB RES T4:2 BND",
    "TON T4:2 0.01 200 0",
    "XIC T4:2/DN OTE B3/12",
  );
  const target = pump(IGNORES_ERRORS, NO_LEVEL_GIVEN, watchdog, ["120, 4, -1]", "120, 0, -1]"]);
  const found = await audit(target);
  expect(found.report.failures.find(({ slave }) => slave === 5)!.noticedBy).toMatchObject([
    { point: "B3/12" },
  ]);
  expect(new Set(found.report.findings.map(({ code }) => code))).toEqual(
    new Set(["stale-holds-output", "stale-served"]),
  );
  replayFindings(found, target);
});

test("a ladder that boots the module to mend a failure recovers", async () => {
  const reboot = addRungs("XIC T4:0/DN XIC B3/13 OTL B3/14", "XIC B3/11 OTL B3/13");
  const request: Mutation = [
    "EQU N7:101 1 COP",
    "XIC B3/14 BST MOV 9998 N7:200 NXB OTU B3/14 NXB OTU B3/13 BND EOR\nSOR EQU N7:101 1 COP",
  ];
  expect(verdicts(await audit(pump(reboot, request)))).toEqual([]);
});

test("test values are distinct and start the pump, and given ones are kept", async () => {
  const level = "port1.slave5.holding:700";
  const valuesOf = async (...mutations: Mutation[]) => {
    const { values } = await steadyState(pump(...mutations));
    return values;
  };
  const madeUp = await valuesOf(NO_LEVEL_GIVEN);
  expect(madeUp[level]).toBeGreaterThan(500);
  expect(new Set([0, ...Object.values(madeUp)]).size).toBe(3);
  expect(await valuesOf()).toEqual({});
  expect((await valuesOf(NO_LEVEL_GIVEN, ["N16:0: 1500", "N16:0: 1500\n  N15:0: 432"]))[level]).toBe(432);
  expect(await valuesOf(NO_LEVEL_GIVEN, ["N16:0: 1500", `N16:0: 1500\n  ${level}: 0`])).not.toHaveProperty([
    level,
  ]);
});

test.each([
  ["a setpoint", "GRT N15:0 N7:9", 9000],
  ["a CMP", "CMP N15:0 > 9000", 9000],
  ["a scaled limit", "CMP ( N15:0 * 0.25 ) - 50.0 > 2200", 9000],
])("the search finds a value that passes %s", async (_, test, limit) => {
  const setpoint: Mutation = ["N16:0: 1500", "N16:0: 1500\n  N7:9: 9000"];
  const { values } = await steadyState(pump(NO_LEVEL_GIVEN, setpoint, ["GRT N15:0 500", test]));
  expect(values["port1.slave5.holding:700"]).toBeGreaterThan(limit);
});

test("the search finds values where one must be high and another low for the pump to run", async () => {
  const { values } = await steadyState(
    pump(NO_LEVEL_GIVEN, ["GRT N15:0 500", "GRT N15:0 500 LES N15:1 100"]),
  );
  expect(values["port1.slave5.holding:700"]).toBeGreaterThan(500);
  expect(values["port1.slave5.holding:701"]).toBeLessThan(100);
});

test.each([90, 900])("a start delay of %i s is waited for", async (seconds) => {
  const delayed: Mutation = [
    "500 OTE O:001/0",
    `500 TON T4:2 1.0 ${seconds} 0 EOR\nSOR XIC T4:2/DN OTE O:001/0`,
  ];
  const { report } = await audit(pump(delayed, IGNORES_ERRORS));
  expect(report.failures.find(({ slave }) => slave === 5)!.leftOn).toMatchObject([{ point: "O:001/00" }]);
});

test("a drive that a stale value keeps running is left on, though its own line is sound", async () => {
  const drive = addRungs("XIC O:001/0 MOV 1500 N16:0", "XIO O:001/0 CLR N16:0", "NEQ N15:100 0 OTE B3/12");
  const held = await audit(pump(drive, IGNORES_ERRORS));
  expect(held.report.failures.find(({ slave }) => slave === 5)).toMatchObject({
    devices: [{ point: "port1.slave6.holding:100", holds: 1500, isStale: true }],
  });
  expect(held.report.findings.find(({ slave }) => slave === 5)).toMatchObject({
    code: "stale-holds-output",
    problem: expect.stringContaining("port1.slave6.holding:100"),
  });
  expect(verdicts(await audit(pump(drive)))).toEqual([]);
});

test("the scenario of a frozen level fails once an alarm notices it", async () => {
  const target = pump(IGNORES_ERRORS, addRungs("AFI OTE B3/12"));
  const folder = dirname(target);
  const subject = { plan: new RackLoader().load(target), target };
  const { file, text } = findingScenarios(await audit(target), subject, folder).at(-1)!;
  writeFileSync(join(folder, file), text);
  const status = () => runScenario(readScenarios(join(folder, file), new RackLoader())[0]!).status;
  expect(status()).toBe("passed");
  const ladder = join(folder, "pump.PC5");
  writeFileSync(ladder, readFileSync(ladder, "utf8").replace("AFI OTE", "NEQ N15:100 0 OTE"));
  expect(status()).toBe("failed");
});

test("a verdict that hangs on the scan time is marked", async () => {
  // The first poll races block 1, which a slow scan holds back.
  const target = pump(
    ["scanTime: 20ms\n", ""],
    ["delay: 100ms", "delay: 12ms"],
    ["BST XIC S:1/15 NXB EQU N7:101 9000 BND", "XIC S:1/15"],
  );
  const found = await audit(target);
  expect(found.report.findings).toMatchObject([
    { code: "zeros-read", dependsOn: expect.arrayContaining(["scan-time"]) },
  ]);
  expect(found.report.findings[0]!.caveat).toMatch(/with a scan of/);
  replayFindings(found, target);
});

test.each([
  ["hangs", handshake.hangs],
  ["races", handshake.races],
])("the scenario of a ladder that %s passes --strict once it is mended", async (_, mutation) => {
  const target = pump(mutation);
  const folder = dirname(target);
  const [{ file, text }] = findingScenarios(
    await audit(target),
    { plan: new RackLoader().load(target), target },
    folder,
  );
  writeFileSync(join(folder, file), text);
  writeFileSync(join(folder, "pump.PC5"), readFileSync(join(dirname(pump()), "pump.PC5")));
  const [scenario] = readScenarios(join(folder, file), new RackLoader());
  expect(runScenario(scenario!, { strict: true })).toMatchObject({ status: "passed" });
});

test("a race that faults the processor is both a race and a fault", async () => {
  const byPointer: Mutation = [
    "SOR JSR U:5",
    "SOR CPT N7:4 ( N7:100 - 1 ) * 60 EOR\nSOR LIM 1 N7:100 2 COP #N7:102 #N15:[N7:4] 60 EOR\nSOR JSR U:5",
  ];
  expect(verdicts(await audit(pump(byPointer)))).toEqual(["faults-processor", "race"]);
});

test("a ladder that faults on a slave's zero is brought to a steady state on its saved value", async () => {
  const bare: Mutation = [
    ", port1: { slaves: [{ id: 5, delay: 100ms, holding: { 700: 900 } }, { id: 6 }] }",
    "",
  ];
  const pointer = addRungs("XIC B3/11 BST SUB N15:1 1 N7:5 NXB MOV N7:[N7:5] N7:6 BND");
  const { values } = await steadyState(pump(bare, pointer, ["N16:0: 1500", "N16:0: 1500\n  N15:1: 3"]));
  expect(values).toMatchObject({ "port1.slave5.holding:701": 3 });
});

test("a contact that the process opens later does not hide a frozen level", async () => {
  const duty: Mutation = ["XIC B3/11 GRT", "TON T4:2 1.0 45 0 EOR\nSOR XIO T4:2/DN XIC B3/11 GRT"];
  expect(verdicts(await audit(pump(IGNORES_ERRORS, duty)))).toEqual(FROZEN);
});

test("a finding says when a value in it is the audit's own", async () => {
  const { report } = await audit(pump(...WRITES_FIRST, ["N16:0: 1500", "N16:0: 0"]));
  expect(report.findings[0]!.problem).toMatch(/N16:0 holds \d+, a test value/);
});

test("a lost rack whose card is never read again does not recover", async () => {
  const card = (guard: string): Mutation => addRungs(`${guard}XIO BT21:0/EN BTR 002 0 0 BT21:0 N17:0 4 No`);
  expect(verdicts(await audit(pump(card(""))))).toEqual([]);
  expect((await audit(pump(card("XIO BT21:0/ER ")))).report.findings).toMatchObject([
    { code: "no-recovery", fault: "rack", rack: 2 },
    { code: "no-recovery", fault: "backplane", slot: "2.0.0" },
  ]);
});

test("a slave's name stays text in the report and in a scenario", async () => {
  const target = pump(IGNORES_ERRORS, ["id: 5,", 'id: 5, name: "<script>x</script>\\nsteps: [",']);
  const found = await audit(target);
  expect(auditPage(found.report)).toContain("&#60;script&#62;x");
  expect(auditPage(found.report)).not.toContain("<script");
  replayFindings(found, target);
});

test("a rack file cannot end transfers before a rung that is not there", () => {
  const target = pump(["scanTime:", "transfersEnd: { file: 2, rung: 99 }\nscanTime:"]);
  expect(() => new RackLoader().load(target)).toThrow(/rack.yaml:2: The program has no rung 99 in file 2/);
});

test.each([
  ["after 30 s", "B3/13", ["XIC T4:0/DN TON T4:2 1.0 30 0", "XIC T4:2/DN OTL B3/13"], 7],
  ["after eight errors", "C5:0.DN", ["XIC BT20:0/ER CTU C5:0 8 0", "XIC BT20:0/DN RES C5:0"], 6],
])("a ladder that gives up %s does not recover", async (_, lockout, rungs, rung) => {
  const { report } = await audit(pump(["XIO B3/0 XIO", `XIO ${lockout} XIO B3/0 XIO`], addRungs(...rungs)));
  expect(report.findings.find(({ fault }) => fault === "backplane")).toMatchObject({
    code: "no-recovery",
    where: `file 5, rung ${rung}`,
    dependsOn: [],
    message: expect.stringContaining(`${lockout} holds the BTR back`),
  });
});

test("a log that a long failure overruns faults the processor whatever is guessed", async () => {
  const log = addRungs(
    "NEQ N15:100 0 XIO T4:2/DN TON T4:2 1.0 1 0",
    "XIC T4:2/DN BST MOV 1 N16:[N7:2] NXB ADD N7:2 2 N7:2 BND",
  );
  const { report } = await audit(pump(log, ["N16:0: 1500", "N16:0: 1500\n  N7:2: 2"]));
  expect(report.findings.filter(({ fault }) => fault === "silent")).toMatchObject([
    { code: "faults-processor", dependsOn: [] },
  ]);
});

test("a timer that outlasts a noticed failure is named as not judged", async () => {
  const unjudged = async (seconds: number) =>
    (await audit(pump(addRungs(`NEQ N15:100 0 TON T4:2 1.0 ${seconds} 0`)))).report.unjudged.join();
  expect(await unjudged(3600)).toMatch(/still running.*T4:2/);
  expect(await unjudged(40)).not.toContain("T4:2");
});
