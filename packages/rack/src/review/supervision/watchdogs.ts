// Small watchdogs for what `superviseLink` does not cover. Each only turns a new alarm bit on.
import type { Allocator } from "./allocator.js";
import { branch, type NewRung, series, timerOn, transferBit } from "./rung-text.js";

/** Longer than the second between two of side-connect's status copies, and shorter than a transfer's timeout. */
const QUIET_MS = 3000;

interface Watchdog {
  readonly alarm: string;
  readonly rungs: readonly NewRung[];
}

/** An alarm that is on while any of some conditions is. `subject` is what it watches, such as "slave 3". */
export function alarmRung(free: Allocator, conditions: readonly string[], subject: string): Watchdog {
  const alarm = free.bit(`${subject} BAD`, `No good data from ${subject}`);
  return {
    alarm,
    rungs: [
      {
        comment: `This bit is on while there is no good data from ${subject}.`,
        text: series(branch(...conditions), `OTE ${alarm}`),
      },
    ],
  };
}

/** An alarm for a card whose BTR has not ended well for a while. */
export function cardWatchdog(free: Allocator, control: string, subject: string): Watchdog {
  const timer = free.timer(`${subject} QUIET`, `Time since the last read of ${subject}`);
  const comment = `The timer starts again with each good read of ${subject}.`;
  const { alarm, rungs } = alarmRung(free, [`XIC ${timer}/DN`], subject);
  return {
    alarm,
    rungs: [{ comment, text: `XIO ${transferBit(control, "DN")} ${timerOn(timer, QUIET_MS)}` }, ...rungs],
  };
}

/** An alarm for a word that has stopped changing, such as a side-connect module's scan counter. */
export function changeWatchdog(free: Allocator, word: string, subject: string): Watchdog {
  const last = free.word(`${subject} LAST`, `Last value of ${word}`);
  const timer = free.timer(`${subject} QUIET`, `Time since ${word} changed`);
  const { alarm, rungs } = alarmRung(free, [`XIC ${timer}/DN`], subject);
  const comment = `The timer starts again each time that ${word} changes.`;
  return {
    alarm,
    rungs: [
      { comment, text: branch(`EQU ${word} ${last} ${timerOn(timer, QUIET_MS)}`, `MOV ${word} ${last}`) },
      ...rungs,
    ],
  };
}
