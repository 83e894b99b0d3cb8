import { ACC, type Address, formatAddress, PRE, type Program, STATUS } from "@mvi71/plc-sim";
import type { Cell, Loaded, SymbolicScan } from "@mvi71/plc-sim/symbolic";
import { constant, partsInOrder, substitution, type Term } from "@mvi71/plc-sim/terms";

/** Where a cell lies in a program's data table. Undefined if the program has no such word. */
export function offsetOfCell({ layout }: Program, { address }: Cell): number | undefined {
  const file = layout.file(address.file);
  return file?.type === address.type && address.element < file.length ? layout.offsetOf(address) : undefined;
}

export function savedValue({ program, words }: Loaded, cell: Cell): number {
  if (cell.hidden) return 0;
  const word = words[offsetOfCell(program, cell)!]!;
  return cell.address.bit === undefined ? word : (word >> cell.address.bit) & 1;
}

/** The word, float or bit that a user would name for a cell. */
export function addressOfCell(program: Program, cell: Cell): Address {
  const { address } = program.layout.valueAt(offsetOfCell(program, cell)!);
  return address.kind === "float" ? address : cell.address;
}

/** As `addressOfCell`, but a whole timer, counter or other structure. */
export function nameOfCell(program: Program, cell: Cell): string {
  const element = program.layout.elementAt(offsetOfCell(program, cell)!);
  return element.kind === "structure" || element.kind === "string"
    ? formatAddress(element)
    : program.spell(addressOfCell(program, cell));
}

export function isPreset({ address: { type, word }, hidden }: Cell): boolean {
  return (type === "T" || type === "C") && word === PRE && !hidden;
}

/** A timer's accumulator and its clock move by themselves, so a scan that changes only those has settled. */
export function isClock({ address: { type, word }, hidden }: Cell): boolean {
  return hidden === "sinceUs" || hidden === "spareUs" || (type === "T" && word === ACC);
}

/** The cells that some terms depend on, through any number of scans. `afterOf` gives the terms that a cell becomes. */
export function coneOf(roots: readonly Term[], afterOf: (variable: Term) => readonly Term[]): Set<Term> {
  const [seen, variables] = [new Set<Term>(), new Set<Term>()];
  const add = (terms: readonly Term[]): void => {
    for (const term of partsInOrder(terms, (part) => seen.has(part))) {
      seen.add(term);
      if (term.name !== undefined) variables.add(term);
    }
  };
  add(roots);
  for (const variable of variables) add(afterOf(variable));
  return variables;
}

/**
 * Whether only an HMI can move a cell from its saved value. That is a word that no rung writes, and also a push button
 * that the ladder only clears, or a setpoint that it only clamps. `usual` gives the values of an ordinary scan.
 */
export function isSetting(scan: SymbolicScan, cell: Cell, usual: ReadonlyMap<Term, Term>): boolean {
  const { type, element } = cell.address;
  const isClockWord = type === "S" && element >= STATUS.CLOCK && element < STATUS.INDEX;
  if (cell.hidden || !(/^(N|B|F|A|D|PD)$/.test(type) || isPreset(cell) || isClockWord)) return false;
  const saved = (one: Cell): Term => constant(savedValue(scan.loaded, one), one.variable.sort);
  const stay = substitution((variable) => {
    const other = scan.cells.of(variable);
    const isUnwritten =
      other &&
      other.address.type !== "I" &&
      !scan.table.written.has(offsetOfCell(scan.loaded.program, other)!);
    return usual.get(variable) ?? (other === cell || isUnwritten ? saved(other) : undefined);
  });
  const after = scan.table.valueOf(cell);
  // A word that a rung works out from a setting is not one itself, unless it also keeps what it is given or is cleared.
  return after.value !== undefined
    ? after === saved(cell)
    : partsInOrder([after]).includes(cell.variable) && stay(after) === saved(cell);
}
