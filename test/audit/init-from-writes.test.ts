import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { ownProject } from "@mvi71/rack/review/starter";
import { findScenarios, runScenario } from "@mvi71/rack/scenario";
import { writeProject } from "@mvi71/rack/scenario/starter";
import { afterAll, beforeAll, expect, test } from "vitest";
import { failureCells } from "../../packages/rack/src/review/audit/describe-audit.js";
import { audit } from "./testing/audits.js";
import { HANDSHAKES, root, writePump } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true }));

const ADDED = [
  "XIC O:001/0 MOV 1500 N16:0",
  "XIO O:001/0 CLR N16:0",
  "BST XIO B3/11 NXB LES N15:0 0 BND OTE O:001/1",
  "MUL N15:1 2 N7:5",
];
const target = writePump(
  HANDSHAKES["a turn bit"],
  ["OTE O:001/0 EOR", ["OTE O:001/0", ...ADDED].join(" EOR\nSOR ") + " EOR"],
  ["  N16:0: 1500\n", ""],
);
const folder = join(dirname(target), "tests");
const path = join(dirname(target), "pump.PC5");
const sound = readFileSync(path, "utf8");
let audited;

beforeAll(async () => {
  audited = await audit(target);
  writeProject(folder, await ownProject({ plan: new RackLoader().load(target), target }, audited, folder));
}, 120_000);

function statusWith(ladder: string, name: string): string {
  writeFileSync(path, ladder);
  const scenario = findScenarios([folder], new RackLoader()).find((one) => one.name.startsWith(name));
  return runScenario(scenario, { strict: true }).status;
}

test.each([
  ["stops the drive", "XIO O:001/0 CLR", "Backplane dead:"],
  ["sends the drive its speed", "XIC O:001/0 MOV", "In health"],
])("the suite fails when the ladder no longer %s", (_, rung, name) => {
  expect([sound, sound.replace(rung, `AFI ${rung}`)].map((one) => statusWith(one, name))).toEqual([
    "passed",
    "failed",
  ]);
});

test("an alarm that a failure turns on is not called left on", () => {
  const failure = audited.report.failures.find(({ fault }) => fault === "backplane");
  expect(failure.outputs).toContainEqual(expect.objectContaining({ point: "O:001/01", was: 0, state: 1 }));
  expect(failureCells(failure)[4]).toBe("slave 6");
});
