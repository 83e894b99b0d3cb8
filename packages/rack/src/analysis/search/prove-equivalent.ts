import { MODE_BIT, type Rung, STATUS } from "@mvi71/plc-sim";
import { type Caveat, type Cell, Cells, type Loaded, type SymbolicScan } from "@mvi71/plc-sim/symbolic";
import { bitOf, constant, FALSE, fromHalves, type Term, TRUE, variablesIn } from "@mvi71/plc-sim/terms";
import { groupedBy } from "../../base/grouped.js";
import { bitsOf, placesIn } from "../../inspect/ranges.js";
import type { Budget } from "./budget.js";
import { coneOf, isPreset, isSetting, nameOfCell, offsetOfCell, savedValue } from "./cells.js";
import { type Claim, Induction, type Member, type Task } from "./induction.js";
import { outsideWords, type ProofSide } from "./outside-words.js";
import type { Obstacle, Solver } from "./solver.js";
import {
  assumptionsOf,
  caveatsOf,
  type Encoded,
  firstScanVariable,
  haltedTasks,
  runningTasks,
} from "./tasks.js";

/** Something that the two versions must agree on. The offsets and rungs are by version. */
export type Subject =
  | { readonly kind: "output"; readonly offsets: readonly number[]; readonly bit: number }
  /** A word that the processor obeys, or that a card, a module or the rack file's rungs read. */
  | { readonly kind: "word"; readonly offsets: readonly number[] }
  | { readonly kind: "request"; readonly rungs: readonly (Rung | undefined)[] }
  | { readonly kind: "fault" }
  /** The terms must say what the scan does. */
  | { readonly kind: "gap"; readonly caveat: Caveat };

export interface Proof {
  /** It is a proof if this is empty. */
  readonly unproved: ReadonlyMap<Subject, Obstacle | undefined>;
  readonly obstacle: Obstacle | undefined;
  /** The addresses that stand for one another, the old one first. */
  readonly moved: readonly (readonly [string, string])[];
  /** The addresses that either version writes and that are not proved to stay alike, with no effect on any subject. */
  readonly unwatched: readonly string[];
  /** Where the terms rest on an assumption or a ruling. */
  readonly caveats: readonly Caveat[];
  /** It would be a proof, but for what each version has done by the time that a major fault stops both. */
  readonly failsAtFault: boolean;
}

/**
 * Tries to prove that two versions can never do anything different to the plant. It shows that cells which are equal
 * at power-up stay equal, from any state. So it holds whatever the field, a module or an HMI writes in both alike.
 */
export async function proveEquivalent(
  sides: readonly [ProofSide, ProofSide],
  solver: Solver,
  budget: Budget,
): Promise<Proof> {
  const cells = new Cells(sides);
  const encoded = runningTasks(cells, sides);
  const outside = outsideWords(sides, encoded);
  const tasks = encoded.map((task) => taskOf(task, outside));
  const attempt = async (some: readonly Task<Subject>[]): Promise<Induction<Subject>> => {
    const induction = new Induction(startingGroups(some, outside), some, solver, budget);
    for (let before; before !== induction.groups; induction.groups = inPairs(induction.groups)) {
      await induction.run();
      before = induction.groups;
    }
    return induction;
  };
  let result = await attempt(tasks);
  const halted = result.unproved.size === 0 ? haltedTasks(encoded) : [];
  // A prescan must follow a major fault, so it is enough that the two agree either before that or after it.
  for (const isPrescanned of halted.length > 0 ? [false, true] : []) {
    if (isPrescanned) for (const scan of halted.flatMap(({ scans }) => scans)) scan.prescan(TRUE);
    result = await attempt([...tasks, ...halted.map((task) => taskOf(task, outside))]);
    if (result.unproved.size === 0) break;
  }
  const { unproved, obstacle, groups: kept } = result;
  const named = (member: Member): string =>
    "cell" in member ? nameOfCell(sides[member.side]!.program, member.cell) : "";
  // Two versions may spell one address in two ways, so cells are compared, and not their names.
  const sharedCell = ([one, other]: readonly Member[]): Cell | undefined =>
    "cell" in one! && "cell" in other! && one.cell === other.cell ? one.cell : undefined;
  const moved = kept
    .filter((pair) => !sharedCell(pair))
    .map((pair) => [named(pair[0]!), named(pair[1]!)] as const)
    .filter(([from, to]) => from && from !== to);
  const alike = new Set(kept.map(sharedCell));
  const parted = sides.flatMap(({ program }, side) =>
    encoded.flatMap(({ scans }) => {
      const { table } = scans[side]!;
      return variablesIn([...table.written].map((at) => cells.word(table.layout, at)))
        .flatMap((variable) => cells.of(variable) ?? [])
        .filter((cell) => !alike.has(cell) && table.valueOf(cell) !== cell.variable)
        .map((cell) => [cell, nameOfCell(program, cell)] as const);
    }),
  );
  return {
    unproved,
    obstacle,
    moved: [...new Map(moved)],
    unwatched: [...new Set(new Map(parted).values())].filter(
      (name) => !/^[SO]:/.test(name) && !moved.some((pair) => pair.includes(name)),
    ),
    caveats: encoded.flatMap(({ scans }) => scans.flatMap(({ caveats }) => caveats)),
    failsAtFault: halted.length > 0 && unproved.size > 0,
  };
}

