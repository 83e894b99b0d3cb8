import { InputError } from "../../../base/input-error.js";
import type { RackParts } from "../rack-parts.js";
import { normalize, type PointRow } from "./point-row.js";
import type { PointInput, PointValue, Scalar } from "./point-value.js";
import { resolveRow } from "./resolve-row.js";

const LENGTH_SUFFIX = /,\s*L(\d+)$/i;

/** A named value, or a row of them, anywhere in the rack. */
export class Point {
  readonly row: PointRow;
  /** The number after `,L`, if the name has one. */
  readonly length: number | undefined;

  constructor(
    rack: RackParts,
    readonly name: string,
  ) {
    const spelling = name.trim();
    const suffix = LENGTH_SUFFIX.exec(spelling);
    this.row = resolveRow(rack, spelling.slice(0, suffix?.index).trim());
    this.length = suffix ? Number(suffix[1]) : undefined;
    if (this.length !== undefined) this.requireLength(this.length);
  }

  read(): PointValue {
    return this.length === undefined ? this.row.read(0) : this.readMany(this.length);
  }

  readMany(length: number): Scalar[] {
    const values: Scalar[] = [];
    for (let index = 0; index < length; index++) values.push(this.row.read(index));
    return values;
  }

  /** Writes all of the values or, if one is wrong, none. */
  write(input: PointInput): void {
    this.valuesToWrite(input).forEach((value, index) => this.row.write!(index, value));
  }

  /** Throws the error that `write` would, and changes nothing. */
  valuesToWrite(input: PointInput): Scalar[] {
    if (!this.row.write)
      throw new InputError(`${this.name} shows what the rack is doing, and cannot be set.`);
    const values = this.valuesOf(input);
    const { settings } = this.row;
    if (!settings || settings.includes(values[0] as string)) return values;
    throw new InputError(`${this.name} cannot be set to ${values[0]}. Use one of: ${settings.join(", ")}.`);
  }

  /** One value for each place, as it would read back. A single value stands for every place of a `,L` row. */
  valuesOf(input: PointInput): Scalar[] {
    const values = typeof input === "object" ? input : Array<Scalar | boolean>(this.length ?? 1).fill(input);
    if (this.length !== undefined && values.length !== this.length) {
      throw new InputError(
        `${this.name} is ${this.length} values, but the list has ${values.length}. Make them agree.`,
      );
    }
    this.requireLength(values.length);
    return values.map((value) => normalize(this.name, this.row, value));
  }

  private requireLength(length: number): void {
    if (length < 1) throw new InputError(`${this.name} needs at least one value.`);
    if (length <= this.row.available) return;
    throw new InputError(
      `${this.name} runs past the end: ${length} values were asked for, and only ${this.row.available} can follow in a row.`,
    );
  }
}

export function formatValue(value: PointValue): string {
  return Array.isArray(value) ? `[${value.join(", ")}]` : String(value);
}
