import { apply, type Term } from "./term.js";

let walkCount = 0;

/**
 * These terms and all their parts, each after its arguments. A ladder's terms are too deep for recursion.
 * `isKnown` must not start a walk of its own.
 */
export function partsInOrder(roots: Iterable<Term>, isKnown: (term: Term) => boolean = () => false): Term[] {
  const firsts = [...roots];
  const walk = ++walkCount;
  const order: Term[] = [];
  const [path, nextArg] = [[] as Term[], [] as number[]];
  const enter = (term: Term): void => {
    if (term.lastWalk === walk || isKnown(term)) return;
    term.lastWalk = walk;
    path.push(term);
    nextArg.push(0);
  };
  for (const root of firsts)
    for (enter(root); path.length > 0;) {
      const arg = path[path.length - 1]!.args[nextArg[path.length - 1]!++];
      if (arg) enter(arg);
      else if (nextArg.pop()) order.push(path.pop()!);
    }
  return order;
}

export function variablesIn(roots: Iterable<Term>): Term[] {
  return partsInOrder(roots).filter(({ name }) => name !== undefined);
}

/**
 * Gives a function that rebuilds any term with some of its parts replaced. `replace` sees each part once, with
 * its arguments already rebuilt. A caller may add to `rebuilt` as it learns more.
 */
export function rewriter(
  replace: (term: Term) => Term | undefined,
  rebuilt = new Map<Term, Term>(),
): (term: Term) => Term {
  return (root) => {
    for (const term of rebuilt.has(root) ? [] : partsInOrder([root], (part) => rebuilt.has(part))) {
      const args = term.args.map((arg) => rebuilt.get(arg)!);
      const own = args.some((arg, at) => arg !== term.args[at]) ? apply(term.operation!, args) : term;
      rebuilt.set(term, (own.name === undefined || own === term ? replace(own) : undefined) ?? own);
    }
    return rebuilt.get(root)!;
  };
}

/** Puts terms in the place of variables. */
export function substitution(valueOf: (variable: Term) => Term | undefined): (term: Term) => Term {
  return rewriter((term) => (term.name === undefined ? undefined : valueOf(term)));
}
