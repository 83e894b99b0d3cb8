import type { Dice } from "./dice.js";
import { type Disturbance, planOf, type Run, type Subject } from "./subject.js";
import { isIn, isTagOrZero, requireValues, requireWords, tag, tags } from "./words.js";

const AREA_WORDS = 240;
const WRITE_START = 240;
/** In N16. The sample's own logic writes its first two words. */
const TAGGED_WRITES = { start: 2, count: AREA_WORDS - 2 };
/** Where the module keeps port 1's error codes, inside the read area. */
const ERROR_LIST = 200;
const POLLED = { start: 0, count: ERROR_LIST };
/** Where outside masters write: database words, or N13 and B14 in pass-through. */
const SCRATCH = { start: 600, count: 200 };
const USER_WORDS = 5000;
const CANARY = 0x7777;
const BEYOND_AREA = { start: AREA_WORDS, count: 720 };

/** Two have the same slave and length, so that a late reply to one would fit the other. */
const READS = [
  { slave: 2, address: 1000, start: 0, count: 50 },
  { slave: 2, address: 2000, start: 50, count: 50 },
  { slave: 5, address: 1000, start: 100, count: 50 },
  { slave: 7, address: 3000, start: 150, count: 50 },
];
const WRITE = { slave: 5, address: 5000, start: 270, count: 60 };
/** Its device always refuses it, so its canaries must never arrive. */
const REFUSED = { slave: 9, address: 0, start: 215, count: 20 };
const REFUSALS = [
  { quirk: { maxCount: REFUSED.count - 1 }, exception: 3 },
  { quirk: { maxCount: { count: 1, exception: 2 } }, exception: 2 },
  { quirk: { functions: [4] }, exception: 1 },
];
const COMMAND_COUNT = READS.length + 2;
const SLAVES = [2, 5, 7, REFUSED.slave];
const WATCHDOG_MS = 4000;
/** Slave 7's first two registers follow this word, one of them with a lag. */
const FOLLOWED = 9;

/** A rack that can be lost needs a number above 0. */
const MOVE_TO_RACK_1 = [
  { file: 2, rung: 1, replace: "XIO BT20:0/EN XIO BT20:1/EN BTR 001 0 0 BT20:0 N7:410 64 No" },
  {
    file: 2,
    rung: 3,
    replace: "XIC BT20:0/DN ONS B3:0/0 BST JSR U:3 NXB JSR U:4 NXB BTW 001 0 0 BT20:1 N7:310 64 No BND",
  },
];

/** The sample ladder, with tagged data, in a rack that the dice choose. */
export function sampleRack(dice: Dice, seed: number, sideConnect: boolean): Subject {
  const { quirk, exception } = dice.pick(REFUSALS);
  const rackNumber = sideConnect ? 0 : dice.between(0, 1);
  const link = sideConnect
    ? { sideConnect: 10 }
    : { rack: rackNumber, remote: dice.pick([undefined, undefined, "57.6k"] as const) };
  const plan = planOf({
    seed,
    edits: rackNumber === 1 ? MOVE_TO_RACK_1 : [],
    files: { N10: 300 },
    scanTime: dice.pick(["1ms", "6ms", "6ms", "13ms", "25ms", "25ms"]),
    transfersEnd: !sideConnect && dice.oneIn(5) ? "between-rungs" : undefined,
    data: startingData(dice),
    modules: [{ ...link, port1: { slaves: devices(dice, quirk) } }],
  });
  const requests = sideConnect ? "N10:80" : "REQUESTS";
  return {
    plan,
    disturbances: 60,
    slaves: SLAVES,
    slots: [`${rackNumber}.0.0`, `${rackNumber}.0.0`, "1.2.0"],
    port2: { slave: 1, scratch: SCRATCH },
    hmi: { file: 16, ...TAGGED_WRITES, address: WRITE_START },
    watchdog: { point: `port1.slave${WRITE.slave}.holding:${WRITE.address}`, afterMs: WATCHDOG_MS },
    remoteOutputs: [],
    registers: [
      ...[...READS, WRITE].map(
        ({ slave, address, count }) => `port1.slave${slave}.holding:${address},L${count}`,
      ),
      "port1.slave7.holding:0,L2",
    ],
    configuration: ["N10:0,L60", "N11:0,L100"],
    polled: { point: "N15:60", source: "port1.slave2.holding:2010" },
    sendControlBlock: controlBlocks(sideConnect),
    fillSources,
    paged: [{ file: 15, ...POLLED }, POLLED, { ...TAGGED_WRITES, start: WRITE_START + TAGGED_WRITES.start }],
    checkQuietPlaces,
    restart({ user }) {
      if (sideConnect) return user.set("N10:80", [3001, SLAVES.length, ...SLAVES]);
      user.set("N50:100", [SLAVES.length, ...SLAVES]);
      user.set("P1_ENABLE", 1);
    },
    requireConvergence(run, generation) {
      const firstWrite = WRITE_START + TAGGED_WRITES.start;
      const followed = tag(WRITE_START + FOLLOWED, generation);
      requireValues(run, {
        "N15:0": tags(0, ERROR_LIST, generation),
        [`N15:${ERROR_LIST}`]: [...Array<number>(COMMAND_COUNT - 1).fill(0), exception],
        [`db:${firstWrite}`]: tags(firstWrite, TAGGED_WRITES.count, generation),
        [`port1.slave${WRITE.slave}.holding:${WRITE.address}`]: tags(WRITE.start, WRITE.count, generation),
        "port1.slave7.holding:0": [followed, followed],
        [requests]: 0,
      });
    },
  };
}

