import { Evaluator, type Term } from "@mvi71/plc-sim/terms";
import { exactFloat, floatBits } from "../../base/float-words.js";
import type { Control, Move, Proposal, Start } from "./controls.js";
import type { PlantModel, Slice } from "./plant-model.js";

/** A ladder that never settles, such as one that adds in every scan, is followed this far in one move. */
const MOST_SCANS = 4000;
/** A timer whose accumulator is read is stopped at each time that it has grown by this part. */
const WATCHED_STRIDE = 1 / 32;
/** What a scan costs besides its terms. */
const SCAN_WORK = 4;

/** The value of each variable, and whether the next scan is the first. */
export type Snapshot = Float64Array;

/** The words that hold a control's value. */
export function wordsFor({ sort }: Control, value: number): number[] {
  return sort === "float" ? [floatBits(value) >> 16, (floatBits(value) << 16) >> 16] : [value];
}

export function valueFrom({ sort }: Control, [first, second]: readonly number[]): number {
  return sort === "float" ? exactFloat((first! << 16) | (second! & 0xffff)) : first!;
}

/** Runs a slice of a model on numbers. Once a scan changes nothing but timers, it jumps ahead, as far as the next preset. */
export class ModelRun {
  readonly evaluator: Evaluator;
  /** It gets the slot of each term that was worked out again. */
  onWorkedOut: ((slot: number) => void) | undefined;
  mostScans = MOST_SCANS;
  private readonly variables: readonly number[];
  private readonly state: readonly {
    readonly slot: number;
    readonly next: number;
    readonly isClock: boolean;
  }[];
  private readonly startValues = new Map<Start, Snapshot>();
  private readonly pending: Float64Array;
  private readonly slots: {
    readonly isFirst: number;
    readonly elapsed: number;
    goals: readonly number[];
    readonly stops: number;
  };
  private readonly deadlines: readonly { tickUs: number; marks: readonly number[]; slots: number[] }[];
  private readonly scanUs: number;

  /** @param stops A major fault, after which the model means nothing. */
  constructor(
    readonly model: PlantModel,
    readonly slice: Slice,
    stops: Term,
    readonly starts = model.starts,
  ) {
    const ofDeadlines = slice.deadlines.map(({ isRunning, ticksLeft, spareUs, watched }) => [
      isRunning,
      ticksLeft,
      spareUs,
      ...(watched ? [watched] : []),
    ]);
    const ofControls = slice.controls.flatMap(({ blocked, variables }) => [blocked, ...variables.flat()]);
    const evaluator = (this.evaluator = new Evaluator([
      model.isFirst,
      model.elapsedUs,
      stops,
      ...slice.goals,
      ...[...slice.next].flat(),
      ...ofDeadlines.flat(),
      ...ofControls,
    ]));
    const slotOf = (term: Term): number => evaluator.slotOf(term);
    this.variables = evaluator.terms.flatMap(({ name }, slot) => (name === undefined ? [] : slot));
    this.state = [...slice.next].map(([variable, next]) => ({
      slot: slotOf(variable),
      next: slotOf(next),
      isClock: slice.clocks.has(variable),
    }));
    this.pending = new Float64Array(this.state.length);
    this.slots = {
      isFirst: slotOf(model.isFirst),
      elapsed: slotOf(model.elapsedUs),
      goals: slice.goals.map(slotOf),
      stops: slotOf(stops),
    };
    this.deadlines = slice.deadlines.map(({ tickUs, marks = [] }, at) => ({
      tickUs,
      marks,
      slots: ofDeadlines[at]!.map(slotOf),
    }));
    this.scanUs = Math.round(model.scanMs * 1000);
  }

  begin(start: Start): void {
    const { evaluator } = this;
    if (!this.startValues.has(start))
      this.startValues.set(
        start,
        Float64Array.from(this.variables, (slot) => start.valueOf(evaluator.terms[slot]!)),
      );
    const values = this.startValues.get(start)!;
    this.variables.forEach((slot, at) => evaluator.set(slot, values[at]!));
    evaluator.set(this.slots.isFirst, Number(start.timeMs === 0));
  }

  /** From now on, only these goals end a move. */
  aimAt(goals: readonly Term[]): void {
    this.slots.goals = goals.map((goal) => this.evaluator.slotOf(goal));
  }

