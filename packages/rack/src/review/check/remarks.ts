import {
  does,
  EXTRA_RUNGS_FILE,
  formatAddress,
  instructionsOf,
  isControl,
  type Program,
  type Use,
} from "@mvi71/plc-sim";
import { scannedFiles } from "../../analysis/ladder/called-files.js";
import { inSeriesWith } from "../../analysis/ladder/operations.js";
import { groupedBy } from "../../base/grouped.js";
import { inWords } from "../../base/lists.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { named } from "../../inspect/address-names.js";
import { atRung, type Explanation, type Finding, finding } from "../../inspect/finding.js";
import { describeRungs } from "../../inspect/rung-lists.js";

/** Each code, with the heading that it has in a summary. */
const HEADINGS = {
  "element-shared": "Timers, counters or control elements that are shared",
  "coil-driven-twice": "Coils that are driven twice",
  "one-shot-shared": "One-shot bits that are shared",
  "file-never-called": "Program files that are never called",
  "latch-never-cleared": "Latches that no rung clears",
};
type Code = keyof typeof HEADINGS;

/** Ladder that works as it is written, but seldom as it was meant. An old program may be so on purpose. */
export interface Remark extends Omit<Finding<Code>, "severity"> {
  readonly severity: "remark";
  /** The address, or the program file, that it is about. */
  readonly subject: string;
  /** The subject in one fixed spelling, since two exports may spell one bit in two ways. */
  readonly key: string;
  /** The rung of each instruction that has a part in it. */
  readonly rungs: readonly { readonly file: number; readonly rung: number }[];
}

/** It reads the rungs alone, so it covers logic that has never run. */
export function remarksOn(plan: RackPlan): Remark[] {
  const { program, warnings } = plan;
  // With coverage, the rack shares the code that the rehearsal compiled.
  const scanned = scannedFiles(program, new Rack(plan, { coverage: true }).processor.words);
  // A chart calls its files in a way that is not read, so any of them may be scanned.
  const isWhole = warnings.every(({ code }) => code !== "skipped-file");
  const isOwn = (file: number): boolean => file !== EXTRA_RUNGS_FILE;
  const canRun = ({ rung, instruction }: Use): boolean =>
    (scanned.has(rung.programFile) || !isWhole) &&
    !inSeriesWith(rung.elements, instruction).some((one) => one.kind === "instruction" && does(one, "never"));
  const writes = program.uses.filter(
    (use) => use.access !== "read" && use.isCertain && isOwn(use.rung.programFile) && canRun(use),
  );
  const byAddress = [...groupedBy(writes, ({ address }) => formatAddress(address)).values()];
  const hasGaps = !isWhole || program.rungs.some(({ skippedText }) => skippedText !== undefined);
  const doubt = hasGaps ? " The parts of the program that are not simulated were not searched." : "";
  const uncalled = program.ladderFiles.filter(
    ({ number, rungs }) =>
      isWhole &&
      isOwn(number) &&
      !scanned.has(number) &&
      rungs.some(({ elements }) => instructionsOf(elements).length > 0),
  );
  return [
    ...byAddress.flatMap((uses) => sharedElement(program, uses)),
    ...byAddress.flatMap((uses) => doubledCoil(program, uses)),
    ...byAddress.flatMap((uses) => sharedOneShot(program, uses)),
    ...uncalled.map(({ number, name, rungs }): Remark => {
      const found = finding("warning", "file-never-called", atRung(rungs[0]!), {
        problem: `File ${number}${name && ` (${name})`} is no main program, interrupt or fault routine, and no file that is scanned calls it.${doubt}`,
        consequence: "Its rungs never run.",
        fix: "Call it with a JSR, or delete it.",
      });
      return { ...found, severity: "remark", subject: `file ${number}`, key: `file ${number}`, rungs: [] };
    }),
    ...byAddress.flatMap((uses) => unclearedLatch(program, uses, canRun, doubt)),
  ];
}

/** It points at the last of the instructions, which is the one that prevails, and most often the one that was added. */
function remark(
  program: Program,
  code: Code,
  uses: readonly Use[],
  explain: (name: string, places: string) => Explanation,
): Remark[] {
  const { address, rung } = uses.at(-1)!;
  const subject = program.spell(address);
  const places = describeRungs(
    program,
    uses.map((use) => program.rungs.indexOf(use.rung)),
  );
  const found = finding("warning", code, atRung(rung), explain(named(program, subject), places));
  const rungs = uses.map((use) => ({ file: use.rung.programFile, rung: use.rung.number }));
  return [{ ...found, severity: "remark", subject, key: formatAddress(address), rungs }];
}

