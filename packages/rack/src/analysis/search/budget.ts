import { setImmediate } from "node:timers/promises";

/** How a question is asked. */
export interface SearchOptions {
  /** Multiplies the budget. The default is 1. */
  readonly effort?: number | undefined;
  /** Ends the search, whose promise is then rejected. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((doing: string) => void) | undefined;
}

/** The kinds of work, and how much of each one question gets. None is counted in seconds, so that every computer gives the same answer. */
const ALLOWANCES = {
  /** Terms worked out while trying inputs. */
  walk: 24_000_000,
  /** The solver's own count of its work, for a proof and for a search. */
  proof: 8_000_000,
  solver: 12_000_000,
  /** Rungs scanned while replaying steps on whole racks. */
  replay: 600_000_000,
} as const;

type Work = keyof typeof ALLOWANCES;

export class Budget {
  private readonly spent = { walk: 0, proof: 0, solver: 0, replay: 0 };
  private share = 1;
  private isCheap = false;

  constructor(private readonly options: SearchOptions = {}) {}

  whole(work: Work): number {
    return ALLOWANCES[work] * (this.options.effort ?? 1) * this.share;
  }

  left(work: Work): number {
    return this.isCheap && work === "solver" ? 0 : Math.max(0, this.whole(work) - this.spent[work]);
  }

  spend(work: Work, amount: number): void {
    this.spent[work] += amount;
  }

  /** Starts again with a part of the budget. With `isCheap`, the solver has none of it. */
  restart(share: number, isCheap = false): void {
    [this.share, this.isCheap] = [share, isCheap];
    for (const work of Object.keys(this.spent) as Work[]) this.spent[work] = 0;
  }

  /** Says what is going on, and lets a signal or a cancellation in. */
  async pause(doing: string): Promise<void> {
    const used = (this.spent.walk / this.whole("walk") + this.spent.solver / this.whole("solver")) / 2;
    const percent = Math.min(100, Math.floor(used * 100));
    this.options.onProgress?.(percent > 0 ? `${doing} (${percent}% of its budget)` : doing);
    await setImmediate();
    this.options.signal?.throwIfAborted();
  }
}
