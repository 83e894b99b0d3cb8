import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { loadRack, SimulatedRack } from "@mvi71/rack/library";
import { median } from "./median.js";

export const RELEASED_COMMIT = "8c59d5b";
const FOLDER = resolve("build", "released");
const ROUNDS = 9;

type RackKeys = Readonly<Record<string, unknown>>;

export interface SideBySide {
  /** Times real time, in the median round. */
  readonly speed: number;
  /** Undefined where git has no such commit. `ratio` is the median of the rounds' own ratios. */
  readonly released: { readonly speed: number; readonly ratio: number } | undefined;
}

let releasedLoader: Promise<typeof loadRack | undefined> | undefined;

/** Builds the commit's library with its own script, and our node_modules. */
async function buildReleased(): Promise<typeof loadRack | undefined> {
  let archive: Buffer;
  try {
    archive = execFileSync("git", ["archive", RELEASED_COMMIT], { maxBuffer: Infinity, stdio: "pipe" });
  } catch {
    return undefined;
  }
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(join(FOLDER, "node_modules", "@mvi71"), { recursive: true });
  execFileSync("tar", ["-x"], { input: archive, cwd: FOLDER });
  const link = (target: string, name: string): void =>
    symlinkSync(target, join(FOLDER, "node_modules", name), "junction");
  // Without these links it would bundle today's packages.
  for (const name of readdirSync(join(FOLDER, "packages")))
    link(join(FOLDER, "packages", name), `@mvi71/${name}`);
  for (const name of ["rxjs", "yaml"]) link(resolve("node_modules", name), name);
  const script = `import { bundle } from "./scripts/bundle.js";
    await bundle({ library: "packages/rack/src/library/index.ts" }, "dist");`;
  execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: FOLDER });
  return loaderIn(FOLDER);
}

/** Each library is measured as it was built for users. */
async function loaderIn(folder: string): Promise<typeof loadRack> {
  const library = await import(pathToFileURL(resolve(folder, "dist", "library.js")).href);
  return library.loadRack as typeof loadRack;
}

/**
 * Runs one rack in today's build and in the released one, a round of each in turn.
 * `workOf` throws if a rack stood idle, and gives values that must be the same in both.
 */
export async function measureSideBySide(
  keys: RackKeys,
  roundMs: number,
  workOf: (rack: SimulatedRack) => unknown,
): Promise<SideBySide> {
  const loadReleased = await (releasedLoader ??= buildReleased());
  const loadOwn = await loaderIn(".");
  const racks = [loadOwn(keys), ...(loadReleased ? [loadReleased(keys)] : [])];
  const rounds = Array.from({ length: ROUNDS }, () =>
    racks.map((rack) => {
      const start = performance.now();
      rack.runFor(roundMs);
      return roundMs / (performance.now() - start);
    }),
  );
  const work = new Set(racks.map((rack) => JSON.stringify(workOf(rack))));
  if (work.size > 1) throw new Error(`The two builds did different work:\n${[...work].join("\n")}`);
  return {
    speed: median(rounds.map(([own]) => own!)),
    released: loadReleased && {
      speed: median(rounds.map(([, released]) => released!)),
      ratio: median(rounds.map(([own, released]) => own! / released!)),
    },
  };
}

export function describeSideBySide({ speed, released }: SideBySide): string {
  const against = released
    ? `${released.ratio.toFixed(2)} times ${RELEASED_COMMIT}'s ${released.speed.toFixed(0)}`
    : `git has no commit ${RELEASED_COMMIT} to compare with`;
  return `${speed.toFixed(0)} times real time, ${against}`;
}