/** An up and a down counter, and the load and the unload of one stack, are made to share their element. */
function isPair([first, second, third]: readonly Use[]): boolean {
  const [a, b] = [first!.instruction, second!.instruction];
  if (third || a.title === b.title || does(a, "timer", "shift", "copy", "compute")) return false;
  const [one, other] = [a, b].map(({ operands }) => operands.find(({ isFile }) => isFile)?.address);
  return one && other ? formatAddress(one) === formatAddress(other) : one === other;
}

function sharedElement(program: Program, all: readonly Use[]): Remark[] {
  const uses = all.filter(
    ({ address, operand, instruction }) =>
      ["T", "C", "R"].includes(address.type) &&
      isControl(operand) &&
      !does(instruction, "reset", "call", "receive"),
  );
  if (uses.length < 2 || isPair(uses)) return [];
  const presets = uses.flatMap(
    ({ instruction }) => instruction.operands.find(({ storedAt }) => storedAt)?.value ?? [],
  );
  const setting = uses[0]!.address.type === "R" ? "length" : "preset";
  const clash =
    new Set(presets).size > 1
      ? ` It holds only one ${setting}, and they give it ${inWords(presets.map(String))}.`
      : "";
  return remark(program, "element-shared", uses, (name, places) => ({
    problem: `${name} is shared by ${uses.length} instructions (${places}).${clash}`,
    consequence: "Each changes the state that the other depends on, unless only one of them is ever scanned.",
    fix: "Give each an element of its own.",
  }));
}

/** An unlatch that overrides a coil is a common interlock, so only what can turn the bit on counts. */
function doubledCoil(program: Program, all: readonly Use[]): Remark[] {
  const uses = all.filter(
    ({ instruction }) => does(instruction, "coil") ?? does(instruction, "latch")?.state === 1,
  );
  if (uses.length < 2 || !uses.some(({ instruction }) => does(instruction, "coil"))) return [];
  return remark(program, "coil-driven-twice", uses, (name, places) => ({
    problem: `${name} is driven by ${uses.length} coils (${places}).`,
    consequence: "An OTE writes it in every scan, so whichever is scanned last decides.",
    fix: "Join the conditions in one rung, or give each a bit of its own.",
  }));
}

function sharedOneShot(program: Program, all: readonly Use[]): Remark[] {
  const isStorage = ({ instruction, operand }: Use): boolean =>
    does(instruction, "one-shot") !== undefined && operand === instruction.operands[0];
  const uses = all.filter((use) => isStorage(use) || does(use.instruction, "coil"));
  if (uses.length < 2 || !uses.some(isStorage)) return [];
  return remark(program, "one-shot-shared", uses, (name, places) => ({
    problem: `${name} is the storage bit of a one-shot, and ${uses.length} instructions write it (${places}).`,
    consequence: "The one-shot can fire in every scan, or miss its edge.",
    fix: "Give each one-shot a bit of its own.",
  }));
}

function unclearedLatch(
  program: Program,
  all: readonly Use[],
  canRun: (use: Use) => boolean,
  doubt: string,
): Remark[] {
  const isLatch = ({ instruction }: Use): boolean => does(instruction, "latch")?.state === 1;
  const { address } = all[0]!;
  // The processor and the input scan write their own files.
  if (!all.every(isLatch) || address.type === "S" || address.type === "I") return [];
  const canClear = program
    .usesOf(address)
    .some((use) => use.access !== "read" && !isLatch(use) && canRun(use));
  if (canClear) return [];
  return remark(program, "latch-never-cleared", all, (name, places) => ({
    problem: `${name} is latched (${places}), and no rung clears it.${doubt}`,
    consequence:
      "Once it is on it stays on, even through a power cycle, unless an HMI or a message clears it.",
    fix: "Add an OTU, or use an OTE.",
  }));
}

/** One line for each kind of remark. */
export function summarizeRemarks(remarks: readonly Remark[]): string[] {
  return [...groupedBy(remarks, ({ code }) => code)].map(
    ([code, own]) =>
      `${HEADINGS[code]}: ${inWords(
        own.map(({ subject }) => subject),
        6,
      )}.`,
  );
}

/** The remarks of a changed program that the old one lacks, or in which more instructions now have a part. */
export function newRemarks(old: readonly Remark[], changed: readonly Remark[]): Remark[] {
  const sizes = new Map(old.map(({ code, key, rungs }) => [code + key, rungs.length]));
  return changed.filter(({ code, key, rungs }) => rungs.length > (sizes.get(code + key) ?? -1));
}
