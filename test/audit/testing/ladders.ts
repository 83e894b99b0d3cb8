import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Replaces one piece of a sound project's text with another. */
export type Mutation = readonly [sound: string, planted: string];

interface Handshake {
  readonly rungs: readonly string[];
  readonly hangs: Mutation;
  /** The failures after which it then hangs. */
  readonly hangsAfter: readonly string[];
  readonly races: Mutation;
  /** The rung of file 2 before which a transfer must end for that. */
  readonly raceRung: number;
}

const SERVE = "JSR U:3 NXB JSR U:4";

export const HANDSHAKES: Readonly<Record<string, Handshake>> = {
  "interlocked enable bits": {
    rungs: [
      "XIO BT20:0/EN XIO BT20:1/EN BTR 000 0 0 BT20:0 N7:100 64 No",
      `XIC BT20:0/DN ONS B3/0 BST MOV N7:100 N7:0 NXB ${SERVE} NXB BTW 000 0 0 BT20:1 N7:200 64 No BND`,
    ],
    hangs: ["XIO BT20:1/EN BTR", "XIO BT20:1/EN XIO BT20:1/ER BTR"],
    hangsAfter: ["backplane", "btw", "checksum"],
    races: [
      "XIC BT20:0/DN ONS B3/0 BST MOV N7:100 N7:0 NXB",
      "XIC BT20:0/DN MOV N7:100 N7:0 EOR\nSOR XIC BT20:0/DN ONS B3/0 BST",
    ],
    raceRung: 2,
  },
  "a turn bit": {
    rungs: [
      "XIC S:1/15 OTU B3/0",
      "XIO B3/0 XIO BT20:0/EN BTR 000 0 0 BT20:0 N7:100 64 No",
      `XIC BT20:0/DN ONS B3/1 BST OTL B3/0 NXB MOV N7:100 N7:0 NXB ${SERVE} BND`,
      "XIC B3/0 BTW 000 0 0 BT20:1 N7:200 64 No",
      "XIC BT20:1/DN ONS B3/2 OTU B3/0",
      "XIC BT20:1/ER OTU B3/0",
    ],
    hangs: ["XIC BT20:1/ER OTU B3/0", "AFI OTU B3/0"],
    hangsAfter: ["backplane", "btw", "checksum"],
    races: [
      "XIC BT20:1/DN ONS B3/2 OTU B3/0",
      "XIC BT20:1/DN XIO B3/2 OTU B3/0 EOR\nSOR XIC BT20:1/DN OTE B3/2",
    ],
    raceRung: 5,
  },
  "a step number": {
    rungs: [
      "XIC S:1/15 CLR N7:1",
      `EQU N7:1 1 XIC N7:10/13 BST MOV N7:100 N7:0 NXB ${SERVE} NXB MOV 2 N7:1 BND`,
      "BST EQU N7:1 1 XIC N7:10/12 NXB EQU N7:1 3 BST XIC N7:20/13 NXB XIC N7:20/12 BND BND CLR N7:1",
      "EQU N7:1 0 XIO N7:10/15 BST BTR 000 0 0 N7:10 N7:100 64 No NXB MOV 1 N7:1 BND",
      "EQU N7:1 2 XIO N7:20/15 BST BTW 000 0 0 N7:20 N7:200 64 No NXB MOV 3 N7:1 BND",
    ],
    hangs: ["XIC S:1/15 CLR N7:1", "AFI CLR N7:1"],
    hangsAfter: ["program", "power"],
    races: [
      "EQU N7:1 1 XIC N7:10/13 BST MOV N7:100 N7:0 NXB",
      "XIC N7:10/13 MOV N7:100 N7:0 EOR\nSOR EQU N7:1 1 XIC N7:10/13 BST",
    ],
    raceRung: 2,
  },
};

const STORE = [
  "EQU N7:0 1 COP #N7:102 #N15:0 60",
  "EQU N7:0 2 COP #N7:102 #N15:60 60",
  "EQU N7:0 -1 BST RES T4:0 NXB OTL B3/10 BND",
];

const FILL = [
  "MOV N7:101 N7:200",
  "EQU N7:101 1 COP #N16:0 #N7:201 60",
  "EQU N7:101 9000 COP #N10:0 #N7:201 60",
  "EQU N7:101 6000 COP #N11:0 #N7:201 60",
];

/** B3/10 says that blocks are moving, and B3/11 that the level is good. N15:100 is its command's error code. */
const PUMP = [
  "TON T4:0 0.01 300 0",
  "XIC T4:0/DN OTU B3/10",
  "BST XIC S:1/15 NXB EQU N7:101 9000 BND OTU B3/10",
  "XIC B3/10 TON T4:1 0.01 350 0",
  "XIC B3/10 XIC T4:1/DN EQU N15:100 0 OTE B3/11",
  "XIC B3/11 GRT N15:0 500 OTE O:001/0",
];

