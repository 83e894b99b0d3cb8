import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { vi } from "vitest";
import { COMMAND, folderWith } from "../../testing/cli.js";
import { whenTestEnds } from "../../testing/together.js";
import { PYTHON } from "./tools.js";

const PYMODBUS_PEER = fileURLToPath(new URL("pymodbus_peer.py", import.meta.url));

/** Tries until `check` stops throwing. The limit is generous, for a loaded machine. */
export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

/** Starts a process that ends with the test, at the latest. */
export function start(command, args) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  const result = { stdout: "", stderr: "", status: undefined };
  child.stdout.on("data", (text) => (result.stdout += text));
  child.stderr.on("data", (text) => (result.stderr += text));
  const ended = new Promise((resolve) =>
    child.on("close", (status) => resolve(Object.assign(result, { status }))),
  );
  const stop = (signal = "SIGINT") => {
    child.kill(signal);
    return ended;
  };
  whenTestEnds(() => stop("SIGKILL"));
  const says = (pattern) =>
    eventually(() => {
      const match = pattern.exec(result.stderr + result.stdout);
      if (!match)
        throw new Error(`${command} never said ${pattern}. It said:\n${result.stderr}${result.stdout}`);
      return match;
    });
  return { child, ended, stop, says };
}

export const mvi71 = (...args) => start(process.execPath, [COMMAND, ...args]);

export const pymodbus = (...args) => start(PYTHON, [PYMODBUS_PEER, ...args]);

/** `mvi71 run` with links, once the module is running. */
export async function runLinked(flags, { set = {}, print = [] } = {}) {
  const sets = Object.entries(set).flatMap(([point, value]) => ["--set", `${point}=${value}`]);
  const rack = mvi71("run", ...flags, ...sets, ...print.flatMap((point) => ["--print", point]), "--json");
  await rack.says(/port\d: (master|slave)/);
  return {
    ...rack,
    tcpPort: async (name) =>
      Number((await rack.says(new RegExp(`${name}: listening on 127.0.0.1:(\\d+)`)))[1]),
    finish: async () => JSON.parse((await rack.stop()).stdout).points,
  };
}

/** Two ptys joined as by a null-modem cable. */
export async function ptyPair(folder = folderWith()) {
  const [near, far] = [join(folder, "near"), join(folder, "far")];
  const socat = start("socat", [`pty,raw,echo=0,link=${near}`, `pty,raw,echo=0,link=${far}`]);
  await vi.waitUntil(() => existsSync(near) && existsSync(far), { timeout: 30_000 });
  return { near, far, folder, unplug: () => socat.stop("SIGTERM") };
}
