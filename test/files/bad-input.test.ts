import { join } from "node:path";
import { InputError, loadRack } from "@mvi71/rack/library";
import { describe, expect, test } from "vitest";
import { folderWith, mvi71 } from "../testing/cli.js";
import { runScenarioText } from "../testing/racks.js";

function problemsOf(attempt: () => unknown) {
  try {
    attempt();
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
  return [];
}

function rackProblems(name: string, content: string | Uint8Array) {
  return problemsOf(() => loadRack(join(folderWith({ [name]: content }), name)));
}

describe("a scenario is refused before it runs, with the line and a remedy", () => {
  test.each([
    ["expct: { N7:0: 0 }", 'Did you mean "expect"?'],
    ["{ expect: { N7:0: 0 }, withn: 1s }", 'Did you mean "within"?'],
    ["expect: { module.stat: running }", 'Did you mean "module.state"?'],
    ["expect: { module.state: runing }", 'Did you mean "running"?'],
    ["expect: { port1.slave5.holdng:700: 0 }", 'Did you mean "port1.slave5.holding:700"?'],
    ["expect: { TANK_LEVL: 0 }", 'Did you mean "TANK_LEVEL"?'],
    ["expect: { N99:0: 0 }", "no data file N99"],
    ["expect: { db:8000: 0 }", "0 to 7999"],
    ["expect: { B3/0: 2 }", "A bit is 0 or 1"],
    ["expect: { N7:0: changes }", 'Add "within"'],
    ["expect: { N7:0: steady }", 'Add "for"'],
    ["expect: { N7:0: { min: 2, max: 1 } }", "Swap them"],
    ["expect: { N7:0: { mn: 2 } }", 'Did you mean "min"?'],
    ["expect: { led.OK: { min: 1 } }", "not a number"],
    ["expect: {}", "expects nothing"],
    ["set: { module.state: running }", "cannot be set"],
    ["set: { N7:0: 70000 }", "-32768 to 65535"],
    ["set: { port1.slave77.holding:0: 1 }", "no simulated slave 77"],
    ["wait: 2secnds", 'Did you mean "2s"?'],
    ["wait: 2", 'Did you mean "2s"'],
    ["fault: backplan", 'Did you mean "backplane"?'],
    ["{ fault: backplane, slave: 5 }", 'has no "slave"'],
    ["{ fault: cable, port: 3 }", "1 or 2"],
    ["{ fault: cable, module: mcn }", 'Did you mean "mcm"?'],
    ["clear: cabel", 'Did you mean "cable"?'],
    ["mode: porgram", 'Did you mean "program"?'],
    ["within: 2s", 'remove the "- "'],
    ["{ wait: 1s, mode: run }", "A step does one thing"],
    ["request: { port: 2, slave: 1, function: 6, address: 0 }", 'needs "values"'],
    ["request: { port: 2, slave: 1, function: 3 }", 'needs an "address"'],
    ["{ request: { port: 2, slave: 1, function: 3, address: 0 }, reply: nome }", 'Did you mean "none"?'],
    ["send: { port: 2, hex: 01 0 }", "two digits"],
    ["keys: é", "Use ASCII"],
  ])("%s", (step, remedy) => {
    const problems = problemsOf(() => runScenarioText(`steps:\n  - expect: { N7:0: 1 }\n  - ${step}\n`));
    expect(problems).toContainEqual({
      file: expect.any(String),
      line: 3,
      message: expect.stringContaining(remedy),
    });
  });

  test.each([
    ["steps:\n  - wait: 1s", "checks nothing"],
    ["steps:\n  - request: { port: 2, slave: 1, function: 3, address: 0 }\n  - keys: V", "checks nothing"],
    ["steps: []", "checks nothing"],
    ["# only a comment", "holds no scenario"],
    ["name: a\nstep: []", 'Did you mean "steps"?'],
    ["rack: { progam: none }\nsteps: [expect: { N7:0: 0 }]", 'Did you mean "program"?'],
    ["rack: gone.PC5\nsteps: [expect: { N7:0: 0 }]", "no such file"],
    ["steps: [{ fault: btr, sweep: 1s }, { fault: btw, sweep: 1s }, expect: { N7:0: 0 }]", "only one fault"],
  ])("%j", (text, remedy) => {
    expect(() => runScenarioText(text)).toThrow(remedy);
  });

  test("all of a file's slips come in one go", () => {
    const text = "steps:\n  - wiat: 1s\n  - expect: { nope: 1 }\n---\nsteps:\n  - fault: x\n";
    expect(problemsOf(() => runScenarioText(text)).map(({ line }) => line)).toEqual([2, 3, 6]);
  });
});

describe("a rack file is refused with the line and a remedy", () => {
  test.each([
    ["scantime: 10ms", 'Did you mean "scanTime"?'],
    ["version: 2", "reads version 1"],
    ["program: gone.PC5", "no such file"],
    ["data: { N10:999: 1 }", "past the end"],
    ["rungs: [XIC B3/0 FOO N7:0]", "FOO"],
    ["modules: [{ rack: 8 }]", "octal"],
    ["modules: [{ group: 1 }, { group: 1 }]", "Two cards"],
    ["modules: [{ port1: { slaves: [{ id: 5 }, { id: 5 }] } }]", "listed twice"],
    ["modules: [{ port1: { slaves: [{ id: 5, holding: { 0: { float: 1.5 } } }] } }]", "order"],
    ["modules: [{ port1: { cable: port3 } }]", "Did you mean"],
    ["seed: 2", "twice"],
    ["steps: []", "mvi71 test"],
  ])("%s", (line, remedy) => {
    const problems = rackProblems("rack.yaml", `seed: 1\n${line}\n`);
    expect(problems).toMatchObject([
      { file: expect.stringMatching(/rack\.yaml$/), line: 2, message: expect.stringContaining(remedy) },
    ]);
  });
});

describe("files as people have them", () => {
  const text = "program: none\nmodules: []\nfiles: { ST9: 1 }\ndata:\n  ST9:0: Débit\n";

  test.each([
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16 with no mark", Buffer.from(text, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    [
      "marked UTF-8 with a line in Windows-1252",
      Buffer.concat([Buffer.from(`\ufeff${text}`), Buffer.from("# Größe\n", "latin1")]),
    ],
    ["no-break spaces", Buffer.from(text.replaceAll(" ", "\u00a0"))],
    ["a final Ctrl+Z", Buffer.from(`${text}\x1a`)],
  ])("%s reads as a clean file does", (_, bytes) => {
    expect(loadRack(join(folderWith({ "rack.yaml": bytes }), "rack.yaml")).get("ST9:0")).toBe("Débit");
  });

  test("the built command reads Windows-1252 too, for which it loads the detector's models from their files", () => {
    const folder = folderWith({ "rack.yaml": Buffer.from(text, "latin1") });
    expect(mvi71(["run", "rack.yaml", "--for", "0s", "--print", "ST9:0"], folder).stdout).toBe(
      "ST9:0 = Débit\n",
    );
  });

  test.each([
    ["plant.RSP", "Save As"],
    ["renamed.PC5", "Save As"],
    ["plant.RSS", "RSLogix 500"],
    ["plant.ACD", "RSLogix 5000"],
  ])("the binary %s is refused by name", (name, remedy) => {
    const compoundFile = Buffer.from("d0cf11e0a1b11ae1000000000001", "hex");
    expect(rackProblems(name, compoundFile)[0].message).toContain(remedy);
  });

  test("an empty rack file runs the sample ladder, and says so", () => {
    const { warnings } = loadRack(join(folderWith({ "rack.yaml": "" }), "rack.yaml"));
    expect(warnings).toEqual([expect.stringContaining("no keys")]);
  });

  test("a file over 64 MB is refused by that limit", () => {
    expect(rackProblems("big.PC5", Buffer.alloc(64 * 2 ** 20 + 1, 32))[0].message).toContain("64 MB");
  });
});

describe("a rung with a # address", () => {
  const rack = (rung: string) => `rungs:\n  - CLR N13:5 # a comment\n  - ${rung}\n`;

  test("is refused without quotes, as YAML would cut it short", () => {
    expect(rackProblems("rack.yaml", rack("COP #N13:0 #N13:10 2"))).toMatchObject([
      { line: 3, message: expect.stringContaining("Put the rung in quotes") },
    ]);
  });

  test("loads in quotes", () => {
    expect(rackProblems("rack.yaml", rack('"COP #N13:0 #N13:10 2" #N13:0 is the source'))).toEqual([]);
  });
});
