import { less, realAtMost, realEqual, realLess, same, type Term, variablesIn } from "@mvi71/plc-sim/terms";
import { type Random, seededRandom } from "../../base/random.js";
import type { Control, Move, Proposal, Start } from "./controls.js";
import type { ModelRun, Snapshot } from "./model-run.js";

/** Long enough for a change to work through a ladder, and too short for its timers. */
export const BRIEF_MS = 100;
const LONGEST_HOLD_MS = 3_600_000;
const [MOVES_IN_A_WALK, SCANS_IN_A_MOVE] = [6, 120];
/** It is idle after this many walks with no news for each state that it keeps. */
const PATIENCE = 100;
const COMPARISONS = [less, same, realLess, realAtMost, realEqual].map(({ operation }) => operation);

/** A state that was reached, and how. */
interface Visit {
  readonly start: Start;
  readonly before: Visit | undefined;
  readonly move: Move | undefined;
  readonly snapshot: Snapshot;
  /** How many walks have set out from it. */
  tries: number;
}

/**
 * The cheap tries. It changes controls at random, and keeps each state in which some condition took a new value or some
 * comparison came closer than before. Later walks set out from those, so it works through a sequence step by step.
 */
export class Walker {
  /** Sets of changes that the solver found promising. */
  readonly recipes: ReadonlyMap<Control, number>[] = [];
  private readonly random: Random;
  /** By what it was the first or the closest for. */
  private readonly kept = new Map<number, Visit>();
  /** By slot: bit 0 once the condition has been false, and bit 1 once it has been true. */
  private readonly seen: Uint8Array;
  private readonly closest: Float64Array;
  private readonly news = new Set<number>();
  private readonly asked = new Set<Term>();
  private walks = 0;
  private lastNews = 0;
  private readonly constants: readonly number[];
  private readonly compared: readonly (readonly number[] | undefined)[];

  constructor(
    private readonly run: ModelRun,
    seed: number,
  ) {
    const { evaluator, model } = run;
    const { terms } = evaluator;
    this.random = seededRandom(seed);
    this.seen = new Uint8Array(terms.length);
    this.closest = new Float64Array(terms.length).fill(Infinity);
    const isTime = (term: Term): boolean => term.high > 2 ** 32;
    this.compared = terms.map(({ operation, args }) =>
      COMPARISONS.includes(operation!) && args[0]!.sort !== "bool" && !args.some(isTime)
        ? args.map((arg) => evaluator.slotOf(arg))
        : undefined,
    );
    const saved = terms.flatMap((term) =>
      term.name !== undefined && term.sort === "int" ? model.starts[0]!.valueOf(term) : [],
    );
    this.constants = [
      ...new Set([...terms.flatMap(({ value }) => (typeof value === "number" ? value : [])), ...saved]),
    ];
    run.starts.forEach((start, index) => {
      run.begin(start);
      this.kept.set(-1 - index, {
        start,
        before: undefined,
        move: undefined,
        snapshot: run.save(),
        tries: 0,
      });
    });
  }

  /** It has long found nothing new, so more of the same is unlikely to help. */
  get isIdle(): boolean {
    return this.walks - this.lastNews > Math.max(PATIENCE * this.kept.size, this.lastNews);
  }

  /** The conditions that have had only one value, although their parts have had both, with the value that they lack. Each is given once. */
  frontier(): [Term, number][] {
    const { evaluator } = this.run;
    const isCovered = (term: Term): boolean =>
      term.sort !== "bool" || this.seen[evaluator.slotOf(term)] === 3 || !term.operation;
    const movable = new Set(this.run.slice.controls.flatMap(({ variables }) => variables.flat()));
    const open = evaluator.terms.filter(
      (term) => !isCovered(term) && !this.asked.has(term) && term.args.every(isCovered),
    );
    for (const term of open) this.asked.add(term);
    return open
      .filter((term) => variablesIn([term]).some((one) => movable.has(one)))
      .map((term) => [term, Number(this.seen[evaluator.slotOf(term)] !== 2)]);
  }

  /** The states that were found last, each with the moves that lead to it. */
  latest(count: number): { proposal: Proposal; snapshot: Snapshot }[] {
    return [...new Set([...this.kept.values()].reverse())]
      .slice(0, count)
      .map((visit) => ({ proposal: proposalOf(visit), snapshot: visit.snapshot }));
  }

  /** Walks until it meets a goal, or the evaluator has done this much more work. */
  walk(work: number): Proposal | undefined {
    const { run } = this;
    const end = run.evaluator.work + work;
    const { mostScans } = run;
    run.onWorkedOut = (slot) => this.notice(slot);
    if (this.isIdle) this.lastNews = this.walks = 0;
    try {
      for (let found; run.evaluator.work < end && !this.isIdle;)
        if ((found = this.walkOnce(end))) return found;
      return undefined;
    } finally {
      Object.assign(run, { onWorkedOut: undefined, mostScans });
    }
  }

