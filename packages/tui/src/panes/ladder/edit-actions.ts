import { InputError, inputErrorOf, type Problem, type RackPlan } from "@mvi71/rack";
import { counted, EXTRA_RUNGS_FILE, type Rung } from "@mvi71/rack/inspect";
import { changesOf, editsAfter, editsOf, liveRungText, type RungChange, TYPED } from "@mvi71/rack/operate";
import type { Session } from "../../session/session.js";
import { type Action, type Choice, Question, span } from "../../widgets/index.js";

const MOST_LISTED = 6;
const HELP =
  "Rung text, as in XIC B3/0 TON T4:0 1.0 10 0, with branches as BST ... NXB ... BND. It runs from the next scan.";

/** Edits rungs as text and online, as RSLogix's ASCII editor does. `show` moves the cursor to a rung of this file. */
export function editActions(session: Session, rung: Rung, show: (number: number) => void): Action[] {
  // The rack file's rungs model the plant, and are no part of the program.
  if (rung.programFile === EXTRA_RUNGS_FILE) return [];
  const place = (number: number): string => `file ${rung.programFile}, rung ${number}`;
  const ask = (kind: "replace" | "before" | "after"): void => {
    const number = rung.number + Number(kind === "after");
    const initial = kind === "replace" ? bare(liveRungText(session.rack, rung)) : "";
    const submit = (typed: string): void => {
      const text = bare(typed);
      if (text === initial) return;
      const done = `${kind === "replace" ? "Edited" : "Inserted"} ${place(number)}`;
      if (text === "") throw new InputError("Type a rung. To delete this one, press Esc and then X.");
      make(session, [{ kind, rung, text }], done, text);
      show(number);
    };
    const title = `${kind === "replace" ? "Edit" : "Insert"} ${place(number)}`;
    session.askForPoint({ title, help: HELP, initial, isForEditing: true, submit });
  };
  const askToDelete = (): void => {
    const text = bare(liveRungText(session.rack, rung));
    const remove = (): void => {
      make(session, [{ kind: "delete", rung }], `Deleted ${place(rung.number)}`, text);
      show(rung.number);
    };
    const choices = [
      { line: ["Keep it"], pick: () => {} },
      { line: ["Delete it"], pick: remove },
    ];
    session.open(new Question(`Delete ${place(rung.number)}?`, [span(text, "strong")], choices));
  };
  return [
    { key: "e", label: "Edit", help: "Edit the rung", inFooter: true, run: () => ask("replace") },
    {
      key: "i",
      label: "Insert",
      help: "Insert a rung before this one",
      run: () => ask("before"),
    },
    {
      key: "a",
      label: "Append",
      help: "Append a rung after this one",
      run: () => ask("after"),
    },
    { key: "x", label: "Delete", help: "Delete the rung, after a question", run: askToDelete },
  ];
}

/** RSLogix puts SOR and EOR around each rung that it copies. Text without them has a rung on each line. */
function rungsIn(text: string): string[] {
  const pieces = /\bEOR\b/i.test(text) ? text.split(/\bEOR\b|\bSOR\b/i) : text.split(/[\r\n]+|\bSOR\b/i);
  return pieces.map((piece) => piece.replace(/\s+/g, " ").trim()).filter(Boolean);
}

/** Offers to insert pasted rungs beside the one under the cursor. All go in as one edit, or none does. */
export function offerPastedRungs(
  session: Session,
  rung: Rung,
  pasted: string,
  show: (number: number) => void,
): void {
  if (rung.programFile === EXTRA_RUNGS_FILE)
    throw new InputError("These are the rack file's rungs. Go to a file of the program, and paste there.");
  const texts = rungsIn(pasted);
  if (texts.length === 0) throw new InputError("What was pasted holds no rung.");
  const rungs = counted(texts.length, "rung");
  const choice = (kind: "before" | "after"): Choice => ({
    line: [`Insert ${kind} rung ${rung.number}`],
    pick() {
      const number = rung.number + Number(kind === "after");
      const done = `Inserted ${rungs} at file ${rung.programFile}, rung ${number}`;
      make(
        session,
        texts.map((text) => ({ kind, rung, text })),
        done,
        texts.join("; "),
      );
      show(number);
    },
  });
  const listed = texts.slice(0, MOST_LISTED).map((text) => span(text, "strong"));
  if (texts.length > MOST_LISTED) listed.push(span(`And ${texts.length - MOST_LISTED} more.`, "dim"));
  const choices = [{ line: ["Insert nothing"], pick: () => {} }, choice("before"), choice("after")];
  session.open(new Question(`Insert the ${rungs} that you pasted?`, listed, choices));
}

/** A file with no rungs has nowhere for the cursor, so going there asks for one. */
export function askForFirstRung(session: Session, programFile: number, show: () => void): void {
  const submit = (typed: string): void => {
    const text = bare(typed);
    if (text === "") return;
    make(session, [{ kind: "first", programFile, text }], `Inserted file ${programFile}, rung 0`, text);
    show();
  };
  const title = `File ${programFile} has no rungs. Insert the first`;
  session.askForPoint({ title, help: HELP, isForEditing: true, submit });
}

export function undoActions(session: Session): Action[] {
  const changes = changesOf(session.rack);
  const { lastChange } = changes;
  const run = (): void => session.notices.post(`Undone: ${changes.undo()}`);
  const help = `Undo: ${lastChange ?? "the last edit of a rung or a command"}`;
  return [{ key: "ctrl+z", label: "Undo", help, inFooter: lastChange !== undefined, run }];
}

function bare(text: string): string {
  return text.replace(/^SOR\b|\bEOR$/gi, "").trim();
}

/** What was typed has no file or line, and exporting again is no remedy for it. */
function explain(problem: Problem): string {
  return "code" in problem && problem.code === "cut-off"
    ? "The rung has no output instruction."
    : problem.message;
}

function make(session: Session, changes: readonly RungChange[], done: string, text: string): void {
  const { rack, notices } = session;
  const before = rack.plan;
  let edits = editsOf(before);
  // Every change names a rung of the program as it runs now, so each is worked out against that program.
  for (const change of changes) {
    const programSource = { ...before.programSource, ...edits };
    edits = { ...edits, rungEdits: editsAfter({ ...before, programSource }, change, TYPED) };
  }
  const refusal = inputErrorOf(() => changesOf(rack).make(`${done}: ${text}`, [{ kind: "edit", edits }]));
  if (refusal) throw new InputError(refusal.problems.map(explain).join("\n"));
  const warnings = newWarnings(before, rack.plan);
  notices.post(
    [`${done}. Ctrl+Z undoes it.`, ...warnings].join("\n"),
    warnings.length > 0 ? "warning" : "good",
  );
}

/** Rung numbers shift, so they do not make a warning new. */
function newWarnings(before: RackPlan, after: RackPlan): string[] {
  const gist = (message: string): string => message.replace(/rung \d+/g, "");
  const known = new Set(before.warnings.map(({ message }) => gist(message)));
  return after.warnings.map(({ message }) => message).filter((message) => !known.has(gist(message)));
}
