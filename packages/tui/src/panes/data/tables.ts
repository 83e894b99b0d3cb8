import { InputError, type Rack } from "@mvi71/rack";
import { fromRegisters, type Sheet, shortestDecimal, toNumber, toRegisters } from "@mvi71/rack/inspect";
import type { RackAction } from "@mvi71/rack/operate";
import { formatWord, parseWord, type Radix } from "./radix.js";

/** A place in a sheet. `part` is a bit of the word in binary, and the word order of a float. */
export interface Cursor {
  readonly index: number;
  readonly part: number;
}

export interface Cell {
  readonly point: string;
  readonly text: string;
  readonly isBit: boolean;
  /** The action that enters the text. Throws an `InputError` if the text is no such value. */
  edit(text: string): RackAction;
}

/** A sheet laid out in rows and columns for one radix. */
export interface Table {
  readonly rows: number;
  readonly columns: readonly { readonly title: string; readonly width: number }[];
  /** Its values are strings, which read from the left. */
  readonly isText?: boolean;
  /** Each row is one element, so its name can stand beside it. */
  readonly isNamed: boolean;
  /** It can be a grid or a list. */
  readonly canList?: boolean;
  label(row: number): string;
  cell(row: number, column: number): Cell | undefined;
  locate(cursor: Cursor): { row: number; column: number };
  cursorAt(row: number, column: number): Cursor;
}

/** A half grid has half as many values in a row, for a pane that shares the window. */
type Layout = "list" | "grid" | "half grid";

const WIDTHS = { bit: 3, word: 7, float: 16, string: 50 };
const MOST_MEMBERS_ACROSS = 14;
const BITS = 16;
const FLOAT_ORDERS = ["ABCD", "CDAB"] as const;

/** The points of slaves and of later modules are long, and the heading names the sheet. */
function labelOf(sheet: Sheet, index: number): string {
  if (sheet.image) return sheet.image.pointAt(index);
  return sheet.file ? sheet.pointAt(index) : `${sheet.module ? "db:" : ""}${index}`;
}

function valueCell(rack: Rack, sheet: Sheet, index: number, radix: Radix): Cell | undefined {
  const kind = index < sheet.count ? sheet.kindAt(index) : undefined;
  if (!kind) return undefined;
  const point = sheet.pointAt(index);
  const value = rack.get(point);
  const edit = (typed: string): RackAction => {
    // Several values fill the cells that follow, as a command is typed in one go.
    const values =
      kind === "string" || sheet.members.length > 0
        ? [typed]
        : typed.split(radix === "ASCII" ? /\s+/ : /,?\s+/);
    return {
      kind: "set",
      point,
      value: values.map((one) => (kind === "word" ? parseWord(one, radix) : one)),
    };
  };
  const text = kind === "word" ? formatWord(value as number, radix) : String(value);
  return { point, text, isBit: kind === "bit", edit };
}

function valueTable(rack: Rack, sheet: Sheet, radix: Radix, layout: Layout, cursor: Cursor): Table {
  const { members, file } = sheet.image ?? sheet;
  const kind = sheet.kindAt(cursor.index) ?? "word";
  const usual = { string: 1, float: 4, bit: 10, word: file?.type === "I" || file?.type === "O" ? 8 : 10 }[
    kind
  ];
  const fitting = layout === "half grid" ? Math.ceil(usual / 2) : usual;
  const across = layout === "list" || members.length > MOST_MEMBERS_ACROSS ? 1 : members.length || fitting;
  const isByElement = across === members.length;
  const columns = Array.from({ length: across }, (_, column) => {
    if (isByElement) return { title: members[column]!.name, width: WIDTHS[members[column]!.kind] };
    const width = members.length > 0 ? WIDTHS.float : WIDTHS[kind];
    return {
      title: across === 1 ? "Value" : String(column),
      width: across === 1 ? Math.max(width, WIDTHS.word) : width,
    };
  });
  return {
    rows: Math.ceil(sheet.count / across),
    columns,
    isNamed: across === 1 || isByElement,
    isText: kind === "string",
    canList: kind !== "string" && members.length <= MOST_MEMBERS_ACROSS,
    label: (row) => (isByElement ? `${sheet.name}:${row}` : labelOf(sheet, row * across)),
    cell: (row, column) => valueCell(rack, sheet, row * across + column, radix),
    locate: ({ index }) => ({ row: Math.floor(index / across), column: index % across }),
    cursorAt: (row, column) => ({ index: row * across + column, part: 0 }),
  };
}

