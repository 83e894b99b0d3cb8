import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { RackLoader } from "@mvi71/rack";
import { mendFileText, withMends } from "@mvi71/rack/review/audit";
import { afterAll, expect, test } from "vitest";
import { mvi71 } from "../testing/cli.js";
import { audit, codesOf } from "./testing/audits.js";
import {
  addRungs,
  HANDSHAKES,
  IGNORES_ERRORS,
  type Mutation,
  ON_CHANGE,
  pump,
  root,
  writeLadder,
  WRITES_FIRST,
} from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

/** Writes the advised mends as a rack file, and gives the codes that an audit of that file finds. */
async function codesAfterMends(target: string) {
  const mended = await withMends(await audit(target));
  const { changes, summaries } = (await mended.combine())!;
  const path = join(dirname(target), "mended.yaml");
  writeFileSync(
    path,
    mendFileText({ plan: new RackLoader().load(target), target }, dirname(target), changes, summaries),
  );
  return [codesOf(mended), codesOf(await audit(path))];
}

const HOLDS = ["stale-holds-output"];
const STUCK_ACK: Mutation[] = [
  IGNORES_ERRORS,
  addRungs("NEQ N15:100 0 XIO B3/13 OTE O:001/7"),
  ["N16:0: 1500", "N16:0: 1500\n  B3/13: 1"],
];

test.each<[string, Mutation[], string, string[]]>([
  [
    "a compare that lets exceptions through",
    [["EQU N15:100 0 OTE", "NEQ N15:100 -11 OTE"]],
    "stale-unnoticed",
    [],
  ],
  [
    "error codes that never reach the ladder",
    [IGNORES_ERRORS, ["20, 100, 200", "20, -1, 200"]],
    "stale-unnoticed",
    HOLDS,
  ],
  ["an acknowledge bit that is stuck on", STUCK_ACK, "stale-unnoticed", HOLDS],
  ["a watchdog that one block satisfies", [["T4:1 0.01 350", "T4:1 0.01 50"]], "stale-resumed", []],
  [
    "a level that is trusted through a boot",
    [["BST XIC S:1/15 NXB EQU N7:101 9000 BND", "XIC S:1/15"]],
    "zeros-read",
    [],
  ],
  ["a fail count of 0", [["120, 4, -1]", "120, 0, -1]"]], "stale-served", []],
  ["a write that goes only on a change", [ON_CHANGE], "write-lost", []],
  ["a write that leads the list", [...WRITES_FIRST], "zeros-written", []],
  ["a turn that only DN gives back", [HANDSHAKES["a turn bit"]!.hangs], "no-recovery", []],
  [
    "a turn that outlives Program mode",
    [
      ["XIC S:1/15 OTU B3/0", "AFI OTU B3/0"],
      ["XIC B3/0 BTW", "XIC B3/0 XIC BT20:0/DN BTW"],
    ],
    "no-recovery",
    [],
  ],
])("%s is mended", async (_, mutations, code, after) => {
  expect(await codesAfterMends(pump(...mutations))).toEqual([[code], after]);
});

test.each([
  ["a card", ["XIO BT21:0/EN BTR 000 3 0 BT21:0 N17:0 4 No", "GRT N17:1 500 OTE O:001/0"]],
  ["a remote rack", ["XIC I:030/3 OTE O:002/0"]],
])(
  "%s that nothing watches gets an alarm, and its output stays the engineer's to decide",
  async (_, rungs) => {
    expect(await codesAfterMends(writeLadder(rungs))).toEqual([["stale-unnoticed"], HOLDS]);
  },
);

test("a continuous read that stops at its first error is started again", async () => {
  const target = writeLadder(["XIC S:1/15 BTR 000 3 0 BT21:0 N17:0 4 Yes"]);
  expect((await audit(target)).report.findings[0]!.problem).toContain("It is on only in the first scan");
  expect(await codesAfterMends(target)).toEqual([["no-recovery"], []]);
});

test("an edit that would add a finding is not advised", async () => {
  // With a fail count, the ports would stop, which this requirement forbids.
  const keeps: Mutation = [
    "modules:",
    "requirements:\n  - { name: It polls on, during: [backplane], within: 1s, expect: { port1.state: running } }\nmodules:",
  ];
  const { report } = await withMends(await audit(pump(["120, 4, -1]", "120, 0, -1]"], keeps)));
  const served = report.findings.filter(({ code }) => code === "stale-served");
  expect(served.map(({ mend }) => mend)).toEqual(Array(5).fill(undefined));
  expect(served[0]!.fix).toMatch(/^The audit tried to mend this, but/);
});

test("--mend writes a rack file for diff, keeps the user's own edits, and never overwrites", () => {
  const own = "edits:\n  - { file: 2, rung: end, insert: XIC I:000/0 OTE O:001/7 }\n";
  const folder = dirname(writeLadder(["XIC I:030/3 OTE O:002/0"], own));
  const args = ["audit", "rack.yaml", "--mend", "mended.yaml"];
  expect(JSON.parse(mvi71([...args, "--json"], folder).stdout).findings[0].mend).toEqual({
    edits: [
      { file: 2, rung: "end", insert: "XIC S:7/3 OTE B22:0/0", comment: expect.stringMatching(/rack 3/i) },
    ],
    files: { B22: 1 },
    data: {},
  });
  const text = readFileSync(join(folder, "mended.yaml"), "utf8");
  expect(text).toContain("O:001/7");
  expect(mvi71(["diff", "rack.yaml", "mended.yaml"], folder).stdout).toContain("XIC S:7/3 OTE B22:0/0");
  expect(mvi71(args, folder)).toMatchObject({ status: 2, stdout: "" });
  expect(readFileSync(join(folder, "mended.yaml"), "utf8")).toBe(text);
});
