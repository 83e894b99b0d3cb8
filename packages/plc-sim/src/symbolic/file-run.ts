import type { FilePlan, Loop } from "../compiler/flow.js";
import { and, not, rejoin } from "../terms/logic.js";
import { argsOf, FALSE, type Term, TRUE } from "../terms/term.js";
import type { Numeric } from "./numbers.js";
import type { TableTerms } from "./table-terms.js";

/** What one RET hands back. */
interface Return {
  readonly when: Term;
  readonly values: readonly Numeric[];
}

/** One run through a program file, on all its paths at once. */
export class FileRun {
  /** The rung that is being encoded, and the condition on which the scan is still in it. */
  rung = 0;
  live = FALSE;
  /** False inside an MCR zone that is switched off. */
  zone = TRUE;
  readonly returns: Return[] = [];
  /** By rung: the condition on which the scan is yet to come to it. */
  private readonly arrivals = new Map<number, Term>();

  /** @param inputs What its JSR passed. Undefined once that is not known. */
  constructor(
    private readonly table: TableTerms,
    readonly plan: FilePlan,
    public inputs: readonly Numeric[] | undefined,
    private readonly spend: (micros: number) => void,
  ) {
    this.arrive(0, table.guard);
  }

  get loop(): Loop {
    return this.plan.loopOfRung.get(this.rung)!;
  }

  /** Moves to the first rung that some path is waiting at. False when none is. */
  advance(): boolean {
    this.arrive(this.rung + 1, this.live);
    this.rung = Math.min(...this.arrivals.keys());
    this.live = this.arrivals.get(this.rung) ?? FALSE;
    return this.arrivals.delete(this.rung);
  }

  /** The paths under the guard go to another rung, or with none given, leave the file. */
  jump(target = Infinity): void {
    const { microsBefore } = this.plan;
    if (target <= this.rung) this.spend(microsBefore[this.rung + 1]! - microsBefore[target]!);
    const { guard } = this.table;
    this.arrive(target, guard);
    // The paths that stay are named by the jump's own condition where that shows, so that they rejoin simply.
    const parts = argsOf(guard, and) ?? [];
    const taken = parts.includes(this.live) ? parts.find((part) => part !== this.live)! : guard;
    this.live = and(this.live, not(taken));
  }

  private arrive(rung: number, when: Term): void {
    if (when !== FALSE && rung < this.plan.file.rungs.length)
      this.arrivals.set(rung, rejoin(this.arrivals.get(rung) ?? FALSE, when));
  }
}
