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
function follow(project: Project, sections: SheetSection[]): void {
  const editRung = (order: string, text: string | null) => {
    const [, file, action, at] = /^LAD (\d+): (replace|delete|insert a new) rung (\d+)$/.exec(order)!;
    project.ladders[Number(file)].splice(
      Number(at),
      action === "insert a new" ? 0 : 1,
      ...(action === "delete" ? [] : [text!]),
    );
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
