import { join } from "node:path";
import { InputError } from "@mvi71/rack";
import { writeProject } from "@mvi71/rack/scenario/starter";
import { Exit, print } from "./output.js";
import type { RackFlags } from "./rack-flags.js";

export function argument(path: string): string {
  return /\s/.test(path) ? `"${path}"` : path;
}

export function initCommand(folder: string, { set, skipUnsupported }: RackFlags = {}): number {
  if (set ?? skipUnsupported)
    throw new InputError(
      `${set ? "--set" : "--skip-unsupported"} is for your own program. Name it with --from.`,
    );
  const written = writeProject(folder);
  print(
    ...written.map((path) => `Wrote ${path}`),
    "",
    `Watch it run:    mvi71 ${argument(join(folder, "rack.yaml"))}`,
    `Run its tests:   mvi71 test ${argument(folder)}`,
    "To write tests for your own program instead, type: mvi71 init FOLDER --from plant.PC5",
  );
  return Exit.fine;
}
