import { join } from "node:path";
import { writeExport } from "@mvi71/plc-sim";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../../../test/testing/cli.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { Rack } from "../../hardware/rack/rack.js";
import { withEdits } from "../../operate/edit-program.js";
import { changeSheet, describeTotals, diffRacks, diffWithExport, sheetPage } from "./index.js";

const SAMPLE = new RackLoader().load();
/** For the tests that are not about the verdict. */
const BRIEFLY = { effort: 0.05 };

function load(name: string, files: Record<string, string>) {
  return new RackLoader({ skipUnsupported: true }).load(join(folderWith(files), name));
}

function exportOf(rungs: string[], data = "", symbols?: string) {
  const text = `START PLC5_40\n${data}\nLADDER 2\n${rungs.map((rung) => `SOR ${rung} EOR`).join("\n")}\n`;
  // A slow scan keeps the rehearsals short.
  return { ...load("a.PC5", { "a.PC5": text, ...(symbols && { "a.CSV": symbols }) }), scanTimeMs: 50 };
}

function savedAfter(plan, durationMs: number, act: (rack: Rack) => void) {
  const rack = new Rack(plan);
  rack.setPower("on");
  rack.runFor(durationMs);
  act(rack);
  return { ...load("saved.PC5", { "saved.PC5": writeExport(rack.processor) }), scanTimeMs: plan.scanTimeMs };
}

const withData = (plan, data: Record<string, number | number[]>) => ({
  ...plan,
  data: Object.entries(data).map(([point, value]) => ({ point, value, place: {} })),
});
const changesIn = ({ rungs }) => rungs.map(({ change, rung }) => `${change} ${rung}`);
const wordsIn = ({ data }) => data.map(({ where, from, to }) => `${where} ${from} ${to}`);
const pointsIn = ({ behaviour }) => behaviour.map(({ point }) => point);

describe("rungs", async () => {
  test("spelling is no difference", async () => {
    const data = "DATA B3:9\n0\nDATA N7:9\n0\nDATA F8:0\n0\nDATA T4:0\n0 0 0";
    const old = [
      "XIC B3/100 XIC T4:0.DN MOV 255 N7:0",
      "CPT N7:1 (N7:2+1)*2",
      "COP #N7:0 #N7:5 2",
      "GRT F8:0 5 OTE O:1/7",
    ];
    const respelt = [
      "xic B3:6/4  XIC T4:0/13 MOV 00FFh LEVEL",
      "CPT N7:1 ( N7:2 + 1 ) * 2",
      "COP N7:0 N7:5 2",
      "GRT F8:0 5.0 OTE O:001/07",
    ];
    expect((await diffRacks(exportOf(old, data), exportOf(respelt, data, "N7:0,0,LEVEL,Level\n"))).same).toBe(
      true,
    );
  });

  test.each([
    ["XIC B3/0 OTE B3/1", "XIO B3/0 OTE B3/1"],
    ["CPT N7:1 (N7:2+1)*2", "CPT N7:1 N7:2+1*2"],
    ["DIV N7:0 2 F8:0", "DIV N7:0 2.0 F8:0"],
    ["MOV #N7:0 N7:1", "MOV N7:0 N7:1"],
    ["XIC B3/0 TON T4:0 1.0 5 0", "XIC B3/0 TON T4:0 0.01 5 0"],
    ["XIC B3/0 TON T4:0 1.0 5 0", "XIC B3/0 TON T4:0 1.0 6 0"],
    ["BST XIC B3/0 NXB XIC B3/1 BND OTE B3/2", "XIC B3/0 XIC B3/1 OTE B3/2"],
    ["XIC B3/0 SFR 3 0", "XIC B3/0 SFR 4 0"],
  ])("%s is not %s, and no word is listed for it", async (old, changed) => {
    const report = await diffRacks(exportOf([old]), exportOf([changed]));
    expect([changesIn(report), report.data, report.same]).toEqual([["changed 0"], [], false]);
  });

  test("one insertion is one change, and a changed rung beside it is paired with its like", async () => {
    const rungs = [0, 1, 2, 3, 4].map((n) => `XIC B3/${n} MOV ${n} N7:${n}`);
    const changed = [
      "XIO I:000/0 OTE O:000/0",
      rungs[0],
      "CLR N7:4",
      "XIC B3/1 MOV 9 N7:1",
      rungs[2],
      rungs[4],
    ];
    const report = await diffRacks(exportOf(rungs), exportOf(changed));
    expect(changesIn(report)).toEqual(["added 0", "added 2", "changed 3", "removed 3"]);
    expect(report.rungs.map(({ at }) => at)).toEqual([0, 2, 3, 5]);
  });
});

