import type { Emitter } from "../compiler/emitter.js";
import { MAX_FILE_NUMBER } from "../data-table/file-types.js";
import { FAULT } from "../runtime/faults.js";
import type { Machine } from "../runtime/machine.js";
import type { Encoder } from "../symbolic/encoder.js";
import type { Numeric } from "../symbolic/numbers.js";
import { not, rejoin } from "../terms/logic.js";
import { constant, FALSE, TRUE } from "../terms/term.js";
import { MICROS, inputBox, outputBox, type InstructionDefinition } from "./definition.js";
import { destination, integer, source, type ListSpec } from "./operand-specs.js";

const INPUT = "Input Parameter";
const RETURN = "Return Parameter";
const COUNT = integer("Input Count", 0, 100);

/** A leading whole number counts the inputs, and return addresses follow them. Without it all are inputs. */
const CALL_PARAMETERS: ListSpec = {
  kind: "list",
  label: "Parameters",
  specsFor(texts) {
    const inputs = /^\d+$/.test(texts[0] ?? "") ? Number(texts[0]) : Infinity;
    if (inputs >= texts.length) return texts.map(() => source(INPUT));
    return texts.map((_, index) =>
      index === 0 ? COUNT : index <= inputs ? source(INPUT) : destination(RETURN),
    );
  },
};

const RECEIVED_PARAMETERS: ListSpec = {
  kind: "list",
  label: "Parameters",
  specsFor: (texts) =>
    texts.map((text, index) => (index === 0 && /^\d+$/.test(text) ? COUNT : destination(INPUT))),
};

const RETURNED_PARAMETERS: ListSpec = {
  kind: "list",
  label: "Parameters",
  specsFor: (texts) => texts.map(() => source(RETURN)),
};

function indexesOf(emit: Pick<Emitter, "operands">, label: string): number[] {
  return emit.operands.flatMap((operand, index) => (operand.label === label ? [index] : []));
}

function send(emit: Emitter, label: string): string {
  const values = indexesOf(emit, label).map(
    (index, slot) => `m.parameters[${slot}]=${emit.value(index).code};`,
  );
  return `${values.join("")}m.parameterCount=${values.length};`;
}

function receive(emit: Emitter, label: string): string {
  const indexes = indexesOf(emit, label);
  if (indexes.length === 0) return "";
  const stores = indexes.map((index, slot) =>
    emit.guarded(() => emit.assign(index, `m.parameters[${slot}]`)),
  );
  return `if(${emit.call(hasParameters, indexes.length)}){${stores.join("")}}`;
}

function hasParameters(machine: Machine, wanted: number): boolean {
  if (machine.parameterCount >= wanted) return true;
  const cause = `Too few subroutine parameters: ${machine.parameterCount} passed, and ${wanted} expected.`;
  machine.majorFault(FAULT.TOO_FEW_PARAMETERS, cause);
  return false;
}

function valuesOf(on: Encoder, label: string): Numeric[] {
  return indexesOf(on, label).map((index) => on.value(index));
}

function encodeReceive(on: Encoder, label: string, values: readonly Numeric[]): void {
  const indexes = indexesOf(on, label);
  if (values.length < indexes.length) on.scan.fault(TRUE, constant(FAULT.TOO_FEW_PARAMETERS));
  else indexes.forEach((index, slot) => on.when(on.scan.goesOn, () => on.assign(index, values[slot]!)));
}

export const SUBROUTINE_INSTRUCTIONS: readonly InstructionDefinition[] = [
  outputBox("JSR", "Jump to Subroutine", {
    operands: [integer("Program File", 1, MAX_FILE_NUMBER, /^U:/), CALL_PARAMETERS],
    micros: MICROS.MULTIPLY,
    effects: (file) => ({ kind: "call", file: file.value! }),
    whenTrue(emit) {
      // Each JSR makes its own call, so that V8 and the host's processor both learn where it goes.
      const enter = `m.rungIndex=${emit.rungIndex};const zone=m.zone,file=m.enterSubroutine(${emit.setting(0)});`;
      const call = `{${enter}if(file){file.run(w,m);m.leaveSubroutine(zone);}}if(m.hasEnded)${emit.flow.leaveFile()}`;
      return send(emit, INPUT) + call + receive(emit, RETURN);
    },
    meaning(on) {
      const inputs = valuesOf(on, INPUT);
      const returns = on.scan.call(on, on.setting(0), inputs)?.returns;
      if (indexesOf(on, RETURN).length === 0) return;
      // After a call that a fault routine has recovered from, the parameters are whatever was left.
      if (!returns) return on.scan.note("not-encoded", on.scan.hasFaultRoutine ? TRUE : FALSE);
      for (const { when, values } of returns) on.when(when, () => encodeReceive(on, RETURN, values));
      on.when(not(returns.map(({ when }) => when).reduce((a, b) => rejoin(a, b), FALSE)), () =>
        encodeReceive(on, RETURN, []),
      );
    },
  }),
  inputBox("SBR", "Subroutine", {
    operands: [RECEIVED_PARAMETERS],
    micros: MICROS.WORD,
    effects: () => ({ kind: "receive" }),
    whenTrue: (emit) => receive(emit, INPUT),
    meaning(on) {
      const { inputs } = on.scan.file;
      if (inputs) encodeReceive(on, INPUT, inputs);
      else if (indexesOf(on, INPUT).length > 0) on.scan.note("not-encoded", TRUE);
    },
  }),
  outputBox("RET", "Return", {
    operands: [RETURNED_PARAMETERS],
    micros: MICROS.WORD,
    effects: () => ({ kind: "return" }),
    whenTrue: (emit) => `${send(emit, RETURN)}m.hasReturned=true;${emit.flow.leaveFile()}`,
    meaning(on) {
      const values = valuesOf(on, RETURN);
      on.scan.file.returns.push({ when: on.table.guard, values });
      on.scan.file.jump();
    },
  }),
];
