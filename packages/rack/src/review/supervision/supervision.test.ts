import { parseCommand, parseConfiguration } from "@mvi71/module";
import { describe, expect, test } from "vitest";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { NOWHERE } from "../../files/yaml-source.js";
import { Rack } from "../../hardware/rack/rack.js";
import { Allocator, freshRungs, queueWrites, superviseLink } from "./index.js";

const sample = new RackLoader().plan({}, NOWHERE, ".");
const DRIVE = "port1.slave2.holding:100";
const BTW = "BTW 000 0 0 BT20:1 N7:310 64 No";

/** The sample's handshake with supervision added, its write made Enable 0, and its tank logic taken out. */
function supervised({ readsAlone = false, betweenRungs = false } = {}) {
  const table = new Rack(sample);
  table.set("N11:40", 0);
  const commands = [0, 1, 2, 3, 4].map((index) =>
    parseCommand(table.get(`N11:${index * 10},L10`) as number[]),
  );
  const free = new Allocator(sample.program);
  const link = superviseLink(free, {
    readBuffer: "N7:410",
    readControl: "BT20:0",
    writeControl: "BT20:1",
    configuration: parseConfiguration(table.get("N10:0,L60") as number[]),
    commands: [commands, []],
  });
  const level = freshRungs(free, {
    linkGood: link.good,
    errorWords: ["N15:200"],
    name: "LEVEL_OK",
    subject: "the level",
    delayMs: 300,
  });
  const queue = queueWrites(free, link, { port: 1, commands: [4], writeBuffer: "N7:310" });
  const answer = `XIC BT20:0/DN ONS B3:0/0 BST JSR U:3 NXB JSR U:4 NXB ${queue.beforeWrite} NXB ${BTW} BND`;
  const keys = {
    edits: [
      // This read does not wait for the write, so blocks arrive twice a second while writes fail.
      ...(readsAlone ? [{ file: 2, rung: 1, replace: "XIO BT20:0/EN BTR 000 0 0 BT20:0 N7:410 64 No" }] : []),
      { file: 2, rung: 3, replace: answer },
      { file: 2, rung: 6, delete: true as const },
      ...[...link.rungs, ...level.rungs, ...queue.rungs].map(({ text }) => ({
        file: 2,
        rung: "end" as const,
        insert: text,
      })),
    ],
    files: free.files,
    data: { ...free.data, "N11:40": 0, "N16:0": 7, [DRIVE]: 7, "port1.slave5.holding:700": 500 },
    transfersEnd: betweenRungs ? ("between-rungs" as const) : undefined,
  };
  const plan = new RackLoader().plan(keys, NOWHERE, ".");
  expect(plan.warnings).toEqual([]);
  const rack = new Rack(plan);
  const isOn = (bit: string) => rack.get(bit) === 1;
  rack.setPower("on");
  expect(rack.runUntil(() => isOn(level.fresh) && isOn(queue.tried), 5000)).toBe(true);
  return { rack, isOn, good: link.good, fresh: level.fresh };
}

describe.each([false, true])("with transfers ending between rungs: %s", (betweenRungs) => {
  test("a healthy link stays good", () => {
    const { rack, isOn, fresh } = supervised({ betweenRungs });
    expect(rack.runUntil(() => !isOn(fresh), 20_000)).toBe(false);
  });

  test.each(["backplane", "btr", "btw", "checksum"] as const)(
    "%s holds the link off until it clears",
    (kind) => {
      const { rack, isOn, good } = supervised({ betweenRungs });
      rack.faults.start({ kind, forMs: 20_000 });
      expect(rack.runUntil(() => !isOn(good), 2200)).toBe(true);
      rack.set("N16:0", 0);
      expect(rack.runUntil(() => isOn(good), 17_000)).toBe(false);
      expect(rack.runUntil(() => isOn(good) && rack.get(DRIVE) === 0, 7000)).toBe(true);
    },
  );

  test("a boot neither shows its zeros as fresh nor writes them", () => {
    const { rack, isOn, fresh } = supervised({ betweenRungs });
    rack.set("WARM_BOOT", 1);
    const isWrong = () => rack.get(DRIVE) !== 7 || (isOn(fresh) && rack.get("N15:0") !== 500);
    expect(rack.runUntil(isWrong, 5000)).toBe(false);
    expect(isOn(fresh)).toBe(true);
  });
});

test("reads that go on without writes do not bring the link back", () => {
  const { rack, isOn, good } = supervised({ readsAlone: true });
  rack.faults.start({ kind: "btw" });
  expect(rack.runUntil(() => !isOn(good), 3000)).toBe(true);
  expect(rack.runUntil(() => isOn(good), 30_000)).toBe(false);
});

test("a stop that is given during a boot reaches the drive", () => {
  const { rack } = supervised();
  rack.set("COLD_BOOT", 1);
  rack.runFor(500);
  rack.set("N16:0", 0);
  expect(rack.runUntil(() => rack.get(DRIVE) === 0, 5000)).toBe(true);
});

test("a slave that is dead through a boot is never fresh", () => {
  const { rack, isOn, fresh, good } = supervised();
  rack.faults.start({ kind: "silent", slave: 5 });
  rack.setPower("cycle");
  rack.runFor(50);
  expect(rack.runUntil(() => isOn(fresh), 15_000)).toBe(false);
  expect(isOn(good)).toBe(true);
});

test.each(["silent", "exception", "bad-crc"] as const)("%s takes only that slave's data away", (kind) => {
  const { rack, isOn, fresh, good } = supervised();
  rack.faults.start({ kind, slave: 5, forMs: 5000 });
  expect(rack.runUntil(() => !isOn(fresh), 2000)).toBe(true);
  expect(isOn(good)).toBe(true);
  expect(rack.runUntil(() => isOn(fresh), 8000)).toBe(true);
});

test.each(["silent", "exception"] as const)(
  "queued writes to a slave with fault %s do not starve the polls",
  (kind) => {
    const { rack } = supervised();
    rack.faults.start({ kind, slave: 2 });
    rack.runFor(60_000);
    rack.set("port1.slave5.holding:700", 600);
    expect(rack.runUntil(() => rack.get("N15:0") === 600, 5000)).toBe(true);
  },
);

test("the allocator uses only new files, and names that are free and cannot be read as addresses", () => {
  const free = new Allocator(sample.program);
  expect([free.bit("MCM_OK", ""), free.word("n7", ""), free.timer("1st débit", "")]).toEqual([
    "B51:0/0",
    "N52:0",
    "T53:0",
  ]);
  expect(free.symbols.map(({ name }) => name)).toEqual(["MCM_OK_2", "MB_N7", "MB_1ST_DEBIT"]);
  expect(free.files).toEqual({ B51: 1, N52: 1, T53: 1 });
  expect(free.programFile()).toBe(8);
});
