import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "@mvi71/rack";
import {
  describeFreshness,
  describeStep,
  MOST_STEPS,
  type Why,
  type WhyStep,
} from "@mvi71/rack/analysis/why";
import type { ReplayWatch } from "@mvi71/rack/operate";
import type { ReactElement } from "react";
import { replayWithProgress } from "../session/replay-progress.js";
import type { Destination, Session } from "../session/session.js";
import {
  type Action,
  type Dialog,
  type Key,
  type Line,
  Lines,
  List,
  ListView,
  MOVE_HINT,
  paragraph,
  rule,
  type Size,
  span,
} from "../widgets/index.js";
import { howActions } from "./how-dialog.js";

const FIRST_FRAME_MS = 50;

/** Asks why of the value in view or, where there is none, of a point that the user types. How stands beside it. */
export function whyActions(session: Session, pointInView: string | undefined): Action[] {
  if (!session.shows("why")) return [];
  const ask = (): void =>
    session.askForPoint({
      title: "Why does this point have its value?",
      help: "An address, a symbol or any other point: N15:0, T4:0/DN, db:240, port1.slave5.holding:700",
      submit: (point) => askWhy(session, point),
    });
  const run = (): void => (pointInView === undefined ? ask() : askWhy(session, pointInView));
  return [
    {
      key: "w",
      label: "Why",
      help: `Trace where ${pointInView ?? "a point"} got its value`,
      inFooter: true,
      run,
    },
    ...howActions(session, pointInView),
  ];
}

function askWhy(session: Session, point: string): void {
  const { historian, rack } = session;
  if (!historian)
    throw new InputError("This rack's past was not recorded. Press Ctrl+R to start again from power-up.");
  rack.point(point);
  const title = `Why ${point}, at ${(rack.timeMs / 1000).toFixed(3)}s`;
  session.attemptAsync(async () => {
    const typedAhead: Key[] = [];
    const trace = async (watch: ReplayWatch): Promise<Why | undefined> => {
      // Compiling the taps blocks the screen, so the bar is drawn first.
      await sleep(FIRST_FRAME_MS);
      return historian.whyGently(point, MOST_STEPS, watch);
    };
    const why = await replayWithProgress(session, `${title}: replaying the session`, trace, typedAhead);
    if (!why) return;
    session.open(new WhyTree(session, title, why));
    for (const key of typedAhead) session.lateKeys$.next(key);
    session.redraws$.next();
  });
}

/** The rung, frame or transfer that made a write, or else the word that it wrote. */
function sourceOf({ cause, point, timeMs, isBeforeEdit }: WhyStep): Destination {
  if (cause.kind === "rung" && !isBeforeEdit)
    return { kind: "rung", file: cause.file, rung: cause.rung, instruction: cause.instruction };
  if (cause.kind === "command" || cause.kind === "outside-master")
    return { kind: "traffic", timeMs, port: cause.port };
  if (cause.kind === "block") return { kind: "traffic", timeMs, slot: cause.slot };
  return { kind: "point", point };
}

class WhyTree implements Dialog {
  readonly hints = [
    MOVE_HINT,
    { key: "enter", label: "Go there" },
    { key: "d", label: "Data" },
    { key: "w", label: "Why this" },
  ];
  private readonly list = new List();

  constructor(
    private readonly session: Session,
    readonly title: string,
    private readonly why: Why,
  ) {}

  press(key: Key): boolean {
    const { session, why, list } = this;
    const step = why.steps[list.index]!;
    if (key === "enter") session.destinations$.next(sourceOf(step));
    else if (key.toLowerCase() === "d") session.destinations$.next({ kind: "point", point: step.point });
    else if (key.toLowerCase() === "w") askWhy(session, step.point);
    else return list.press(key, why.steps.length) && false;
    return true;
  }

  /** A line that is too long for the list is given in full below it. */
  view({ columns, rows }: Size): ReactElement {
    const { steps, stopped } = this.why;
    const texts = steps.map(describeStep);
    const freshness = describeFreshness(this.why).flatMap((text) => paragraph(text, columns));
    const isCut = texts.some((text) => text.length > columns - 2);
    const whole = isCut
      ? [rule(columns), ...[...paragraph(texts[this.list.index]!.trim(), columns), []].slice(0, 2)]
      : [];
    const foot = [...whole, ...freshness].slice(0, Math.max(0, rows - 3));
    const isSuspect = ({ point, condition }: WhyStep): boolean =>
      point === stopped?.point || condition?.isTrue === false;
    const draw = (index: number): Line => [
      span(texts[index]!, isSuspect(steps[index]!) ? "warning" : "plain"),
    ];
    const height = Math.min(steps.length, rows - foot.length);
    return (
      <>
        <ListView
          list={this.list}
          count={steps.length}
          row={draw}
          height={height}
          opens="on a second click"
        />
        <Lines lines={foot} />
      </>
    );
  }
}
