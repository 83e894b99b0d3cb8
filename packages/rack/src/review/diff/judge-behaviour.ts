import { and, any, differ, FALSE, not, type Term, TooManyTerms } from "@mvi71/plc-sim/terms";
import type { Budget } from "../../analysis/search/budget.js";
import { proofSideOf } from "../../analysis/search/outside-words.js";
import { PlantModel } from "../../analysis/search/plant-model.js";
import { type Proof, proveEquivalent } from "../../analysis/search/prove-equivalent.js";
import { Search } from "../../analysis/search/search.js";
import { Solver } from "../../analysis/search/solver.js";
import { plantOutputsOf } from "../../analysis/study/plant-outputs.js";
import { unlessRefused } from "../../base/input-error.js";
import { isMoving } from "../../inspect/point-source.js";
import { setting, type StepEntry, wait } from "../../scenario/script.js";
import { failureSteps, listFailures } from "../failures/index.js";
import { type Steps, timings, TOO_LARGE } from "../steps/index.js";
import type { Comparison } from "./compare-behaviour.js";
import { describeDoubt, describeProof, type Doubt, SAVED_DATA, uncoveredBy } from "./describe-proof.js";
import type { DiffReport, SheetFacts } from "./diff-report.js";
import { type Change, openChanges } from "./open-changes.js";
import type { Version } from "./version.js";

/** Once every change is known to matter, this part of the budget goes on finding the other points that differ. */
const AFTERWARDS = 0.05;
/** A difference of a scan or two may hide one that lasts, which is worth more of a search. */
const AFTER_A_GLITCH = 0.25;
/** Two racks that poll at different times run this long, to measure their cycles. */
const RETIMED_MS = 30_000;
/** The failures get this part of the budget before the solver has its turn. */
const FIRST_FAILURES = 1 / 6;
const NEAREST_POINTS = 3;
const [FAILURE_MS, RECOVERY_MS] = [20_000, 10_000];

interface Question {
  readonly versions: readonly [Version, Version];
  readonly changes: readonly Change[];
  /** The new data table as it was saved, and as it would be in the old one's state. They differ only in run words. */
  readonly tables: { readonly own: Int16Array; readonly typedIn: Int16Array };
  /** What keeps any proof from covering the two. */
  readonly limits: readonly string[];
  readonly comparison: Comparison;
}

type Judgement = Pick<DiffReport, "verdict" | "undecided" | "proof"> & Partial<Pick<SheetFacts, "uncovered">>;

/** Tries a proof, and then searches for steps that show what it could not prove. */
export async function judgeBehaviour(
  question: Question,
  budget: Budget,
  solver = new Solver(budget),
): Promise<Judgement> {
  try {
    return await new Judge(question, solver, budget).judge();
  } catch (error) {
    if (!(error instanceof TooManyTerms)) throw error;
    const { changes, comparison, versions } = question;
    comparison.play({ steps: [wait(versions[0].study.rack.timeMs)], names: {}, inputs: {}, settings: [] });
    const open = openChanges(versions, changes, undefined, new Set(comparison.shown.keys()));
    return {
      verdict: comparison.shown.size > 0 ? "different" : "undecided",
      undecided: open.map(({ place }) => ({ ...place, reason: TOO_LARGE })),
    };
  } finally {
    await solver.close();
  }
}

class Judge {
  private known: Search | undefined;

  constructor(
    private readonly question: Question,
    private readonly solver: Solver,
    private readonly budget: Budget,
  ) {}