describe("data", async () => {
  test("a saved export differs from its original in the seven words that were typed", async () => {
    const typed = {
      "N10:25": 6,
      "N11:50": 1,
      "N11:51": 40,
      "N11:53": 12,
      "N11:55": 7,
      "N11:56": 3,
      "N11:57": 100,
    };
    const saved = savedAfter(SAMPLE, 30_000, (rack) =>
      Object.entries(typed).forEach(([at, value]) => rack.set(at, value)),
    );
    const report = await diffRacks(SAMPLE, saved);
    expect(Object.fromEntries(report.data.map(({ where, to }) => [where, to]))).toEqual(typed);
    expect(report.data[0].meaning).toMatch(/Command Count: 6 commands \(was 5 commands\)/);
    expect(report.commands).toMatchObject([
      { from: null, to: expect.stringMatching(/^read 12 holding registers from slave 7/) },
    ]);
    expect([report.rungs, report.rack, report.reboots.length]).toEqual([[], [], 1]);
    expect(report.pollCycles[0].toMs).toBeGreaterThan(report.pollCycles[0].fromMs!);
  });

  test("a run is no difference, even one through a failure", async () => {
    const saved = savedAfter(SAMPLE, 10_000, (rack) => {
      rack.faults.start({ kind: "backplane" });
      rack.runFor(20_000);
    });
    const report = await diffRacks(SAMPLE, saved);
    expect([wordsIn(report), report.same]).toEqual([[], true]);
    expect(report.leftOut.count).toBeGreaterThan(20);
  });

  const station = () =>
    exportOf(
      [
        "XIO T4:0/DN TON T4:0 0.01 70 0",
        "XIC T4:0/DN CTU C5:0 999 0",
        "XIO B3/9 OTE B3/0",
        "GRT C5:0.ACC 100 BST OTL B3/1 NXB MOV 7 N7:2 BND",
        "GRT N7:0 900 MOV 900 N7:0",
        "XIC B3/8 COP #N7:5 #N7:1 1",
      ],
      "DATA B3:0\n0\nDATA N7:5\n500 20 0 0 0 20\nDATA F8:0\n1.5\nDATA T4:0\n0 70 0\nDATA C5:0\n0 999 0",
    );

  test("a setting is listed although a rung could write it, or shares its word with a coil", async () => {
    const saved = savedAfter(station(), 100_000, (rack) => {
      for (const [point, value] of [
        ["N7:0", 600],
        ["N7:1", 25],
        ["B3/4", 1],
        ["F8:0", 2.5],
        ["S:28", 700],
      ] as const)
        rack.set(point, value);
    });
    const report = await diffRacks(station(), saved);
    expect(wordsIn(report)).toEqual([
      "S:28 500 700",
      "B3/4 0 1",
      "N7:0 500 600",
      "N7:1 20 25",
      "F8:0 1.5 2.5",
    ]);
    expect(report.leftOut.unproven).toEqual(["B3/1"]);
    expect(wordsIn(await diffRacks(station(), saved, { all: true }))).toEqual(
      expect.arrayContaining(["N7:2 0 7", "B3/0 0 1", "N7:0 500 600"]),
    );
  });

  test("the verdict names a setting that was left out on a guess", async () => {
    const raised = (words: string) =>
      exportOf(["XIC B3/0 ADD N7:0 1 N7:0", "ADD N7:1 1 N7:1"], `DATA N7:1\n${words}`);
    const report = await diffRacks(raised("45 0"), raised("20 612"));
    expect(describeTotals(report)).toMatch(/been typed: N7:0 was 45 and is now 20\.$/);
    expect(changeSheet(report)[1]).toMatchObject({
      title: "Words that may have been typed",
      parts: [{ tone: "warning" }, { rows: [["N7:0", "45", "20"]] }],
    });
    expect(describeTotals(await diffRacks(raised("45 0"), raised("45 612")))).toBe("No differences.");
  });

  test("with no run between the two, what a rung might write was typed", async () => {
    const report = await diffRacks(station(), withData(station(), { "N7:2": 7, "B3/1": 1, "T4:0.PRE": 80 }));
    expect([wordsIn(report), report.rungs]).toEqual([["B3/1 0 1", "T4:0.PRE 70 80", "N7:2 0 7"], []]);
  });

  test("files, forces and sections that are not simulated are differences", async () => {
    const rungs = ["XIC B3/0 OTE O:000/0"];
    const old = exportOf(rungs, "DATA B3:0\n0\nDATA N7:1\n0 0\nDATA N9:0\n0\nCONFIG\nBAUD 9600");
    const changed = exportOf(
      rungs,
      "DATA B3:0\n0\nDATA N7:2\n0 0 4\nDATA F9:0\n0\nCONFIG\nBAUD 1200\nFORCE FO:000\n0X0001 0X0000",
    );
    const report = await diffRacks(old, changed);
    expect(report.files.map(({ change, file }) => `${change} ${file}`)).toEqual([
      "enlarged N7",
      "deleted N9",
      "created F9",
    ]);
    expect([wordsIn(report), report.unread]).toEqual([["N7:2 0 4"], ["CONFIG"]]);
    expect(report.forces[0]).toEqual({ where: "O:000/00", from: null, to: "forced on" });
  });
});

