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

/**
 * All that can change a processor's state by itself: a scan, with or without a prescan before it, and an interrupt.
 * With `resumes`, a task that faults ends with the prescan of the return to Run.
 */
export function encodeTasks(cells: Cells, versions: readonly Loaded[], resumes: boolean): Encoded[] {
  const isFirst = firstScanVariable(cells);
  const encode = (kind: Encoded["kind"], isHalted: boolean): Encoded => ({
    kind,
    isHalted,
    scans: versions.map((version) => {
      const scan = emptyScan(cells, version, isHalted);
      if (kind === "interrupt") scan.timedInterrupt(TRUE);
      else {
        scan.prescan(isFirst);
        scan.powerUp(isFirst);
        scan.scan(isFirst, false);
      }
      if (isHalted && resumes) scan.prescan(TRUE);
      return scan;
    }),
  });
  const scan = encode("scan", false);
  const mayInterrupt = scan.scans.some(
    (one) => one.savedWords[STATUS.STI_FILE] !== 0 || one.isStoredInto(STATUS.STI_FILE),
  );
  return [scan, ...(mayInterrupt ? [encode("interrupt", false)] : [])].flatMap((task) =>
    task.scans.every(({ faults }) => faults === FALSE) ? task : [task, encode(task.kind, true)],
  );
}

export function caveatsOf({ caveats }: SymbolicScan, ...kinds: Gap[]): Caveat[] {
  return caveats.filter(({ kind }) => kinds.includes(kind as Gap));
}

/** The task is the one that the processor does, and no index leaves its file. */
export function assumptionsOf({ scans, isHalted }: Encoded): Term[] {
  return scans.map((scan) =>
    not(
      any([isHalted ? not(scan.faults) : scan.faults, ...caveatsOf(scan, "stray").map(({ when }) => when)]),
    ),
  );
}
