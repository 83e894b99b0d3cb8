import { ACC, COUNTER, PRE } from "../data-table/file-types.js";
import { writeBits } from "../data-table/values.js";
import type { Machine } from "../runtime/machine.js";
import type { Encoder } from "../symbolic/encoder.js";
import { encodeReset } from "../symbolic/timer-terms.js";
import { add, atMost, fitsWord, wrap } from "../terms/integers.js";
import { and, not } from "../terms/logic.js";
import { constant, FALSE, TRUE } from "../terms/term.js";
import { MICROS, coil, outputBox, prescanBits, type InstructionDefinition } from "./definition.js";
import { element, integer, stored } from "./operand-specs.js";
import { resetOthersTimer } from "./timers.js";

const { CU, CD, DN, OV, UN } = COUNTER;

function count(machine: Machine, rung: number, at: number, step: number): void {
  const { words } = machine;
  const edge = step > 0 ? CU : CD;
  if (rung && !(words[at]! & edge)) {
    const next = words[at + ACC]! + step;
    words[at + ACC] = next;
    if (words[at + ACC] !== next) markWrap(words, at, step);
  }
  writeBits(words, at, edge, rung);
  writeBits(words, at, DN, words[at + ACC]! >= words[at + PRE]!);
}

/** Counting back across the limit undoes an earlier wrap the other way. */
function markWrap(words: Int16Array, at: number, step: number): void {
  const opposite = step > 0 ? UN : OV;
  if (words[at]! & opposite) words[at]! &= ~opposite;
  else words[at]! |= step > 0 ? OV : UN;
}

function encodeCount({ table, power }: Encoder, at: number, step: number): void {
  const [edge, own, opposite] = step > 0 ? [CU, OV, UN] : [CD, UN, OV];
  table.when(and(power, not(table.readFlag(at, edge))), () => {
    const next = add(table.read(at + ACC), step);
    table.write(at + ACC, wrap(next));
    table.when(not(fitsWord(next)), () => {
      table.when(not(table.readFlag(at, opposite)), () => table.setBits(at, own, TRUE));
      table.setBits(at, opposite, FALSE);
    });
  });
  table.setBits(at, edge, power);
  table.setBits(at, DN, atMost(table.read(at + PRE), table.read(at + ACC)));
}

/** A control element's position lies where a counter's accumulator does. */
function resetCounterOrControl(machine: Machine, at: number): void {
  machine.words[at] = 0;
  machine.words[at + ACC] = 0;
}

function counter(mnemonic: string, title: string, step: 1 | -1): InstructionDefinition {
  return outputBox(mnemonic, title, {
    operands: [
      element("Counter", ["C"], "C5:0"),
      stored(integer("Preset", -32768, 32767), "Counter", PRE),
      stored(integer("Accum", -32768, 32767), "Counter", ACC),
    ],
    micros: MICROS.WORD,
    effects: () => ({ kind: "counter", step }),
    everyScan: (emit) => `${emit.call(count, emit.rung, emit.at(0), step)};`,
    meaning: (on) => on.at(0, (at) => encodeCount(on, at, step)),
    ...prescanBits(0, 0, step > 0 ? CU : CD),
  });
}

export const COUNTER_INSTRUCTIONS: readonly InstructionDefinition[] = [
  counter("CTU", "Count Up", 1),
  counter("CTD", "Count Down", -1),
  coil("RES", "Reset", {
    operands: [{ ...element("Structure", ["T", "C", "R"], "T4:0"), access: "write" }],
    micros: MICROS.WORD,
    effects: () => ({ kind: "reset" }),
    whenTrue: (emit) =>
      `${emit.call(emit.address(0).type === "T" ? resetOthersTimer : resetCounterOrControl, emit.at(0))};`,
    meaning: (on) =>
      on.at(0, (at) => {
        if (on.address(0).type === "T") return encodeReset(on.table, at);
        for (const word of [at, at + ACC]) on.table.write(word, constant(0));
      }),
  }),
];