function taskOf(task: Encoded, outside: readonly (readonly (number | undefined)[])[]): Task<Subject> {
  const [old, changed] = task.scans as [SymbolicScan, SymbolicScan];
  const both = (termOf: (scan: SymbolicScan, side: number) => Term): [Term, Term] => [
    termOf(old, 0),
    termOf(changed, 1),
  ];
  const outputFiles = task.scans.map(({ table }) => table.layout.file(0)!);
  const outputs = placesIn({ start: 0, count: Math.max(...outputFiles.map(({ length }) => length)) }).flatMap(
    (word) =>
      bitsOf(0xffff).map((bit): Claim<Subject> => {
        const offsets = outputFiles.map(({ start }) => start + word);
        const terms = both(({ table }, side) =>
          word < outputFiles[side]!.length ? bitOf(table.wordAt(offsets[side]!), bit) : FALSE,
        );
        return { subject: { kind: "output", offsets, bit }, terms };
      }),
  );
  const words = outside[0]!.map((_, index): Claim<Subject> => {
    const offsets = outside.map((list) => list[index]);
    const terms = offsets.includes(undefined)
      ? ([FALSE, TRUE] as const)
      : both(({ table }, side) => table.wordAt(offsets[side]!));
    return { subject: { kind: "word", offsets: offsets.map((at) => at ?? STATUS.MODE) }, terms };
  });
  const forces = both(({ table }) => table.readFlag(STATUS.MODE, MODE_BIT.FORCES_ENABLED));
  const requests = placesIn({
    start: 0,
    count: Math.max(old.requests.length, changed.requests.length),
  }).flatMap((index): Claim<Subject>[] => {
    const [a, b] = [old.requests[index], changed.requests[index]];
    const subject = { kind: "request", rungs: [a?.rung, b?.rung] } as const;
    return a && a.name === b?.name
      ? a.terms.map((term, at) => ({ subject, terms: [term, b.terms[at]!] }))
      : [{ subject, terms: [FALSE, TRUE] }];
  });
  const gaps = task.scans.flatMap((scan, side) =>
    caveatsOf(scan, "not-encoded", "unbounded-loop").map((caveat): Claim<Subject> => ({
      subject: { kind: "gap", caveat },
      terms: side === 0 ? [caveat.when, FALSE] : [FALSE, caveat.when],
      isUnconditional: true,
    })),
  );
  const floats = changed.table.layout.files.flatMap(({ type, number, start, length }) => {
    const before = old.table.layout.file(number);
    if (type !== "F" || before?.type !== "F") return [];
    return placesIn({ start: 0, count: Math.min(length, before.length) })
      .filter((element) => changed.table.written.has(start + 2 * element))
      .map((element) =>
        both(({ table }, side) =>
          fromHalves(
            ...[0, 1].map((half) => table.wordAt((side === 0 ? before.start : start) + 2 * element + half)),
          ),
        ),
      );
  });
  const fault: Claim<Subject> = {
    subject: { kind: "fault" },
    terms: both(({ faults }) => faults),
    isUnconditional: true,
  };
  const forced: Claim<Subject> = {
    subject: { kind: "word", offsets: [STATUS.MODE, STATUS.MODE] },
    terms: forces,
  };
  return {
    scans: task.scans,
    assumed: assumptionsOf(task),
    // The outputs of a scan that faults never reach the field, but its requests have gone out.
    claims: task.isHalted ? requests : [...gaps, fault, forced, ...outputs, ...words, ...requests],
    hints: floats,
  };
}

/**
 * A cell goes with the one at the same address, if both hold the same at power-up. Cells that matter in only one version
 * may have moved, so all of one kind start in one group. An input or a setting cannot have moved, but a preset goes with its timer.
 */
