import { Box } from "ink";
import { Fragment, type ReactElement } from "react";
import type { Session } from "../../session/session.js";
import {
  Bar,
  clickable,
  Drawing,
  type Line,
  Lines,
  type Size,
  span,
  spread,
  wrap,
} from "../../widgets/index.js";
import { Chassis, CHASSIS_ROWS } from "./chassis.js";
import { borderTone, hasFault, isStruck, nameOf, type Selection, stateMark, troubleLine } from "./marks.js";
import type { ListedPart, Part } from "./part.js";
import { allParts, type RackParts } from "./parts.js";
import type { PortPart } from "./port-parts.js";
import { SLAVE_FORMS, type SlaveForm, slaveRows, SlaveView } from "./slave-view.js";

export const LEAST_PICTURE_COLUMNS = 37;
const WIDE_COLUMNS = 60;
const HIDDEN = "The transfers, the ports and the slaves cannot be seen from here, as on site.";

interface PictureProps {
  readonly session: Session;
  readonly parts: RackParts;
  readonly room: Size;
  readonly selection: Selection;
}

/** A part as it is listed below the chassis. */
interface Entry {
  readonly part: Part;
  readonly rows: number;
  readonly element: ReactElement;
}

function rowsOf(entries: readonly Entry[]): number {
  return entries.reduce((sum, { rows }) => sum + rows, 0);
}

/** @param wireEnd How its wire to the module ends, if it has one. */
function listed(
  part: ListedPart,
  isWorking: boolean,
  selection: Selection,
  isWide: boolean,
  wireEnd?: string,
): Entry {
  const name = nameOf(part, [span(part.title, "strong")], selection);
  const first = [...stateMark(part, isWorking), " ", ...name, "  ", ...part.state];
  const trouble = troubleLine(part);
  const lines: Line[] =
    isWide || trouble.length === 0
      ? [[...first, " ", ...trouble, trouble.length > 0 ? " " : ""]]
      : [first, ["  ", ...trouble]];
  const draw = ({ columns }: Size): Line[] =>
    lines.map((line) => {
      const wired = wireEnd ? spread(line, [span(wireEnd, "dim")], columns, span("─", "dim")) : line;
      return clickable(wired, () => selection.onPick(part.id));
    });
  const element = <Drawing height={lines.length} flexGrow={0} flexShrink={0} draw={draw} />;
  return { part, rows: lines.length, element };
}

/** A wide picture wires each port to the module. Port 2's wire runs down past the slaves of port 1. */
function portEntries(
  port: PortPart,
  isFirst: boolean,
  form: SlaveForm,
  selection: Selection,
  isWide: boolean,
): Entry[] {
  const wireEnd = !isWide ? undefined : isFirst ? "╯  │ " : "───╯ ";
  return [
    listed(port, port.isRunning, selection, isWide, wireEnd),
    ...port.slaves.map((slave) => {
      const rows = slaveRows(slave, form);
      const wire = Array<Line>(rows).fill([span(isFirst ? " │" : "", "dim")]);
      const element = (
        <Box flexShrink={0}>
          <SlaveView {...{ slave, form, selection, isWide }} isLast={slave === port.slaves.at(-1)} />
          {isWide && <Drawing width={3} height={rows} flexGrow={0} flexShrink={0} draw={() => wire} />}
        </Box>
      );
      return { part: slave, rows, element };
    }),
  ];
}

/** Cuts a list that is too long into pages, and gives the one that has the wanted entry. */
function pageOf(entries: readonly Entry[], rows: number, wanted: Entry | undefined): Entry[] {
  let page: Entry[] = [];
  for (const entry of entries) {
    if (rowsOf([...page, entry]) > rows && page.length > 0) {
      if (!wanted || page.includes(wanted)) break;
      page = [];
    }
    page.push(entry);
  }
  return page;
}

/**
 * The whole system: the chassis, each port, and each slave. The slaves are drawn as fully as the room allows.
 * The other I/O is listed if a part can be selected, and otherwise only where it is in trouble.
 */
export function Picture({ session, parts, room, selection }: PictureProps): ReactElement {
  const isWide = room.columns >= WIDE_COLUMNS;
  const rows = room.rows - CHASSIS_ROWS;
  const io = parts.io
    .filter((part) => selection.selected !== undefined || isStruck(part))
    .map((part) => listed(part, session.rack.powered, selection, isWide));
  const layouts = SLAVE_FORMS.map((form) =>
    parts.ports.flatMap((port, at) => portEntries(port, at === 0, form, selection, isWide)),
  );
  const field =
    layouts.find((entries) => rowsOf(entries) + Math.min(1, io.length) <= rows) ?? layouts.at(-1)!;
  const entries = [...field, ...io];
  const wanted = entries.find(({ part }) =>
    selection.selected ? part.id === selection.selected : isStruck(part),
  );
  const shown = rowsOf(entries) <= rows ? entries : pageOf(entries, rows - 1, wanted);
  const above = entries.indexOf(shown[0]!);
  const below = entries.length - above - shown.length;
  const isTroubleHidden = entries.some((entry) => !shown.includes(entry) && isStruck(entry.part));
  const more = [above > 0 && `↑ ${above} more`, below > 0 && `↓ ${below} more`].filter(Boolean).join("  ");
  return (
    <Box flexDirection="column" flexGrow={1} flexBasis={0} overflowY="hidden">
      <Chassis {...{ session, parts, selection, isWide }} />
      {isWide && parts.ports.length > 0 && !hasFault(parts.module!) && (
        <Bar
          marginTop={-1}
          paddingRight={1}
          left={[]}
          right={[span("┬──┬", borderTone(parts.module!, selection))]}
        />
      )}
      {shown.map(({ part, element }) => (
        <Fragment key={part.id}>{element}</Fragment>
      ))}
      {!session.shows("diagnosis") && <Lines lines={wrap(HIDDEN, room.columns, "dim")} />}
      {shown.length < entries.length && (
        <Bar
          left={[span(isTroubleHidden ? "× trouble out of view" : "", "bad")]}
          right={[span(more, "dim")]}
        />
      )}
    </Box>
  );
}

/** The picture in one row, for a window that has no room for more. The first part in trouble is named. */
export function Strip({ session, parts, selection }: Omit<PictureProps, "room">): ReactElement {
  const { processor, backplane, module, ports } = parts;
  const mark = (part: Part, isWorking: boolean, name: string): Line =>
    clickable([...stateMark(part, isWorking), name, " "], () => selection.onPick(part.id));
  const isMoving = Object.values(backplane.flows).some(({ state }) => state === "moving");
  const link = isStruck(backplane) ? span("◄×►", "bad") : isMoving ? span("◄═►", "good") : span("◄─►", "dim");
  const struck = allParts(parts).find(isStruck);
  return (
    <Box height={1} flexShrink={0} paddingLeft={1}>
      <Bar
        flexGrow={1}
        flexBasis={0}
        left={[
          ...mark(processor, session.rack.processor.mode === "run", " PLC-5"),
          ...clickable([link, " "], () => selection.onPick(backplane.id)),
          ...(module ? mark(module, session.module!.device.state === "running", " MCM") : []),
          ...ports.flatMap((port) => [
            span("─ ", "dim"),
            ...mark(port, port.isRunning, ` ${port.title}${port.slaves.length > 0 ? ":" : ""}`),
            ...port.slaves.flatMap((slave) => mark(slave, slave.isAnswering, String(slave.address))),
          ]),
        ]}
        right={struck ? [span(` × ${struck.title.replace(/,.*/, "")}`, "bad")] : []}
      />
    </Box>
  );
}
