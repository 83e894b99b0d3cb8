import type { Cell, SymbolicScan } from "@mvi71/plc-sim/symbolic";
import {
  and,
  argsOf,
  differ,
  Evaluator,
  not,
  partsInOrder,
  rewriter,
  substitution,
  type Term,
  TRUE,
} from "@mvi71/plc-sim/terms";
import { groupedBy } from "../../base/grouped.js";
import type { Budget } from "./budget.js";
import type { Obstacle, Solver } from "./solver.js";

/** A cell of one version, or a constant. */
export type Member = { readonly side: number; readonly cell: Cell } | { readonly constant: Term };

/** Two terms that must be equal after a task: the first in the first version, and the second in the last. */
export interface Claim<Subject> {
  readonly subject: Subject;
  readonly terms: readonly [Term, Term];
  /** It is claimed even where the task's assumptions fail. */
  readonly isUnconditional?: boolean;
}

/** One way in which the state can move on. Each list is by version. */
export interface Task<Subject> {
  readonly scans: readonly SymbolicScan[];
  readonly assumed: readonly Term[];
  readonly claims: readonly Claim<Subject>[];
  /** Pairs that may well be equal, and that make the rest easier to prove if they are. */
  readonly hints: readonly (readonly [Term, Term])[];
}

/** After a claim has failed, the rest only clears the harmless changes. That is given up once this many more pairs have parted. */
const MOST_LATE_FAILURES = 20;

interface Obligation {
  readonly terms: readonly [Term, Term];
  readonly assumed: Term;
  readonly onFailure?: (
    values: ReadonlyMap<Term, number> | undefined,
    obstacle: Obstacle | undefined,
  ) => void;
}

/**
 * Finds the groups of cells that stay equal through every task, and the claims that follow from that. It starts from
 * groups that are equal at power-up, and splits a group whenever one task, from any state that they allow, can part it.
 */
export class Induction<Subject> {
  /** The claims that could not be proved. Those with no obstacle are false from some state, which may never arise. */
  readonly unproved = new Map<Subject, Obstacle | undefined>();
  /** The last obstacle that cost a group of cells. */
  obstacle: Obstacle | undefined;
  /** Terms that are known to differ between the versions. */
  private readonly parted = new Set<Term>();
  private lateFailures = 0;

  constructor(
    public groups: Member[][],
    private readonly tasks: readonly Task<Subject>[],
    private readonly solver: Solver,
    private readonly budget: Budget,
  ) {}

  async run(): Promise<void> {
    for (let before: Member[][] | undefined; before !== this.groups;) {
      before = this.groups;
      await this.budget.pause("Trying a proof");
      const binders = this.binders();
      for (const task of this.tasks) await this.check(task, before, binders);
    }
  }

  /** By version: what puts one variable in the place of all the cells of a group. */
  private binders(): ((term: Term) => Term)[] {
    const { scans } = this.tasks[0]!;
    const { cells } = scans[0]!;
    const own = (side: number, variable: Term): Term =>
      side === 0 ? variable : cells.space.variable(`${variable.name}'`, variable);
    const heads = scans.map(() => new Map<Term, Term>());
    for (const group of this.groups) {
      const first = group[0]!;
      const head = "constant" in first ? first.constant : own(first.side, first.cell.variable);
      for (const member of group) if ("cell" in member) heads[member.side]!.set(member.cell.variable, head);
    }
    return heads.map((head, side) =>
      substitution((variable) => {
        if (head.has(variable) || !cells.of(variable)) return head.get(variable);
        this.parted.add(own(side, variable));
        return own(side, variable);
      }),
    );
  }

