import { counted, formatDatasheetNumber, type Poll } from "@mvi71/rack/inspect";
import { Box } from "ink";
import type { ReactElement } from "react";
import { Bar, clickable, fit, Label, type Line, Lines, Panel, span } from "../../widgets/index.js";
import { borderTone, isStruck, nameOf, type Selection, stateMark, troubleLine } from "./marks.js";
import type { SlavePart } from "./port-parts.js";

/** The ways to draw a slave, from the roomiest down. */
export const SLAVE_FORMS = ["card", "two rows", "one row"] as const;
export type SlaveForm = (typeof SLAVE_FORMS)[number];

const MOST_POLLS_ON_A_CARD = 4;
const NAME_COLUMNS = 28;

interface SlaveViewProps {
  readonly slave: SlavePart;
  readonly form: SlaveForm;
  readonly isLast: boolean;
  readonly isWide: boolean;
  readonly selection: Selection;
}

function notesOf(slave: SlavePart): Line[] {
  if (!isStruck(slave) && slave.oddities === "") return [];
  return [[span(slave.oddities && `${slave.oddities}  `, "warning"), ...troubleLine(slave)]];
}

export function slaveRows(slave: SlavePart, form: SlaveForm): number {
  const notes = notesOf(slave).length;
  if (form === "card") return 2 + notes + Math.max(1, Math.min(slave.polls.length, MOST_POLLS_ON_A_CARD));
  return form === "two rows" ? 2 : 1 + notes;
}

function valuesOf(poll: Poll): Line {
  return poll
    .values()
    .flatMap(({ name, value }) => [span(name && `${name} `, "dim"), span(`${value}  `, "accent")]);
}

function pollLine(poll: Poll, isWide: boolean): Line {
  const { first, isWrite } = poll;
  const place = first ? `${first.table}:${first.address}` : "";
  const number = first ? formatDatasheetNumber(first) : "";
  const label = isWide ? `${isWrite ? "write" : "read "} ${number} ${place}`.padEnd(25) : place.padEnd(12);
  return [" ", span(`${label} `, "dim"), ...valuesOf(poll)];
}

/** Its poll time and its error count. */
function figures({ periodMs, errors }: SlavePart, isWide: boolean): Line {
  const period =
    periodMs === undefined
      ? ""
      : periodMs < 1000
        ? `${Math.round(periodMs)}ms`
        : `${(periodMs / 1000).toFixed(1)}s`;
  return [
    span(period && `${isWide ? "poll " : ""}${period} `, "dim"),
    span(isWide ? ` ${counted(errors, "error")}` : `${errors} err`, errors > 0 ? "warning" : "dim"),
  ];
}

/** A slave on its port's cable, with its live values, its poll time and its error count. */
export function SlaveView({ slave, form, isLast, isWide, selection }: SlaveViewProps): ReactElement {
  const pick = (): void => selection.onPick(slave.id);
  const label = slave.name
    ? [span(String(slave.address), "strong"), ` ${slave.name}`]
    : [span(slave.title, "strong")];
  const name = [...stateMark(slave, slave.isAnswering), " ", ...nameOf(slave, label, selection)];
  const height = slaveRows(slave, form);
  const tap = form === "card" ? 1 : 0;
  const cable = Array.from({ length: height }, (_, row): Line => [
    span(row === tap ? (isLast ? "╰─" : "├─") : row < tap || !isLast ? "│" : "", "dim"),
  ]);
  const notes = notesOf(slave);
  const values = slave.polls.length > 0 ? slave.polls.flatMap(valuesOf) : [span("not polled", "dim")];
  const polls = slave.polls.slice(0, MOST_POLLS_ON_A_CARD).map((poll) => pollLine(poll, isWide));
  const hidden = slave.polls.length - polls.length;
  const below = notes.length > 0 || form === "one row" ? notes : [values];
  return (
    <Box height={height} flexGrow={1} flexBasis={0}>
      <Box width={2} flexShrink={0} flexDirection="column">
        <Lines lines={cable} />
      </Box>
      {form === "card" ? (
        <Panel
          title={name}
          note={figures(slave, isWide)}
          footNote={hidden > 0 ? counted(hidden, "more command") : ""}
          tone={borderTone(slave, selection)}
          onClick={pick}
          isBoxed
          flexBasis={0}
        >
          <Lines lines={[...notes, ...(polls.length > 0 ? polls : [[" ", ...values]])]} />
        </Panel>
      ) : (
        <Box flexDirection="column" flexGrow={1} flexBasis={0}>
          <Bar
            left={clickable(
              form === "one row" && isWide ? [...fit(name, NAME_COLUMNS), ...values] : name,
              pick,
            )}
            right={[" ", ...figures(slave, isWide && form !== "one row")]}
          />
          {below.map((line, at) => (
            <Box key={at} paddingLeft={2}>
              <Label line={clickable(line, pick)} />
            </Box>
          ))}
        </Box>
      )}
      {form === "card" && (
        <Label
          position="absolute"
          marginLeft={2}
          marginTop={tap}
          line={[span("┤", borderTone(slave, selection))]}
        />
      )}
    </Box>
  );
}
