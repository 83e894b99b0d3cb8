import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { loadRack } from "@mvi71/rack/library";
import { fitModule } from "@mvi71/rack/review/fit";
import { folderWith, ROOT } from "../../testing/cli.js";

/** A program with no module, a timer, and a card of another kind. */
export const MIXER = readFileSync(join(ROOT, "examples/fit/mixer.PC5"), "utf8");

interface Fitting {
  /** A path, or a file of the folder. Null is the built-in sample. */
  target?: string | null;
  files?: Record<string, string | Uint8Array>;
  slot?: string;
  to?: string;
  line?: string;
  map?: string;
}

/** Fits a list of points in a new folder, by default to the mixer. */
export function fitted(
  points: string,
  { target = "mixer.PC5", files, slot = "0.6.0", to = "fitted.PC5", ...flags }: Fitting = {},
) {
  const folder = folderWith({ "mixer.PC5": MIXER, "points.csv": points, ...files });
  const before = new RackLoader().load(
    target === null ? undefined : target.includes("/") ? target : join(folder, target),
  );
  const path = join(folder, to);
  const report = fitModule(before, { slot, points: join(folder, "points.csv"), to: path, ...flags });
  const point = (name: string) => report.points.find((one) => one.name === name)!;
  return { folder, path, before, report, point, after: () => new RackLoader().load(path) };
}

/** The fitted rack, once every point is good. */
export function running(
  { path, report }: ReturnType<typeof fitted>,
  data: Record<string, number | number[]> = {},
) {
  const rack = loadRack(path);
  for (const [point, value] of Object.entries(data)) rack.set(point, value);
  rack.runUntil(() => report.points.every(({ good }) => rack.get(good) === 1), "30s");
  return rack;
}
