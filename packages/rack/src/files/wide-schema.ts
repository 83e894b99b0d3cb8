import * as z from "zod";
import { FLOAT_ORDERS, type FloatOrder } from "../base/float-words.js";
import { WIDE_TYPES } from "../hardware/field/slave-memory.js";
import { oneOf, wholeNumber } from "./schema-parts.js";

export type WideKey = keyof typeof WIDE_TYPES;
export const WIDE_KEYS = Object.keys(WIDE_TYPES) as WideKey[];

const float = z.number().refine((value) => Number.isFinite(Math.fround(value)), "A float is at most 3.4e38.");

type WideSchemas<Given extends z.ZodType> = Record<WideKey, z.ZodOptional<Given>> & {
  order: z.ZodOptional<z.ZodType<FloatOrder, FloatOrder>>;
};

/** The keys of a 32-bit value. `given` says what may stand for one number. */
export function wideKeys<Given extends z.ZodType>(given: (value: z.ZodNumber) => Given): WideSchemas<Given> {
  return {
    float: given(float).optional().describe("A float in two words"),
    int32: given(wholeNumber(-(2 ** 31), 2 ** 31 - 1))
      .optional()
      .describe("A signed 32-bit integer in two words"),
    uint32: given(wholeNumber(0, 2 ** 32 - 1))
      .optional()
      .describe("An unsigned 32-bit integer in two words"),
    order: oneOf("byte order", FLOAT_ORDERS)
      .optional()
      .describe("ABCD, the default, has the high word first"),
  };
}

export type WideKeys<Given> = { readonly [Key in WideKey]?: Given | undefined } & {
  readonly order?: FloatOrder | undefined;
};

/** A float or a 32-bit integer that a step gives for two words. */
export interface WideValue<Given> {
  readonly key: WideKey;
  readonly order: FloatOrder;
  readonly given: Given;
}

export function wideValueOf<Given>(keys: WideKeys<Given>): WideValue<Given> | undefined {
  const key = WIDE_KEYS.find((name) => keys[name] !== undefined);
  return key && { key, order: keys.order ?? "ABCD", given: keys[key]! };
}
