import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/testing/cli.js";
import { seededRandom } from "../../base/random.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { changeSheet, diffRacks, type SheetSection } from "./index.js";

/** A program as RSLogix holds it. The test edits it by hand, with no help from the product. */
interface Project {
  ladders: Record<number, string[]>;
  files: Record<string, number[]>;
}

function planOf({ ladders, files }: Project) {
  const text = [
    "START PLC5_40",
    ...Object.entries(files).flatMap(([name, values]) => [
      `DATA ${name}:${values.length - 1}`,
      values.join(" "),
    ]),
    ...Object.entries(ladders).flatMap(([file, rungs]) => [`LADDER ${file}`, ...rungs]),
  ].join("\n");
  return { ...new RackLoader().load(join(folderWith({ "a.PC5": text }), "a.PC5")), scanTimeMs: 100 };
}

function randomChange(seed: number): [Project, Project] {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  // So few kinds that many rungs are alike, which is the hard case for aligning them.
  const rung = () =>
    `SOR ${
      [
        `XIC B3/${below(3)} OTE O:000/${below(2)}`,
        `GRT N7:${below(3)} ${below(3)} MOV N7:${below(3)} N12:0`,
        `BST XIC I:000/${below(2)} NXB XIO B3/1 BND CPT N12:1 N7:0 + ${below(2)}`,
        "XIC B3/0 OTE O:000/0",
      ][below(4)]
    } EOR`;
  const some = <Item>(count: number, make: () => Item) => Array.from({ length: count }, make);
  const old: Project = {
    ladders: { 2: some(12, rung), 3: some(3, rung) },
    files: { B3: [0], N7: some(6, () => below(9)), F8: [0.5, 0], N12: [0, 0] },
  };
  const changed = structuredClone(old);
  if (random() < 0.3) changed.ladders[4] = [rung()];
  if (random() < 0.3) changed.files.N9 = [0, below(5)];
  if (random() < 0.3) changed.files.N7.push(below(3), 0);
  for (let edits = 1 + below(8); edits > 0; edits--) {
    const rungs = changed.ladders[2 + below(2)];
    const [removed, added] = [
      [1, 1],
      [0, 1],
      [1, 0],
      [0, 3],
    ][below(4)];
    rungs.splice(below(rungs.length + 1), removed, ...some(added, rung));
    if (random() < 0.3) changed.files.N7[below(6)] = below(2000) - 1000;
    if (random() < 0.2) changed.files.F8[below(2)] = below(100) / 4;
  }
  return [old, changed];
}

/** Does what the sheet's words say, as a technician would. */
function follow(project: Project, sections: SheetSection[], afterEdit = () => {}): void {
  const editRung = (order: string, text: string | null) => {
    const [, file, action, at] = /^LAD (\d+): (replace|delete|insert a new) rung (\d+)$/.exec(order)!;
    project.ladders[Number(file)].splice(
      Number(at),
      action === "insert a new" ? 0 : 1,
      ...(action === "delete" ? [] : [text!]),
    );
    afterEdit();
  };
  const setWord = (address: string, value: string) => {
    const [name, element] = address.split(":");
    expect(project.files[name].length).toBeGreaterThan(Number(element));
    project.files[name][Number(element)] = Number(value);
  };
  for (const part of sections.flatMap(({ parts }) => parts)) {
    if (part.kind === "rung") editRung(part.heading, part.rung.to);
    if (part.kind !== "table") continue;
    for (const row of part.rows) {
      const [order, detail] = row;
      const [, name, size] = /^(?:Create|Enlarge) (\w+) .*?(\d+) elements?,/.exec(order) ?? [];
      if (name)
        project.files[name] = Array.from({ length: Number(size) }, (_, at) => project.files[name]?.[at] ?? 0);
      else if (order.startsWith("Create ladder file")) project.ladders[Number(order.split(" ").at(-1))] = [];
      else if (order.startsWith("LAD")) editRung(order, detail);
      else if (order.startsWith("Set ")) setWord(order.slice(4), detail);
      else setWord(order, row[part.headings.indexOf("New")]);
    }
  }
}

test.each(Array.from({ length: 30 }, (_, seed) => seed))(
  "the sheet turns the old program into the new one, and backs out again: seed %i",
  async (seed) => {
    const [old, changed] = randomChange(seed);
    const sheet = changeSheet(await diffRacks(planOf(old), planOf(changed), { effort: 0.01 }));
    const plant = structuredClone(old);
    follow(
      plant,
      sheet.filter(({ role }) => role === "step"),
    );
    expect(plant).toEqual(changed);

    follow(
      plant,
      sheet.filter(({ role }) => role === "back-out"),
    );
    expect({ 4: [], ...plant.ladders }).toEqual({ 4: [], ...old.ladders });
    for (const [name, values] of Object.entries(plant.files))
      expect(values).toEqual(values.map((_, at) => old.files[name]?.[at] ?? 0));
  },
);

