import { Evaluator, tryEveryCase } from "../terms/evaluator.js";
import { less } from "../terms/integers.js";
import { all, consequencesOf, not, same } from "../terms/logic.js";
import { argsOf, between, type Domain, isConstant, type Term } from "../terms/term.js";
import { partsInOrder, rewriter } from "../terms/walk.js";

/** Listing a pointer's values takes a run for each value of a word, so only a short formula is worth it. */
const MOST_PARTS = 100;
/** A pointer with more values than a file has elements has not been checked. */
const MOST_VALUES = 1000;

const known = new WeakMap<Term, Map<Term, readonly number[] | undefined>>();

/** The word that a condition compares with a constant. */
function checkedBy(fact: Term): Term | undefined {
  const comparison = argsOf(fact, not)?.[0] ?? fact;
  const sides = argsOf(comparison, less) ?? argsOf(comparison, same);
  return sides?.[0]!.sort === "int" && sides.some(isConstant)
    ? sides.find((side) => !isConstant(side))
    : undefined;
}

/** What a word can be, once it has passed those of these checks that set a limit. */
function limitsOf(word: Term, checks: readonly Term[]): Domain {
  let { low, high } = word;
  for (const check of checks) {
    const denied = argsOf(check, not)?.[0];
    const [a, b] = argsOf(denied ?? check, less) ?? [];
    if (a === word) [low, high] = denied ? [Math.max(low, b!.low), high] : [low, Math.min(high, b!.high - 1)];
    if (b === word) [low, high] = denied ? [low, Math.min(high, a!.high)] : [Math.max(low, a!.low + 1), high];
  }
  return between(low, Math.max(low, high));
}

/** The values that a term can have under a guard, if they can be listed. It keeps a pointer that its rung has checked small. */
export function valuesOf(term: Term, guard: Term): readonly number[] | undefined {
  if (typeof term.value === "number") return [term.value];
  const checks = [...consequencesOf(guard)].filter(checkedBy);
  const checked = new Set(checks.map(checkedBy));
  // How a checked word came by its value does not matter, so a variable stands for it.
  const standIns = new Map<Term, Term>();
  let count = 0;
  partsInOrder([term], (part) => {
    if (checked.has(part) && !standIns.has(part)) {
      const domain = limitsOf(part, checks);
      standIns.set(
        part,
        part.space!.variable(`checked ${standIns.size} ${domain.low} ${domain.high}`, domain),
      );
    }
    return standIns.has(part) || count++ > MOST_PARTS;
  });
  if (count > MOST_PARTS) return undefined;
  const relevant = checks.filter((check) => standIns.has(checkedBy(check)!));
  const simplified = rewriter(() => undefined, standIns);
  return listValues(simplified(term), all(relevant.map(simplified)));
}

function listValues(term: Term, condition: Term): readonly number[] | undefined {
  if (!known.has(term)) known.set(term, new Map());
  const byCondition = known.get(term)!;
  if (!byCondition.has(condition)) {
    const [evaluator, found] = [new Evaluator([term, condition]), new Set<number>()];
    const [own, holds] = [evaluator.slotOf(term), evaluator.slotOf(condition)];
    const isListed = tryEveryCase(evaluator, () => {
      if (evaluator.values[holds]) found.add(evaluator.values[own] as number);
      return found.size > MOST_VALUES;
    });
    byCondition.set(
      condition,
      isListed && found.size <= MOST_VALUES ? [...found].sort((a, b) => a - b) : undefined,
    );
  }
  return byCondition.get(condition);
}
