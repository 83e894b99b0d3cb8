import * as z from "zod";
import { ProblemList } from "../../base/input-error.js";
import { NO_VALUE_HINT, pointInputSchema } from "../../files/point-schema.js";
import { duration, keys, oneOf, positiveDuration } from "../../files/schema-parts.js";
import { WIDE_KEYS, wideKeys, type WideValue, wideValueOf } from "../../files/wide-schema.js";
import type { PointInput } from "../../hardware/rack/points/point-value.js";
import { KEY_SWITCH } from "../../hardware/rack/points/resolve-row.js";
import { perform } from "../../operate/perform.js";
import { equal } from "../expectation.js";
import { requireTwoWords, wordsOf } from "../wide-value.js";
import { always, stepKind } from "./step-kind.js";

const keySwitchSchema = oneOf("mode", KEY_SWITCH);
const powerSchema = oneOf("power setting", ["off", "on", "cycle"]);

export const sweepSchema = positiveDuration
  .optional()
  .describe("Repeats the scenario with this step at each start and end of a transfer in this time");

const wideSchema = keys(wideKeys((value) => value)).refine(
  (wide) => WIDE_KEYS.filter((key) => wide[key] !== undefined).length === 1,
  `Give exactly one of: ${WIDE_KEYS.join(", ")}.`,
);

export const settingSchema = z.union(
  [...pointInputSchema.options, wideSchema],
  `A point needs a value or a list of values, after a colon and a space. ${NO_VALUE_HINT}`,
);

export function settingOf(
  name: string,
  given: z.output<typeof settingSchema>,
): { name: string; value: PointInput; wide?: WideValue<number> } {
  if (typeof given !== "object" || Array.isArray(given)) return { name, value: given };
  const wide = wideValueOf(given)!;
  return { name, value: wordsOf(wide), wide };
}

export const waitStep = stepKind({ wait: duration.describe("Runs that long") }, ({ wait }) => ({
  waitMs: wait,
  bind: (rack) => always(() => rack.runFor(wait)),
}));

export const setStep = stepKind(
  { set: z.record(z.string(), settingSchema).describe("Writes points"), sweep: sweepSchema },
  ({ set, sweep }, locate) => {
    const settings = Object.entries(set).map(([name, given]) => settingOf(name, given));
    return {
      sweepMs: sweep,
      writes: settings,
      bind(rack) {
        const problems = new ProblemList();
        const writes = settings.map(({ name, value, wide }) =>
          problems.collect(locate(["set", name]), () => {
            const point = rack.point(name);
            if (wide) requireTwoWords(point, wide.key);
            point.valuesToWrite(value);
            const kept = equal(point, value);
            return always((note) => {
              perform(rack, { kind: "set", point: name, value });
              if (kept.holds()) return;
              const caveat = `${name} should now ${kept.wanted}, but ${kept.actual()}. The rack decides its value.`;
              note?.(() => caveat);
            });
          }),
        );
        problems.throwIfAny();
        return always((note) => writes.forEach((write) => write!(note)));
      },
    };
  },
);

export const modeStep = stepKind(
  {
    mode: keySwitchSchema.describe("Turns the key switch. Going to program clears a major fault"),
    sweep: sweepSchema,
  },
  ({ mode, sweep }) => ({
    sweepMs: sweep,
    stops: mode === "run" ? undefined : ("mode" as const),
    ...(mode === "run" && { resumes: "mode" as const, unending: () => always(() => {}) }),
    bind: (rack) => always(() => perform(rack, { kind: "mode", mode })),
  }),
);

export const powerStep = stepKind(
  {
    power: powerSchema.describe("The data table is retained, and the module's database is not"),
    sweep: sweepSchema,
  },
  ({ power, sweep }) => ({
    sweepMs: sweep,
    stops: power === "on" ? undefined : ("power" as const),
    resumes: power === "off" ? undefined : ("power" as const),
    unending: (rack) => always(() => power !== "on" && perform(rack, { kind: "power", power: "off" })),
    bind: (rack) => always(() => perform(rack, { kind: "power", power })),
  }),
);
