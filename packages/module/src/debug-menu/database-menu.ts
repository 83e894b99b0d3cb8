import type { Database } from "../database/database.js";
import { DATABASE_WORDS } from "../database/database-map.js";
import { hex, unpackText } from "../words.js";
import { mainMenuItem, Menu, type MenuItem, type Terminal } from "./menu.js";
import { PagedView } from "./paged-view.js";
import { gridLines } from "./screen-layout.js";

const PAGE_WORDS = 100;
const ROW_WORDS = 10;
const COLUMNS_PER_WORD = 7;
const FLOAT_DIGITS = 7;

interface Format {
  readonly key: string;
  readonly name: string;
  readonly words: number;
  readonly text: (database: Database, address: number) => string;
}

const FORMATS: readonly Format[] = [
  { key: "D", name: "Decimal", words: 1, text: (database, address) => String(database.read(address)) },
  { key: "H", name: "Hexadecimal", words: 1, text: (database, address) => hex(database.read(address), 4) },
  { key: "F", name: "Float", words: 2, text: floatText },
  { key: "A", name: "ASCII", words: 1, text: (database, address) => unpackText(database.read(address)) },
];

/** Low word first. */
function floatText(database: Database, address: number): string {
  const view = new DataView(new ArrayBuffer(4));
  view.setInt16(0, database.read(address + 1));
  view.setInt16(2, database.read(address));
  const value = Number(view.getFloat32(0).toPrecision(FLOAT_DIGITS));
  const plain = String(value);
  return plain.length < 2 * COLUMNS_PER_WORD ? plain : value.toExponential();
}

function renderPage(database: Database, first: number, { name, words, text }: Format): string[] {
  const cell = (address: number): string => text(database, address);
  return [
    `DATABASE DISPLAY ${first} TO ${first + PAGE_WORDS - 1} (${name.toUpperCase()})`,
    ...gridLines({
      first,
      count: PAGE_WORDS,
      perRow: ROW_WORDS,
      step: words,
      cellWidth: words * COLUMNS_PER_WORD,
      cell,
    }),
  ];
}

export function databaseMenu(terminal: Terminal): Menu {
  const view = new PagedView(FORMATS[0]!, {
    total: DATABASE_WORDS,
    pageSize: PAGE_WORDS,
    jump: 5 * PAGE_WORDS,
    jumpName: "5 Pages",
    render: (first, format) => renderPage(terminal.program.database, first, format),
  });
  const formatItem = (choice: Format): MenuItem => ({
    keys: choice.key,
    label: `${choice.name} Display`,
    run: () => {
      view.choice = choice;
      return view.show();
    },
  });
  const items: MenuItem[] = [
    {
      keys: "01234567",
      shownAs: "0-7",
      label: "Pages 0 to 7000",
      run: (key) => view.show(1000 * Number(key)),
    },
    ...view.items(),
    ...FORMATS.map(formatItem),
    mainMenuItem(terminal),
  ];
  return new Menu(terminal, "DATABASE VIEW MENU", items, view);
}
