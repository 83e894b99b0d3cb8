import type { Program } from "@mvi71/plc-sim";
import { InputError } from "../../base/input-error.js";

/** Every PLC-5 takes file numbers up to this one, and files of this many elements. */
const LAST_FILE = 999;
const MOST_ELEMENTS = 1000;
/** RSLogix 5 gives every new program the data files up to F8, whether or not an export lists them. */
const FIRST_DATA_FILE = 9;
const FIRST_PROGRAM_FILE = 3;
const LONGEST_SYMBOL = 20;
const BITS_PER_WORD = 16;

type FileType = "B" | "N" | "F" | "T" | "BT";

interface NewSymbol {
  readonly address: string;
  readonly name: string;
  readonly description: string;
}

/** The element that lies `offset` places after a plain address such as N7:410. */
export function wordAfter(address: string, offset: number): string {
  const [, file, element] = /^([A-Z]+\d+):(\d+)$/.exec(address) ?? [];
  if (file === undefined) throw new RangeError(`${address} is not a plain element address.`);
  return `${file}:${Number(element) + offset}`;
}

/**
 * Hands out addresses that a program does not use. They all lie in new files, because an HMI or a message may
 * use a word of an old file that no rung names.
 */
export class Allocator {
  /** The new data files with their lengths, and their first values, as a rack file gives them. */
  readonly files: Record<string, number> = {};
  readonly data: Record<string, number[]> = {};
  readonly symbols: NewSymbol[] = [];
  private readonly dataNumbers: Set<number>;
  private readonly programNumbers: Set<number>;
  private readonly names: Set<string>;
  /** The file of each type that single bits, words and elements come from. */
  private readonly pools = new Map<string, string>();
  private bitWord = "";
  private bitsUsed = BITS_PER_WORD;

  constructor(private readonly program: Program) {
    const named = program.symbols.map(({ address }) => program.parseAddress(address).file);
    this.dataNumbers = new Set([
      ...program.layout.files.map(({ number }) => number),
      ...named.filter((file) => typeof file === "number"),
    ]);
    this.programNumbers = new Set(program.ladderFiles.map(({ number }) => number));
    this.names = new Set(program.symbols.map(({ name }) => name.toUpperCase()));
  }

  /** Makes a data file of its own, and returns its name, such as N21. */
  dataFile(type: FileType, length: number, values?: readonly number[]): string {
    const name = `${type}${takeNumber(this.dataNumbers, FIRST_DATA_FILE, "data")}`;
    this.files[name] = length;
    if (values) this.data[`${name}:0`] = [...values];
    return name;
  }

  programFile(): number {
    return takeNumber(this.programNumbers, FIRST_PROGRAM_FILE, "program");
  }

  bit(name: string, description: string): string {
    if (this.bitsUsed === BITS_PER_WORD) [this.bitWord, this.bitsUsed] = [this.elements("B", 1), 0];
    return this.label(`${this.bitWord}/${this.bitsUsed++}`, name, description);
  }

  word(name: string, description: string): string {
    return this.label(this.elements("N", 1), name, description);
  }

  /** Neighbouring words that start with these values. It returns the address of the first. */
  words(values: readonly number[], name: string, description: string): string {
    const first = this.elements("N", values.length);
    if (values.some((value) => value !== 0)) this.data[first] = [...values];
    return this.label(first, name, description);
  }

  timer(name: string, description: string): string {
    return this.label(this.elements("T", 1), name, description);
  }

  /**
   * Neighbouring elements of one file, with no symbol. It returns the address of the first. Each `purpose` gets
   * files of its own.
   */
  elements(type: FileType, count: number, purpose = ""): string {
    let file = this.pools.get(type + purpose);
    if (file === undefined || this.files[file]! + count > MOST_ELEMENTS)
      this.pools.set(type + purpose, (file = this.dataFile(type, 0)));
    const first = this.files[file]!;
    this.files[file] = first + count;
    return `${file}:${first}`;
  }

  /**
   * Gives an address a symbol, as near to `name` as RSLogix allows and no other address has, and returns the address.
   * @param ending A last word that is kept when the name must be cut short.
   */
  label(address: string, name: string, description: string, ending?: string): string {
    const words =
      name
        .normalize("NFKD")
        .toUpperCase()
        .replace(/\p{M}/gu, "")
        .match(/[A-Z\d]+/g) ?? [];
    const plain = words.join("_");
    // A symbol must not read as a number or as an address, as 1ST, FFH and N7 do.
    const stem = /^(\d|$|[A-Z]{1,2}\d*$|[A-F\d]+H$)/.test(plain) ? `MB_${plain}` : plain;
    const endedBy = (...parts: (string | number)[]): string => {
      const tail = parts.map((part) => `_${part}`).join("");
      return stem.slice(0, LONGEST_SYMBOL - tail.length).replace(/_$/, "") + tail;
    };
    const endings = ending === undefined ? [] : [ending];
    let symbol = endedBy(...endings);
    for (let copy = 2; this.names.has(symbol) || this.program.findAddress(symbol); copy++)
      symbol = endedBy(copy, ...endings);
    this.names.add(symbol);
    this.symbols.push({ address, name: symbol, description });
    return address;
  }
}

/** Takes the number after the highest in use, since a pointer may count on a gap. A gap serves only when the top is reached. */
function takeNumber(used: Set<number>, first: number, kind: string): number {
  let number = Math.max(first - 1, ...[...used].filter((one) => one <= LAST_FILE)) + 1;
  if (number > LAST_FILE) for (number = first; used.has(number);) number++;
  if (number > LAST_FILE)
    throw new InputError(`The program has no free ${kind} file up to ${LAST_FILE}. Delete some unused ones.`);
  used.add(number);
  return number;
}
