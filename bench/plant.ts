import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { SimulatedRack } from "@mvi71/rack/library";
import { parse } from "yaml";
import { inFolder, written } from "./command-line.js";
import { measureSideBySide, type SideBySide } from "./released.js";

const FOLDER = "examples/plant";
const ROUND_MS = 600_000;
/** Scaled inputs from the first and last cards, a dose, a running total and a counter of seconds. */
const RESULTS = ["F14:0", "F14:88", "F8:19", "F8:1", "N7:0"];
/** The contact that lets a card transfer only ten times a second, or once. */
const CARD_TICK = /(?<=SOR )XIC B3:0\/[01] (?=XIO BT9:)/g;
/** Twelve input cards have one transfer that repeats, and four output cards have two. */
const REPEATED_TRANSFERS = 20;

function plantRack(): Record<string, unknown> {
  return {
    ...parse(readFileSync(resolve(FOLDER, "rack.yaml"), "utf8")),
    program: resolve(FOLDER, "plant.PC5"),
  };
}

function workOf(rack: SimulatedRack): unknown {
  if (rack.get("plc.mode") !== "run" || Number(rack.get("port1.sent")) < rack.timeMs / 100)
    throw new Error("The plant was not at work.");
  return [...RESULTS, "port1.sent"].map((point) => rack.get(point));
}

/** With the scan time that is estimated from the program, and with 20 ms scans. */
export async function measurePlant(): Promise<[SideBySide, SideBySide]> {
  const keys = plantRack();
  return [
    await measureSideBySide(keys, ROUND_MS, workOf),
    await measureSideBySide({ ...keys, scanTime: "20ms" }, ROUND_MS, workOf),
  ];
}

/** The plant with 20 ms scans. Its 16 analog cards are all in local racks, and each transfers again as soon as it can. */
export function measureBusyCards(): Promise<SideBySide> {
  const text = readFileSync(join(FOLDER, "plant.PC5"), "utf8");
  if (text.match(CARD_TICK)?.length !== REPEATED_TRANSFERS)
    throw new Error("The plant's transfers have changed.");
  return inFolder((folder) => {
    written(join(folder, "cards.CSV"), readFileSync(join(FOLDER, "plant.CSV"), "utf8"));
    const program = written(join(folder, "cards.PC5"), text.replace(CARD_TICK, ""));
    const { rungs, modules } = plantRack();
    return measureSideBySide({ program, rungs, modules, scanTime: "20ms" }, ROUND_MS, workOf);
  });
}
