import type { MapOptions } from "./map-options.js";
import { type MapRow, ownCells } from "./map-rows.js";
import { squeezed } from "./spellings.js";

/** Each column's headers, the likeliest first. */
const HEADERS = {
  address: [
    /^(modbus|mb|plc|pdu|protocol|wire|modicon|hex|dec(imal)?|[01]based)?(start(ing)?|first)?(holding|input|data)?(reg(ister)?s?)?(start)?(add?r(ess?e?)?|offset|ref(erence)?|reg(ister)?s?)(no|nr|num(ber)?)?(hex|dec(imal)?|[01]based)?$/,
  ],
  name: [
    /^(point|tag|reg(ister)?|param(eter)?|signal|variable|field|data|item)?name$/,
    /^(tag|symbol|label|point|param(eter)?|variable|signal|quantity|measurement|item)$/,
    /^(reg(ister)?|param(eter)?)?(desc(ription)?|designation|meaning|bezeichnung)$/,
  ],
  type: [/^(modbus)?(data|value)(type|format)+$/, /^(type?|format|encoding|datentyp)$/],
  order: [/^((word|byte|register)s?)*(order(ing)?|swap|endian(n?ess)?)+$/],
  scale: [/^(scal(e|ing)|multipl(ier|ication)|mult|conversion|factor|faktor|resolution|coefficient)+$/],
  divisor: [/^(divisor|divider|divideby)$/],
  decimals: [/^(decimals|decimalplaces)$/],
  offset: [/^((value|scale|zero)offset|bias)$/],
  gain: [/^gain$/],
  unit: [/^((eng(ineering)?)?units?|uom|eu|einheit)$/],
  table: [/^((modbus|register|data)?table|(reg(ister)?|object|modbus)type|(memory)?area|bank)$/],
  function: [/^(modbus|read)?(fc|func(tion)?(codes?)?)$/],
  value: [
    /^(initial|start|sim(ulated)?)?(value|val)$|^initial$|^wert$/,
    /^(default|example|typical)(value)?$/,
  ],
  size: [/^(size|len(gth)?|words|count|(no|number)(of)?(reg(ister)?s|words))$/],
  bit: [/^bit(no|number)?$/],
} as const;

/** Columns that only add to what the others say. A map that makes no sense with them is read without them. */
const HINT_HEADERS = {
  formula: [/^(formula|transform|expression|equation)$/],
  swap: [/^mixedendian$/],
  rawLow: [/^raw(low?|min(imum)?|zero)$/],
  rawHigh: [/^raw(hi(gh)?|max(imum)?|full)$/],
  scaledLow: [/^(scaled|eu|eng)(low?|min(imum)?|zero)$/],
  scaledHigh: [/^(scaled|eu|eng)(hi(gh)?|max(imum)?|full)$/],
  range: [/^(value|setting|data)?range$/, /^max(imum)?(value)?$/],
  access: [/^((client)?access(type|mode)?|writ(e?able)|rw|readwrite)$/],
  slave: [/^(slave(id|addr(ess)?)?|(device|unit)id)$/],
  port: [/^(module|mcm|serial)?port(no|num(ber)?)?$/],
} as const;

/** These give the address or the name only where no column with a plainer header does. */
export const SPARE_HEADERS = {
  address: /^(point|tag|param(eter)?|item)addr(ess)?$/,
  name: /pointname$/,
} as const;

const DESCRIPTION =
  /desc|^notes?$|notes$|comment|remark|meaning|explanation|details?$|^info(rmation)?$|beschreibung|bezeichnung|bemerkung|kommentar|hinweis|name$|^(label|designation)$/;

export type Column = keyof typeof HEADERS | keyof typeof HINT_HEADERS;

const ALL_HEADERS: Readonly<Record<Column, readonly RegExp[]>> = { ...HEADERS, ...HINT_HEADERS };

export const COLUMNS = Object.keys(ALL_HEADERS) as Column[];

/** What to call the columns whose keys are not plain words. */
export const COLUMN_WORDS: Readonly<Partial<Record<Column, string>>> = {
  swap: "order",
  rawLow: "raw low",
  rawHigh: "raw high",
  scaledLow: "scaled low",
  scaledHigh: "scaled high",
};

export function isHint(column: string): boolean {
  return column in HINT_HEADERS;
}

/** A header is matched without its case, its punctuation and anything in brackets. */
function spellingOf(header: string): string {
  return squeezed(header.replace(/[([].*[)\]]/, ""));
}

export function isDescription(header: string): boolean {
  return DESCRIPTION.test(spellingOf(header));
}

/** Compares a header in a rack file with one in the map. A header such as "#" has no letters to compare. */
export function isSameText(a: string, b: string): boolean {
  return (squeezed(a) || a) === (squeezed(b) || b);
}

export function headersMatching(headers: readonly string[], pattern: RegExp): number[] {
  return headers.flatMap((header, index) => (pattern.test(spellingOf(header)) ? index : []));
}

/** The places of the headers that could head this column, the likeliest first. */
export function headersOf(headers: readonly string[], column: Column): number[] {
  return ALL_HEADERS[column].flatMap((pattern) => headersMatching(headers, pattern));
}

/** A header may take two rows, as with "Address" above "Dec" and "Hex". Gives undefined if the lower row is no part of it. */
export function joinedHeader(upper: MapRow, lower: MapRow): MapRow | undefined {
  const isKnown = (text: string): boolean => COLUMNS.some((column) => headersOf([text], column).length > 0);
  const parts = ownCells(lower);
  // An upper cell that spans several columns leaves gaps, which a header that is merely repeated does not fill.
  const fillsGap = parts.some((part, column) => part && !upper.cells[column]);
  if (!fillsGap || parts.some((part) => /^\d/.test(part))) return undefined;
  let group = "";
  let known = 0;
  const cells = Array.from({ length: Math.max(upper.cells.length, parts.length) }, (_, column) => {
    const [top = "", part = ""] = [upper.cells[column], parts[column]];
    group = top || group;
    if (part === "") return top;
    const header = [`${group} ${part}`.trim(), part].find(isKnown);
    if (header) known++;
    return header ?? `${group} (${part})`;
  });
  const header = { line: upper.line, cells };
  return known > 1 && headersOf(cells, "address").length > 0 ? header : undefined;
}

/** How many columns a row names, were it the header. A row that names no address column scores 0. */
export function headerScore({ cells }: MapRow, { columns = {} }: MapOptions): number {
  const has = (column: Column): boolean => {
    const stated = (columns as Partial<Record<Column, string>>)[column];
    if (stated !== undefined && stated !== "none") return cells.some((cell) => isSameText(cell, stated));
    const isSpare = column === "address" && headersMatching(cells, SPARE_HEADERS.address).length > 0;
    return isSpare || headersOf(cells, column).length > 0;
  };
  const isData = columns.address === undefined && cells.some((cell) => /^\d+$/.test(cell));
  return !isData && has("address") ? COLUMNS.filter((column) => !isHint(column) && has(column)).length : 0;
}
