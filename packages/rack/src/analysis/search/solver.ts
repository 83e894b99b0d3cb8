import {
  countCases,
  Evaluator,
  FALSE,
  partsInOrder,
  readValues,
  smtText,
  type Term,
  tryEveryCase,
} from "@mvi71/plc-sim/terms";
import type { init as startZ3 } from "z3-solver";
import { seededRandom } from "../../base/random.js";
import type { Budget } from "./budget.js";

/** Why the solver gave no answer. */
export type Obstacle =
  | { readonly kind: "budget" }
  | { readonly kind: "no-solver"; readonly cause: string }
  /** Its solution needs an instruction or a function to give a result that it does not give. */
  | { readonly kind: "unknown-function" };

type Solution =
  | { readonly kind: "found"; readonly values: ReadonlyMap<Term, number> }
  | { readonly kind: "none" }
  | { readonly kind: "unknown"; readonly obstacle: Obstacle };

/** Runs SMT-LIB commands, and gives the reply. */
type Z3 = (commands: string) => string;

const NEAR_PARTS = 400;
const RANDOM_TRIES = 24;
/** Trying every case is left to the solver beyond this many terms in all. */
const MOST_TRIED_TERMS = 3_000_000;
/** No one question may take more than this part of the solver's budget. */
const LARGEST_SHARE = 1 / 3;
/** What starting on a question costs, and each character of it, which the solver's own count leaves out. */
const [QUESTION_COST, CHARACTER_COST] = [20_000, 1];
/** The two steps of the SAT solver that are switched off take much time that its count of its work leaves out. */
const CHECK =
  "(check-sat-using (then simplify solve-eqs fpa2bv simplify propagate-values bit-blast (! sat :elim_vars false :subsumption false)))";

const OUT_OF_BUDGET = { kind: "unknown", obstacle: { kind: "budget" } } as const;

let loading: ReturnType<typeof startZ3> | undefined;

/** Each question has a context of its own, so that its answer owes nothing to those before it. */
async function loadZ3(): Promise<{ run: Z3; close(): void }> {
  const { Z3, em } = await (loading ??= import("z3-solver").then(({ init }) => init()));
  const context = Z3.mk_context(Z3.mk_config());
  return {
    // The library's own call for this starts a thread, which a process would then have to wait for.
    run: (commands) =>
      em.ccall("Z3_eval_smtlib2_string", "string", ["number", "string"], [context, commands]),
    close: () => Z3.del_context(context),
  };
}

/** Finds values that make a condition true, or shows that there are none. Z3 is loaded only if cheap tries do not settle it. */
export class Solver {
  private z3: ReturnType<typeof loadZ3> | undefined;
  /** While this is set, a proof does without the questions that take long. `hasSkipped` tells whether it met any. */
  isQuick = false;
  hasSkipped = false;
  private resources = 0;
  private readonly known = new Map<Term, Solution>();

  constructor(
    private readonly budget: Budget,
    private readonly load = loadZ3,
  ) {}

  async solve(condition: Term, work: "proof" | "solver"): Promise<Solution> {
    if (condition === FALSE) return { kind: "none" };
    if (!this.known.has(condition)) {
      const solution = await this.solveAnew(condition, work);
      this.hasSkipped ||= !solution;
      if (!solution) return OUT_OF_BUDGET;
      this.known.set(condition, solution);
    }
    return this.known.get(condition)!;
  }

  async close(): Promise<void> {
    (await this.z3?.catch(() => undefined))?.close();
  }

