import { RackLoader } from "@mvi71/rack";
import { describeFit, fitModule } from "@mvi71/rack/review/fit";
import { argument } from "./init.js";
import { Exit, print, printJson, warn } from "./output.js";
import { wrap } from "./paragraphs.js";
import { withProgress } from "./progress.js";
import type { CommonFlags } from "./rack-flags.js";
import { compileForShortRuns } from "./v8-flags.js";

type FitFlags = CommonFlags & Parameters<typeof fitModule>[1];

export async function fitCommand(target: string | undefined, flags: FitFlags): Promise<number> {
  await compileForShortRuns();
  const plan = new RackLoader(flags).load(target);
  // A module that has no slot yet is about to get one.
  warn(plan.warnings.filter(({ code }) => code !== "module-slot"));
  const report = await withProgress("rounds of test values", (onProgress) =>
    fitModule(plan, flags, { onProgress, onWarnings: warn }),
  );
  if (flags.json) {
    printJson(report);
    return Exit.fine;
  }
  const { table, paragraphs } = describeFit(report);
  const skip = flags.skipUnsupported ? " --skip-unsupported" : "";
  print(
    ...table,
    "",
    ...paragraphs.flatMap(wrap).map((line) => line.trimStart()),
    "",
    ...report.written.map((path) => `Wrote ${path}`),
    `Print what is where:     mvi71 check ${argument(flags.to)} --report as-built.html${skip}`,
    ...(target === undefined
      ? []
      : [
          `Print the change sheet:  mvi71 diff ${argument(target)} ${argument(flags.to)} --report sheet.html${skip}`,
        ]),
  );
  return Exit.fine;
}
