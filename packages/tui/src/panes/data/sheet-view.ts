import type { Sheet } from "@mvi71/rack/inspect";
import type { Session } from "../../session/session.js";
import {
  clamp,
  clickable,
  clip,
  fit,
  type Key,
  type Line,
  List,
  type Size,
  slice,
  span,
  textOf,
  widthOf,
  wrap,
} from "../../widgets/index.js";
import { cursorNote, rowNote } from "./notes.js";
import { type Radix, usualRadix } from "./radix.js";
import { type Cell, type Cursor, hasRadix, type Table, tableOf } from "./tables.js";

export const GRID_COLUMNS = 79;

/** One sheet, with its own cursor, radix and layout. */
export class SheetView {
  cursor: Cursor;
  radix: Radix;
  /** Undefined until the user chooses. */
  private prefersList: boolean | undefined;
  private isNarrow = false;
  private readonly list = new List();
  private readonly sideList = new List();
  /** The lists that have yet to bring the cursor to their top, after a jump. */
  private toScroll = new Set([this.list, this.sideList]);

  constructor(
    private readonly session: Session,
    public sheet: Sheet,
  ) {
    this.cursor = { index: sheet.firstInUse ?? 0, part: 0 };
    this.radix = usualRadix(sheet);
  }

  /** A file of settings opens as a list, where each word has its name. */
  get asList(): boolean {
    if (this.prefersList !== undefined) return this.prefersList;
    const { hasMap, file } = this.sheet;
    if (hasMap || file?.type === "S") return true;
    return (
      file !== undefined &&
      this.session.health.guide.holds(file, "configuration", "commands1", "commands2", "status")
    );
  }

  set asList(asList: boolean) {
    this.prefersList = asList;
    this.jumpTo(this.cursor);
  }

  get table(): Table {
    const layout = this.asList ? "list" : this.isNarrow ? "half grid" : "grid";
    return tableOf(this.session.rack, this.sheet, this.radix, layout, this.cursor);
  }

  get cell(): Cell | undefined {
    const { table } = this;
    const { row, column } = table.locate(this.cursor);
    return table.cell(row, column);
  }

  jumpTo(cursor: Cursor): void {
    this.cursor = { ...cursor, index: clamp(cursor.index, 0, this.sheet.count - 1) };
    this.toScroll = new Set([this.list, this.sideList]);
  }

  move(key: Key): void {
    const { table, list } = this;
    const place = table.locate(this.cursor);
    const across = table.columns.length;
    list.index = place.row;
    const step = { left: -1, right: 1 }[key];
    if (step === undefined && !list.press(key, table.rows)) return;
    const column = { home: 0, end: across - 1 }[key] ?? place.column + (step ?? 0);
    const at = clamp(list.index * across + column, 0, table.rows * across - 1);
    const cursor = table.cursorAt(Math.floor(at / across), at % across);
    this.cursor = { ...cursor, index: Math.min(cursor.index, this.sheet.count - 1) };
  }

  view({ columns, rows }: Size): Line[] {
    this.isNarrow = columns < GRID_COLUMNS;
    return this.draw(this.table, this.list, rows);
  }

  /** The same words as a list, to stand beside a grid. */
  namesBeside(rows: number): Line[] {
    const asList = tableOf(this.session.rack, this.sheet, this.radix, "list", this.cursor);
    return this.draw(asList, this.sideList, rows);
  }

  /** Two rows on the value under the cursor. */
  details(columns: number): Line[] {
    const { session, sheet, cursor, cell } = this;
    const bit = cell?.isBit && hasRadix(sheet, cursor) ? cursor.part : undefined;
    const name = bit === undefined || cell!.point.includes("/") ? cell?.point : `${cell!.point} bit ${bit}`;
    const force = this.forceOn(cell);
    const idle = session.rack.processor.forces.enabled ? "" : " once forces are enabled";
    const line = [
      span(cell ? `${name} = ${cell.text}` : `${sheet.pointAt(cursor.index)} has no such value`, "strong"),
      span(force === undefined ? "" : `  forced ${force ? "ON" : "OFF"}${idle}`, "warning"),
      ...cursorNote(session, sheet, cursor.index, bit),
    ];
    if (widthOf(line) < columns) return [[], [" ", ...line]];
    const [first, ...rest] = wrap(textOf(line), columns - 2);
    return [
      [" ", ...slice(line, 0, widthOf(first!))],
      [" ", span(rest.map(textOf).join(" "), "dim")],
    ];
  }

  private pick(table: Table, row: number, column: number): void {
    const cursor = table.cursorAt(row, column);
    if (cursor.index < this.sheet.count) this.cursor = cursor;
  }

  private forceOn(cell: Cell | undefined): number | undefined {
    const type = this.sheet.file?.type;
    return cell?.isBit && (type === "I" || type === "O")
      ? this.session.rack.processor.forces.get(cell.point)
      : undefined;
  }

  private draw(table: Table, list: List, rows: number): Line[] {
    const place = table.locate(this.cursor);
    if (this.toScroll.delete(list)) list.jumpTo(place.row);
    list.index = place.row;
    const inView = list.window(table.rows, rows - 1);
    const labelWidth = Math.max(...[table.rows - 1, ...inView].map((row) => table.label(row).length)) + 1;
    const titles = table.columns
      .map(({ title, width }) => (table.isText ? `  ${title}` : title.padStart(width)))
      .join("");
    return [
      [span(" ".repeat(labelWidth) + titles, "dim")],
      ...inView.map((row) => [
        span(` ${table.label(row)}`.padEnd(labelWidth), row === place.row ? "strong" : "accent"),
        ...table.columns.flatMap(({ width }, column) =>
          clickable(
            this.cellLine(
              table.cell(row, column),
              width,
              row === place.row && column === place.column,
              table,
            ),
            () => this.pick(table, row, column),
          ),
        ),
        ...(table.isNamed
          ? clickable(rowNote(this.session, this.sheet, table.cursorAt(row, 0).index), () =>
              this.pick(table, row, 0),
            )
          : []),
      ]),
    ];
  }

  private cellLine(cell: Cell | undefined, width: number, hasCursor: boolean, { isText }: Table): Line {
    if (isText)
      return [" ", ...fit([hasCursor ? span(`>"${cell?.text}"`, "selected") : ` "${cell?.text}"`], width)];
    const isForced = this.forceOn(cell) !== undefined;
    const text = `${hasCursor ? ">" : ""}${isForced ? "F" : ""}${cell?.text ?? (hasCursor ? "-" : "")}`;
    const isZero = /^0+$/.test(text);
    const tone = hasCursor
      ? "selected"
      : isForced
        ? "warningBadge"
        : isZero
          ? "dim"
          : cell?.isBit
            ? "good"
            : "plain";
    const shown = clip([span(text, tone)], hasCursor || isForced ? width : width - 1);
    return [" ".repeat(width - widthOf(shown)), ...shown];
  }
}
