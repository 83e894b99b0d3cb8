import { formatProblem, hostPath, InputError, type Rack } from "@mvi71/rack";
import { EXTRA_RUNGS_FILE } from "@mvi71/rack/inspect";
import { changesOf, saveProgram, saveRackFile } from "@mvi71/rack/operate";
import { isScenarioName } from "@mvi71/rack/scenario/session";
import { type Action, type Dialog, Question, span } from "../widgets/index.js";
import { FileWatcher } from "./file-watcher.js";
import { freeName, stemOf } from "./new-file.js";
import type { Session } from "./session.js";

/** Builds a rack from the user's files, and notes each file that it reads or tries to. */
type LoadRack = (filesRead: Set<string>) => Rack;

/** The user's files: it reloads the rack when one changes, and saves the program to a new one. */
export class Project {
  private readonly watcher = new FileWatcher(() => this.filesChanged());
  private quitQuestion: Dialog | undefined;

  constructor(
    private readonly session: Session,
    private readonly load: LoadRack,
  ) {
    void this.watcher.watch(session.rack.plan.sourceFiles);
    session.lifetime.add(() => this.watcher.close());
    this.announce("");
  }

  actions(): Action[] {
    return [
      {
        key: "ctrl+s",
        label: "Save",
        help: "Save the program and its data to a new .PC5, or the edits to a rack file",
        run: () => this.askForName(),
      },
      {
        key: "ctrl+r",
        label: "Reload",
        help: "Load the files again, and start from power-up",
        run: () => this.unlessUnsaved("reload", () => void this.reload()),
      },
    ];
  }

  /** Asked twice in a row, it leaves whatever is unsaved. */
  quit(): void {
    const { session } = this;
    if (session.dialog && session.dialog === this.quitQuestion) return session.leave();
    this.unlessUnsaved("quit", () => session.leave(), "Ctrl+C again quits.");
    this.quitQuestion = session.dialog;
  }

  /** Leaves for something else, such as the lesson. `then` runs only if the user goes through with it. */
  leaveFor(then: () => void): void {
    this.unlessUnsaved("leave", () => {
      then();
      this.session.leave();
    });
  }

  /** A broken edit leaves the old rack running. */
  async reload(): Promise<void> {
    const { session } = this;
    const filesRead = new Set<string>();
    session.notices.dismiss();
    try {
      await session.run(this.load(filesRead));
      session.health.loadErrors = [];
      this.announce(`Reloaded ${session.rack.plan.title}, and started again from power-up. `);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      session.health.loadErrors = error.problems.map(formatProblem);
      session.notices.dismiss();
      session.redraws$.next();
    }
    if (!session.lifetime.closed) void this.watcher.watch([...session.rack.plan.sourceFiles, ...filesRead]);
  }

  private filesChanged(): void {
    const { session } = this;
    const news = "A file has changed on disk.";
    if (!session.dialog || !changesOf(session.rack).isUnsaved)
      this.unlessUnsaved("reload", () => void this.reload(), news);
    else session.notices.postAndKeep(`${news} You have unsaved edits, so it waits for Ctrl+R.`, "warning");
    session.redraws$.next();
  }

  private unlessUnsaved(verb: string, proceed: () => void, note = ""): void {
    const { session } = this;
    if (!changesOf(session.rack).isUnsaved) return proceed();
    const text = span(`To ${verb} now would lose the rungs and words that you changed. ${note}`.trim());
    session.open(
      new Question(
        "There are unsaved edits",
        [text],
        [
          { line: ["Keep working"], pick: () => {} },
          { line: [`Save, then ${verb}`], pick: () => this.askForName(proceed) },
          { line: [`Discard them, and ${verb}`], pick: proceed },
        ],
      ),
    );
  }

  /** False if something could not be kept. */
  private save(path: string): boolean {
    const { rack, notices } = this.session;
    if (isScenarioName(path))
      throw new InputError("That is a scenario's name. Ctrl+E saves the session as a scenario.");
    const changes = changesOf(rack);
    const isRackFile = /\.ya?ml$/i.test(path);
    if (isRackFile) saveRackFile(changes, path);
    const { paths, losses } = isRackFile ? { paths: [path], losses: [] } : saveProgram(rack, path);
    const saved = `Saved ${paths.join(" and ")}`;
    if (losses.length === 0) notices.post(saved);
    else notices.postAndKeep(`${saved}. Not in the copy: ${losses.join("; ")}.`, "warning");
    changes.markSaved();
    return losses.length === 0;
  }

  private announce(news: string): void {
    const { rack, notices } = this.session;
    const [first, ...others] = rack.plan.warnings;
    const more = others.length > 0 ? ` There are ${others.length + 1} warnings in the Problems pane.` : "";
    if (first) notices.postAbove(`${news}Warning: ${formatProblem(first)}${more}`, "warning");
    else if (news) notices.postAbove(news.trim());
  }

  private askForName(then?: () => void): void {
    const { session } = this;
    const { plan } = session.rack;
    const hasExtraRungs = plan.program.rungs.some(({ programFile }) => programFile === EXTRA_RUNGS_FILE);
    session.ask({
      title: "Save the program and its data table to a new file",
      help: `End the name in .yaml for a rack file of the edits. No file is ever overwritten.${hasExtraRungs ? " The rack file's rungs are not part of the program." : ""}`,
      initial: freeName(stemOf(plan), ".PC5"),
      submit: (path) => {
        // Quitting or reloading at once would hide the news of what the copy lacks.
        if (this.save(hostPath(path))) then?.();
      },
    });
  }
}
