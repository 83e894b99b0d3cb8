import { formatAddress, pointersOf, type Address } from "../data-table/address.js";
import { FILE_TYPES, MAX_ELEMENTS, fileName, isOctal, type FileTypeName } from "../data-table/file-types.js";
import { lastAddressOf, type FileSize } from "../data-table/layout.js";
import { AddressError, parseFileName } from "../data-table/parse-address.js";
import { STATUS_FILE_WORDS } from "../data-table/status-file.js";
import type { Diagnostics, Place } from "../diagnostics.js";
import type { DataFileSource } from "../export/data-section.js";
import { definitionOf } from "../instructions/table.js";
import { addressOperandsOf, describeRung, instructionsOf, type Rung } from "../ladder/model.js";

/** Four racks. The image tables grow without a warning, as the processor's model sets their size. */
const MIN_IO_WORDS = 32;
/** The size given to a missing file that is reached through a pointer. */
const POINTED_FILE_ELEMENTS = 1000;
const MAX_TOTAL_WORDS = 4_000_000;

export interface DataFileRequest {
  /** Such as `N10`. */
  readonly name: string;
  readonly length: number;
  readonly file: string;
  readonly line?: number | undefined;
}

interface Entry {
  readonly type: FileTypeName;
  readonly number: number;
  length: number;
  /** The length before rungs were looked at. 0 for a file that only they name. */
  declared: number;
  /** The first rung that needed more. */
  neededBy?: Rung;
}

/** Works out which data files exist and how long they are: from the export, the rack file, then the rungs. */
export class FileSizer {
  private readonly entries = new Map<number, Entry>();

  constructor(private readonly diagnostics: Diagnostics) {
    this.declare({ type: "O", number: 0, length: MIN_IO_WORDS });
    this.declare({ type: "I", number: 1, length: MIN_IO_WORDS });
    this.declare({ type: "S", number: 2, length: STATUS_FILE_WORDS });
  }

  addExported(files: readonly DataFileSource[]): void {
    for (const file of files) this.declare(file);
  }

  addRequested({ name, length, ...place }: DataFileRequest): void {
    try {
      const { type, number } = parseFileName(name);
      const existing = this.entries.get(number);
      if (existing && existing.type !== type) throw new AddressError(conflict(name, existing));
      if (!Number.isInteger(length) || length < 1 || length > MAX_ELEMENTS) {
        throw new AddressError(`A data file holds from 1 to ${MAX_ELEMENTS} elements.`);
      }
      this.declare({ type, number, length });
    } catch (error) {
      if (!(error instanceof AddressError)) throw error;
      this.diagnostics.error("bad-data-file", place, error.message);
    }
  }

  addRung(rung: Rung): void {
    for (const instruction of instructionsOf(rung.elements)) {
      const specs = definitionOf(instruction).operands;
      for (const operand of addressOperandsOf(instruction)) {
        const spec = specs[instruction.operands.indexOf(operand)];
        for (const pointer of pointersOf(operand.address)) this.need(pointer, 1, false, rung);
        this.need(
          operand.address,
          operand.elements ?? 1,
          spec?.kind === "address" && !!spec.stopsAtFileEnd,
          rung,
        );
      }
    }
  }

  /** Makes room for a forced I/O word. */
  addIoWord({ file, element }: Address): void {
    const entry = this.entries.get(file as number)!;
    entry.length = Math.max(entry.length, (element as number) + 1);
  }

  finish(place: Place): FileSize[] {
    const entries = [...this.entries.values()].sort((a, b) => a.number - b.number);
    for (const entry of entries)
      if (entry.neededBy && !isOctal(entry.type)) this.warnOfGrowth(entry, entry.neededBy);
    const words = entries.reduce(
      (sum, { type, length }) => sum + length * FILE_TYPES[type].wordsPerElement,
      0,
    );
    if (words > MAX_TOTAL_WORDS) {
      const message = `The data files hold ${words} words, more than the limit of ${MAX_TOTAL_WORDS}. Make them smaller.`;
      this.diagnostics.error("data-limit", place, message);
    }
    return entries;
  }

  private declare({ type, number, length }: FileSize): void {
    const least = type === "S" ? STATUS_FILE_WORDS : isOctal(type) ? MIN_IO_WORDS : 1;
    const declared = Math.max(length, least);
    this.entries.set(number, { type, number, length: declared, declared });
  }

  private need(address: Address, elements: number, stopsAtFileEnd: boolean, rung: Rung): void {
    const { type, file, element, bit } = address;
    if (typeof file !== "number") return;
    let entry = this.entries.get(file);
    if (!entry) this.entries.set(file, (entry = { type, number: file, length: 0, declared: 0 }));
    const report = (problem: string): void =>
      this.diagnostics.error("bad-address", rung, `In ${describeRung(rung)}: ${problem}`);
    if (entry.type !== type) return report(conflict(formatAddress(address), entry));
    const isPointed = typeof element !== "number" || typeof bit === "object";
    let length = isPointed && entry.declared === 0 ? POINTED_FILE_ELEMENTS : 0;
    if (typeof element === "number") {
      length = Math.max(length, element + (stopsAtFileEnd && element < entry.declared ? 1 : elements));
    }
    if (length <= entry.length) return;
    if (length > MAX_ELEMENTS) {
      return report(
        `${elements} elements from ${formatAddress(address)} pass the limit of ${MAX_ELEMENTS} a file.`,
      );
    }
    entry.length = length;
    entry.neededBy ??= rung;
  }

  private warnOfGrowth(entry: Entry, rung: Rung): void {
    const name = fileName(entry.type, entry.number);
    const [where, last] = [describeRung(rung), lastAddressOf(entry)];
    if (entry.declared === 0) {
      const message = `Created data file ${name}, up to ${last}, because ${where} names it and the program did not have it.`;
      return this.diagnostics.warning("created-file", rung, message);
    }
    const end = lastAddressOf({ ...entry, length: entry.declared });
    const message = `Enlarged ${name} up to ${last}, because it ended at ${end} and ${where} reaches past that.`;
    this.diagnostics.warning("enlarged-file", rung, message);
  }
}

function conflict(named: string, { type, number }: Entry): string {
  return `${named} cannot exist, because data file ${number} is ${fileName(type, number)}. Use another file number.`;
}
