import { ACC, PRE, TIMER } from "../data-table/file-types.js";
import { FAULT } from "../runtime/faults.js";
import { add, atMost, least, less, quotient, remainder, wrap } from "../terms/integers.js";
import { and, choose, not, or } from "../terms/logic.js";
import { constant, FALSE, type Term } from "../terms/term.js";
import type { Encoder } from "./encoder.js";
import type { TableTerms } from "./table-terms.js";

const { EN, TT, DN } = TIMER;

/** Does with terms what `TimerClocks.pause` does, or with `forgets` what its `reset` does. */
export function stopClock(table: TableTerms, at: number, forgets: boolean): void {
  table.writeHidden(at, "isRunning", FALSE);
  table.writeHidden(at, "sinceUs", constant(0));
  if (forgets) table.writeHidden(at, "spareUs", constant(0));
}

export function encodeReset(table: TableTerms, at: number): void {
  table.setBits(at, EN | TT | DN, FALSE);
  table.write(at + ACC, constant(0));
  stopClock(table, at, true);
}

/** One scan of a timer. It follows instructions/timers.ts. */
export function encodeTimer(
  on: Encoder,
  at: number,
  delay: "on" | "off" | "retentive",
  tickUs: number,
): void {
  const { table, scan, power } = on;
  scan.timers.set(at, tickUs);
  const isTimed = delay === "off" ? not(power) : power;
  const [preset, accumulated] = [table.read(at + PRE), table.read(at + ACC)];
  const isInvalid = and(isTimed, or(less(preset, 0), less(accumulated, 0)));
  if (scan.fault(isInvalid, constant(FAULT.NEGATIVE_TIMER))) table.guard = table.guardAnd(not(isInvalid));

  const [wasTiming, wasDone] = [table.readFlag(at, TT), table.readFlag(at, DN)];
  const stops = delay === "retentive" ? and(not(power), wasTiming) : FALSE;
  const advances = or(and(isTimed, delay === "off" ? wasDone : not(wasDone)), stops);
  const counts = and(advances, and(wasTiming, less(accumulated, preset)));
  const sinceUs = table.readHidden(at, "sinceUs");
  const ifRunning = (term: Term): Term => choose(table.readHidden(at, "isRunning"), term, 0);
  const partUs = add(ifRunning(remainder(sinceUs, tickUs)), table.readHidden(at, "spareUs"));
  const ticks = add(ifRunning(quotient(sinceUs, tickUs)), quotient(partUs, tickUs));
  const total = choose(counts, wrap(least(preset, add(accumulated, ticks))), accumulated);
  const hasEnded = and(advances, atMost(preset, total));
  const isTiming = and(and(isTimed, advances), not(hasEnded));

  const isReset = delay === "retentive" ? FALSE : not(isTimed);
  const spareUs = choose(counts, remainder(partUs, tickUs), table.readHidden(at, "spareUs"));
  table.write(at + ACC, choose(isReset, 0, total));
  table.writeHidden(at, "spareUs", choose(isReset, 0, spareUs));
  table.writeHidden(at, "sinceUs", constant(0));
  table.writeHidden(at, "isRunning", isTiming);
  table.setBits(at, EN, power);
  table.setBits(at, TT, isTiming);
  table.setBits(at, DN, delay === "off" ? or(power, isTiming) : and(not(isReset), or(wasDone, hasEnded)));
}
