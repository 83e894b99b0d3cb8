import * as z from "zod";
import { slaveSchema } from "../../files/rack-file/slave-schema.js";
import { formatVersion, keys, oneOf, parsedBy } from "../../files/schema-parts.js";
import { LINE_INTERFACES } from "../../hardware/serial/line-interface.js";
import { parseKeys } from "../../operate/debug-terminal.js";
import { outsideRequestSchema } from "../../operate/outside-request.js";
import { rackReferenceSchema } from "../../scenario/scenario-schema.js";
import { terminalSchema } from "../field/laptop.js";
import { devicePlaceKeys } from "./field-steps.js";
import { CHECK_STEPS, TASK_STEPS, WORK_STEPS } from "./steps.js";
import { varySchema } from "./variables.js";

const text = z.string().trim().min(1);
const textOrNumber = z.union([text, z.number()], "Give text, in quotes.").transform(String);
const debugKeys = z
  .union([z.string().min(1), z.number()], "Give the keys, in quotes.")
  .transform(String)
  .transform(parsedBy(parseKeys));
const readouts = z.record(z.string(), z.string());

const deviceSchema = keys({
  ...devicePlaceKeys,
  nameplate: text.optional().describe("What is printed on it, such as its register map"),
  display: readouts.optional().describe("Its local display: a point for each label"),
});

const { maxCount, functions, rest } = slaveSchema.shape;
const modelSchema = keys({ ...devicePlaceKeys, maxCount, functions, rest });

const lineSchema = keys({
  module: devicePlaceKeys.module,
  port: devicePlaceKeys.port,
  interface: oneOf("interface", LINE_INTERFACES).describe("How the line is wired"),
});

const leds = z.record(z.string(), z.string()).optional().describe("LEDs that must show, such as { OK: red }");

const clueSchema = keys({
  keys: debugKeys.optional().describe("Typed at the main menu"),
  screen: z.array(textOrNumber).min(1).optional().describe("Texts that those keys must bring up"),
  leds,
})
  .refine(
    ({ screen, leds }) => screen ?? Object.keys(leds ?? {})[0],
    'A clue needs "screen", "leds" or both.',
  )
  .refine((clue) => !clue.keys === !clue.screen, 'Give "keys" and "screen" together.');

/** What a task can wait for, besides a screen. The first three are steps of connecting a drill's `terminal`. */
const TASK_GOALS = ["cable", "com-port", "connected", "capturing", "captured"] as const;

type StepList = z.ZodType<unknown[]>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- zod infers it
function schemasWith(workSteps: StepList, checkSteps: StepList, taskSteps: StepList) {
  const task = keys({
    say: text.describe("What the trainee is told to do"),
    steps: taskSteps.optional().describe("Faults to start or clear as the task begins"),
    keys: debugKeys.optional().describe("Keys that do it, from where the last task left the menu"),
    screen: textOrNumber.optional().describe("Text that shows that the trainee got there"),
    until: oneOf("goal", TASK_GOALS).optional().describe("What the trainee must do, in place of a screen"),
    leds,
    ask: text.optional().describe("A question about that screen, or about the lights"),
    answer: textOrNumber.optional(),
  })
    .refine(({ ask, answer }) => !ask === !answer, 'Give "ask" and "answer" together.')
    .refine((given) => !given.keys === !given.screen, 'Give "keys" and "screen" together.')
    .refine(({ screen, until }) => !(screen && until), 'Give "screen" or "until", and not both.')
    .refine(({ screen, until, ask }) => screen ?? until ?? ask, 'A task needs "screen", "until" or "ask".');
  const plant = keys({
    version: formatVersion,
    vary: varySchema,
    rack: rackReferenceSchema,
    drawing: text.optional().describe("The site's documents: what should be where"),
    hmi: readouts.optional().describe("What the operator sees: a point for each label"),
    devices: z.array(deviceSchema).optional().describe("What a visit to a slave shows"),
    polls: z.array(outsideRequestSchema).optional().describe("What an outside master keeps sending"),
    checks: z
      .array(keys({ name: text.describe("The trainee sees this, so give nothing away"), steps: checkSteps }))
      .optional()
      .describe("What proves that the plant works"),
  });
  const drill = keys({
    ...plant.shape,
    title: text.describe("The symptom, in a few words"),
    level: oneOf("level", ["lesson", "easy", "medium", "hard"]).optional(),
    order: text.describe("The work order"),
    plant: text.optional().describe("A file with the keys that several drills share"),
    models: z
      .array(modelSchema)
      .optional()
      .describe("Devices that were changed for a model with these quirks"),
    lines: z.array(lineSchema).optional().describe("Lines that are wired otherwise than the rack says"),
    terminal: terminalSchema.optional().describe("The trainee's terminal starts unconnected, on this laptop"),
    setup: workSteps.optional().describe("Steps from power-up that break the plant"),
    suspects: z
      .array(devicePlaceKeys.slave)
      .optional()
      .describe("The slaves that are worth a visit; all if left out"),
    hints: z.array(text).optional().describe("From where to look down to the cause"),
    clue: clueSchema.optional().describe("Where the fault shows"),
    cause: text.optional().describe("For the debrief"),
    fix: workSteps.optional().describe("Steps that mend it: one sound way"),
    lesson: z.array(task).min(1).optional().describe("Guided tasks, in place of a fault to find"),
  });
  return { plant, drill };
}

/** All but the steps, which are read one by one. */
export const OUTLINES = schemasWith(z.array(z.unknown()), z.array(z.unknown()), z.array(z.unknown()));
export type DrillOutline = z.output<typeof OUTLINES.drill>;

/** For editors. */
export const { drill: drillSchema, plant: plantSchema } = schemasWith(
  z.array(z.union(WORK_STEPS.map((kind) => kind.schema))),
  z.array(z.union(CHECK_STEPS.map((kind) => kind.schema))),
  z.array(z.union(TASK_STEPS.map((kind) => kind.schema))),
);
