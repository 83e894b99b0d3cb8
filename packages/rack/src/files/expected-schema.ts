import * as z from "zod";
import { NO_VALUE_HINT, pointInputSchema } from "./point-schema.js";
import { keys } from "./schema-parts.js";
import { wideKeys, wideValueOf } from "./wide-schema.js";

const bound = z.union([z.number(), z.string()]).optional();

const boundsSchema = keys({ min: bound, max: bound }).refine(
  ({ min, max }) => (min ?? max) !== undefined,
  'Give "min", "max" or both.',
);

const comparisonSchema = keys({
  min: bound,
  max: bound,
  not: pointInputSchema.optional(),
  equals: z.string().min(1).optional().describe("Another point, which has the same value"),
  ...wideKeys((value) => z.union([value, boundsSchema], "Give a number, or { min, max }.")),
})
  .refine(
    ({ min, max, not, equals, float, int32, uint32 }) =>
      [min ?? max, not, equals, float, int32, uint32].filter((given) => given !== undefined).length === 1,
    'Give "min", "max" or both, or else "not". Or give one of "equals", "float", "int32" and "uint32", as in { float: { min: 1, max: 2 } }.',
  )
  .refine(
    (comparison) => comparison.order === undefined || wideValueOf<unknown>(comparison) !== undefined,
    'Only a float, an int32 or a uint32 has an "order".',
  );

const expectedSchema = z.union(
  [...pointInputSchema.options, comparisonSchema],
  `A point needs a value, a list, { min, max }, { not }, changes or steady. ${NO_VALUE_HINT}`,
);

/** What some points should hold, as in a scenario's `expect` or a requirement. */
export const expectedPointsSchema = z
  .record(z.string(), expectedSchema)
  .refine((points) => Object.keys(points).length > 0, "This expects nothing. Name a point and its value.");
