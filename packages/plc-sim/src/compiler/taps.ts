import { definitionOf } from "../instructions/table.js";
import { isOutput, type Instruction, type Rung } from "../ladder/model.js";
import type { Emitter } from "./emitter.js";

/** A tap gets its failed conditions as the bits of one of V8's small integers, which has this many. */
const MOST_CONDITIONS = 30;

/** Watches one instruction that does more than test. `power` is the rung's state as it reaches it. */
export interface Tap<Trail = unknown> {
  /** Lets a tap rest. It is not called while `outcomes[index]` equals `failed << 1 | power`. */
  readonly rest: { readonly outcomes: Int32Array; readonly index: number };
  /**
   * @param failed A bit for each of its conditions that did not hold.
   * @param trail What the rung's last tap returned.
   */
  before(power: number, failed: number, trail: Trail | undefined): Trail | undefined;
  /** Called after the instruction, unless that has jumped. */
  after(power: number, trail: Trail | undefined): void;
}

/** Makes a tap. `conditions` are those since the rung's last tap. A long row of conditions gets a tap with no instruction. */
export type TapFor = (
  rung: Rung,
  instruction: Instruction | undefined,
  conditions: readonly Instruction[],
) => Tap;

/** Taps for a few rungs only. The scan may still skip the others while they are settled. */
export interface FewTaps {
  readonly rungs: ReadonlySet<Rung>;
  /** Gives what to call just before an instruction of an untapped rung first runs on a true rung. */
  readonly tripwireFor: (instruction: Instruction) => (() => void) | undefined;
}

export function tripwire(emit: Emitter, trip: (() => void) | undefined): string {
  if (!trip) return "";
  const wire = emit.constant({ isSet: true, trip });
  return `if(r&&${wire}.isSet){${wire}.isSet=false;${wire}.trip();}`;
}

/** Puts taps into the code of one rung. In it, `k` holds the failed conditions, and `c` the trail. */
export class TappedRung {
  private conditions: Instruction[] = [];

  constructor(
    private readonly rung: Rung,
    private readonly emit: Emitter,
    private readonly tapFor: TapFor,
  ) {}

  instruction(instruction: Instruction, code: string): string {
    if (!definitionOf(instruction).test) {
      const own = this.tap(instruction);
      const { outcomes, index } = own.rest;
      const tap = this.emit.constant(own);
      const before = `if(${this.emit.constant(outcomes)}[${index}]!==(k<<1|q)){s=1;c=${tap}.before(q,k,c);}`;
      const outcome = isOutput(instruction) ? "" : this.outcome(instruction, "q&~r");
      return `q=r;s=0;${before}k=0;${code}if(s)${tap}.after(q,c);${outcome}`;
    }
    const relief =
      this.conditions.length < MOST_CONDITIONS
        ? ""
        : `c=${this.emit.constant(this.tap())}.before(r,k,c);k=0;`;
    // A test that cannot fault is made on a false rung too, so that every false condition is known.
    if (!code.startsWith("r&=")) return `${relief}q=r;${code}${this.outcome(instruction, "q&~r")}`;
    return `${relief}q=r;r=1;${code}${this.outcome(instruction, "r^1")}r&=q;`;
  }

  enclose(code: string): string {
    return `{let q=0,s=0,k=0,c;${code}}`;
  }

  private outcome(condition: Instruction, hasFailed: string): string {
    return `k|=(${hasFailed})<<${this.conditions.push(condition) - 1};`;
  }

  private tap(instruction?: Instruction): Tap {
    const tap = this.tapFor(this.rung, instruction, this.conditions);
    this.conditions = [];
    return tap;
  }
}
