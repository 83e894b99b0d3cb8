import { formatDuration } from "@mvi71/rack";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import type { Watch } from "../../session/watch-list.js";
import { Bar, type Dialog, Drawing, type Key, type Line, type Size, span } from "../../widgets/index.js";
import { brief, chart, rangeOf } from "./chart.js";

const SCALE_COLUMNS = 13;
const TURNS: Readonly<Record<Key, number>> = { left: -1, up: -1, right: 1, down: 1 };
const ZOOMS: Readonly<Record<Key, number>> = { "+": -1, "=": -1, "-": 1 };

/** One watched point's trend, as large as the pane. */
export class TrendDialog implements Dialog {
  readonly hints = [
    { key: "←→", label: "Next point", isLegend: true },
    { key: "+", label: "Zoom in" },
    { key: "-", label: "Zoom out" },
    { key: "x", label: "Unpin" },
  ];

  constructor(
    private readonly session: Session,
    private watch: Watch,
  ) {}

  get title(): string {
    const { name, symbol } = this.watch;
    return `Trend of ${name} ${symbol}`.trim();
  }

  press(key: Key): boolean {
    const { watches } = this.session;
    const { watch } = this;
    const isUnpinning = key.toLowerCase() === "x";
    const steps = isUnpinning ? 1 : (TURNS[key] ?? 0);
    this.watch = watches.all.at((watches.all.indexOf(watch) + steps) % watches.all.length)!;
    watches.changeSpan(ZOOMS[key] ?? 0);
    if (isUnpinning) watches.unpin(watch);
    return key === "f9" || watches.all.length === 0;
  }

  view({ columns, rows }: Size): ReactElement {
    const { watch } = this;
    const { rack, watches } = this.session;
    const count = Math.max(1, columns - SCALE_COLUMNS - 1);
    const steps = watch.trend.steps(rack.timeMs, watches.spanMs, count);
    const range = rangeOf(steps);
    const plot = (size: Size): Line[] =>
      range ? chart(steps, size.rows, SCALE_COLUMNS) : [[], [span("  Only a number has a trend.", "dim")]];
    return (
      <>
        <Bar
          paddingX={1}
          left={["Now ", span(watch.value, "strong"), `   ${watch.description}`]}
          right={range ? [span(` least ${brief(range[0])}, most ${brief(range[1])}`, "dim")] : []}
        />
        <Drawing height={Math.max(0, rows - 3)} draw={plot} />
        <Bar paddingLeft={SCALE_COLUMNS - 1} left={[span(`└${"─".repeat(count)}`, "dim")]} />
        <Bar
          paddingLeft={SCALE_COLUMNS}
          paddingRight={1}
          left={[span(`${formatDuration(watches.spanMs)} ago, in simulated time`, "dim")]}
          right={[span("now", "dim")]}
        />
      </>
    );
  }
}