const projectOf = (ladders: Record<number, string[]>): Project => ({
  ladders: Object.fromEntries(
    Object.entries(ladders).map(([file, rungs]) => [file, rungs.map((rung) => `SOR ${rung} EOR`)]),
  ),
  files: { B3: [0], N7: [0, 0, 0] },
});
const reportOf = (old: Project, changed: Project) =>
  diffRacks(planOf(old), planOf(changed), { effort: 0.01 });
const textsOf = (sheet: SheetSection[]) =>
  sheet
    .flatMap(({ parts }) => parts)
    .flatMap((part) =>
      part.kind === "text" ? part.text : part.kind === "rung" ? part.heading : part.rows.flat(),
    );

const MOTOR = "XIC I:000/0 OTE O:000/0";
const PLAIN = projectOf({ 2: [MOTOR, "OTE B3/0"] });

test("no edit, and no step back, leaves a jump without its label, a call of half a file or a bit that nothing drives", async () => {
  const changed = projectOf({
    2: [
      "XIC I:000/3 JMP 1",
      "XIC B3/1 XIC I:000/0 OTE O:000/0",
      "LBL 1 JSR U:4",
      "OTE B3/0",
      "XIC I:000/4 OTE B3/2",
    ],
    4: ["JSR U:5", "XIC B3/3 OTE B3/1"],
    5: ["XIC I:000/1 OTE B3/3", "MOV 1 N7:0"],
  });
  const sheet = changeSheet(await reportOf(PLAIN, changed));
  const plant = structuredClone(PLAIN);
  const expectValid = () => {
    const has = (text: string) => plant.ladders[2].some((rung) => rung.includes(text));
    if (has("JMP 1")) expect(has("LBL 1")).toBe(true);
    if (has("XIC B3/1")) expect(has("JSR")).toBe(true);
    if (has("JSR"))
      expect([plant.ladders[4], plant.ladders[5]]).toEqual([changed.ladders[4], changed.ladders[5]]);
  };
  follow(
    plant,
    sheet.filter(({ role }) => role === "step"),
    expectValid,
  );
  expect(plant).toEqual(changed);
  follow(
    plant,
    sheet.filter(({ role }) => role === "back-out"),
    expectValid,
  );
  expect(plant.ladders).toEqual({ ...PLAIN.ladders, 4: [], 5: [] });

  const removal = textsOf(changeSheet(await reportOf(changed, PLAIN))).filter((line) =>
    line.startsWith("LAD"),
  );
  expect(removal[0]).toBe("LAD 2: delete rung 0");
  expect(removal.findIndex((line) => line.startsWith("LAD 4"))).toBeGreaterThan(2);
});

test.each([
  ["a loop", ["FOR 1 N7:0 0 3 1", MOTOR, "NXT 1", "OTE B3/0"], [[0, 1]]],
  ["a zone", ["XIC I:000/1 MCR", MOTOR, "MCR", "OTE B3/0"], [[0, 1]]],
  ["two plain rungs", ["OTE B3/1", MOTOR, "OTE B3/2", "OTE B3/0"], [[0], [1]]],
])("the ends of %s are accepted together if they must be", async (_, rungs, order) => {
  const report = await reportOf(PLAIN, projectOf({ 2: rungs }));
  expect(report.editOrder).toEqual(order);
  expect(textsOf(changeSheet(report)).some((line) => line.includes("valid only together"))).toBe(
    order.length === 1,
  );
});

test("a card is fitted first, and a remark that an edit brings in comes before the work", async () => {
  const changed = projectOf({
    2: [MOTOR, "OTE B3/0", "XIO BT9:0/EN BTR 001 4 0 BT9:0 N7:0 3 No", "XIC I:000/1 OTE O:000/0"],
  });
  const report = await reportOf(PLAIN, changed);
  const sheet = changeSheet(report);
  expect(report.remarks).toMatchObject({ new: [{ code: "coil-driven-twice" }], gone: [] });
  expect(sheet.map(({ title }) => title).join()).toMatch(/Remarks on the ladder,Fit cards,Create/);
  expect(textsOf(sheet).join()).toContain("in rack 1, group 4, module 0");
  const again = await reportOf(changed, { ...changed, files: { ...changed.files, B3: [16] } });
  expect([again.cards, again.remarks.new]).toEqual([[], []]);
});
