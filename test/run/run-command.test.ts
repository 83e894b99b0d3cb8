import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";

const SAMPLE = readFileSync(join(ROOT, "examples/sample/sample.PC5"), "utf8");

describe("mvi71 run", () => {
  test("a slave's value arrives in the data table of a ladder export", () => {
    const args = ["examples/sweep/recovers.PC5", "--set", "port1.slave5.holding:700=900", "--for", "5s"];
    expect(mvi71(["run", ...args, "--print", "module.state", "--print", "N15:0"])).toEqual({
      status: 0,
      stdout: "module.state = running\nN15:0 = 900\n",
      stderr: "",
    });
  });

  test("--json keys the points as typed, after ten seconds by default", () => {
    const { stdout } = mvi71([
      "run",
      "--set",
      "N13:0=1,0xFFFF,3",
      "--print",
      "n13:0,L3",
      "--print",
      "plc.mode",
      "--json",
    ]);
    expect(JSON.parse(stdout)).toEqual({
      timeMs: 10_000,
      points: { "n13:0,L3": [1, -1, 3], "plc.mode": "run" },
    });
  });

  test("with no terminal, plain mvi71 prints the summary of the sample", () => {
    const { status, stdout } = mvi71([]);
    expect([status, stdout]).toEqual([0, mvi71(["run"]).stdout]);
    expect(stdout).toMatch(/Processor +Run/);
    expect(stdout).toContain("OK green");
    expect(stdout).toMatch(
      /Level transmitter, 40701-40704 +read 4 holding registers from slave 5 at 700 into db:0 +ok/,
    );
    expect(stdout).toMatch(/Read data +db:0-239 +\d+ \d+ 0 1000/);
  });

  test("the summary gives a command's error in words", () => {
    expect(mvi71(["run", "--set", "N11:5=77"]).stdout).toMatch(/slave 77 .* error -11: no reply/);
  });

  test("a faulted processor gives exit 1, with the rung and the cause", () => {
    const folder = folderWith({
      "a.PC5": "DATA N7:1\n5 0\nLADDER 2\nSOR CLR N7:1 EOR\nSOR CLR N7:[N7:0] EOR\n",
    });
    const { status, stdout } = mvi71(["run", "a.PC5"], folder);
    expect([status, stdout]).toEqual([1, expect.stringContaining("major fault 20 at file 2, rung 1")]);
  });

  test("control characters in a file never reach the terminal", () => {
    const folder = folderWith({ "rack.yaml": '"\\e[2Jx": 1\n' });
    const { status, stderr } = mvi71(["run", "rack.yaml"], folder);
    expect([status, stderr.includes("\x1b")]).toEqual([2, false]);
  });
});

