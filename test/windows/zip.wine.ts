// npm run test:windows
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { ZIP } from "../../scripts/windows/zip-name.js";
import { inTerminal, PATIENTLY } from "../terminal/testing/tmux.js";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";

const scratch = mkdtempSync(join(tmpdir(), "mvi71-wine-"));
const FOLDER = "Süd plant (x86)";
const unzipped = join(scratch, "prefix/drive_c", FOLDER);
const LAUNCHER = `C:\\${FOLDER}\\mvi71.cmd`;
const WINE = {
  WINEPREFIX: join(scratch, "prefix"),
  WINEDEBUG: "-all",
  // Without this, wine offers to download .NET and a browser.
  WINEDLLOVERRIDES: "mscoree,mshtml=",
  LC_ALL: "C.UTF-8",
};
const env = { ...process.env, ...WINE };

/**
 * Runs a command in the zip's folder, and has cmd.exe send its output to files. Under wine, Node cannot
 * write to a Linux pipe, and cannot ask about a file that Linux opened for it.
 */
function inCmd(...command: string[]) {
  const { status } = spawnSync("wine", ["cmd", "/c", ...command, ">..\\out", "2>..\\err"], {
    cwd: unzipped,
    env,
    stdio: "ignore",
  });
  const read = (name: string) => readFileSync(join(unzipped, "..", name), "utf8").replace(/\\+/g, "/");
  return { status, stdout: read("out"), stderr: read("err") };
}

const onWindows = (...args: string[]) => inCmd("mvi71.cmd", ...args);

/** Wine's console takes escape sequences for text and wraps them, so this reads what is written, not the window. */
function inWindowsTerminal(args: string[]) {
  // `call` keeps cmd.exe from taking the quotes off a path with spaces.
  const { folder, record, press } = inTerminal(args, {
    env: WINE,
    program: ["wine", "cmd", "/c", "call", LAUNCHER],
  });
  const file = join(folder, "written");
  record(file);
  const written = () => stripVTControlCharacters(readFileSync(file, "utf8").replace(/[\r\n]/g, ""));
  return {
    press,
    shows: (wanted: string | RegExp) => vi.waitFor(() => expect(written()).toMatch(wanted), PATIENTLY),
  };
}

beforeAll(() => {
  const { error, status } = spawnSync("winecfg", ["-v", "win10"], { env, stdio: "ignore" });
  if (error || status !== 0)
    throw new Error('These tests need wine. On Debian: "apt-get install wine wine64 tmux".');
  for (const [name, content] of Object.entries(unzipSync(readFileSync(join(ROOT, ZIP))))) {
    mkdirSync(dirname(join(unzipped, name)), { recursive: true });
    writeFileSync(join(unzipped, name), content);
  }
});

afterAll(() => {
  spawnSync("wineserver", ["--kill"], { env });
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

test("the zip holds Node 22 or later, and the notices of what it bundles", () => {
  const { stdout } = inCmd("app\\node.exe", "--version");
  expect(Number(/^v(\d+)/.exec(stdout)?.[1])).toBeGreaterThanOrEqual(22);
  const notices = readdirSync(join(unzipped, "licences")).map((name) => name.replace(/(-[\d.]+)?\.txt$/, ""));
  expect(notices).toEqual(expect.arrayContaining(["node", "ink", "rxjs", "serialport", "yaml", "z3-solver"]));
});

describe("the zip gives what Linux gives", () => {
  test.each([
    [[["run", "examples\\plant\\rack.yaml", "--for", "20s"]]],
    [[["run", "--set", "N13:0=1 2", "--print", "N13:0 L2", "--json"]]],
    [[["check", "examples\\plant\\*.pc5"]]],
    [
      [
        ["init", "my démo"],
        ["test", "my démo\\*.scenario.yaml", "--strict"],
      ],
    ],
    [[["audit", "examples\\sample\\sample.PC5", "--json"]]],
  ])("%j", (commands) => {
    const onLinux = folderWith();
    cpSync(join(ROOT, "examples"), join(onLinux, "examples"), { recursive: true });
    for (const args of commands) {
      const expected = mvi71(args, onLinux);
      expect([expected.status, expected.stdout]).toEqual([0, expect.stringMatching(/\w/)]);
      const { status, stdout, stderr } = onWindows(...args);
      expect([status, stdout], stderr).toEqual([0, expected.stdout.replace(/\\+/g, "/")]);
    }
  });
});

test("the solver loads, and proves what no cheap try can", () => {
  writeFileSync(
    join(unzipped, "never.PC5"),
    "LADDER 2\nSOR GRT N7:0 N7:1 GRT N7:1 N7:2 GRT N7:2 N7:0 OTE O:000/0 EOR\n",
  );
  expect(onWindows("run", "never.PC5", "--how", "O:000/0=1").stdout).toContain("is impossible");
});

test("the serial binding loads, lists ports, and looks for COM12 and CNCA0", () => {
  const { status, stdout } = onWindows("ports", "--json");
  expect([status, JSON.parse(stdout)]).toEqual([0, { ports: expect.any(Array) }]);
  expect(onWindows("run", "--port1", "\\\\.\\COM12", "--for", "1s").stderr).toContain("COM12 was not found");
  expect(onWindows("run", "--port1", "\\\\.\\CNCA0", "--for", "1s").stderr).toContain(
    ": CNCA0 was not found",
  );
});

describe("the live screen", () => {
  test("opens the sample on a double click, and takes keys", async () => {
    const screen = inWindowsTerminal([]);
    await screen.shows(/RUN.*the sample/);
    screen.press("?");
    await screen.shows("Database View");
    screen.press("Tab");
    await screen.shows("LAD 2");
    screen.press("Tab", "Tab", "Tab", "Tab");
    await screen.shows(/nothing wrong/i);
    screen.press("F6");
    await screen.shows("Level transmitter");
    screen.press("/", "tank_lev");
    await screen.shows(/N15:0 +TANK_LEVEL/);
    screen.press("F8");
    await screen.shows("Watching N15:0");
    screen.press("F9");
    await screen.shows("Trend of N15:0");
  });

  test("opens an export that is dropped on it", async () => {
    await inWindowsTerminal([`C:\\${FOLDER}\\examples\\plant\\plant.PC5`]).shows(/RUN.*plant\.PC5/);
  });

  test("keeps an error on the screen until a key is pressed", async () => {
    writeFileSync(join(unzipped, "plant.RSP"), "binary");
    const screen = inWindowsTerminal([`C:\\${FOLDER}\\plant.RSP`]);
    await screen.shows(/binary RSLogix[^]*Press any key/);
  });
});
