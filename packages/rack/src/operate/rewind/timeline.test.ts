import { merge } from "rxjs";
import { describe, expect, it, vi } from "vitest";
import { seededRandom } from "../../base/random.js";
import { withLinks } from "../../files/rack-file/plan-links.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { Rack } from "../../hardware/rack/rack.js";
import { Journal } from "../journal.js";
import { perform } from "../perform.js";
import type { RackAction } from "../rack-action.js";
import { stopsOf } from "./moments.js";
import { type StepBack, Timeline } from "./timeline.js";

const plan = new RackLoader().load(undefined);

/** Its checkpoints are so close together that a short run has to thin them out. */
function started() {
  const rack = new Rack(plan);
  const timeline = new Timeline(new Journal(rack), 80);
  perform(rack, { kind: "power", power: "on" });
  return { rack, timeline };
}

async function back(timeline: Timeline, step: StepBack) {
  const moment = timeline.momentOf(step) ?? (await timeline.search(step.point));
  const arrival = (await timeline.prepare(step, moment))!;
  arrival.arrive();
  return arrival;
}

function stateOf(rack: Rack) {
  const { processor, clock, faults, modules } = rack;
  const hash = (words) => words.reduce((sum, word) => (Math.imul(sum, 31) + word) | 0, 0);
  const data = [hash(processor.words), hash(rack.get("db:0,L500")), rack.get("port1.slave5.holding:700")];
  const states = [processor.mode, modules[0].device.state, faults.active, processor.forces.list()];
  return JSON.stringify([clock.instant, clock.nextEventMs, processor.scanCount, data, states]);
}

const ACTIONS = (n: number): RackAction[] => [
  { kind: "set", point: "port1.slave5.holding:700", value: n },
  { kind: "set", point: "port1.slave5.holding:700", value: 900 + n },
  { kind: "set", point: "S:8", value: n },
  { kind: "force", point: "I:001/3", value: 1 },
  { kind: "forces", change: n % 2 ? "enable" : "disable" },
  { kind: "fault", fault: { kind: "noise", rate: 0.05, forMs: 100 } },
  { kind: "fault", fault: { kind: "checksum", count: 1 } },
  { kind: "keys", keys: "V" },
  {
    kind: "edit",
    edits: {
      rungEdits: [{ file: "", programFile: 2, number: "end", change: "insert", text: `CLR N5:${n % 9}` }],
      dataFiles: [],
    },
  },
];

