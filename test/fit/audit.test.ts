import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { auditRack } from "@mvi71/rack/review/audit";
import { expect, test } from "vitest";
import { fitted } from "./testing/fitting.js";

const POINTS = "Name,Slave,Address,Access\nLevel,5,40701,\nRun,2,40101,write\n";

/** The codes of what the audit finds when a pump and a drive follow this condition. */
async function findingsWith(condition: string): Promise<string[]> {
  const { folder } = fitted(POINTS, { files: { "mixer.PC5": "XIC I:000/0 OTE O:001/0\n" } });
  const rung = `BST ${condition} OTE O:001/1 NXB XIC I:000/2 MOV 1 RUN NXB XIO I:000/2 CLR RUN BND`;
  const rack = {
    program: "fitted.PC5",
    // With these times stated, the audit does not vary them.
    scanTime: "20ms",
    modules: [{ transferTimeout: "500ms" }],
    edits: [{ file: 2, rung: "end", insert: rung }],
  };
  writeFileSync(join(folder, "rack.json"), JSON.stringify(rack));
  const { report } = await auditRack(new RackLoader().load(join(folder, "rack.json")));
  return [...new Set(report.findings.map(({ code }) => code))];
}

test("the audit finds nothing in a fitted program that uses a point behind its Good bit", async () => {
  expect(await findingsWith("XIC S5_40701_OK GRT LEVEL 800")).toEqual([]);
}, 120_000);

test("without that bit, it finds the stale point, and only that", async () => {
  expect(await findingsWith("GRT LEVEL 800")).toEqual(["stale-holds-output"]);
}, 120_000);

test("a written point is judged before any rung sets it", async () => {
  const { folder } = fitted(POINTS, { files: { "mixer.PC5": "XIC I:000/0 OTE O:001/0\n" } });
  const { report } = await auditRack(new RackLoader().load(join(folder, "fitted.PC5")));
  expect([report.findings, report.unjudged]).toEqual([[], []]);
}, 120_000);
