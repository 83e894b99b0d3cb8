import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readFloat } from "../data-table/values.js";
import { formatAddress, Processor, STATUS } from "../index.js";
import { INSTRUCTIONS } from "../instructions/table.js";
import { between, BOOL, Evaluator, TRUE, variablesIn } from "../terms/index.js";
import { programOf } from "../testing/plc.js";
import { Dice, ladderText, randomLadder } from "../testing/random-ladder.js";
import { arbitraryRung, dataFiles, GROUPS, PROCESSORS_WORDS, randomTable } from "../testing/random-rungs.js";
import { TestClock } from "../testing/test-clock.js";
import { Cells, LONGEST_WAIT_US, SymbolicScan } from "./index.js";

const RUNS = { seed: 71, numRuns: 20 };
const GAPS = ["unbounded-loop", "not-encoded", "stray"];

/** Runs the terms of one task on numbers. The state is by variable. */
function machineOf(cells, loaded, act) {
  const elapsedUs = cells.space.variable("elapsed", between(0, LONGEST_WAIT_US));
  const isFirst = cells.space.variable("first", BOOL);
  const scan = new SymbolicScan(cells, loaded, { elapsedUs, halts: true });
  act(scan, isFirst);
  const { layout } = loaded.program;
  const words = new Map([...scan.table.written].map((at) => [at, scan.table.wordAt(at)]));
  const gaps = scan.caveats.filter(({ kind }) => GAPS.includes(kind)).map(({ when }) => when);
  const timers = layout.files
    .filter(({ type }) => type === "T")
    .flatMap(({ start, length }) => Array.from({ length }, (_, at) => start + 3 * at));
  const hidden = [
    ...timers.flatMap((at) =>
      ["isRunning", "sinceUs", "spareUs"].map((part) => cells.hidden(layout, at, part)),
    ),
    ...["isMasked", "isPending"].map((part) => cells.hidden(layout, STATUS.STI_FILE, part)),
  ].map((variable) => [variable, scan.table.valueOf(cells.of(variable))]);
  const evaluator = new Evaluator([
    ...words.values(),
    ...gaps,
    scan.faults,
    ...hidden.map(([, term]) => term),
  ]);
  return (table, clocks, us, first) => {
    evaluator.runWith((variable) => {
      const cell = cells.of(variable);
      if (!cell) return variable === elapsedUs ? us : Number(first);
      if (cell.hidden) return clocks.get(variable) ?? 0;
      const word = table[layout.offsetOf(cell.address)];
      return cell.address.bit === undefined ? word : (word >> cell.address.bit) & 1;
    });
    words.forEach((term, at) => (table[at] = evaluator.get(term)));
    for (const [variable, term] of hidden) clocks.set(variable, evaluator.get(term));
    return { faults: evaluator.get(scan.faults) === 1, hasGap: gaps.some((gap) => evaluator.get(gap)) };
  };
}

/** Scans with the compiled code and with the terms, and compares the data tables. It gives how many scans it compared. */
function compare(program, start, scanMs, scans, stir) {
  const loaded = { program, words: start };
  const cells = new Cells([loaded]);
  const scan = machineOf(cells, loaded, (own, isFirst) => (own.prescan(isFirst), own.scan(isFirst, true)));
  const interrupt = start[STATUS.STI_FILE] && machineOf(cells, loaded, (own) => own.timedInterrupt(TRUE));
  const clock = new TestClock();
  const processor = new Processor(program.withDataTable(start), { scheduler: clock, scanTimeMs: scanMs });
  const [table, clocks, { layout }] = [start.slice(), new Map(), program];
  const isNaNs = (at) => {
    const { address, start: first } = layout.valueAt(at);
    return (
      address.kind === "float" &&
      [table, processor.words].every((words) => Number.isNaN(readFloat(words, first)))
    );
  };
  let [isFirst, nextMs, interruptMs] = [true, 0, Infinity];
  processor.powerOn();
  for (let count = 0; count < scans; count++) {
    const isInterrupt = interruptMs < nextMs;
    const stepMs = Math.min(interruptMs, nextMs) - clock.now();
    const restarts =
      stir((at, value) => (table[at] = processor.words[at] = value)) &&
      !isInterrupt &&
      interruptMs === Infinity;
    if (restarts && !isFirst) {
      processor.setMode("program");
      clock.advance(stepMs);
      processor.setMode("run");
    }
    clock.advance(restarts && !isFirst ? 0 : stepMs);
    const { faults, hasGap } = (isInterrupt ? interrupt : scan)(
      table,
      clocks,
      stepMs * 1000,
      isFirst || restarts,
    );
    if (hasGap) return count;
    expect(faults).toBe(processor.fault !== undefined);
    // Going to Program clears S:11, so the terms leave it out unless the ladder can see it first.
    if (faults) table[STATUS.MAJOR_FAULTS] = processor.words[STATUS.MAJOR_FAULTS];
    const wrong = [...table.keys()].filter(
      (at) => table[at] !== processor.words[at] && !PROCESSORS_WORDS.includes(at) && !isNaNs(at),
    );
    expect(
      wrong.map(
        (at) => `${formatAddress(layout.valueAt(at).address)} is ${table[at]}, not ${processor.words[at]}`,
      ),
    ).toEqual([]);
    if (faults) return count + 1;
    table.set(processor.words);
    if (isFirst && start[STATUS.STI_PERIOD_MS]) interruptMs = start[STATUS.STI_PERIOD_MS];
    if (isInterrupt) interruptMs += start[STATUS.STI_PERIOD_MS];
    else nextMs += scanMs;
    isFirst = false;
  }
  return scans;
}

