import { formatValue } from "@mvi71/rack";
import { type Attempt, COSTS, type Debrief, debriefOf, type ExamTurn, Lesson } from "@mvi71/rack/drills";
import { changesOf, type RackAction } from "@mvi71/rack/operate";
import type { ScreenOptions } from "../screen/screen.js";
import type { Session } from "../session/session.js";
import type { Action } from "../widgets/index.js";
import { askFirst, HINT_KEY, TEST_KEY } from "./drill-keys.js";
import { keepSaved, offerToLeave } from "./exam-keeping.js";
import { FieldPane } from "./field-pane.js";
import { JobPane } from "./job-pane.js";
import { terminalOn } from "./laptop-work.js";
import { LessonGuide } from "./lesson-guide.js";
import { saveDebrief, suggestFileName } from "./save-debrief.js";

/** What the trainee chose to do after the debrief. */
type Sequel = "again" | "next";

/** Turns the live screen into a drill: its own panes and keys in, and what gives the answer away out. */
export class DrillScreen {
  debrief: Debrief | undefined;
  sequel: Sequel | undefined;
  /** Counts the hints, tests and endings, which the Job pane has to bring into view. */
  news = 0;
  latestNews: "hint" | "test" | undefined;
  private isTesting = false;
  private readonly guide: LessonGuide | undefined;

  constructor(
    readonly attempt: Attempt,
    private readonly hasNext: boolean,
    readonly exam?: ExamTurn,
  ) {
    const { lesson } = attempt.drill;
    this.guide =
      lesson && new LessonGuide(new Lesson(attempt, lesson), (session) => this.debriefIfOver(session));
  }

  get options(): ScreenOptions {
    const { attempt, guide, exam } = this;
    return {
      rack: attempt.plant.rack,
      panes: (session) => [new JobPane(session, this), new FieldPane(session, attempt)],
      firstPane: guide ? (attempt.laptop ? "field" : "debug") : "job",
      hide: ["faults", "traffic", "diagnosis", "slaves", "verdicts", "why"],
      banner: (session, columns) => guide?.banner(session, columns) ?? [],
      actions: (session) => guide?.actions(session) ?? this.workActions(session),
      ...(exam && { quit: offerToLeave }),
      setUp: (session) => this.follow(session),
    };
  }

  jobActions(session: Session): Action[] {
    if (this.debrief) return this.debriefActions(session, this.debrief);
    if (this.guide) return [];
    if (this.attempt.isOver) return this.examActions(session);
    const giveUp: Action = {
      key: "g",
      label: "Give up",
      help: this.givingUp,
      inFooter: true,
      run: () => this.offerToGiveUp(session),
    };
    return [giveUp];
  }

  private follow(session: Session): void {
    const { attempt } = this;
    session.terminal = attempt.laptop && terminalOn(attempt.laptop);
    session.lifetime.add(
      attempt.plant.downloads$.subscribe((rack) => session.attemptAsync(() => session.run(rack))),
    );
    session.lifetime.add(
      session.edits$.subscribe(
        (edit) => edit.kind !== "keys" && edit.kind !== "edit" && attempt.note(describeEdit(session, edit)),
      ),
    );
    session.follow(
      (rack) => changesOf(rack).done$,
      (text) => attempt.note(text),
    );
    session.follow(
      (rack) => rack.module().device.state$,
      (state) => state === "booting" && !this.isTesting && attempt.note("The module was rebooted"),
    );
    this.guide?.follow(session);
    if (this.exam) keepSaved(session, this.exam);
  }

  private get givingUp(): string {
    return this.exam ? "Give up this drill" : "Give up, and see the answer";
  }

