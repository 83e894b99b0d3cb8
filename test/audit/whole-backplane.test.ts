import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { auditPage } from "@mvi71/rack/review/audit";
import { afterAll, describe, expect, test } from "vitest";
import { mvi71 } from "../testing/cli.js";
import { audit, replayFindings, verdicts } from "./testing/audits.js";
import { root, writeLadder } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

const READ = "XIO BT21:0/EN BTR 000 3 0 BT21:0 N17:0 4 No";
const WATCHDOG = ["XIO BT21:0/DN TON T4:0 0.01 200 0", "XIC T4:0/DN OTE B3/0"];

test.each([
  ["a card that nothing watches", [READ, "GRT N17:1 500 OTE O:001/0"], ["stale-unnoticed backplane 0.3.0"]],
  [
    "a card whose alarm stops nothing",
    [READ, ...WATCHDOG, "GRT N17:1 500 OTE O:001/0"],
    ["stale-holds-output backplane 0.3.0"],
  ],
  ["a card whose alarm stops the pump", [READ, ...WATCHDOG, "XIO B3/0 GRT N17:1 500 OTE O:001/0"], []],
  [
    "a card that is never read again after an error",
    [`XIO BT21:0/ER ${READ}`],
    ["no-recovery backplane 0.3.0"],
  ],
  [
    "a card that is never written again",
    ["XIO BT21:0/ER XIO BT21:0/EN BTW 000 3 0 BT21:0 N17:0 4 No"],
    ["no-recovery backplane 0.3.0"],
  ],
  ["a remote switch that nothing watches", ["XIC I:030/3 OTE O:002/0"], ["stale-unnoticed rack 3"]],
  [
    "a remote switch whose alarm stops nothing",
    ["XIC S:7/3 OTE O:002/7", "XIC I:030/3 OTE O:002/0"],
    ["stale-holds-output rack 3"],
  ],
  ["a remote switch behind the rack's fault bit", ["XIO S:7/3 XIC I:030/3 OTE O:002/0"], []],
  ["a remote switch whose output goes with its rack", ["XIC I:030/3 OTE O:031/0"], []],
])("%s", async (_, rungs, expected) => {
  const target = writeLadder(rungs);
  const found = await audit(target);
  expect(verdicts(found)).toEqual(expected);
  replayFindings(found, target);
});

describe("a program with no MVI71", () => {
  const RUNGS = [
    READ,
    ...WATCHDOG,
    "XIO B3/0 GRT N17:1 500 OTE O:001/0",
    "XIO S:7/3 XIC I:030/3 OTE O:002/0",
  ];

  test("is audited with no word of a module", async () => {
    const { report } = await audit(join(dirname(writeLadder(RUNGS)), "plant.PC5"));
    expect(report.failures.map(({ title }) => title)).toEqual([
      "Rack 3 lost",
      "Card 0.3.0 dead",
      "Program mode",
      "Power cycle",
    ]);
    expect(auditPage(report)).not.toMatch(/MVI71|[Mm]odule|[Ss]lave|Ports/);
  });

  test("gets a suite that passes, and that fails once the card's alarm is lost", () => {
    const folder = dirname(writeLadder(RUNGS));
    expect(mvi71(["init", "tests", "--from", "plant.PC5"], folder).status).toBe(0);
    expect(readFileSync(join(folder, "tests/failures.scenario.yaml"), "utf8")).not.toMatch(/[Mm]odule/);
    expect(mvi71(["test", "tests", "--strict"], folder).status).toBe(0);
    const ladder = join(folder, "plant.PC5");
    writeFileSync(ladder, readFileSync(ladder, "utf8").replace("XIC T4:0/DN OTE", "AFI OTE"));
    expect(mvi71(["test", "tests"], folder).stdout).toMatch(/FAIL +Card 0\.3\.0 dead/);
  });
});
