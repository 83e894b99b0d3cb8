// What a user's scripts would see of a build. It runs unchanged on the release and on today's code.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const FILES = fileURLToPath(new URL("files", import.meta.url));
/** Sentences for people, which may be reworded. */
const WORDED = new Set(["message", "text", "history", "replay", "transfer", "unchecked", "sections"]);

const SAVED_POINTS =
  "TANK_LEVEL N15:0,L2 N22:0,L4 N22:30,L2 F23:0,L3 D24:0 A29:0 ST25:0,L3 PD26:0.SP PD26:0.KP HALF_SECONDS.ACC " +
  "T21:0.PRE T21:1.ACC R6:0.POS I:002/3 O:003/17 B3:0 N10:0,L60 N11:0,L50";
const RACK_POINTS =
  "N15:0,L2 FLOW_RATE N41:0,L4 N22:10,L3 I:000/1 ST25:2 MG27:0/ER db:240,L2 db:0/2 east.db:0,L2 plc.mode module.state " +
  "module.failures port1.state port1.error:0,L5 east.port2.state led.OK led.BAT port1.slave5.holding:0,L5 " +
  "port1.slave5.holding:10,L8 port1.slave5.coil:0,L9 port1.slave5.discrete:3 port1.slave1.input:0,L2 " +
  "port1.slave2.holding:100,L2 east.port2.slave3.holding:0";

function printing(points) {
  return points.split(" ").flatMap((point) => ["--print", point]);
}

function mvi71(root, args) {
  return spawnSync(process.execPath, [join(root, "bin/mvi71.js"), ...args], { cwd: FILES, encoding: "utf8" });
}

function unworded(text) {
  return JSON.parse(text, (key, value) => {
    if (key === "neverTrue") return setOf(Object.keys(value[0]));
    return WORDED.has(key) ? typeof value : value;
  });
}

function json(line, ...more) {
  return (root) => {
    const { status, stdout } = mvi71(root, [...line.split(" "), ...more, "--json"]);
    return { status, json: unworded(stdout) };
  };
}

function statusOf(line) {
  return (root) => ({ status: mvi71(root, line.split(" ")).status });
}

function inNewFolder(observe) {
  return (root) => {
    const folder = mkdtempSync(join(tmpdir(), "mvi71-"));
    try {
      return observe(root, folder);
    } finally {
      rmSync(folder, { recursive: true });
    }
  };
}

/** An object, so that a later build may have more. */
function setOf(names) {
  return Object.fromEntries([...names].sort().map((name) => [name, true]));
}

function keysByKind(events) {
  const kinds = {};
  for (const event of events) {
    const keys = Object.entries(event).filter(([, value]) => value !== undefined);
    Object.assign(
      (kinds[event.kind] ??= {}),
      Object.fromEntries(keys.map(([key, value]) => [key, typeof value])),
    );
  }
  return kinds;
}

function flags(root) {
  const commands = ["", "run", "test", "check", "drill", "init", "ports"];
  const flagsOf = (command) =>
    mvi71(root, [command || [], "--help"].flat()).stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm);
  return Object.fromEntries(commands.map((command) => [`mvi71 ${command}`.trim(), setOf(flagsOf(command))]));
}

