import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { inputErrorOf, withFile } from "@mvi71/rack";
import { warn } from "./output.js";

/** A line for each pass, with the drill's name and its score. It is only ever added to. */
function passesFile(): string {
  const { APPDATA, XDG_STATE_HOME } = process.env;
  const base =
    (process.platform === "win32" ? APPDATA : XDG_STATE_HOME) || join(homedir(), ".local", "state");
  return join(base, "mvi71-sim", "passed-drills.txt");
}

/** This user's best score at each drill that they have passed. */
export function bestScores(): Map<string, number> {
  const [file, best] = [passesFile(), new Map<string, number>()];
  const read = (): void => {
    for (const [, name, score] of readFileSync(file, "utf8").matchAll(/^([a-z-]+) (\d{1,3})\r?$/gm))
      best.set(name!, Math.max(best.get(name!) ?? 0, Number(score)));
  };
  if (existsSync(file)) warn(inputErrorOf(() => withFile(file, "read", read))?.problems ?? []);
  return best;
}

/** A pass that cannot be noted is only a warning, as the drill itself went well. */
export function notePass(name: string, score: number): void {
  const file = passesFile();
  const write = (): void => {
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, `${name} ${score}\n`);
  };
  warn(inputErrorOf(() => withFile(file, "write", write))?.problems ?? []);
}
