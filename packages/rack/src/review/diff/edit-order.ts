import {
  does,
  formatAddress,
  type Instruction,
  instructionsOf,
  type Program,
  type Rung,
} from "@mvi71/plc-sim";
import { callsIn, filesReachedFrom, scannedFiles } from "../../analysis/ladder/called-files.js";
import type { Table } from "../../analysis/study/run-bits.js";
import { groupedBy } from "../../base/grouped.js";
import type { RungPair } from "./align-rungs.js";

/** What one edit has of something that the other version of its rung lacks. */
interface Gains<Item> {
  readonly gained: readonly Item[];
  readonly lost: readonly Item[];
}

function gainsOf<Item>({ from, to }: RungPair, itemsOf: (rung: Rung) => Item[]): Gains<Item> {
  const [before, after] = [from ? itemsOf(from) : [], to ? itemsOf(to) : []];
  return {
    gained: after.filter((one) => !before.includes(one)),
    lost: before.filter((one) => !after.includes(one)),
  };
}

/** Names each instruction of these kinds by its file and its label. */
function labelsOf(...kinds: ("jump" | "label" | "loop" | "next")[]): (rung: Rung) => string[] {
  return ({ elements, programFile }) =>
    instructionsOf(elements).flatMap((one) => {
      const label = does(one, ...kinds)?.label;
      return label === undefined ? [] : `${programFile}:${label}`;
    });
}

/** Names each call, entry and return by its subroutine and its number of operands. */
function parametersOf({ elements, programFile }: Rung): string[] {
  const subroutineOf = (one: Instruction): number | undefined =>
    does(one, "call")?.file ?? (does(one, "receive", "return") && programFile);
  return instructionsOf(elements).flatMap((one) => {
    const count = one.operands.filter(({ label }) => /parameter/i.test(label)).length;
    return subroutineOf(one) === undefined || count === 0 ? [] : `${subroutineOf(one)} ${count}`;
  });
}

function zonesOf({ elements, programFile }: Rung): number[] {
  return instructionsOf(elements).flatMap((one) => (does(one, "zone") ? programFile : []));
}

function fileOf({ from, to }: RungPair): number {
  return (to ?? from)!.programFile;
}

/**
 * The order in which to make these edits online, as indexes into them. Those of one step are valid only together.
 * It is from the top down, but for an edit that would be invalid, or would act on nothing, before another is made.
 */
export function orderEdits(edits: readonly RungPair[], old: Table, changed: Table): number[][] {
  const wasScanned = scannedFiles(old.program, old.words);
  const needs = validityNeeds(edits, old.program, changed.program);
  const wishes = writersFirst(edits, old.program, changed.program, wasScanned);
  const left = inseparable(edits, wasScanned);
  const done = new Set<number>();
  const steps: number[][] = [];
  while (left.length > 0) {
    const has = (wanted: readonly number[][]) => (step: readonly number[]) =>
      step.every((edit) => wanted[edit]!.every((other) => done.has(other) || step.includes(other)));
    const valid = left.filter(has(needs));
    // Edits that each need the other first can only be made together.
    const step = valid.find(has(wishes)) ?? valid[0] ?? left.splice(0).flat();
    if (left.length > 0) left.splice(left.indexOf(step), 1);
    for (const edit of step) done.add(edit);
    steps.push(step);
  }
  return steps;
}

/** The two ends of a loop or a zone, a label that moves, and the two sides of a changed list of parameters. */
function inseparable(edits: readonly RungPair[], wasScanned: ReadonlySet<number>): number[][] {
  const both = <Item>({ gained, lost }: Gains<Item>): Item[] => [...gained, ...lost];
  const bonds = edits.flatMap((edit, index) => {
    const subroutines = both(gainsOf(edit, parametersOf)).map((one) => parseInt(one));
    return [
      ...both(gainsOf(edit, labelsOf("loop", "next"))).map((label) => `loop ${label}`),
      ...both(gainsOf(edit, labelsOf("label"))).map((label) => `label ${label}`),
      ...both(gainsOf(edit, zonesOf)).flatMap((file) => (wasScanned.has(file) ? `zone ${file}` : [])),
      ...subroutines.flatMap((file) => (wasScanned.has(file) ? `call ${file}` : [])),
    ].map((bond) => ({ bond, index }));
  });
  let steps = edits.map((_, index) => [index]);
  for (const [bond, members] of groupedBy(bonds, (one) => one.bond)) {
    // Calls that are only added or taken away, while their subroutine stays as it is, do not depend on one another.
    const [kind, file] = bond.split(" ");
    if (kind === "call" && members.every(({ index }) => fileOf(edits[index]!) !== Number(file))) continue;
    const joined = steps.filter((step) => members.some(({ index }) => step.includes(index)));
    const whole = joined.flat().sort((a, b) => a - b);
    steps = steps.flatMap((step) => (step === joined[0] ? [whole] : joined.includes(step) ? [] : [step]));
  }
  return steps;
}

/** For each edit, those without which it would fault the processor or run half of a subroutine. */
function validityNeeds(edits: readonly RungPair[], old: Program, changed: Program): number[][] {
  const facts = edits.map((edit) => {
    const calls = gainsOf(edit, callsIn);
    return {
      file: fileOf(edit),
      starts: filesReachedFrom(changed, calls.gained),
      stops: filesReachedFrom(old, calls.lost),
      jumps: gainsOf(edit, labelsOf("jump")),
      labels: gainsOf(edit, labelsOf("label")),
    };
  });
  const stillCalled = new Set(changed.rungs.flatMap(callsIn));
  return facts.map((own) =>
    facts.flatMap((other, index) => {
      const isFirst =
        (own.starts.has(other.file) && other.file !== own.file) ||
        (other.stops.has(own.file) && !stillCalled.has(own.file)) ||
        own.jumps.gained.some((label) => other.labels.gained.includes(label)) ||
        own.labels.lost.some((label) => other.jumps.lost.includes(label));
      return isFirst ? index : [];
    }),
  );
}

/**
 * For each edit of a running file, those that first give a value to a new address that it reads. Otherwise a new
 * permissive would stop a motor until its own rung was typed in.
 */
function writersFirst(
  edits: readonly RungPair[],
  old: Program,
  changed: Program,
  wasScanned: ReadonlySet<number>,
): number[][] {
  const indexOf = new Map(edits.map(({ to }, index) => [to, index]));
  const reads = groupedBy(
    changed.uses.filter(
      ({ rung, access }) => access === "read" && indexOf.has(rung) && wasScanned.has(rung.programFile),
    ),
    ({ rung }) => rung,
  );
  const starters = edits.map((edit) => filesReachedFrom(changed, gainsOf(edit, callsIn).gained));
  const known = new Map<string, number[]>();
  const writersOf = (address: Parameters<typeof formatAddress>[0]): number[] => {
    const writing = (program: Program): Rung[] =>
      program.usesOf(address).flatMap(({ access, rung }) => (access === "read" ? [] : rung));
    if (writing(old).length > 0) return [];
    return writing(changed).flatMap((rung) => [
      ...(indexOf.has(rung) ? [indexOf.get(rung)!] : []),
      ...starters.flatMap((files, index) => (files.has(rung.programFile) ? index : [])),
    ]);
  };
  return edits.map(({ to }) =>
    ((to && reads.get(to)) ?? []).flatMap(({ address }) => {
      const key = formatAddress(address);
      if (!known.has(key)) known.set(key, writersOf(address));
      return known.get(key)!;
    }),
  );
}
