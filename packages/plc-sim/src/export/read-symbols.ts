import { formatAddress, type Address } from "../data-table/address.js";
import { quote, type Diagnostics, type Place } from "../diagnostics.js";
import { tryAddress } from "./data-section.js";
import { linesOf } from "./sections.js";
import { symbolRows } from "./symbol-rows.js";

export interface ProgramSymbol {
  /** Empty for an address that has only a description. */
  readonly name: string;
  readonly address: string;
  readonly description: string;
}

export interface SymbolTable {
  readonly entries: ProgramSymbol[];
  /** By name in upper case. */
  readonly addresses: Map<string, Address>;
}

/** Program files, labels, whole data files and headings have rows too, but they name no value. */
const NOT_DATA = /^(U:\d+|Q\d*:\d+|[A-Z]{1,2}\d*|ADDRESS.*|SEP=.?)$/i;

/** A symbol that a rack file gives. */
export interface ExtraSymbol extends ProgramSymbol, Place {}

export function withExtraSymbols(
  table: SymbolTable,
  extras: readonly ExtraSymbol[],
  diagnostics: Diagnostics,
): SymbolTable {
  if (extras.length === 0) return table;
  const [entries, addresses] = [[...table.entries], new Map(table.addresses)];
  const named = new Map(entries.map(({ address, name }) => [address, name]));
  for (const { name, address: text, description, file, line } of extras) {
    const refuse = (message: string): void => diagnostics.error("bad-address", { file, line }, message);
    const address = tryAddress(text);
    const spelt = address && formatAddress(address);
    const earlier = addresses.get(name.toUpperCase());
    if (!address || !spelt)
      refuse(`${quote(text)} is not a PLC-5 address. Write one such as N7:0 or B3:1/5.`);
    else if (earlier)
      refuse(`${quote(name)} is the symbol of ${formatAddress(earlier)}. Choose another name.`);
    else if (named.get(spelt))
      refuse(`${spelt} has the symbol ${named.get(spelt)} already. Remove this one.`);
    else {
      addresses.set(name.toUpperCase(), address);
      named.set(spelt, name);
      entries.push({ name, address: spelt, description });
    }
  }
  return { entries, addresses };
}

/** Reads a .CSV or .EAS file, or a fixed-width .SY5 or .SY6. */
export function readSymbols(file: string, text: string, diagnostics: Diagnostics): SymbolTable {
  const table: SymbolTable = { entries: [], addresses: new Map() };
  const unread: number[] = [];
  symbolRows(linesOf(text)).forEach(({ line, address: addressText, name, description }) => {
    if (addressText === "" || /^[.%]/.test(addressText) || NOT_DATA.test(addressText)) return;
    const address = tryAddress(addressText);
    if (!address) return void unread.push(line);
    const entry = {
      name,
      address: formatAddress(address),
      description: description.filter(Boolean).join(" "),
    };
    const earlier = table.addresses.get(name.toUpperCase());
    if (earlier && formatAddress(earlier) !== entry.address) {
      const message = `The symbol ${quote(name)} names both ${formatAddress(earlier)} and ${entry.address}. The first is used.`;
      diagnostics.warning("duplicate-symbol", { file, line }, message);
      table.entries.push({ ...entry, name: "" });
    } else if (!earlier) {
      if (name !== "") table.addresses.set(name.toUpperCase(), address);
      table.entries.push(entry);
    }
  });
  if (unread.length > 0) {
    const rows = unread.length === 1 ? "This row does" : `This row and ${unread.length - 1} more do`;
    const message = `${rows} not start with a PLC-5 address, and gave no symbol. Without a header row, the columns are address, scope, symbol and description.`;
    diagnostics.warning("unread-symbols", { file, line: unread[0]! }, message);
  }
  return table;
}
