import { Box } from "ink";
import type { ReactElement } from "react";
import type { Pane } from "../panes/pane.js";
import { LEAST_SPLIT_COLUMNS } from "../panes/split.js";
import { WatchPanel, watchRows } from "../panes/watch/watch-panel.js";
import type { Session } from "../session/session.js";
import {
  Bar,
  type Dialog,
  type Hint,
  keyHints,
  labelled,
  type Line,
  Lines,
  Panel,
  type Size,
  span,
  spread,
  useDisplay,
  useMouse,
  widthOf,
  wrap,
} from "../widgets/index.js";
import type { Screen } from "./screen.js";
import { StatusBar, Tabs } from "./status-bar.js";

const SMALLEST: Size = { columns: 39, rows: 9 };
/** The status bar, the tabs and the footer. */
const FIXED_ROWS = 3;
const MOST_NOTICE_ROWS = 8;
const MOST_ALARM_ROWS = 2;
const MOST_HINTS = 8;
/** The whole data grid, in its border. */
const WHOLE_GRID_COLUMNS = 81;
const QUIT_HINT = { key: "ctrl+c", label: "Quit" };

/** The worst that is wrong with the rack stays in view. The Problems pane has all of it. */
function alarmLines({ session, pane }: Screen, columns: number): Line[] {
  const [first, ...others] = pane.id === "problems" ? [] : session.health.alarms();
  if (first === undefined) return [];
  const lines = wrap(first, columns - 4, "bad");
  const shown = labelled([span(" ! ", "bad")], lines.slice(0, MOST_ALARM_ROWS));
  if (lines.length > MOST_ALARM_ROWS || others.length > 0)
    shown.push(spread(shown.pop()!, [span(" (more in Problems)", "dim")], columns));
  return shown;
}

function noticeLines({ dialog, notices }: Session, columns: number): Line[] {
  const notice = notices.current;
  if (!notice || dialog) return [];
  const mark = notice.tone === "bad" || notice.tone === "warning" ? " ! " : " · ";
  return labelled(
    [span(mark, notice.tone)],
    wrap(notice.text, columns - 4, notice.tone).slice(0, MOST_NOTICE_ROWS),
  );
}

/** A few keys in whole words. F1 lists the rest. */
function Footer({ screen }: { screen: Screen }): ReactElement {
  const { size, press } = useDisplay();
  const { dialog } = screen.session;
  if (screen.isSelecting$.value)
    return (
      <Bar left={[span(" Select text with the mouse, and copy it. Any key goes on. ", "warningBadge")]} />
    );
  const hints: readonly Hint[] = dialog?.hints ?? [
    ...(screen.pane.hints ?? []),
    ...screen.actions().filter(({ inFooter }) => inFooter),
  ];
  const first = dialog ? { key: "escape", label: "Close" } : { key: "f1", label: "All keys" };
  const right = keyHints([first, QUIT_HINT], size.columns, press);
  return (
    <Bar left={keyHints(hints.slice(0, MOST_HINTS), size.columns - widthOf(right), press)} right={right} />
  );
}

/** A pane, which a click or the wheel gives the focus. While a dialog is open, the wheel is the dialog's. */
function PaneBox({ screen, pane, room }: { screen: Screen; pane: Pane; room: Size }): ReactElement {
  const ref = useMouse(({ kind }) => {
    const { session } = screen;
    // A click beside a dialog closes it, as Esc does.
    if (kind === "click") session.dialog = undefined;
    if (!session.dialog) screen.pane = pane;
  });
  return (
    <Box ref={ref} width={room.columns} flexShrink={0}>
      {pane.view({ room, hasFocus: pane === screen.pane })}
    </Box>
  );
}

/** The pane that has the focus, or Ladder and Data side by side. */
function Panes({ screen, room }: { screen: Screen; room: Size }): ReactElement {
  const pair = screen.panes.filter(({ id }) => id === "ladder" || id === "data");
  const isSplit =
    screen.session.isSplit && room.columns + 1 >= LEAST_SPLIT_COLUMNS && pair.includes(screen.pane);
  const dataColumns =
    room.columns >= 2 * WHOLE_GRID_COLUMNS - 10 ? WHOLE_GRID_COLUMNS : (room.columns >> 1) - 1;
  const columnsOf = ({ id }: Pane): number =>
    !isSplit ? room.columns : id === "data" ? dataColumns : room.columns - dataColumns;
  return (
    <Box flexGrow={1} flexBasis={0} overflowY="hidden">
      {(isSplit ? pair : [screen.pane]).map((pane) => (
        <PaneBox key={pane.id} screen={screen} pane={pane} room={{ ...room, columns: columnsOf(pane) }} />
      ))}
    </Box>
  );
}

function DialogBox({ dialog, room }: { dialog: Dialog; room: Size }): ReactElement {
  return (
    <Panel title={dialog.title} tone="warning" isBoxed flexGrow={0} flexShrink={0}>
      {dialog.view({ columns: room.columns - 2, rows: Math.max(1, room.rows - 2) })}
    </Panel>
  );
}

/** The whole screen, as it is now. */
export function Frame({ screen }: { screen: Screen }): ReactElement {
  const { size } = useDisplay();
  const { session } = screen;
  const { columns } = size;
  if (columns < SMALLEST.columns || size.rows < SMALLEST.rows)
    return (
      <Lines lines={wrap("This window is too small. Make it 80 by 24, or press Ctrl+C to quit.", columns)} />
    );
  const above = [...screen.banner(columns), ...alarmLines(screen, columns)];
  const notice = noticeLines(session, columns);
  const rows = Math.max(0, size.rows - FIXED_ROWS - above.length - notice.length - watchRows(session, size));
  return (
    <>
      <StatusBar session={session} columns={columns} />
      <Tabs screen={screen} columns={columns} />
      <Lines lines={above} />
      <Panes screen={screen} room={{ columns, rows }} />
      {session.dialog && <DialogBox dialog={session.dialog} room={{ columns, rows }} />}
      <Lines lines={notice} />
      <WatchPanel session={session} size={size} />
      <Footer screen={screen} />
    </>
  );
}
