// The words for the findings about values that have stopped updating, or dropped to zero.
import { instructionText, type Program } from "@mvi71/plc-sim";
import { spanOf } from "../../analysis/ladder/bits.js";
import { graphOf } from "../../analysis/ladder/graph.js";
import { instructionAt } from "../../analysis/ladder/operations.js";
import { inWords } from "../../base/lists.js";
import { named } from "../../inspect/address-names.js";
import { atRung } from "../../inspect/finding.js";
import { describeRungs } from "../../inspect/rung-lists.js";
import type { Alarm } from "./alarm-watch.js";
import type { Case, WeaknessWords } from "./weakness-words.js";
import { addressOf, addressOfSource, namesOfBits, roughly } from "./names.js";
import type { SignalStop } from "./signal-stop.js";
import type { Effect } from "./twins.js";

/** An effect in words. */
interface Told {
  readonly rungs: number[];
  readonly where: string;
  readonly values: string;
  readonly isPlural: boolean;
  /** What it decides, without the values' own copies. It is empty if they are only shown. */
  readonly decided: string;
}

function tell({ program, steady }: Case, { bits, values }: Effect): Told {
  const rungs = values.flatMap(({ readers }) => readers.map(({ rung }) => rung));
  const names = [
    ...new Set(
      values.map((one) => named(program, addressOfSource(program, steady.sources[one.source]!, one))),
    ),
  ];
  const decided = namesOfBits(program, steady, bits).filter((name) => !names.includes(name));
  return {
    rungs,
    where: describeRungs(program, rungs),
    values: inWords(names),
    isPlural: names.length > 1,
    decided: inWords(decided),
  };
}

function nameOf(program: Program, { at, mask }: Alarm): string {
  return named(program, addressOf(program, at, mask));
}

function writersOf(program: Program, alarm: Alarm): number[] {
  return graphOf(program)
    .rungsWriting([spanOf(alarm)])
    .map((rung) => program.rungs.indexOf(rung));
}

function engineersPart({ where, decided, values }: Told, when: string): string {
  return `Only you can say what ${decided ? `should happen to ${decided}` : `to do with ${values}`} ${when}. Decide that in ${where}.`;
}

function describeStop({ program, failure }: Case, stop: SignalStop): string {
  const at = (...rungs: readonly number[]): string => describeRungs(program, rungs);
  switch (stop.kind) {
    case "no-error-word":
      return `The ladder never gets the command's error code, because port ${failure!.port}'s Command Error Pointer leads to no word that it keeps.`;
    case "unexamined":
      if (stop.address !== undefined)
        return `The error code, ${stop.value}, arrives in ${named(program, stop.address)}, and no rung makes an alarm of it.`;
      return failure!.fault === "rack"
        ? "No rung makes an alarm of the rack's fault bit."
        : "No rung makes an alarm of transfers that have stopped.";
    case "let-through":
      return `The error code, ${stop.value}, arrives in ${named(program, stop.address)}, but ${instructionText(instructionAt(program, stop))} in ${at(stop.rung)} takes it for no error.`;
    case "overridden": {
      const holder =
        stop.address === undefined
          ? instructionText(instructionAt(program, stop))
          : `${named(program, stop.address)}, which stays at ${stop.value},`;
      return `${named(program, stop.signal)} shows the failure, but ${holder} holds ${at(stop.rung)} ${stop.isTrue}.`;
    }
    case "overwritten":
      return `${named(program, stop.address)} is set by ${at(stop.rung)}, but written again by ${at(...stop.by)} in the same scan.`;
    case "unused-timer":
      return `The watchdog ${named(program, stop.address)}, in ${at(stop.rung)}, runs out, but no alarm follows from that.`;
    case "restarted-timer":
      return `The watchdog ${named(program, stop.address)} never runs out, because ${at(stop.rung)} goes on restarting it.`;
    case "slow-timer":
      return `The watchdog ${named(program, stop.address)}, in ${at(stop.rung)}, is still timing, because its preset is so long.`;
  }
}

