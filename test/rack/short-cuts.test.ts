import { describe, expect, it } from "vitest";
import { Dice } from "../../bench/storm/dice.js";
import { someFault } from "../../bench/storm/faults.js";
import { plantRack } from "../../bench/storm/plant-rack.js";
import { sampleRack } from "../../bench/storm/sample-rack.js";
import { decodeFrame, messageIn } from "../../packages/module/src/index.js";
import { Rack } from "../../packages/rack/src/hardware/rack/rack.js";
import { perform } from "../../packages/rack/src/operate/perform.js";

const SUBJECTS = { sample: (dice) => sampleRack(dice, 2, false), plant: (dice) => plantRack(dice, 10) };

/** Deals a rack seeded faults, and gives its data table after each. */
function tablesOf(subject, seed: number, watch: (rack: Rack) => void) {
  const dice = new Dice(seed);
  const rack = new Rack(subject.plan);
  watch(rack);
  perform(rack, { kind: "power", power: "on" });
  rack.runFor(3000);
  return Array.from({ length: 24 }, (_, turn) => {
    const action =
      turn % 3 === 2 ? { kind: "clear", fault: "all" } : { kind: "fault", fault: someFault(subject, dice) };
    perform(rack, action);
    rack.runFor(dice.between(1, 700));
    return rack.processor.words.join();
  });
}

describe.each([
  ["sample", 1],
  ["sample", 2],
  ["sample", 3],
  ["plant", 4],
])("the %s, on seed %i", (name, seed) => {
  it("has the same data table whether or not its blocks are watched on their way", () => {
    const subject = SUBJECTS[name](new Dice(seed));
    let steps = 0;
    const watched = tablesOf(subject, seed, (rack) => rack.backplane.steps$.subscribe(() => steps++));
    expect(tablesOf(subject, seed, () => {})).toEqual(watched);
    expect(steps).toBeGreaterThan(100);
  });

  it("takes from each frame the message that decoding its bytes gives", () => {
    const pairs = [];
    tablesOf(SUBJECTS[name](new Dice(seed)), seed, (rack) =>
      rack.module().ports[0].cable.traffic$.subscribe(({ burst }) => {
        for (const protocol of burst.damaged ? [] : ["rtu", "ascii"])
          pairs.push([messageIn(protocol, burst), decodeFrame(protocol, burst.bytes)]);
      }),
    );
    const text = (message) => message && `${message.slave}: ${message.pdu}`;
    expect(pairs.map(([taken]) => text(taken))).toEqual(pairs.map(([, decoded]) => text(decoded)));
    expect(pairs.length).toBeGreaterThan(50);
  });
});
