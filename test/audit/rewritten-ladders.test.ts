import { rmSync } from "node:fs";
import { RackLoader } from "@mvi71/rack";
import { checkRack } from "@mvi71/rack/review/check";
import { diffRacks } from "@mvi71/rack/review/diff";
import { afterAll, describe, expect, test } from "vitest";
import { audit, verdicts } from "./testing/audits.js";
import { HANDSHAKES, type Mutation, onLevelLost, root, writePump } from "./testing/ladders.js";

afterAll(() => rmSync(root, { recursive: true, force: true }));

/**
 * Each of these starts the pump when the level in N15:0 is above a limit, and so must get the same verdicts.
 * All but the last rung hand the level on. The last is the test, for a limit in the level's own units.
 */
const WAYS: Record<string, (limit: number) => string[]> = {
  MOV: (limit) => ["MOV N15:0 N7:50", `GRT N7:50 ${limit}`],
  COP: (limit) => ["COP #N15:0 #N7:50 1", `GRT N7:50 ${limit}`],
  CPT: (limit) => ["CPT N7:50 N15:0", `GRT N7:50 ${limit}`],
  FAL: (limit) => ["XIO R6:0/DN FAL R6:0 1 0 ALL #N7:50 #N15:0 + 0", `GRT N7:50 ${limit}`],
  "a scaling to a float": (limit) => ["CPT F8:0 ( N15:0 - 400 ) * 0.25", `GRT F8:0 ${(limit - 400) / 4}.0`],
  "a scaling in place, in a scratch word": (limit) => [
    "MOV N15:0 N7:51 MUL N7:51 20 N7:51 SUB N7:51 7000 N7:50 MOV 5 N7:51",
    `GRT N7:50 ${limit * 20 - 7000}`,
  ],
  "a mask": (limit) => ["MVM N15:0 0FFFh N7:50", `CMP N7:50 * 3 > ${3 * limit}`],
  pointers: (limit) => ["MOV 0 N7:51 MOV 50 N7:52 MOV N15:[N7:51] N7:[N7:52]", `GRT N7:[N7:52] ${limit}`],
  "a clamp": (limit) => ["CPT F8:0 N15:0 * 0.25", "GRT F8:0 900.0 MOV 900.0 F8:0", `GRT F8:0 ${limit / 4}.0`],
  "a subroutine that scales another value too": (limit) => [
    "JSR 6 2 N15:0 0.25 F8:0",
    "JSR 6 2 N7:52 3.0 F8:1",
    `GRT F8:0 ${limit / 4}.0`,
  ],
  "a loop": (limit) => [
    "FOR 1 N7:51 0 1 1",
    "DIV N15:[N7:51] 4.0 F8:[N7:51]",
    "NXT 1",
    `GRT F8:0 ${limit / 4}.0`,
  ],
};

function pump(rungs: string[], permissive: string, ...others: Mutation[]): string {
  const logic = [...rungs.slice(0, -1), `${permissive} ${rungs.at(-1)}`].join(" EOR\nSOR ");
  const files: Mutation = ["DATA B3:0", "DATA B3:0\nDATA R6:0\nDATA F8:3"];
  const scaler: Mutation = [
    "LADDER 3",
    "LADDER 6\nSOR SBR N7:53 F8:2 CPT F8:3 N7:53 * F8:2 RET F8:3 EOR\nLADDER 3",
  ];
  const subroutines = logic.includes("JSR") ? [scaler] : [];
  return writePump(
    HANDSHAKES["a turn bit"]!,
    files,
    ...subroutines,
    ["XIC B3/11 GRT N15:0 500", logic],
    ...others,
  );
}

const load = (target: string) => new RackLoader().load(target);
/** The loop also scales the second register, which then only an operator looks at. */
const ONE_REGISTER: Mutation = ["[1, 0, 0, 2, 0, 5", "[1, 0, 0, 1, 0, 5"];

describe.each(Object.entries(WAYS))("a level that reaches its limit through %s", (_, way) => {
  test("draws no finding while only good data is used", async () => {
    const target = pump(way(500), "XIC B3/11", ONE_REGISTER);
    expect(checkRack(load(target)).findings).toEqual([]);
    expect(verdicts(await audit(target))).toEqual([]);
  });

  test("is found in use, stale and zero, where nothing shuts it out", async () => {
    const found = await audit(pump(way(500), "", ONE_REGISTER, ["EQU N15:100 0 OTE", "OTE"]));
    expect(verdicts(found)).toEqual([
      ...onLevelLost("stale-unnoticed"),
      ...["backplane", "btr", "btw", "checksum"].map((fault) => `stale-holds-output ${fault}`),
      "zeros-read boot",
      "zeros-read power",
    ]);
    for (const { rungs } of found.report.findings)
      expect(rungs.map(({ text }) => text)).toEqual([expect.stringContaining("OTE O:001/0")]);
  });

  test("shows a changed limit in the diff, at a level between the two", async () => {
    const { behaviour } = await diffRacks(
      load(pump(way(600), "XIC B3/11")),
      load(pump(way(604), "XIC B3/11")),
    );
    expect(behaviour).toMatchObject([{ point: expect.stringMatching(/^O:001\/0+$/), from: 1, to: 0 }]);
    expect(behaviour[0]!.inputs["N15:0"]).toBeOneOf([601, 602, 603, 604]);
  });
});

