import {
  type Attempt,
  type Debrief,
  debriefSections,
  describeLines,
  DRILLS_IN_AN_EXAM,
  type ExamTurn,
  minutesAndSeconds,
  type Verdict,
} from "@mvi71/rack/drills";
import { describeErrorCode, ErrorCode } from "@mvi71/rack/inspect";
import type { ReactElement } from "react";
import type { Pane } from "../panes/pane.js";
import type { Session } from "../session/session.js";
import {
  type Action,
  heading,
  indented,
  type Key,
  labelled,
  type Line,
  Page,
  Panel,
  paragraph,
  SCROLL_HINT,
  ScrollingText,
  span,
  wrap,
} from "../widgets/index.js";
import { readoutLines } from "./readouts.js";

const HOW_TO = "Tab reaches the debug port, the field and the PLC. When it is fixed, Ctrl+X tests it.";

const COMMON_EXCEPTIONS = [1, 2, 3, 4, 6];
/** The page of the manual that a technician would have open. */
const ERROR_CODES = [...Object.values(ErrorCode), ...COMMON_EXCEPTIONS]
  .map((code) => `${String(code).padStart(4)} ${describeErrorCode(code)}`)
  .join("\n");

const LIGHTS = [
  "OK is green while the module runs, and red while it starts or after its program has stopped. APP shows a communication error.",
  "BP flickers with the backplane, P1 and P2 with the Modbus ports, and CFG with the debug port. BAT shows a low battery.",
  "If APP, BP and OK blink once a second, the module has failed. The processor's I/O light flashes while block transfers fail.",
].join(" ");
const DEBUG_PORT =
  "The debug port takes a null-modem cable, and runs at 57,600 baud, 8N1, with no handshake. On a port's status screen, Requests counts the messages sent and Responses those received, on a slave port too.";
const CONNECT_FIRST =
  "Your terminal is not connected yet. Reading the debug port from your laptop, in the Field pane, is part of this job.";

/** What the Job pane shows of the drill under way. */
interface DrillProgress {
  readonly attempt: Attempt;
  readonly debrief: Debrief | undefined;
  readonly exam?: ExamTurn | undefined;
  readonly news: number;
  readonly latestNews: "hint" | "test" | undefined;
  jobActions(session: Session): Action[];
}

/** The work order and the site's documents and, at the end, the debrief. */
export class JobPane implements Pane {
  readonly id = "job";
  readonly title = "Job";
  readonly hints = [SCROLL_HINT];
  readonly wheelSteps = 3;
  private page = new ScrollingText();
  private news = 0;

  constructor(
    private readonly session: Session,
    private readonly screen: DrillProgress,
  ) {}

  actions(): Action[] {
    return this.screen.jobActions(this.session);
  }

  press(key: Key): void {
    this.page.press(key);
  }

  view(): ReactElement {
    const { attempt, debrief, exam, news } = this.screen;
    // What has just happened is at the top, so go back there.
    if (news !== this.news) [this.news, this.page] = [news, new ScrollingText()];
    const lines = (columns: number): Line[] =>
      debrief
        ? debriefLines(debrief, columns)
        : exam && attempt.isOver
          ? examLines(exam, columns)
          : this.jobLines(attempt, columns);
    return (
      <Panel title={debrief ? "Debrief" : exam && attempt.isOver ? "Exam" : "Work order"} tone="accent">
        <Page scroll={this.page} lines={lines} />
      </Panel>
    );
  }

  private jobLines({ drill, hints, verdict, seconds, isConnected }: Attempt, columns: number): Line[] {
    const { exam } = this.screen;
    // With its seed, a trainee could play this very drill beside the exam, and give up for the answer.
    const which = exam ? `${exam.number} of ${DRILLS_IN_AN_EXAM}` : `seed ${drill.seed}`;
    const note = [drill.level, which, minutesAndSeconds(seconds)].filter(Boolean).join(", ");
    const section = (title: string, lines: Line[], aside = ""): Line[] =>
      lines.length > 0 ? [heading(title, columns, aside), ...lines] : [];
    const hintLines = drill.lesson ? [] : hints.flatMap((hint, index) => numbered(index + 1, hint, columns));
    const drawing = [drill.drawing?.trimEnd() ?? [], describeLines(this.session.rack)].flat();
    const news = [
      section("Hints", hintLines, `${hints.length} of ${drill.hints.length}`),
      section("Last test", verdict ? indented(verdictLines(verdict, columns - 2)) : []),
    ];
    return [
      ...section(drill.title, paragraph(drill.order, columns), note),
      ...(drill.lesson || verdict || hints.length > 0 ? [] : paragraph(HOW_TO, columns, "accent")),
      ...(isConnected || drill.lesson ? [] : paragraph(CONNECT_FIRST, columns, "accent")),
      ...(this.screen.latestNews === "test" ? news.toReversed() : news).flat(),
      ...section("HMI", indented(readoutLines(this.session.rack, drill.hmi ?? {}, columns - 2))),
      ...section(
        "Drawing",
        drawing.flatMap((text) => paragraph(text, columns)),
      ),
      ...section("Lights and the debug port", paragraph(`${LIGHTS}\n${DEBUG_PORT}`, columns)),
      ...section("Command error codes", paragraph(ERROR_CODES, columns)),
    ];
  }
}

function examLines({ number, attempt }: ExamTurn, columns: number): Line[] {
  const hasPassed = attempt.outcome === "passed";
  const sequel =
    number < DRILLS_IN_AN_EXAM
      ? "N starts the next drill. The answers come at the end of the exam."
      : "That was the last drill. N shows your scores and the answers.";
  return [
    heading(`Drill ${number} of ${DRILLS_IN_AN_EXAM}`, columns),
    ...paragraph(
      hasPassed ? "Passed: the plant works." : "Given up.",
      columns,
      hasPassed ? "good" : "warning",
    ),
    ...paragraph(sequel, columns),
  ];
}

function verdictLines({ afterPowerCycle, results }: Verdict, columns: number): Line[] {
  const relapse = "It worked, but not after the power was cycled. The fix must outlast that.";
  return [
    ...(afterPowerCycle ? wrap(relapse, columns, "warning") : []),
    ...results.map(({ name, failure }): Line => [
      failure ? span("FAIL ", "bad") : span("ok   ", "good"),
      name,
    ]),
  ];
}

function numbered(number: number, text: string, columns: number): Line[] {
  const label = ` ${number}. `;
  return labelled([label], wrap(text, columns - label.length - 1));
}

function debriefLines(debrief: Debrief, columns: number): Line[] {
  const resultTone = debrief.outcome === "passed" ? "good" : "warning";
  return debriefSections(debrief).flatMap(({ title, paragraphs, screen = [] }, index) => [
    heading(title, columns, index === 0 ? `${debrief.name}, seed ${debrief.seed}` : ""),
    ...paragraphs.flatMap((text) => paragraph(text, columns, index === 0 ? resultTone : "plain")),
    ...screen.map(({ text, isClue }): Line =>
      isClue ? [span(`>${text}`, "accent")] : [span("│", "dim"), text],
    ),
  ]);
}
