import { describe, expect, it } from "vitest";
import { Dice } from "../../bench/storm/dice.js";
import { someFault } from "../../bench/storm/faults.js";
import { sampleRack } from "../../bench/storm/sample-rack.js";
import { runStorm, type Tamper } from "../../bench/storm/storm.js";
import { FAULT_KINDS, FAULTS } from "../../packages/rack/src/hardware/faults/fault-kinds.js";
import { Rack } from "../../packages/rack/src/hardware/rack/rack.js";

it.each([1, 2, 3, 4, 10])("the rack comes through storm %d", (seed) => {
  expect(runStorm(seed).failure).toBeUndefined();
});

it.each(FAULT_KINDS)("the %s fault has an effect on one of the storm's racks", (kind) => {
  const hasEffect = (seed: number) => {
    const rack = new Rack(sampleRack(new Dice(seed), seed, seed % 2 === 1).plan);
    rack.setPower("on");
    const whyIdle = rack.faults.start({ kind, ...(kind === "rack" && { rack: 1 }) });
    return rack.runUntil(() => whyIdle() === undefined, 5000);
  };
  expect([1, 2, 3, 4, 5, 6].some(hasEffect)).toBe(true);
});

it("a storm deals every kind of fault with every option that it takes", () => {
  const dice = new Dice(1);
  const subject = sampleRack(dice, 2, false);
  const dealt = Array.from({ length: 3000 }, () => someFault(subject, dice));
  for (const kind of FAULT_KINDS) {
    const keys = dealt.filter((fault) => fault.kind === kind).flatMap(Object.keys);
    const options = new Set(keys.map((key) => key.replace(/Ms$/, "")));
    expect(options, kind).toEqual(new Set(["kind", "for", ...FAULTS[kind].options]));
  }
});

describe("the storm finds a planted fault:", () => {
  const planted: [string, Tamper, RegExp][] = [
    [
      "a word that lands one place out",
      ({ backplane }) =>
        backplane.steps$.subscribe(({ phase, transfer: { direction, words } }) => {
          if (phase === "done" && direction === "read" && words[0] === 2) words[10] = words[11];
        }),
      /N15:68 holds \d+069, which is not its own/,
    ],
    [
      "transfers that reach a lost rack",
      ({ processor }) => (processor.racks.isScanned = () => true),
      /A transfer with 1\.0\.0 got through .*"rack":1/,
    ],
    [
      "a watchdog that sets nothing",
      (rack) =>
        rack
          .module()
          .port(1)
          .slaves.slave(5)
          .watchdog.connect(() => {}),
      /the watchdog has not cleared/,
    ],
    [
      "a device that forgets its quirk",
      (rack) =>
        Object.assign(rack.module().port(1).slaves.slave(9).quirks, { maxCount: 125, functions: [3] }),
      /N15:215 holds 30583/,
    ],
    [
      "an online edit that loses a timer",
      (rack) => {
        const edit = rack.editOnline.bind(rack);
        rack.editOnline = (plan) => (edit(plan), rack.set("T4:0.ACC", 299));
      },
      /After an online edit, item 2 of T4 is 299/,
    ],
    [
      "a replay that differs by one bit",
      (rack, isReplay) => isReplay && rack.set("I:007/7", 1),
      /In the replay to .* item 7 of I is 128, not 0/,
    ],
    [
      "state that a checkpoint cannot see",
      (rack) => {
        let events = 0;
        rack.clock.afterEvent$.subscribe(() => (rack.processor.integerFile(7)[0] = ++events));
      },
      /In the (replay|way from a checkpoint) to .* item 0 of N7/,
    ],
    [
      "a wrong jumper that lets frames through",
      (rack) => (rack.module().port(1).cable.faults.jumper.strike = () => undefined),
      /A frame reached port1 through .*"jumper"/,
    ],
    [
      "failed hardware that runs on",
      (rack) => (rack.module().device.setBroken = () => {}),
      /hardware has failed, and it is/,
    ],
  ];

  it.each(planted)("%s", (_, tamper, failure) => {
    let found: string | undefined;
    for (const seed of [4, 2, 6, 8, 12, 14, 16, 18]) found ??= runStorm(seed, tamper).failure;
    expect(found).toMatch(failure);
  });
});
