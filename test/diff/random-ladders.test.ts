import { Rack } from "@mvi71/rack";
import { diffRacks } from "@mvi71/rack/review/diff";
import { expect, test } from "vitest";
import { Dice, fill, ladderText, randomLadder } from "../../packages/plc-sim/src/testing/random-ladder.js";
import { planOf, valueAfter } from "../testing/search.js";

const PAIRS = Number(process.env.MVI71_PAIRS ?? 40);
const FIRST = Number(process.env.MVI71_FIRST_PAIR ?? 0);
const SCAN_MS = 10;
/** What an HMI writes here. A scratch word that one version has moved would be unfair, and none of these is ever moved. */
const HMI_POINTS = ["N7:7", "N7:1", "N7:0", "N9:2", "F8:1", "B3/1"];

/** Each changes one thing. Some are usually harmless, so that both verdicts are met. */
const MUTATIONS = [
  (rungs, at, dice) => rungs.with(at, fill("{rung}", dice)),
  (rungs, at, dice) => rungs.toSpliced(at, 0, fill("{rung}", dice)),
  (rungs, at) => rungs.toSpliced(at, 1),
  (rungs, at) => rungs.toSpliced(at, 2, ...rungs.slice(at, at + 2).reverse()),
  (rungs, at) => rungs.toSpliced(at, 2, ...rungs.slice(at, at + 2).reverse()),
  (rungs, at) => rungs.toSpliced(at, 0, rungs[at]),
  (rungs, at) =>
    rungs.with(
      at,
      rungs[at].replace(/XI([CO])/, (_, was) => (was === "C" ? "XIO" : "XIC")),
    ),
  (rungs, at) =>
    rungs.with(
      at,
      rungs[at].replace(/ ([0-5]) /, (_, number) => ` ${Number(number) + 1} `),
    ),
  (rungs, at) =>
    rungs.with(
      at,
      rungs[at].replace(/^(XI. \S+) (XI. \S+)/, "$2 $1").replace(/GRT (\S+) (\S+)/, "LES $2 $1"),
    ),
  (rungs, at) =>
    rungs.with(
      at,
      rungs[at].replace(
        /(ADD|SUB|MUL|DIV) (\S+) (\S+) (\S+)/,
        (_, name, a, b, to) => `CPT ${to} ${a} ${"+-*|"["ADD SUB MUL DIV".indexOf(name) / 4]} ${b}`,
      ),
    ),
  (rungs, at) =>
    rungs.with(
      at,
      rungs[at].replace(
        /^(XI([CO]) (\S+) )OTE (\S+)$/,
        (_, test, sense, bit, to) =>
          `BST ${test}OTL ${to} NXB XI${sense === "C" ? "O" : "C"} ${bit} OTU ${to} BND`,
      ),
    ),
  (rungs) =>
    rungs.map((rung) =>
      rung.replaceAll("B3/2", "B3/9").replaceAll("N7:3", "N7:6").replaceAll("C5:0", "C5:1"),
    ),
];

function randomPair(seed) {
  const dice = new Dice(seed);
  const { files, settings } = randomLadder(dice);
  for (;;) {
    const file = dice.pick([2, 2, 2, 2, 3, 5]);
    const rungs = dice.pick(MUTATIONS)(files[file], dice.below(files[file].length), dice);
    if (rungs.join() === files[file].join()) continue;
    const versions = [files, { ...files, [file]: rungs }];
    try {
      return {
        versions,
        settings,
        plans: versions.map((one) =>
          planOf(ladderText(one), { modules: [], scanTime: `${SCAN_MS}ms`, data: settings }),
        ),
      };
    } catch {
      // The mutation broke a loop or a jump, so that the program does not load.
    }
  }
}

/** Runs both on the same random inputs, writes, stops and restarts, with nothing of the search. */
function differsAtRandom(plans, seed) {
  const dice = new Dice(seed);
  for (let run = 0; run < 6; run++) {
    const racks = plans.map((plan) => new Rack(plan));
    const each = (act) => racks.map(act);
    each((rack) => rack.setPower("on"));
    for (let step = 0; step < 80; step++) {
      const [point, value] =
        dice.below(4) > 0
          ? [`I:00${dice.below(2)}`, dice.below(8)]
          : [dice.pick(HMI_POINTS), dice.pick([0, 1, 1, 2, 3, 5, -1, 9, 20_000])];
      each((rack) => rack.set(point, point.includes("/") ? value & 1 : value));
      if (dice.below(20) === 0 || racks[0].processor.fault)
        each((rack) => ["program", "run"].forEach((mode) => rack.set("plc.mode", mode)));
      for (let scans = dice.pick([1, 1, 2, 8]); scans > 0; scans--) {
        const [before, after] = each(
          (rack) => (
            rack.runFor(SCAN_MS),
            [rack.get("plc.mode"), rack.get("terminal.O:000"), rack.get("terminal.O:001")].join()
          ),
        );
        if (before !== after) return `run ${run}, step ${step}: ${before} and ${after}`;
      }
    }
  }
  return undefined;
}

test("where random running finds a difference the verdict is never equivalent, and every set of steps replays", async () => {
  const counts = { different: 0, equivalent: 0, undecided: 0 };
  for (let seed = FIRST; seed < FIRST + PAIRS; seed++) {
    const { versions, settings, plans } = randomPair(seed);
    const report = await diffRacks(plans[0], plans[1], { effort: 0.05 });
    const pair = JSON.stringify(
      {
        seed,
        settings,
        old: versions[0],
        changes: report.rungs.map(({ file, rung, from, to }) => [file, rung, from, to]),
      },
      null,
      1,
    );
    counts[report.verdict]++;
    if (report.verdict === "equivalent") expect(differsAtRandom(plans, seed), pair).toBeUndefined();
    if (report.verdict === "undecided") expect(report.undecided, pair).not.toEqual([]);
    for (const { point, steps, from, to } of report.behaviour)
      expect(
        plans.map((plan) => valueAfter(plan, steps, point)),
        pair,
      ).toEqual([from, to]);
  }
  if (process.env.MVI71_PAIRS) console.log(counts);
  expect(counts.different).toBeGreaterThan(PAIRS / 20);
  expect(counts.equivalent).toBeGreaterThan(PAIRS / 6);
}, 3_600_000);