const RACK = `program: pump.PC5
scanTime: 20ms
data:
  N10:0: [240, 60, 0, 120, 4, -1] # the areas, and the fail count
  N10:6: [1, 0, 0, 7000, 2000, 0, 19200, 0, 8, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 20, 100, 200, 0, 0]
  N10:31: [1, 1, 0, 7000, 2000, 0, 9600, 0, 8, 1, 0, 0, 0, 0, 1]
  N11:0: [1, 0, 0, 2, 0, 5, 3, 700, 0, 0] # the level, which is so slow to answer that the write block comes first
  N11:10: [1, 240, 0, 1, 0, 6, 6, 100, 0, 0] # the drive's speed
  N16:0: 1500
modules:
  - { rack: 0, transferTimeout: 500ms, port1: { slaves: [{ id: 5, delay: 100ms, holding: { 700: 900 } }, { id: 6 }] } }
`;

export const ON_CHANGE: Mutation = ["N11:10: [1, 240", "N11:10: [2, 240"];
export const IGNORES_ERRORS: Mutation = ["EQU N15:100 0 OTE", "OTE"];
export const NO_LEVEL_GIVEN: Mutation = [", holding: { 700: 900 }", ""];
/** The drive's command leads the list, so that it goes before any write block has come. */
export const WRITES_FIRST: readonly Mutation[] = [
  ["N11:0: [1, 0,", "N11:10: [1, 0,"],
  ["N11:10: [1, 240", "N11:0: [1, 240"],
  ["20, 100, 200", "20, 99, 200"],
];

/** Adds rungs after the pump's. */
export function addRungs(...rungs: string[]): Mutation {
  return ["OTE O:001/0", ["OTE O:001/0", ...rungs].join(" EOR\nSOR ")];
}

/** Puts other rungs in place of the pump's. */
export function logic(...rungs: string[]): Mutation {
  return ["XIC B3/11 GRT N15:0 500 OTE O:001/0", rungs.join(" EOR\nSOR ")];
}

/** The verdicts of one code for each way in which the level's slave can be lost. */
export function onLevelLost(code: string): string[] {
  return ["cable", "silent 5", "exception 5", "bad-crc 5"].map((failure) => `${code} ${failure}`);
}

function ladderText({ rungs }: Handshake): string {
  const files = [[...rungs, "JSR U:5"], STORE, FILL, PUMP].map(
    (file, index) => `LADDER ${index + 2}\n${file.map((rung) => `SOR ${rung} EOR\n`).join("")}`,
  );
  const data = ["B3:0", "T4:2", "N7:299", "N10:59", "N11:59", "N15:119", "N16:59", "BT20:1"];
  return `START PLC5_40 SERIES_E REV_B COMPLETE\n${data.map((last) => `DATA ${last}\n`).join("")}${files.join("")}`;
}

export const root = mkdtempSync(join(tmpdir(), "mvi71-audit-"));

/** Writes a pump's export and rack file into a new folder, and returns the rack file's path. */
export function writePump(handshake: Handshake, ...mutations: readonly Mutation[]): string {
  let texts = [ladderText(handshake), RACK];
  for (const [sound, planted] of mutations) {
    if (!texts.some((text) => text.includes(sound))) throw new Error(`There is no "${sound}" to replace.`);
    texts = texts.map((text) => text.replace(sound, () => planted));
  }
  // An earlier test file in this worker may have removed it.
  mkdirSync(root, { recursive: true });
  const folder = mkdtempSync(join(root, "pump-"));
  writeFileSync(join(folder, "pump.PC5"), texts[0]!);
  writeFileSync(join(folder, "rack.yaml"), texts[1]!);
  return join(folder, "rack.yaml");
}

/** A pump with the handshake that takes turns by a bit. */
export function pump(...mutations: readonly Mutation[]): string {
  return writePump(HANDSHAKES["a turn bit"]!, ...mutations);
}

/** Writes a program with no MVI71, and a rack file with some more keys. */
export function writeLadder(rungs: readonly string[], keys = ""): string {
  mkdirSync(root, { recursive: true });
  const folder = mkdtempSync(join(root, "ladder-"));
  const data = ["B3:1", "T4:3", "N7:19", "N17:3", "BT21:1"].map((last) => `DATA ${last}\n`).join("");
  const ladder = rungs.map((rung) => `SOR ${rung} EOR\n`).join("");
  writeFileSync(
    join(folder, "plant.PC5"),
    `START PLC5_40 SERIES_E REV_B COMPLETE\n${data}LADDER 2\n${ladder}`,
  );
  writeFileSync(join(folder, "rack.yaml"), `program: plant.PC5\nscanTime: 20ms\n${keys}`);
  return join(folder, "rack.yaml");
}
