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

export type Work = keyof typeof ALLOWANCES;

export class Budget {
  private readonly spent = { walk: 0, proof: 0, solver: 0, replay: 0 };
  private share = 1;

  constructor(private readonly options: SearchOptions = {}) {}

  whole(work: Work): number {
    return ALLOWANCES[work] * (this.options.effort ?? 1) * this.share;
  }

  left(work: Work): number {
    return Math.max(0, this.whole(work) - this.spent[work]);
  }

  spend(work: Work, amount: number): void {
    this.spent[work] += amount;
  }

  /** Starts again with a part of the budget, for work that only adds to an answer. */
  restart(share: number): void {
    this.share = share;
    for (const work of Object.keys(this.spent) as Work[]) this.spent[work] = 0;
  }

  /** Says what is going on, and lets a signal or a cancellation in. */
  async pause(doing: string): Promise<void> {
    const used =
      1 - (this.left("walk") / this.whole("walk") + this.left("solver") / this.whole("solver")) / 2;
    this.options.onProgress?.(used > 0 ? `${doing} (${Math.floor(used * 100)}% of the budget used)` : doing);
    await setImmediate();
    this.options.signal?.throwIfAborted();
  }
}