  save(): Snapshot {
    const { variables, evaluator } = this;
    const snapshot = new Float64Array(variables.length);
    for (let at = 0; at < variables.length; at++) snapshot[at] = evaluator.values[variables[at]!] as number;
    evaluator.work += variables.length / 8;
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    this.evaluator.work += snapshot.length / 8;
    this.variables.forEach((slot, at) => this.evaluator.set(slot, snapshot[at]!));
  }

  valueOf(control: Control): number {
    return valueFrom(
      control,
      control.variables.map(([variable]) => this.evaluator.get(variable!)),
    );
  }

  /** The time until the next timer ends, as the last scan left things. */
  nextDeadlineMs(): number {
    return this.untilDeadlineUs(false) / 1000;
  }

  /** Gives the move as far as it was carried out, and the index of a goal that was met, or else -1. After a major fault it gives nothing. */
  play(move: Move): { done: Move; goal: number } | undefined {
    const { evaluator, slots, scanUs } = this;
    const changes = new Map<Control, number>();
    for (const [control, value] of move.changes) {
      if (control.blocked.value === undefined) evaluator.run(this.onWorkedOut);
      if (evaluator.get(control.blocked)) continue;
      const words = wordsFor(control, value);
      if (control.variables.some(([variable], at) => words[at]! < variable!.low)) continue;
      const isChanged = control.variables.flatMap((variables, at) =>
        variables.filter((variable) => evaluator.set(evaluator.slotOf(variable), words[at]!)),
      );
      if (isChanged.length > 0) changes.set(control, value);
    }
    if (move.restarts) evaluator.set(slots.isFirst, 1);
    let [heldUs, isSettled] = [0, false];
    const done = (): Move => ({ changes, restarts: move.restarts ?? false, holdMs: heldUs / 1000 });
    for (
      let count = 0;
      count < this.mostScans && (count === 0 || heldUs + scanUs / 2 < move.holdMs * 1000);
      count++
    ) {
      const mostUs = isSettled ? Math.min(move.holdMs * 1000 - heldUs, this.untilDeadlineUs(true)) : 0;
      const elapsedUs = Math.max(1, Math.ceil(mostUs / scanUs)) * scanUs;
      heldUs += elapsedUs;
      evaluator.set(slots.elapsed, elapsedUs);
      evaluator.run(this.onWorkedOut);
      const goal = slots.goals.findIndex((slot) => evaluator.values[slot]);
      if (goal >= 0) return { done: done(), goal };
      if (evaluator.values[slots.stops]) return undefined;
      isSettled = !this.commit();
    }
    return { done: done(), goal: -1 };
  }

  /** The proposal as far as its first goal, without the changes that did nothing. Undefined if it meets none. */
  check({ start, moves }: Proposal): Proposal | undefined {
    const played: Move[] = [];
    this.begin(start);
    for (const move of moves) {
      const outcome = this.play(move);
      if (!outcome) return undefined;
      played.push(outcome.done);
      if (outcome.goal >= 0) return { start, moves: played };
    }
    return undefined;
  }

  /** Makes the end of this scan the start of the next. True if more than a clock changed. */
  private commit(): boolean {
    const { evaluator, state, pending } = this;
    evaluator.work += SCAN_WORK + state.length / 8;
    let hasChanged = evaluator.set(this.slots.isFirst, 0);
    for (let at = 0; at < state.length; at++) pending[at] = evaluator.values[state[at]!.next] as number;
    for (let at = 0; at < state.length; at++)
      if (evaluator.set(state[at]!.slot, pending[at]!) && !state[at]!.isClock) hasChanged = true;
    return hasChanged;
  }

  private untilDeadlineUs(stopsOnTheWay: boolean): number {
    const values = this.evaluator.values as number[];
    let least = Infinity;
    for (const { tickUs, marks, slots } of this.deadlines) {
      if (!values[slots[0]!] || (tickUs === 1 && !stopsOnTheWay)) continue;
      const accumulated = stopsOnTheWay ? values[slots[3]!] : undefined;
      const stride =
        accumulated === undefined
          ? Infinity
          : Math.min(
              Math.ceil((accumulated + 1) * WATCHED_STRIDE),
              ...marks.flatMap((mark) => (mark > accumulated ? mark - accumulated : [])),
            );
      least = Math.min(
        least,
        Math.min(Math.max(1, values[slots[1]!]!), stride) * tickUs - values[slots[2]!]!,
      );
    }
    return least;
  }
}
