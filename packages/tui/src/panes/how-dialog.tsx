import { formatValue, hasLinks, InputError, type RackPlan } from "@mvi71/rack";
import { changesOf } from "@mvi71/rack/operate";
import { describeHow, type How, readQuestion } from "@mvi71/rack/review/how";
import type { ReactElement } from "react";
import { filter, finalize, takeUntil, takeWhile } from "rxjs";
import { playFromPowerUp } from "../session/play-afresh.js";
import type { HowFinder, Session } from "../session/session.js";
import {
  type Action,
  type Dialog,
  type Hint,
  type Key,
  Page,
  paragraph,
  Question,
  SCROLL_HINT,
  ScrollingText,
  type Size,
  type Span,
  span,
} from "../widgets/index.js";

const TONES = { reached: "good", impossible: "strong", undecided: "warning" } as const;
const LINKED = "A rack with a link keeps real time, so the steps cannot be played on it.";
const AFRESH =
  "The rack starts again from power-up, with your edits of rungs and words. Its faults, forces, marks and past are lost, and the edits can no longer be undone.";

/** Asks what it would take to give a point a value. For a bit in view, it suggests the opposite of its present value. */
export function howActions(session: Session, pointInView: string | undefined): Action[] {
  const { howFinder } = session;
  if (!howFinder) return [];
  const ask = (): void => {
    const point = pointInView === undefined ? undefined : session.rack.point(pointInView);
    const wanted = point?.row.kind === "bit" ? Number(point.read() === 0) : "";
    session.askForPoint({
      title: "How can this point get this value?",
      help: "A point, an equals sign and a value: PUMP_RUN=1, N7:3=100, port1.state=stopped",
      initial: point && `${pointInView}=${wanted}`,
      isForEditing: true,
      submit: (typed) => session.open(new HowDialog(session, howFinder, typed)),
    });
  };
  const help = `Find the steps that give ${pointInView ?? "a point"} a value`;
  return [{ key: "h", label: "How", help, inFooter: true, run: ask }];
}

/** Shows what the search is doing, and then its answer. Whatever closes it stops the search. */
class HowDialog implements Dialog {
  readonly title: string;
  private readonly page = new ScrollingText();
  private readonly plan: RackPlan;
  private readonly point: string;
  /** As the point would read back. */
  private readonly value: string;
  private progress = span("Starting…", "dim");
  private how: How | undefined;

  /** It throws an `InputError` if what was typed is no question about this rack. */
  constructor(
    private readonly session: Session,
    find: HowFinder,
    typed: string,
  ) {
    const [, point, value] = /^(.+?)\s*=\s*(.+)$/.exec(typed) ?? [];
    if (point === undefined || value === undefined)
      throw new InputError("Type a point and the value that it should get, as in PUMP_RUN=1.");
    this.plan = changesOf(session.rack).plans().edited;
    [this.point, this.value] = [point, formatValue(readQuestion(this.plan, point, value).value)];
    this.title = `How ${point}=${this.value}`;
    const searching = find(this.plan, point, value)
      .pipe(
        takeWhile((message) => "doing" in message, true),
        takeUntil(session.frames$.pipe(filter(() => session.dialog !== this))),
        finalize(() => session.redraws$.next()),
      )
      .subscribe({
        next: (message) => {
          if ("how" in message) this.how = message.how;
          else this.progress = span(`${message.doing}… Esc cancels.`, "accent");
        },
        error: (error: Error) => (this.progress = span(`The search failed. ${error.message}`, "bad")),
      });
    session.lifetime.add(searching);
  }

  get hints(): Hint[] {
    return [
      ...(this.how ? [SCROLL_HINT] : []),
      ...(this.steps ? [{ key: "p", label: "Play the steps" }] : []),
    ];
  }

  /** The steps, if they can be played here. */
  private get steps(): Extract<How, { result: "reached" }>["steps"] | undefined {
    return this.how?.result === "reached" && !hasLinks(this.plan) ? this.how.steps : undefined;
  }

  press(key: Key): boolean {
    const { session, steps } = this;
    if (key.toLowerCase() !== "p" || !steps) return this.page.press(key) && false;
    const play = (): void =>
      session.attemptAsync(async () => this.report(await playFromPowerUp(session, steps)));
    const choices = [
      { line: ["Stay here"], pick: () => session.open(this) },
      { line: ["Start again, and play them"], pick: play },
    ];
    session.open(new Question("Play the steps?", [span(AFRESH)], choices));
    return true;
  }

  view({ columns, rows }: Size): ReactElement {
    const lines = this.paragraphs().flatMap(({ text, tone }) => paragraph(text, columns, tone));
    return <Page scroll={this.page} lines={() => lines} height={Math.min(lines.length, rows)} />;
  }

  private paragraphs(): Span[] {
    const { how } = this;
    if (!how) return [this.progress];
    const [heading, ...texts] = describeHow(`${this.point}=${this.value}`, how);
    const isUnplayable = how.result === "reached" && !this.steps;
    return [
      span(heading, TONES[how.result]),
      ...texts.map((text) => span(text)),
      ...(isUnplayable ? [span(LINKED, "dim")] : []),
    ];
  }

  /** It reads the point, so as not to claim a value that the rack does not have. */
  private report(wasPlayed: boolean): void {
    const { rack, notices } = this.session;
    if (!wasPlayed)
      return notices.post("Cancelled. The rack is paused, part of the way through the steps.", "warning");
    const now = formatValue(rack.get(this.point));
    if (now === this.value) notices.post(`Played the steps, and ${this.point} is ${now}. Paused.`);
    else
      notices.post(
        `Played the steps, but ${this.point} is ${now}, and not ${this.value}. Paused.`,
        "warning",
      );
  }
}
