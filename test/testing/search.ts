import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { expect } from "vitest";
import { play } from "../../packages/rack/src/scenario/script.js";
import { folderWith } from "./cli.js";

/** A rack around the text of an export. */
export function planOf(text: string, keys: object = {}, symbols?: string) {
  const files = {
    "a.PC5": text,
    "rack.yaml": JSON.stringify({ program: "a.PC5", ...keys }),
    ...(symbols && { "a.CSV": symbols }),
  };
  return new RackLoader({ skipUnsupported: true }).load(join(folderWith(files), "rack.yaml"));
}

/** A rack with no module, whose main program is these rungs. */
export function ladder(rungs: readonly string[], data: object = {}, symbols?: string) {
  const text = rungs.map((rung) => (rung.startsWith("LADDER") ? `${rung}\n` : `SOR ${rung} EOR\n`)).join("");
  return planOf(
    `START PLC5_40\nDATA B3:9\n0\nDATA N7:19\n0\nDATA F8:9\n0\nDATA N9:5\n0\nLADDER 2\n${text}`,
    { modules: [], data },
    symbols,
  );
}

/** The sample, with slave 5's first registers in N15:0 on, and these rungs at the end of its main program. */
export function sampleWith(rungs: readonly string[], keys: object = {}) {
  const edits = rungs.map((insert) => ({ file: 2, rung: "end", insert }));
  const modules = [{ port1: { slaves: [{ id: 5 }, { id: 1 }, { id: 2 }] } }];
  return new RackLoader().load(
    join(
      folderWith({ "rack.yaml": JSON.stringify({ edits, modules, scanTime: "10ms", ...keys }) }),
      "rack.yaml",
    ),
  );
}

/** What a point holds once the steps have been played from power-up, as a scenario plays them. */
export function valueAfter(plan, steps, point: string) {
  const rack = new Rack(plan);
  rack.setPower("on");
  expect(play(rack, steps)).toBeUndefined();
  return rack.get(point);
}
