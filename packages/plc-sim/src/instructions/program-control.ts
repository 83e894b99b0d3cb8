import type { Emitter } from "../compiler/emitter.js";
import { STATUS } from "../data-table/status-file.js";
import { FAULT } from "../runtime/faults.js";
import type { Machine } from "../runtime/machine.js";
import type { Encoder } from "../symbolic/encoder.js";
import { add, atMost, less } from "../terms/integers.js";
import { and, choose, not } from "../terms/logic.js";
import { constant, FALSE, type Term, TRUE } from "../terms/term.js";
import { MICROS, coil, contact, outputBox, type InstructionDefinition } from "./definition.js";
import type { Effects } from "./effects.js";
import { integer, word, wordSource } from "./operand-specs.js";

const LABEL = integer("Label", 0, 9999, /^Q\d*:/);

function missingLabel(machine: Machine, label: number): void {
  machine.majorFault(FAULT.MISSING_LABEL, `JMP ${label} has no LBL ${label} in its program file.`);
}

function enableInterrupts(machine: Machine): void {
  machine.enableInterrupts();
}

function isInRange(index: number, terminal: number, step: number): boolean {
  return step < 0 ? index >= terminal : index <= terminal;
}

/** Sets the index of a FOR, and tells whether the loop's rungs are to run. */
function setIndex(emit: Emitter, value: string): string {
  return emit.pure(isInRange, `${emit.word(1)}=${value}`, emit.word(3), emit.word(4));
}

/** As `setIndex`. The test sees the sum before it wraps, as the scan's does. */
function encodeIndex(on: Encoder, value: Term): Term {
  on.follow(1, 3, 4);
  on.assign(1, { term: value, range: "integer" });
  const [terminal, step] = [on.word(3), on.word(4)];
  return choose(less(step, 0), atMost(terminal, value), atMost(value, terminal));
}

function leaveLoop({ scan: { file } }: Encoder): void {
  file.jump(file.loop.last + 1);
}

function bareCoil(
  mnemonic: string,
  title: string,
  kind: "break" | "zone" | "end" | "other",
  behaviour: Partial<InstructionDefinition>,
): InstructionDefinition {
  const effects = (): Effects => ({ kind });
  return coil(mnemonic, title, { operands: [], micros: MICROS.WORD, effects, ...behaviour });
}

export const PROGRAM_CONTROL_INSTRUCTIONS: readonly InstructionDefinition[] = [
  coil("JMP", "Jump", {
    operands: [LABEL],
    micros: MICROS.WORD,
    effects: (label) => ({ kind: "jump", label: label.value! }),
    whenTrue: (emit) =>
      emit.flow.jumpToLabel(emit.setting(0)) ?? `${emit.call(missingLabel, emit.setting(0))};`,
    meaning(on) {
      const target = on.scan.file.plan.labels.get(on.setting(0));
      if (target === undefined) on.scan.fault(TRUE, constant(FAULT.MISSING_LABEL));
      else on.scan.file.jump(target);
    },
  }),
  contact("LBL", "Label", {
    operands: [LABEL],
    micros: MICROS.BIT,
    effects: (label) => ({ kind: "label", label: label.value! }),
    test: () => "1",
    meaning: () => {},
  }),
  outputBox("FOR", "For Loop", {
    operands: [
      LABEL,
      word("Index", "read-write"),
      wordSource("Initial Value"),
      wordSource("Terminal Value"),
      wordSource("Step Size"),
    ],
    micros: MICROS.MULTIPLY,
    effects: (label) => ({ kind: "loop", label: label.value! }),
    everyScan(emit) {
      const enter = emit.guarded(() => `t=${setIndex(emit, emit.word(2))};`);
      return `t=false;if(${emit.rung}){${enter}}if(!t)${emit.flow.leaveLoop()}`;
    },
    meaning(on) {
      let enters = FALSE;
      on.when(on.power, () => (enters = and(encodeIndex(on, on.word(2)), and(on.power, not(on.missed)))));
      on.when(not(enters), () => leaveLoop(on));
    },
  }),
  outputBox("NXT", "Next", {
    operands: [LABEL],
    micros: MICROS.MULTIPLY,
    effects: (label) => ({ kind: "next", label: label.value! }),
    whenTrue: (emit) =>
      emit.withOperandsOf(emit.flow.loopHead(), () => {
        return `if(${setIndex(emit, `${emit.word(1)}+${emit.word(4)}`)})${emit.flow.repeatLoop()}`;
      }),
    meaning(on) {
      const { file } = on.scan;
      on.operands = file.loop.head.operands;
      on.when(encodeIndex(on, add(on.word(1), on.word(4))), () => file.jump(file.loop.first + 1));
    },
  }),
  bareCoil("BRK", "Break", "break", { whenTrue: (emit) => emit.flow.leaveLoop(), meaning: leaveLoop }),
  bareCoil("MCR", "Master Control Reset", "zone", {
    everyScan: (emit) => `m.zone=${emit.rung};`,
    meaning: ({ scan: { file }, table, power }) => void (file.zone = choose(table.guard, power, file.zone)),
  }),
  bareCoil("TND", "Temporary End", "end", {
    whenTrue: (emit) => `m.hasEnded=true;${emit.flow.leaveFile()}`,
    meaning: (on) => on.scan.end(),
  }),
  contact("AFI", "Always False", {
    operands: [],
    micros: MICROS.BIT,
    effects: () => ({ kind: "never" }),
    test: () => "0",
    meaning: (on) => on.pass(FALSE),
  }),
  bareCoil("UID", "User Interrupt Disable", "other", {
    whenTrue: () => "m.interruptsEnabled=false;",
    meaning: (on) => on.table.writeHidden(STATUS.STI_FILE, "isMasked", TRUE),
  }),
  bareCoil("UIE", "User Interrupt Enable", "other", {
    whenTrue: (emit) => `${emit.call(enableInterrupts)};`,
    meaning: (on) => on.scan.enableInterrupts(),
  }),
];
