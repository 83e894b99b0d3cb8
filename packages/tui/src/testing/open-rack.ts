import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { onTestFinished } from "vitest";
import { folderWith } from "../../../../test/testing/cli.js";
import type { ScreenOptions } from "../screen/screen.js";
import { driveScreen } from "./drive-screen.js";

/** The sample without keys, or else a rack file with them. */
export function rackWith(keys?: object, files: Record<string, string> = {}) {
  const folder = keys && folderWith({ "rack.json": JSON.stringify(keys), ...files });
  return new Rack(new RackLoader().load(folder && join(folder, "rack.json")));
}

/** A rack with these rungs and nothing else. */
export function rackOfRungs(rungs: string[], keys: object = {}) {
  return rackWith({ program: "none", modules: [], scanTime: "10ms", rungs, ...keys });
}

/** The size of a new window of Windows Terminal. */
export const USUAL = { columns: 120, rows: 30 };

/** The screen on one pane, four seconds after power-up. */
export function openPane(title: string, rack = rackWith(), options: Partial<ScreenOptions> = {}, size?) {
  const firstPane = title.toLowerCase() as ScreenOptions["firstPane"];
  const ui = driveScreen({ rack, firstPane, ...options }, size);
  onTestFinished(() => ui.session.close());
  ui.wait(4000);
  return { ...ui, rack };
}
