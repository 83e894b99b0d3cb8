import { counted } from "@mvi71/module";
import type { Program } from "@mvi71/plc-sim";
import { explainStalledTransfer } from "../../analysis/diagnosis/explain-stalled-transfer.js";
import { inWords } from "../../base/lists.js";
import { formatSlot, sameSlot } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { atSlot, describeFaultPlace, describePlace, type FindingPlace } from "../../inspect/finding.js";
import { describeRungs } from "../../inspect/rung-lists.js";
import { describeSteps } from "../steps/index.js";
import type { Trial } from "./experiment.js";
import { noticedLate, staleHoldsOutput, staleResumed, staleUnnoticed, zerosRead } from "./explain-stale.js";
import { addressOf, describeConditions, ladderName, roughly } from "./names.js";
import type { Stall } from "./recovery.js";
import type { SteadyState } from "./steady-state.js";
import type { Case, WeaknessWords } from "./weakness-words.js";
import type { WeaknessCode } from "./weakness-codes.js";
import type { Weakness } from "./weaknesses.js";
import { valueAt } from "./write-watch.js";

const RACE_CAUSE =
  "Rungs before and after that place see the transfer differently in one scan. Look for a DN bit, an EN bit or a buffer that is examined on more than one rung.";

export function explainWeakness(plan: RackPlan, steady: SteadyState, weakness: Weakness): WeaknessWords {
  const words = EXPLAINERS[weakness.code]({
    ...weakness,
    plan,
    program: plan.program,
    steady,
    trial: weakness.shownBy[0],
  });
  const place =
    words.place ?? (words.rungs.length === 0 ? modulePlace(plan, weakness.failure?.module) : undefined);
  return { ...words, ...(place && { place }) };
}

/** Says so, if the finding hangs on something that the audit guessed. */
export function describeDependence(
  { program }: RackPlan,
  { differsWith, shownBy }: Weakness,
): string | undefined {
  if (differsWith.length === 0) return undefined;
  const list = differsWith.map(describeConditions).join(", or ");
  const estimate = differsWith.some(({ guess }) => guess === "scan-time")
    ? ` We estimate your scan at ${program.estimatedScanMs}ms.`
    : "";
  return `${shownBy[0].conditions.guess ? "It shows only" : "It does not show"} with ${list}.${estimate}`;
}

function modulePlace({ modules, title }: RackPlan, name: string | undefined): FindingPlace {
  const { slot } = modules.find((module) => module.name === name) ?? modules[0] ?? {};
  return slot ? atSlot(slot) : { kind: "file", file: title };
}

/** The indexes of the rungs that touch any of some addresses, or only of those that write them. */
function rungsUsing(program: Program, addresses: readonly string[], onlyWriters = false): number[] {
  const uses = addresses.flatMap((address) => program.usesOf(address));
  return uses.flatMap(({ rung, access }) =>
    onlyWriters && access === "read" ? [] : program.rungs.indexOf(rung),
  );
}

function writersOf(program: Program, ...addresses: string[]): number[] {
  return rungsUsing(program, addresses, true);
}

function staleServed({ program, steady, trial }: Case): WeaknessWords {
  const { serving, lengthMs } = trial.outcome.seen!;
  const { failCount, failCountPlace } = steady.modules.find(({ name }) => name === serving[0]!.module)!;
  const doings = serving.map(({ port, writes }) => {
    const paths = writes.map((index) => steady.paths[index]!);
    if (paths.length === 0) return `port ${port} still serves the ladder's last data to its master`;
    const sources = inWords(
      paths.flatMap(({ values }) => values.map((value) => ladderName(program, value))),
      2,
    );
    return `port ${port} still writes the last ${sources} to ${inWords(paths.map(({ slave }) => `slave ${slave}`))}`;
  });
  return {
    rungs: [],
    place: failCountPlace,
    problem: `After ${roughly(lengthMs)}, ${inWords(doings)}. Backplane Fail Count is ${failCount}${failCount === 0 ? ", which never stops the ports" : ""}.`,
    consequence:
      "The far end sees a healthy line, so its own timeout never trips, and it goes on acting on old data.",
    fix: `Backplane Fail Count is at ${describePlace(failCountPlace)}.`,
  };
}