function startingGroups(
  tasks: readonly Task<Subject>[],
  outside: readonly (readonly (number | undefined)[])[],
): Member[][] {
  const { scans } = tasks[0]!;
  const { cells } = scans[0]!;
  const coneFrom = (side: number, roots: readonly Term[]): Cell[] =>
    [
      ...coneOf(roots, (variable) => {
        const cell = cells.of(variable);
        return cell ? tasks.map((task) => task.scans[side]!.table.valueOf(cell)) : [];
      }),
    ].flatMap((variable) => cells.of(variable) ?? []);
  const claimed = (side: number): Term[] =>
    tasks.flatMap(({ claims, assumed }) => [assumed[side]!, ...claims.map(({ terms }) => terms[side]!)]);
  const writtenIn = (side: number): Term[] =>
    variablesIn(
      tasks.flatMap(({ scans: own }) =>
        [...own[side]!.table.written].map((at) => cells.word(own[side]!.table.layout, at)),
      ),
    );
  const matters = scans.map((_, side) => new Set(coneFrom(side, claimed(side))));
  const all = new Set(scans.flatMap((_, side) => coneFrom(side, [...claimed(side), ...writtenIn(side)])));
  const usual = new Map([[firstScanVariable(cells), FALSE]]);
  const outsides = outside.map((offsets) => new Set(offsets));
  const prescanned = savedAfterPrescan(scans.map(({ loaded }) => loaded));
  const groups: Member[][] = [];
  const loose: { side: number; cell: Cell }[] = [];
  for (const cell of all) {
    const offsets = scans.map(({ loaded }) => offsetOfCell(loaded.program, cell));
    const [side, other] = scans.flatMap((_, own) => (matters[own]!.has(cell) ? own : []));
    const scan = side === undefined || other !== undefined ? undefined : scans[side]!;
    const isOwn = scan && !/^[IOS]$/.test(cell.address.type) && !outsides[side!]!.has(offsets[side!]);
    const isUnwritten =
      scan && tasks.every((task) => task.scans[side!]!.table.valueOf(cell) === cell.variable);
    if (isOwn && isUnwritten && isPreset(cell))
      groups.push([
        { constant: constant(savedValue(scan.loaded, cell), cell.variable.sort) },
        { side: side!, cell },
      ]);
    else if (isOwn && !isUnwritten && !tasks.every((task) => isSetting(task.scans[side!]!, cell, usual)))
      loose.push({ side: side!, cell });
    else if (
      !offsets.includes(undefined) &&
      savedValue(prescanned[0]!, cell) === savedValue(prescanned[1]!, cell)
    )
      groups.push(scans.map((_, own) => ({ side: own, cell })));
  }
  const kindOf = ({ side, cell }: (typeof loose)[number]): string => {
    const { type, word, bit } = cell.address;
    const { sort, low, high } = cell.variable;
    return [
      /^[NB]$/.test(type) || [type, word, bit, cell.hidden],
      sort,
      low,
      high,
      savedValue(prescanned[side]!, cell),
    ].join();
  };
  return [
    ...groups,
    ...groupedBy(
      loose.sort((a, b) => a.side - b.side),
      kindOf,
    ).values(),
  ].filter(({ length }) => length > 1);
}

/** A saved bit that the prescan overwrites cannot matter, so the new version takes the old one's. */
function savedAfterPrescan([old, changed]: readonly Loaded[]): Loaded[] {
  const prescanned = ({ program }: Loaded, words: Int16Array): Int16Array => {
    const copy = words.slice();
    program.prescan(copy);
    return copy;
  };
  const [before, after] = [prescanned(old!, old!.words), prescanned(changed!, changed!.words)];
  const words = changed!.words.slice();
  for (const { number, type, start, end } of changed!.program.layout.files) {
    const file = old!.program.layout.file(number);
    for (
      let at = start, oldAt = file?.start ?? 0;
      file?.type === type && at < end && oldAt < file.end;
      at++, oldAt++
    )
      words[at]! ^= (words[at]! ^ old!.words[oldAt]!) & ~(before[oldAt]! ^ after[at]!);
  }
  const isHarmless = prescanned(changed!, words).every((word, at) => word === after[at]);
  return [old!, isHarmless ? { ...changed!, words } : changed!];
}

/** An HMI may write any cell, so a proof may rest only on pairs, with one cell from each version. */
function inPairs(groups: Member[][]): Member[][] {
  const sideOf = (member: Member): number => ("cell" in member ? member.side : -1);
  if (groups.every((group) => group.length === 2 && sideOf(group[0]!) !== sideOf(group[1]!))) return groups;
  return groups.flatMap((group) => {
    const [first = [], second = []] = groupedBy(group, sideOf).values();
    return first.slice(0, second.length).map((member, at) => [member, second[at]!]);
  });
}
