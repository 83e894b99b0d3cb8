import { existsSync } from "node:fs";
import { InputError, type LinkFlags, nearest, RackLoader, withLinks } from "@mvi71/rack";
import {
  Attempt,
  BUILT_IN_DRILLS,
  debriefOf,
  type Drill,
  type DrillFile,
  readDrill,
  resultLine,
  verifyDrill,
} from "@mvi71/rack/drills";
import { counted } from "@mvi71/rack/inspect";
import { chooseDrill, drillTable, listDrills } from "./choose-drill.js";
import { prepareForInk } from "./ink-settings.js";
import { Exit, notify, print, printJson, warn } from "./output.js";
import type { CommonFlags } from "./rack-flags.js";

const LAST_SEED = 2 ** 32 - 1;
const SEEDS_VERIFIED = [1, 2, 3, 4, 5];

interface DrillFlags extends CommonFlags, LinkFlags {
  readonly list?: boolean;
  readonly seed?: string;
  readonly verify?: boolean;
}

export async function drillCommand(name: string | undefined, flags: DrillFlags): Promise<number> {
  const seed = flags.seed === undefined ? undefined : parseSeed(flags.seed);
  const named = name === undefined ? undefined : findDrill(name);
  const files = named ? [named] : BUILT_IN_DRILLS;
  const hasTerminal = process.stdin.isTTY && process.stdout.isTTY;
  if (flags.verify) return verify(files, seed === undefined ? SEEDS_VERIFIED : [seed], flags);
  if (flags.list || (!named && !hasTerminal)) {
    const drills = listDrills(files);
    if (flags.json) printJson({ drills });
    else print(...drillTable(drills));
    return Exit.fine;
  }
  if (!hasTerminal) return showOrder(readDrill(named!, seed ?? 1, new RackLoader(flags)), flags);
  const file = named ?? (await chooseDrill(files));
  if (file) await play(file, seed ?? 1, flags);
  return Exit.fine;
}

function parseSeed(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LAST_SEED) return Number(text);
  throw new InputError(`--seed "${text}" is not a seed. Give a whole number from 0 to ${LAST_SEED}.`);
}

function findDrill(name: string): DrillFile {
  const builtIn = BUILT_IN_DRILLS.find((drill) => drill.name === name.toLowerCase());
  if (builtIn) return builtIn;
  if (/[./\\]/.test(name) || existsSync(name)) return { name, file: name };
  const meant = nearest(
    name,
    BUILT_IN_DRILLS.map((drill) => drill.name),
  );
  const remedy = meant ? `Did you mean "${meant}"?` : '"mvi71 drill --list" shows their names.';
  throw new InputError(`There is no drill or file named "${name}". ${remedy}`);
}

function verify(files: readonly DrillFile[], seeds: readonly number[], flags: DrillFlags): number {
  const { json } = flags;
  const loader = new RackLoader(flags);
  const results = files.flatMap((file) =>
    seeds.map((seed) => {
      const drill = readDrill(file, seed, loader);
      if (seed === seeds[0]) warn(drill.plan.warnings);
      const flaws = verifyDrill(drill);
      const details = flaws.flatMap((flaw) => flaw.split("\n")).map((line) => `  ${line}`);
      if (!json) print(`${flaws.length > 0 ? "FAIL" : "ok  "} ${file.name}, seed ${seed}`, ...details);
      return { name: file.name, seed, flaws };
    }),
  );
  const failed = results.filter(({ flaws }) => flaws.length > 0).length;
  if (json) printJson({ passed: results.length - failed, failed, drills: results });
  else print("", `${counted(results.length, "run")}: ${results.length - failed} sound, ${failed} flawed.`);
  return failed > 0 ? Exit.failed : Exit.fine;
}

function showOrder({ name, title, level, seed, order }: Drill, { json }: DrillFlags): number {
  if (json) printJson({ name, title, level, seed, order });
  else print(title, "", order);
  notify("This is only the work order. To play the drill, run the command in a terminal, with no pipe.");
  return Exit.fine;
}

async function play(file: DrillFile, seed: number, flags: DrillFlags): Promise<void> {
  const drill = readDrill(file, seed, new RackLoader(flags));
  warn(drill.plan.warnings);
  const attempt = new Attempt({ ...drill, plan: withLinks(drill.plan, flags) });
  prepareForInk();
  const [{ openScreen }, { DrillScreen }] = await Promise.all([
    import("../screen/open-screen.js"),
    import("../drills/drill-screen.js"),
  ]);
  const next = BUILT_IN_DRILLS.find((_, index) => BUILT_IN_DRILLS[index - 1] === file);
  const screen = new DrillScreen(attempt, next !== undefined);
  await openScreen(screen.options);
  const debrief = screen.debrief ?? debriefOf(attempt);
  if (flags.json) printJson(debrief);
  else print(`${file.name}, seed ${seed}: ${resultLine(debrief)}`);
  if (screen.sequel === "next") await play(next!, seed, flags);
  if (screen.sequel === "again") await play(file, (seed + 1) % (LAST_SEED + 1), flags);
}