describe("behaviour", async () => {
  const edited = (text: string, data = {}) => {
    const rungEdits = [{ file: "test", programFile: 2, number: "end", change: "insert", text } as const];
    return withData(withEdits(SAMPLE, { rungEdits, dataFiles: [] }), data);
  };

  test("a limit that moves by one shows, with the value that showed it", async () => {
    const data = { "N10:25": 6, "N11:50": [1, 40, 0, 1, 0, 5, 3, 710] };
    const report = await diffRacks(
      edited("GRT N15:40 800 OTE O:003/0", data),
      edited("GRT N15:40 801 OTE O:003/0", data),
    );
    expect(report.behaviour).toMatchObject([
      { point: "O:003/00", from: 1, to: 0, inputs: { "N15:40": 801 } },
    ]);
    expect([report.reboots, report.pollCycles]).toEqual([[], []]);
  });

  test.each([
    ["a fixed", 500],
    ["a moving", "{ sine: { min: 0, max: 100, period: 10s } }"],
  ])("a limit that moves shows although the rack file gives %s value", async (_, value) => {
    const withLimit = (limit: number) =>
      load("rack.yaml", {
        "rack.yaml": `scanTime: 20ms
edits: [{ file: 7, rung: 0, insert: GRT N15:1 ${limit} OTE O:003/0 }]
modules: [{ port1: { slaves: [{ id: 5, holding: { 701: ${value} } }, { id: 1 }, { id: 2 }] } }]`,
      });
    expect((await diffRacks(withLimit(700), withLimit(720))).behaviour).toMatchObject([
      { point: "O:003/00", from: 1, to: 0, inputs: { "N15:1": 701 } },
    ]);
  });

  test("a timer is outlasted", async () => {
    const rungs = (preset: number) =>
      exportOf([`XIC I:000/1 XIO I:000/2 TON T4:0 1.0 ${preset} 0`, "XIC T4:0/DN OTE O:000/0"]);
    expect(pointsIn(await diffRacks(rungs(40), rungs(45)))).toEqual(["O:000/00"]);
  });

  test("other poll times change no value, however the rack file moves them", async () => {
    const report = await diffRacks(SAMPLE, withData(SAMPLE, { "N10:12": 9600, "N10:26": 20 }));
    expect([pointsIn(report), report.pollCycles.length]).toEqual([[], 1]);
  });

  test("a command that reads another register shows where it lands", async () => {
    expect(pointsIn(await diffRacks(SAMPLE, withData(SAMPLE, { "N11:7": 701 })))).toEqual(
      expect.arrayContaining(["N15:0", "N15:1"]),
    );
  });

  test("a changed on-delay that never ran out is named, and one that did is not", async () => {
    const delay = (condition: string, preset: number) =>
      exportOf([`${condition} TON T4:0 0.01 ${preset} 0`, "XIC T4:0/DN OTE O:001/0"], "DATA T4:0\n0 0 0");
    const neverDone = async (condition: string) =>
      (await diffRacks(delay(condition, 20), delay(condition, 30))).rehearsal.neverDone;
    expect([await neverDone("XIO T4:0/TT"), await neverDone("XIC I:000/0")]).toEqual([["T4:0"], []]);
  });

  test("a comparison that reads another word shows", async () => {
    const data = "DATA N7:9\n0\nDATA BT9:0\n0 0 0 0 0 0";
    const reading = (word: string) =>
      exportOf(["XIO BT9:0/EN BTR 000 1 0 BT9:0 N7:0 4 No", `GRT ${word} 500 OTE O:001/0`], data);
    expect(pointsIn(await diffRacks(reading("N7:0"), reading("N7:1")))).toEqual(["O:001/00"]);
  });

  test("a rung that was never true is named, and a finding is new or gone", async () => {
    const broken = edited("XIC B3/15 XIO B3/15 OTE O:003/0", { "N11:5": 99 });
    const report = await diffWithExport(broken, BRIEFLY);
    expect(report.rehearsal.neverTrue).toHaveLength(1);
    expect([report.findings.new.map(({ code }) => code), report.findings.gone]).toEqual([
      ["command-fails"],
      [],
    ]);
    expect((await diffRacks(broken, SAMPLE, BRIEFLY)).findings).toMatchObject({
      new: [],
      gone: [{ code: "command-fails" }],
    });
  });
});

