import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import type { Tally } from "../../session/tally.js";
import { Drawing, fit, type Line, type List, ListView, Panel, span } from "../../widgets/index.js";

const TIMES = "Times run from the end of a request to its reply, or through a transfer";
const FIGURES = [
  ["Good", 8],
  ["Errors", 8],
  ["Mean ms", 9],
  ["Most ms", 9],
] as const;

interface SummaryProps {
  readonly session: Session;
  readonly list: List;
  /** The list's first row stands for all the traffic, and these follow it. */
  readonly tallies: readonly Tally[];
}

function nameColumns(columns: number): number {
  return columns >= 110 ? 38 : 24;
}

function headings(columns: number): Line {
  const figures = FIGURES.map(([title, width]) => title.padStart(width)).join("");
  return [span(`    ${"Slave or block".padEnd(nameColumns(columns - 2))}${figures}  Last error`, "dim")];
}

function tallyLine(tally: Tally, columns: number): Line {
  const { label, good, errors, meanMs, longestMs, lastError, trouble } = tally;
  const isFailing = trouble !== undefined;
  const times = good > 0 ? [meanMs, longestMs].map((ms) => ms.toFixed(1)) : ["", ""];
  const cells = [String(good), String(errors), ...times].map((text, at) => text.padStart(FIGURES[at]![1]));
  const isBlock = label.startsWith(" ");
  return [
    isFailing ? span("× ", "bad") : isBlock ? "  " : span("● ", "good"),
    ...fit([span(label, isBlock ? "dim" : "plain")], nameColumns(columns)),
    cells[0]!,
    span(cells[1]!, errors > 0 ? "warning" : "dim"),
    ...cells.slice(2),
    ...(lastError
      ? [
          span(`  ${lastError.text}`, isFailing ? "bad" : "warning"),
          span(` at ${(lastError.timeMs / 1000).toFixed(1)}s`, "dim"),
        ]
      : []),
  ];
}

/** A row for each slave, each slot and each of a module's blocks, with its counts, its times and its last error. */
export function TrafficSummary({ session, list, tallies }: SummaryProps): ReactElement {
  const row = (index: number, columns: number): Line =>
    index === 0 ? ["  All frames, transfers and changes"] : tallyLine(tallies[index - 1]!, columns);
  const { lastError } = tallies[list.index - 1] ?? {};
  return (
    <Panel
      title="Traffic"
      note={`counted since ${(session.traffic.sinceMs / 1000).toFixed(1)}s`}
      foot={lastError ? [span(`Last error: ${lastError.text}`, "warning")] : [span(TIMES, "dim")]}
      tone="accent"
    >
      <Drawing height={1} flexGrow={0} flexShrink={0} draw={({ columns }) => [headings(columns)]} />
      <ListView list={list} count={tallies.length + 1} row={row} opens="on a second click" />
    </Panel>
  );
}
