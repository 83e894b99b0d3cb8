import { isPassThroughId } from "@mvi71/module";
import { describeRung } from "@mvi71/plc-sim";
import { formatDuration } from "../../base/duration.js";
import type { ProcessorMode } from "../../hardware/rack-event.js";
import type { Cause, PlainCause } from "./why.js";

const LONGEST_INSTRUCTION = 36;

const PLAIN_CAUSES: Readonly<Record<PlainCause, string>> = {
  loaded: "not written since loading",
  set: "set from outside",
  screen: "set from the screen",
  edit: "stored by an edit of the program",
  force: "forced",
  "side-connect": "side-connect",
  boot: "cleared by the module's boot",
  module: "written by the module",
  "module-status": "the module's own status",
  "control-block": "the status of its block transfer",
  processor: "kept by the processor",
  prescan: "the prescan, on entering Run",
  "input-scan": "the input scan",
  "output-scan": "the output scan",
  parts: "written in parts",
  untraced: "changed in a way that cannot be traced",
};

const MODES: Readonly<Record<ProcessorMode, string>> = {
  run: "is in Run",
  test: "is in Test",
  program: "is in Program",
  faulted: "has a major fault",
  off: "has no power",
};

export function describeCause(cause: Cause): string {
  switch (cause.kind) {
    case "rung": {
      const { instruction, file, rung, timer, blockedBy } = cause;
      const name = /^(OT[ELU]|ONS|TON|TOF|RTO|CT[UD]|RES) /.test(instruction)
        ? instruction.slice(0, 3)
        : shortened(instruction);
      const state = timer
        ? ` (${timer[0]} of ${timer[1]})`
        : blockedBy
          ? ` (behind ${blockedBy.join(", ")})`
          : "";
      return `${name}${state} in ${describeRung({ programFile: file, number: rung })}${cause.isBeforeEdit ? " as it was before an edit" : ""}`;
    }
    case "block": {
      const { instruction, block, slot } = cause;
      const kind = block !== undefined && isPassThroughId(block) ? "pass-through block" : "block";
      return `${instruction}${block === undefined ? "" : ` of ${kind} ${block}`} ${instruction === "BTR" ? "from" : "to"} slot ${slot}`;
    }
    case "command":
      return `${cause.port} ${cause.command === undefined ? "event command" : `command ${cause.command}`} (slave ${cause.slave}, function ${cause.function})`;
    case "outside-master":
      return `an outside master on ${cause.port} (function ${cause.function})`;
    case "command-error":
      return `the error code of ${describeCause(cause.of)}`;
    case "hmi":
      return `written by an HMI (${cause.client})`;
    case "mode":
      return `the processor ${MODES[cause.mode]}`;
    case "rack-lost":
      return `rack ${cause.rack.toString(8)} is lost, inhibited or reset`;
    case "watchdog":
      return `the device's watchdog, after ${formatDuration(cause.afterMs)} with no request`;
    case "follows":
      return `the device follows ${cause.point}${cause.scale === 1 ? "" : ` times ${cause.scale}`}${cause.lagMs ? ` with a lag of ${formatDuration(cause.lagMs)}` : ""}`;
    case "moves":
      return `the device's own ${cause.movement}`;
    default:
      return PLAIN_CAUSES[cause.kind];
  }
}

export function shortened(text: string): string {
  return text.length > LONGEST_INSTRUCTION ? `${text.slice(0, LONGEST_INSTRUCTION - 3)}...` : text;
}

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(3)}s`;
}