  async judge(): Promise<Judgement> {
    const { versions, changes, limits, comparison } = this.question;
    const proved = (proof: Proof | undefined): Judgement => ({
      verdict: "equivalent",
      undecided: [],
      proof: describeProof(proof, changes),
      uncovered: proof ? uncoveredBy(proof, changes) : [],
    });
    if (changes.length === 0 && this.isInOneState) return proved(undefined);
    // Steps that show a difference are quicker to find than the hard parts of a proof that is bound to fail.
    this.solver.isQuick = true;
    let proof = await this.prove(this.question.tables.typedIn);
    this.solver.isQuick = false;
    let doubt: Doubt | undefined = limits.length > 0 ? { kind: "limits", limits } : undefined;
    const open = (): Change[] =>
      openChanges(versions, changes, doubt ? undefined : proof, new Set(comparison.shown.keys()));
    const isExplained = (): boolean => comparison.shown.size > 0 && open().length === 0;
    if (doubt || proof.unproved.size > 0) {
      await this.budget.pause("Running both");
      comparison.play(this.plainly(wait(comparison.isRetimed ? RETIMED_MS : versions[0].study.rack.timeMs)));
      await this.findNearest(proof, isExplained);
      if (!doubt && this.solver.hasSkipped && !isExplained())
        proof = await this.prove(this.question.tables.typedIn);
    }
    if (!doubt && proof.unproved.size === 0 && comparison.shown.size === 0) {
      doubt = await this.doubtOf(proof);
      if (!doubt) return proved(proof);
    }
    if (doubt?.kind !== "saved-state") {
      if (!isExplained()) await this.tryFailures(isExplained, FIRST_FAILURES);
      await this.findDifferences(proof, isExplained);
      if (!isExplained()) await this.tryFailures(isExplained, 1 / 2);
    }
    const isDifferent = comparison.shown.size > 0;
    const left =
      [open(), ...(isDifferent ? [] : [changes, [{ place: { where: SAVED_DATA } }]])].find(
        ({ length }) => length > 0,
      ) ?? [];
    const undecided = left.map((change) => ({
      ...change.place,
      reason: describeDoubt(
        doubt ?? { kind: "unproved", proof, change, obstacle: this.known?.obstacle },
        versions,
        isDifferent,
      ),
    }));
    return { verdict: isDifferent ? "different" : "undecided", undecided };
  }

  private get isInOneState(): boolean {
    const { own, typedIn } = this.question.tables;
    return own.every((word, at) => word === typedIn[at]);
  }

  /** What is left to doubt in a proof that started both versions in the old one's state. */
  private async doubtOf(proof: Proof): Promise<Doubt | undefined> {
    const isSavedAlike =
      this.isInOneState || (await this.prove(this.question.tables.own)).unproved.size === 0;
    return isSavedAlike ? this.findStray(proof) : { kind: "saved-state" };
  }

  private get search(): Search {
    const { versions, tables, comparison } = this.question;
    const sides = [versions[0].words, tables.typedIn].map((words, side) => ({
      study: versions[side]!.study,
      words,
    }));
    const scanMs = comparison.plans[0].scanTimeMs!;
    return (this.known ??= new Search(new PlantModel(sides, scanMs), this.solver, this.budget));
  }

  private prove(words: Int16Array): Promise<Proof> {
    const [old, changed] = this.question.versions;
    return proveEquivalent(
      [proofSideOf(old.plan, old.words), proofSideOf(changed.plan, words)],
      this.solver,
      this.budget,
    );
  }

  /** Racks that poll at different times would read different numbers from a value that keeps moving, so those are held. */
  private plainly(...steps: StepEntry[]): Steps {
    const { versions, comparison } = this.question;
    const { fresh, study } = versions[0];
    const polled = comparison.isRetimed
      ? study.paths.flatMap(({ reads, values }) => (reads ? values : []))
      : [];
    const held = polled
      .filter(({ point }) => unlessRefused(() => isMoving(fresh, point)))
      .map(({ point }) => [point, fresh.get(point)]);
    return { steps: [...setting(Object.fromEntries(held)), ...steps], names: {}, inputs: {}, settings: [] };
  }

  /** A proof takes each index to stay in its file. That stands only if the search finds no way to send one out. */
  private async findStray({ caveats }: Proof): Promise<Doubt | undefined> {
    if (!caveats.some(({ kind }) => kind === "stray")) return undefined;
    const { model } = this.search;
    const strays = model.scans.flatMap((scan, side) =>
      scan.caveats
        .filter(({ kind }) => kind === "stray")
        .map((caveat) => ({ caveat, goal: model.termIn(side, () => caveat.when) })),
    );
    this.budget.restart(AFTERWARDS * 3);
    for await (const proposal of this.search.propose(
      strays.map(({ goal }) => goal),
      "Checking the indexes",
    )) {
      this.budget.restart(1);
      for (const timed of timings(model, proposal, this.question.comparison.plans))
        this.question.comparison.play(timed);
      return { kind: "stray", rungs: strays.map(({ caveat }) => caveat.rung!) };
    }
    return undefined;
  }

  /** By point, the condition on which it differs at the end of a scan. The outputs that are proved alike are left out. */
  private goalsOf({ unproved }: Proof): Map<string, Term> {
    const { model } = this.search;
    const subjects = [...unproved.keys()];
    const isLinkProved = this.question.limits.length === 0 && subjects.every(({ kind }) => kind === "output");
    const faults = model.sides.map((_, side) => model.termIn(side, (scan) => scan.faults));
    const [before, after] = this.question.versions.map(
      ({ study }) => new Map(plantOutputsOf(study).map((output) => [output.point, output])),
    );
    const goals = new Map([["plc.mode", differ(faults[0]!, faults[1]!)]]);
    for (const [point, output] of before!) {
      const other = after!.get(point);
      const isOpen = subjects.some(
        (one) => one.kind === "output" && one.offsets[0] === output.at && 1 << one.bit === output.mask,
      );
      if (!other || (other.mask === 0xffff) !== (output.mask === 0xffff) || (isLinkProved && !isOpen))
        continue;
      goals.set(point, and(differ(model.outputIn(0, output), model.outputIn(1, other)), not(any(faults))));
    }
    return new Map([...goals].filter(([, goal]) => goal !== FALSE));
  }