test.each([
  ["a contact", "XIC B3/11"],
  ["a test of the value", "NEQ N15:0 0"],
])("a scaling that %s holds back takes no zero to the rungs behind it", async (_, gate) => {
  const found = await audit(pump([`${gate} CPT F8:0 N15:0 * 0.1`, "GRT F8:0 50.0"], ""));
  expect(verdicts(found).filter((verdict) => verdict.startsWith("zeros"))).toEqual([]);
});

test("a scaling that stops on an error leaves a frozen value in use", async () => {
  const found = await audit(
    pump(["EQU N15:100 0 CPT F8:0 N15:0 * 0.1", "GRT F8:0 50.0"], "", ["EQU N15:100 0 OTE", "OTE"]),
  );
  expect(verdicts(found)).toContain("stale-unnoticed silent 5");
});

test.each([
  [
    "a fallback that replaces the zero first",
    ["MOV N15:0 N7:50", "XIO B3/11 MOV 1000 N7:50", "GRT N7:50 500"],
    "",
    false,
  ],
  [
    "a fallback that comes too late",
    ["MOV N15:0 N7:50", "GRT N7:50 5 OTE O:001/5", "XIO B3/11 MOV 1000 N7:50", "GRT N7:50 500"],
    "",
    true,
  ],
  [
    "a clamp, which the zero itself sets off",
    ["MOV N15:0 N7:50", "LES N7:50 20 MOV 20 N7:50", "GRT N7:50 500"],
    "",
    true,
  ],
  [
    "a contact on the sign of a difference",
    ["SUB N15:0 200 N7:50", "XIC S:0/3 OTE O:001/5", "GRT N7:50 300"],
    "XIC B3/11",
    true,
  ],
  [
    "a contact on the sign of another result",
    ["SUB N15:0 200 N7:50", "NEG N7:52 N7:51 XIC S:0/3 OTE O:001/5", "GRT N7:50 300"],
    "XIC B3/11",
    false,
  ],
])("whether a zero is used, with %s", async (_, rungs, permissive, isUsed) => {
  const found = await audit(pump(rungs, permissive, ONE_REGISTER));
  expect(verdicts(found).includes("zeros-read boot")).toBe(isUsed);
});

test("a running total acts on the value, and does not merely hand it on", async () => {
  const found = await audit(pump(["ADD F8:0 N15:0 F8:0", "GRT F8:0 50.0"], "XIC B3/11"));
  expect(found.report.findings.map(({ code, rungs }) => [code, rungs[0]!.text])).toContainEqual([
    "zeros-read",
    expect.stringContaining("ADD"),
  ]);
});

test.each<[string, ...Mutation[]]>([
  ["CPT for MOV", ["MOV N7:100 N7:0", "CPT N7:0 N7:100"], ["MOV N7:101 N7:200", "CPT N7:200 N7:101"]],
  ["CMP for EQU", ["EQU N7:101 9000 COP", "CMP N7:101 = 9000 COP"], ["EQU N7:0 1 COP", "CMP 1 = N7:0 COP"]],
  ["a pointer", ["EQU N7:0 1 COP #N7:102 #N15:0 60", "EQU N7:0 1 CLR N7:60 COP #N7:102 #N15:[N7:60] 60"]],
])("a handshake that is rewritten with %s has the same slot, map and findings", (_, ...rewrites) => {
  const slip: Mutation = ["#N15:60 60", "#N15:0 60"];
  const [plain, rewritten] = [[], rewrites].map((mutations) => {
    const target = writePump(HANDSHAKES["a turn bit"]!, slip, ["rack: 0, ", ""], ...mutations);
    const { findings, modules } = checkRack(load(target));
    return { findings: findings.map(({ code, where }) => `${code} at ${where}`), modules };
  });
  expect(rewritten).toEqual(plain);
  expect(plain!.findings).toEqual(["blocks-share-destination at file 3, rung 1"]);
});
