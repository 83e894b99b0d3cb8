import * as z from "zod";
import { InputError } from "../../base/input-error.js";
import { oneOf, portNumber, wholeNumber } from "../../files/schema-parts.js";
import { withRungEdit } from "../../operate/download.js";
import { always, stepKind, type StepKind } from "../../scenario/steps/step-kind.js";
import { deviceSettingsSchema, findDevice, findPort } from "../field/devices.js";
import { REPAIR_KINDS, REPAIRS } from "../field/repairs.js";
import type { DrillStep } from "./drill-step.js";

export const devicePlaceKeys = {
  module: z.string().optional().describe("The name of the module; the first if left out"),
  port: portNumber.optional().describe("1 if left out"),
  slave: wholeNumber(1, 255).describe("The slave's id in the rack"),
};

export const repairStep: StepKind<DrillStep> = stepKind(
  {
    repair: oneOf("repair", REPAIR_KINDS).describe("Makes a field repair"),
    ...devicePlaceKeys,
    slave: devicePlaceKeys.slave.optional(),
  },
  ({ repair: kind, ...place }) => ({
    bind(rack, plant) {
      const { slave } = place;
      if ((REPAIRS[kind].on === "device") !== (slave !== undefined)) {
        const remedy = slave === undefined ? 'needs a "slave". Add it.' : 'has no "slave". Remove it.';
        throw new InputError(`The ${kind} repair ${remedy}`);
      }
      if (slave !== undefined) findDevice(rack, { ...place, slave });
      const { name, interface: line } = findPort(rack, place);
      if (line && REPAIRS[kind].lines?.includes(line) === false)
        throw new InputError(
          `The ${kind} repair cannot be made on ${name}, which is ${line}. Choose another repair.`,
        );
      return always(() => plant.repair({ kind, ...place }));
    },
  }),
);

export const adjustStep: StepKind<DrillStep> = stepKind(
  {
    adjust: deviceSettingsSchema.describe("Changes a slave's address or serial settings"),
    ...devicePlaceKeys,
  },
  ({ adjust, ...place }) => ({
    bind(rack, plant) {
      findDevice(rack, place);
      return always(() => plant.adjust(place, adjust));
    },
  }),
);

export const editStep: StepKind<DrillStep> = stepKind(
  {
    edit: z
      .string()
      .min(1)
      .describe("New text for a rung. The program is downloaded, which cycles the power"),
    file: wholeNumber(2, 1999).describe("The ladder file"),
    rung: wholeNumber(0, 32767),
  },
  ({ edit: text, file: programFile, rung: number }, locate) => ({
    bind(rack, plant) {
      const { file = "", line } = locate(["edit"]);
      const edit = { file, line, text, programFile, number };
      withRungEdit(rack.plan, edit);
      return always(() => plant.download(edit));
    },
  }),
);