describe("why the module never started", () => {
  test.each([
    ["a bad word", ["--set", "N10:12=19201"], {}, /N10:12 \(.*\) is 19201, and must be/],
    ["too short a run", ["--for", "1s"], {}, /still booting/],
    ["Program mode", ["--set", "plc.mode=program"], {}, /processor is in program mode/],
    [
      "another slot",
      ["rack.yaml"],
      { "rack.yaml": "modules: [{ group: 3 }]" },
      /no BTR is aimed at its slot \(rack 0, group 3/,
    ],
    [
      "a rung that is never true",
      ["a.PC5"],
      { "a.PC5": SAMPLE.replace("NXB BTW", "NXB AFI BTW") },
      /BTW .* file 2, rung 3, has not completed/,
    ],
    [
      "the wrong ID",
      ["a.PC5"],
      { "a.PC5": SAMPLE.replace("MOV N7:411 N7:310", "MOV 1 N7:310") },
      /asks for block 9000 .* carried block 1/,
    ],
    ["an empty block", ["a.PC5"], { "a.PC5": SAMPLE.replace("EQU N7:310 9000", "AFI") }, /all zeros/],
    ["a short BTW", ["a.PC5"], { "a.PC5": SAMPLE.replace("N7:310 64", "N7:310 10") }, /only 10 words long/],
  ])("%s", (_, args, files, reason) => {
    expect(mvi71(["run", ...args], folderWith(files)).stdout).toMatch(reason);
  });
});

test.each([
  [["run", "gone.PC5"], "Cannot read gone.PC5: no such file"],
  [["run", "branch.PC5"], "branch.PC5:3:"],
  [["run", "unknown.PC5"], "unknown.PC5:2:"],
  [["run", "rack.yaml"], 'rack.yaml:2: Unknown key "modles". Did you mean "modules"?'],
  [["run", "--for", "5"], '--for: "5" is not a duration'],
  [["run", "--set", "N7:0"], "POINT=VALUE"],
  [["run", "--set", "N7:0=x"], "A word is"],
  [["run", "--print", "led.OKK"], 'Did you mean "led.OK"?'],
  [["run", "--fro", "5s"], "--for"],
  [["--json", "run"], "Flags go after the command"],
  [["tset"], 'Did you mean "test"?'],
  [["chek", "branch.PC5"], 'Did you mean "check"?'],
  [["test"], "missing required argument"],
  [["diff", "branch.PC5"], "For example: mvi71 diff plant.PC5 changed.PC5"],
  [["check", "my", "plant.PC5"], 'put it in quotes: "my plant.PC5"'],
  [["my", "plant.PC5"], 'put it in quotes: "my plant.PC5"'],
  [["diff", "a.PC5", "b", "c.PC5"], '"mvi71 diff" takes two names, but got 3'],
  [["check", "Branch"], "its folder has branch.PC5. Type the name with its ending"],
  [["run", "--why", "NO_SUCH_THING"], "No symbol has that name"],
])("%j gives exit 2 and no stack trace", (args, message) => {
  const folder = folderWith({
    "branch.PC5": "LADDER 2\nSOR OTE B3/0 EOR\nSOR BST XIC B3/0 OTE B3/1 EOR\n",
    "unknown.PC5": "LADDER 2\nSOR XYZ B3/0 EOR\n",
    "rack.yaml": "seed: 1\nmodles: []\n",
  });
  const { status, stdout, stderr } = mvi71(args, folder);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a report that is not named as a web page draws a notice", () => {
  const noticeFor = (name: string) => mvi71(["check", "--report", name], folderWith()).stderr;
  expect(noticeFor("as-built.pdf")).toContain("as-built.pdf will be a web page");
  expect(noticeFor("as-built.HTM")).toBe("Wrote as-built.HTM\n");
});

test("--set takes a list of hex words that start with a letter", () => {
  const { stdout } = mvi71(["run", "--set", "N13:0=FFFFh,10h", "--print", "N13:0,L2", "--for", "1ms"]);
  expect(stdout).toBe("N13:0,L2 = [-1, 16]\n");
});

describe("a --set that does not reach the ladder", () => {
  const run = (...settings: string[]) =>
    mvi71(["run", ...settings.flatMap((one) => ["--set", one]), "--for", "4s", "--print", "N15:0"]);

  test.each([
    ["port1.slave5.holding:40701=900", /never sees .*They use holding:700.*40701 is written holding:700\./],
    ["port1.slave5.holding:70=900", /never sees .*40071 in a datasheet.*Check the address/],
    ["N15:0=900", /did not keep the value .* from port1\.slave5\.holding:700\. Set that instead/],
  ])("%s draws a warning, and the status stays 0", (setting, warning) => {
    expect(run(setting)).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
  });

  test("a polled register, and an output that the ladder then decides, draw none", () => {
    expect(run("port1.slave5:40701=100", "port1.slave5.holding:701=1", "PUMP_RUN=1").stderr).toBe("");
  });
});

test("a command that follows its file is put in order", () => {
  expect(mvi71(["plant.PC5", "check"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "mvi71 check plant.PC5"?'),
  });
  expect(mvi71(["my", "plant.PC5"]).stderr).toContain("put it in quotes");
});
