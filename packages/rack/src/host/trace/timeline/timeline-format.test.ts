import { Script } from "node:vm";
import { describe, expect, it } from "vitest";
import { frame, RTU_REQUEST, transfer, written } from "../testing/events.js";
import { readTimeline } from "../testing/read-traces.js";
import { TIMELINE } from "./timeline-format.js";

const timelineOf = (events, endMs = 100) => readTimeline(written(TIMELINE, { events, endMs }))[0];

/** A frame each second, and one other event among them. */
function* polling(seconds: number, other?) {
  for (let second = 0; second < seconds; second++) {
    if (other?.timeMs === second * 1000) yield other;
    yield frame(second * 1000, RTU_REQUEST);
  }
}

describe("a timeline", () => {
  it("is one page with a script that parses, and that fetches nothing", () => {
    const page = String(written(TIMELINE));
    expect(() => new Script(/<script type="module">([^]*?)<\/script>/.exec(page)![1]!)).not.toThrow();
    expect(page).not.toMatch(/\b(src|href)=|url\(|https?:/);
  });

  it("keeps markup in a title as text", () => {
    const title = "</script><!--<img src=x>";
    const page = written(TIMELINE, { title, events: [], endMs: 0 });
    expect([String(page).includes("<img"), readTimeline(page)[0].title]).toEqual([false, title]);
  });

  it("draws a transfer from its start to its end, and one that never started as an instant", () => {
    const events = [
      transfer(10, "start"),
      transfer(16, "done", { words: [1, 2] }),
      transfer(50, "error"),
      transfer(98, "start"),
    ];
    expect(timelineOf(events).lane("BTR").marks).toMatchObject([
      { atMs: 10, forMs: 6, tone: "in", label: 1, words: [1, 2] },
      { atMs: 50, forMs: 0, tone: "bad" },
      { atMs: 98, forMs: 2, text: "mcm BTR BT20:0 started" },
    ]);
  });

  it("counts exceptions and bad checksums as errors", () => {
    const events = [frame(1, RTU_REQUEST), frame(2, "0A 81 02 B0 53"), frame(3, "0A 81 02 B0 54")];
    expect(timelineOf(events).lane("port1 sent")).toMatchObject({ count: 3, bad: 2 });
  });

  it("shows faults that overlap until the last has ended", () => {
    const fault = (timeMs, fault, active) => ({ timeMs, kind: "fault", fault, active });
    const events = [
      fault(1, "btr", true),
      fault(2, "battery", true),
      fault(3, "btr", false),
      fault(4, "battery", false),
    ];
    expect(
      timelineOf(events)
        .lane("faults")
        .marks.map(({ label }) => label),
    ).toEqual(["", "btr", "btr, battery", "battery", ""]);
    expect(timelineOf(events).lane("faults").group).toBe("Simulator");
  });

  it("keeps all of a lane of 2000 marks", () => {
    const { marks, gaps } = timelineOf(polling(2000)).lane("port1 sent");
    expect([marks.length, gaps]).toEqual([2000, []]);
  });

  it("sums up the middle of a long lane, and loses no count", () => {
    const { marks, gaps, summary } = timelineOf(polling(50_000)).lane("port1 sent");
    expect([marks.length, gaps]).toEqual([2000, [{ fromMs: 1_000_000, toMs: 49_000_000, count: 48_000 }]]);
    expect(summary.buckets.length).toBeLessThanOrEqual(512);
    expect(summary.buckets.reduce((sum, { count }) => sum + count, 0)).toBe(50_000);
  });

  it.each([{ timeMs: 5_000_000, kind: "mode", mode: "program" }, frame(5_000_000, "00")])(
    "keeps what surrounds an error in the middle of a long run: $kind",
    (error) => {
      const { marks } = timelineOf(polling(10_000, error)).lane("port1 sent");
      expect(marks.map(({ atMs }) => atMs / 1000)).toEqual(expect.arrayContaining([4975, 4999, 5000, 5025]));
    },
  );

  it("keeps a brief peak of a point in the summary", () => {
    const events = Array.from({ length: 9000 }, (_, timeMs) => ({
      timeMs,
      kind: "point",
      point: "N7:0",
      value: timeMs === 4500 ? 99 : timeMs % 2,
    }));
    const { summary } = timelineOf(events).lane("N7:0");
    expect(summary.buckets[Math.floor(4500 / summary.bucketMs)].range.slice(0, 2)).toEqual([0, 99]);
  });
});
