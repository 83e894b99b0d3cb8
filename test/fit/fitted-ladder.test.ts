import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fitted, MIXER, running } from "./testing/fitting.js";
import { wordsOf } from "./testing/point-lists.js";

const STATION = `Name,Slave,Address,Type,Access
Level,5,40701,int16,
Flow,1,30001,float32,
Run,2,40101,uint16,write
`;
const [LEVEL, DRIVE] = ["port1.slave5.holding:700", "port1.slave2.holding:100"];

/** The enable, count, swap code, slave, function and device address of each of port 1's commands. */
function commandsOf(result: ReturnType<typeof fitted>) {
  const rack = running(result);
  const { file, commands } = result.report.ports[0];
  return Array.from({ length: commands }, (_, index) =>
    (rack.get(`${file}:${index * 10},L8`) as number[]).filter((_, at) => at !== 1 && at !== 2),
  );
}

function rows(count: number, row: (index: number) => string) {
  return Array.from({ length: count }, (_, index) => `${row(index)}\n`).join("");
}

describe("commands", () => {
  test("points that touch share a command, and a gap, a table, a device or a direction parts them", () => {
    const list = `Slave,Address,Type,Word order,Access
1,40003,int16,,
1,40001,float32,CDAB,
1,40005,int16,,
1,30004,int16,,
2,40001,float32,CDAB,
2,40003,uint32,CDAB,
2,40005,int16,,write
2,00001,bit,,write
2,00002,bit,,write
`;
    expect(commandsOf(fitted(list))).toEqual([
      [1, 3, 0, 1, 3, 0],
      [1, 1, 0, 1, 3, 4],
      [1, 1, 0, 1, 4, 3],
      [1, 4, 1, 2, 3, 0],
      [0, 1, 0, 2, 6, 4],
      [0, 2, 0, 2, 15, 0],
    ]);
  });

  test("a Max Count splits a run, but never a value", () => {
    const list = `Slave,Address,Type,Max Count\n${rows(4, (index) => `1,${40001 + 2 * index},float32,${index ? "" : 5}`)}`;
    expect(commandsOf(fitted(list)).map(([, count]) => count)).toEqual([4, 4]);
  });

  test("the devices of a rack file give their limits, and keep their values", () => {
    const rack = `program: mixer.PC5
modules:
  - port1: # the line to the pump house
      slaves: [{ id: 1, maxCount: 2, functions: [3, 6], rest: 20ms, delay: 700ms, holding: { 0: 41 } }]
`;
    const list = `Name,Slave,Address,Access\n${rows(5, (index) => `P_${index},1,${40001 + index},${index > 2 ? "write" : ""}`)}`;
    const result = fitted(list, { target: "rack.yaml", files: { "rack.yaml": rack }, to: "fitted.yaml" });
    expect(commandsOf(result).map(([, count, , , code]) => [count, code])).toEqual([
      [2, 3],
      [1, 3],
      [1, 6],
      [1, 6],
    ]);
    expect(running(result).get("P_0")).toBe(41);
    expect(readFileSync(result.path, "utf8")).toContain("the line to the pump house");
  });

  test("a port that is an alias of another gets only its own devices", () => {
    const rack = "program: mixer.PC5\nmodules: [{ port1: &line { slaves: [{ id: 1 }] }, port2: *line }]";
    const options = { target: "rack.yaml", files: { "rack.yaml": rack }, to: "fitted.yaml" };
    const { ports } = fitted("Slave,Port,Address\n2,2,40001\n3,1,40001\n", options).after().modules[0];
    expect(ports.map(({ slaves }) => slaves.map(({ id }) => id).join())).toEqual(["1,3", "1,2"]);
  });

  test("a Function column chooses how one register is written", () => {
    expect(commandsOf(fitted("Slave,Address,Function,Access\n1,40001,16,write\n"))).toEqual([
      [0, 1, 0, 1, 16, 0],
    ]);
  });

  test("a full command list and areas of several files work", () => {
    const list = `Slave,Address,Type,Access\n${rows(1100, (index) => `${1 + Math.floor(index / 11)},${40001 + 2 * (index % 11)},float32,${index < 550 ? "" : "write"}`)}`;
    const { report } = fitted(list, { line: "115200" });
    expect(report.ports[0].commands).toBe(100);
    expect(Math.max(...Object.values(report.files))).toBeLessThanOrEqual(1000);
  }, 30_000);
});

