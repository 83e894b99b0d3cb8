import { quote } from "../diagnostics.js";
import { formatAddress, isDirect, type Address, type DirectAddress } from "./address.js";
import { FILE_TYPES, fileName, type ValueKind } from "./file-types.js";
import { lastAddressOf, type FileLayout, type Layout } from "./layout.js";
import { AddressError } from "./parse-address.js";
import {
  MAX_STRING_LENGTH,
  readBit,
  readFloat,
  readString,
  roundHalfToEven,
  shortestDecimal,
  writeBit,
  writeFloat,
  writeString,
} from "./values.js";

/** A place in the data table, and those after it. `index` walks the row as RSLinx's `,L10` does. */
export interface DataPoint {
  readonly address: string;
  readonly kind: ValueKind;
  /** How many in a row exist from here. */
  readonly available: number;
  read(index: number): number | string;
  write(index: number, value: number | string): void;
  /** A row of words can tell quickly whether it starts with these. */
  matches?(values: readonly (number | string)[]): boolean;
}

/** Reads the value at a bit position, as a person wants to see it. */
export const READERS: Record<ValueKind, (words: Int16Array, position: number) => number | string> = {
  bit: readBit,
  word: (words, position) => words[position >> 4]!,
  float: (words, position) => shortestDecimal(readFloat(words, position >> 4)),
  string: (words, position) => readString(words, position >> 4),
};

export function createDataPoint(address: Address, layout: Layout, words: Int16Array): DataPoint {
  const text = formatAddress(address);
  if (!isDirect(address)) {
    throw new AddressError(`${text} is indirect. Name the element itself, with a number for the brackets.`);
  }
  const file = fileHolding(address, layout);
  const { kind } = address;
  if (kind === "structure") throw wholeStructureError(address);
  const first = layout.offsetOf(address) * 16 + (address.bit ?? 0);
  const step = kind === "bit" && file.wordsPerElement === 1 ? 1 : file.wordsPerElement * 16;
  const available = Math.ceil((file.end * 16 - first) / step);
  const positionOf = (index: number): number => {
    if (index >= 0 && index < available) return first + index * step;
    throw new AddressError(
      `Only ${available} in a row exist from ${text}: the file ends at ${lastAddressOf(file)}.`,
    );
  };
  const reader = READERS[kind];
  const matches: DataPoint["matches"] = (values) => {
    for (let index = 0; index < values.length; index++)
      if (words[(first + index * step) >> 4] !== values[index]) return false;
    return true;
  };
  return {
    address: text,
    kind,
    available,
    read: (index) => reader(words, positionOf(index)),
    write: (index, value) => write(words, positionOf(index), kind, checked(value, kind, text)),
    ...(kind === "word" && { matches }),
  };
}

export function fileHolding(address: DirectAddress, layout: Layout): FileLayout {
  const file = layout.file(address.file);
  const name = fileName(address.type, address.file);
  if (file === undefined) {
    throw new AddressError(`The program has no data file ${name}. Create it under "files" in a rack file.`);
  }
  if (file.type !== address.type) {
    throw new AddressError(`The program has no data file ${name}: file ${file.number} is ${file.name}.`);
  }
  if (address.element >= file.length) {
    throw new AddressError(
      `${formatAddress(address)} is past the end of ${name}, which ends at ${lastAddressOf(file)}. ` +
        `Enlarge it under "files" in a rack file.`,
    );
  }
  return file;
}

function wholeStructureError(address: Address): AddressError {
  const { title, members } = FILE_TYPES[address.type];
  const text = formatAddress(address);
  const value = members.find((member) => member.kind !== "bit")!;
  return new AddressError(
    `${text} is a whole ${title} element. Name a member, such as ${text}.${value.name} or ${text}/${members[0]!.name}.`,
  );
}

function checked(value: number | string, kind: ValueKind, address: string): number | string {
  if (kind === "string") {
    if (String(value).length <= MAX_STRING_LENGTH) return String(value);
    throw new AddressError(`${address} holds ${MAX_STRING_LENGTH} characters at most. Shorten the text.`);
  }
  if (typeof value === "number") return value;
  throw new AddressError(`${address} holds a number, not the text ${quote(value)}.`);
}

function write(words: Int16Array, position: number, kind: ValueKind, value: number | string): void {
  if (typeof value === "string") writeString(words, position >> 4, value);
  else if (kind === "bit") writeBit(words, position, value);
  else if (kind === "float") writeFloat(words, position >> 4, value);
  else words[position >> 4] = roundHalfToEven(value);
}
