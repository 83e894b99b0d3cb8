import * as z from "zod";
import { keys, portNumber, wholeNumber } from "../files/schema-parts.js";
import { pointArea } from "../hardware/rack/points/point-name.js";
import { KEY_SWITCH } from "../hardware/rack/points/resolve-row.js";
import { LINE_INTERFACES } from "../hardware/serial/line-interface.js";
import { deviceSettingsSchema } from "./field/devices.js";
import { laptopChangeSchema } from "./field/laptop.js";
import { REPAIR_KINDS } from "./field/repairs.js";

const is = z.literal;
const module = z.string().optional();
const port = portNumber.optional();
const slave = wholeNumber(1, 255);
const point = z.string().refine((name) => pointArea(name) !== "slave");
const scalar = z.union([z.number(), z.string()]);
const source = { file: z.string(), line: z.number().optional() };

const programEdits = keys({
  rungEdits: z.array(
    keys({
      ...source,
      programFile: wholeNumber(2, 1999),
      number: z.union([wholeNumber(0, 32767), is("end")]),
      change: z.enum(["replace", "insert", "delete"]).optional(),
      text: z.string(),
      title: z.string().optional(),
      comment: z.string().optional(),
    }),
  ),
  dataFiles: z.array(keys({ ...source, name: z.string(), length: wholeNumber(1, 32767) })),
});

/** All that the panes of a drill can do to its rack. None of them reaches a fault or a slave. */
const rackAction = z.discriminatedUnion("kind", [
  keys({ kind: is("set"), point, value: z.union([scalar, z.array(scalar)]) }),
  keys({ kind: is("put-back"), point, values: z.array(scalar) }),
  keys({ kind: is("release"), slot: z.string() }),
  keys({ kind: is("force"), point, value: is([0, 1, "remove"]) }),
  keys({ kind: is("forces"), change: z.enum(["enable", "disable", "remove"]) }),
  keys({ kind: is("mode"), mode: z.enum(KEY_SWITCH) }),
  keys({ kind: is("power"), power: z.enum(["on", "off", "cycle"]) }),
  keys({ kind: is("keys"), module, keys: z.string() }),
  keys({ kind: is("edit"), edits: programEdits }),
]);

const repair = keys({
  kind: z.enum(REPAIR_KINDS),
  module,
  port,
  slave: slave.optional(),
  position: z.enum(LINE_INTERFACES).optional(),
});

/** One thing that a trainee did. An exam's result holds them all, and so they are checked when they are read. */
export const traineeActionSchema = z.discriminatedUnion("kind", [
  keys({ kind: is("rack"), action: rackAction }),
  keys({ kind: is("visit"), place: keys({ module, port, slave }) }),
  keys({ kind: is("adjust"), place: keys({ module, port, slave }), settings: deviceSettingsSchema }),
  keys({ kind: is(["inspect", "pull"]), place: keys({ module, port }) }),
  keys({ kind: is("repair"), repair }),
  keys({ kind: is("laptop"), change: laptopChangeSchema }),
  keys({ kind: is(["test", "give-up"]) }),
  keys({ kind: is("note"), text: z.string() }),
]);

export type TraineeAction = z.output<typeof traineeActionSchema>;
