import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { listRegisters } from "@mvi71/rack/review/check";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import {
  type Changes,
  checkFiles,
  COMMANDS,
  plantFiles,
  SLAVE_PORT,
  third,
} from "../testing/checked-plant.js";
import { folderWith, mvi71 } from "../testing/cli.js";

const planOf = (changes: Changes, more = {}) =>
  new RackLoader().load(join(folderWith({ ...plantFiles(changes), ...more }), "rack.yaml"));
const rowsOf = (changes: Changes, more = {}) => listRegisters(planOf(changes, more));
const outline = (rows: ReturnType<typeof listRegisters>) =>
  rows.map(({ register, access, by, db, address }) => `${register} ${access} ${by} db:${db} ${address}`);
const withSlave = (slave: object) => ({
  modules: [{ rack: 1, group: 3, port1: { slaves: [{ id: 5, ...slave }] } }],
});

describe("which register is which address", () => {
  it("leads from the device's map to the rungs", () => {
    const rows = rowsOf(
      {
        rungs: { float: "COP #N45:0 #F8:0 1", test: "GRT F8:0 5.0 OTE B3/1", speed: "MOV 7 N46:1" },
        ...withSlave({ name: "Meter", map: "map.csv" }),
      },
      { "map.csv": "Address,Name,Type\n40701,Flow,float32\n40703,State,uint16\n40704,Spare,uint16" },
    );
    expect(rows).toHaveLength(6);
    expect(rows[1]).toEqual({
      ...{
        module: "mcm",
        port: 1,
        slave: 5,
        device: "Meter",
        register: "40702",
        name: "Flow",
        type: "float32",
      },
      ...{ access: "read", by: "list", command: 0, db: 1, address: "N45:1", copy: "F8:0", half: "low" },
      rungs: [9, 10].map((rung) => ({ file: 2, rung })),
    });
    expect(rows[5]).toMatchObject({
      register: "40102",
      db: 201,
      address: "N46:1",
      rungs: [{ file: 2, rung: 11 }],
    });
  });

  it("names the other end of a calculation only if there is one", () => {
    const rungs = {
      wide: "BST MOV N45:0 F8:9 NXB CPT F8:0 F8:9 * 65536.0 + N45:1 BND",
      speed: "BST MUL F8:1 100.0 F8:8 NXB GRT F8:8 5000.0 MOV 5000.0 F8:8 NXB MOV F8:8 N46:0 BND",
      sum: "ADD N7:0 N7:1 N46:1",
    };
    expect(rowsOf({ rungs }).map(({ scaled }) => scaled)).toEqual([
      "F8:0",
      "F8:0",
      undefined,
      undefined,
      "F8:1",
      undefined,
    ]);
  });

  it("gives the address at which a run finds each value, through a word swap and for bits", () => {
    const plan = planOf({ data: { "N41:4": 1, ...third(1, 163, 0, 20, 0, 5, 2, 30) } });
    const rows = listRegisters(plan).filter(({ access }) => access === "read");
    expect(rows).toHaveLength(24);
    const valueOf = (register: string) =>
      register[0] === "1" ? Number(Number(register) % 3 === 0) : Number(register) - 40000;
    const rack = new Rack(plan);
    rack.setPower("on");
    for (const { register } of rows) rack.set(`port1.slave5:${register}`, valueOf(register));
    rack.runFor(5000);
    expect(rows.map(({ address }) => rack.get(address!))).toEqual(
      rows.map(({ register }) => valueOf(register)),
    );
  });

  it("has a disabled command only if the ladder can queue it, and the check then accepts it", () => {
    const data = { "N41:0": COMMANDS.with(10, 0) };
    const queueing = (condition: string) => ({
      data,
      rungs: {
        commands: `BST EQU N31:1 6000 COP #N41:0 #N32:1 60 NXB ${condition} BST MOV 5001 N32:0 NXB MOV 1 N32:1 BND BND`,
      },
    });
    const writesOf = (changes: Changes) => outline(rowsOf(changes)).slice(4, 5);
    expect(writesOf({ data })).toEqual([]);
    expect(writesOf(queueing("EQU N31:0 -1"))).toEqual(["40101 write queued db:200 N46:0"]);
    expect(writesOf(queueing("XIC I:000/0"))).toEqual(["40101 write if-queued db:200 N46:0"]);
    expect(checkFiles(plantFiles(queueing("EQU N31:0 -1"))).findings).toEqual([]);
  });

  it("has what a slave port serves, by its offsets", () => {
    const data = { ...SLAVE_PORT, "N40:49": 100, "N40:48": 200, "N40:46": 200, "N40:50": 0 };
    const served = outline(
      rowsOf({ data, rungs: { bit: "XIC B3/1 OTE N46:1/3" } }).filter(({ port }) => port === 2),
    );
    expect(served).toEqual(
      expect.arrayContaining([
        "40001 read served db:100 N45:100",
        "40011 write served db:110 N45:110",
        "40101 read served db:200 N46:0",
        "30001 read served db:0 N45:0",
        "00020 read served db:201 N46:1/3",
      ]),
    );
    expect(served.filter((row) => row.includes("db:50 "))).toEqual([]);
  });
});

describe("the as-built document", () => {
  it("keeps a user's text as text, and replaces only its own files", () => {
    const name = '=HYPERLINK("x");@SUM(1)<script>';
    const folder = folderWith({ ...plantFiles(withSlave({ name })), "mine.csv": "a,b\n" });
    const run = (...flags: string[]) => mvi71(["check", "rack.yaml", ...flags], folder);
    const read = (file: string) => readFileSync(join(folder, file), "utf8");
    expect(run("--csv", "a.csv", "--report", "a.html").stdout).toContain(`[${name}, 40701-40704]`);
    const { status, stdout } = run("--csv", "a.csv", "--report", "a.html", "--json");
    const { data } = Papa.parse<Record<string, string>>(read("a.csv"), {
      header: true,
      skipEmptyLines: true,
    });
    expect([status, data.map(({ address }) => address)]).toEqual([
      0,
      JSON.parse(stdout).registers.map(({ address }) => address),
    ]);
    expect(data[0].device).toBe(`'=HYPERLINK("x");'@SUM(1)<script>`);
    expect(read("a.html")).toContain("40701-40704");
    expect(read("a.html")).not.toContain("<script");
    expect(run("--csv", "mine.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("left alone"),
    });
    expect(read("mine.csv")).toBe("a,b\n");
    expect(run("--csv", "b", "--report", "b").status).toBe(2);
  });
});
