import { any, constant, FALSE, not, substitution, type Term } from "@mvi71/plc-sim/terms";
import type { Budget } from "./budget.js";
import type { Control, Move, Proposal } from "./controls.js";
import { ModelRun, valueFrom } from "./model-run.js";
import type { PlantModel } from "./plant-model.js";
import { shorten } from "./shorten.js";
import type { Obstacle, Solver } from "./solver.js";
import { Unrolling } from "./unroll.js";
import { Walker } from "./walker.js";

/** What may be changed, in the order in which it is tried, and the part of the budget that is left when each is given up. */
const ROUNDS: readonly { kinds: readonly Control["kind"][]; walkLeft: number; solverLeft: number }[] = [
  { kinds: ["field"], walkLeft: 0.8, solverLeft: 1 },
  { kinds: ["field", "failure"], walkLeft: 0.3, solverLeft: 0.3 },
  { kinds: ["field", "failure", "setting"], walkLeft: 0, solverLeft: 0 },
];
const HEALTHY_ROUNDS: readonly { kinds: readonly Control["kind"][]; walkLeft: number }[] = [
  { kinds: ["field"], walkLeft: 0.3 },
  { kinds: ["field", "setting"], walkLeft: 0 },
];
/** A walk with less work than this for each term of its slice only stirs the plant, and finds nothing that can be told. */
const SHORTEST_WALK = 300;
/** A recipe is first tried by itself for this long, which outlasts most delays. */
const PLAIN_HOLD_MS = 12_000;
const DEPTHS = [1, 2, 4, 8, 16, 32];
/** The solver also looks this many scans past each of the last few states that a walk found. */
const [FAR_STATES, FAR_DEPTH] = [4, 3];
/** What it costs to make one term of a slice ready to run. */
const SETTING_UP = 20;
/** A walk pauses this often. Shortening a proposal may take as much again. */
const WALK_STRIDE = 1_000_000;

/** Finds moves that bring a model to one of some goals. */
export class Search {
  /** What last kept the solver from an answer. */
  obstacle: Obstacle | undefined;
  private readonly stops: Term;
  private seed = 0;

  constructor(
    readonly model: PlantModel,
    private readonly solver: Solver,
    private readonly budget: Budget,
    private readonly mayChange: (control: Control) => boolean = () => true,
    /** It sets out only from the rack in health, and the processor stays in Run. */
    private readonly staysRunning = false,
  ) {
    this.stops = any(model.sides.map((_, side) => model.termIn(side, ({ faults }) => faults)));
  }

  /** The rungs that can fault are kept with the goals, because a fault ends every way to them. */
  runOf(goals: readonly Term[], kinds: readonly Control["kind"][], stops = this.stops): ModelRun {
    const slice = this.model.slice([...goals, stops], kinds);
    return new ModelRun(
      this.model,
      {
        ...slice,
        goals,
        hasRestart: slice.hasRestart && !this.staysRunning,
        controls: slice.controls.filter(this.mayChange),
      },
      stops,
      this.model.starts.slice(0, this.staysRunning ? 1 : undefined),
    );
  }

  /** Proposes until the budget ends. A caller takes the first that replays. */
  async *propose(goals: readonly Term[], doing: string, rounds = ROUNDS.length): AsyncGenerator<Proposal> {
    const { model, budget } = this;
    for (const { kinds, walkLeft, solverLeft } of ROUNDS.slice(0, rounds)) {
      const run = this.runOf(goals, kinds);
      budget.spend("walk", SETTING_UP * run.evaluator.terms.length);
      const walker = new Walker(run, this.seed++);
      const toSpend = (work: "walk" | "solver", left: number): number =>
        budget.left(work) - left * budget.whole(work);
      const spending = <Result>(act: () => Result): Result => this.spending(run, act);
      const offers = (found: Proposal | undefined): Proposal[] =>
        [this.offer(run, found, goals, 2 * WALK_STRIDE) ?? []].flat();
      const walk = async function* (share: number): AsyncGenerator<Proposal> {
        for (const end = toSpend("walk", walkLeft) * (1 - share); toSpend("walk", walkLeft) > end;) {
          await budget.pause(doing);
          yield* offers(spending(() => walker.walk(Math.min(WALK_STRIDE, toSpend("walk", walkLeft) - end))));
          if (walker.isIdle) return;
        }
      };
      yield* walk(toSpend("solver", solverLeft) > 0 ? 0.4 : 1);
      if (toSpend("solver", solverLeft) <= 0) continue;
      const recipesEnd = toSpend("solver", solverLeft) * 0.6;
      for (let known = -1; walker.recipes.length > known;) {
        known = walker.recipes.length;
        await this.addRecipes(run, walker, () => toSpend("solver", solverLeft) > recipesEnd, doing);
        if (walker.recipes.length > known) yield* walk(0.4);
      }
      const origins = [
        { proposal: { start: model.starts[0]!, moves: [] }, snapshot: undefined, depths: DEPTHS.slice(0, 3) },
        ...walker.latest(FAR_STATES).map((one) => ({ ...one, depths: [FAR_DEPTH] })),
        { proposal: { start: model.starts[0]!, moves: [] }, snapshot: undefined, depths: DEPTHS.slice(3) },
      ];
      for (const { proposal, snapshot, depths } of origins) {
        if (snapshot) run.restore(snapshot);
        else run.begin(proposal.start);
        const unrolling = new Unrolling(run, this.stops);
        for (const depth of depths) {
          if (toSpend("solver", solverLeft) <= 0) break;
          await budget.pause(doing);
          const solution = await this.solver.solve(unrolling.within(depth), "solver");
          if (solution.kind === "found")
            yield* offers({ ...proposal, moves: [...proposal.moves, ...unrolling.movesOf(solution.values)] });
          if (solution.kind !== "unknown") continue;
          this.obstacle = solution.obstacle;
          break;
        }
      }
      yield* walk(1);
    }
  }