describe("going back", () => {
  it.each([1, 2, 3])(
    "reaches the state that the rack had there, all through random session %i",
    async (seed) => {
      const random = seededRandom(seed);
      const below = (limit: number) => Math.floor(random() * limit);
      const POINTS = ["N15:0", "N7:410", "N7:410/1", "BT20:0/EN", "db:0"];
      // The oracle writes down everything, after every event and action of the run that is on show.
      let log = [];
      const keepLog = (rack: Rack) => {
        let transfers = log.at(-1)?.transfers ?? 0;
        rack.events$.subscribe((e) => e.kind === "transfer" && /done|error/.test(e.phase) && transfers++);
        merge(...stopsOf(rack)).subscribe(() => {
          const values = Object.fromEntries(POINTS.map((point) => [point, rack.get(point)]));
          log.push({ ...values, transfers, scans: rack.processor.scanCount, state: stateOf(rack) });
        });
      };
      const { rack, timeline } = started();
      rack.runFor(12_000);
      perform(rack, { kind: "set", point: "port1.slave5.holding:700", value: 1 });
      keepLog(rack);
      rack.runFor(600);
      perform(rack, { kind: "set", point: "port1.slave5.holding:700", value: 2 });
      rack.runFor(400);
      let stepsTaken = 0;
      for (let round = 0; round < 12; round++) {
        const step = [
          { to: "scan" },
          { to: "transfer" },
          ...POINTS.map((point) => ({ to: "change", point })),
        ][below(7)];
        const key = step.point ?? `${step.to}s`;
        const changes = log.flatMap((row, at) => (at > 0 && row[key] !== log[at - 1][key] ? at : []));
        const isThere = log.at(-1).state === stateOf(rack) && changes.at(-1) === log.length - 1;
        const expected = changes.at(step.point && !isThere ? -1 : -2);
        if (expected !== undefined) {
          await back(timeline, step);
          expect(stateOf(rack), key).toBe(log[expected].state);
          stepsTaken++;
          log = log.slice(0, expected + 1);
          keepLog(rack);
        }
        for (let count = below(4); count > 0; count--) {
          perform(rack, ACTIONS(below(90))[below(9)]);
          rack.runFor(random() * 200);
        }
      }
      expect(stepsTaken).toBeGreaterThan(6);
    },
  );

  it("knows a data table word's last change without a replay, and the one before it after one", async () => {
    const { rack, timeline } = started();
    for (const value of [4, 5, 7]) {
      rack.runFor(100);
      perform(rack, { kind: "set", point: "N16:50", value });
    }
    rack.runFor(100);
    const timeOf = (from: Timeline, point: string) => from.momentOf({ to: "change", point })?.timeMs;
    expect(["N16:50", "N16:50/0", "N16:50/2"].map((point) => timeOf(timeline, point))).toEqual([
      300, 200, 100,
    ]);
    expect(() => timeOf(timeline, "N16:50/3")).toThrow("has not changed");
    const arrival = await back(timeline, { to: "change", point: "N16:50" });
    expect(arrival.change).toMatchObject({ from: 5, to: 7 });
    expect([(await timeline.search("N16:50")).timeMs, timeOf(timeline, "N16:50/2")]).toEqual([200, 100]);
  });

  it("replays no more after a long run than after a short one", async () => {
    const eventsReplayed = async (runMs: number) => {
      const rack = new Rack(plan);
      let events = 0;
      rack.clock.afterEvent$.subscribe(() => events++);
      const timeline = new Timeline(new Journal(rack), 1000);
      perform(rack, { kind: "power", power: "on" });
      rack.runFor(runMs);
      events = 0;
      for (const step of [
        { to: "scan" },
        { to: "transfer" },
        ...Array(3).fill({ to: "change", point: "S:23" }),
      ])
        await back(timeline, step);
      return events / (rack.clock.instant.events / rack.timeMs);
    };
    // Each of the five steps replays 5 s of traffic, and the way there from a checkpoint.
    expect(await eventsReplayed(30_000)).toBeLessThan(60_000);
    expect(await eventsReplayed(200_000)).toBeLessThan(60_000);
  });

  it("finds a change from long ago, before several edits, in the data table or outside it", async () => {
    const { rack, timeline } = started();
    const points = ["N16:50", "db:900"];
    rack.runFor(7000);
    for (const point of points) perform(rack, { kind: "set", point, value: 1 });
    for (let edit = 0; edit < 7; edit++) {
      rack.runFor(2000);
      perform(rack, ACTIONS(edit).at(-1));
    }
    const present = stateOf(rack);
    for (const [actions, point] of points.entries())
      expect(await timeline.search(point)).toMatchObject({ timeMs: 7000, actions: actions + 2 });
    expect(stateOf(rack)).toBe(present);
    await back(timeline, { to: "change", point: "N16:50" });
    expect([rack.timeMs, rack.plan, ...points.map((point) => rack.get(point))]).toEqual([7000, plan, 1, 0]);
  });

  it("shows the present in every pause, and lets no watcher hear the past, even if it is cancelled", async () => {
    const { rack, timeline } = started();
    rack.runFor(20_000);
    const [present, seen, heard, cancel] = [stateOf(rack), new Set(), [], new AbortController()];
    rack.events$.subscribe(({ timeMs }) => heard.push(timeMs));
    let [ticks, pauses] = [performance.now(), 0];
    const slowClock = vi.spyOn(performance, "now").mockImplementation(() => (ticks += 60));
    const onProgress = () => (++pauses > 20 ? cancel.abort() : setImmediate(() => seen.add(stateOf(rack))));
    const found = await timeline.search("db:900", { signal: cancel.signal, onProgress });
    slowClock.mockRestore();
    expect([found, [...seen], stateOf(rack), heard]).toEqual([undefined, [present], present, []]);
    rack.runFor(100);
    expect(heard[0]).toBeGreaterThan(20_000);
  });

  it("says when there is nowhere to go", async () => {
    const { rack, timeline } = started();
    expect(() => timeline.momentOf({ to: "scan" })).toThrow("no earlier scan");
    rack.runFor(100);
    expect(() => timeline.momentOf({ to: "transfer" })).toThrow("no earlier block transfer");
    await expect(timeline.search("db:900")).rejects.toThrow("has not changed");
    perform(rack, { kind: "set", point: "db:900", value: 1 });
    await expect(timeline.search("db:900")).rejects.toThrow("the first change");
  });

  it.each(["ethernet", "debugPort", "port1"])("is refused with a link on %s", (flag) => {
    const timeline = new Timeline(new Journal(new Rack(withLinks(plan, { [flag]: "never opened" }))));
    expect(() => timeline.momentOf({ to: "scan" })).toThrow("cannot go back in time");
  });
});
