import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { COMMAND, inFolder } from "./command-line.js";

const GIVE_UP_MS = 60_000;
const START_UP_MS = 3000;
/** While it takes more of a core than this, the background check is still running. */
const BUSY_SHARE = 0.3;
/** Linux counts a process's time in hundredths of a second. */
const TICK_MS = 10;
/** Erasing the window, or a whole row before it is written again, is what the eye sees as flicker. */
// eslint-disable-next-line no-control-regex
const WIPE = /\x1b\[(?:[23]J|2K)/g;

/** The live screen, running on a pseudo-terminal. */
export interface LiveScreen {
  /** Types some keys, and gives the time until this text has come back. */
  type(keys: string, shown: RegExp | string): Promise<number>;
  /** The share of a core that all its threads take over some time. */
  cpuOver(ms: number): Promise<number>;
  /** How often it has erased the window or a row, since it opened. */
  wipes(): number;
  /** Its resident memory now, or at its peak. */
  memoryMb(kind: "VmRSS" | "VmHWM"): number;
}

/** Opens the live screen, and waits until its background check is over. Undefined without Linux's `script`. */
export async function onScreen<Result>(
  target: string,
  size: `${number}x${number}`,
  measure: (screen: LiveScreen) => Promise<Result>,
): Promise<Result | undefined> {
  if (process.platform !== "linux" || spawnSync("script", ["--version"]).status !== 0) return undefined;
  return inFolder(async (folder) => {
    const [columns, rows] = size.split("x");
    const pidFile = join(folder, "pid");
    const command = `stty cols ${columns} rows ${rows}; echo $$ > "${pidFile}"; exec "${process.execPath}" ${COMMAND} ${target}`;
    const terminal = spawn("script", ["-qc", command, "/dev/null"], { stdio: ["pipe", "pipe", "inherit"] });
    let [output, wipes] = ["", 0];
    terminal.stdout.setEncoding("utf8").on("data", (text: string) => {
      output = output.slice(-50_000) + text;
      wipes += text.match(WIPE)?.length ?? 0;
    });
    const proc = (file: string): string =>
      readFileSync(`/proc/${Number(readFileSync(pidFile))}/${file}`, "utf8");
    const cpuMs = (): number => {
      const [user, system] = proc("stat").replace(/.*\) /, "").split(" ").slice(11).map(Number);
      return (user! + system!) * TICK_MS;
    };
    const screen: LiveScreen = {
      async type(keys, shown) {
        const [start, signal] = [performance.now(), AbortSignal.timeout(GIVE_UP_MS)];
        const has = (text: string): boolean =>
          typeof shown === "string" ? text.includes(shown) : shown.test(text);
        output = "";
        terminal.stdin.write(keys);
        while (!has(stripVTControlCharacters(output))) await once(terminal.stdout, "data", { signal });
        return performance.now() - start;
      },
      async cpuOver(ms) {
        const before = cpuMs();
        await sleep(ms);
        return (cpuMs() - before) / ms;
      },
      wipes: () => wipes,
      memoryMb: (kind) => Number(new RegExp(`${kind}:\\s*(\\d+)`).exec(proc("status"))![1]) / 1024,
    };
    try {
      await screen.type("", "Quit");
      await sleep(START_UP_MS);
      while ((await screen.cpuOver(2000)) > BUSY_SHARE);
      wipes = 0;
      return await measure(screen);
    } finally {
      // The second answers the question about unsaved edits.
      terminal.stdin.write("\x03\x03");
      await once(terminal, "exit");
    }
  });
}
