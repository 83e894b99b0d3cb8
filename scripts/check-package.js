// Installs the package in a folder outside the checkout, and uses it as a user would.
// node scripts/check-package.js [tarball|git]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bundle } from "./bundle.js";
import { PACKAGE_ENTRY_POINTS } from "./entry-points.js";
import { missingNotices, PACKAGE_NOTICES } from "./licences.js";

const checkout = resolve(".");
const folder = mkdtempSync(join(tmpdir(), "mvi71-package-"));

/** Only the solver can show that this rung is never true. */
const NEVER_TRUE = "LADDER 2\nSOR GRT N7:0 N7:1 GRT N7:1 N7:2 GRT N7:2 N7:0 OTE O:000/0 EOR\n";

const USER_CODE = `import { loadRack, type RackEvent } from "mvi71-sim";
const rack = loadRack();
const events: RackEvent[] = [];
rack.events$.subscribe((event) => events.push(event));
rack.runFor("3s");
// @ts-expect-error There is no such fault.
export const misspelt = () => rack.fault("backplan");
console.log(rack.get("module.state"), events.length > 0);
`;

function run(command, args, cwd = folder) {
  return execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

function expectOutput(command, args, pattern) {
  const output = run(command, args);
  if (!pattern.test(output)) throw new Error(`${command} ${args.join(" ")} printed:\n${output}`);
  console.log(`ok: ${args.join(" ")}`);
}

/** Bundles the source afresh to learn which libraries the package holds, so that no list can fall behind. */
async function expectNotices() {
  const metafile = await bundle(PACKAGE_ENTRY_POINTS, join(folder, "bundle"));
  const missing = missingNotices(metafile, join(folder, "node_modules/mvi71-sim", PACKAGE_NOTICES));
  if (missing.length > 0) throw new Error(`The package's ${PACKAGE_NOTICES} lacks ${missing.join(", ")}.`);
  console.log("ok: every bundled library has its notice");
}

function packageSource(kind) {
  if (kind === "git") return `git+${pathToFileURL(checkout)}`;
  run("npm", ["pack", "--silent", "--pack-destination", folder], checkout);
  return `./${readdirSync(folder).find((name) => name.endsWith(".tgz"))}`;
}

try {
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", ["install", "--no-audit", "--no-fund", "--loglevel=error", packageSource(process.argv[2])]);
  await expectNotices();
  const mvi71 = join(folder, "node_modules/.bin/mvi71");
  expectOutput(mvi71, ["run"], /mcm is running/);
  expectOutput(mvi71, ["init", "demo"], /Wrote/);
  expectOutput(mvi71, ["test", "demo", "--trace", "demo.html"], /, 0 failed/);
  expectOutput(mvi71, ["check", "demo/rack.yaml", "--json"], /"findings":\[\]/);
  expectOutput(mvi71, ["drill", "frozen-level", "--verify"], / 0 flawed/);
  writeFileSync(join(folder, "never.PC5"), NEVER_TRUE);
  expectOutput(mvi71, ["run", "never.PC5", "--how", "O:000/0=1"], /is impossible/);
  expectOutput(mvi71, ["ports", "--json"], /^[[{]/);

  writeFileSync(join(folder, "user.ts"), USER_CODE);
  const compiler = join(checkout, "node_modules/typescript/bin/tsc");
  run(process.execPath, [compiler, "--strict", "--module", "nodenext", "--target", "es2022", "user.ts"]);
  expectOutput(process.execPath, ["user.js"], /^running true/);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
