import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { ownProject } from "@mvi71/rack/review/starter";
import { findScenarios, runScenario } from "@mvi71/rack/scenario";
import { writeProject } from "@mvi71/rack/scenario/starter";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { folderWith, mvi71, ROOT } from "../testing/cli.js";
import { audit } from "./testing/audits.js";
import { HANDSHAKES, type Mutation, root, writePump } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true }));

async function init(target: string) {
  const folder = join(dirname(target), "tests");
  const project = await ownProject(
    { plan: new RackLoader().load(target), target },
    await audit(target),
    folder,
  );
  writeProject(folder, project);
  const scenarios = () => findScenarios([folder], new RackLoader());
  /** The names of those that fail, among those whose names match. */
  const failing = (pattern = /./) =>
    scenarios()
      .filter((one) => pattern.test(one.name) && runScenario(one, { strict: true }).status === "failed")
      .map(({ name }) => name);
  return { ...project, scenarios, failing };
}

/** Saves a changed export over the one that the project was written from. */
function withExport<Result>(target: string, [sound, planted]: Mutation, action: () => Result) {
  const path = join(dirname(target), "pump.PC5");
  const text = readFileSync(path, "utf8");
  expect(text).toContain(sound);
  writeFileSync(path, text.replace(sound, planted));
  try {
    return action();
  } finally {
    writeFileSync(path, text);
  }
}

const DEFECTS: readonly [string, Mutation, RegExp][] = [
  ["loses the alarm of a slave", ["EQU N15:100 0 OTE", "OTE"], /^Port 1 slave 5 dead:/],
  ["loses its watchdog", ["XIC T4:0/DN OTU", "AFI OTU"], /^Backplane dead:/],
  ["has a faster watchdog", ["T4:0 0.01 300", "T4:0 0.01 100"], /^Backplane dead:/],
  ["stores a block in the wrong place", ["#N15:0 60", "#N15:1 59"], /^In health/],
];

const HANG_TITLES = { backplane: /^Backplane dead for [\d.]+s/, program: /^Program mode for/ };

describe.each(Object.entries(HANDSHAKES))("the suite of a ladder that takes turns by %s", (_, handshake) => {
  const target = writePump(handshake);
  let project: Awaited<ReturnType<typeof init>>;
  beforeAll(async () => void (project = await init(target)));

  test("has a scenario for each failure, and passes --strict", () => {
    const titles = project.scenarios().map(({ name }) => name.split(":")[0]);
    expect(titles).toEqual(
      expect.arrayContaining([
        ...["Backplane dead", "No BTR completes", "No BTW completes", "Checksum errors", "Program mode"],
        ...["Module boot", "Power cycle", "Port 1 cable cut", "Port 2 cable cut"],
        ...["Port 1 slave 5 dead", "Port 1 slave 6 dead"],
      ]),
    );
    expect(project.leftOut).toEqual([]);
    expect(project.pinned).toEqual([]);
    expect(project.failing(/^In health|notice/)).toEqual([]);
    expect(project.failing(HANG_TITLES[handshake.hangsAfter[0]])).toEqual([]);
  });

  test("fails when the ladder is made to hang", () => {
    const title = HANG_TITLES[handshake.hangsAfter[0]];
    expect(withExport(target, handshake.hangs, () => project.failing(title))).not.toEqual([]);
  });

  test.each(DEFECTS)("fails when the ladder %s", (_, mutation, title) => {
    expect(withExport(target, mutation, () => project.failing(title))).toHaveLength(1);
  });

  test("passes when a rung that does no harm is added", () => {
    const added: Mutation = ["SOR JSR U:5 EOR", "SOR JSR U:5 EOR\nSOR XIC I:000/0 OTE O:001/7 EOR"];
    expect(withExport(target, added, () => project.failing(/notice/))).toEqual([]);
  });
});