test("the sheet has its steps in order, draws each rung, and keeps users' text as text", async () => {
  const old = exportOf(["XIC B3/0 OTE B3/1"], "DATA B3:0\n0\nDATA N7:0\n1");
  const changed = exportOf(
    ["XIC B3/0 CPT N9:0 N7:0 + 1"],
    "DATA B3:0\n0\nDATA N7:0\n2",
    "N7:0,0,GAIN,<script>\n",
  );
  const report = await diffRacks(old, changed);
  const titles = changeSheet(report).flatMap(({ role, title }) =>
    role === "result" || role === "verdict" ? [] : title,
  );
  expect(titles).toEqual(["Create or enlarge files", "Set words", "Edit rungs", "Reboot", "To back out"]);
  const page = sheetPage(report);
  expect(page.match(/<svg/g)).toHaveLength(2);
  expect(page).toContain("SOR XIC B3:0/0 CPT N9:0 N7:0 + 1 EOR");
  expect(page).toContain("&#60;script&#62;");
  expect(page).toContain("has not been compared with hardware");
});

describe("the reboot", async () => {
  const advice = async (old, changed) =>
    JSON.stringify(
      changeSheet(await diffRacks(old, changed, BRIEFLY)).find(({ title }) => title === "Reboot"),
    );
  const edited = (keys: object) => load("rack.yaml", { "rack.yaml": JSON.stringify(keys) });
  const edits = [{ file: 2, rung: 1, replace: "AFI BTR 000 0 0 BT20:0 N7:410 64 No" }];
  const baud = { data: { "N10:12": 9600 } };

  test.each([
    ["never gets its configuration", { edits }, /got no configuration/],
    ["is left out of the rack", { modules: [] }, /writes to rack 0, group 0, module 0, which is empty/],
  ])("is not ruled out for a module that %s", async (_, keys, cause) => {
    const text = await advice(edited(keys), edited({ ...keys, ...baud }));
    expect(text).toMatch(/needs a reboot is not known/);
    expect(text).toMatch(cause);
  });

  test("is not ordered because an edit keeps the module from starting", async () => {
    expect((await diffRacks(edited({}), edited({ edits }), BRIEFLY)).reboots).toEqual([]);
  });

  test("is ruled out, with no doubt, where both versions configure the module alike", async () => {
    expect(await advice(edited({}), edited({ data: { "N13:0": 1 } }))).toMatch(/needs no reboot/);
  });
});

describe.each(["BT9:0", "N7:100"])("a transfer whose control block is %s", async (control) => {
  const data = "DATA N7:120\n0\nDATA BT9:0\n0 0 0 0 0 0";
  const rung = (slot: string, rest: string) => `XIO ${control}/15 BTR ${slot} ${control} ${rest}`;
  const old = () => exportOf([rung("000 4 0", "N7:0 12 No")], data);

  test.each([
    ["length", rung("000 4 0", "N7:0 8 No")],
    ["Continuous", rung("000 4 0", "N7:0 12 Yes")],
    ["data address", rung("000 4 0", "N7:20 12 No")],
    ["slot", rung("001 2 1", "N7:0 12 No")],
  ])("is one changed rung and no word when its %s changes", async (_, text) => {
    const report = await diffRacks(old(), exportOf([text], data));
    expect(report).toMatchObject({ same: false, rungs: [{ to: `SOR ${text} EOR` }], data: [] });
  });

  test("is rehearsed with its new data address", async () => {
    const card = { slot: { rack: 0, group: 4, module: 0 }, data: [5] };
    const [before, after] = ["N7:0", "N7:20"].map((buffer) => ({
      ...exportOf([rung("000 4 0", `${buffer} 12 No`), "EQU N7:0 5 OTE O:001/0"], data),
      cards: [card],
    }));
    expect(pointsIn(await diffRacks(before, after))).toEqual(["O:001/00"]);
  });

  test("is the same after a run", async () => {
    expect(
      (
        await diffRacks(
          old(),
          savedAfter(old(), 1010, () => {}),
        )
      ).same,
    ).toBe(true);
  });
});

test("the sheet says so if no rung can send the warm boot that a change needs", async () => {
  const rebootOf = async (given) => {
    const plan = { ...given, scanTimeMs: 50 };
    const report = await diffRacks(plan, withData(plan, { "N11:2": 1 }), { effort: 0.001 });
    return JSON.stringify(changeSheet(report).find(({ title }) => title === "Reboot"));
  };
  const text = writeExport(new Rack(SAMPLE).processor).replaceAll("MOV 9998", "MOV 0");
  expect(await rebootOf(load("a.PC5", { "a.PC5": text }))).toMatch(
    /cycle the rack's power, or press W.*no rung that sends a warm boot/,
  );
  expect(await rebootOf(SAMPLE)).toMatch(/^(?!.*no rung).*which makes the ladder send a warm boot/);
});
