import { resolve } from "node:path";
import { hostPath, InputError, Rack, type RackPlan, writeNewFiles } from "@mvi71/rack";
import { changesOf } from "@mvi71/rack/operate";
import {
  asExported,
  changeSheet,
  describeTotals,
  describeVerdict,
  type DiffReport,
  sheetPage,
  type SheetPart,
  toneOfVerdict,
} from "@mvi71/rack/review/diff";
import type { ReactElement } from "react";
import { finalize, type Observable, type Subscription, take } from "rxjs";
import { freeName, stemOf } from "../session/new-file.js";
import type { Session } from "../session/session.js";
import { tableLines } from "../widgets/columns.js";
import {
  type Action,
  type Dialog,
  heading,
  type Hint,
  type Key,
  type Line,
  Lines,
  Page,
  paragraph,
  SCROLL_HINT,
  ScrollingText,
  type Size,
} from "../widgets/index.js";
import { RungView } from "./ladder/rung-view.js";

const VERDICT_TONES = { error: "strong", good: "good", warning: "warning" } as const;

/** Compares a plan with its export. It takes seconds. */
type Differ = (plan: RackPlan) => Observable<DiffReport>;

/** A sheet is kept until the next edit, so that it can be left and opened again at no cost. */
export function sheetActions(differ: Differ): (session: Session) => Action[] {
  let sheet: ChangeSheet | undefined;
  const open = (session: Session): void => {
    const { edited } = changesOf(session.rack).plans();
    if (sheet?.plan !== edited) {
      sheet?.making.unsubscribe();
      sheet = new ChangeSheet(session, edited, differ);
    }
    session.open(sheet);
  };
  return (session) => [
    {
      key: "ctrl+g",
      label: "Sheet",
      help: "Show the change sheet: what to type into RSLogix, and what it changes. It can be printed",
      run: () => open(session),
    },
  ];
}

class ChangeSheet implements Dialog {
  readonly title = "Change sheet";
  readonly making: Subscription;
  private readonly page = new ScrollingText();
  private report: DiffReport | undefined;
  private waiting = "Trying to prove your version equivalent to the export, or to show how they differ…";
  private drawn: { readonly columns: number; readonly lines: readonly Line[] } | undefined;

  constructor(
    private readonly session: Session,
    readonly plan: RackPlan,
    differ: Differ,
  ) {
    this.making = differ(plan)
      .pipe(
        take(1),
        finalize(() => session.redraws$.next()),
      )
      .subscribe({
        next: (report) => (this.report = report),
        error: (error: Error) => (this.waiting = `The sheet could not be made. ${error.message}`),
      });
    session.lifetime.add(this.making);
  }

  get hints(): Hint[] {
    if (!this.report) return [];
    return [SCROLL_HINT, { key: "p", label: "Write a page to print" }];
  }

  press(key: Key): boolean {
    if (key.toLowerCase() === "p" && this.report) this.askForName(this.report);
    else this.page.press(key);
    return false;
  }

  view({ columns, rows }: Size): ReactElement {
    if (!this.report) return <Lines lines={paragraph(this.waiting, columns)} />;
    if (this.drawn?.columns !== columns)
      this.drawn = { columns, lines: sheetLines(this.report, this.plan, columns) };
    const { lines } = this.drawn;
    return <Page scroll={this.page} lines={() => lines} height={rows} />;
  }

  private askForName(report: DiffReport): void {
    this.session.ask({
      title: "Write the change sheet to a new page",
      help: "Open it in a browser to print it, or to copy its rungs. No file is ever overwritten.",
      initial: freeName(`${stemOf(this.plan)}-changes`, ".html"),
      submit: (typed) => {
        if (typed === "") throw new InputError("Type a name for the new file.");
        const path = hostPath(/\.html?$/i.test(typed) ? typed : `${typed}.html`);
        writeNewFiles([{ path, content: sheetPage(report) }]);
        this.session.notices.post(`Wrote ${resolve(path)}. Open it in a browser to print it.`);
      },
    });
  }
}

function sheetLines(report: DiffReport, plan: RackPlan, columns: number): Line[] {
  // These racks are never powered up, so the rungs show the values that they are loaded with.
  const racks = report.rungs.length > 0 ? [new Rack(asExported(plan)), new Rack(plan)] : [];
  const side = (
    name: string,
    rack: Rack,
    file: number,
    number: number | undefined,
    text: string | null,
  ): Line[] => {
    if (text === null) return [];
    const rung = rack.plan.program.rungsOf(file)[number!]!;
    const view = new RungView({ ...rung, title: "" }, rack.processor, columns - 1, "plain", []);
    return [...paragraph(`${name}: ${text}`, columns), ...view.draw(false, undefined).lines];
  };
  const partLines = (part: SheetPart): Line[] => {
    if (part.kind === "text") return paragraph(part.text, columns, part.tone === "error" ? "bad" : part.tone);
    if (part.kind === "table") {
      const [headings, ...rows] = tableLines([part.headings, ...part.rows]);
      return [
        ...(part.headings.length > 1 ? paragraph(headings!, columns, "dim") : []),
        ...rows.flatMap((row) => paragraph(row, columns)),
      ];
    }
    const { file, rung, oldRung, from, to } = part.rung;
    return [
      ...paragraph(part.heading, columns, "accent"),
      ...(part.note ? paragraph(part.note, columns, "dim") : []),
      ...side("Old", racks[0]!, file, oldRung, from),
      ...side("New", racks[1]!, file, rung, to),
    ];
  };
  const all = changeSheet(report);
  const sections = all.filter(({ role }) => role !== "verdict");
  const verdictParts = all.find(({ role }) => role === "verdict")?.parts ?? [];
  return [
    // A verdict is a whole sentence, which a heading would cut short.
    ...paragraph(describeVerdict(report), columns, VERDICT_TONES[toneOfVerdict(report)]),
    ...verdictParts.flatMap(partLines),
    [],
    ...paragraph(`From ${report.old} to ${report.new}`, columns, "dim"),
    ...paragraph(describeTotals(report), columns, "strong"),
    ...sections.flatMap(({ title, parts }) => [[], heading(title, columns), ...parts.flatMap(partLines)]),
  ];
}