  /** The points that the fewest things affect are the closest to a change, and the cheap tries do best on each alone. */
  private async findNearest(proof: Proof, isExplained: () => boolean): Promise<void> {
    const { comparison } = this.question;
    const goals = [...this.goalsOf(proof)].map(([point, goal]) => ({
      point,
      goal,
      reach: this.search.model.reachOf(goal),
    }));
    for (const { point, goal } of goals.sort((a, b) => a.reach - b.reach).slice(0, NEAREST_POINTS)) {
      if (isExplained() || comparison.shown.has(point)) continue;
      this.budget.restart(1 / (2 * NEAREST_POINTS), true);
      await this.replayUntil([goal], "Searching for a difference", 2, (steps) => comparison.play(steps));
    }
    this.budget.restart(1);
  }

  private async findDifferences(proof: Proof, isExplained: () => boolean): Promise<void> {
    const { comparison } = this.question;
    const goals = this.goalsOf(proof);
    const { model } = this.search;
    this.budget.restart(1);
    const lasting = new Map([...goals].map(([point, goal]) => [point, model.lasting(goal)]));
    for (let isAfterwards = false; ;) {
      const { shown, behaviour } = comparison;
      if (!isAfterwards && (isAfterwards = isExplained())) {
        const isGlitch = behaviour.every(({ isBrief }) => isBrief);
        this.budget.restart(isGlitch ? AFTER_A_GLITCH : AFTERWARDS, !isGlitch);
      }
      const left = [...goals].flatMap(([point, goal]) =>
        !shown.has(point) ? goal : shown.get(point)!.isBrief ? lasting.get(point)! : [],
      );
      const rounds = isAfterwards ? 2 : undefined;
      if (
        left.length === 0 ||
        !(await this.replayUntil(left, "Searching for a difference", rounds, (steps) =>
          comparison.play(steps),
        ))
      )
        return;
    }
  }

  /** True once `accepts` takes the steps of a proposal. */
  private async replayUntil(
    goals: readonly Term[],
    doing: string,
    rounds: number | undefined,
    accepts: (steps: Steps) => boolean,
  ): Promise<boolean> {
    for await (const proposal of this.search.propose(goals, doing, rounds))
      for (const steps of timings(this.search.model, proposal, this.question.comparison.plans)) {
        if (this.budget.left("replay") <= 0) return false;
        if (accepts(steps)) return true;
      }
    return false;
  }

  /** The model leaves out the handshake, so each failure is also tried on the racks, as they start and with each output on. */
  private async tryFailures(isExplained: () => boolean, share: number): Promise<void> {
    const { versions, comparison } = this.question;
    const { study, plan } = versions[0];
    const failures = listFailures(study.rack, study.paths);
    if (plan.modules.length === 0 && plan.program.blockTransfers.length === 0) return;
    this.budget.restart(share);
    const tour = async (before: Steps): Promise<void> => {
      for (const failure of failures) {
        if (isExplained() || this.budget.left("replay") <= 0) return;
        await this.budget.pause("Trying failures");
        comparison.play({
          ...before,
          steps: [
            ...before.steps,
            ...failureSteps(plan, failure, FAILURE_MS, false, true),
            wait(RECOVERY_MS),
          ],
        });
      }
    };
    await tour(this.plainly(wait(study.rack.timeMs)));
    const { model } = this.search;
    for (const output of plantOutputsOf(study).filter(({ kind }) => kind !== "polled")) {
      const term = model.outputIn(0, output);
      const isOn = term.sort === "bool" ? term : differ(term, 0);
      if (isExplained() || this.budget.left("replay") <= 0 || this.budget.left("walk") <= 0) return;
      if (output.at === undefined || !model.scans[0]!.table.written.has(output.at) || isOn === FALSE)
        continue;
      const found: Steps[] = [];
      await this.replayUntil([isOn], "Turning outputs on", 1, (steps) => found.push(steps) > 0);
      if (found[0] && Object.keys(found[0].names).length > 0)
        await tour({ ...found[0], steps: [...found[0].steps, wait(study.rack.timeMs)] });
    }
  }
}
