import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readFloat } from "../data-table/values.js";
import * as plc from "../index.js";
import { programOf } from "../testing/plc.js";
import { arbitraryRung, dataFiles, GROUPS, PROCESSORS_WORDS, randomTable } from "../testing/random-rungs.js";
import { TestClock } from "../testing/test-clock.js";
import { INSTRUCTIONS } from "./table.js";

const { STATUS, WHOLE_WORD, effectsOf, instructionsOf } = plc;
const RUNS = { seed: 71, numRuns: 60 };

/** By word, the bits that the program's instructions say that they read and write. */
function declared({ layout, uses, rungs }, words, changesLengths) {
  const [reads, writes] = [new Uint16Array(words.length), new Uint16Array(words.length)];
  const mark = (bits, { start, count, mask }) => {
    for (let at = start; at < start + count; at++) bits[at] |= mask;
  };
  for (const use of uses) {
    const range = changesLengths ? plc.reachOf(layout, use) : plc.wordsOf(layout, use, words);
    if (!range) continue;
    if (use.access !== "write") mark(reads, { ...range, mask: plc.maskOf(use) });
    if (use.address.indexed && !use.operand.isFile) reads[STATUS.INDEX] = WHOLE_WORD;
    for (const span of plc.writtenBy(use, range)) mark(writes, span);
  }
  for (const one of rungs.flatMap(({ elements }) => instructionsOf(elements)))
    for (const span of plc.spansAt(0, effectsOf(one).status)) mark(writes, span);
  return { reads, writes };
}

/** Scans once for each state of the rung, a second apart. Gives nothing after a major fault. */
function scan(program, table, powers) {
  const clock = new TestClock();
  const processor = new plc.Processor(program, { scheduler: clock, scanTimeMs: 1000 });
  const sent = [];
  processor.transferRequests$.subscribe((transfer) => {
    if (transfer.direction === "write") sent.push([...transfer.words]);
    else transfer.words.fill(77);
    clock.schedule(() => transfer.complete(), 1);
  });
  processor.powerOn();
  table.forEach((word, at) => PROCESSORS_WORDS.includes(at) || (processor.words[at] = word));
  powers.forEach((power, index) => {
    processor.resolve("B14/0").write(0, power);
    clock.advance(index === 0 ? 0 : 1000);
  });
  const words = processor.words.slice();
  for (const at of PROCESSORS_WORDS) words[at] = table[at];
  words[program.layout.file(14).start] &= 2;
  return processor.fault ? undefined : { words, sent };
}

function forAnyState(ladders, check) {
  let ran = 0;
  const powers = fc.array(fc.constantFrom(0, 1, 1), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(
      ladders,
      fc.noShrink(fc.noBias(fc.nat())),
      powers,
      fc.boolean(),
      (rungs, seed, states, changesLengths) => {
        const text = `LADDER 2\n${rungs.map((rung) => `${rung.startsWith("EOR") ? rung.slice(3) : `SOR ${rung}`} EOR\n`).join("")}`;
        const program = programOf(text, { dataFiles });
        const tableOf = (salt) => {
          const table = randomTable(program, seed + salt, changesLengths);
          table[program.layout.file(14).start] = 0;
          return table;
        };
        ran += Number(check(program, tableOf, states, changesLengths));
      },
    ),
    RUNS,
  );
  return ran;
}

function keepsToItsEffects(program, tableOf, powers, changesLengths) {
  const before = tableOf(0);
  const { reads, writes } = declared(program, before, changesLengths);
  const first = scan(program, before, powers);
  if (!first) return false;
  const nameOf = (at) => `${plc.formatAddress(program.layout.elementAt(at))} (word ${at})`;
  const where = (isWrong) => [...before.keys()].filter(isWrong).map(nameOf);
  expect(where((at) => (before[at] ^ first.words[at]) & ~writes[at] & WHOLE_WORD)).toEqual([]);

  // Every bit that is not declared as read now gets another value, which must make no difference.
  const other = tableOf(1).map((word, at) => (before[at] & reads[at]) | (word & ~reads[at]));
  const second = scan(program, other, powers);
  expect(second?.sent).toEqual(first.sent);
  // The arithmetic flags tell of the whole destination, even where a mask left some of it alone.
  const isMasked = program.uses.some(({ instruction }) => instruction.mnemonic === "MVM");
  const differs = (at) =>
    (first.words[at] ^ second.words[at]) & ((before[at] ^ first.words[at]) | (other[at] ^ second.words[at]));
  expect(where((at) => differs(at) && !(isMasked && at === STATUS.ARITHMETIC_FLAGS))).toEqual([]);
  return true;
}

function givesItsValue(program, tableOf) {
  const { layout } = program;
  const before = tableOf(0);
  const instruction = instructionsOf(program.rungs[0].elements)[1];
  const { kind, test, value, to, from } = effectsOf(instruction);
  const after = scan(program, before, [1])?.words;
  const hasFiles = plc.addressOperandsOf(instruction).some(({ isFile }) => isFile);
  const hasOverflowed = (after?.[STATUS.MINOR_FAULTS] & (1 << 14)) !== 0;
  if (!after || hasOverflowed || plc.does(instruction, "copy", "compute")?.steps) return false;
  const evaluate = (words, expression) => plc.compileExpression(layout, words, expression)();
  const placeOf = (operand) =>
    plc.wordsOf(
      layout,
      program.uses.find((use) => use.operand === operand),
      before,
    );
  if (test) expect(after[layout.file(14).start] >> 1).toBe(Number(evaluate(before, test) !== 0));
  else if (kind === "copy" && (!hasFiles || instruction.operands.at(-1).value > 0))
    expect(after[placeOf(to).start]).toBe(before[placeOf(from).start]);
  else if (kind === "compute" && !hasFiles) {
    const stored =
      to.address.kind === "float" ? readFloat(after, placeOf(to).start) : after[placeOf(to).start];
    expect(stored + 0).toBe(evaluate(before, plc.converted(value, to.address.kind)) + 0);
  } else return false;
  return true;
}

const grouped = Object.keys(GROUPS).flatMap((names) => names.split(" "));
const single = [...INSTRUCTIONS.values()].filter(({ mnemonic }) => !grouped.includes(mnemonic));

describe("an instruction changes only the bits that it declares, and depends only on those that it says it reads", () => {
  it.each(single)("$mnemonic", (definition) => {
    expect(forAnyState(arbitraryRung(definition), keepsToItsEffects)).toBeGreaterThan(RUNS.numRuns / 3);
  });

  it.each(Object.entries(GROUPS))("%s", (_, rungs) => {
    expect(forAnyState(fc.constant(rungs), keepsToItsEffects)).toBe(RUNS.numRuns);
  });
});

describe("the scan gives the value or the outcome that an instruction declares", () => {
  const names = `EQU NEQ LES LEQ GRT GEQ LIM MEQ CMP MOV MVM CLR BTD COP CPT ADD SUB MUL DIV XPY NEG SQR LN LOG SIN COS TAN
    ASN ACS ATN DEG RAD TOD FRD AND OR XOR NOT`;
  it.each(names.split(/\s+/))("%s", (mnemonic) => {
    expect(forAnyState(arbitraryRung(INSTRUCTIONS.get(mnemonic)), givesItsValue)).toBeGreaterThan(5);
  });
});
