import { Cells, type SymbolicScan } from "@mvi71/plc-sim/symbolic";
import { and, constant, Evaluator, FALSE, not, type Term, TRUE, variablesIn } from "@mvi71/plc-sim/terms";
import type { Budget } from "./budget.js";
import { coneOf, isSetting, offsetOfCell, savedValue } from "./cells.js";
import { Induction, type Member, type Task } from "./induction.js";
import { outsideWords, type ProofSide } from "./outside-words.js";
import type { Obstacle, Solver } from "./solver.js";
import {
  assumptionsOf,
  caveatsOf,
  emptyScan,
  firstScanVariable,
  haltedTasks,
  runningTasks,
} from "./tasks.js";

/**
 * Tries to prove that no scan ends with a condition true, whatever the field and the modules do, and whatever an HMI
 * does to the settings.
 *
 * @param skipsFaults The condition may hold after a scan that a major fault cuts short.
 */
export async function proveUnreachable(
  side: ProofSide,
  conditionOf: (scan: SymbolicScan) => Term,
  solver: Solver,
  budget: Budget,
  skipsFaults = false,
): Promise<{ isProved: boolean; obstacle?: Obstacle | undefined; caveats: SymbolicScan["caveats"] }> {
  const cells = new Cells([side]);
  const running = runningTasks(cells, [side]);
  const encoded = [...running, ...haltedTasks(running)];
  const wasTrue = conditionOf(emptyScan(cells, side));
  const outside = new Set(outsideWords([side], encoded)[0]);
  const usual = new Map([[firstScanVariable(cells), FALSE]]);
  const isFree = (variable: Term): boolean => {
    const cell = cells.of(variable);
    if (!cell || /^[IS]$/.test(cell.address.type) || outside.has(offsetOfCell(side.program, cell)))
      return true;
    return encoded.every(({ scans }) => isSetting(scans[0]!, cell, usual));
  };
  // A condition that only the ladder can change, and that is false at power-up, was false before each scan.
  const wasFalse =
    !skipsFaults &&
    !variablesIn([wasTrue]).some(isFree) &&
    !new Evaluator([wasTrue]).runWith((variable) => savedValue(side, cells.of(variable)!)).get(wasTrue);
  const tasks = encoded.map((task): Task<string> => {
    const [scan] = task.scans as [SymbolicScan];
    const gaps = caveatsOf(scan, "not-encoded", "unbounded-loop", "stray");
    return {
      scans: task.scans,
      assumed: [and(assumptionsOf(task)[0]!, wasFalse ? not(wasTrue) : TRUE)],
      claims: [
        ...gaps.map(({ when }) => ({ subject: "gap", terms: [FALSE, when] as const, isUnconditional: true })),
        { subject: "condition", terms: [FALSE, skipsFaults && task.isHalted ? FALSE : conditionOf(scan)] },
      ],
      hints: [],
    };
  });
  const cone = coneOf(
    tasks.flatMap(({ claims }) => claims.map(({ terms }) => terms[1])),
    (variable) =>
      cells.of(variable) ? encoded.map(({ scans }) => scans[0]!.table.valueOf(cells.of(variable)!)) : [],
  );
  const groups = [...cone]
    .filter((variable) => !isFree(variable))
    .map((variable): Member[] => {
      const cell = cells.of(variable)!;
      return [{ constant: constant(savedValue(side, cell), variable.sort) }, { side: 0, cell }];
    });
  // Most conditions that can never hold need no help from the cells that stay as they were saved.
  let induction = new Induction([], tasks, solver, budget);
  await induction.run();
  if (induction.unproved.size > 0) await (induction = new Induction(groups, tasks, solver, budget)).run();
  const { unproved, obstacle } = induction;
  return {
    isProved: unproved.size === 0,
    obstacle: [...unproved.values()].find(Boolean) ?? obstacle,
    caveats: encoded[0]!.scans[0]!.caveats,
  };
}