function startingData(dice: Dice): Record<string, number | number[]> {
  const read = ({ slave, address, start, count }: typeof REFUSED): number[] => [
    1,
    start,
    0,
    count,
    0,
    slave,
    3,
    address,
    0,
    0,
  ];
  const write = [dice.between(1, 2), WRITE.start, 0, WRITE.count, 0, WRITE.slave, 16, WRITE.address, 0, 0];
  return {
    "N10:4": dice.pick([0, 1, 3, 10]),
    "N10:11": dice.between(0, 1),
    "N10:12": dice.pick([9600, 19200, 115]),
    "N10:19": dice.between(0, 1),
    "N10:25": COMMAND_COUNT,
    "N10:29": dice.between(0, 2),
    "N10:30": dice.pick([0, 5]),
    "N10:32": dice.between(1, 2),
    "N11:0": [...READS.flatMap(read), ...write, ...read(REFUSED)],
    "N15:240,L720": CANARY,
    "N16:240,L720": CANARY,
  };
}

/** The first three are at the limits of their quirks, and must still answer. */
function devices(dice: Dice, refusal: object): object[] {
  const follows = `N16:${FOLLOWED}`;
  const watchdog = { after: `${WATCHDOG_MS}ms`, set: { [`holding:${WRITE.address}`]: 0 } };
  return [
    { id: 2, maxCount: READS[0]!.count, functions: [3] },
    { id: 5, maxCount: WRITE.count, functions: [3, 16], watchdog },
    { id: 7, rest: dice.pick(["0ms", "30ms"]), holding: { 0: { follows }, 1: { follows, lag: "1s" } } },
    { id: REFUSED.slave, ...refusal, holding: { 0: Array<number>(REFUSED.count).fill(CANARY) } },
  ];
}

function fillSources({ user }: Run, generation: number): void {
  for (const { slave, address, start, count } of READS)
    user.set(`port1.slave${slave}.holding:${address}`, tags(start, count, generation));
  const { start, count } = TAGGED_WRITES;
  user.set(`N16:${start}`, tags(WRITE_START + start, count, generation));
}

function checkQuietPlaces(run: Run): void {
  const { rack, user } = run;
  const inScratch = (value: number, index: number): boolean =>
    isIn(SCRATCH, index) ? isTagOrZero(value, index) : value === 0;
  const [areasEnd, errorsEnd] = [WRITE_START + AREA_WORDS, ERROR_LIST + COMMAND_COUNT];
  requireWords(rack, "db", { start: areasEnd, count: USER_WORDS - areasEnd }, inScratch);
  requireWords(rack, "N13", { start: 0, count: 1000 }, inScratch);
  requireWords(rack, "N15", { start: errorsEnd, count: AREA_WORDS - errorsEnd }, (value) => value === 0);
  for (const file of ["N15", "N16"]) requireWords(rack, file, BEYOND_AREA, (value) => value === CANARY);
  const written = { start: WRITE.address, count: WRITE.count };
  for (const slave of SLAVES) {
    const around = { start: written.start - 1, count: written.count + 2 };
    requireWords(rack, `port1.slave${slave}.holding`, around, (value, index) =>
      slave === WRITE.slave && isIn(written, index)
        ? isTagOrZero(value, WRITE.start + index - written.start)
        : value === 0,
    );
  }
  requireValues(run, { "port1.slave7.holding:0": user.get(`N16:${FOLLOWED}`) as number });
}

/** Through the sample's request bits, or at word 80 with side-connect. */
function controlBlocks(sideConnect: boolean): Disturbance {
  return ({ user }, dice) => {
    const { slave, start, count, address } = dice.pick(READS);
    const event = [start, count, 0, 3, address];
    const commands = [dice.between(0, 4), dice.between(0, 120)];
    const [bit, block, ladderWord, ladderData] = dice.pick<[string, number[], number?, number[]?]>([
      ["WARM_BOOT", [9998]],
      ["COLD_BOOT", [9999]],
      ["READ_CONFIG", [9997]],
      ["P1_EVENT", [1000 + slave, ...event], 0, [slave, ...event]],
      ["P2_EVENT", [2000 + slave, ...event], 10, [slave, ...event]],
      ["P1_COMMANDS", [5002, ...commands], 20, [2, ...commands]],
      ["P2_COMMANDS", [5102, ...commands], 30, [2, ...commands]],
      ["P1_DISABLE", [3000, 1, slave], 100, [1, slave]],
      ["P2_DISABLE", [3100, 1, slave], 200, [1, slave]],
      ["P1_ENABLE", [3001, 1, slave], 100, [1, slave]],
      ["P2_ENABLE", [3101, 1, slave], 200, [1, slave]],
      ["P1_STATUS", [dice.between(3002, 3006)]],
      ["P2_STATUS", [dice.between(3102, 3106)]],
    ]);
    if (sideConnect) user.set("N10:80", block);
    else {
      if (ladderData) user.set(`N50:${ladderWord}`, ladderData);
      user.set(bit, 1);
    }
    return `${bit} ${block}`;
  };
}