function trace(root, folder) {
  const file = join(folder, "run.jsonl");
  mvi71(root, [
    "test",
    "steps.scenario.yaml",
    "--grep",
    "of the rack",
    "--trace",
    file,
    "--trace-point",
    "N15:0",
  ]);
  return keysByKind(
    readFileSync(file, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  );
}

function junit(root, folder) {
  const file = join(folder, "junit.xml");
  const { status } = mvi71(root, [
    "test",
    "failing.scenario.yaml:1",
    "--case",
    "1",
    "--shard",
    "1/2",
    "--junit",
    file,
  ]);
  const tags = [...readFileSync(file, "utf8").matchAll(/<(\w+)([^>]*)>/g)];
  const names = tags.flatMap(([, tag, rest]) =>
    [...rest.matchAll(/ (\w+)="/g)].map(([, name]) => `${tag} ${name}`),
  );
  return { status, attributes: setOf(names) };
}

function init(root, folder) {
  return { status: mvi71(root, ["init", folder]).status, files: setOf(readdirSync(folder)) };
}

function drillList(root) {
  const { drills } = JSON.parse(mvi71(root, ["drill", "--list", "--json"]).stdout);
  return Object.fromEntries(drills.map(({ name, ...drill }) => [name, drill]));
}

function thrownBy(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

async function library(root) {
  const exported = await import(pathToFileURL(join(root, "dist/library.js")).href);
  const { loadRack, runScenarios, InputError } = exported;
  const rack = loadRack(join(FILES, "saved.PC5"), { skipUnsupported: true });
  const events = [];
  rack.events$.subscribe((event) => events.push(event));
  rack.set("port1.slave5.holding:700", [850, -3]);
  rack.runUntil(() => rack.get("TANK_LEVEL") === 850, "10s");
  rack.runFor(1500);
  const read = { module: "mcm", port: 2, slave: 1, function: 3, address: 0, count: 2 };
  const replies = [
    read,
    { ...read, address: 60000 },
    { port: 2, slave: 1, function: 6, address: 600, values: [1] },
  ].map((request) => rack.request(request));
  const menu = rack.keys("C", "mcm").includes("MODULE CONFIGURATION");
  rack.fault("exception", { port: 1, slave: 5, code: 6, count: 100 });
  rack.runFor("2s");
  const error = rack.get("port1.error:0");
  rack.clear("exception", { port: 1, slave: 5 });
  rack.fault("backplane", { for: "6s" });
  rack.runFor("5.6s");
  replies.push(rack.request(read));
  rack.mode("program");
  rack.power("cycle");
  const bad = thrownBy(() => loadRack(join(FILES, "failing.scenario.yaml")));
  const sample = loadRack();
  sample.runFor("0.5m");
  return {
    exports: setOf(Object.keys(exported)),
    members: setOf(Object.keys(rack)),
    replies,
    menu,
    error,
    mode: rack.get("plc.mode"),
    warnings: typeof rack.warnings[0],
    events: keysByKind(events),
    timeMs: sample.timeMs,
    fromKeys: loadRack({ program: "none", modules: [], files: { N7: 2 }, data: { "N7:1": 5 } }).get(
      "N7:0,L2",
    ),
    timeout: thrownBy(() => sample.runUntil(() => false, 10)) instanceof Error,
    bad: [bad instanceof InputError, keysByKind([{ kind: "problem", ...bad.problems[0] }])],
    scenarios: runScenarios(join(FILES, "failing.scenario.yaml"), {}).map(({ name, status }) => ({
      name,
      status,
    })),
  };
}

const OBSERVATIONS = {
  "a saved program, as it was saved": json("run saved.PC5 --for 0ms", ...printing(SAVED_POINTS)),
  "a saved program, run on": json(
    "saved.PC5 --for 6.2s --set port1.slave5.holding:700=700,31",
    ...printing(SAVED_POINTS),
  ),
  "a rack": json("run rack.yaml --for 10s --skip-unsupported", ...printing(RACK_POINTS)),
  "a rack with links": json("check links.yaml --skip-unsupported"),
  scenarios: json("test steps.scenario.yaml --coverage"),
  "a scenario that fails": json("test failing.scenario.yaml"),
  "a drill on a plant file": json("drill repairs.drill.yaml --seed 4"),
  "that drill, verified": statusOf("drill repairs.drill.yaml --verify --seed 2"),
  "a lesson, verified": statusOf("drill lesson.drill.yaml --verify --seed 1"),
  "bad input": statusOf("run missing.PC5"),
  "the built-in drills": drillList,
  "the flags": flags,
  "a trace's keys": inNewFolder(trace),
  JUnit: inNewFolder(junit),
  "a new project": inNewFolder(init),
  "the library": library,
};

/** Commit 8c59d5b wrote these, apart from tank.PC5, meter.csv and start.yaml, on which its live screen was opened. */
const LATER = "../later-files";
const TANK_POINTS = "N15:0 O:001/0 B3:0 N7:0,L3 N10:0,L30 N11:0,L8 BT20:0.RLEN module.state";
const METER_POINTS = "port1.slave1.input:0,L7 port1.slave1.holding:0 port1.slave5.holding:700";

const LATER_OBSERVATIONS = {
  "a suite from init --from, the audit's scenarios and a saved session": json(
    `test --strict ${LATER}/suite ${LATER}/findings ${LATER}/session.scenario.yaml`,
  ),
  "a saved rack file with edits and a map": json(
    `run ${LATER}/rack.yaml --for 5s`,
    ...printing(`${TANK_POINTS} ${METER_POINTS}`),
  ),
  "a saved export, as it was saved": json(`run ${LATER}/saved.PC5 --for 0ms`, ...printing(TANK_POINTS)),
  "a saved export, run on": json(
    `run ${LATER}/saved.PC5 --for 5s --set port1.slave5.holding:700=801`,
    ...printing(TANK_POINTS),
  ),
};

/** By release, what is observed, and the file that holds what the release itself gave. */
export const RELEASES = {
  "8a0d525": { observations: OBSERVATIONS, file: new URL("expected.json", import.meta.url) },
  "8c59d5b": { observations: LATER_OBSERVATIONS, file: new URL("later-expected.json", import.meta.url) },
};
