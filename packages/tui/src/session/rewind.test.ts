import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../../test/testing/cli.js";
import { openPane, rackOfRungs, rackWith } from "../testing/open-rack.js";
import { Expectations } from "./expectations.js";
import { Rewind } from "./rewind.js";

function open(pane: string, rack = rackWith()) {
  let parts;
  const ui = openPane(pane, rack, {
    setUp: (session) => (parts = [new Rewind(session), new Expectations(session)]),
    actions: (_, point) => parts.flatMap((part) => part.actions(point)),
  });
  const until = (shown: string | RegExp) =>
    vi.waitFor(() => expect(ui.text()).toMatch(shown), { timeout: 20_000, interval: 5 });
  return {
    ...ui,
    until,
    async back(choice: string) {
      ui.type(`\x02${choice}\r`);
      await until("Back at");
    },
  };
}

const counter = () => rackOfRungs(["ADD N7:0 1 N7:0", "XIC B3/0 OTE O:001/0"]);

test("one scan back undoes one scan, and Enter repeats it", async () => {
  const { session, rack, back, press } = open("Ladder", counter());
  const count = rack.get("N7:0");
  await back("");
  await back("");
  expect(rack.get("N7:0")).toBe(count - 2);
  expect(session.time.isPaused).toBe(true);
  press("ctrl+n");
  expect(rack.get("N7:0")).toBe(count - 1);
});

test("it goes to a point's last change, and carries on differently", async () => {
  const { session, back, wait, text } = open("Ladder", counter());
  for (const value of [1, 0]) {
    session.perform({ kind: "set", point: "B3/0", value });
    wait(1000);
  }
  await back("another\rO:001/0");
  expect(text()).toContain("Back at 5.01s: O:001/0 has just changed from 1 to 0.");
  await back("");
  expect(text()).toMatch(/Back at 4.01s.*from 0 to 1. That undid 1 action./);
  wait(5000);
  expect(session.rack.get("O:001/0")).toBe(1);
});

test("the Traffic pane ends at the transfer that it went back to", async () => {
  const { back, rows, press } = open("Traffic");
  const transfers = () => rows().filter((row) => /^ +[\d.]+ +BT[RW]/.test(row));
  const before = transfers();
  await back("transfer");
  press("x");
  expect(transfers().slice(-3)).toEqual(before.slice(-4, -1));
});

test("the reason why the module has not started outlasts it", async () => {
  const { back, rows, wait } = open("Ladder", rackWith({ edits: [{ file: 2, rung: 1, delete: true }] }));
  wait(300_000);
  const alarm = rows()[2];
  expect(alarm).toMatch(/^ ! /);
  await back("scan");
  expect(rows()[2]).toBe(alarm);
});

test("Esc cancels it, and leaves the rack as it was", async () => {
  const { session, rack, type, until, press } = open("Ladder");
  let ticks = performance.now();
  const slowClock = vi.spyOn(performance, "now").mockImplementation(() => (ticks += 60));
  press("ctrl+b", "enter");
  expect(session.dialog.title).toMatch(/^Going back to/);
  type("\x1b");
  slowClock.mockRestore();
  await until("Cancelled");
  expect([session.rack === rack, rack.timeMs]).toEqual([true, 4000]);
});

test("it asks before it undoes an unsaved edit", async () => {
  const { session, rack, type, until, press } = open("Ladder");
  type("aCLR N200:0\r\x02\r");
  await until("would undo an edit");
  expect(rack.timeMs).toBe(4000);
  press("down", "enter");
  await until("Back at");
  expect(() => session.rack.get("N200:0")).toThrow();
});

test("a saved scenario has the marks of the run that was kept", async () => {
  const { session, type, until, wait, back } = open("Ladder", counter());
  const path = join(folderWith({}), "mine");
  const mark = (point: string) => type(`\x05another\r${point}\r`);
  session.perform({ kind: "set", point: "B3/0", value: 1 });
  wait(100);
  mark("O:001/0");
  wait(100);
  mark("N7:0");
  await back("scan");
  type(`\x05save\r${path}\r`);
  await until(/with\s+1\s+expectation\.\s+It\s+passes\s+mvi71/);
  expect(readFileSync(`${path}.scenario.yaml`, "utf8")).toMatch(/- expect: \{ O:001\/0: 1 \}\n$/);
});

test("why tells of the new course, and nothing of what was undone", async () => {
  const { session, back, wait } = open("Ladder", rackOfRungs(["XIC B3/0 MOV N7:0 N7:1"]));
  const why = () =>
    session.historian.why("N7:1").steps.map(({ point, value, by }) => `${point}=${value} ${by}`);
  session.perform({ kind: "set", point: "B3/0", value: 1 });
  for (const value of [11, 22]) {
    session.perform({ kind: "set", point: "N7:0", value });
    wait(1000);
  }
  expect(why()).toEqual(["N7:1=22 rung", "N7:0=22 set"]);
  await back("another\rN7:1");
  await back("");
  expect(why()).toEqual(["N7:1=11 rung", "N7:0=11 set"]);
  session.perform({ kind: "set", point: "N7:0", value: 33 });
  wait(100);
  expect(why()).toEqual(["N7:1=33 rung", "N7:0=33 set"]);
});
