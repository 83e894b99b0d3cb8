import * as z from "zod";
import { formatSlot } from "../hardware/backplane/slot.js";
import { parseRemoteRack, parseSlot } from "../hardware/backplane/slot-names.js";
import { duration, parsedBy, portNumber, wholeNumber } from "./schema-parts.js";

/** Where a fault is and how it acts, as in a scenario's step or a requirement. */
export const faultOptionsKeys = {
  module: z.string().optional().describe("The name of the module"),
  slot: z
    .union([z.string(), z.number()])
    .transform(parsedBy((slot) => formatSlot(parseSlot(slot))))
    .optional()
    .describe('The one slot that has the fault, as rack.group.module: "1.2.0"'),
  rack: z
    .union([z.number(), z.string()])
    .transform(parsedBy(parseRemoteRack))
    .optional()
    .describe("The rack that is lost: octal, from 1 to 27"),
  port: portNumber.optional().describe("The port that has the fault; 1 if left out"),
  slave: wholeNumber(1, 255).optional().describe("The slave that has the fault; all of them if left out"),
  code: wholeNumber(1, 255).optional().describe("The exception code; 4 if left out"),
  delay: duration.optional().describe("How long a slow slave takes to answer; 2s if left out"),
  rate: z
    .number()
    .gt(0)
    .max(1)
    .optional()
    .describe("The share of bytes that noise corrupts; 0.1 if left out"),
};
