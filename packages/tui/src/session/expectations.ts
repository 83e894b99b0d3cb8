import { dirname, join } from "node:path";
import { formatDuration, formatValue, hostPath } from "@mvi71/rack";
import { counted } from "@mvi71/rack/inspect";
import {
  type Mark,
  Notebook,
  type SavedSession,
  saveSession,
  SCENARIO_ENDING,
  scenarioPath,
} from "@mvi71/rack/scenario/session";
import type { Action, Choice } from "../widgets/index.js";
import { freeName } from "./new-file.js";
import { replayWithProgress } from "./replay-progress.js";
import type { Session } from "./session.js";

const MOST_LISTED = 3;

/** The values that the user marks, and the scenario that they make of the session. */
export class Expectations {
  private notebook!: Notebook;

  /** Make it before power-up. A rewind keeps the marks up to its moment, and a reload none. */
  constructor(private readonly session: Session) {
    session.rack$.subscribe(({ timeMs, powered }) => {
      this.notebook = new Notebook(session.journal!, timeMs > 0 || powered ? this.notebook : undefined);
    });
  }

  actions(pointInView: () => string | undefined): Action[] {
    const help = "Mark a value to expect, or save the session as a scenario";
    return [{ key: "ctrl+e", label: "Expect", help, run: () => this.offer(pointInView()) }];
  }

  /** It throws at once if the name will not do. */
  save(name: string): Promise<void> {
    const { session, notebook } = this;
    const path = scenarioPath(notebook, name);
    return replayWithProgress(session, `Running ${path} before it is saved`, async (watch) => {
      const saved = await saveSession(notebook, path, watch);
      if (saved)
        session.notices.postAndKeep(describeSaved(path, saved), isFlawless(saved) ? "good" : "warning");
      else session.notices.post("Cancelled. Nothing was saved.");
    });
  }

  private offer(pointInView: string | undefined): void {
    const { session, notebook } = this;
    notebook.refuseIfLinked();
    const mark = (point: string): void => {
      const marked = notebook.mark(point);
      session.notices.post(`Expecting ${describeMark(marked)}. Ctrl+E also saves the session as a scenario.`);
    };
    const askForPoint = (): void =>
      session.askForPoint({
        title: "Expect the present value of this point",
        help: "An address, a symbol or any other point: N15:0, N15:0,L4, db:240, port1.state, led.OK",
        submit: mark,
      });
    const marks = counted(notebook.marks.length, "expectation");
    const choices: Choice[] = [
      ...(pointInView === undefined
        ? []
        : [{ line: [`Expect the present value of ${pointInView}`], pick: () => mark(pointInView) }]),
      {
        line: [`Expect the present value of ${pointInView === undefined ? "a" : "another"} point`],
        pick: askForPoint,
      },
      ...(notebook.marks.length === 0
        ? []
        : [{ line: [`Save the session as a scenario, with ${marks}`], pick: () => this.askForName() }]),
      ...notebook.marks
        .toReversed()
        .map((each) => ({ line: [`Remove ${describeMark(each)}`], pick: () => notebook.unmark(each) })),
    ];
    session.offer("Make a test of this session", choices);
  }

  private askForName(): void {
    const { session } = this;
    const [source] = session.rack.plan.sourceFiles;
    session.ask({
      title: "Save the session as a new scenario",
      help: "It holds what you did and when, up to your last expectation. No file is ever overwritten.",
      initial: freeName(join(dirname(source ?? "."), "session"), SCENARIO_ENDING),
      submit: (name) => {
        const saving = this.save(hostPath(name));
        session.attemptAsync(() => saving);
      },
    });
  }
}

function describeMark({ point, value, moment }: Mark): string {
  return `${point} = ${formatValue(value)} at ${formatDuration(moment.timeMs)}`;
}

function isFlawless({ leftOut, warnings, expectsMajorFault }: SavedSession): boolean {
  return leftOut.length + warnings.length === 0 && !expectsMajorFault;
}

function describeSaved(
  path: string,
  { expectations, leftOut, warnings, expectsMajorFault }: SavedSession,
): string {
  const verdict =
    warnings.length === 0 ? "It passes mvi71 test --strict." : "It passes, but not with --strict:";
  return [
    `Saved ${path}, with ${counted(expectations, "expectation")}. ${verdict}`,
    ...warnings.slice(0, MOST_LISTED),
    ...(expectsMajorFault ? ["It also expects the processor's major fault."] : []),
    ...(leftOut.length > 0
      ? [`Left out, and marked so in the file: ${counted(leftOut.length, "step")}.`]
      : []),
    ...leftOut.slice(0, MOST_LISTED),
  ].join("\n");
}
