import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../../../../test/testing/cli.js";
import { openPane, rackWith } from "../testing/open-rack.js";
import { commandActions } from "./command-form.js";

it("adds a meter of word-swapped floats, boots the module, and the values reach the ladder", () => {
  const meter = {
    id: 7,
    holding: { 100: { float: 12.5, order: "CDAB" }, 110: { float: -3.25, order: "CDAB" } },
  };
  const rack = rackWith({ modules: [{ port1: { slaves: [{ id: 5 }, { id: 1 }, { id: 2 }, meter] } }] });
  const { press, type, text, wait } = openPane("Ladder", rack, { actions: commandActions });
  const count = rack.get("N10:25") as number;
  press("ctrl+a", "enter");
  type("7\t40101\t \t \t6\t\tN15:40");
  expect(text()).toContain("read 12 holding registers from slave 7 at 100 into db:40");
  type("\r\r\r");
  expect(text()).toContain("> Warm boot the module, by setting B3:1/0");
  expect(text()).not.toContain("not offered");
  expect([rack.get("N10:25"), rack.get(`N11:${count * 10},L8`)]).toEqual([
    count + 1,
    [1, 40, 0, 12, 1, 7, 3, 100],
  ]);
  press("enter");
  const [, rung, file] = /add a rung: (COP #N15:40 #(F\d+):0 6)/.exec(text())!;
  type(`a${rung}\r`);
  wait(6000);
  expect(rack.get(`${file}:0,L6`)).toEqual([12.5, 0, 0, 0, 0, -3.25]);
  press("ctrl+z", "ctrl+z");
  expect(rack.get("N10:25")).toBe(count);
});

it("says why it offers no warm boot, if no rung sends one", () => {
  const sample = readFileSync(join(ROOT, "examples/sample/sample.PC5"), "utf8");
  const program = sample.replaceAll("MOV 9998", "MOV 0");
  const rack = rackWith({ program: "a.PC5" }, { "a.PC5": program });
  const { press, type, text } = openPane("Ladder", rack, { actions: commandActions });
  press("ctrl+a", "enter");
  type("7\t40101\t \t \t6\t\tN15:40\r\r\r");
  expect(text()).toContain("A warm boot is not offered, because this program has no rung");
  expect(text()).not.toContain("Warm boot the module");
});
