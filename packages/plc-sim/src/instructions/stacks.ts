import { CONTROL, LEN, POS } from "../data-table/file-types.js";
import { writeBits } from "../data-table/values.js";
import type { Machine } from "../runtime/machine.js";
import { NumberRun, hasRisen, isUsable } from "./control-element.js";
import { MICROS, outputBox, prescanBits, type InstructionDefinition } from "./definition.js";
import type { FileSteps } from "./effects.js";
import { byLength, control, destination, file, source } from "./operand-specs.js";

const { EN, EU, DN, EM } = CONTROL;

function showLevel(words: Int16Array, at: number): void {
  writeBits(words, at, DN, words[at + POS]! >= words[at + LEN]!);
  writeBits(words, at, EM, words[at + POS] === 0);
}

function stackOf(machine: Machine, start: number, at: number): NumberRun | undefined {
  return isUsable(machine.words, at) ? NumberRun.at(machine, start, machine.words[at + LEN]!) : undefined;
}

function load(machine: Machine, value: number, start: number, at: number): void {
  const { words } = machine;
  const stack = stackOf(machine, start, at);
  if (stack && words[at + POS]! < words[at + LEN]!) stack.set(words[at + POS]!++, value);
}

/** An empty stack gives 0. */
function unload(machine: Machine, isFifo: boolean, start: number, at: number): number {
  const { words } = machine;
  const stack = stackOf(machine, start, at);
  const count = Math.min(words[at + POS]!, words[at + LEN]!);
  if (!stack || count === 0) return 0;
  const taken = isFifo ? 0 : count - 1;
  const value = stack.get(taken);
  for (let index = taken; index < count - 1; index++) stack.set(index, stack.get(index + 1));
  stack.set(count - 1, 0);
  words[at + POS] = count - 1;
  return value;
}

const LOADING: FileSteps = {
  written: (before, { position }) => (position > before.position ? [before.position, position] : undefined),
};

/** A FIFO moves all its elements down by one, and a LIFO only clears its last. */
function unloading(isFifo: boolean): FileSteps {
  return {
    written: (before, { status, position }) =>
      status & ~before.status & EU ? [isFifo ? 0 : position, before.position] : undefined,
    sources: (element, { position }) =>
      element === undefined ? [isFifo ? 0 : position] : isFifo && element < position ? [element + 1] : [],
  };
}

function loader(mnemonic: string, kind: string): InstructionDefinition {
  return outputBox(mnemonic, `${kind} Load`, {
    operands: [source(), file(kind, "write", "numbers", byLength), ...control()],
    micros: MICROS.MULTIPLY,
    effects: () => ({ kind: "other", steps: LOADING }),
    everyScan(emit) {
      const at = emit.at(2);
      const push = emit.guarded(() => `${emit.call(load, emit.value(0).code, emit.at(1), at)};`);
      return `if(${emit.pure(hasRisen, "w", emit.rung, at)}){${push}}${emit.pure(showLevel, "w", at)};`;
    },
    ...prescanBits(2, 0, EN),
  });
}

function unloader(mnemonic: string, kind: string): InstructionDefinition {
  return outputBox(mnemonic, `${kind} Unload`, {
    operands: [file(kind, "read-write", "numbers", byLength), destination(), ...control()],
    micros: MICROS.MULTIPLY,
    effects: () => ({ kind: "other", steps: unloading(kind === "FIFO") }),
    everyScan(emit) {
      const at = emit.at(2);
      const pop = emit.guarded(() =>
        emit.assign(1, emit.call(unload, String(kind === "FIFO"), emit.at(0), at)),
      );
      return `if(${emit.pure(hasRisen, "w", emit.rung, at, EU)}){${pop}}${emit.pure(showLevel, "w", at)};`;
    },
    ...prescanBits(2, 0, EU),
  });
}

export const STACK_INSTRUCTIONS: readonly InstructionDefinition[] = [
  loader("FFL", "FIFO"),
  unloader("FFU", "FIFO"),
  loader("LFL", "LIFO"),
  unloader("LFU", "LIFO"),
];
