// The audit saves time in several ways. Each must give what the plain way gives.
import { rmSync } from "node:fs";
import { RackLoader } from "@mvi71/rack";
import { auditRack, Laboratory, rackAfter } from "@mvi71/rack/review/audit";
import { afterAll, expect, test } from "vitest";
import { seededRandom } from "../../packages/rack/src/base/random.js";
import { findingsOfEach, inThisThread } from "../../packages/rack/src/review/audit/try-versions.js";
import { listExperiments } from "../../packages/rack/src/review/audit/experiments.js";
import { findSteadyState } from "../../packages/rack/src/review/audit/steady-state.js";
import { audit, codesOf, replayFindings } from "./testing/audits.js";
import {
  addRungs,
  HANDSHAKES,
  IGNORES_ERRORS,
  NO_LEVEL_GIVEN,
  ON_CHANGE,
  pump,
  root,
  writePump,
} from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

/** Builds each rack anew, runs it from power-up, and scans every rung, as an observer makes it do. */
class PlainLaboratory extends Laboratory {
  lend(conditions, steps, count) {
    return Array.from({ length: count }, () => {
      const rack = rackAfter(this.plan, this.steady, steps, conditions);
      rack.processor.observe({ reach() {} });
      return rack;
    });
  }

  sweepOn(_, experiment, moments) {
    return super.sweepOn(this.poweredRack(experiment.conditions), experiment, moments);
  }
}

const interlocked = HANDSHAKES["interlocked enable bits"];

test.each([
  ["ignores errors, and writes on a change", () => pump(IGNORES_ERRORS, NO_LEVEL_GIVEN, ON_CHANGE)],
  ["hangs and races", () => writePump(interlocked, interlocked.hangs, interlocked.races)],
  ["is the sample", () => undefined],
])(
  "in any order, racks that go back to checkpoints give the outcomes of new ones, for a ladder that %s",
  async (_, target) => {
    const plan = new RackLoader().load(target());
    const steady = await findSteadyState(plan);
    const random = seededRandom(71);
    const shuffled = listExperiments(plan, steady)
      .experiments.map((experiment) => ({ experiment, place: random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ experiment }) => experiment);
    const some = ["watch", "sweep", "write", "race", "visit"].flatMap((kind) =>
      shuffled.filter((one) => one.kind === kind).slice(0, kind === "watch" ? 14 : 6),
    );
    const [reusing, plain] = [new Laboratory(plan, steady), new PlainLaboratory(plan, steady)];
    const outcomes = some.map((experiment) => reusing.run(experiment));
    expect(outcomes).toEqual(some.map((experiment) => plain.run(experiment)));
    expect(outcomes.filter((outcome) => outcome?.seen).length).toBeGreaterThan(10);
  },
);

test("an audit that is told some findings still gives all the others", async () => {
  const found = await audit(pump(IGNORES_ERRORS, ON_CHANGE, addRungs("MUL N15:0 2 N16:1")));
  const { plan, steady, report, weaknesses } = found;
  const known = weaknesses.filter(({ code, failure }) => code === "zeros-read" || failure.fault === "silent");
  expect(known.map(({ code }) => code)).toEqual(expect.arrayContaining(["zeros-read", "stale-unnoticed"]));
  const [told] = await findingsOfEach([{ plan, steady, known }], inThisThread);
  const nameOf = ({ code, failure }) => `${code}: ${failure}`;
  const others = report.findings.filter((_, index) => !known.includes(weaknesses[index]));
  expect(told.map(nameOf)).toEqual(expect.arrayContaining(others.map(nameOf)));
  expect(report.findings.map(nameOf)).toEqual(expect.arrayContaining(told.map(nameOf)));
});

test("twins that stop at their first effect give the report of twins that run to the end", async () => {
  // S:8 is the scan time, so only a slower scan blinds this ladder. The second output comes well after the first.
  const target = pump(
    ["scanTime: 20ms\n", ""],
    ["EQU N15:100 0 OTE", "BST EQU N15:100 0 NXB GRT S:8 8 BND OTE"],
    addRungs("XIC B3/11 LES N15:0 100 TON T4:5 1.0 5 0", "XIC T4:5/DN OTE O:001/1"),
  );
  const withoutBrief = (batches) =>
    inThisThread(
      batches.map((batch) => ({
        ...batch,
        experiments: batch.experiments.map((one) => ({ ...one, isBrief: false })),
      })),
    );
  const { report } = await audit(target);
  const unnoticed = report.findings.find(({ code }) => code === "stale-unnoticed");
  expect(unnoticed).toMatchObject({ dependsOn: ["scan-time"], message: expect.stringContaining("O:001/01") });
  expect(report).toEqual((await auditRack(new RackLoader().load(target), withoutBrief)).report);
});

test("a scenario names hundreds of still coils by rows of words, and by bits where a word has moved", async () => {
  const coils = Array.from({ length: 208 }, (_, bit) => `XIC I:002/${bit % 8} OTE B30/${bit}`);
  const target = pump(
    IGNORES_ERRORS,
    addRungs(...coils, "XIO B30/208 OTE B30/208", "XIC I:002/0 OTE B30/209"),
  );
  const found = await audit(target);
  expect(codesOf(found)).toContain("stale-unnoticed");
  const { steps } = found.showings[found.report.findings.findIndex(({ code }) => code === "stale-unnoticed")];
  const still = Object.keys(steps.find((step) => step.for).expect).filter((point) => point.startsWith("B30"));
  expect(still).toEqual(["B30/209", "B30:0,L10", "B30:10,L3"]);
  replayFindings(found, target);
});
