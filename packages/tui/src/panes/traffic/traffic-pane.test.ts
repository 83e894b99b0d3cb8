import { describe, expect, test } from "vitest";
import { openPane, rackWith, USUAL } from "../../testing/open-rack.js";

const listed = (rows) => rows().filter((row) => /^[> ] +\d+\.\d{4} /.test(row));

test("frames and transfers show in plain words, with the bytes behind", () => {
  const { text, press } = openPane("Traffic", rackWith(), {}, { columns: 160, rows: 50 });
  press("enter");
  expect(text()).toContain("port1 sent: slave 5, read 4 holding registers at 700 [05 03 02 BC 00 04");
  expect(text()).toMatch(/BTR BT20:0 done: block -1 \(status\)/);
});

test("a filter keeps the lines with every phrase and without those marked !", () => {
  const { type, rows } = openPane("Traffic");
  type("fSLAVE 2, sent, !holding\r");
  expect(new Set(listed(rows).map((row) => row.slice(14, 57)))).toEqual(
    new Set(["port1 sent: slave 2, read 8 discrete inputs"]),
  );
});

test("a number in a filter does not find a longer one, and brackets are plain text", () => {
  const { type, rows, text } = openPane("Traffic");
  type("fat 70\r");
  expect(listed(rows)).toEqual([]);
  type("f(status\r");
  expect(text()).toContain("block -1 (status)");
});

test("an error outlasts a flood of good traffic", () => {
  const { type, rack, wait, rows } = openPane("Traffic");
  type("sss");
  rack.faults.start({ kind: "exception", slave: 5, code: 2, count: 1 });
  wait(60_000);
  expect(listed(rows).slice(-3).join("\n")).toMatch(
    /fault started.*\n(.*\n)?.* ! ← port1 received: slave 5, .*exception 2/,
  );
});

test("a held list stands still and shows all 64 words of a block, and the log is bounded", () => {
  const { type, wait, rows, text } = openPane("Traffic");
  wait(60_000);
  type("ss ");
  const held = rows().slice(2);
  wait(1000);
  expect(rows().slice(2)).toEqual(held);
  expect(text()).toMatch(/^ {2}60( +-?\d+){4}$/m);
  expect(Number(/held at \d+ of (\d+)/.exec(text())[1])).toBeLessThanOrEqual(5000);
});

test("a request that gets no reply is an error, once for each try", () => {
  const { type, rack, wait, rows } = openPane("Traffic");
  type("sssc");
  wait(2000);
  expect(listed(rows)).toEqual([]);
  rack.faults.start({ kind: "silent", slave: 5, count: 2 });
  wait(5000);
  expect(listed(rows).filter((row) => row.includes(" ! "))).toEqual(
    Array(2).fill(expect.stringContaining("port1 no reply: slave 5, read 4 holding registers at 700")),
  );
});

test("a broadcast awaits no reply, so its silence is no error", () => {
  const { type, text } = openPane("Traffic", rackWith({ data: { "N11:0": [1, 240, 0, 1, 0, 0, 6, 100] } }));
  type("fbroadcast\r");
  expect(text()).toContain("port1 sent: broadcast");
  expect(text()).not.toContain("no reply");
});

describe("the summary", () => {
  const figuresOf = (rows, label) =>
    rows()
      .find((row) => row.includes(label))
      .split(label)[1]
      .replace("│", "")
      .trim()
      .split(/ {2,}/);

  test("counts what the module counts, and times a slave's reply at its delay", () => {
    const keys = {
      modules: [{ port1: { slaves: [{ id: 5, name: "Tank", delay: "30ms" }, { id: 1 }, { id: 2 }] } }],
    };
    const { rows, rack } = openPane("Traffic", rackWith(keys), {}, USUAL);
    const polls = rack.get("port1.polls:0");
    rack.runUntil(() => rack.get("port1.polls:0") > polls, 1000);
    expect(figuresOf(rows, "port1 slave 5 Tank")).toEqual([String(polls + 1), "0", "30.0", "30.0"]);
    expect(rows().join()).toMatch(
      /mcm BTR.*block 1 \(read data 0-59\).*mcm BTW.*block 1 \(write data 0-59\)/,
    );
  });

  test.each([
    ["silent", /^no reply at/],
    ["bad-crc", /^bad checksum/],
    ["wrong-address", /^the reply came from slave/],
    ["wrong-function", /^the reply was for function/],
    ["exception", /exception 4/],
  ])("gives one %s fault as that slave's last error, and as no other's", (kind, error) => {
    const { rows, rack, wait } = openPane("Traffic", rackWith(), {}, { columns: 160, rows: 30 });
    rack.faults.start({ kind, slave: 5, count: 1, ...(kind === "exception" && { code: 4 }) });
    wait(3000);
    expect(figuresOf(rows, "Level transmitter")).toMatchObject({ 1: "1", 4: expect.stringMatching(error) });
    expect(figuresOf(rows, "Pump drive")).toMatchObject({ 1: "0", length: 4 });
  });

  test("opens one slave's frames, where a request and a reply differ without colour, and comes back", () => {
    const { press, rows, text } = openPane("Traffic");
    press("down", "enter");
    expect(new Set(listed(rows).map((row) => row.slice(11).replace(/,.*/, "")))).toEqual(
      new Set([" → port1 sent: slave 1", "   ← port1 received: slave 1"]),
    );
    press("escape");
    expect(text()).toContain("Slave or block");
  });
});
