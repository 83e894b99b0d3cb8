import type { Checkpoint, Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { play, setting, type StepEntry, wait } from "../../scenario/script.js";
import type { Conditions } from "./conditions.js";
import type { Setting } from "./experiment.js";
import { HealthyTwin } from "./healthy-twin.js";
import { rackAfter, type SteadyState } from "./steady-state.js";

/** Experiments come in order of their conditions and states, so racks and checkpoints are kept for only a few. */
const [KEPT_CONDITIONS, KEPT_CHECKPOINTS] = [2, 4];

/** A rack that plays each list of steps from power-up only once, and after that goes back to a checkpoint. */
class ReusedRack {
  private readonly checkpoints = new Map<unknown, Checkpoint>();
  private readonly powered: Checkpoint;

  constructor(private readonly rack: Rack) {
    this.powered = rack.checkpoint();
  }

  after(steps: readonly StepEntry[]): Rack {
    // Most lists open by setting the same test values, of which a big site has thousands.
    const values = steps[0]?.set;
    const opening = steps.slice(0, values ? 1 : 0);
    const open = (): void => this.goTo(values, () => this.powered.restore(), opening);
    this.goTo(steps, open, steps.slice(opening.length));
    return this.rack;
  }

  private goTo(key: unknown, goToStart: () => void, steps: readonly StepEntry[]): void {
    const make = (): Checkpoint => {
      goToStart();
      play(this.rack, steps);
      return this.rack.checkpoint();
    };
    const isKnown = this.checkpoints.has(key);
    const checkpoint = recent(this.checkpoints, KEPT_CHECKPOINTS, key, make);
    if (isKnown) checkpoint.restore();
  }
}

/**
 * Lends the racks that experiments run on. Each is as if it had just run from power-up, so that none depends on another
 * experiment or on the thread. Asking for racks takes back those that were lent before.
 */
export class Bench {
  /** The sources that some rung acts on, by their places in the steady state. */
  readonly usedSources: readonly number[];
  private readonly twins = new Map<string, Map<string, HealthyTwin>>();
  private readonly racks = new Map<string, ReusedRack[]>();
  protected readonly usualValues: readonly StepEntry[];
  private readonly untilRunning: readonly StepEntry[];

  constructor(
    readonly plan: RackPlan,
    readonly steady: SteadyState,
  ) {
    this.usedSources = steady.sources.flatMap(({ readers, isHeartbeat }, index) =>
      readers.length > 0 && !isHeartbeat ? index : [],
    );
    this.usualValues = setting(steady.values);
    this.untilRunning = [...this.usualValues, wait(steady.runningMs)];
  }

  /** A rack with the power on and the usual values set, at time 0. */
  poweredRack(conditions: Conditions): Rack {
    return this.lend(conditions, this.usualValues, 1)[0]!;
  }

  /** That rack at the time when, under the usual conditions, every module has started. */
  runningRack(conditions: Conditions): Rack {
    return this.lend(conditions, this.untilRunning, 1)[0]!;
  }

  rackIn(where: Setting): Rack {
    return this.racksIn(where, 1)[0]!;
  }

  racksIn({ conditions, state }: Setting, count: number): Rack[] {
    return this.lend(conditions, this.steady.states[state]!.steps, count);
  }

  healthyTwin({ conditions, state }: Setting, frozen: readonly string[]): HealthyTwin {
    const { plan, steady } = this;
    const make = (): HealthyTwin =>
      new HealthyTwin(rackAfter(plan, steady, steady.states[state]!.steps, conditions), steady, frozen);
    // Long failures come setting by setting, so only the twins of one are kept.
    const own = recent(
      this.twins,
      1,
      JSON.stringify([conditions, state]),
      () => new Map<string, HealthyTwin>(),
    );
    return recent(own, Infinity, frozen.join(), make);
  }

  protected lend(conditions: Conditions, steps: readonly StepEntry[], count: number): Rack[] {
    const own = recent(this.racks, KEPT_CONDITIONS, JSON.stringify(conditions), () => []);
    return Array.from({ length: count }, (_, index) =>
      (own[index] ??= new ReusedRack(rackAfter(this.plan, this.steady, [], conditions))).after(steps),
    );
  }
}

/** Finds or makes a thing, and forgets the one that has gone unused for longest once there are too many. */
function recent<Key, Thing>(things: Map<Key, Thing>, most: number, key: Key, make: () => Thing): Thing {
  const thing = things.get(key) ?? make();
  things.delete(key);
  things.set(key, thing);
  if (things.size > most) things.delete(things.keys().next().value!);
  return thing;
}
