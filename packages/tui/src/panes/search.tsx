import { inputErrorOf } from "@mvi71/rack";
import { EXTRA_RUNGS_FILE, pointArea } from "@mvi71/rack/inspect";
import type { ReactElement } from "react";
import { type KnownPoint, knownPoints } from "../session/known-points.js";
import type { Session } from "../session/session.js";
import {
  type Action,
  Bar,
  type Choice,
  fit,
  type Key,
  MOVE_HINT,
  Picker,
  type Size,
  span,
} from "../widgets/index.js";
import { placeOf } from "./ladder/find.js";
import { pin, WATCH_KEY } from "./watch/watch-actions.js";

const MOST_ROWS = 12;
const [PLACE_COLUMNS, SYMBOL_COLUMNS] = [14, 22];

interface Result extends Choice {
  /** In lower case: what it is called, and all the text that can find it. */
  readonly names: readonly string[];
  readonly text: string;
  readonly point?: string;
}

export function searchAction(session: Session, isInLadder: boolean): Action {
  const help = "Search the symbols, descriptions, rung titles and addresses";
  return {
    key: "/",
    label: "Search",
    help,
    inFooter: true,
    run: () => session.open(new Search(session, isInLadder)),
  };
}

/** Finds points and rungs as the user types. */
class Search extends Picker {
  override readonly hints = [
    MOVE_HINT,
    { key: "enter", label: "Go there" },
    { key: WATCH_KEY, label: "Watch" },
  ];
  private readonly results: readonly Result[];

  constructor(
    private readonly session: Session,
    private readonly isInLadder: boolean,
  ) {
    super("Search", []);
    const points = knownPoints(session.rack, session.shows("slaves")).map((known) => this.pointResult(known));
    this.shown = this.results = [...points, ...this.rungResults()];
  }

  override press(key: Key): boolean {
    const { point } = (this.shown[this.list.index] as Result | undefined) ?? {};
    if (key !== WATCH_KEY || point === undefined) return super.press(key);
    pin(this.session, point);
    return true;
  }

  override view({ rows }: Size): ReactElement {
    const { filter, shown } = this;
    const hint = filter === "" ? " A symbol, a description, a rung's title or an address" : "";
    return (
      <>
        <Bar
          left={[span(" / ", "accent"), span(filter, "strong"), "█", span(hint, "dim")]}
          right={[span(shown.length === 0 ? "Nothing found " : `${shown.length} found `, "dim")]}
        />
        {this.choicesView(Math.max(0, Math.min(MOST_ROWS, rows - 1)))}
      </>
    );
  }

  /** A whole name comes first, then names that begin with the text, and then all that has its words. */
  protected override matching(filter: string): readonly Result[] {
    const typed = filter.trim().toLowerCase();
    const words = typed.split(" ");
    const found = this.results.filter(({ text }) => words.every((word) => text.includes(word)));
    const rankOf = ({ names }: Result): number =>
      names.includes(typed) ? 0 : names.some((name) => name.startsWith(typed)) ? 1 : 2;
    const ranked = found.toSorted((a, b) => rankOf(a) - rankOf(b));
    if (typed === "" || ranked[0]?.names.includes(typed)) return ranked;
    // Any point can be found by its address, even one that no rung names.
    const isRefused = inputErrorOf(() => {
      this.session.refuseIfHidden(typed);
      this.session.rack.point(typed);
    });
    return isRefused
      ? ranked
      : [this.pointResult({ point: filter.trim(), symbol: "", description: "" }), ...ranked];
  }

  private pointResult({ point, symbol, description }: KnownPoint): Result {
    return {
      point,
      names: [point.toLowerCase(), symbol.toLowerCase()].filter(Boolean),
      text: `${point} ${symbol} ${description}`.toLowerCase(),
      get line() {
        return [
          `${point} `.padEnd(PLACE_COLUMNS),
          ...(symbol ? fit([span(symbol, "accent")], SYMBOL_COLUMNS) : []),
          description,
        ];
      },
      pick: () => this.show(point),
    };
  }

  private rungResults(): Result[] {
    const { rack, destinations$ } = this.session;
    return rack.plan.program.rungs.flatMap((rung): Result[] => {
      const { title, comment, programFile: file, number } = rung;
      if (title === "" && comment === "") return [];
      const place = file === EXTRA_RUNGS_FILE ? `Rung ${number}` : `Rung ${placeOf(rung)}`;
      return [
        {
          names: [title.toLowerCase()],
          text: `${title} ${comment}`.toLowerCase(),
          line: [place.padEnd(PLACE_COLUMNS), span(title && `${title}  `, "strong"), span(comment, "dim")],
          pick: () => destinations$.next({ kind: "rung", file, rung: number, instruction: "" }),
        },
      ];
    });
  }

  /** In the Ladder pane, an address leads to its rungs. What has no place in any pane goes on the watch list. */
  private show(point: string): void {
    const { session } = this;
    const { program } = session.rack.plan;
    const address = program.findAddress(point);
    if (this.isInLadder && address && program.usesOf(address).length > 0)
      session.destinations$.next({ kind: "uses", address: point });
    else if (address || pointArea(point)) session.destinations$.next({ kind: "point", point });
    else pin(session, point);
  }
}
