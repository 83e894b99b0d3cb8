import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { COMMAND, inFolder, written } from "./command-line.js";
import { BIG_SITE, siteExport, SMALL_SITE } from "./site.js";

const SAY_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error('usage',JSON.stringify(process.resourceUsage())))";

const FINDING = /stale-unnoticed/;

/** Each changes the first rung that it fits, and must get its verdict. */
const RUNG_CHANGES: Record<string, [rung: RegExp, changed: string, verdict: RegExp]> = {
  "a reordered rung": [/SOR (XIC \S+) (XIO \S+) OTE/, "SOR $2 $1 OTE", /^Equivalent/],
  "a change that reaches nothing": [/SOR (XIC I:\S+) XIO \S+ OTE/, "SOR $1 OTE", /^Equivalent/],
  "a limit that decides a slave write": [/SOR (GRT \S+) 603 /, "SOR $1 703 ", /^Different/],
  "a new output": [/SOR (XIC I:\S+ XIO \S+ OTE \S+)/, "SOR $1 OTE O:001/0", /^Different/],
};

export interface Usage {
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly megabytes: number;
  readonly lines: number;
}

/** The output must hold `answer`. */
function usageOf(answer: RegExp, ...args: string[]): Usage {
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", SAY_USAGE, COMMAND, ...args], {
    encoding: "utf8",
  });
  if (!answer.test(stdout))
    throw new Error(`mvi71 ${args.join(" ")} gave another answer: ${stdout}${stderr}`);
  const usage = JSON.parse([...stderr.matchAll(/^usage (.*)/gm)].at(-1)![1]!) as NodeJS.ResourceUsage;
  return {
    seconds: (performance.now() - start) / 1000,
    processorSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: usage.maxRSS / 1024,
    lines: stdout.trimEnd().split("\n").length,
  };
}

/** `mvi71 audit` and `mvi71 init --from`, each on the small site and on the big one. */
export function measureSites(): Promise<Record<"audit" | "init", [small: Usage, big: Usage]>> {
  return inFolder((folder) => {
    const small = written(join(folder, "small.PC5"), siteExport(SMALL_SITE));
    const big = written(join(folder, "big.PC5"), siteExport(BIG_SITE));
    const init = (path: string): Usage => usageOf(FINDING, "init", `${path}.suite`, "--from", path);
    return {
      audit: [usageOf(FINDING, "audit", small), usageOf(FINDING, "audit", big)],
      init: [init(small), init(big)],
    };
  });
}

/** `mvi71 diff` of the big site with itself, but for one rung. */
export function measureSiteDiffs(): Promise<[change: string, Usage][]> {
  return inFolder((folder) => {
    const text = siteExport(BIG_SITE);
    const old = written(join(folder, "old.PC5"), text);
    return Object.entries(RUNG_CHANGES).map(([name, [rung, changed, verdict]]) => {
      if (!rung.test(text)) throw new Error(`The site has no rung for ${name}.`);
      return [
        name,
        usageOf(verdict, "diff", old, written(join(folder, "new.PC5"), text.replace(rung, changed))),
      ];
    });
  });
}
