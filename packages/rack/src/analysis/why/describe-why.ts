import { describeRung } from "@mvi71/plc-sim";
import { formatDuration } from "../../base/duration.js";
import { andMore } from "../../base/lists.js";
import { printable } from "../../base/printable.js";
import { describeCause, seconds, shortened } from "./describe-cause.js";
import { describeReasons } from "./describe-reason.js";
import {
  type Cause,
  type EditedRung,
  type IdleWriter,
  isSameInstruction,
  type StoppedLink,
  type Unwritten,
  type Why,
  type WhyStep,
} from "./why.js";

const WRITERS_SHOWN = 8;
const EDITS_SHOWN = 4;

/** These have no moment of writing, or none that is known. */
const TIMELESS: readonly Cause["kind"][] = [
  "loaded",
  "module-status",
  "processor",
  "output-scan",
  "untraced",
  "parts",
];

const CUTS = { loop: " (loop)", repeat: " (shown elsewhere)", limit: " ..." };

/** A line for each step, and then what there is to say of the whole chain. */
export function describeWhy(why: Why): string[] {
  return [...why.steps.map(describeStep), ...describeFreshness(why)];
}

export function describeStep(step: WhyStep): string {
  const { point, symbol, value, depth, cause, condition, role, sinceMs, isSealedIn, cut } = step;
  const test =
    condition &&
    `${/^XI[CO] /.test(condition.instruction) ? condition.instruction.slice(0, 3) : shortened(condition.instruction)} is ${condition.isTrue}: `;
  const shown = typeof value === "string" ? JSON.stringify(value) : value;
  const since = sinceMs === undefined ? "" : ` since ${seconds(sinceMs)}`;
  const isTimeless = TIMELESS.includes(cause.kind) || sinceMs !== undefined;
  return printable(
    `${"  ".repeat(depth)}${condition?.of ? `for ${describeCause(condition.of)}, ` : ""}${test ?? (role === "pointer" ? "pointer " : "")}${point}${symbol ? ` ${symbol}` : ""} = ${shown}${since}` +
      `  <- ${isSealedIn ? "holds itself since " : ""}${describeCause(cause)}${isTimeless ? "" : `, at ${seconds(step.timeMs)}`}${cut ? CUTS[cut] : ""}`,
  );
}

/** What follows the steps: the data's age, the link that stopped, the writes that did not happen, and the edits. */
export function describeFreshness({
  ageMs,
  stopped,
  unwritten,
  edits,
}: Omit<Why, "value" | "steps">): string[] {
  const age =
    ageMs === undefined
      ? []
      : [`Age: the data crossed a serial line ${formatDuration(Math.round(ageMs))} ago.`];
  return [
    ...age,
    ...(stopped ? describeStop(stopped) : []),
    ...(unwritten ? describeUnwritten(unwritten, stopped) : []),
    ...(edits ? [describeEdits(edits)] : []),
  ].map(printable);
}

function describeStop({ point, link, timeMs, lastMs, isErrorCode, reasons }: StoppedLink): string[] {
  const cause = `Cause: ${describeReasons(reasons)}.`;
  if (isErrorCode)
    return [
      `Failing: ${describeCause(link)} ${lastMs === undefined ? "has never got through" : `last got through at ${seconds(lastMs)}`}.`,
      cause,
    ];
  const what =
    lastMs === undefined
      ? `Not updating: ${describeCause(link)} has never written ${point}.`
      : `Stopped updating at ${seconds(Math.max(timeMs, lastMs))}: ${describeCause(link)} last ${link.kind === "command" ? "got through" : "ran"} at ${seconds(lastMs)}.`;
  const held = `Stopped updating at ${seconds(timeMs)}: ${point} keeps its last state.`;
  return [link.kind === "input-scan" ? held : what, cause];
}

function describeUnwritten({ point, writers }: Unwritten, stopped: StoppedLink | undefined): string[] {
  // A stopped link has lines of its own, and they cover every rung when the processor has stopped.
  const untold = writers.filter(
    ({ writer, reasons }) =>
      !stopped ||
      !(
        (stopped.point === point && isSameInstruction(stopped.link, writer)) ||
        (stopped.reasons[0]?.kind === "mode" && reasons[0]?.kind === "mode")
      ),
  );
  if (untold.length === 0) return [];
  const lines = untold.slice(0, WRITERS_SHOWN).map(describeWriter);
  const more = andMore(untold, WRITERS_SHOWN, "  ");
  return [
    `What ${untold.length < writers.length ? "else " : ""}could change ${point}, and why it does not:`,
    ...lines,
    ...(more ? [more] : []),
  ];
}

function describeWriter({ writer, reasons, position, lastMs }: IdleWriter): string {
  const reached = position === undefined ? "" : ` It is at position ${position}.`;
  const last = lastMs === undefined ? "" : ` It last ran at ${seconds(lastMs)}.`;
  return `  ${describeCause(writer)}: ${describeReasons(reasons)}.${reached}${last}`;
}

function describeEdits(edits: readonly EditedRung[]): string {
  const shown = edits
    .slice(0, EDITS_SHOWN)
    .map(
      ({ file, rung, change, timeMs }) =>
        `${describeRung({ programFile: file, number: rung })}, ${change} at ${seconds(timeMs)}`,
    );
  return `Edited online: ${edits.length === 1 ? "only " : ""}${shown.join("; ")}${andMore(edits, EDITS_SHOWN, "; ")}.`;
}
