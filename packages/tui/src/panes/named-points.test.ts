import { expect, test } from "vitest";
import { openPane, rackWith } from "../testing/open-rack.js";

const WIDE = { columns: 160, rows: 30 };
const MAP =
  "Address,Name,Type,Scale,Unit,Value,Offset\n40701,Level,int16,0.1,%,90.5,-10\n40702,Flow,float,,m3/h,12.5\n40704,Total,float";
const paneOf = (title) => {
  const keys = { data: { "N10:25": 1 }, modules: [{ port1: { slaves: [{ id: 5, map: "m.csv" }] } }] };
  return openPane(title, rackWith(keys, { "m.csv": MAP }), {}, WIDE);
};

test.each(["port1.slave5.flow", "port1.slave5:40702"])(
  "Data goes to %s, and lists the map's names",
  (point) => {
    const { type, press, text } = paneOf("Data");
    type(`g${point}\r`);
    expect(text()).toMatch(/701 +>16712 +Flow = 12\.5 m3\/h/);
    press("up");
    expect(text()).toMatch(/700 +>1005 +Level = 90\.5 %/);
  },
);

test("Data names the database word that a point is read into", () => {
  const { type, text } = paneOf("Data");
  type("gdb:1\r");
  expect(text()).toContain("read from slave 5 holding:701, Flow");
});

test("the picture gives a slave's values by their names, in engineering units", () => {
  expect(paneOf("Debug").text()).toContain("Level 90.5 %  Flow 12.5 m3/h");
});

test("Traffic names what a request asks for, and gives the reply in engineering units", () => {
  const { text, press } = paneOf("Traffic");
  press("down", "enter");
  expect(text()).toContain("at 700 (Level, Flow, Total)");
  expect(text()).toContain("(Level 90.5 %, Flow 12.5 m3/h, part of Total)");
});
