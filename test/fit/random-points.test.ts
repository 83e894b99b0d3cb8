import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkRack } from "@mvi71/rack/review/check";
import { describe, expect, test } from "vitest";
import { ROOT } from "../testing/cli.js";
import { fitted, running } from "./testing/fitting.js";
import { csvOf, randomPoints, wordsOf } from "./testing/point-lists.js";

const PLANT = join(ROOT, "examples/plant");

describe.each([
  {
    name: "a program with no module",
    target: "mixer.PC5",
    to: "fitted.PC5",
    seed: 1,
    count: 120,
    devices: 9,
  },
  { name: "a program with no module", target: "mixer.PC5", to: "fitted.yaml", seed: 2, count: 7, devices: 1 },
  { name: "the sample", target: null, to: "fitted.yaml", seed: 3, count: 40, devices: 5 },
  {
    name: "the sample",
    target: join(ROOT, "examples/sample/sample.PC5"),
    to: "fitted.PC5",
    seed: 4,
    count: 25,
    devices: 3,
  },
  { name: "the plant", target: join(PLANT, "plant.PC5"), to: "fitted.PC5", seed: 5, count: 30, devices: 4 },
  { name: "the plant", target: join(PLANT, "rack.yaml"), to: "fitted.yaml", seed: 6, count: 30, devices: 4 },
])("$count random points on $name, as $to", ({ target, to, seed, count, devices }) => {
  const points = randomPoints(seed, count, devices);

  test("every point moves, nothing else changes, and check finds nothing new", () => {
    const result = fitted(csvOf(points), { target, to, slot: "0.7.0" });
    const { report, before, point } = result;
    const rack = running(result);
    const ends = points.map((one) => {
      const words = wordsOf(one);
      const registers = `${report.module}.port${one.port}.slave${one.slave}.${one.table}:${one.address},L${words.length}`;
      const value = one.type === "uint16" && one.scale === 1 ? words[0] : one.raw * one.scale;
      if (one.access === "read") rack.set(registers, words);
      else rack.set(point(one.name).address, value);
      return { name: one.name, registers, words, value };
    });
    rack.runFor("4s");
    for (const { name, registers, words, value } of ends) {
      const held = [[rack.get(registers)].flat(), Math.fround(rack.get(point(name).symbol) as number)];
      expect(held, name).toEqual([words, value]);
    }
    expect(rack.get("S:10/14")).toBe(0);

    const after = result.after();
    const textsOf = ({ program }: typeof before) =>
      program.rungs
        .filter((rung) => rung.programFile !== report.programFile)
        .map((rung) => program.rungText(rung));
    const texts = textsOf(after);
    expect(texts.splice(texts.indexOf(`SOR JSR U:${report.programFile} EOR`), 1)).toHaveLength(1);
    expect(texts).toEqual(textsOf(before));
    const [oldWords, newWords] = [before, after].map(({ program }) => program.createDataTable());
    expect(newWords.subarray(0, oldWords.length)).toEqual(oldWords);
    const [oldCheck, newCheck] = [before, after].map((plan) => checkRack(plan));
    expect([newCheck.findings, newCheck.remarks]).toEqual([oldCheck.findings, oldCheck.remarks]);

    if (to.endsWith(".yaml")) return;
    // Every line of the export is still there, in its order.
    const lines = readFileSync(result.path, "latin1").split("\r\n");
    let at = 0;
    for (const line of before.programSource.ladder.text.trimEnd().split("\n"))
      expect((at = lines.indexOf(line, at) + 1), line).toBeGreaterThan(0);
  }, 30_000);
});
