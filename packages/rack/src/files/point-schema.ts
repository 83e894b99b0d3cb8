import * as z from "zod";

const scalar = z.union([z.number(), z.string(), z.boolean()]);

/** In `{ N7:0,L2: 5 }` YAML ends the key at the comma, which leaves the point with no value. */
export const NO_VALUE_HINT = 'Inside { }, a point with ",L" needs quotes, as in { "N7:0,L2": 0 }.';

/** YAML reads `{ N7:0:5 }` and `{ N7:0 = 5 }` as one key with no value. This gives the remedy for such a key. */
export function partKeyFromValue(key: string): string | undefined {
  const [, point, mark, value] = /^(.+?)\s*(=)\s*(.+)$/.exec(key) ?? /^(.+?)\s*(:)([^:]+)$/.exec(key) ?? [];
  if (point === undefined) return undefined;
  const isOwnColon = mark === ":" && /^[\d[]/.test(value!) && /^(#?[a-z]{1,2}\d*|[^:]*\.[^:]*)$/i.test(point);
  return isOwnColon ? undefined : `Put a colon and a space before the value, as in ${point}: ${value}.`;
}

export const pointInputSchema = z.union(
  [...scalar.options, z.array(scalar).min(1)],
  `A point needs a value or a list of values, after a colon and a space. ${NO_VALUE_HINT}`,
);

export const pointValuesSchema = z.record(z.string(), pointInputSchema);
