import { existsSync } from "node:fs";
import {
  InputError,
  type LinkFlags,
  nearest,
  printable,
  RackLoader,
  refuseUnwritable,
  withLinks,
  writeNewFiles,
} from "@mvi71/rack";
import {
  Attempt,
  BUILT_IN_DRILLS,
  checkName,
  debriefOf,
  drillsOfExam,
  type Drill,
  type DrillFile,
  isPlantFile,
  makeDrill,
  readDrill,
  resultLine,
  verifyDrill,
} from "@mvi71/rack/drills";
import { counted } from "@mvi71/rack/inspect";
import { chooseDrill, drillTable, listDrills } from "./choose-drill.js";
import { sitExam } from "./exam.js";
import { prepareForInk } from "./ink-settings.js";
import { Exit, notify, print, printJson, warn } from "./output.js";
import { notePass } from "./passed-drills.js";
import { sayProgress } from "./progress.js";
import type { CommonFlags } from "./rack-flags.js";

const LAST_SEED = 2 ** 32 - 1;
const SEEDS_VERIFIED = [1, 2, 3, 4, 5];

interface DrillFlags extends CommonFlags, LinkFlags {
  readonly list?: boolean;
  readonly seed?: string;
  readonly verify?: boolean;
  readonly save?: string;
  readonly exam?: string;
  readonly trainee?: string;
  readonly results?: string;
  readonly csv?: string;
  readonly report?: string;
}

/** For each way to use the command that is not one drill: all the other flags that it takes. */
const CLASS_FLAGS = { exam: ["trainee", "list", "json"], results: ["csv", "report", "json"] } as const;

function refuseStrayFlags(name: string | undefined, flags: DrillFlags): void {
  const spelt = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  for (const [mode, takes] of Object.entries<readonly string[]>(CLASS_FLAGS)) {
    if (mode in flags) {
      const stray =
        Object.keys(flags)
          .filter((key) => key !== mode && !takes.includes(key))
          .map(spelt)[0] ?? name;
      if (stray !== undefined)
        throw new InputError(`--${mode} does not go with ${stray}. Remove one of the two.`);
    } else {
      const orphan = takes.find((key) => key in flags && key !== "json" && key !== "list");
      if (orphan) throw new InputError(`--${orphan} goes only with --${mode}. Add that, or remove it.`);
    }
  }
}

export async function drillCommand(name: string | undefined, flags: DrillFlags): Promise<number> {
  refuseStrayFlags(name, flags);
  if (flags.results !== undefined)
    return (await import("./exam-results.js")).showResults(flags.results, flags);
  const code = flags.exam === undefined ? undefined : checkName("--exam", flags.exam);
  if (code !== undefined && !flags.list) return sitExam(code, flags.trainee, flags.json);
  const seed = flags.seed === undefined ? undefined : parseSeed(flags.seed);
  const named = name === undefined ? undefined : findDrill(name);
  const files = named ? [named] : code === undefined ? BUILT_IN_DRILLS : drillsOfExam(code);
  const hasTerminal = process.stdin.isTTY && process.stdout.isTTY;
  if (flags.save !== undefined) return save(named, seed ?? 1, flags.save, flags);
  if (flags.list && named && isProgram(named))
    throw new InputError(
      `${named.name} is a program, and each seed makes another drill on it. Remove --list.`,
    );
  if (flags.verify) return verify(files, seed === undefined ? SEEDS_VERIFIED : [seed], flags);
  if (flags.list || (!named && !hasTerminal)) {
    const drills = listDrills(files);
    if (flags.json) printJson({ drills });
    else print(...drillTable(drills));
    return Exit.fine;
  }
  if (!hasTerminal) return showOrder(drillOf(named!, seed ?? 1, new RackLoader(flags)).drill, flags);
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

function isProgram({ file, read }: DrillFile): boolean {
  return read === undefined && isPlantFile(file);
}

function drillOf(file: DrillFile, seed: number, loader: RackLoader): { drill: Drill; fault?: string } {
  return isProgram(file)
    ? making(file, () => makeDrill(file.file, seed, loader))
    : { drill: readDrill(file, seed, loader) };
}

function making<Result>({ name }: DrillFile, work: () => Result): Result {
  sayProgress(printable(`Making a drill on ${name}, and proving it...`));
  try {
    return work();
  } finally {
    sayProgress("");
  }
}

function save(target: DrillFile | undefined, seed: number, path: string, flags: DrillFlags): number {
  if (!target || !isProgram(target))
    throw new InputError("--save writes a drill that is made on a program. Name an export or a rack file.");
  if (!/\.ya?ml$/i.test(path))
    throw new InputError(`A drill is YAML. Give --save a name such as "pump.drill.yaml".`);
  refuseUnwritable(path, "never");
  const { drill, fault, text } = making(target, () =>
    makeDrill(target.file, seed, new RackLoader(flags), path),
  );
  warn(drill.plan.warnings);
  writeNewFiles([{ path, content: text }]);
  if (flags.json) printJson({ file: path, title: drill.title, seed, fault });
  else
    print(
      `Wrote ${path}, which is verified: ${drill.title}. It holds the answer, so edit it out of the trainees' sight.`,
    );
  return Exit.fine;
}

function verify(files: readonly DrillFile[], seeds: readonly number[], flags: DrillFlags): number {
  const { json } = flags;
  const loader = new RackLoader(flags);
  const results = files.flatMap((file) =>
    seeds.map((seed) => {
      const { drill, fault } = drillOf(file, seed, loader);
      if (seed === seeds[0]) warn(drill.plan.warnings);
      const flaws = verifyDrill(drill);
      const details = flaws.flatMap((flaw) => flaw.split("\n")).map((line) => `  ${line}`);
      if (!json)
        print(
          `${flaws.length > 0 ? "FAIL" : "ok  "} ${file.name}, seed ${seed}${fault ? `: ${fault}` : ""}`,
          ...details,
        );
      return { name: file.name, seed, fault, flaws };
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
  const { drill } = drillOf(file, seed, new RackLoader(flags));
  warn(drill.plan.warnings);
  const plan = withLinks(drill.plan, flags);
  prepareForInk();
  const [{ openScreen }, { DrillScreen }] = await Promise.all([
    import("../screen/open-screen.js"),
    import("../drills/drill-screen.js"),
  ]);
  // The trainee's time starts here, once the screen has been loaded.
  const attempt = new Attempt({ ...drill, plan });
  const next = BUILT_IN_DRILLS.find((_, index) => BUILT_IN_DRILLS[index - 1] === file);
  const screen = new DrillScreen(attempt, next !== undefined);
  await openScreen(screen.options);
  const debrief = screen.debrief ?? debriefOf(attempt);
  if (debrief.outcome === "passed" && BUILT_IN_DRILLS.includes(file)) notePass(file.name, debrief.score);
  if (flags.json) printJson(debrief);
  else print(`${file.name}, seed ${seed}: ${resultLine(debrief)}`);
  if (screen.sequel === "next") await play(next!, seed, flags);
  if (screen.sequel === "again") await play(file, (seed + 1) % (LAST_SEED + 1), flags);
}