function zerosWritten({ program, steady, trial }: Case): WeaknessWords {
  const zeros = trial.outcome.seen!.zerosWritten.map((zero) => ({ ...zero, ...valueAt(steady, zero) }));
  const [first] = zeros as [(typeof zeros)[number]];
  const { port, index } = first.of;
  const isMadeUp = addressOf(program, first.at!) in steady.values;
  const points = inWords(zeros.map(({ point }) => point));
  return {
    rungs: zeros.flatMap(({ at }) => writersOf(program, addressOf(program, at!))),
    place: { kind: "command", port, index },
    subject: points,
    problem: `The module writes 0 to ${points}, while ${ladderName(program, first)} holds ${first.wanted}${isMadeUp ? ", a test value that the audit put there as an operator might" : ""}. It sends the command before the ladder's block ${first.block} has arrived.`,
    consequence: "The device gets a stop or a zero setpoint that nobody asked for.",
    fix: "Do not change the command to Enable 2, which loses a stop that is given during a boot.",
  };
}

function writeLost({ program, steady, trial, failure }: Case): WeaknessWords {
  const lost = trial.outcome.lostWrites!.map((one) => ({ ...one, ...valueAt(steady, one) }));
  const [first] = lost as [(typeof lost)[number]];
  const { port, index, isQueued, isEvent } = first.of;
  const why = isEvent
    ? "The ladder sends the value as an event, once, and does not send it again when that fails."
    : isQueued
      ? "The command has Enable 0, and the ladder does not queue it again."
      : failure!.fault === "exception"
        ? "The command has Enable 2, so it goes only when its data changes, and an exception counts as a reply."
        : "The command has Enable 2, so it goes only when its data differs from what the module last sent. After a boot the module takes that to be zeros.";
  const change = trial.outcome.deed ? `During the failure, ${inWords(describeDeed(trial))}. ` : "";
  return {
    rungs: lost.flatMap(({ at }) => writersOf(program, addressOf(program, at!))),
    ...(!isEvent && { place: { kind: "command", port, index } }),
    cause: isEvent ? "event" : isQueued ? "queued" : "on-change",
    subject: inWords(lost.map(({ point }) => point)),
    problem: `${change}Long after the failure has cleared, ${ladderName(program, first)} commands ${first.wanted}, and ${first.point} still holds ${first.holds}. ${why}`,
    consequence: `The device goes on with a value that the ladder has withdrawn${first.wanted === 0 ? ", so a stop never reaches it" : ""}.`,
    fix: isEvent
      ? "Only you can say for how long such a command should be tried again."
      : "Do not change the command to Enable 1, which can write zeros after a boot.",
  };
}

function describeDeed({ outcome }: Trial): string[] {
  const steps = outcome.deed!.filter((step) => !("wait" in step));
  return describeSteps({ steps, names: {}, settings: [] });
}

function transferRungs({ program, plan }: Case, stall: Stall): number[] {
  const last = stall.module?.last;
  const slot = stall.card ?? plan.modules.find(({ name }) => name === stall.module?.name)?.slot;
  const controls = program.blockTransfers.flatMap((transfer) =>
    sameSlot(transfer, slot) ? transfer.control : [],
  );
  return rungsUsing(program, last ? [last.control] : controls);
}

function describeStall({ module, card, points }: Stall): string {
  if (card) return `the transfers to card ${formatSlot(card)} stop`;
  if (!module)
    return points.length > 0 ? `fresh data does not reach ${inWords(points)}` : "a command is no longer sent";
  const what =
    module.state === "running" ? "the block cycle stops" : "the module never gets its configuration";
  if (!module.last) return what;
  const ending = { done: "ends in DN", error: "ends in ER", cancelled: "is cancelled" }[module.last.phase];
  return `${what}: the last transfer is the ${module.last.direction === "read" ? "BTR" : "BTW"} of ${module.last.control}, which ${ending}`;
}

/** "at 3 of 12 moments in the block cycle" */
function describeShare({ trial, shownBy, tried }: Case): string {
  if (trial.kind !== "sweep") return "";
  const count = (trials: readonly Trial[]): number =>
    new Set(
      trials.flatMap((one) =>
        one.kind === "sweep" && one.conditions === trial.conditions ? one.moment : [],
      ),
    ).size;
  return `, at ${count(shownBy)} of ${counted(count(tried), "moment")} tried in the block cycle`;
}

