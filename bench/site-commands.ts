import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { COMMAND, inFolder, written } from "./command-line.js";
import { BIG_SITE, siteExport, SMALL_SITE } from "./site.js";

const SAY_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error('usage',JSON.stringify(process.resourceUsage())))";

export interface Usage {
  readonly seconds: number;
  readonly processorSeconds: number;
  readonly megabytes: number;
  readonly lines: number;
}

function usageOf(...args: string[]): Usage {
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", SAY_USAGE, COMMAND, ...args], {
    encoding: "utf8",
  });
  if (!/stale-unnoticed/.test(stdout))
    throw new Error(`mvi71 ${args.join(" ")} found nothing: ${stdout}${stderr}`);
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
    const init = (path: string): Usage => usageOf("init", `${path}.suite`, "--from", path);
    return { audit: [usageOf("audit", small), usageOf("audit", big)], init: [init(small), init(big)] };
  });
}
