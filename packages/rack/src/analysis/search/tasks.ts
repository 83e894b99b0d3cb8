import {
  type Caveat,
  type Cells,
  type Gap,
  type Loaded,
  LONGEST_WAIT_US,
  SymbolicScan,
} from "@mvi71/plc-sim/symbolic";
import { any, between, BOOL, FALSE, not, type Term, TRUE } from "@mvi71/plc-sim/terms";
import { STATUS } from "@mvi71/plc-sim";

/** The same task, in each version. */
export interface Encoded {
  readonly kind: "scan" | "interrupt";
  readonly scans: readonly SymbolicScan[];
  /** It is the task as a major fault cuts it short. */
  readonly isHalted: boolean;
}

export function firstScanVariable({ space }: Cells): Term {
  return space.variable("first scan", BOOL);
}

export function emptyScan(cells: Cells, version: Loaded, halts = false): SymbolicScan {
  return new SymbolicScan(cells, version, {
    elapsedUs: cells.space.variable("elapsed", between(0, LONGEST_WAIT_US)),
    halts,
  });
}

function encodeTask(
  cells: Cells,
  versions: readonly Loaded[],
  kind: Encoded["kind"],
  isHalted: boolean,
): Encoded {
  const isFirst = firstScanVariable(cells);
  const scans = versions.map((version) => {
    const scan = emptyScan(cells, version, isHalted);
    if (kind === "interrupt") scan.timedInterrupt(TRUE);
    else {
      scan.prescan(isFirst);
      scan.powerUp(isFirst);
      scan.scan(isFirst, false);
    }
    return scan;
  });
  return { kind, isHalted, scans };
}

/** All that can change a processor's state by itself: a scan, with or without a prescan before it, and an interrupt. */
export function runningTasks(cells: Cells, versions: readonly Loaded[]): Encoded[] {
  const scan = encodeTask(cells, versions, "scan", false);
  const mayInterrupt = scan.scans.some(
    (one) => one.savedWords[STATUS.STI_FILE] !== 0 || one.isStoredInto(STATUS.STI_FILE),
  );
  return [scan, ...(mayInterrupt ? [encodeTask(cells, versions, "interrupt", false)] : [])];
}

/** Those of the tasks that a major fault can cut short, as it leaves them. */
export function haltedTasks(running: readonly Encoded[]): Encoded[] {
  return running.filter(mayBeCutShort).map(({ kind, scans }) =>
    encodeTask(
      scans[0]!.cells,
      scans.map(({ loaded }) => loaded),
      kind,
      true,
    ),
  );
}

function mayBeCutShort({ scans }: Encoded): boolean {
  return scans.some((scan) => scan.mayBeCutShort);
}

export function caveatsOf({ caveats }: SymbolicScan, ...kinds: Gap[]): Caveat[] {
  return caveats.filter(({ kind }) => kinds.includes(kind as Gap));
}

/** The task is the one that the processor does, and no index leaves its file. */
export function assumptionsOf(task: Encoded): Term[] {
  const { scans, isHalted } = task;
  return scans.map((scan) =>
    not(
      any([
        isHalted ? not(scan.faults) : mayBeCutShort(task) ? scan.faults : FALSE,
        ...caveatsOf(scan, "stray").map(({ when }) => when),
      ]),
    ),
  );
}