function afterFailure(it: Case): string {
  const { failure, trial } = it;
  if (!failure) return "When a transfer ends between two rungs";
  if (trial.kind === "visit") {
    const deeds = describeDeed(trial);
    return `When you ${deeds.length > 4 ? `${deeds.at(-1)}, after ${counted(deeds.length - 1, "other step")}` : inWords(deeds)}`;
  }
  if (failure.fault === "boot") return `After a boot${describeShare(it)}`;
  const isSingle = failure.fault === "checksum" && trial.kind === "sweep" && trial.isShort;
  return `After ${isSingle ? "a single error" : `a failure of ${roughly(trial.outcome.lengthMs)}`}${describeShare(it)}`;
}

function noRecovery(it: Case): WeaknessWords {
  const { program } = it;
  const stall = it.trial.outcome.stall!;
  const traced = stall.cause && explainStalledTransfer(program, stall.cause);
  const inTable = stall.points.filter((point) => program.findAddress(point));
  const rungs = traced?.rungs ?? [
    ...transferRungs(it, stall),
    ...rungsUsing(program, stall.module ? [] : inTable),
  ];
  return {
    rungs,
    cause: stall.cause?.holds[0]?.address ?? String(stall.module?.name),
    problem: `${afterFailure(it)}, ${describeStall(stall)}. Nothing has mended it ${roughly(stall.waitedMs)} later.${traced ? ` ${traced.cause}` : ""}`,
    consequence: "The data stays frozen after the cause has gone, until somebody steps in.",
    fix:
      rungs.length > 0
        ? `Start from ${describeRungs(program, rungs)}.`
        : "Find what the failure latched or disabled.",
  };
}

function faultsProcessor(it: Case): WeaknessWords {
  const fault = it.trial.outcome.majorFault!;
  const rung = it.program.rungs.findIndex(
    ({ programFile, number }) => programFile === fault.programFile && number === fault.rung,
  );
  return {
    rungs: rung < 0 ? [] : [rung],
    cause: `${fault.code} ${rung}`,
    problem: `${afterFailure(it)}, the processor has major fault ${fault.code}${describeFaultPlace(fault)}. ${fault.cause}`,
    consequence: "The whole program stops and its outputs drop, until somebody clears the fault.",
    fix: it.failure
      ? `Only you can say what the ladder should do with that value. Decide that${describeFaultPlace(fault).replace(" at ", " in ") || " in the fault routine"}.`
      : RACE_CAUSE,
  };
}

function race(it: Case): WeaknessWords {
  const { stall, majorFault, slowedToMs } = it.trial.outcome;
  const gaps = it.shownBy.flatMap(({ conditions: { transfersEnd } }) =>
    typeof transfersEnd === "object" ? transfersEnd.rungIndex : [],
  );
  const when =
    gaps.length > 0
      ? `When a transfer ends just before ${describeRungs(it.program, gaps)}`
      : `${afterFailure(it)}${it.failure ? ", with transfers ending between rungs" : ""}`;
  const [what, result] = majorFault
    ? ["the ladder mixes up two blocks, and faults", "the processor will stop"]
    : slowedToMs
      ? [
          `the block cycle is held up, and slows to a block each ${roughly(slowedToMs)} on average`,
          "the data will be late",
        ]
      : stall!.module
        ? [describeStall(stall!), "the data will freeze"]
        : [`wrong data lands in ${inWords(stall!.points)}`, "values will be wrong for a moment"];
  return {
    rungs: gaps.length > 0 ? gaps : stall ? transferRungs(it, stall) : [],
    problem: `${when}, ${what}.`,
    consequence: `On a PLC-5 a transfer can end between any two rungs, so this will happen now and then, and ${result}.`,
    fix: RACE_CAUSE,
  };
}

const EXPLAINERS: Readonly<Record<WeaknessCode, (it: Case) => WeaknessWords>> = {
  "no-recovery": noRecovery,
  "faults-processor": faultsProcessor,
  "stale-unnoticed": staleUnnoticed,
  "stale-holds-output": staleHoldsOutput,
  "write-lost": writeLost,
  "stale-resumed": staleResumed,
  "noticed-late": noticedLate,
  "stale-served": staleServed,
  "zeros-read": zerosRead,
  "zeros-written": zerosWritten,
  race,
};