describe("values", () => {
  test.each([
    ["int16", 0.1, -5000, -32768],
    ["int16", 0.1, 12.34, 123],
    ["uint16", 0.1, -1, 0],
    ["uint16", 0.1, 6000, 60000],
    ["uint16", 0.1, 1e9, 65535],
    ["int32", 1, -1, -1],
    ["int32", 1, 65536, 65536],
    ["int32", 1, 131072, 131072],
    ["int32", 1, 32768, 32768],
    ["int32", 1, 65535.75, 65536],
    ["int32", 1, -1e12, -(2 ** 31)],
    ["int32", 1, 1e12, 2 ** 31 - 128],
    ["uint32", 1, 2 ** 31, 2 ** 31],
    ["uint32", 1, 3e9, 3e9],
    ["uint32", 1, 1e12, 2 ** 32 - 256],
  ] as const)("%s with scale %d writes %d as %d, with no overflow", (type, scale, value, raw) => {
    const result = fitted(`Name,Slave,Address,Type,Scale,Access\nOut,1,40001,${type},${scale},write\n`);
    const rack = running(result, { [result.point("Out").address]: value });
    rack.runFor("200ms");
    const words = wordsOf({ type, order: "ABCD", raw });
    expect([rack.get(`port1.slave1.holding:0,L${words.length}`)].flat()).toEqual(words);
    expect(rack.get("S:10/14")).toBe(0);
  });

  test("wide, signed, shifted and bit values are read as the device means them", () => {
    const result = fitted(`Name,Slave,Address,Type,Scale,Value offset,Word order
Energy,1,40001,uint32,,,
Debt,1,40003,int64,,,CDAB
Heat,1,40007,int16,0.5,-40,
Alarm,1,40008.15,bit,,,
Odd,1,40009,int16,,,BADC
`);
    const rack = running(result, {
      "port1.slave1.holding:0": [0xf000, 0, -5, -1, -1, -1, 100, 0x8000, 0x3412],
    });
    expect(
      ["ENERGY", "DEBT", "HEAT", "ALARM", "ODD"].map((name) => Math.fround(rack.get(name) as number)),
    ).toEqual([0xf0000000, -5, 10, 1, 0x1234]);
  });

  test("a written point starts with its row's value", () => {
    const rack = running(
      fitted("Slave,Address,Scale,Value,Access\n1,40001,0.1,50,write\n1,40002,,40000,write\n"),
    );
    expect(rack.get("port1.slave1.holding:0,L2")).toEqual([500, 40000 - 65536]);
  });
});

describe("failures", () => {
  function station() {
    const result = fitted(STATION);
    const rack = running(result, { [LEVEL]: 500, RUN: 1 });
    const isGood = (name: string) => rack.get(result.point(name).good) === 1;
    return { rack, isGood, report: result.report };
  }

  test("a warm boot happens once, reads a changed command, and lets no zero through either way", () => {
    const { rack, isGood, report } = station();
    const states: string[] = [];
    rack.events$.subscribe((event) => event.kind === "module" && states.push(event.state));
    rack.set(`${report.ports[0].file}:7`, 10);
    rack.set("port1.slave1.input:10", { float: 2.5, order: "ABCD" });
    rack.set(report.warmBoot, 1);
    expect(() => rack.runUntil(() => rack.get(DRIVE) !== 1 || rack.get("LEVEL") !== 500, "5s")).toThrow(
      "not true",
    );
    expect(states).toEqual(["booting", "configuring", "running"]);
    expect([rack.get("FLOW"), isGood("Flow"), rack.get(report.warmBoot)]).toEqual([2.5, true, 0]);
  });

  test.each(["backplane", "btr", "btw", "checksum", "cable"] as const)(
    "a stop given during fault %s arrives after it",
    (fault) => {
      const { rack, isGood } = station();
      rack.fault(fault, { for: "12s" });
      rack.runFor("5s");
      rack.set("RUN", 0);
      expect(() => rack.runUntil(() => ["Level", "Flow", "Run"].some(isGood), "6.9s")).toThrow("not true");
      rack.runUntil(() => rack.get(DRIVE) === 0 && isGood("Run") && isGood("Level"), "8s");
    },
  );

  test.each([STATION, STATION.replace(/Level.*\nFlow.*/, "Open,1,00001,bit,write")])(
    "a write to a dead device is never good (%#)",
    (list) => {
      const result = fitted(list);
      const rack = running(result);
      rack.fault("silent", { slave: 2 });
      rack.power("cycle");
      rack.runFor("50ms");
      expect(() => rack.runUntil(() => rack.get(result.point("Run").good) === 1, "15s")).toThrow("not true");
      expect(rack.get(result.report.points[0].good)).toBe(1);
    },
  );

  test("on a long list, a cut cable shows within seconds, and one dead device takes no other down", () => {
    const result = fitted(
      `Slave,Address\n${rows(40, (index) => `${1 + (index >> 1)},${40001 + 2 * index}`)}`,
    );
    const rack = running(result);
    const goodCount = () => result.report.points.filter(({ good }) => rack.get(good) === 1).length;
    const counts = new Set<number>();
    rack.fault("silent", { slave: 7 });
    for (let step = 0; step < 150; step++) counts.add((rack.runFor("100ms"), goodCount()));
    expect([...counts]).toEqual([40, 39, 38]);
    rack.fault("cable");
    rack.runFor("5s");
    expect(goodCount()).toBe(0);
  });

  test("a device that was dead through a boot is good only with its real value", () => {
    const { rack, isGood } = station();
    rack.fault("silent", { slave: 5, for: "12s" });
    rack.set(LEVEL, 600);
    rack.power("cycle");
    rack.runUntil(() => isGood("Flow") && isGood("Run") && !isGood("Level"), "11s");
    expect(rack.get("LEVEL")).toBe(500);
    rack.runUntil(() => isGood("Level"), "8s");
    expect(rack.get("LEVEL")).toBe(600);
  });
});

