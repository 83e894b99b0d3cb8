import { formatDuration } from "@mvi71/rack";
import { Box } from "ink";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import type { Watch } from "../../session/watch-list.js";
import { clickable, Drawing, type Line, Panel, type Size, span, widthOf } from "../../widgets/index.js";
import { sparkline } from "./chart.js";
import { TrendDialog } from "./trend-dialog.js";

const LEAST_CELL_COLUMNS = 38;
const MOST_CELL_COLUMNS = 58;
const VALUE_COLUMNS = 7;
/** The spaces around the name and the value, and after the trend. */
const GAPS = 5;
const LEAST_TREND_COLUMNS = 8;
/** In a window with fewer rows, the list does without its border. */
const LEAST_ROWS_FOR_BORDER = 28;

function cellsAcross({ columns }: Size): number {
  return Math.max(1, Math.floor((columns - 2) / LEAST_CELL_COLUMNS));
}

/** How many rows the watch list takes in a window. */
export function watchRows({ watches: { all } }: Session, size: Size): number {
  if (all.length === 0) return 0;
  return Math.ceil(all.length / cellsAcross(size)) + (size.rows >= LEAST_ROWS_FOR_BORDER ? 2 : 0);
}

function cell(session: Session, watch: Watch, columns: number): Line {
  const { spanMs } = session.watches;
  const room = Math.max(2, columns - VALUE_COLUMNS - LEAST_TREND_COLUMNS - GAPS);
  // Long names differ at their ends, so it is the start that gives way.
  const name = watch.label.length > room ? `…${watch.label.slice(1 - room)}` : watch.label;
  const nameColumns = widthOf([name]);
  // The trend keeps its width as the value changes, or its steps would move. A long value covers its oldest steps.
  const trendColumns = columns - nameColumns - VALUE_COLUMNS - GAPS;
  const steps = watch.trend.steps(session.rack.timeMs, spanMs, trendColumns);
  const value = watch.value.padStart(VALUE_COLUMNS);
  const trend = steps.some(Boolean) ? sparkline(steps).slice(value.length - VALUE_COLUMNS) : [];
  const line = [" ", span(name, "accent"), span(` ${value} `, "strong"), ...trend];
  return clickable(line, () => session.open(new TrendDialog(session, watch)));
}

/** The pinned points, each with its value and a small trend. It stays in view under every pane. */
export function WatchPanel({ session, size }: { session: Session; size: Size }): ReactElement | null {
  const { all, spanMs } = session.watches;
  if (all.length === 0) return null;
  const across = Math.min(all.length, cellsAcross(size));
  const width = Math.min(MOST_CELL_COLUMNS, Math.floor((size.columns - 2) / across));
  const cells = (
    <Box flexWrap="wrap" flexShrink={0}>
      {all.map((watch) => (
        <Drawing
          key={watch.name}
          width={width}
          height={1}
          flexGrow={0}
          draw={() => [cell(session, watch, width)]}
        />
      ))}
    </Box>
  );
  if (size.rows < LEAST_ROWS_FOR_BORDER) return cells;
  return (
    <Panel
      title="Watch"
      note={`last ${formatDuration(spanMs)}, F9 opens a trend`}
      isBoxed
      flexGrow={0}
      flexShrink={0}
    >
      {cells}
    </Panel>
  );
}