export function staleUnnoticed(it: Case): WeaknessWords {
  const { inUse, held, lengthMs } = it.trial.outcome.seen!;
  const { signalStop } = it;
  const told = tell(it, inUse);
  const { rungs, where, values, isPlural, decided } = told;
  const kept = inWords(namesOfBits(it.program, it.steady, held.bits));
  return {
    rungs,
    cause:
      signalStop!.kind === "unexamined" && signalStop!.address === undefined ? "unwatched" : signalStop!.kind,
    subject: values,
    problem: `${values} ${isPlural ? "freeze" : "freezes"}, and nothing notices in ${roughly(lengthMs)}. ${describeStop(it, signalStop!)} The ladder goes on using ${isPlural ? "them" : "it"} in ${where}.`,
    consequence: kept
      ? `The last reading keeps ${kept} on.`
      : decided
        ? `The last reading goes on deciding ${decided}.`
        : "The last reading goes on looking like a live one.",
    fix: engineersPart(told, "while the data is bad"),
  };
}

export function staleHoldsOutput(it: Case): WeaknessWords {
  const { held, noticed, lengthMs } = it.trial.outcome.seen!;
  const told = tell(it, held);
  const kept = inWords(namesOfBits(it.program, it.steady, held.bits));
  const [alarm] = noticed as [Alarm];
  return {
    rungs: told.rungs,
    subject: kept,
    problem: `${nameOf(it.program, alarm)} ${alarm.afterMs > 0 ? `notices after ${roughly(alarm.afterMs)}` : "is in alarm"}, but ${roughly(lengthMs)} into the failure the frozen ${told.values} still ${told.isPlural ? "keep" : "keeps"} ${kept} on, through ${told.where}.`,
    consequence:
      "Another last reading would have turned it off. No new one can come, so it runs on for as long as the failure lasts.",
    fix: engineersPart({ ...told, decided: kept }, "while the data is bad"),
  };
}

export function staleResumed(it: Case): WeaknessWords {
  const { program } = it;
  const resumed = it.trial.outcome.seen!.resumed!;
  const { alarm, afterMs, reset } = resumed;
  const change = reset
    ? `stays reset when you press ${named(program, reset.point)}`
    : `changes back at ${roughly(afterMs)}`;
  const { rungs, where, values, decided } = tell(it, resumed);
  const writers = writersOf(program, alarm);
  const why =
    it.failure!.fault === "btw" && !reset
      ? " One BTR still gets through each time that a BTW times out."
      : "";
  return {
    rungs: [...rungs, ...writers],
    place: atRung(program.rungs[Math.min(...rungs)]!),
    subject: nameOf(program, alarm),
    problem: `${nameOf(program, alarm)} notices after ${roughly(alarm.afterMs)}, but ${change} while the failure lasts.${why} The ladder then uses the frozen ${values} again, in ${where}.`,
    consequence: `An old reading passes for a new one${decided && `, and decides ${decided} again`}.`,
    fix: `The alarm is cleared in ${describeRungs(program, writers)}.`,
  };
}

export function noticedLate(it: Case): WeaknessWords {
  const { program } = it;
  const { noticed, beforeAlarm } = it.trial.outcome.seen!;
  const [alarm] = noticed as [Alarm];
  const { where, values, decided } = tell(it, beforeAlarm);
  return {
    rungs: writersOf(program, alarm),
    subject: nameOf(program, alarm),
    problem: `${nameOf(program, alarm)} is the first to notice, after ${roughly(alarm.afterMs)}. Until then the ladder uses the frozen ${values}, in ${where}.`,
    consequence: `For all that time the last reading ${decided ? `decides ${decided}` : "looks like a live one"}.`,
    fix: `Only you can say whether that delay is meant. A time base of 1.0 counts seconds, and 0.01 hundredths.`,
  };
}

export function zerosRead(it: Case): WeaknessWords {
  const told = tell(it, it.trial.outcome.seen!.zerosRead);
  const { rungs, where, values, isPlural, decided } = told;
  return {
    rungs,
    subject: values,
    problem: `${values} ${isPlural ? "drop" : "drops"} to 0, as the module sends its cleared database before its first poll. The ladder uses the 0 in ${where}.`,
    consequence: `It passes for a real reading${decided && `, and changes ${decided}`}.`,
    fix: engineersPart(told, "until the first poll after a boot"),
  };
}
