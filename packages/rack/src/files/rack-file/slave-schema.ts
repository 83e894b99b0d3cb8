import * as z from "zod";
import { FLOAT_ORDERS } from "../../base/float-words.js";
import { InputError } from "../../base/input-error.js";
import { NUMBERINGS } from "../../hardware/field/map-reading.js";
import { MOVEMENTS } from "../../hardware/field/movement.js";
import { TABLES, WIDE_TYPES } from "../../hardware/field/slave-memory.js";
import { ADDRESS_COUNT, type AddressRange } from "../../hardware/field/value-table.js";
import { SETTABLE_COLUMNS, type SettableColumn } from "../register-map/map-options.js";
import { duration, keys, oneOf, parsedBy, positiveDuration, wholeNumber, word } from "../schema-parts.js";

const MOVING_KEYS = [...MOVEMENTS, "follows"];
const WIDE_KEYS = Object.keys(WIDE_TYPES);

const every = positiveDuration.prefault("1s");

const followingKeys = {
  follows: z
    .union([z.string(), z.number()], "Name the point to follow, such as N16:7 or holding:9.")
    .transform(String)
    .optional()
    .describe("Any point, or a register of this slave such as holding:9"),
  scale: z.number().optional().describe("Multiplies the point that it follows"),
  lag: duration.optional().describe("The time in which it makes 63% of a change"),
};

function movementKeys(value: z.ZodNumber): Record<string, z.ZodType> {
  return {
    ramp: keys({ from: value, to: value, period: positiveDuration }).optional().describe("A sawtooth"),
    sine: keys({ min: value, max: value, period: positiveDuration }).optional().describe("A sine wave"),
    counter: keys({ start: value.default(0), step: value.default(1), every })
      .optional()
      .describe("Counts, and wraps"),
    noise: keys({ min: value, max: value, every }).optional().describe("Random values from the rack's seed"),
    ...followingKeys,
    start: value.optional().describe("Where a value with a lag starts; 0 if left out"),
  };
}

function exactlyOneOf(names: readonly string[]): z.core.$ZodCheck<Record<string, unknown>> {
  return z.refine(
    (content) => names.filter((name) => content[name] !== undefined).length === 1,
    `Give exactly one of: ${names.join(", ")}.`,
  );
}

const onlyWithFollows = z.refine<Record<string, unknown>>(
  ({ follows, scale, lag, start }) =>
    (follows !== undefined || (scale ?? lag) === undefined) && (start === undefined || lag !== undefined),
  'A "scale" or a "lag" goes beside "follows", and a "start" beside "lag".',
);

function movingValue(value: z.ZodNumber): z.ZodType {
  return keys(movementKeys(value)).check(exactlyOneOf(MOVING_KEYS), onlyWithFollows);
}

/** One value, a list of them or a moving one. */
function source(value: z.ZodNumber, moving: z.ZodType, message?: string): z.ZodType {
  return z.union([value, z.array(value).min(1), moving], message);
}

const bit = wholeNumber(0, 1);
const float = z.number().min(-3.4e38).max(3.4e38);
const movingNumber = movingValue(float);

const bitContent = source(
  bit,
  movingValue(bit),
  "Give 0 or 1, a list of them, or a moving value such as { counter: { every: 1s } }.",
);

const registerContent = z.union(
  [
    word,
    z.array(word).min(1),
    keys({
      ...movementKeys(word),
      float: source(float, movingNumber)
        .optional()
        .describe("A float, a list of floats or a moving float, in two registers each"),
      int32: source(wholeNumber(-(2 ** 31), 2 ** 31 - 1), movingNumber)
        .optional()
        .describe("The same, of signed 32-bit integers"),
      uint32: source(wholeNumber(0, 2 ** 32 - 1), movingNumber)
        .optional()
        .describe("The same, of unsigned 32-bit integers"),
      order: oneOf("byte order", FLOAT_ORDERS).optional().describe("ABCD has the high word first"),
    })
      .check(exactlyOneOf([...MOVING_KEYS, ...WIDE_KEYS]), onlyWithFollows)
      .refine(
        (content) => content.order === undefined || WIDE_KEYS.some((key) => key in content),
        'Only a float, an int32 or a uint32 has an "order".',
      ),
  ],
  "Give a whole number, a list of them, a float such as { float: 1.5, order: ABCD }, or a moving value.",
);

const wireAddress = z
  .string()
  .refine(
    (key) => /^\d+$/.test(key) && Number(key) < ADDRESS_COUNT,
    "An address is a number from 0 to 65535, as on the wire: register 40001 is 0.",
  );

