import * as t from "@mvi71/plc-sim/terms";
import type { Term } from "@mvi71/plc-sim/terms";
import type { Control, Move } from "./controls.js";
import { type ModelRun, valueFrom } from "./model-run.js";

/** A jump in time is whole seconds and hundredths, which the timers count without any division. */
const [SECONDS, HUNDREDTHS] = [t.between(0, 32767), t.between(0, 99)];

/** The solver's choices for one scan. */
interface Frame {
  readonly words: ReadonlyMap<Control, readonly Term[]>;
  readonly isFirst: Term;
  readonly elapsedUs: Term;
  readonly meetsGoal: Term;
}

/**
 * The scans that can follow a state, as one term. Each scan has free controls. After one that changed nothing but
 * timers, the next may keep the controls and jump ahead, as far as the next preset.
 */
export class Unrolling {
  readonly frames: Frame[] = [];
  private state = new Map<Term, Term>();
  private allowed = t.TRUE;
  private mayJump: (jumpUs: Term) => Term = () => t.FALSE;

  /** It starts from the state that the run is in. */
  constructor(
    private readonly run: ModelRun,
    private readonly stops: Term,
  ) {
    const { terms, values } = run.evaluator;
    terms.forEach(
      (term, slot) =>
        term.name !== undefined && this.state.set(term, t.constant(values[slot] as number, term.sort)),
    );
  }

  /** Whether a goal is met within this many scans. */
  within(depth: number): Term {
    while (this.frames.length < depth) this.addFrame();
    return t.any(this.frames.slice(0, depth).map(({ meetsGoal }) => meetsGoal));
  }

  movesOf(values: ReadonlyMap<Term, number>): Move[] {
    const roots = this.frames.flatMap(({ words, isFirst, elapsedUs }) => [
      ...[...words.values()].flat(),
      isFirst,
      elapsedUs,
    ]);
    const evaluator = new t.Evaluator(roots).runWith((variable) => values.get(variable) ?? 0);
    return this.frames.map(({ words, isFirst, elapsedUs }) => ({
      changes: new Map(
        [...words].map(([control, own]) => [
          control,
          valueFrom(
            control,
            own.map((word) => evaluator.get(word)),
          ),
        ]),
      ),
      restarts: evaluator.get(isFirst) === 1 && isFirst !== t.TRUE,
      holdMs: evaluator.get(elapsedUs) / 1000,
    }));
  }

  private addFrame(): void {
    const { model, slice } = this.run;
    const free = (name: string, domain: Parameters<t.Space["variable"]>[1]): Term =>
      model.cells.space.variable(`${name} at ${this.frames.length}`, domain);
    const [before, state] = [this.state, new Map(this.state)];
    const isWaiting = this.mayJump(t.constant(0)) === t.FALSE ? t.FALSE : free("waits", t.BOOL);
    const words = new Map<Control, Term[]>();
    // The failures come first, because they decide which other changes get through.
    for (const control of slice.controls.toSorted(
      (a, b) => Number(b.kind === "failure") - Number(a.kind === "failure"),
    )) {
      const isKept = t.or(isWaiting, t.substitution((variable) => state.get(variable))(control.blocked));
      const own = control.variables.map((variables) => {
        const value = free(variables[0]!.name!, variables[0]!);
        const isPlain = variables.length === 1 && !slice.next.has(variables[0]!);
        const isLeft = isPlain ? isKept : t.or(isKept, free(`${control.points[0]} is left`, t.BOOL));
        for (const variable of variables) state.set(variable, t.choose(isLeft, before.get(variable)!, value));
        return state.get(variables[0]!)!;
      });
      words.set(control, own);
    }
    const restarts = slice.hasRestart ? t.and(t.not(isWaiting), free("restarts", t.BOOL)) : t.FALSE;
    const isFirst = t.or(before.get(model.isFirst)!, restarts);
    const [seconds, hundredths] = [free("seconds", SECONDS), free("hundredths", HUNDREDTHS)].map((part) =>
      t.choose(isWaiting, part, 0),
    );
    const elapsedUs = t.add(
      t.multiply(seconds!, 1e6),
      t.add(t.multiply(hundredths!, 1e4), Math.round(model.scanMs * 1000)),
    );
    state.set(model.isFirst, isFirst).set(model.elapsedUs, elapsedUs);
    const bind = t.substitution((variable) => state.get(variable));
    this.allowed = t.and(
      this.allowed,
      t.or(t.not(isWaiting), this.mayJump(t.add(t.multiply(seconds!, 1e6), t.multiply(hundredths!, 1e4)))),
    );
    this.frames.push({ words, isFirst, elapsedUs, meetsGoal: t.and(this.allowed, bind(t.any(slice.goals))) });

    this.allowed = t.and(this.allowed, t.not(bind(this.stops)));
    this.state = new Map([
      ...state,
      ...[...slice.next].map(([variable, next]) => [variable, bind(next)] as const),
      [model.isFirst, t.FALSE],
    ]);
    const changed = [...slice.next.keys()].filter((variable) => !slice.clocks.has(variable));
    const isSettled = t.all([
      t.not(isFirst),
      ...changed.map((variable) => t.same(state.get(variable)!, this.state.get(variable)!)),
    ]);
    const timers = slice.deadlines
      .filter(({ isInterrupt }) => !isInterrupt)
      .map(({ isRunning, ticksLeft, tickUs }) => ({
        isRunning: bind(isRunning),
        ticksLeft: bind(ticksLeft),
        tickUs,
      }));
    this.mayJump = (jumpUs) =>
      t.all([
        isSettled,
        t.any(timers.map(({ isRunning }) => isRunning)),
        ...timers.map(({ isRunning, ticksLeft, tickUs }) =>
          t.or(t.not(isRunning), t.atMost(t.quotient(jumpUs, tickUs), ticksLeft)),
        ),
      ]);
  }
}
