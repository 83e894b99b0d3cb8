import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvOf, randomPoints } from "../test/fit/testing/point-lists.js";
import { median } from "./median.js";

export const COMMAND = "bin/mvi71.js";

function node(...args: string[]): { ms: number; stdout: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stdout}${stderr}`);
  return { ms: performance.now() - start, stdout };
}

export async function inFolder<Result>(work: (folder: string) => Result | Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "mvi71-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function written(path: string, content: string | object): string {
  writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content));
  return path;
}

/** Median times, taken in turn so that both see the same load. */
export function measureStartUp(): { bareMs: number; runMs: number } {
  const pairs = Array.from({ length: 21 }, () => [
    node("-e", "0").ms,
    node(COMMAND, "run", "--for", "5s").ms,
  ]);
  return { bareMs: median(pairs.map(([bare]) => bare!)), runMs: median(pairs.map(([, run]) => run!)) };
}

/** From the start of `mvi71 test` to its exit, for at least 200 cases of at least ten seconds. */
export function measureSweep(): Promise<{ cases: number; simulatedMs: number; ms: number }> {
  const steps = [
    { expect: { MCM_OK: 1 }, within: "5s" },
    { fault: "backplane", for: "2s", sweep: "1450ms" },
    { wait: "8s" },
    { expect: { MCM_OK: 1, "port1.state": "running" } },
  ];
  return inFolder((folder) => {
    const file = written(join(folder, "sweep.scenario.yaml"), { steps });
    const runs = Array.from({ length: 3 }, () => node(COMMAND, "test", file, "--json"));
    const [{ cases, simulatedMs }] = JSON.parse(runs[0]!.stdout).scenarios;
    return { cases, simulatedMs, ms: median(runs.map(({ ms }) => ms)) };
  });
}

/** From the start of `mvi71 audit` to its exit. Every run must print the same. */
export function measureAudit(runs: number, ...target: string[]): { ms: number; experiments: number } {
  const results = Array.from({ length: runs }, () => node(COMMAND, "audit", ...target, "--json"));
  if (new Set(results.map(({ stdout }) => stdout)).size > 1)
    throw new Error("Two audits of one rack differ.");
  return { ms: median(results.map(({ ms }) => ms)), experiments: JSON.parse(results[0]!.stdout).experiments };
}

/** From the start of `mvi71 fit` to its exit, for points of every type on both ports of examples/plant. */
export function measureFit(points: number, devices: number): Promise<{ ms: number; commands: number }> {
  return inFolder((folder) => {
    const list = written(join(folder, "points.csv"), csvOf(randomPoints(1, points, devices)));
    const fit = [COMMAND, "fit", "examples/plant/plant.PC5", "--slot", "0.7.0", "--points", list, "--json"];
    const runs = [1, 2, 3].map((run) => node(...fit, "--to", join(folder, `fitted${run}.PC5`)));
    const ports: { commands: number }[] = JSON.parse(runs[0]!.stdout).ports;
    return {
      ms: median(runs.map(({ ms }) => ms)),
      commands: ports.reduce((sum, port) => sum + port.commands, 0),
    };
  });
}

/** The slowest `mvi71 drill` on a program, from its start to its work order, over enough seeds for every kind of fault. */
export function measureDrillMaking(target: string): number {
  const seeds = Array.from({ length: 20 }, (_, index) => String(index + 1));
  return Math.max(...seeds.map((seed) => node(COMMAND, "drill", target, "--seed", seed, "--json").ms));
}

/** The peak resident memory of `mvi71 run` on examples/plant. */
export function measureMemoryMb(duration: string): Promise<number> {
  return inFolder((folder) => {
    const preload = written(
      join(folder, "preload.cjs"),
      'process.on("exit", () => console.log(process.resourceUsage().maxRSS));',
    );
    const { stdout } = node("-r", preload, COMMAND, "run", "examples/plant/rack.yaml", "--for", duration);
    return Number(stdout.trim().split("\n").at(-1)) / 1024;
  });
}