  /**
   * Proposes a way to each goal that the cheap tries can reach, with the field alone if that will do. It breaks nothing, and
   * goes on from the states that it has found, so it suits many goals at once.
   *
   * @param recipes Changes that are worth trying often.
   */
  async *explore(
    goals: readonly Term[],
    doing: string,
    recipes: readonly Move["changes"][] = [],
  ): AsyncGenerator<Proposal> {
    const { budget } = this;
    let open = goals;
    for (const { kinds, walkLeft } of HEALTHY_ROUNDS) {
      const toSpend = (): number => budget.left("walk") - walkLeft * budget.whole("walk");
      if (open.length === 0) return;
      // The rungs that can fault would make every slice large. A replay shows a way that faults.
      const run = this.runOf(open, kinds, FALSE);
      budget.spend("walk", SETTING_UP * run.evaluator.terms.length);
      const walker = new Walker(run, this.seed++);
      const known = recipes.filter((recipe) =>
        [...recipe.keys()].every((control) => run.slice.controls.includes(control)),
      );
      walker.recipes.push(...known);
      const plain = [new Map<Control, number>(), ...known].map((changes) => ({
        start: this.model.starts[0]!,
        moves: [{ changes, holdMs: PLAIN_HOLD_MS }],
      }));
      const canWalk = toSpend() >= SHORTEST_WALK * run.evaluator.terms.length;
      for (let isIdle = !canWalk; open.length > 0 && (plain.length > 0 || (toSpend() > 0 && !isIdle));) {
        await budget.pause(doing);
        const isPlain = plain.length > 0;
        const found = this.spending(run, () =>
          isPlain ? run.check(plain[0]!) : walker.walk(Math.min(WALK_STRIDE, toSpend())),
        );
        const proposal = this.offer(run, found, open, 2 * WALK_STRIDE);
        if (isPlain && !proposal) plain.shift();
        isIdle ||= !isPlain && !proposal && walker.isIdle;
        if (!proposal) continue;
        run.aimAt((open = open.filter((goal) => !proposal.met!.includes(goal))));
        yield proposal;
      }
      if (!canWalk) return;
    }
  }

  private spending<Result>(run: ModelRun, act: () => Result): Result {
    const { work } = run.evaluator;
    const result = act();
    this.budget.spend("walk", run.evaluator.work - work);
    return result;
  }

  /** Checks what was found, and spends up to `work` on making it shorter. */
  private offer(
    run: ModelRun,
    found: Proposal | undefined,
    goals: readonly Term[],
    work: number,
  ): Proposal | undefined {
    const checked = found && this.spending(run, () => run.check(found));
    if (!checked) return undefined;
    const proposal = this.spending(run, () => shorten(run, checked, work));
    run.check(proposal);
    const met = goals.filter((goal) => run.evaluator.get(goal));
    run.begin(proposal.start);
    const moving = run.slice.controls.filter(({ moves }) => moves);
    return { ...proposal, met, pinned: new Map(moving.map((control) => [control, run.valueOf(control)])) };
  }

  /** Asks the solver for controls that would turn each condition that walks have not turned, if the state allowed it. */
  private async addRecipes(
    run: ModelRun,
    walker: Walker,
    mayGoOn: () => boolean,
    doing: string,
  ): Promise<void> {
    const { model, slice } = run;
    const movable = new Set([
      ...slice.next.keys(),
      ...slice.controls.flatMap(({ variables }) => variables.flat()),
    ]);
    const asSaved = substitution((variable) => {
      if (variable === model.elapsedUs || variable === model.isFirst) return constant(0, variable.sort);
      return movable.has(variable) ? undefined : constant(model.starts[0]!.valueOf(variable), variable.sort);
    });
    const inOneState = model.inOneState();
    for (const [condition, value] of walker.frontier()) {
      if (!mayGoOn()) return;
      await this.budget.pause(doing);
      const solution = await this.solver.solve(
        inOneState(asSaved(value ? condition : not(condition))),
        "solver",
      );
      if (solution.kind === "unknown") this.obstacle = solution.obstacle;
      if (solution.kind !== "found") continue;
      const recipe = slice.controls.flatMap((control) => {
        const words = control.variables.map(([variable]) => solution.values.get(inOneState(variable!)));
        return words.some((word) => word !== undefined)
          ? [
              [
                control,
                valueFrom(
                  control,
                  words.map((word) => word ?? 0),
                ),
              ] as const,
            ]
          : [];
      });
      if (recipe.length > 0) walker.recipes.push(new Map(recipe));
    }
  }
}
