// npm run storm -- [SEEDS] [FIRST_SEED]
import { isMainThread } from "node:worker_threads";
import { FAULT_KINDS } from "../../packages/rack/src/hardware/faults/fault-kinds.js";
import { claim, serveInCrew, type SharedJob } from "../../packages/tui/src/commands/jobs.js";
import { onAllCores } from "../../packages/tui/src/commands/threads.js";
import { runStorm, type StormResult } from "./storm.js";

const STORM: SharedJob<object, number, StormResult> = { name: "storm", script: new URL(import.meta.url) };
/** Without a terminal to redraw a line on, progress is printed after this many seeds. */
const SEEDS_A_LINE = 100;

function showProgress(done: number, total: number): void {
  const line = `${done} of ${total} storms, in ${process.uptime().toFixed(0)} s`;
  if (process.stderr.isTTY) process.stderr.write(`\r${line}${done === total ? "\n" : ""}`);
  else if (done % SEEDS_A_LINE === 0) console.error(line);
}

async function runSeeds(count: number, first: number): Promise<number> {
  if (![count, first].every((number) => Number.isInteger(number) && number > 0)) {
    console.error("Give how many seeds to run, and perhaps the first: npm run storm -- 2000 1");
    return 2;
  }
  const seeds = Array.from({ length: count }, (_, index) => first + index);
  const results = await onAllCores(STORM, {}, seeds, showProgress);
  const failures = results.flatMap(({ failure }, index) =>
    failure === undefined
      ? []
      : `Seed ${seeds[index]} failed. Repeat it with: npm run storm -- 1 ${seeds[index]}\n${failure}\n`,
  );
  for (const failure of failures) console.log(failure);
  const hours = results.reduce((sum, { simulatedMs }) => sum + simulatedMs, 0) / 3_600_000;
  console.log(`${count} storms, ${hours.toFixed(1)} simulated hours, ${failures.length} failed`);
  const unfelt = FAULT_KINDS.filter((kind) => !results.some(({ felt }) => felt.includes(kind)));
  if (unfelt.length > 0) console.log(`These faults had no effect in any of them: ${unfelt.join(", ")}`);
  return failures.length > 0 ? 1 : 0;
}

if (isMainThread) {
  const [count = 2000, first = 1] = process.argv.slice(2).map(Number);
  process.exitCode = await runSeeds(count, first);
} else {
  serveInCrew(STORM, ({ items, next }, post) => {
    for (const index of claim(next, items.length)) post([index, runStorm(items[index]!)]);
  });
}
