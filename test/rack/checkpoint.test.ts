import { filter, interval } from "rxjs";
import { describe, expect, it } from "vitest";
import { Dice } from "../../bench/storm/dice.js";
import { someFault } from "../../bench/storm/faults.js";
import { plantRack } from "../../bench/storm/plant-rack.js";
import { sampleRack } from "../../bench/storm/sample-rack.js";
import { planOf } from "../../bench/storm/subject.js";
import { FAULT_KINDS } from "../../packages/rack/src/hardware/faults/fault-kinds.js";
import { Rack } from "../../packages/rack/src/hardware/rack/rack.js";
import { perform } from "../../packages/rack/src/operate/perform.js";
import { describeFields, watchHeap } from "../testing/heap.js";

const MOVING = {
  0: { noise: { min: 0, max: 999, every: "30ms" } },
  1: { sine: { min: 0, max: 500, period: "3s" } },
  2: { follows: "N15:0", lag: "400ms" },
};

/** The sample as it comes, where every address answers, or with a slave whose values move. */
function plainSample(keys: object, slaves?: object[]) {
  const plan = planOf({ ...keys, modules: [{ port1: { slaves } }] });
  return { plan, slaves: [5], slots: ["0.0.0", "1.2.0"], port2: { slave: 1 } };
}

const SUBJECTS = {
  "the sample": () => plainSample({}),
  "moving values, and transfers that end mid-scan": () =>
    plainSample({ transfersEnd: "between-rungs" }, [
      { id: 5, holding: { 700: MOVING[0], 701: MOVING[1], 702: MOVING[2] } },
    ]),
  "busy lines": (dice) => sampleRack(dice, 2, false),
  "side-connect": (dice) => sampleRack(dice, 1, true),
  "the plant": (dice) => plantRack(dice, 10),
};

const KEYS = [
  "MAB",
  "MA6B",
  "MDH",
  "MDFN",
  "ML2",
  "MI2N",
  "N",
  "S",
  "MW",
  "MY",
  "Y",
  "M\x1bY",
  "DI",
  "R\r",
  "REBOOT\r",
];

function someAction(subject, dice: Dice) {
  const slave = dice.pick(subject.slaves);
  const request = { port: 2, slave: subject.port2.slave, function: 3, address: dice.between(0, 9), count: 3 };
  const edit = {
    file: "",
    programFile: 2,
    number: "end",
    change: "insert",
    text: `ADD B3:${dice.between(20, 60)} 1 B3:20`,
  };
  const setup = { delayMs: dice.between(1, 50), serial: dice.pick([{}, { stopBits: 2 }]) };
  return dice.pick([
    ...Array(8).fill({ kind: "fault", fault: someFault(subject, dice) }),
    ...Array(3).fill({ kind: "clear", fault: "all" }),
    ...Array(3).fill({ kind: "keys", keys: dice.pick(KEYS) }),
    { kind: "set", point: `port1.slave${slave}.holding:${dice.between(0, 2)}`, value: dice.between(0, 99) },
    { kind: "set", point: "slot1.2.0.read:1", value: dice.between(0, 99) },
    { kind: "force", point: "I:001/3", value: dice.pick([0, 1]) },
    { kind: "forces", change: dice.pick(["enable", "disable"]) },
    { kind: "mode", mode: dice.pick(["program", "run", "run", "run"]) },
    { kind: "power", power: "cycle" },
    { kind: "slave", port: 1, slave, setup },
    { kind: dice.pick(["save-slaves", "restore-slaves"]) },
    { kind: "request", request },
    { kind: "poll", requests: dice.pick([[], [request, { ...request, count: 1 }]]) },
    {
      kind: "edit",
      edits: { rungEdits: [...(subject.plan.programSource.rungEdits ?? []), edit], dataFiles: [] },
    },
    { kind: "download", edit },
  ]);
}

/** Each step is an action and a pause, which ends at any microsecond or between two events. */
function someSteps(subject, dice: Dice, count: number) {
  return Array.from({ length: count }, () => ({
    action: someAction(subject, dice),
    ms: dice.pauseMs() / 3,
    events: dice.pick([0, 1, 2]),
  }));
}

