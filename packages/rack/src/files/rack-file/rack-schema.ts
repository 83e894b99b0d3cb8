import { PASS_THROUGH_FORMATS } from "@mvi71/module";
import * as z from "zod";
import { parseRackNumber } from "../../hardware/backplane/slot-names.js";
import { REMOTE_RATES } from "../../hardware/backplane/transfer-timing.js";
import { LINE_INTERFACES } from "../../hardware/serial/line-interface.js";
import { pointValuesSchema } from "../point-schema.js";
import {
  formatVersion,
  keys,
  oneOf,
  parsedBy,
  positiveDuration,
  wholeNumber,
  word,
} from "../schema-parts.js";
import { editSchema } from "./plan-edits.js";
import { requirementSchema } from "./plan-requirements.js";
import { slaveSchema } from "./slave-schema.js";

const slotKeys = {
  rack: z
    .union([z.number(), z.string()])
    .transform(parsedBy(parseRackNumber))
    .optional()
    .describe("As in the BTR instruction: octal"),
  group: wholeNumber(0, 7).optional().describe("As in the BTR instruction"),
  module: wholeNumber(0, 1).optional().describe("As in the BTR instruction"),
  remote: oneOf("remote I/O rate", REMOTE_RATES)
    .optional()
    .describe("Makes its rack a remote one at this rate"),
};

const link = z
  .string()
  .min(1)
  .optional()
  .describe("A serial device, tcp:PORT, connect:HOST:PORT or modbus-tcp:PORT");

const portSchema = keys({
  interface: oneOf("interface", LINE_INTERFACES)
    .optional()
    .describe("How the line is wired, which decides the faults that it can have"),
  slaves: z.array(slaveSchema).optional().describe("If left out, every address answers a master port"),
  cable: z.string().optional().describe("Another module port on the same line, such as port2 or east.port1"),
  link,
});

const moduleSchema = keys({
  name: z
    .string()
    .regex(/^[A-Za-z][\w-]*$/, "A module's name is a letter, then letters, digits, - or _.")
    .optional()
    .describe("Goes before its points, as in east.db:0"),
  ...slotKeys,
  sideConnect: wholeNumber(10, 933).optional().describe("The configuration file number"),
  transferTimeout: positiveDuration
    .refine((ms) => ms >= 1, "The transfer timeout must be at least 1ms.")
    .optional()
    .describe("How long one backplane failure takes; 500ms if left out"),
  passThrough: oneOf("pass-through format", PASS_THROUGH_FORMATS)
    .optional()
    .describe("With unformatted, its ports of type 2 send block 9996; formatted if left out"),
  passThroughQueue: wholeNumber(1, 1000).optional().describe("Writes that a port can hold; 8 if left out"),
  port1: portSchema.optional(),
  port2: portSchema.optional(),
  debugPort: keys({ link }).optional(),
});

const cardSchema = keys({
  ...slotKeys,
  data: z
    .array(word)
    .max(64)
    .optional()
    .describe("What a BTR reads from it; if left out, the BTR's buffer stays as it is"),
  empty: z.boolean().optional().describe("There is no card, so transfers time out"),
}).refine(({ data, empty }) => !(data && empty), 'An empty slot has no "data". Remove one of the two.');

const chassisSchema = keys({
  onFault: oneOf("last-state setting", ["hold", "drop"])
    .optional()
    .describe("What its outputs do when it is lost or the processor faults; drop if left out"),
});

const listener = z.union([z.number(), z.string()]).optional();

const hmiSchema = keys({
  ethernet: listener.describe("[HOST:]PORT for EtherNet/IP, usually 44818"),
  csp: listener.describe("[HOST:]PORT for CSP, usually 2222"),
  channel0: z
    .string()
    .min(1)
    .optional()
    .describe("A link for DF1 full duplex, such as COM3,19200 or tcp:PORT"),
  readOnly: z.boolean().optional().describe("Refuses an HMI's writes"),
});

const symbolSchema = keys({
  name: z.string().regex(/^[A-Za-z_]\w*$/, "A symbol is a letter, then letters, digits or _."),
  address: z.string().describe("Such as N7:0"),
  description: z.string().optional(),
});

export const rackFileSchema = keys({
  version: formatVersion,
  program: z
    .string()
    .min(1)
    .optional()
    .describe("A .PC5 export or rung text, or none; the sample if left out"),
  rungs: z.array(z.string()).optional().describe("Rung text, scanned before the program"),
  edits: z.array(editSchema).optional().describe("Rungs to replace, insert or delete as the program loads"),
  ladders: z
    .record(
      z.string().regex(/^([2-9]|[1-9]\d\d?|1\d{3})$/, "A ladder file's number runs from 2 to 1999."),
      z.string().regex(/^\w*$/, "A ladder file's name has only letters, digits and _."),
    )
    .optional()
    .describe("Ladder files to create for edits to fill, with their names"),
  symbols: z.array(symbolSchema).optional().describe("Symbols to add to those of the program"),
  files: z.record(z.string(), wholeNumber(1, 32767)).optional().describe("Data files to create or resize"),
  data: pointValuesSchema.optional().describe("Points to set before power-up"),
  scanTime: positiveDuration
    .refine((ms) => ms >= 0.1, "The scan time must be at least 0.1ms.")
    .optional()
    .describe("Estimated from the program if left out"),
  transfersEnd: z
    .union(
      [z.literal("between-rungs"), keys({ file: wholeNumber(2, 1999), rung: wholeNumber(0, 32767) })],
      "Write between-rungs, or the rung to end before, as in { file: 2, rung: 3 }.",
    )
    .optional()
    .describe("Ends transfers inside the scan: before any rung, or half of them before one"),
  seed: wholeNumber(0, 2 ** 32 - 1)
    .optional()
    .describe("Decides all noise; 1 if left out"),
  messages: oneOf("result", ["done", "error"]).optional().describe("How every MSG instruction ends"),
  skipUnsupported: z.boolean().optional().describe("Runs without the rungs that cannot be simulated"),
  modules: z.array(moduleSchema).max(64).optional().describe("The MVI71-MCM modules"),
  cards: z.array(cardSchema).optional().describe("Other block-transfer cards, and empty slots"),
  racks: z.record(z.string(), chassisSchema).optional().describe("Remote racks, by octal number"),
  requirements: z
    .array(requirementSchema)
    .optional()
    .describe("What must hold. The audit tries to break each one"),
  hmi: hmiSchema.optional().describe("Links by which an HMI reaches the processor"),
});

export type RackFile = z.output<typeof rackFileSchema>;
export type ModuleEntry = z.output<typeof moduleSchema>;
export type SlotEntry = z.output<z.ZodObject<typeof slotKeys>>;