describe("the project of a weak ladder, from a rack file with awkward text", () => {
  const handshake = HANDSHAKES["a turn bit"];
  const NAME = "Tank #1: 'a' \"b\"\n---\nsteps: [x] &y";
  const unguarded: Mutation = ["EQU N15:100 0 OTE", "OTE"];
  const target = writePump(handshake, handshake.hangs, unguarded, [
    "id: 5,",
    `id: 5, name: ${JSON.stringify(NAME)},`,
  ]);
  let project: Awaited<ReturnType<typeof init>>;
  beforeAll(async () => void (project = await init(target)));

  test("passes, and marks each weakness that it expects", () => {
    expect(project.failing()).toEqual([]);
    expect(project.unpinned).toEqual([]);
    const names = project.scenarios().map(({ name }) => name);
    expect(names).toContainEqual(
      expect.stringMatching(/^No BTW.*does not recover \[WEAKNESS: no-recovery]$/),
    );
    expect(project.suite.text).toMatch(/^# WEAKNESS \(stale-unnoticed\), at file 5, rung 5: /m);
  });

  test("fails where a weakness is mended", () => {
    const mended = withExport(target, [handshake.hangs[1], handshake.hangs[0]], () =>
      project.failing(/^No BTW.*WEAKNESS/),
    );
    expect(mended).not.toEqual([]);
    const guarded: Mutation = ["T4:1/DN OTE", "T4:1/DN EQU N15:100 0 OTE"];
    expect(withExport(target, guarded, () => project.failing(/^Port 1 cable/))).toHaveLength(1);
  });

  test("keeps the rack file's values and text, and names the export that it tests", () => {
    const rack = parse(project.rack.text);
    expect(rack).toMatchObject({ program: "../pump.PC5", scanTime: "20ms", data: { "N16:0": 1500 } });
    expect(rack.modules[0].port1.slaves[0]).toEqual({
      id: 5,
      name: NAME,
      delay: "100ms",
      holding: { 700: 900 },
    });
    expect(project.scenarios().filter(({ name }) => name.includes(NAME))).toHaveLength(3);
    for (const { text } of [project.rack, project.suite])
      expect(text).toContain("# The suite tests ../pump.PC5");
  });
});

describe("mvi71 init --from", () => {
  test("writes a project that passes, and never overwrites it", () => {
    const folder = folderWith();
    const args = ["init", "tests", "--from", join(ROOT, "examples/side-connect/rack.yaml")];
    expect(mvi71(args, folder).stdout).toContain("mvi71 test tests --strict");
    expect(mvi71(["test", "tests", "--strict"], folder).status).toBe(0);
    writeFileSync(join(folder, "tests/rack.yaml"), "mine");
    expect(mvi71(args, folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("already exist"),
    });
    expect(readFileSync(join(folder, "tests/rack.yaml"), "utf8")).toBe("mine");
  });

  test("writes nothing for a program whose module does not run", () => {
    const folder = folderWith({ "rack.yaml": "data: { N10:12: 1234 }\n" });
    const { status, stderr } = mvi71(["init", "tests", "--from", "rack.yaml"], folder);
    expect([status, existsSync(join(folder, "tests"))]).toEqual([1, false]);
    expect(stderr).toContain("Nothing was written");
  });

  test("is needed for --set", () => {
    const folder = folderWith();
    expect(mvi71(["init", "tests", "--set", "N7:0=1"], folder).status).toBe(2);
    expect(readdirSync(folder)).toEqual([]);
  });
});

test("the suite fails when a late call-out is lost, or an alarm that is kept as a word", async () => {
  const alarms = [
    "OTE O:001/0",
    "NEQ N15:100 0 TON T4:2 1.0 40 0",
    "XIC T4:2/DN OTE O:001/6",
    "BST NEQ N15:100 0 MOV 1 N7:30 NXB EQU N15:100 0 CLR N7:30 BND",
  ];
  const target = writePump(HANDSHAKES["a turn bit"], ["OTE O:001/0", alarms.join(" EOR\nSOR ")]);
  const project = await init(target);
  const failing = () => project.failing(/^Port 1 slave 5 dead:/);
  expect(failing()).toEqual([]);
  expect(withExport(target, ["XIC T4:2/DN OTE", "AFI OTE"], failing)).toHaveLength(1);
  expect(withExport(target, ["MOV 1 N7:30", "MOV 0 N7:30"], failing)).toHaveLength(1);
});

test("a ladder that boots the module to mend a failure recovers at once, and has every scenario", async () => {
  const target = writePump(
    HANDSHAKES["a turn bit"],
    [
      "OTE O:001/0",
      "OTE O:001/0 EOR\nSOR XIC T4:0/DN ONS B3/14 OTL B3/13 EOR\nSOR EQU N7:101 9000 OTU B3/13",
    ],
    ["MOV N7:101 N7:200", "MOV N7:101 N7:200 EOR\nSOR XIC B3/13 EQU N7:101 1 MOV 9998 N7:200"],
  );
  const [backplane] = (await audit(target)).report.failures;
  // A warm boot takes half a second.
  expect(backplane.recoversAfterMs).toSatisfy((ms) => ms > 500 && ms < 3000);
  const project = await init(target);
  expect(project.leftOut).toEqual([]);
  expect(project.failing(/^Backplane dead/)).toEqual([]);
});