describe("the program", () => {
  test("a main file that may end early gets the call first, and the listed main program is the one", () => {
    const program = `${MIXER.replace("DATA B3", `DATA S:127\n${"0 ".repeat(80)}5\n\nDATA B3`)}\nLADDER 5\nSOR TND EOR\n`;
    expect(fitted(STATION, { files: { "mixer.PC5": program } }).report.call).toEqual({ file: 5, rung: 0 });
    expect(fitted(STATION).report.call).toEqual({ file: 2, rung: 3 });
  });

  test.each([
    ["plain rung text", "XIC I:000/0 OTE O:001/0\n", "mixer.PC5"],
    ["no program", "program: none\n", "rack.yaml"],
  ])("%s can be fitted", (_, text, target) => {
    expect(running(fitted(STATION, { target, files: { [target]: text } }), { [LEVEL]: 7 }).get("LEVEL")).toBe(
      7,
    );
  });

  test.each([
    ["mixer.CSV", '"O:001/0","0","LEVEL","Mixer",""\n"B3:0","0","","Only described",""\n'],
    ["mixer.CSV", "Address;Symbol;Description\nO:001/0;LEVEL;Mixer\nB3:0;;Only described\n"],
    [
      "mixer.SY5",
      "ADDRESS.....SYMBOL......DES 1.......\nO:001/0     LEVEL       Mixer\nB3:0                    Only described\n",
    ],
  ])("the symbols of %s are kept, and none is used twice", (name, text) => {
    const result = fitted(STATION, { files: { [name]: text } });
    const { program, warnings } = result.after();
    expect(warnings).toEqual([]);
    expect([program.symbolAt("O:001/0").name, program.symbolAt("B3:0").description]).toEqual([
      "LEVEL",
      "Only described",
    ]);
    expect(result.point("Level").symbol).toBe("LEVEL_2");
  });

  test("a name that several devices have gets the device in front", () => {
    const { report } = fitted("Name,Slave,Address\nFlow,7,40001\nFlow,3,40001\n,3,40002\n");
    expect(report.points.map(({ symbol }) => symbol)).toEqual(["S7_FLOW", "S3_FLOW", "S3_40002"]);
  });

  test.each(["fitted.PC5", "fitted.yaml"])("in %s, a user's text stays text", (to) => {
    const name = '"%\nSOR OTL O:001/7 EOR % =cmd|x"';
    const result = fitted(
      `Name,Slave,Address,Scale,Unit\n${name},1,40001,0.1,"% ""x"" aaaaaaaaaaaaaaaaaaaa =1+1"\n`,
      { to },
    );
    const { program, warnings } = result.after();
    expect([warnings, program.usesOf("O:001/7")]).toEqual([[], []]);
    if (to.endsWith(".PC5"))
      expect(readFileSync(join(result.folder, "fitted.CSV"), "utf8")).not.toMatch(/"[=+@-]/);
  });
});

test("addresses that a tool wrote as decimals fit as whole numbers do", () => {
  const textOf = (end: string) =>
    readFileSync(
      fitted(`Name,Slave,Address,Type\nLevel,5,40701${end},int16\nReady,2,10001${end},bit\n`).path,
      "utf8",
    );
  expect(textOf(".0")).toBe(textOf(""));
});
