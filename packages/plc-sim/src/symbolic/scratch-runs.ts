import { compileInstruction } from "../compiler/compile-rung.js";
import { ConstantPool } from "../compiler/constant-pool.js";
import { Emitter } from "../compiler/emitter.js";
import type { Layout } from "../data-table/layout.js";
import { STATUS } from "../data-table/status-file.js";
import type { Instruction } from "../ladder/model.js";
import { Machine } from "../runtime/machine.js";
import { SettledRungs } from "../runtime/settled-rungs.js";
import type { Loaded } from "./cells.js";

/** Runs some ladder on a data table of its own. It gives the rung's state afterwards, and the code of any major fault. */
export type Run = (words: Int16Array, power: number) => [power: number, faultCode: number];

/** Nothing that queues a transfer or a message is ever run in this way. */
function scratchMachine(layout: Layout, words: Int16Array, onFault: (code: number) => void): Machine {
  return new Machine({
    words,
    layout,
    rungs: [],
    transfers: undefined!,
    messages: undefined!,
    onFault: ({ code }) => onFault(code),
  });
}

export function instructionRun(layout: Layout, instruction: Instruction): Run {
  let machine: Machine | undefined;
  let [power, faultCode] = [0, 0];
  return (words, given) => {
    if (!machine) {
      const pool = new ConstantPool();
      const code = compileInstruction(instruction, new Emitter(layout, pool));
      const step = pool.evaluate<(w: Int16Array, m: Machine, r: number) => number>(
        `return(w,m,r)=>{let t,u,x,f;${code}return r;};`,
      );
      machine = scratchMachine(layout, words, (own) => (faultCode = own));
      machine.files = [{ run: (w, m) => void (power = step(w, m, power)), micros: 0 }];
    }
    [power, faultCode] = [given, 0];
    machine.runTask(0);
    return [power, faultCode];
  };
}

export function fileRun({ program, words: saved }: Loaded, file: number): Run {
  let machine: Machine | undefined;
  let faultCode = 0;
  return (words, power) => {
    const code = program.compiled(false);
    machine ??= scratchMachine(program.layout, words, (own) => (faultCode = own));
    [machine.files, machine.settled, faultCode] = [code.shared, new SettledRungs(words, code.footprints), 0];
    words[STATUS.WATCHDOG_MS] = saved[STATUS.WATCHDOG_MS]!;
    machine.runTask(file);
    return [power, faultCode];
  };
}
