import { faultOptionsKeys } from "../../files/fault-schema.js";
import { oneOf, positiveDuration, wholeNumber } from "../../files/schema-parts.js";
import { checkOptions, FAULT_KINDS } from "../../hardware/faults/fault-kinds.js";
import { perform } from "../../operate/perform.js";
import { sweepSchema } from "./rack-steps.js";
import { always, stepKind } from "./step-kind.js";

const lengthKeys = {
  for: positiveDuration.optional().describe("How long it lasts"),
  count: wholeNumber(1, 1e9)
    .optional()
    .describe("Ends the fault after this many failures, transfers or frames"),
};

export const faultStep = stepKind(
  {
    fault: oneOf("fault", FAULT_KINDS).describe("Starts a fault, and goes on at once"),
    ...faultOptionsKeys,
    ...lengthKeys,
    sweep: sweepSchema,
  },
  ({ fault, sweep, delay: delayMs, for: forMs, ...options }) => {
    const request = { kind: fault, ...options, delayMs, forMs };
    const endless = { ...request, forMs: undefined, count: undefined };
    return {
      sweepMs: sweep,
      fault: request,
      unending: (rack) => always(() => perform(rack, { kind: "fault", fault: endless })),
      bind(rack) {
        rack.faults.verify(request);
        return always((note) => {
          const caveat = perform(rack, { kind: "fault", fault: request });
          note?.(caveat);
        });
      },
    };
  },
);

export const clearStep = stepKind(
  {
    clear: oneOf("fault", [...FAULT_KINDS, "all"]).describe("Ends a fault, or all"),
    module: faultOptionsKeys.module.describe("Only on this module"),
    slot: faultOptionsKeys.slot.describe("Only on this slot"),
    rack: faultOptionsKeys.rack.describe("Only on this rack"),
    port: faultOptionsKeys.port.describe("Only on this port"),
    slave: faultOptionsKeys.slave.describe("Only on this slave"),
  },
  ({ clear, ...place }) => ({
    unending: () => always(() => {}),
    bind(rack) {
      if (clear !== "all") checkOptions(clear, place);
      if (place.module !== undefined) rack.module(place.module);
      return always((note) => {
        rack.faults.refusePartialClear(clear, place);
        if (clear !== "all" && !rack.faults.everStarted(clear, place))
          note?.(() => `This clears nothing: no earlier step starts the ${clear} fault there.`);
        perform(rack, { kind: "clear", fault: clear, place });
      });
    },
  }),
);