  private async check(
    task: Task<Subject>,
    groups: readonly Member[][],
    binders: ((term: Term) => Term)[],
  ): Promise<void> {
    const afters = new Map<Member, Term>();
    const afterOf = (member: Member): Term => {
      if (!afters.has(member))
        afters.set(
          member,
          "constant" in member
            ? member.constant
            : binders[member.side]!(task.scans[member.side]!.table.valueOf(member.cell)),
        );
      return afters.get(member)!;
    };
    const bound = ([a, b]: readonly [Term, Term]): [Term, Term] => [binders[0]!(a), binders.at(-1)!(b)];
    const assumed = task.assumed.reduce((sum, term, side) => and(sum, binders[side]!(term)), TRUE);
    const obligations: Obligation[] = [
      ...groups.flatMap(([head, ...others]) =>
        others.map((member): Obligation => ({
          terms: [afterOf(head!), afterOf(member)],
          assumed,
          onFailure: (values, obstacle) => {
            this.obstacle = obstacle ?? this.obstacle;
            this.split(head!, member, values, afterOf);
          },
        })),
      ),
      ...task.claims
        .filter(({ subject }) => !this.unproved.has(subject))
        .map(({ subject, terms, isUnconditional }): Obligation => ({
          terms: bound(terms),
          assumed: isUnconditional ? TRUE : assumed,
          onFailure: (_, obstacle) => this.unproved.set(subject, obstacle),
        })),
      ...task.hints.map((terms) => ({ terms: bound(terms), assumed: TRUE })),
    ];
    // In the order of the scan, each pair that is proved equal makes all that is built on it the same term.
    const merged = new Map<Term, Term>();
    const merge = rewriter(() => undefined, merged);
    const clean = new Set<Term>();
    const open = obligations.filter(({ terms: [a, b] }) => a !== b);
    for (const {
      terms: [first, second],
      assumed,
      onFailure,
    } of open.sort((x, y) => x.terms[1].id - y.terms[1].id)) {
      const [a, b] = [first, merge(second)];
      if (a === b) continue;
      // Once a claim has failed there is no proof to be had, so what depends on a known difference is not worth asking about.
      // Nor is any result of an unknown function whose arguments may differ.
      const isSpoilt =
        this.lateFailures >= MOST_LATE_FAILURES ||
        partsInOrder([a, b], (part) => clean.has(part)).some(
          (part) =>
            (this.parted.has(part) && (this.unproved.size > 0 || part.sort === "row")) || !clean.add(part),
        );
      if (!isSpoilt) await this.budget.pause("Trying a proof");
      let solution = isSpoilt ? undefined : await this.solver.solve(differ(a, b), "proof");
      if (solution?.kind === "none") {
        merged.set(second, a);
        const denied = argsOf(second, not)?.[0];
        if (denied) merged.set(denied, not(a));
        continue;
      }
      if (solution && assumed !== TRUE)
        solution = await this.solver.solve(and(differ(a, b), assumed), "proof");
      if (solution?.kind === "none") continue;
      if (solution) {
        const own = new Set(partsInOrder([a]));
        for (const part of partsInOrder([b], (one) => own.has(one)))
          if (part.operation && (part === b || part.sort === "row")) this.parted.add(part);
        clean.clear();
        if (this.unproved.size > 0) this.lateFailures++;
      }
      onFailure?.(
        solution?.kind === "found" ? solution.values : undefined,
        solution?.kind === "unknown" ? solution.obstacle : undefined,
      );
    }
  }

  /** A state that parts two members often sorts the rest of their group too. */
  private split(
    head: Member,
    member: Member,
    values: ReadonlyMap<Term, number> | undefined,
    afterOf: (member: Member) => Term,
  ): void {
    const group = this.groups.find((one) => one.includes(head) && one.includes(member));
    if (!group) return;
    const evaluator =
      values && new Evaluator(group.map(afterOf)).runWith((variable) => values.get(variable) ?? 0);
    let parts: Member[][] = [...groupedBy(group, (one) => evaluator?.get(afterOf(one))).values()];
    if (parts.length === 1) parts = [group.filter((one) => one !== member)];
    this.groups = [...this.groups.filter((one) => one !== group), ...parts.filter((part) => part.length > 1)];
  }
}