/** Gives the rack, which a download replaces, and all that was to be seen on the way. */
function play(rack: Rack, steps, isWatched = true) {
  const seen = [];
  for (const { action, ms, events } of steps) {
    const { device } = rack.module();
    const streams = isWatched ? [rack.events$, device.leds$, device.debugPort.output$] : [];
    const watching = streams.map((stream) => stream.subscribe((value) => seen.push(JSON.stringify(value))));
    let outcome;
    try {
      outcome = perform(rack, action);
    } catch (error) {
      if (error.constructor.name !== "InputError") throw error;
      outcome = error.message;
    }
    if (outcome instanceof Rack) rack = outcome;
    rack.runFor(ms);
    for (let event = 0; event < events; event++) rack.clock.advance(100, () => true);
    if (action.kind !== "download")
      seen.push(JSON.stringify(typeof outcome === "function" ? outcome() : outcome));
    for (const subscription of watching) subscription.unsubscribe();
  }
  return { rack, seen };
}

function started(plan, coverage = false) {
  const rack = new Rack(plan, { coverage });
  perform(rack, { kind: "power", power: "on" });
  rack.runFor(3000);
  return rack;
}

/** The plan never changes. The rest only say whether anybody has ever watched. */
const isNoState = (key: string) =>
  /^(plan|loadedPlan|rungs|layout|currentObservers|sharedEvents\$)$/.test(key);

describe.each(Object.keys(SUBJECTS))("with %s", (name) => {
  it.each(name === "the plant" ? [1] : [1, 2, 3])(
    "a restored rack runs as a replayed one does, on seed %i",
    (seed) => {
      const dice = new Dice(seed);
      const subject = SUBJECTS[name](dice);
      const [coverage, stages] = [seed === 2, Array.from({ length: 8 }, () => someSteps(subject, dice, 5))];
      let plain = started(subject.plan, coverage);
      const wanted = stages.map((steps) => {
        const { rack, seen } = play(plain, steps);
        return { seen, fields: describeFields((plain = rack), isNoState) };
      });
      let rack = started(subject.plan, coverage);
      const starts = stages.map((steps) => {
        const start = { rack, checkpoint: rack.checkpoint() };
        play(rack, someSteps(subject, dice, 3), false);
        start.checkpoint.restore();
        ({ rack } = play(rack, steps, false));
        return start;
      });
      for (const stage of [5, 0, 7, 2, 2, 6, 1, 4, 3]) {
        starts[stage].checkpoint.restore();
        const { rack: ended, seen } = play(starts[stage].rack, stages[stage]);
        expect(seen).toEqual(wanted[stage].seen);
        expect(describeFields(ended, isNoState)).toEqual(wanted[stage].fields);
      }
      expect(wanted.flatMap(({ seen }) => seen).length).toBeGreaterThan(100);
    },
  );
});

describe("no part keeps its state where a checkpoint cannot see it", () => {
  /** A resolved point remembers which data table it last looked in, and looks again whenever that is another. */
  const isCache = (key: string) => isNoState(key) || /^\(\d\)(words|point|reached)$/.test(key);

  /** A listener that is written in this file can reach the file's imports, and through them all of vitest. */
  const isImport = (key: string) => key.includes("__vite_ssr_");

  function leftOver(rack: Rack, wander: () => void): string[] {
    const checkpoint = rack.checkpoint();
    // What a cancelled timer would have called is out of use, unless something else holds it.
    const isOutOfUse = (key, holder) => key === "onExpiry" && !holder.running;
    const changes = watchHeap(
      rack,
      (key, holder) => isCache(key) || isImport(key) || isOutOfUse(key, holder),
    );
    wander();
    checkpoint.restore();
    return changes();
  }

  it.each([
    [
      "moving values, and transfers that end mid-scan",
      "MDH",
      ["noise", "checksum", "slow", "bad-crc", "battery"],
    ],
    ["side-connect", "MA6B", ["btr", "cts-low", "echo", "polarity", "disk"]],
    ["the sample", "ML2", FAULT_KINDS],
  ])("with %s", (name, keys, kinds) => {
    const dice = new Dice(5);
    const subject = SUBJECTS[name](dice);
    const rack = started(subject.plan);
    const request = { port: 2, slave: 1, function: 3, address: 0, count: 1 };
    perform(rack, { kind: "poll", requests: [request] });
    perform(rack, { kind: "keys", keys });
    for (const kind of kinds)
      rack.faults.start({
        kind,
        forMs: 900,
        ...(kind === "rack" && { rack: 1 }),
        ...(kind === "checksum" && { count: 2 }),
      });
    const wander = () => {
      perform(rack, { kind: "keys", keys: "NA1" });
      rack.runFor(6000);
      play(rack, someSteps(subject, dice, 30), false);
    };
    expect(leftOver(rack, wander)).toEqual([]);
  });

  it("and the search for such state finds a planted variable, and a planted object", () => {
    const rack = started(SUBJECTS["the sample"]().plan);
    let count = 0;
    const last = { timeMs: 0 };
    rack.clock.afterEvent$.subscribe(() => ([count, last.timeMs] = [count + 1, rack.timeMs]));
    expect(leftOver(rack, () => rack.runFor(50)).join()).toMatch(/\)count,.*\)last\.timeMs$/);
  });
});