function bitPoint(rack: Rack, sheet: Sheet, index: number, bit: number): string {
  if (sheet.image) return `terminal.${bitPoint(rack, sheet.image, index, bit)}`;
  const address = sheet.addressAt?.(index);
  if (address) return rack.plan.program.spell({ ...address, kind: "bit", bit });
  return sheet.module ? `${sheet.pointAt(index)}/${bit}` : sheet.pointAt(index);
}

function bitTable(rack: Rack, sheet: Sheet): Table {
  const base = sheet.file?.type === "I" || sheet.file?.type === "O" || sheet.image ? 8 : 10;
  return {
    rows: sheet.count,
    columns: Array.from({ length: BITS }, (_, column) => ({
      title: (BITS - 1 - column).toString(base),
      width: WIDTHS.bit,
    })),
    isNamed: true,
    label: (row) => labelOf(sheet, row),
    cell(index, column) {
      if (sheet.kindAt(index) !== "word") return undefined;
      const [word, part] = [rack.point(sheet.pointAt(index)), BITS - 1 - column];
      const point = bitPoint(rack, sheet, index, part);
      const edit = (typed: string): RackAction => {
        if (typed !== "0" && typed !== "1") throw new InputError("A bit is 0 or 1.");
        // The bits of a slave's register or a card's word have no names of their own.
        const value =
          point === word.name
            ? ((word.read() as number) & ~(1 << part) & 0xffff) | (Number(typed) << part)
            : Number(typed);
        return { kind: "set", point, value };
      };
      const text = String(((word.read() as number) >> part) & 1);
      return { point, text, isBit: true, edit };
    },
    locate: ({ index, part }) => ({ row: index, column: BITS - 1 - part }),
    cursorAt: (index, column) => ({ index, part: BITS - 1 - column }),
  };
}

/** Each word with the next, in both word orders: devices differ, and the wrong order shows at a glance. */
function floatTable(rack: Rack, sheet: Sheet): Table {
  const isPair = (index: number): boolean =>
    index + 1 < sheet.count && sheet.kindAt(index) === "word" && sheet.kindAt(index + 1) === "word";
  const wordsAt = (index: number): number[] => rack.point(sheet.pointAt(index)).readMany(2) as number[];
  return {
    rows: sheet.count,
    columns: ["High word first", "Low word first"].map((title) => ({ title, width: WIDTHS.float + 2 })),
    isNamed: true,
    label: (row) => labelOf(sheet, row),
    cell(index, part) {
      if (!isPair(index)) return undefined;
      const point = sheet.pointAt(index);
      const order = FLOAT_ORDERS[part]!;
      const edit = (typed: string): RackAction => {
        const value = toNumber(typed) ?? NaN;
        if (!Number.isFinite(Math.fround(value)))
          throw new InputError("A float is a number such as 12.5 or 1e-3.");
        return { kind: "set", point, value: toRegisters("float32", order, value) };
      };
      const text = String(shortestDecimal(fromRegisters("float32", order, wordsAt(index))));
      return { point, text, isBit: false, edit };
    },
    locate: ({ index, part }) => ({ row: index, column: Math.min(part, 1) }),
    cursorAt: (index, part) => ({ index, part }),
  };
}

/** Only plain words have a radix. */
export function hasRadix(sheet: Sheet, { index }: Cursor): boolean {
  return sheet.members.length === 0 && (sheet.kindAt(index) ?? "word") === "word";
}

export function tableOf(rack: Rack, sheet: Sheet, radix: Radix, layout: Layout, cursor: Cursor): Table {
  const shown = hasRadix(sheet, cursor) ? radix : "decimal";
  if (shown === "binary") return bitTable(rack, sheet);
  return shown === "float" ? floatTable(rack, sheet) : valueTable(rack, sheet, shown, layout, cursor);
}
