import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { describe, expect, test } from "vitest";
import { folderWith, mvi71 } from "../testing/cli.js";
import { fitted, MIXER } from "./testing/fitting.js";

const HEADER = "Name,Slave,Address,Type,Access,Port\n";
const LEVEL = `${HEADER}Level,5,40701,float32,,\n`;
const ARGUMENTS = ["fit", "mixer.PC5", "--slot", "0.3.0", "--points", "points.csv", "--to", "fitted.PC5"];

test("it prints each point's address and good bit, and never overwrites", () => {
  const folder = folderWith({ "mixer.PC5": MIXER, "points.csv": LEVEL });
  const { status, stdout, stderr } = mvi71([...ARGUMENTS, "--line", "9600,8E1", "--json"], folder);
  expect([status, stderr]).toEqual([0, ""]);
  const { points, ports, configuration } = JSON.parse(stdout);
  expect(points).toMatchObject([{ name: "Level", address: expect.stringMatching(/^F\d+:0$/) }]);
  expect(ports[0].line).toBe("9600,8E1, RTU");
  const prints = [points[0].address, points[0].good, `${configuration}:12,L4`].flatMap((point) => [
    "--print",
    point,
  ]);
  // 4148h is the high word of the float 12.5.
  const run = mvi71(["run", "fitted.PC5", "--set", "port1.slave5:40701=0x4148", ...prints], folder);
  expect(run.stdout.match(/= .*/g)).toEqual(["= 12.5", "= 1", "= [9600, 2, 8, 1]"]);

  const written = readFileSync(join(folder, "fitted.PC5"));
  expect(mvi71(ARGUMENTS, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("fitted.PC5"),
  });
  expect(readFileSync(join(folder, "fitted.PC5"))).toEqual(written);
});

test("a bad row gives exit 2 with its number, and nothing is written", () => {
  const folder = folderWith({ "mixer.PC5": MIXER, "points.csv": `${LEVEL}Flow,1,30001,int16,write,\n` });
  const { status, stderr } = mvi71(ARGUMENTS, folder);
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining("points.csv:3: An input register cannot be written"),
  ]);
  expect(readdirSync(folder).sort()).toEqual(["mixer.PC5", "points.csv"]);
});

test("a rack file that adds a ladder file or a symbol twice is refused at its line", () => {
  const load = (keys: string) => () => new RackLoader().loadRackText("r.yaml", `version: 1\n${keys}`);
  expect(load("ladders: { 7: MINE }")).toThrow("r.yaml:2: The program has a file 7 already");
  expect(load("symbols: [{ name: mcm_ok, address: N7:1 }]")).toThrow(/r.yaml:2: .* is the symbol of B3:0\/2/);
  expect(load("symbols: [{ name: MINE, address: B3/2 }]")).toThrow("has the symbol MCM_OK already");
  expect(load("symbols: [{ name: MINE, address: pump }]")).toThrow("is not a PLC-5 address");
});

