import { does, type Instruction, isOutput, type Processor, type Rung } from "@mvi71/plc-sim";
import { decide, type Decision } from "./deciding-conditions.js";
import { graphOf, type LadderGraph } from "./graph.js";
import type { Operation } from "./operations.js";

/**
 * Reads a ladder as it stands between two scans, as an engineer reads an online screen. It needs no recorder, and
 * suits logic that has come to rest. It does not see a value that a scratch word held only in the middle of the scan.
 */
export class StandingLadder {
  readonly graph: LadderGraph;

  constructor(private readonly processor: Processor) {
    this.graph = graphOf(processor.program);
  }

  /** The conditions that keep an instruction from acting: those that keep the scan away from it, and then its rung's. */
  conditionsAgainst(operation: Operation, callees: readonly number[] = []): Operation[] {
    const { isTrue, conditions } = this.decisionAt(operation);
    const own = isTrue ? [] : this.operationsOf(operation.rung, conditions);
    return [...this.conditionsAway(operation.rung, callees), ...own];
  }

  /** The conditions by which power reaches an instruction. */
  conditionsFor(operation: Operation): Operation[] {
    const { isTrue, conditions } = this.decisionAt(operation);
    return isTrue ? this.operationsOf(operation.rung, conditions) : [];
  }

  isEnergized(operation: Operation): boolean {
    return this.conditionsAgainst(operation).length === 0;
  }

  private decisionAt({ rung, instruction }: Operation): Decision {
    return decide(rung.elements, instruction, (condition) => {
      const isLit = this.processor.isTrue(condition);
      // A one-shot's bit is on once it has fired, and it passes no power until a false rung clears that.
      return does(condition, "one-shot") ? !isLit : (isLit ?? true);
    });
  }

  private operationsOf(rung: Rung, conditions: readonly Instruction[]): Operation[] {
    return this.graph
      .operationsIn(rung)
      .filter(({ instruction }) => conditions.includes(instruction) && !does(instruction, "label"));
  }

  /** The conditions of the calls that are not made, the jumps that are taken and the zones that are off. */
  private conditionsAway(rung: Rung, callees: readonly number[]): Operation[] {
    const { graph } = this;
    const file = rung.programFile;
    const steering = [...new Set(graph.governorsOf(rung))]
      .flatMap((other) => graph.operationsIn(other))
      .filter((one) => isOutput(one.instruction) && graph.steeredBy(one).includes(rung));
    // A subroutine may call itself, or one that calls it back.
    const within = [...callees, file];
    const ofCalls = steering
      .filter((one) => does(one.instruction, "call") && !within.includes(one.rung.programFile))
      .map((call) => this.conditionsAgainst(call, within));
    const ofSkips = steering
      .filter((one) => one.rung.number < rung.number)
      .flatMap((one) => {
        if (does(one.instruction, "jump", "return", "end")) return this.conditionsFor(one);
        const { isTrue, conditions } = this.decisionAt(one);
        return does(one.instruction, "zone") && !isTrue ? this.operationsOf(one.rung, conditions) : [];
      });
    return [...(ofCalls.every(({ length }) => length > 0) ? ofCalls.flat() : []), ...ofSkips];
  }
}
