import { formatDuration } from "../../base/duration.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { poweredRack } from "../../operate/powered-rack.js";
import { type ExpectedValue, expectationOf } from "../../scenario/expectation.js";
import { play, type StepEntry, wait } from "../../scenario/script.js";

export type Expected = Readonly<Record<string, unknown>>;

/** Steps under one comment. */
export interface Section {
  readonly comment?: string | undefined;
  readonly steps: readonly StepEntry[];
}

/** Writes a scenario by playing it, so that it holds only what the rack was seen to do. */
export class Recorder {
  readonly sections: Section[] = [];
  rack: Rack;

  constructor(private readonly plan: RackPlan) {
    this.rack = this.replay();
  }

  /** Keeps the steps if they pass, and otherwise goes back to before them. */
  attempt(comment: string | undefined, ...steps: readonly StepEntry[]): boolean {
    const passes = play(this.rack, steps) === undefined;
    if (!passes) this.rack = this.replay();
    else if (steps.length > 0) this.sections.push({ comment, steps });
    return passes;
  }

  /** Runs for a time, and expects those of the candidates that hold throughout. */
  hold(comment: string, candidates: Expected, ms: number): Expected {
    const held = this.holding(candidates, ms);
    this.sections.push(
      Object.keys(held).length > 0
        ? { comment, steps: [{ expect: held, for: formatDuration(ms) }] }
        : { steps: [wait(ms)] },
    );
    return held;
  }

  /** The candidates that would not hold for so long. It records nothing. */
  wavering(candidates: Expected, ms: number): string[] {
    const start = this.rack.checkpoint();
    const held = this.holding(candidates, ms);
    start.restore();
    return Object.keys(candidates).filter((name) => !(name in held));
  }

  private holding(candidates: Expected, ms: number): Expected {
    const { rack } = this;
    const standing = new Map(
      Object.entries(candidates).map(([name, value]) => [
        name,
        expectationOf(rack, name, value as ExpectedValue),
      ]),
    );
    for (const expectation of standing.values()) expectation.begin?.();
    const look = (): boolean => {
      standing.forEach((expectation, name) => expectation.holds() || standing.delete(name));
      return false;
    };
    look();
    rack.runUntil(look, ms);
    return Object.fromEntries([...standing.keys()].map((name) => [name, candidates[name]]));
  }

  private replay(): Rack {
    const rack = poweredRack(this.plan);
    play(
      rack,
      this.sections.flatMap(({ steps }) => steps),
    );
    return rack;
  }
}
