import { Box } from "ink";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import {
  clickable,
  Drawing,
  heading,
  type Key,
  type Line,
  Panel,
  paragraph,
  type Size,
  span,
  useDisplay,
} from "../../widgets/index.js";
import { keyName } from "../../widgets/keys.js";
import { rackParts } from "../rack/parts.js";
import { LEAST_PICTURE_COLUMNS, Picture, Strip } from "../rack/picture.js";
import { type Scrollback, TERMINAL_COLUMNS } from "./scrollback.js";

export const LESSON_KEY = "f12";
/** Until the module has printed anything, the terminal lends its columns to the picture. */
const WELCOME_COLUMNS = 46;
const MOST_PICTURE_COLUMNS = 80;
const LEAST_BOXED_PICTURE_COLUMNS = 64;

interface DebugViewProps {
  readonly session: Session;
  readonly room: Size;
  /** Undefined in a rack with no module. */
  readonly scrollback: Scrollback | undefined;
  readonly offersLesson: boolean;
  /** Hears how many rows the terminal was given. */
  readonly onRows: (rows: number) => void;
}

function welcome(
  session: Session,
  columns: number,
  offersLesson: boolean,
  press: (key: Key) => void,
): Line[] {
  const step = (key: Key, text: string): Line =>
    clickable(["  ", span(` ${keyName(key)} `.padEnd(5), "accentBadge"), ` ${text}`], () => press(key));
  const about = (text: string): Line[] => paragraph(text, columns - 1).map((line) => [" ", ...line]);
  if (session.terminal) return [[], ...about(session.terminal.status)];
  return [
    [],
    ...about(
      "A PLC-5 is scanning its ladder. Its block transfers cross the backplane to an MVI71-MCM module, which polls its slaves over Modbus. All of it is simulated.",
    ),
    [],
    ...about("This terminal is on the module's Configuration/Debug port."),
    [],
    step("?", "Open the module's menu"),
    step("tab", "See the ladder and its data"),
    ...(session.shows("faults") ? [step("f6", "Open the rack, and break something")] : []),
    step("f1", "List every key"),
    ...(offersLesson ? [[], step(LESSON_KEY, "New here? Start the lesson")] : []),
  ];
}

function terminalLines(scrollback: Scrollback, size: Size): Line[] {
  const { lines, below } = scrollback.inView(size);
  const shown = lines.map((line): Line => [line]);
  if (below > 0) return shown.with(-1, heading(`${below + 1} more lines below`, size.columns, "End returns"));
  const last = lines.at(-1)!;
  return last.length < size.columns ? shown.with(-1, [last, span("█", "dim")]) : shown;
}

/** The first screen: the debug terminal, and beside it the whole rack. A narrow window has the rack as a strip. */
export function DebugView({ session, room, scrollback, offersLesson, onRows }: DebugViewProps): ReactElement {
  const { press } = useDisplay();
  const parts = rackParts(session);
  const selection = { onPick: (id: string): void => session.destinations$.next({ kind: "part", id }) };
  const draw = (size: Size): Line[] => {
    onRows(size.rows);
    if (!scrollback)
      return [
        [],
        ...paragraph('This rack has no MVI71 module. Add one to "modules" in the rack file.', size.columns),
      ];
    return scrollback.isBlank
      ? welcome(session, size.columns, offersLesson, press)
      : terminalLines(scrollback, size);
  };
  if (room.columns < TERMINAL_COLUMNS + 2 + LEAST_PICTURE_COLUMNS)
    return (
      <Box flexDirection="column" flexGrow={1}>
        {session.shows("diagnosis") && <Strip {...{ session, parts, selection }} />}
        <Drawing draw={draw} />
      </Box>
    );
  const needed = scrollback?.isBlank === false ? TERMINAL_COLUMNS + 2 : WELCOME_COLUMNS;
  const width = Math.min(MOST_PICTURE_COLUMNS, room.columns - needed);
  const picture = (size: Size): ReactElement => <Picture {...{ session, parts, selection }} room={size} />;
  return (
    <>
      <Panel title="Debug port" note={session.terminal?.title ?? "57600 8N1"} tone="accent" flexBasis={0}>
        <Drawing draw={draw} />
      </Panel>
      {width < LEAST_BOXED_PICTURE_COLUMNS ? (
        <Box width={width}>{picture({ columns: width, rows: room.rows })}</Box>
      ) : (
        <Panel title="Rack" note="F6 opens it" width={width} flexGrow={0}>
          <Box paddingX={1} flexGrow={1} flexBasis={0}>
            {picture({ columns: width - 4, rows: room.rows - 2 })}
          </Box>
        </Panel>
      )}
    </>
  );
}