function parseRange(input: string | number): AddressRange {
  const [, first, last = first] = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(String(input)) ?? [];
  if (first === undefined || Number(first) > Number(last) || Number(last) >= ADDRESS_COUNT) {
    throw new InputError(`"${input}" is not a range. Write the first and last address, such as 100-199.`);
  }
  return { first: Number(first), last: Number(last) };
}

const ranges = z.array(z.union([z.string(), z.number()]).transform(parsedBy(parseRange))).optional();

const baud = wholeNumber(50, 1_000_000).refine(
  (rate) => ![115, 384, 576].includes(rate),
  "That is the module's short code. A slave takes the true rate: 38400, 57600 or 115200.",
);

const mapFile = z.string().min(1);
// YAML reads a header or a sheet's name such as 2024 as a number.
const title = z.union([z.string().min(1), z.number()], "Give its name as the map has it.").transform(String);
const mapColumns = keys(
  Object.fromEntries(SETTABLE_COLUMNS.map((column) => [column, title.optional()])) as Record<
    SettableColumn,
    z.ZodOptional<typeof title>
  >,
).refine(({ address }) => address !== "none", "A map needs an address column. Give its header.");
/** What settles the things that a map leaves open. */
export const mapKeys = {
  sheet: title.optional().describe("Which sheet of a workbook, if several could be the map"),
  columns: mapColumns.optional().describe("The header of each column, or none"),
  ignore: z.array(title).optional().describe("The headers of columns that do not matter"),
  numbering: oneOf("numbering", NUMBERINGS).optional().describe("How its addresses count"),
  order: oneOf("byte order", FLOAT_ORDERS).optional().describe("For rows that give none"),
  table: oneOf("table", TABLES).optional().describe("For rows that give none"),
};
const maxCount = wholeNumber(1, 125);

export const slaveSchema = keys({
  id: wholeNumber(1, 255).describe("Its Modbus address"),
  name: z.string().optional().describe("What the device is"),
  delay: duration.optional().describe("From the end of a request to the reply; 5ms if left out"),
  protocol: oneOf("protocol", ["rtu", "ascii"]).optional(),
  baud: baud.optional(),
  parity: oneOf("parity", ["none", "odd", "even"]).optional(),
  dataBits: wholeNumber(5, 8).optional(),
  stopBits: wholeNumber(1, 2).optional(),
  ranges: keys({ holding: ranges, input: ranges, coil: ranges, discrete: ranges })
    .optional()
    .describe("The only addresses that exist, such as holding: [0-99, 700-709]"),
  floatStart: wholeNumber(0, ADDRESS_COUNT - 1)
    .optional()
    .describe("Holding addresses from here on are Enron floats"),
  maxCount: z
    .union(
      [maxCount, keys({ count: maxCount, exception: wholeNumber(1, 255) })],
      "Give the most registers in one request, such as 16 or { count: 16, exception: 2 }.",
    )
    .optional()
    .describe("The most registers in one request. More get exception 3, or the one given"),
  functions: z
    .array(wholeNumber(1, 127))
    .min(1)
    .optional()
    .describe("The only functions that it takes. Others get exception 1"),
  rest: duration.optional().describe("How long it is deaf after each reply"),
  watchdog: keys({
    after: positiveDuration,
    set: z
      .record(
        z.string(),
        z.union([z.number(), z.array(z.number()).min(1)], "Give the value to set, as in { holding:9: 0 }."),
      )
      .refine((values) => Object.keys(values).length > 0, "Say what it sets, as in { holding:9: 0 }."),
  })
    .optional()
    .describe("What it sets by itself when requests stop"),
  map: z
    .union(
      [mapFile, keys({ file: mapFile, ...mapKeys })],
      "Name a CSV or Excel file, as in meter.csv or { file: meter.csv, numbering: wire }.",
    )
    .optional()
    .describe("A register map in CSV, TSV or .xlsx, which names its points"),
  registers: z
    .record(z.string(), registerContent)
    .optional()
    .describe("Values by datasheet number, such as 40001"),
  holding: z.record(wireAddress, registerContent).optional().describe("Holding registers, by wire address"),
  input: z.record(wireAddress, registerContent).optional().describe("Input registers, by wire address"),
  coil: z.record(wireAddress, bitContent).optional().describe("Coils, by wire address"),
  discrete: z.record(wireAddress, bitContent).optional().describe("Discrete inputs, by wire address"),
});

export type SlaveEntry = z.output<typeof slaveSchema>;
