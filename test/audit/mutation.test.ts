import { rmSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { audit, replayFindings, verdicts } from "./testing/audits.js";
import {
  HANDSHAKES,
  type Mutation,
  ON_CHANGE,
  onLevelLost,
  root,
  writePump,
  WRITES_FIRST,
} from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true }));

const on = (code: string, faults: readonly string[]): string[] => faults.map((fault) => `${code} ${fault}`);

const DEFECTS: readonly [string, Mutation | readonly Mutation[], string[]][] = [
  ["a level whose error code is ignored", ["EQU N15:100 0 OTE", "OTE"], onLevelLost("stale-unnoticed")],
  [
    "no watchdog on the blocks",
    ["XIC T4:0/DN OTU", "AFI OTU"],
    on("stale-unnoticed", ["backplane", "btr", "btw", "checksum"]),
  ],
  ["a watchdog that one block satisfies", ["T4:1 0.01 350", "T4:1 0.01 50"], ["stale-resumed btw"]],
  [
    "a fail count of 0",
    ["120, 4, -1]", "120, 0, -1]"],
    on("stale-served", ["backplane", "btr", "btw", "checksum", "program"]),
  ],
  [
    "a level that is trusted through a boot",
    ["BST XIC S:1/15 NXB EQU N7:101 9000 BND", "XIC S:1/15"],
    ["zeros-read boot"],
  ],
  ["a write that leads the list", WRITES_FIRST, on("zeros-written", ["boot", "power"])],
  ["a write that goes only on a change", ON_CHANGE, on("write-lost", ["boot", "power", "exception 6"])],
  [
    "an error code used as a preset",
    ["XIC B3/10 TON T4:1", "MOV N15:100 T4:2.PRE TON T4:2 1.0 0 0 EOR\nSOR XIC B3/10 TON T4:1"],
    on("faults-processor", ["cable", "silent 5"]),
  ],
];

describe.each(Object.entries(HANDSHAKES))("a ladder that takes turns by %s", (_, handshake) => {
  async function plant(mutation) {
    const target = writePump(handshake, ...(Array.isArray(mutation[0]) ? mutation : [mutation]));
    const found = await audit(target);
    replayFindings(found, target);
    return found;
  }

  test("has no finding while it is sound", async () => {
    const found = await audit(writePump(handshake));
    expect(verdicts(found)).toEqual([]);
    expect(found.report.failures.map(({ fault }) => fault).join(" ")).toBe(
      "backplane btr btw checksum program boot power cable silent exception bad-crc silent exception bad-crc cable master",
    );
  });

  test.each(DEFECTS)("is found out with %s", async (_, mutation, expected) => {
    expect(verdicts(await plant(mutation))).toEqual(expected);
  });

  test("is found out with a cycle that hangs", async () => {
    expect(verdicts(await plant(handshake.hangs))).toEqual(on("no-recovery", handshake.hangsAfter));
  });

  test("is found out with DN examined on two rungs", async () => {
    const found = await plant(handshake.races);
    expect(verdicts(found)).toEqual(["race"]);
    expect(found.report.findings[0]!.rungs).toMatchObject([{ file: 2, rung: handshake.raceRung }]);
  });
});
