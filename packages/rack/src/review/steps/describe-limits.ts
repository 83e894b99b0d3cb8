import { describeRung } from "@mvi71/plc-sim";
import type { Caveat, Ruling } from "@mvi71/plc-sim/symbolic";
import type { Obstacle } from "../../analysis/search/solver.js";
import { groupedBy } from "../../base/grouped.js";
import { listOf } from "../../base/lists.js";
import type { RackPlan, Warning } from "../../hardware/rack/rack-plan.js";

const RULINGS: Readonly<Record<Ruling, string>> = {
  "step-overflow": "a step of an expression wraps as a word does",
  quotient: "a quotient inside an expression keeps its fraction",
  "no-result": "a result that is no number leaves a word as it was",
  remainder: "MOD has the sign of its dividend",
  overflow: "a result that is too large for a word wraps",
  rounding: "a half is rounded to the even number",
  prescan: "the prescan resets the instruction as the simulator does",
};

/** What the simulator leaves out of a program could read or write any word, so nothing can be proved of it. */
const UNSIMULATED: Readonly<Partial<Record<Warning["code"], string>>> = {
  "skipped-rung": "rungs that were skipped",
  "skipped-file": "program files that are not simulated",
  "input-interrupt": "an input interrupt, which is not simulated",
  "unread-data": "data that could not be read",
};

export const TOO_LARGE =
  "The program is too large for the search, which is usually the work of a pointer that its rung does not check.";

export function unsimulatedIn({ title, warnings }: RackPlan): string[] {
  const kinds = [...new Set(warnings.flatMap(({ code }) => UNSIMULATED[code] ?? []))];
  return kinds.length > 0 ? [`${title} has ${kinds.join(", and ")}, so nothing can be proved of it.`] : [];
}

export function describeObstacle(obstacle: Obstacle): string {
  if (obstacle.kind === "no-solver")
    return `The solver could not be loaded or run: ${obstacle.cause.split("\n")[0]!.replace(/\.$/, "")}.`;
  return obstacle.kind === "budget"
    ? "The budget ended before there was an answer. A larger --effort multiplies it."
    : "It depends on an instruction or a function whose results the solver does not know, and the search found no steps.";
}

/** One sentence for each unconfirmed ruling that these rungs can meet. */
export function describeRulings(caveats: readonly Caveat[]): string[] {
  return [
    ...groupedBy(
      caveats.filter(({ kind }) => kind in RULINGS),
      ({ kind }) => kind as Ruling,
    ),
  ].map(([kind, own]) => {
    const rungs = [...new Set(own.map(({ rung }) => describeRung(rung!)))];
    return `It rests on a ruling that nobody has confirmed on hardware: ${RULINGS[kind]} (${listOf(rungs, 3).replaceAll(", file", "; file")}).`;
  });
}
