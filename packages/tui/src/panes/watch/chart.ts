import type { Swing } from "../../session/trend.js";
import { type Line, span } from "../../widgets/index.js";

const BARS = "▁▂▃▄▅▆▇█";
const DIGITS = 6;

type Steps = readonly (Swing | undefined)[];

/** The least and the most of some steps, or undefined if there is no history in them. */
export function rangeOf(steps: Steps): readonly [number, number] | undefined {
  const known = steps.filter((step) => step !== undefined);
  if (known.length === 0) return undefined;
  return [Math.min(...known.map(({ least }) => least)), Math.max(...known.map(({ most }) => most))];
}

/** Gives each value one of so many levels. A value that never moved lies at the bottom if it is 0, or else halfway. */
function scale([least, most]: readonly [number, number], levels: number): (value: number) => number {
  if (least === most) return () => (least === 0 ? 0 : (levels - 1) >> 1);
  return (value) => Math.round(((value - least) / (most - least)) * (levels - 1));
}

/**
 * A trend in one row. Each step shows whichever of its extremes is further from the step before, so that a short
 * pulse shows. A step that went from the bottom to the top, as a bit that toggles does, is shaded.
 */
export function sparkline(steps: Steps): Line {
  const levelOf = scale(rangeOf(steps) ?? [0, 0], BARS.length);
  return steps.map((step, at) => {
    if (!step) return span("·", "dim");
    if (levelOf(step.most) - levelOf(step.least) === BARS.length - 1) return span("▒", "trace");
    const before = steps[at - 1]?.last ?? step.least;
    return span(BARS[levelOf(step.most - before >= before - step.least ? step.most : step.least)]!, "trace");
  });
}

/** The piece of line in one cell. It comes in at the level `from`, reaches `low` and `high`, and leaves at `to`. */
function stroke(level: number, from: number, to: number, low: number, high: number): string {
  if (level < low || level > high) return " ";
  const sides = [level === from, level === to, level < high, level > low];
  // The index has a bit each for left, right, up and down.
  return " ╷╵│╶╭╰├╴╮╯┤─┬┴┼"[sides.reduce((index, side) => index * 2 + Number(side), 0)]!;
}

export function brief(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)));
}

/** A trend as a line, with a scale at its left. Each step takes one column. */
export function chart(steps: Steps, rows: number, scaleColumns: number): Line[] {
  const [least, most] = rangeOf(steps) ?? [0, 0];
  const levelOf = scale([least, most], rows);
  const marked = new Map([least, most].map((value) => [levelOf(value), value]));
  const isWhole = steps.every((step) => !step || Number.isInteger(step.last));
  const middle = isWhole ? Math.round((least + most) / 2) : (least + most) / 2;
  if (!marked.has(levelOf(middle))) marked.set(levelOf(middle), middle);
  return Array.from({ length: rows }, (_, row) => {
    const level = rows - 1 - row;
    const cells = steps.map((step, at) => {
      if (!step) return " ";
      const from = levelOf(steps[at - 1]?.last ?? step.last);
      return stroke(
        level,
        from,
        levelOf(step.last),
        Math.min(from, levelOf(step.least)),
        Math.max(from, levelOf(step.most)),
      );
    });
    const mark = marked.get(level);
    return [
      (mark === undefined ? "" : brief(mark)).padStart(scaleColumns - 2),
      span(mark === undefined ? " │" : " ┤", "dim"),
      span(cells.join(""), "trace"),
    ];
  });
}
