import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { FAULTS } from "@mvi71/rack/inspect";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../../../../test/testing/cli.js";
import { openPane, rackWith, USUAL } from "../../testing/open-rack.js";
import { allParts, rackParts } from "./parts.js";

function openRack(rack?, size?) {
  const ui = openPane("Rack", rack, {}, size);
  return { ...ui, select: (id) => ui.session.destinations$.next({ kind: "part", id }) };
}

const plant = () => new Rack(new RackLoader().load(join(ROOT, "examples/plant/rack.yaml")));

describe("the picture", () => {
  test("the first screen has the chassis, the transfers, each port, and each slave with its values", () => {
    const { text, session, wait } = openPane("Debug", rackWith(), { startLesson() {} }, USUAL);
    session.perform({ kind: "set", point: "port1.slave5.holding:700", value: [901, 902] });
    wait(500);
    const shown = text();
    expect(shown).toMatch(/PLC-5 .* Backplane .* MVI71-MCM.*\n.*● PROC .* BTR reads \d+\/s .*● OK/);
    expect(shown).toMatch(/● Port 1 {2}master, RTU 19200 8N1[^]*● Port 2 {2}slave 1/);
    expect(shown).toMatch(/● 5 Level transmitter .* poll \d+ms {2}0 errors.*\n.*holding:700 +901 {2}902/);
    expect(shown).toMatch(/F12 +New here\? Start the lesson/);
  });

  test("all eight slaves of the plant stay beside the menu, and a float shows as one", () => {
    const { text, type, wait } = openPane("Debug", plant(), {}, USUAL);
    type("?");
    wait(500);
    const shown = text();
    expect(shown).toMatch(/MAIN MENU[^]*Esc=Exit Program/);
    expect(shown.match(/─● \d\d \w/g)).toHaveLength(8);
    // Its rack file gives the inlet flow a sine from 290 to 330, low word first.
    expect(shown).toMatch(/11 Inlet flow.*\n.*│ +(29|3[0-2])\d\.\d+ /);
  });

  test("the poll time is the command's interval, where it has one", () => {
    const { text, wait } = openPane("Debug", rackWith({ data: { "N11:2": 2 } }), {}, USUAL);
    wait(6000);
    expect(text()).toMatch(/● Slave 5 .* poll 2\.[01]s/);
  });

  test("a slave that is not simulated shows what the module read from it", () => {
    const rack = new Rack(new RackLoader().load(join(ROOT, "examples/two-modules/rack.yaml")));
    const { text, press, wait } = openPane("Debug", rack, {}, USUAL);
    // East's port 1 polls West's port 2, whose register 0 is its db:0.
    rack.set("port1.slave5.holding:700", 4321);
    wait(1000);
    press("ctrl+o");
    expect(text()).toMatch(/● Slave 1 .*\n.*holding:0 +4321 /);
  });

  test("a failure shows at its own part and at no other, in the picture and in the strip", () => {
    const { text, rows, rack, wait, resize } = openPane("Debug", rackWith(), {}, USUAL);
    expect(text()).not.toMatch(/×|FAULT/);
    rack.faults.start({ kind: "silent", slave: 2 });
    wait(12_000);
    expect(text()).toMatch(/× 2 Pump drive .* [1-9]\d* errors?.*\n.*FAULT silent +error -11: no reply/);
    expect(text().match(/×/g)).toHaveLength(1);
    resize(80, 24);
    expect(rows()[2]).toMatch(/● PLC-5 ◄═► ● MCM ─ ● Port 1: ●1 ×2 ●5 ─ ● Port 2 +× Slave 2/);
  });

  test("a transfer that nothing answers breaks its own arrow", () => {
    const { text, rack, wait } = openRack(rackWith(), USUAL);
    rack.faults.start({ kind: "btw" });
    wait(2000);
    expect(text()).toMatch(/◄─{9}.*\n.*─×─+►/);
  });

  test("a slave in trouble is brought into view where not all of them fit", () => {
    const { text, rack } = openPane("Debug", plant(), {}, { columns: 120, rows: 18 });
    expect(text()).not.toContain("Generator");
    rack.faults.start({ kind: "silent", slave: 50 });
    expect(text()).toMatch(/× 50 Generator[^]*↑ \d+ more/);
  });

  test("a light that flashed between two frames shows lit, and goes dark after the traffic ends", () => {
    const { rows, rack, type, wait } = openPane("Debug");
    type("V");
    wait(1000);
    expect([rack.get("led.CFG"), rows()[0]]).toEqual(["off", expect.stringContaining("● CFG")]);
    expect(rows()[0]).toContain("○ CFG");
  });
});

