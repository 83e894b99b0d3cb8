import { changesOf } from "@mvi71/rack/operate";
import { expect, test } from "vitest";
import { openPane, rackWith } from "../testing/open-rack.js";
import { Rewind } from "./rewind.js";

function open(pane: string, rack) {
  let rewind;
  const ui = openPane(pane, rack, { setUp: (session) => (rewind = new Rewind(session)) });
  const flag = (): void => {
    // The way back then starts from a checkpoint that was taken after what came before.
    ui.wait(120_000);
    ui.session.perform({ kind: "set", point: "I:000/7", value: 1 });
    ui.wait(100);
  };
  return { ...ui, flag, backToFlag: () => rewind.back({ to: "change", point: "I:000/7" }) };
}

test("Ctrl+Z takes back the edits that were made before the moment, even one that was undone after it", async () => {
  const { session, type, press, wait, flag, backToFlag } = open("Ladder", rackWith());
  const rungs = () => session.rack.plan.program.rungs.length;
  const loaded = rungs();
  type("aCLR N13:0\raCLR N13:1\r");
  flag();
  press("ctrl+z");
  type("aCLR N13:2\r");
  wait(100);
  changesOf(session.rack).markSaved();
  await backToFlag();
  expect([rungs(), changesOf(session.rack).lastChange]).toEqual([
    loaded + 2,
    expect.stringContaining("N13:1"),
  ]);
  press("ctrl+z", "ctrl+z");
  expect([rungs(), changesOf(session.rack).lastChange]).toEqual([loaded, undefined]);
});

test("edits that were saved stay saved", async () => {
  const { session, type, flag, backToFlag } = open("Ladder", rackWith());
  type("aCLR N13:0\r");
  changesOf(session.rack).markSaved();
  flag();
  await backToFlag();
  expect(changesOf(session.rack).isUnsaved).toBe(false);
});

test("the Debug pane has only what was printed by then, and goes on from there", async () => {
  const { type, wait, rows, flag, backToFlag } = open("Debug", rackWith());
  const terminal = () => rows().slice(2, 19);
  const ask = (key: string): void => {
    type(key);
    wait(1000);
  };
  ask("V");
  flag();
  const before = terminal();
  ask("?");
  const after = terminal();
  expect(after).not.toEqual(before);
  await backToFlag();
  expect(terminal()).toEqual(before);
  ask("?");
  expect(terminal().slice(0, 10).join("")).not.toBe(before.slice(0, 10).join(""));
});
