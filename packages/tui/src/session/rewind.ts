import { formatDuration, formatValue, InputError, type Rack } from "@mvi71/rack";
import { counted, describeEvent } from "@mvi71/rack/inspect";
import { type Arrival, changesOf, type Moment, type StepBack, Timeline } from "@mvi71/rack/operate";
import { type Action, type Choice, Question, span } from "../widgets/index.js";
import { replayWithProgress } from "./replay-progress.js";
import type { Session } from "./session.js";

/** Takes the session back in time. */
export class Rewind {
  private timeline: Timeline | undefined;
  private lastStep: StepBack | undefined;

  /** Make it before power-up, and after the panes, whose state goes back with the rack. */
  constructor(private readonly session: Session) {
    session.rack$.subscribe(() => {
      const { journal } = session;
      if (this.timeline?.journal !== journal) this.timeline = journal && new Timeline(journal);
    });
  }

  actions(pointInView: () => string | undefined): Action[] {
    const help = "Go back one scan, one block transfer, or to the last change of a point";
    return [{ key: "ctrl+b", label: "Back", help, run: () => this.offer(pointInView()) }];
  }

  /** Ends when the rack is there, or the user has cancelled or been asked a question. */
  async back(step: StepBack): Promise<void> {
    const { session } = this;
    const timeline = this.timeline!;
    const known = timeline.momentOf(step);
    this.lastStep = step;
    const moment =
      known ??
      (step.to === "change"
        ? await replayWithProgress(session, `Looking for the last change of ${step.point}`, (watch) =>
            timeline.search(step.point, watch),
          )
        : undefined);
    if (!moment) return this.sayCancelled();
    const undone = timeline.journal.entries.slice(moment.actions);
    const losesEdits = undone.some(({ action }) => action.kind === "edit" || action.kind === "put-back");
    if (!losesEdits || !changesOf(session.rack).isUnsaved) return this.goBack(timeline, step, moment);
    const text = `You edited a rung or a command after ${formatDuration(moment.timeMs)}, and have not saved that.`;
    session.open(
      new Question(
        "Going back would undo an edit",
        [span(text)],
        [
          { line: ["Stay here"], pick: () => {} },
          {
            line: ["Undo it, and go back"],
            pick: () => session.attemptAsync(() => this.goBack(timeline, step, moment)),
          },
        ],
      ),
    );
    session.redraws$.next();
  }

  /** Time stops first, or "the last scan" would move on while the user chose. */
  private offer(pointInView: string | undefined): void {
    const { session, timeline, lastStep } = this;
    if (!timeline) throw new InputError("This rack came with a past that cannot be replayed.");
    timeline.refuseIfLinked();
    session.time.pause();
    const lastPoint = lastStep?.to === "change" ? lastStep.point : undefined;
    const points = [...new Set([pointInView ?? [], lastPoint ?? []].flat())];
    const go = (step: StepBack): void => {
      // A refusal belongs under the prompt.
      timeline.momentOf(step);
      session.attemptAsync(() => this.back(step));
    };
    const askForPoint = (): void =>
      session.askForPoint({
        title: "Go back to the last change of this point",
        help: "An address, a symbol or any other point: N15:0, B3/17, db:240, port1.state, led.OK",
        submit: (point) => go({ to: "change", point }),
      });
    const choices: Choice[] = [
      { line: ["One scan"], pick: () => go({ to: "scan" }) },
      { line: ["One block transfer"], pick: () => go({ to: "transfer" }) },
      ...points.map((point) => ({
        line: [`To the last change of ${point}`],
        pick: () => go({ to: "change", point }),
      })),
      { line: ["To the last change of another point"], pick: askForPoint },
    ];
    const selected =
      lastPoint === undefined ? Number(lastStep?.to === "transfer") : 2 + points.indexOf(lastPoint);
    session.offer("Go back in time", choices, selected);
  }

  private async goBack(timeline: Timeline, step: StepBack, moment: Moment): Promise<void> {
    const { session } = this;
    const arrival = await replayWithProgress(
      session,
      `Going back to ${formatDuration(moment.timeMs)}`,
      (watch) => timeline.prepare(step, moment, watch),
    );
    if (!arrival) return this.sayCancelled();
    const undone = timeline.journal.entries.length - moment.actions;
    session.goBack(arrival);
    const loss = undone > 0 ? ` That undid ${counted(undone, "action")}.` : "";
    session.notices.post(
      `Back at ${formatDuration(moment.timeMs)}: ${describeArrival(step, arrival, session.rack)}.${loss}`,
    );
  }

  /** A reload cancels too, and has its own news. */
  private sayCancelled(): void {
    const { notices } = this.session;
    if (!notices.current) notices.post("Cancelled. The rack is where it was, and paused.");
  }
}

function describeArrival(step: StepBack, { events, change }: Arrival, rack: Rack): string {
  if (step.to === "change")
    return `${step.point} has just changed from ${formatValue(change!.from)} to ${formatValue(change!.to)}`;
  if (step.to === "scan") return `the end of scan ${rack.processor.scanCount}`;
  const ended = events.findLast(
    (event) => event.kind === "transfer" && (event.phase === "done" || event.phase === "error"),
  );
  return ended ? describeEvent(ended) : "the end of a block transfer";
}
