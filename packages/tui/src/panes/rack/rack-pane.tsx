import { Box } from "ink";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import {
  type Action,
  type Choice,
  clickable,
  heading,
  type Key,
  type Line,
  List,
  MOVE_HINT,
  Page,
  Panel,
  paragraph,
  ScrollingText,
} from "../../widgets/index.js";
import type { Pane, PaneProps } from "../pane.js";
import { whyActions } from "../why-tree.js";
import type { Part } from "./part.js";
import { allParts, rackParts } from "./parts.js";
import { Picture } from "./picture.js";
import { cyclePower, turnKey } from "./switches.js";

const DETAIL_COLUMNS = 48;
const LEAST_COLUMNS_FOR_DETAILS = 112;
const MOST_PICTURE_COLUMNS = 96;
const SIDEWAYS: Readonly<Record<Key, Key>> = { left: "up", right: "down" };

/** The picture of the rack, with a cursor. A fault is started on the part that it strikes. */
export class RackPane implements Pane {
  readonly id = "rack";
  readonly title = "Rack";
  readonly key = "f6";
  readonly hints = [{ ...MOVE_HINT, label: "Choose a part" }];
  private selected = "processor";

  constructor(private readonly session: Session) {
    session.destinations$.subscribe((to) => to.kind === "part" && (this.selected = to.id));
  }

  actions(): Action[] {
    const { session } = this;
    const clear = (): void => session.perform({ kind: "clear", fault: "all" });
    const canClear = session.shows("faults") && session.rack.faults.active.length > 0;
    const label = session.shows("faults") ? "Faults and settings" : "Work on it";
    return [
      { key: "enter", label, inFooter: true, run: () => this.offerWork() },
      ...(canClear
        ? [{ key: "c", label: "Clear faults", help: "End every fault", inFooter: true, run: clear }]
        : []),
      { key: "k", label: "Key switch", inFooter: true, run: () => turnKey(session) },
      { key: "p", label: "Cycle power", inFooter: true, run: () => cyclePower(session) },
      ...whyActions(session, undefined).map((action) => ({ ...action, inFooter: false })),
    ];
  }

  press(key: Key): void {
    if (key === " ") return this.offerWork();
    const parts = allParts(rackParts(this.session));
    const list = new List();
    list.index = parts.indexOf(this.among(parts));
    list.press(SIDEWAYS[key] ?? key, parts.length);
    this.selected = parts[list.index]!.id;
  }

  view({ room }: PaneProps): ReactElement {
    const { session } = this;
    const parts = rackParts(session);
    const part = this.among(allParts(parts));
    const hasDetails = room.columns >= LEAST_COLUMNS_FOR_DETAILS;
    const width = hasDetails ? Math.min(MOST_PICTURE_COLUMNS, room.columns - DETAIL_COLUMNS) : room.columns;
    const onPick = (id: string): void => (id === part.id ? this.offerWork() : void (this.selected = id));
    return (
      <>
        <Panel title="Rack" note={session.rack.plan.program.name} width={width} flexGrow={0} isBoxed>
          <Box paddingX={1} flexGrow={1} flexBasis={0}>
            <Picture
              {...{ session, parts }}
              room={{ columns: width - 4, rows: room.rows - 2 }}
              selection={{ selected: part.id, onPick }}
            />
          </Box>
        </Panel>
        {hasDetails && (
          <Panel title={part.title} flexBasis={0}>
            <Page scroll={new ScrollingText()} lines={(columns) => detailLines(part, columns)} />
          </Panel>
        )}
      </>
    );
  }

  /** The selected part. A reload or another module may have taken it away. */
  private among(parts: readonly Part[]): Part {
    return parts.find(({ id }) => id === this.selected) ?? parts[0]!;
  }

  private offerWork(): void {
    const { session } = this;
    const { title, faults, controls } = this.among(allParts(rackParts(session)));
    const choices = [...(controls?.() ?? []), ...faults];
    // If a fault is on, the cursor starts there, so that Enter twice ends it.
    const active = faults.find(({ isOn }) => isOn);
    if (choices.length > 0) session.offer(title, choices, active && choices.indexOf(active));
    else session.notices.post(`${title}: there is nothing to change there.`, "warning");
  }
}

/** What a part is doing, and what can be done to it. A click does what choosing it after Enter would. */
function detailLines({ trouble, faults, controls, describe }: Part, columns: number): Line[] {
  const section = (title: string, lines: readonly Line[]): Line[] =>
    lines.length === 0 ? [] : [heading(title, columns), ...lines, []];
  const listed = (choices: readonly Choice[]): Line[] =>
    choices.map(({ line, pick }) => clickable([" ", ...line], pick));
  // The faults come first, so that they stay under the pointer while the text about the part grows and shrinks.
  return [
    ...section("Faults to try", listed(faults)),
    ...section("Now", [
      ...(trouble === undefined ? [] : paragraph(`× ${trouble}`, columns, "bad")),
      ...describe().flatMap((text) => paragraph(text, columns)),
    ]),
    ...section("Settings", listed(controls?.() ?? [])),
  ];
}
