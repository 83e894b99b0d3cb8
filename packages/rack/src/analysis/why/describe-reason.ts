import { describeErrorCode } from "@mvi71/module";
import { describeCause, seconds, shortened } from "./describe-cause.js";
import type { Need, SeenValue, StopReason, Test } from "./why.js";

type Reason<Kind extends StopReason["kind"]> = Extract<StopReason, { kind: Kind }>;

/** Says, as one clause for each reason, why a link has stopped or a rung does not write. */
export function describeReasons(reasons: readonly StopReason[]): string {
  return reasons.map(describeReason).join("; ");
}

function describeReason(reason: StopReason): string {
  switch (reason.kind) {
    case "mode":
      return describeCause(reason);
    case "module":
      if (reason.state === "failed") return "the module has failed";
      return reason.state === "exited" ? "the module's program has stopped" : `the module is ${reason.state}`;
    case "fault":
      return `the fault ${reason.fault}`;
    case "error":
      return `error ${reason.code}, ${describeErrorCode(reason.code)}`;
    case "rung-false":
      return describeFalseRung(reason);
    case "bypassed":
      return describeBypass(reason);
    case "not-scanned":
      return reason.uncalledFile === undefined
        ? "its rung is not being scanned"
        : `file ${reason.uncalledFile} is not being scanned, and no JSR calls it`;
    case "not-rearmed":
      return describeSpent(reason);
    case "control-held":
      return `${reason.control} holds it back, with ${reason.bits.join(" and ")} set at position ${reason.position} of ${reason.length}`;
    case "points-elsewhere":
      return `it points ${reason.target ? `at ${reason.target}` : "outside its file"} (${reason.pointers.map(describeValue).join(", ")})`;
    case "overwritten":
      return `it does write, but ${describeCause(reason.by)} then writes over it`;
    case "not-scanned-yet":
      return "its rung is new, and has not been scanned yet";
    case "not-simulated":
      return "the rung names it, but is skipped for an instruction that is not simulated";
    case "not-requested":
      return "the ladder completes no such transfer";
    case "port-stopped":
      return "the port has stopped, as the backplane fail count was reached";
    case "disabled":
      return "the ladder has disabled that slave";
    case "not-sent":
      return "the command is waiting behind others";
    case "no-request":
      return "the master has stopped writing it";
    case "rack-lost":
      return "its rack is lost or inhibited";
  }
}

function describeFalseRung({ conditions, needs, of, scannedMs }: Reason<"rung-false">): string {
  const need = needs ?? { all: conditions.map((instruction) => ({ instruction, values: [] })) };
  const parts = "all" in need ? need.all : [need];
  const tests = parts.filter((part): part is Test => "instruction" in part);
  const [first] = tests;
  const clause =
    tests.length < parts.length
      ? `it needs ${describeNeed(need)}`
      : tests.length === 1 && first!.isOneShot
        ? `${first!.instruction} stays false until the conditions before it go false and then true again`
        : `${tests.map(describeTest).join(" and ")} ${tests.length > 1 ? "are" : "is"} false`;
  const when = scannedMs === undefined ? "" : `, as last scanned at ${seconds(scannedMs)}`;
  return `${of ? `for ${describeCause(of)}, ` : ""}${clause}${when}`;
}

function describeNeed(need: Need): string {
  if ("instruction" in need) return describeTest(need);
  const [parts, word] = "all" in need ? [need.all, " and "] : [need.any, " or "];
  return parts
    .map((part) => ("instruction" in part ? describeTest(part) : `[${describeNeed(part)}]`))
    .join(word);
}

function describeTest({ instruction, values, isContact, isOneShot }: Test): string {
  // The state of a contact's bit follows from its outcome, but a pointer that picks the bit does not.
  const isTold = isContact && values.length === 1;
  const details = isTold ? [values[0]!.symbol ?? [], notesOn(values[0]!)].flat() : values.map(describeValue);
  if (isOneShot) details.push("waiting for a false rung");
  return `${shortened(instruction)}${details.length > 0 ? ` (${details.join(", ")})` : ""}`;
}

function describeValue(seen: SeenValue): string {
  const { point, symbol, value } = seen;
  return [
    `${symbol ?? point} = ${typeof value === "string" ? JSON.stringify(value) : value}`,
    ...notesOn(seen),
  ].join(", ");
}

function notesOn({ timer, isForced }: SeenValue): string[] {
  return [...(timer ? [`timed ${timer[0]} of ${timer[1]}`] : []), ...(isForced ? ["forced"] : [])];
}

function describeBypass({ by, isZone, isTrue, tests }: Reason<"bypassed">): string {
  const because = `, as ${tests.map(describeTest).join(" and ")} ${tests.length > 1 ? "are" : "is"} ${isTrue}`;
  return `${describeCause(by)} ${isZone ? "has switched its zone off" : "leaves its rung out"}${tests.length > 0 ? because : ""}`;
}

function describeSpent({ doneControl, trueSinceMs, isNeverFalse, starts }: Reason<"not-rearmed">): string {
  const done = doneControl ? `${doneControl} is still done: ` : "";
  if (isNeverFalse && starts === 1) return `${done}it never sees a false rung, so it ran only once`;
  if (isNeverFalse)
    return `${done}it never sees a false rung, and moves on only when its rung goes from false to true`;
  const since = trueSinceMs === undefined ? "stays true" : `has been true since ${seconds(trueSinceMs)}`;
  return `${done}its rung ${since}, and must go false before it moves on again`;
}
