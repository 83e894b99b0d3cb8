import { type Instruction, instructionsOf, isOutput, type RungElement } from "@mvi71/plc-sim";

/** Conditions as their rung joins them: in series, or in the legs of a branch. */
export type Logic = Instruction | { readonly all: readonly Logic[] } | { readonly any: readonly Logic[] };

/** Whether power gets through, and the conditions that decide so: the true path, or all that are false. */
export interface Decision {
  readonly isTrue: boolean;
  readonly conditions: readonly Instruction[];
  readonly logic: Logic;
}

const OPEN: Decision = { isTrue: true, conditions: [], logic: { all: [] } };

/** What decides the power at one instruction of a rung. */
export function decide(
  elements: readonly RungElement[],
  target: Instruction | undefined,
  holds: (condition: Instruction) => boolean,
  before: Decision = OPEN,
): Decision {
  let decision = before;
  for (const element of elements) {
    if (element === target) break;
    if (element.kind === "instruction") {
      if (!isOutput(element))
        decision = inSeries(decision, { isTrue: holds(element), conditions: [element], logic: element });
      continue;
    }
    const own = target && element.legs.find((leg) => instructionsOf(leg).includes(target));
    if (own) return decide(own, target, holds, decision);
    const legs = element.legs.map((leg) => decide(leg, undefined, holds));
    const isAnyTrue = legs.some(({ isTrue }) => isTrue);
    decision = inSeries(decision, joined(legs, isAnyTrue, "any"));
  }
  return decision;
}

function inSeries(first: Decision, second: Decision): Decision {
  return joined([first, second], first.isTrue && second.isTrue, "all");
}

function joined(parts: readonly Decision[], isTrue: boolean, join: "all" | "any"): Decision {
  const deciding = parts.filter((part) => part.isTrue === isTrue);
  const logics = deciding.flatMap(({ logic }) => {
    if (join === "all") return "all" in logic ? logic.all : logic;
    return "any" in logic ? logic.any : logic;
  });
  const logic = logics.length === 1 ? logics[0]! : join === "all" ? { all: logics } : { any: logics };
  return { isTrue, conditions: deciding.flatMap(({ conditions }) => conditions), logic };
}
