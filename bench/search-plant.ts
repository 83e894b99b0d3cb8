import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { COMMAND, inFolder, written } from "./command-line.js";
import { median } from "./median.js";

/** The rung that runs high lift pump 1, without its trip on vibration, and with its first two contacts swapped. */
const PUMP =
  "XIO B17:1/3 XIO B17:1/4 XIO B17:1/5 XIO B17:1/6 XIC I:034/00 XIC I:034/01 XIO B17:1/7 OTE O:035/00";
const WITHOUT_TRIP = `XIC B3:1/0 XIO B16:11/15 ${PUMP.replace("XIO B17:1/5 ", "")}`;
const REORDERED = `XIO B16:11/15 XIC B3:1/0 ${PUMP}`;
const SAY_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

interface Measure {
  readonly ms: number;
  readonly megabytes: number;
}

/** From the start of a command to its exit, and its peak memory. It must give the same answer each time. */
function measure(args: readonly string[], answer: string): Measure {
  const runs = Array.from({ length: 3 }, () => {
    const start = performance.now();
    const { stdout, stderr } = spawnSync(process.execPath, ["--import", SAY_MEMORY, COMMAND, ...args], {
      encoding: "utf8",
    });
    return { stdout, stderr, ms: performance.now() - start };
  });
  const wrong = runs.find(({ stdout }) => !stdout.startsWith(answer) || stdout !== runs[0]!.stdout);
  if (wrong) throw new Error(`mvi71 ${args.join(" ")} gave another answer: ${wrong.stdout}${wrong.stderr}`);
  const peaks = runs.map(({ stderr }) => Number(/peak (\d+)/.exec(stderr)![1]) / 1024);
  return { ms: median(runs.map(({ ms }) => ms)), megabytes: Math.max(...peaks) };
}

/** On examples/plant: a diff that shows a deleted trip, one that proves a rewrite, and the way to start the wash pump. */
export function measureSearch(): Promise<Record<"different" | "equivalent" | "how", Measure>> {
  return inFolder((folder) => {
    cpSync("examples/plant", folder, { recursive: true });
    const old = join(folder, "rack.yaml");
    const withRung = (name: string, text: string): string =>
      written(
        join(folder, name),
        `${readFileSync(old, "utf8")}edits: [{ file: 6, rung: 17, replace: ${text} }]\n`,
      );
    return {
      different: measure(["diff", old, withRung("trip.yaml", WITHOUT_TRIP)], "Different"),
      equivalent: measure(["diff", old, withRung("order.yaml", REORDERED)], "Equivalent"),
      how: measure(["run", old, "--how", "WASH_RUN=1"], "WASH_RUN=1 is reached"),
    };
  });
}
