import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError, withFile, writeNewFiles } from "@mvi71/rack";
import { notify } from "./output.js";

/** Checks the folder of `--scenarios` before the long run. A user may have edited an earlier scenario, so none is replaced. */
export function claimFolder(folder: string, whose: string, prefixes: readonly string[]): void {
  withFile(folder, "write", () => mkdirSync(folder, { recursive: true }));
  const earlier = withFile(folder, "read", () => readdirSync(folder)).find((name) =>
    prefixes.some((prefix) => name.toLowerCase().startsWith(prefix)),
  );
  if (earlier !== undefined)
    throw new InputError(
      `${folder} already holds ${whose} scenarios, such as ${earlier}, and none is overwritten. Give --scenarios a new folder.`,
    );
}

export function writeScenarios(folder: string, files: readonly { file: string; text: string }[]): void {
  writeNewFiles(files.map(({ file, text }) => ({ path: join(folder, file), content: text })));
  notify(`Scenarios written to ${folder}: ${files.length}`);
}