describe("what is refused", () => {
  test.each([
    ["A,,40001,int16,,", "has no Slave"],
    ["A,0,40001,int16,,", 'Slave cannot be "0"'],
    ["A,pump,40001,int16,,", 'Slave cannot be "pump"'],
    ["A,1,40001,int16,,3", 'Port cannot be "3"'],
    ["A,1,40001,int16,R/W,", "two rows for both"],
    ["A,1,,,,", "has no address"],
    ["A,1,4x,int16,,", "is not an address"],
    ["A,1,40001,string,,", "cannot be fitted"],
    ["A,1,40001,float64,,", "no 64-bit number"],
    ["A,1,40001,int64,write,", "no 64-bit number"],
    ["A,1,465536,int32,,", "past the last address"],
    ["A,1,10001,bit,write,", "A discrete input cannot be written"],
    ["A,1,7,bit,read,", "Add a Table column"],
  ])("the row %s", (row, cause) => {
    expect(() => fitted(`${LEVEL}${row}\n`)).toThrow(new RegExp(`points.csv:3: .*${cause}`));
  });

  test("two rows that write one register", () => {
    expect(() => fitted(`${HEADER}A,1,40001,int32,write,\nB,1,40002,int16,write,\n`)).toThrow(
      /:3: .*row 2 both write 40002/,
    );
  });

  test("too many commands, or too many words", () => {
    const scattered = Array.from({ length: 101 }, (_, index) => `,1,${40001 + 2 * index},int16,,\n`);
    expect(() => fitted(HEADER + scattered.join(""))).toThrow(
      /:102: There are too many points: port 1 would need 101/,
    );
    const wide = Array.from({ length: 1260 }, (_, index) => `,1,${40001 + 4 * index},int64,,\n`);
    expect(() => fitted(HEADER + wide.join(""))).toThrow(
      /csv:\d+: There are too many points: .* which has 5000/,
    );
  });

  test.each([
    ["Name,Address\nA,40001\n", {}, "no Slave column"],
    [HEADER, {}, "No point follows"],
    [LEVEL, { slot: "0.2.0" }, "The slot is taken: file 2, rung 2"],
    [LEVEL, { slot: "0.0.0", target: null }, "The slot is taken"],
    [
      LEVEL,
      { target: "r.yaml", files: { "r.yaml": "program: mixer.PC5\ncards: [{ group: 6 }]" } },
      "has a card in",
    ],
    [LEVEL, { slot: "0.8.0" }, "is not a slot"],
    [LEVEL, { line: "9601" }, "cannot run at 9601 baud"],
    [LEVEL, { line: "9600,7E1" }, "RTU needs 8 data bits"],
    [LEVEL, { line: "fast" }, "does not describe a line"],
    [LEVEL, { to: "fitted.txt" }, "ends in .PC5 or .yaml"],
    [LEVEL, { to: "points.PC5" }, "would be read as the symbols"],
    [LEVEL, { map: "numbring: wire" }, 'Did you mean "numbering"'],
  ])("case %#", (points, options, cause) => {
    expect(() => fitted(points, options)).toThrow(cause);
  });

  test.each([
    ["modules: [{ port1: { slaves: [{ id: 5, functions: [4] }] } }]", /csv:2: .*did not move.*error 1/],
    ["modules: [{ port1: { slaves: [{ id: 5, baud: 9600 }] } }]", /csv:2: .*did not move.*error -11/],
    ["rungs: [MOV 99 N7:15, 'MOV 1 N7:[N7:15]']", /the processor faulted/],
  ])("points that do not move in a rack with %s", (keys, cause) => {
    expect(() =>
      fitted(LEVEL, { target: "r.yaml", files: { "r.yaml": `program: mixer.PC5\n${keys}` } }),
    ).toThrow(cause);
  });
});

describe("warnings", () => {
  test.each([
    [LEVEL, { slot: "0.1.0" }, "may hold an input or output card"],
    [LEVEL, { files: { "mixer.PC5": MIXER.replace("PLC5_30", "PLC5_15") } }, "Classic PLC-5"],
    [`${HEADER}Run,2,40101.1,bit,write,\n`, {}, "All of 40101 is written"],
    ["Slave,Address,Colour\n1,40001,red\n", {}, 'not used: "Colour"'],
  ])("case %#", (points, options, warning) => {
    expect(fitted(points, options).report.warnings).toEqual([expect.stringContaining(warning)]);
  });

  test("sound input draws none", () => {
    expect(fitted(`${LEVEL}Run,2.0,00001,bit,write,2.0\n`, { slot: "0.1.1" }).report.warnings).toEqual([]);
    const settled = fitted("Slave,Address,Colour\n1,40001,red\n", {
      map: "ignore: [Colour], numbering: wire",
    });
    expect(settled.report).toMatchObject({ warnings: [], points: [{ register: "440002" }] });
  });
});