  /** Most proofs need only the parts near the change, and not what a sum comes to. So those are tried first. */
  private async solveAnew(condition: Term, work: "proof" | "solver"): Promise<Solution | undefined> {
    const parts = partsInOrder([condition]);
    // The cheap tries are work too, and a proof may need thousands of them.
    if (this.budget.left(work) === 0) return OUT_OF_BUDGET;
    this.budget.spend(work, parts.length);
    const isCostly = (term: Term): boolean => term.operation?.isCostly === true;
    if (work === "proof" && parts.length > NEAR_PARTS) {
      const near = new Set([condition]);
      for (const { args } of near)
        if (near.size + args.length <= NEAR_PARTS) for (const arg of args) near.add(arg);
      const answer = await this.ask(
        condition,
        work,
        (term) => isCostly(term) || term.args.some((arg) => !near.has(arg)),
      );
      if (answer.kind === "none") return answer;
    }
    const evaluator = new Evaluator([condition]);
    const cheaply = tryCheaply(evaluator, condition);
    if (cheaply) return cheaply;
    for (const isLeftOut of work === "proof" && parts.some(isCostly) ? [isCostly, undefined] : [undefined]) {
      const isLong = parts.length > NEAR_PARTS || (!isLeftOut && parts.some(isCostly));
      if (this.isQuick && work === "proof" && isLong) return undefined;
      const answer = await this.ask(condition, work, isLeftOut);
      if (
        answer.kind !== "found" ||
        evaluator.runWith((variable) => answer.values.get(variable) ?? 0).get(condition)
      )
        return answer;
    }
    return { kind: "unknown", obstacle: { kind: "unknown-function" } };
  }

  private async ask(
    condition: Term,
    work: "proof" | "solver",
    isLeftOut?: (term: Term) => boolean,
  ): Promise<Solution> {
    const limit = Math.floor(Math.min(this.budget.left(work), this.budget.whole(work) * LARGEST_SHARE));
    if (limit <= QUESTION_COST) return OUT_OF_BUDGET;
    const question = smtText(condition, isLeftOut);
    const cost = QUESTION_COST + CHARACTER_COST * question.text.length;
    if (limit <= cost) return OUT_OF_BUDGET;
    let reply: string;
    try {
      const { run } = await (this.z3 ??= this.load());
      const names = [...question.variables.keys()].join(" ");
      reply = run(
        `(push)(set-option :rlimit ${limit})${question.text}${CHECK}(get-info :rlimit)(get-value (${names}))(pop)`,
      );
    } catch (error) {
      return {
        kind: "unknown",
        obstacle: { kind: "no-solver", cause: String((error as Error).message ?? error) },
      };
    }
    const resources = Number(/:rlimit (\d+)/.exec(reply)?.[1] ?? this.resources + limit);
    this.budget.spend(work, cost + resources - this.resources);
    this.resources = resources;
    // Z3 goes on after a command that it refuses, so any such error comes before the verdict.
    const verdict = /^(sat|unsat|unknown)\n/.exec(reply)?.[1];
    if (!verdict && !/resource limit|canceled/.test(reply))
      throw new Error(`The solver refused a question: ${reply.slice(0, 300)}`);
    if (verdict === "sat") return { kind: "found", values: readValues(reply, question) };
    return verdict === "unsat" ? { kind: "none" } : OUT_OF_BUDGET;
  }
}

function tryCheaply(evaluator: Evaluator, condition: Term): Solution | undefined {
  const variables = evaluator.terms.filter(({ name }) => name !== undefined);
  const slot = evaluator.slotOf(condition);
  const outcome = (): Solution =>
    evaluator.values[slot]
      ? { kind: "found", values: new Map(variables.map((one) => [one, evaluator.get(one)])) }
      : { kind: "none" };
  const random = seededRandom(variables.length);
  for (let count = 0; count < RANDOM_TRIES; count++) {
    evaluator.runWith(({ low, high }) => {
      const size = Math.floor(2 ** (random() * Math.log2(high + 2))) - 1;
      return low < 0 && random() < 0.25 ? -size - 1 : Math.max(low, high === 1 ? Math.round(random()) : size);
    });
    if (evaluator.values[slot]) return outcome();
  }
  const isSmall = countCases(variables) * evaluator.terms.length <= MOST_TRIED_TERMS;
  return isSmall && tryEveryCase(evaluator, () => evaluator.values[slot] === 1) ? outcome() : undefined;
}
