import { formatAddress, type Sheet, sheetsOf } from "@mvi71/rack/inspect";
import { Box } from "ink";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import {
  type Action,
  Drawing,
  type Key,
  type Line,
  List,
  ListView,
  Panel,
  Prompt,
  span,
} from "../../widgets/index.js";
import type { Pane, PaneProps } from "../pane.js";
import { forceActions } from "../point-actions.js";
import { splitAction } from "../split.js";
import { whyActions } from "../why-tree.js";
import { findCell } from "./find-cell.js";
import { RADICES } from "./radix.js";
import { GRID_COLUMNS, SheetView } from "./sheet-view.js";
import { type Cell, hasRadix } from "./tables.js";

const FILE_LIST_COLUMNS = 32;
const LEAST_NAMES_COLUMNS = 44;
const DETAIL_ROWS = 2;

/** Any data file, a module's database, or a slave's registers. */
export class DataPane implements Pane {
  readonly id = "data";
  readonly title = "Data";
  readonly key = "f4";
  private readonly views = new Map<string, SheetView>();
  private readonly fileList = new List();
  private chosen: string | undefined;

  constructor(private readonly session: Session) {
    session.programs$.subscribe(() => this.adoptRack());
    session.destinations$.subscribe(
      (to) => to.kind === "point" && session.attempt(() => this.goTo(to.point)),
    );
  }

  /** Until the user chooses: the module's configuration, or else the first integer file. */
  private get current(): SheetView {
    const known = this.views.get(this.chosen ?? "");
    if (known) return known;
    const sheets = this.sheets();
    const { health } = this.session;
    const first = sheets.find(({ file }) => file && health.guide.holds(file, "configuration"));
    return this.viewOf(first ?? sheets.find(({ file }) => file?.type === "N") ?? sheets[0]!);
  }

  point(): string | undefined {
    return this.current.cell?.point;
  }

  actions(): Action[] {
    const { session, current } = this;
    const { cell, sheet, cursor, table } = current;
    const address = cell && sheet.file && session.rack.plan.program.parseAddress(cell.point);
    const actions: Action[] = [
      {
        key: "l",
        label: "Files",
        help: "List the files, databases and slaves",
        inFooter: true,
        run: () => this.listSheets(),
      },
      {
        key: "g",
        label: "Go to",
        help: "Go to an address or symbol",
        inFooter: true,
        run: () => this.askForPlace(),
      },
    ];
    if (cell?.isBit) {
      actions.push({
        key: "t",
        label: "Toggle",
        help: `Toggle ${cell.point}`,
        inFooter: true,
        run: () => this.toggle(cell),
      });
    } else if (cell)
      actions.push({
        key: "enter",
        label: "Edit",
        help: `Change ${cell.point}`,
        inFooter: true,
        run: () => this.edit(cell),
      });
    actions.push(...whyActions(session, cell?.point), ...forceActions(session, address));
    if (hasRadix(sheet, cursor))
      actions.push({ key: "r", label: "Radix", help: "Next radix", run: () => this.nextRadix() });
    if (table.canList) {
      const run = (): void => void (current.asList = !current.asList);
      actions.push({
        key: "n",
        label: current.asList ? "Grid" : "Names",
        help: "Show as a grid, or as a list with names",
        run,
      });
    }
    if (address)
      actions.push({
        key: "u",
        label: "Uses",
        help: "Find every use in the ladder",
        run: () => session.destinations$.next({ kind: "uses", address: formatAddress(address) }),
      });
    return [
      ...actions,
      { key: "]", label: "Next file", run: () => this.turn(1) },
      { key: "[", label: "Previous file", run: () => this.turn(-1) },
      splitAction(session),
    ];
  }

  press(key: Key): void {
    const { current } = this;
    const { cell } = current;
    // The keys that follow belong to this sheet, even if the inspection then finds a better one to start on.
    this.chosen = current.sheet.name;
    if (cell?.isBit && (key === " " || key === "enter")) this.toggle(cell);
    else if (cell?.isBit && /^\d$/.test(key)) this.write(cell, key);
    else if (cell && /^[\d.-]$/.test(key)) this.edit(cell).press(key);
    else current.move(key);
  }

  /** Pasted values go into the prompt for a new value, so that they can be seen before they are written. */
  paste(text: string): void {
    const { cell } = this.current;
    if (cell) this.edit(cell).paste(text.replace(/\s+/g, " ").trim());
  }

