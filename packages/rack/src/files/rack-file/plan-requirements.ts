import * as z from "zod";
import { ProblemList } from "../../base/input-error.js";
import { FAULT_KINDS } from "../../hardware/faults/fault-kinds.js";
import type { Requirement } from "../../hardware/rack/rack-plan.js";
import { expectedPointsSchema } from "../expected-schema.js";
import { faultOptionsKeys } from "../fault-schema.js";
import { duration, keys, oneOf } from "../schema-parts.js";
import type { Locator } from "../yaml-source.js";

const faultSchema = z.preprocess(
  (entry) => (typeof entry === "string" ? { fault: entry } : entry),
  keys({ fault: oneOf("fault", FAULT_KINDS), ...faultOptionsKeys }),
);

export const requirementSchema = keys({
  name: z.string().trim().min(1).describe("What must hold, in your own words"),
  never: expectedPointsSchema.optional().describe("A state in which no scan may end"),
  during: z
    .preprocess((entries) => (Array.isArray(entries) ? entries : [entries]), z.array(faultSchema).min(1))
    .optional()
    .describe("Faults, each a name or the keys of a scenario's fault step"),
  within: duration.optional().describe("How long after each fault begins"),
  expect: expectedPointsSchema.optional().describe("What must hold from then until the fault ends"),
});

export function planRequirements(
  entries: readonly z.output<typeof requirementSchema>[] = [],
  locate: Locator,
): Requirement[] {
  const problems = new ProblemList();
  const requirements = entries.map(({ name, never, during, within, expect }, index): Requirement => {
    const placeOf = (...path: PropertyKey[]): Requirement["place"] =>
      locate(["requirements", index, ...path]);
    const parts = Object.entries({ during, within, expect });
    const [given, missing] = [true, false].map((wanted) =>
      parts.flatMap(([key, value]) => ((value !== undefined) === wanted ? `"${key}"` : [])),
    ) as [string[], string[]];
    if (never && given.length > 0)
      problems.add(
        placeOf("never"),
        `"never" holds at all times, so it takes no ${given.join(" or ")}. Make two requirements of this.`,
      );
    else if (!never && given.length === 0)
      problems.add(
        placeOf(),
        'This requirement says nothing. Give it "never", or else "during", "within" and "expect".',
      );
    else if (!never && missing.length > 0)
      problems.add(
        placeOf(),
        `This requirement needs ${missing.join(" and ")} too, as in during: [backplane], within: 5s, expect: { O:001/0: 0 }.`,
      );
    if (entries.findIndex((other) => other.name === name) < index)
      problems.add(placeOf("name"), "An earlier requirement has this name. Give each one a name of its own.");
    const points = Object.entries(never ?? expect ?? {}).map(([point, expected]) => {
      const place = placeOf(never ? "never" : "expect", point);
      if (expected === "changes" || expected === "steady")
        problems.add(
          place,
          `A requirement is about a state, so "${expected}" has no meaning here. Give a value, { min, max } or { not }.`,
        );
      return { point, expected, place };
    });
    const faults = during?.map(({ fault: kind, delay: delayMs, ...options }, at) => ({
      fault: { kind, delayMs, ...options },
      place: placeOf("during", at),
    }));
    return { name, place: placeOf(), points, during: faults, withinMs: within ?? 0 };
  });
  problems.throwIfAny();
  return requirements;
}