  private walkOnce(end: number): Proposal | undefined {
    const { run } = this;
    let visit = this.pickVisit();
    visit.tries++;
    this.walks++;
    run.restore(visit.snapshot);
    // A walk that keeps finding something new goes on, and repeats itself, which is how a counter gets counted up.
    for (let left = MOVES_IN_A_WALK, period = 0; left > 0 && run.evaluator.work < end; left--) {
      const move: Move = (period > 0 && earlier(visit, period)?.move) || this.makeMove();
      run.mostScans = SCANS_IN_A_MOVE * (period === 1 ? 8 : 1);
      const outcome = run.play(move);
      if (!outcome) return void this.news.clear();
      visit = {
        start: visit.start,
        before: visit,
        move: { ...outcome.done, changes: period > 0 ? move.changes : outcome.done.changes },
        snapshot: run.save(),
        tries: 0,
      };
      if (outcome.goal >= 0) return proposalOf(visit);
      if (this.news.size > 0)
        [left, period] = [MOVES_IN_A_WALK, period || (this.chance(0.5) ? 1 + this.below(4) : 0)];
      else if (left <= MOVES_IN_A_WALK - period) period = 0;
      for (const key of this.news) {
        this.lastNews = this.walks;
        this.kept.delete(key);
        this.kept.set(key, visit);
      }
      this.news.clear();
    }
    return undefined;
  }

  private notice(slot: number): void {
    const { values, terms } = this.run.evaluator;
    if (terms[slot]!.sort !== "bool" || this.seen[slot] === 3) return;
    const state = 1 << (values[slot] as number);
    if (this.seen[slot] && !(this.seen[slot]! & state)) this.news.add(slot);
    this.seen[slot]! |= state;
    const sides = this.compared[slot];
    const distance = sides
      ? Math.abs((values[sides[0]!] as number) - (values[sides[1]!] as number))
      : Infinity;
    if (!(distance < this.closest[slot]!)) return;
    this.closest[slot] = distance;
    this.news.add(slot);
  }

  /** Of a few, the one that has been tried least. */
  private pickVisit(): Visit {
    const visits = [...this.kept.values()];
    this.run.evaluator.work += visits.length / 8;
    const some = [this.pick(visits), this.pick(visits), this.pick(visits.slice(-8))].slice(
      0,
      1 + this.below(3),
    );
    return some.reduce((best, visit) => (visit.tries < best.tries ? visit : best));
  }

  private makeMove(): Move {
    const { controls, hasRestart } = this.run.slice;
    const changes = new Map(this.recipes.length > 0 && this.chance(0.3) ? this.pick(this.recipes) : []);
    const count =
      controls.length === 0 ? 0 : this.pick([0, 1, 1, 1, 1, 2, 2, 3, 1 + this.below(controls.length)]);
    for (let left = count; left > 0; left--) {
      const control = this.pick(controls);
      changes.set(control, this.makeValue(control));
    }
    const untilMs = Math.min(this.run.nextDeadlineMs(), LONGEST_HOLD_MS);
    const holdMs = this.pick([
      0,
      BRIEF_MS,
      BRIEF_MS,
      BRIEF_MS,
      untilMs + BRIEF_MS,
      untilMs * this.random(),
      BRIEF_MS * (LONGEST_HOLD_MS / BRIEF_MS) ** (this.random() ** 2),
    ]);
    return { changes, holdMs, restarts: hasRestart && this.chance(0.03) };
  }

  private makeValue(control: Control): number {
    const now = this.run.valueOf(control);
    if (control.sort === "bit") return 1 - now;
    const { low, high } = control.variables[0]![0]!;
    if (control.sort === "choice") return now > 0 || this.chance(0.3) ? 0 : 1 + this.below(high);
    const size = (most: number): number => 2 ** (this.random() * most) * this.pick([1, -1]);
    const others = this.run.slice.controls.filter(({ sort }) => sort === control.sort);
    const ways = [
      () => this.pick(this.constants) + this.pick([-1, 0, 0, 1]),
      () => this.pick(this.constants) + this.pick([-1, 0, 0, 1]),
      () => now + size(14),
      () => now + size(control.sort === "float" ? 8 : 4) / (control.sort === "float" ? 64 : 1),
      () => Math.abs(size(15)),
      () => this.run.valueOf(this.pick(others)) + Math.trunc(size(3) / 2),
      () => (control.sort === "float" ? size(20) : now ^ (1 << this.below(16))),
      () => this.pick([0, 0, size(15), low, high]),
    ];
    const value = this.pick(ways)();
    if (control.sort === "float") return Math.fround(value);
    return Math.max(low, (Math.round(Math.min(value, 0xffff)) << 16) >> 16);
  }

  private below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  private chance(share: number): boolean {
    return this.random() < share;
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }
}

function earlier(visit: Visit | undefined, count: number): Visit | undefined {
  return count > 1 ? earlier(visit?.before, count - 1) : visit;
}

function proposalOf(last: Visit): Proposal {
  const moves: Move[] = [];
  for (let visit: Visit | undefined = last; visit?.move; visit = visit.before) moves.push(visit.move);
  return { start: last.start, moves: moves.reverse() };
}
