import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { withProgress } from "./progress.js";

let nowMs = 0;
let written: string[] = [];
const { isTTY } = process.stderr;

beforeEach(async () => {
  [nowMs, written] = [nowMs + 1e9, []];
  vi.spyOn(performance, "now").mockImplementation(() => nowMs);
  vi.spyOn(process.stderr, "write").mockImplementation((text) => written.push(text) > 0);
  process.stderr.isTTY = false;
  // A line has just been logged.
  await withProgress("pieces", (show) => show(0, 1));
  written = [];
});

afterEach(() => {
  vi.restoreAllMocks();
  process.stderr.isTTY = isTTY;
});

/** Does pieces that take these times. */
function work(timesMs: number[], weights?: number[]) {
  const pieces = (show) => timesMs.forEach((ms, index) => ((nowMs += ms), show(index + 1, timesMs.length)));
  return withProgress("pieces", pieces, weights);
}

it("logs nothing for short work with no terminal", async () => {
  await work(Array(14).fill(1000));
  expect(written).toEqual([]);
});

it("logs a line every 15 s with no terminal, with the time left", async () => {
  await work(Array(40).fill(1000));
  expect(written).toEqual([
    "Still working: 15 of 40 pieces, about 25s left\n",
    "Still working: 30 of 40 pieces, about 10s left\n",
  ]);
});

it("reckons the time left by the pieces' weights, and not by the slow start of the first", async () => {
  await work([14_000, ...Array(4).fill(10_000), ...Array(5).fill(1000)], [10, 10, 10, 10, 10, 1, 1, 1, 1, 1]);
  expect(written[0]).toBe("Still working: 2 of 10 pieces, about 35s left\n");
});

it("redraws one line on a terminal, and clears it at the end", async () => {
  process.stderr.isTTY = true;
  await work(Array(10).fill(60_000));
  expect(written[4]).toBe("\r\x1b[K[##########..........] 5 of 10 pieces, about 5 minutes left");
  expect(written.at(-1)).toBe("\r\x1b[K");
});