describe("faults", () => {
  test("every fault can be started and ended on the part that it strikes", () => {
    const { select, type, rack, session } = openRack();
    for (const kind of Object.keys(FAULTS)) {
      const part = allParts(rackParts(session)).find(({ faults }) => faults.some((one) => one.kind === kind));
      select(part.id);
      type(`\r${FAULTS[kind].deed} ${kind}\r`);
      if (session.dialog) type("\r");
      expect(rack.faults.active).toMatchObject([{ kind }]);
      type(" \r");
      expect(rack.faults.active).toEqual([]);
    }
  });

  test("one that is off reads as something to do, and only one that is on says what is wrong", () => {
    const { select, text, click, rows } = openRack(rackWith(), USUAL);
    select("port 1");
    expect(text()).toContain("Cut the cable");
    expect(text()).not.toMatch(/is open|FAULT|×/);
    click("Cut the cable");
    expect(text()).toMatch(/ON +End the cable fault +The cable is/);
    expect(rows()[1]).toContain("1 FAULT");
  });

  test("one slave's fault stays when the same fault of all slaves ends", () => {
    const { select, type, rack } = openRack();
    select("port 1 slave 5");
    type("\rsilent\r");
    select("port 1");
    type("\rsilent\r\r\r");
    expect(rack.faults.active).toMatchObject([{ kind: "silent", slave: 5 }]);
    type("c");
    expect(rack.faults.active).toEqual([]);
  });

  test("a fault goes to the module in view", () => {
    const { type, press, rack } = openRack(
      rackWith({ modules: [{ name: "west" }, { name: "east", group: 2 }] }),
    );
    press("ctrl+o", "right", "right");
    type("\rbattery\r");
    expect([rack.get("west.led.BAT"), rack.get("east.led.BAT")]).toEqual(["off", "on"]);
  });

  test("another card can be failed alone, and its words pinned", () => {
    const rungs = ["XIO BT21:0/EN BTR 002 1 0 BT21:0 N22:0 8 No"];
    const { select, type, wait, rack, press, text } = openRack(
      rackWith({ rungs, files: { BT21: 1, N22: 8 } }),
    );
    press("end");
    expect(text()).toContain(">Slot 2.1.0");
    type("\rchecksum\r");
    select("backplane");
    type("\rchecksum\r\r\r");
    expect(rack.faults.active).toMatchObject([{ kind: "checksum", slot: "2.1.0" }]);
    select("slot 2.1.0");
    type("c\rpin what\r77\r");
    wait(100);
    expect(rack.get("N22:0")).toBe(77);
  });
});

test("Program stops the ports by backplane failure, and the screen says so", () => {
  const { type, wait, rows, text } = openRack();
  type("kprogram\r");
  wait(6000);
  expect(rows()[0]).toMatch(/^ PROG/);
  expect(text()).toMatch(
    /Backplane failure has stopped port1 and port2\.[^]*× Port 1 .* stopped by backplane/,
  );
});

test("with the power off, every light is dark", () => {
  const { type, text } = openRack();
  type("\rpower off\r");
  expect(text()).toMatch(/^ OFF[^●]*$/);
});

test.each([
  ["address", "address\r6\r", "address 6"],
  ["baud rate", "baud\r9600\r", "RTU 9600 8N1"],
])("a slave with another %s stops answering, and the others go on", (_, keys, shown) => {
  const { select, type, wait, rack, text } = openRack();
  select("port 1 slave 5");
  type(`\r${keys}`);
  wait(3000);
  expect(text()).toContain(shown);
  expect(rack.get("port1.error:0,L2")).toEqual([-11, 0]);
});

test("a click on a part of the first screen opens it in the Rack pane", () => {
  const { click, text } = openPane("Debug", rackWith(), {}, USUAL);
  click("Pump drive");
  expect(text()).toMatch(/\[Rack\][^]*Slave 2, Pump drive/);
});