  view({ room, hasFocus }: PaneProps): ReactElement {
    const { current } = this;
    const { sheet, cursor, radix } = current;
    const hasFiles = room.columns >= FILE_LIST_COLUMNS + GRID_COLUMNS + 2;
    const hasNames =
      !current.table.isNamed && room.columns >= FILE_LIST_COLUMNS + GRID_COLUMNS + LEAST_NAMES_COLUMNS;
    return (
      <>
        {hasFiles && this.fileListView()}
        <Panel
          title={[span(sheet.name, "strong"), `  ${this.describe(sheet)}`]}
          note={hasRadix(sheet, cursor) ? radix : ""}
          tone={hasFocus ? "accent" : "dim"}
          flexBasis={0}
        >
          <Box flexGrow={1}>
            <Drawing
              {...(hasNames && { width: GRID_COLUMNS + 2, flexGrow: 0 })}
              draw={(size) => current.view(size)}
            />
            {hasNames && <Drawing draw={({ rows }) => current.namesBeside(rows)} />}
          </Box>
          <Drawing height={DETAIL_ROWS} flexGrow={0} draw={({ columns }) => current.details(columns)} />
        </Panel>
      </>
    );
  }

  private fileListView(): ReactElement {
    const sheets = this.sheets();
    this.fileList.index = this.placeAmong(sheets);
    const row = (index: number): Line => {
      const { name, file, title } = sheets[index]!;
      return file
        ? [name.padEnd(6), span(this.session.health.guide.purposeOf(file) || title, "dim")]
        : [name];
    };
    return (
      <Panel title="Files" width={FILE_LIST_COLUMNS} flexGrow={0}>
        <ListView
          list={this.fileList}
          count={sheets.length}
          row={row}
          onSelect={(index) => this.show(sheets[index]!)}
        />
      </Panel>
    );
  }

  private sheets(): Sheet[] {
    return sheetsOf(this.session.rack, { withSlaves: this.session.shows("slaves") });
  }

  private placeAmong(sheets: readonly Sheet[]): number {
    const { name } = this.current.sheet;
    return sheets.findIndex((sheet) => sheet.name === name);
  }

  private describe({ file, title }: Sheet): string {
    if (!file) return title;
    const purpose = this.session.health.guide.purposeOf(file);
    const owner = this.session.rack.modules.length > 1 ? "" : "the module's ";
    return `${title}, ${file.length} long${purpose && `: ${owner}${purpose}`}`;
  }

  private viewOf(sheet: Sheet): SheetView {
    if (!this.views.has(sheet.name)) this.views.set(sheet.name, new SheetView(this.session, sheet));
    return this.views.get(sheet.name)!;
  }

  /** After a reload or an edit each sheet that is still there keeps its place. */
  private adoptRack(): void {
    const sheets = this.sheets();
    for (const [name, view] of this.views) {
      const sheet = sheets.find((other) => other.name === name);
      if (!sheet) this.views.delete(name);
      else {
        view.sheet = sheet;
        view.cursor = { ...view.cursor, index: Math.min(view.cursor.index, sheet.count - 1) };
      }
    }
  }

  private show(sheet: Sheet): SheetView {
    this.chosen = sheet.name;
    return this.viewOf(sheet);
  }

  private turn(steps: number): void {
    const sheets = this.sheets();
    this.show(sheets.at((this.placeAmong(sheets) + steps) % sheets.length)!);
  }

  private nextRadix(): void {
    const view = this.show(this.current.sheet);
    view.radix = RADICES[(RADICES.indexOf(view.radix) + 1) % RADICES.length]!;
    view.jumpTo({ index: view.cursor.index, part: 0 });
  }

  private listSheets(): void {
    const sheets = this.sheets();
    const choices = sheets.map((sheet) => ({
      line: [span(`${sheet.name.padEnd(6)} `, "accent"), this.describe(sheet)],
      pick: () => void this.show(sheet),
    }));
    this.session.offer("Data", choices, this.placeAmong(sheets));
  }

  private askForPlace(): void {
    const slaves = this.session.shows("slaves") ? ", port1.slave5.holding:700" : "";
    const help = `N15:3, B3/17, T4:0, a symbol, a file, db:240${slaves}, or a number in this file`;
    const names = (): string[] => this.sheets().map(({ name }) => name);
    this.session.askForPoint({ title: "Go to", help, names, submit: (text) => this.goTo(text) });
  }

  private goTo(text: string): void {
    const { sheet, index, bit } = findCell(this.session, () => this.sheets(), this.current.sheet, text);
    const view = this.show(sheet);
    if (bit !== undefined) view.radix = "binary";
    if (index !== undefined) view.jumpTo({ index, part: bit ?? 0 });
  }

  private toggle(cell: Cell): void {
    this.write(cell, cell.text === "0" ? "1" : "0");
  }

  private edit(cell: Cell): Prompt {
    const { radix, sheet, cursor } = this.current;
    const isWord = hasRadix(sheet, cursor);
    const prompt = new Prompt({
      title: `New value for ${cell.point}${isWord ? `, in ${radix}` : ""}`,
      help:
        isWord && radix !== "float"
          ? "Several values, with spaces between, fill the words that follow."
          : undefined,
      initial: cell.text,
      submit: (text) => this.write(cell, text),
    });
    this.session.open(prompt);
    return prompt;
  }

  private write(cell: Cell, text: string): void {
    this.session.perform(cell.edit(text));
  }
}
