import { signedWord } from "@mvi71/module";
import * as z from "zod";
import { startDiagnosis } from "../analysis/diagnosis/diagnose.js";
import { describeWhy, MOST_STEPS } from "../analysis/why/index.js";
import { formatDuration, formatTime } from "../base/duration.js";
import { formatHex } from "../base/hex.js";
import { formatProblem, InputError } from "../base/input-error.js";
import { duration, positiveDuration } from "../files/schema-parts.js";
import { validate } from "../files/validate.js";
import { NOWHERE, type YamlSource } from "../files/yaml-source.js";
import type { Rack } from "../hardware/rack/rack.js";
import { parseKeys, typeKeys } from "../operate/debug-terminal.js";
import { Historian } from "../operate/historian.js";
import { Journal } from "../operate/journal.js";
import type { OutsideReply } from "../operate/outside-master.js";
import { outsideRequestSchema, rawFrameSchema } from "../operate/outside-request.js";
import { perform } from "../operate/perform.js";
import { clearStep, faultStep } from "../scenario/steps/fault-steps.js";
import { modeStep, powerStep, settingOf, settingSchema } from "../scenario/steps/rack-steps.js";
import type { StepKind } from "../scenario/steps/step-kind.js";
import { requireTwoWords } from "../scenario/wide-value.js";
import { sweepFault } from "./sweep-fault.js";
import type { Duration, ModbusReply, SimulatedRack } from "./types.js";

/** Arguments get the checks that files get, as JavaScript callers have no compiler to stop them. */
export function checked<Output>(schema: z.ZodType<Output>, name: string, value: unknown): Output {
  return validate(schema, { value, locate: NOWHERE }, name);
}

function asText(time: Duration | undefined): string | undefined {
  return typeof time === "number" ? `${time.toFixed(3)}ms` : time;
}

/** A promise would count as true at once. */
function answerOf(condition: () => boolean): boolean {
  const answer: unknown = condition();
  if (answer instanceof Promise) throw new InputError('The condition returns a promise. Remove its "async".');
  return Boolean(answer);
}

function plainReply(reply: OutsideReply): ModbusReply {
  if (reply.kind === "values") return reply.values.map(signedWord);
  return reply.kind === "exception" ? { exception: reply.code } : reply.kind;
}

/** Powers a rack up, and wraps it so that callers see only what we promise to keep. */
export function simulatedRack(rack: Rack, journal = new Journal(rack)): SimulatedRack {
  const historian = new Historian(journal);
  const diagnose = startDiagnosis(rack);
  const runStep = (kind: StepKind, value: YamlSource["value"]): void =>
    void kind.read({ value, locate: NOWHERE }).bind(powered())();
  // Power comes on with the first thing that is done, so that a subscriber sees it.
  let started = journal.entries.length > 0;
  const powered = (): Rack => {
    if (!started) perform(rack, { kind: "power", power: "on" });
    started = true;
    return rack;
  };
  return {
    get timeMs() {
      return rack.timeMs;
    },
    warnings: rack.plan.warnings.map(formatProblem),
    events$: rack.events$,
    get: (point) => powered().get(point),
    set(point, given) {
      const { value, wide } = settingOf(point, checked(settingSchema, "value", given));
      if (wide) requireTwoWords(rack.point(point), wide.key);
      perform(powered(), { kind: "set", point, value });
    },
    runFor: (time) => powered().runFor(checked(duration, "duration", asText(time))),
    runUntil(condition, within) {
      const limitMs = checked(duration, "within", asText(within));
      if (powered().runUntil(() => answerOf(condition), limitMs)) return;
      const cause = `The condition was not true within ${formatDuration(limitMs)}, at ${formatTime(rack.timeMs)}.`;
      throw new Error([cause, ...diagnose()].join("\n"));
    },
    mode: (mode) => runStep(modeStep, { mode }),
    power: (power) => runStep(powerStep, { power }),
    fault(fault, options = {}) {
      if ("sweep" in options)
        throw new InputError(
          "Only a scenario can sweep a fault in place. Use runScenarios, or the rack's sweep().",
        );
      runStep(faultStep, { ...options, fault, delay: asText(options.delay), for: asText(options.for) });
    },
    clear: (clear, place) => runStep(clearStep, { ...place, clear }),
    request(input) {
      const request = checked(outsideRequestSchema, "request", input);
      return plainReply(perform(powered(), { kind: "request", request }));
    },
    send(frame) {
      const { module, port, hex } = checked(rawFrameSchema, "frame", frame);
      const reply = perform(powered(), { kind: "send", module, port, bytes: [...hex] });
      return reply ? formatHex(reply.bytes) : "none";
    },
    why(point) {
      powered();
      const name = checked(z.string(), "point", point);
      return { ...historian.why(name, MOST_STEPS), text: describeWhy(historian.why(name)).join("\n") };
    },
    async how(point, value, { effort, signal } = {}) {
      const name = checked(z.string(), "point", point);
      const wanted = checked(z.union([z.number(), z.string(), z.boolean()]), "value", value);
      const options = { effort: checked(z.number().positive().optional(), "effort", effort), signal };
      const { describeHow, findHow } = await import("../review/how/index.js");
      const how = await findHow(rack.plan, name, wanted, options);
      return { ...how, text: describeHow(`${name}=${wanted}`, how).join("\n") };
    },
    sweep(kind, { sweep, ...options }, check) {
      const spanMs = checked(positiveDuration, "sweep", asText(sweep));
      if (typeof check !== "function")
        throw new InputError("A sweep needs a function that checks each case.");
      powered();
      return sweepFault(journal, spanMs, (copy) => {
        const own = simulatedRack(copy.rack, copy);
        own.fault(kind, options);
        return check(own);
      });
    },
    keys: (typed, module) => typeKeys(powered(), parseKeys(typed), module),
  };
}