describe("a restore", () => {
  const sample = () => started(SUBJECTS["the sample"]().plan);

  it("ends the watchers, and lets new ones hear everything", () => {
    const rack = sample();
    const heard = { before: 0, piped: 0, bare: 0, since: 0, after: 0 };
    rack.events$.subscribe(() => heard.before++);
    rack.processor.mode$.pipe(filter(Boolean)).subscribe(() => heard.piped++);
    rack.processor.mode$.subscribe(() => heard.bare++);
    const checkpoint = rack.checkpoint();
    rack.processor.mode$.subscribe(() => heard.since++);
    checkpoint.restore();
    rack.events$.subscribe(({ kind }) => kind === "mode" && heard.after++);
    rack.processor.setMode("program");
    expect(heard).toEqual({ before: 0, piped: 0, bare: 1, since: 0, after: 1 });
  });

  it("is not upset by a dropped timer that is cancelled afterwards", () => {
    const [rack, twin] = [sample(), sample()];
    const checkpoint = rack.checkpoint();
    const ticking = interval(1, rack.clock).subscribe();
    rack.runFor(500.5);
    checkpoint.restore();
    ticking.unsubscribe();
    for (const one of [rack, twin]) one.runFor(1000);
    expect(describeFields(rack, isNoState)).toEqual(describeFields(twin, isNoState));
  });

  it.each([
    ["a port's driver", { kind: "power", power: "cycle" }],
    ["an outside master", { kind: "poll", requests: [] }],
  ])("wakes no timer of %s that had just been dropped", (_, dropping) => {
    const { plan } = SUBJECTS["busy lines"](new Dice(2));
    const [rack, twin] = [started(plan), started(plan)];
    const polling = { kind: "poll", requests: [{ port: 1, slave: 2, function: 3, address: 0, count: 9 }] };
    for (let round = 0; round < 12; round++) {
      for (const one of [rack, twin]) {
        perform(one, polling);
        one.runFor(2600 + 7 * round);
      }
      const earlier = rack.checkpoint();
      for (const one of [rack, twin]) perform(one, dropping);
      const later = rack.checkpoint();
      rack.runFor(300);
      if (dropping.kind === "power") earlier.restore();
      later.restore();
      for (const one of [rack, twin]) one.runFor(1500);
      expect(describeFields(rack, isNoState)).toEqual(describeFields(twin, isNoState));
    }
  });

  it("leaves a twin of the same plan alone", () => {
    const rack = sample();
    const twin = started(rack.plan);
    const checkpoint = rack.checkpoint();
    for (const one of [rack, twin]) one.runFor(1000);
    const before = describeFields(twin, isNoState);
    checkpoint.restore();
    expect([rack.timeMs, describeFields(twin, isNoState)]).toEqual([3000, before]);
  });

  it("is refused in the middle of an event, and so is state that cannot be looked into", () => {
    const rack = sample();
    rack.attachments.set("hidden", new WeakMap());
    expect(() => rack.checkpoint()).toThrow("cannot look into [object WeakMap]");
    rack.clock.schedule(() => rack.checkpoint());
    expect(() => rack.runFor(1)).toThrow("in the middle of an event");
  });
});