  private workActions(session: Session): Action[] {
    const { attempt } = this;
    if (attempt.isOver) return [];
    const testCost = `A failed test costs ${COSTS.failedTests} marks`;
    const runTest = (): void => session.attemptAsync(() => session.fastForward(() => this.test(session)));
    const test: Action = {
      key: TEST_KEY,
      label: "Test",
      help: `Test whether the plant works. ${testCost}`,
      inFooter: true,
      run: () => {
        attempt.refuseEarlyTest();
        askFirst(session, "Test the plant", `${testCost}.`, runTest);
      },
    };
    const takeHint = (): void => {
      attempt.takeHint();
      this.announce(session, "hint");
    };
    const hasMore = attempt.hints.length < attempt.drill.hints.length;
    const hint: Action = {
      key: HINT_KEY,
      label: "Hint",
      help: `Take a hint, for ${COSTS.hints} marks`,
      inFooter: true,
      run: () =>
        hasMore ? askFirst(session, "Take a hint", `It costs ${COSTS.hints} marks.`, takeHint) : takeHint(),
    };
    return attempt.drill.hints.length > 0 ? [test, hint] : [test];
  }

  private test(session: Session): void {
    // With a link the test starts a moment after its key, which may have been pressed twice.
    if (this.attempt.isOver) return;
    this.isTesting = true;
    try {
      this.attempt.test();
    } finally {
      this.isTesting = false;
    }
    this.announce(session, "test");
    this.debriefIfOver(session);
  }

  private offerToGiveUp(session: Session): void {
    const giveUp = (): void => {
      this.attempt.giveUp();
      this.debriefIfOver(session);
    };
    const choices = [
      { line: ["Keep trying"], pick: () => {} },
      { line: [this.givingUp], pick: giveUp },
    ];
    session.offer("Giving up scores 0", choices);
  }

  private debriefIfOver(session: Session): void {
    if (this.debrief || !this.attempt.isOver) return;
    if (!this.exam) this.debrief = debriefOf(this.attempt);
    this.announce(session, undefined);
  }

  private announce(session: Session, news: DrillScreen["latestNews"]): void {
    this.news++;
    this.latestNews = news;
    session.showPane("job");
  }

  private leaving(session: Session, sequel: Sequel | undefined): () => void {
    return () => {
      this.sequel = sequel;
      session.leave();
    };
  }

  private examActions(session: Session): Action[] {
    const label = this.hasNext ? "Next drill" : "See the answers";
    return [
      { key: "n", label, inFooter: true, run: this.leaving(session, "next") },
      { key: "q", label: "Leave", inFooter: true, run: () => offerToLeave(session) },
    ];
  }

  private debriefActions(session: Session, debrief: Debrief): Action[] {
    const leaveFor = (sequel: Sequel | undefined): (() => void) => this.leaving(session, sequel);
    const submit = (file: string): void => {
      saveDebrief(debrief, file);
      session.notices.post(`Saved ${file}`);
    };
    const help = "A new file: text, or JSON if its name ends in .json.";
    const save = (): void =>
      session.ask({ title: "Save the debrief as", help, initial: suggestFileName(debrief), submit });
    return [
      { key: "s", label: "Save", help: "Save the debrief for an instructor", run: save },
      ...(this.hasNext ? [{ key: "n", label: "Next drill", run: leaveFor("next") }] : []),
      { key: "a", label: "Again", help: "Play it again, with the next seed", run: leaveFor("again") },
      { key: "q", label: "Quit", run: leaveFor(undefined) },
    ].map((action) => ({ ...action, inFooter: true }));
  }
}

function describeEdit({ rack }: Session, edit: RackAction): string {
  if (edit.kind === "set") {
    const count = Array.isArray(edit.value) ? edit.value.length : 1;
    const point = count > 1 ? `${edit.point},L${count}` : edit.point;
    return `Set ${point} to ${formatValue(rack.get(point))}`;
  }
  if (edit.kind === "release") return `Released the pinned words of slot ${edit.slot}`;
  if (edit.kind === "force") return `Changed the force on ${edit.point}`;
  if (edit.kind === "mode") return `Turned the key switch to ${rack.processor.keySwitch}`;
  if (edit.kind !== "power") return `Changed the ${edit.kind}`;
  return edit.power === "cycle" ? "Cycled the rack's power" : `Switched the rack's power ${edit.power}`;
}