function comparedScans(ladders) {
  let compared = 0;
  fc.assert(
    fc.property(ladders, fc.noShrink(fc.noBias(fc.nat())), (rungs, seed) => {
      const text = `LADDER 2\n${rungs.map((rung) => `${rung.startsWith("EOR") ? rung.slice(3) : `SOR ${rung}`} EOR\n`).join("")}`;
      const program = programOf(text, { dataFiles });
      const dice = new Dice(seed);
      const table = randomTable(program, seed, dice.below(3) === 0);
      const [power, pointers] = [14, 10].map((file) => program.layout.file(file).start);
      if (dice.below(6) === 0) table[pointers + dice.below(2)] = dice.pick([-1, 4, 200]);
      compared += compare(program, table, dice.pick([7, 333, 1000]), 5, (write) => {
        write(power, dice.pick([0, 1, 1]));
        return dice.below(8) === 0;
      });
    }),
    RUNS,
  );
  return compared;
}

const grouped = Object.keys(GROUPS).flatMap((names) => names.split(" "));
/** What these do to their control blocks is the outside's answer, which the terms leave open. */
const REQUESTS = ["BTR", "BTW", "MSG"];
const single = [...INSTRUCTIONS.values()].filter(
  ({ mnemonic }) => ![...grouped, ...REQUESTS].includes(mnemonic),
);

describe("the terms of a scan give the data table that the compiled scan gives", () => {
  it.each(single)("$mnemonic", (definition) => {
    expect(comparedScans(arbitraryRung(definition))).toBeGreaterThan(RUNS.numRuns / 4);
  });

  it.each(Object.entries(GROUPS))("%s", (_, rungs) => {
    expect(comparedScans(fc.constant(rungs))).toBeGreaterThan(RUNS.numRuns);
  });

  it("expressions, at the ends of a word's range", () => {
    const operand = fc.constantFrom("N7:2", "N7:5", "F8:1", "0", "-1", "2", "7", "-32768", "32767", "0.5");
    const operator = fc.constantFrom("+", "-", "*", "|", "MOD", "AND", "<", "=", "**");
    const rungs = fc
      .tuple(
        fc.constantFrom("N7:60", "F8:9"),
        fc.constantFrom("", "- ", "NOT ", "FRD "),
        operand,
        operator,
        operand,
        operator,
        operand,
      )
      .map(([to, first, a, one, b, other, c]) => [
        `CPT ${to} ( ${first}( ${a} ${one} ${b} ) ) ${other} ${c}`,
        `DIV ${a} ${b} N7:61`,
        `ADD ${a} ${c} N7:62`,
      ]);
    expect(
      comparedScans(fc.array(rungs, { minLength: 6, maxLength: 6 }).map((all) => all.flat())),
    ).toBeGreaterThan(RUNS.numRuns);
  });

  it("whole ladders, with jumps, zones, loops, subroutines, an STI and a fault routine", () => {
    let compared = 0;
    for (let seed = 0; seed < 5 * RUNS.numRuns; seed++) {
      const dice = new Dice(seed);
      const { files, settings } = randomLadder(dice);
      const program = programOf(ladderText(files));
      const table = program.createDataTable();
      for (const [address, value] of Object.entries(settings)) table[Number(address.slice(2))] = value;
      const inputs = program.layout.file(1).start;
      const stir = (write) => {
        if (dice.below(3) === 0) write(inputs + dice.below(2), dice.below(8));
        return dice.below(15) === 0;
      };
      try {
        compared += compare(program, table, 11, 25, stir);
      } catch (error) {
        throw new Error(`${JSON.stringify({ seed, files, settings }, null, 1)}\n${error.actual}`, {
          cause: error,
        });
      }
    }
    expect(compared).toBeGreaterThan(50 * RUNS.numRuns);
  });
});

it("a pointer that its rung has checked reaches only the words that it can, and cannot fault", () => {
  const program = programOf("LIM 1 N7:0 2 BST CPT N7:1 ( N7:0 - 1 ) * 10 NXB MOV N7:2 N9:[N7:1] BND", {
    dataFiles: [{ name: "N9", length: 100, file: "test" }],
  });
  const loaded = { program, words: program.createDataTable() };
  const cells = new Cells([loaded]);
  const scan = new SymbolicScan(cells, loaded, { elapsedUs: cells.space.variable("elapsed", between(0, 1)) });
  scan.scan(TRUE, false);
  const { start } = program.layout.file(9);
  expect([...scan.table.written].filter((at) => at >= start).map((at) => at - start)).toEqual([0, 10]);
  expect(variablesIn([scan.faults])).toEqual([]);
});
