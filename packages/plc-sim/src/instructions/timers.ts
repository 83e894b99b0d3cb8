import type { Emitter } from "../compiler/emitter.js";
import { formatAddress } from "../data-table/address.js";
import { ACC, PRE, TIMER } from "../data-table/file-types.js";
import { FAULT } from "../runtime/faults.js";
import type { Machine } from "../runtime/machine.js";
import { slotOf } from "../runtime/timer-clocks.js";
import { encodeTimer } from "../symbolic/timer-terms.js";
import { constant, FALSE } from "../terms/term.js";
import { MICROS, outputBox, type InstructionDefinition } from "./definition.js";
import { element, integer, stored, type SettingSpec } from "./operand-specs.js";

const { EN, TT, DN } = TIMER;

/** Its value is the length of a tick in microseconds. */
const TIME_BASE: SettingSpec = {
  kind: "setting",
  label: "Time Base",
  expected: "1.0 or 0.01",
  read: (upper) => ([1, 0.01].includes(Number(upper)) ? Number(upper) * 1e6 : undefined),
};

/** Adds the time since the timer was last scanned, if it was timing then. True once it reaches its preset. */
function advance(machine: Machine, at: number, tickUs: number): boolean {
  const { words, timers, nowUs } = machine;
  machine.settled.isStirred = true;
  const preset = words[at + PRE]!;
  const accumulated = words[at + ACC]!;
  if (words[at]! & TT && accumulated < preset)
    words[at + ACC] = Math.min(preset, accumulated + timers.ticks(at, nowUs, tickUs));
  const isDone = words[at + ACC]! >= preset;
  if (isDone) timers.pause(at);
  else timers.run(at, nowUs);
  return isDone;
}

function isValid(machine: Machine, at: number): boolean {
  const { words } = machine;
  if ((words[at + PRE]! | words[at + ACC]!) >= 0) return true;
  const timer = formatAddress(machine.layout.elementAt(at));
  const values = `preset ${words[at + PRE]}, accumulator ${words[at + ACC]}`;
  machine.majorFault(FAULT.NEGATIVE_TIMER, `Timer ${timer} holds a negative value (${values}).`);
  return false;
}

/** Resets a timer for RES. Another rung may start the timer's clock, so the RES's group never settles. */
export function resetOthersTimer(machine: Machine, at: number): void {
  machine.settled.isStirred = true;
  resetTimer(machine, at);
}

function resetTimer(machine: Machine, at: number): void {
  machine.words[at]! &= ~(EN | TT | DN);
  machine.words[at + ACC] = 0;
  machine.timers.reset(at);
}

/** In most scans a running timer only gains a part of a tick, and none of its words change. */
function timeWhileTrue(machine: Machine, at: number, tickUs: number): void {
  const { words } = machine;
  const accumulated = words[at + ACC]!;
  const isTiming =
    (words[at]! & (EN | TT | DN)) === (EN | TT) && accumulated >= 0 && accumulated < words[at + PRE]!;
  if (isTiming && machine.timers.runsWithinTick(at, machine.nowUs, tickUs)) machine.settled.isStirred = true;
  else updateWhileTrue(machine, at, tickUs);
}

function updateWhileTrue(machine: Machine, at: number, tickUs: number): void {
  if (!isValid(machine, at)) return;
  const status = machine.words[at]!;
  if (status & DN) machine.timers.pause(at);
  const isDone = (status & DN) !== 0 || advance(machine, at, tickUs);
  machine.words[at] = (status & ~TT) | EN | (isDone ? DN : TT);
}

function onDelay(machine: Machine, rung: number, at: number, tickUs: number): void {
  if (rung) timeWhileTrue(machine, at, tickUs);
  else resetTimer(machine, at);
}

function retentive(machine: Machine, rung: number, at: number, tickUs: number): void {
  if (rung) return timeWhileTrue(machine, at, tickUs);
  // The scan that started the timer counted no time, so the scan that stops it must.
  const isDone = (machine.words[at]! & TT) !== 0 && advance(machine, at, tickUs);
  machine.words[at] = (machine.words[at]! & ~(EN | TT)) | (isDone ? DN : 0);
  machine.timers.pause(at);
}

function offDelay(machine: Machine, rung: number, at: number, tickUs: number): void {
  const { words } = machine;
  if (rung) {
    resetTimer(machine, at);
    words[at]! |= EN | DN;
  } else if (isValid(machine, at)) {
    if (!(words[at]! & DN)) machine.timers.pause(at);
    const isTiming = (words[at]! & DN) !== 0 && !advance(machine, at, tickUs);
    words[at] = (words[at]! & ~(EN | TT | DN)) | (isTiming ? TT | DN : 0);
  }
}

/** Most of a plant's on-delays time an alarm that is absent, and need no call to reset them once more. */
function unlessIdle(emit: Emitter): string {
  const { at } = emit.span(0, 1);
  return `if((${emit.rung}|w[${at}]&${EN | TT | DN}|w[${at + ACC}]|m.timers.holdsTime[${slotOf(at)}])!==0)`;
}

const BEHAVIOURS = { on: onDelay, off: offDelay, retentive };

function timer(mnemonic: string, title: string, delay: keyof typeof BEHAVIOURS): InstructionDefinition {
  return outputBox(mnemonic, title, {
    operands: [
      element("Timer", ["T"], "T4:0"),
      TIME_BASE,
      stored(integer("Preset", -32768, 32767), "Timer", PRE),
      stored(integer("Accum", -32768, 32767), "Timer", ACC),
    ],
    micros: MICROS.WORD,
    effects: (_, base) => ({ kind: "timer", delay, tickUs: base.value! }),
    everyScan: (emit) =>
      `${delay === "on" && emit.isFixed(0) ? unlessIdle(emit) : ""}${emit.call(BEHAVIOURS[delay], emit.rung, emit.at(0), emit.setting(1))};`,
    prescan(words, at) {
      const start = at(0) >> 4;
      words[start]! &= ~(EN | TT);
      if (delay === "retentive") return;
      words[start]! &= ~DN;
      words[start + ACC] = delay === "on" ? 0 : words[start + PRE]!;
    },
    meaning: (on) => on.at(0, (at) => encodeTimer(on, at, delay, on.setting(1))),
    prescanMeaning: (on) =>
      on.at(0, (at) => {
        on.table.setBits(at, delay === "retentive" ? EN | TT : EN | TT | DN, FALSE);
        if (delay !== "retentive")
          on.table.write(at + ACC, delay === "on" ? constant(0) : on.table.read(at + PRE));
      }),
  });
}

export const TIMER_INSTRUCTIONS: readonly InstructionDefinition[] = [
  timer("TON", "Timer On Delay", "on"),
  timer("TOF", "Timer Off Delay", "off"),
  timer("RTO", "Retentive Timer On", "retentive"),
];
