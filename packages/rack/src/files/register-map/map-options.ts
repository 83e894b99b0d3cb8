import type { Table } from "@mvi71/module";
import type { FloatOrder } from "../../base/float-words.js";
import type { Numbering } from "../../hardware/field/map-reading.js";

/** The columns whose headers a rack file may give. */
export const SETTABLE_COLUMNS = [
  "address",
  "name",
  "type",
  "order",
  "scale",
  "divisor",
  "decimals",
  "offset",
  "unit",
  "table",
  "value",
] as const;

export type SettableColumn = (typeof SETTABLE_COLUMNS)[number];

/** What a rack file says of a map and its slave, for what the map leaves open. */
export interface MapOptions {
  readonly numbering?: Numbering | undefined;
  readonly order?: FloatOrder | undefined;
  readonly table?: Table | undefined;
  readonly sheet?: string | undefined;
  /** The header of each column, or "none" if the map has no such column. */
  readonly columns?: Readonly<Partial<Record<SettableColumn, string | undefined>>> | undefined;
  /** The headers of columns that are neither read nor warned of. */
  readonly ignore?: readonly string[] | undefined;
  /** The slave's Modbus address, which picks its rows from a map of several devices. */
  readonly slave?: number | undefined;
  /** The port that the slave is on, for a map whose devices are on both. */
  readonly port?: 1 | 2 | undefined;
  /** The only tables that the slave has, if the rack file limits them. */
  readonly tables?: readonly Table[] | undefined;
  /** From this holding address on, a float takes one address. */
  readonly floatStart?: number | undefined;
}
