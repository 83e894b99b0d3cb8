import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import { type Entry, NoReply } from "../../session/traffic-log.js";
import {
  clamp,
  clickable,
  Drawing,
  type Line,
  type List,
  ListView,
  Panel,
  paragraph,
  rule,
  type Size,
  span,
  type Tone,
} from "../../widgets/index.js";

const WORDS_A_ROW = 10;
const LEAST_LIST_ROWS = 7;
const MOST_DETAIL_ROWS = 10;
/** The time, and the mark that follows it. */
const MARGIN_COLUMNS = 14;

interface FramesProps {
  readonly session: Session;
  readonly room: Size;
  readonly list: List;
  /** The entries as they were when the user stopped the list to read it. */
  readonly held: readonly Entry[] | undefined;
  readonly onPick: (entry: Entry) => void;
}

/** A request points out, and its reply is set in and points back. So they differ without colour too. */
function markOf(entry: Entry): readonly [mark: string, tone: Tone] {
  const { event } = entry;
  if (entry.isError)
    return [event.kind === "frame" && !(entry instanceof NoReply) ? " ! ← " : " !   ", "bad"];
  if (event.kind === "frame") return event.message === "request" ? [" → ", "accent"] : ["   ← ", "plain"];
  return event.kind === "transfer" ? [" = ", "dim"] : [" * ", "warning"];
}

function entryLine({ rack }: Session, entry: Entry, columns: number): Line {
  const module = rack.modules.length === 1;
  const whole = entry.describe({ module });
  // A frame's bytes are left to the details when the line has no room for them.
  const shown = whole.length > columns - MARGIN_COLUMNS ? entry.describe({ module, bytes: true }) : whole;
  const [mark, tone] = markOf(entry);
  return [span((entry.event.timeMs / 1000).toFixed(4).padStart(9), "dim"), span(mark + shown, tone)];
}

/** The whole text, and every word of a block. */
function detailLines({ event, text }: Entry, columns: number): Line[] {
  const words = (event.kind === "transfer" && event.words) || [];
  const grid = Array.from({ length: Math.ceil(words.length / WORDS_A_ROW) }, (_, row) => [
    span(String(row * WORDS_A_ROW).padStart(4), "accent"),
    ...words
      .slice(row * WORDS_A_ROW, (row + 1) * WORDS_A_ROW)
      .map((word) => span(String(word).padStart(7), word === 0 ? "dim" : "plain")),
  ]);
  return [rule(columns), ...paragraph(text, columns), ...grid];
}

/** Frames, transfers and changes of state, one to a line and in plain words. */
export function Frames({ session, room, list, held, onPick }: FramesProps): ReactElement {
  const { filter, entries } = session.traffic;
  const { topic, text, tally } = filter;
  const subject = tally ? `${tally.label.trim()}${topic === "everything" ? "" : `, ${topic}`}` : topic;
  const latest = ({ columns, rows }: Size): Line[] =>
    entries.length === 0
      ? [[], [span("  Nothing yet.", "dim")]]
      : entries
          .slice(-rows)
          .map((entry) => clickable(["  ", ...entryLine(session, entry, columns - 2)], () => onPick(entry)));
  return (
    <Panel
      title={`Showing ${subject}${text && `, with "${text}"`}`}
      note={held ? `held at ${Math.min(list.index + 1, held.length)} of ${held.length}` : "following"}
      tone="accent"
    >
      {held?.length ? (
        <>
          <ListView
            list={list}
            count={held.length}
            row={(index, columns) => entryLine(session, held[index]!, columns)}
          />
          {/* The same room for every entry keeps the list still as the cursor moves. */}
          <Drawing
            height={clamp(room.rows - LEAST_LIST_ROWS, 0, MOST_DETAIL_ROWS)}
            flexGrow={0}
            draw={({ columns }) => detailLines(held[list.index]!, columns)}
          />
        </>
      ) : (
        <Drawing draw={latest} />
      )}
    </Panel>
  );
}
