import { describeRung, type Rung } from "@mvi71/plc-sim";
import type { Proof } from "../../analysis/search/prove-equivalent.js";
import type { Obstacle } from "../../analysis/search/solver.js";
import { outputBitName } from "../../analysis/study/plant-outputs.js";
import { inWords, listOf } from "../../base/lists.js";
import { addressAt } from "../../inspect/ranges.js";
import { describeObstacle, describeRulings } from "../steps/index.js";
import type { DiffReport } from "./diff-report.js";
import type { Change } from "./open-changes.js";
import type { Version } from "./version.js";

/** Why a change is undecided. */
export type Doubt =
  | { readonly kind: "limits"; readonly limits: readonly string[] }
  | { readonly kind: "saved-state" }
  | { readonly kind: "stray"; readonly rungs: readonly Rung[] }
  | {
      readonly kind: "unproved";
      readonly proof: Proof;
      readonly change: Change;
      readonly obstacle: Obstacle | undefined;
    };

const MOST_NAMED = 8;
const COVERS =
  "No output, processor mode, card's BTW data, slave write or served register can differ. That holds from each version's saved data, for every value of every input and of every word that an HMI writes, through any failure and any return to Run.";
const ASSUMPTIONS = [
  "Both versions have the same scan time, and a block transfer or an interrupt falls between two scans.",
  "No HMI writes the processor's settings in the status file, a control element's length, a timer's preset of 0 or less, or a negative accumulator.",
];
const NO_STEPS =
  "The search found no steps that show a difference. There may still be one, so compare this part yourself.";
const MAY_DO_MORE = "This part may have effects besides those above, so compare it yourself.";

/** What is undecided when nothing was changed, but the two were saved in different states. */
export const SAVED_DATA = "the saved data";

function rungsInWords(rungs: readonly Rung[]): string {
  return [...new Set(rungs.map(describeRung))].slice(0, MOST_NAMED).join("; ");
}

/** The addresses at which an HMI may read something else, although the proof holds. */
export function uncoveredBy({ unwatched, moved }: Proof, changes: readonly Change[]): string[] {
  const typed = changes.flatMap(({ address }) => address ?? []);
  return [...new Set([...unwatched, ...moved.map(([from]) => from), ...typed])];
}

/** With no proof given, the two versions are the same. */
export function describeProof(
  proof: Proof | undefined,
  changes: readonly Change[],
): NonNullable<DiffReport["proof"]> {
  if (!proof)
    return { covers: "The two versions have the same rungs, and start from the same data.", assumptions: [] };
  const { moved, unwatched, caveats } = proof;
  const edited = new Set(changes.flatMap(({ rungs = [] }) => rungs));
  const strays = caveats.flatMap(({ kind, rung }) => (kind === "stray" ? rung! : []));
  const assumptions = [
    moved.length > 0 &&
      `${inWords(
        moved.map(([from, to]) => `${to} takes the place of ${from}`),
        MOST_NAMED,
      )}. Whatever reads or writes an old address from outside must be given the new one.`,
    unwatched.length > 0 &&
      `No harm comes of a difference in ${inWords(unwatched, MOST_NAMED)}, which the proof does not cover, and which only an HMI or a message could show.`,
    strays.length > 0 &&
      `Each index and position stays inside its file (${rungsInWords(strays)}). The search found no way to send one out, but that is not proved.`,
    ...describeRulings(caveats.filter(({ rung }) => edited.has(rung))),
    ...ASSUMPTIONS,
  ];
  return { covers: COVERS, assumptions: assumptions.filter((one) => one !== false) };
}

export function describeDoubt(
  doubt: Doubt,
  [{ program }]: readonly [Version, Version],
  isDifferent: boolean,
): string {
  const noSteps = isDifferent ? MAY_DO_MORE : NO_STEPS;
  if (doubt.kind === "limits") return [...doubt.limits, noSteps].join(" ");
  if (doubt.kind === "saved-state")
    return 'The two hold different values in words that a run can change, and may act differently because of them. With the same values, their outputs are proved the same. "mvi71 diff --all" lists those values, and judges them too.';
  if (doubt.kind === "stray")
    return `An index can leave its file, where the proof does not follow it (${rungsInWords(doubt.rungs)}). ${noSteps}`;
  const { proof, change } = doubt;
  const subjects = [...proof.unproved.keys()];
  const obstacles = [...proof.unproved.values(), proof.obstacle, doubt.obstacle].filter(
    (one) => one !== undefined,
  );
  const noSolver = obstacles.find(({ kind }) => kind === "no-solver");
  const gap = subjects.find((one) => one.kind === "gap")?.caveat;
  if (noSolver) return describeObstacle(noSolver);
  if (change.isModules)
    return `A proof says nothing of what a module does with its configuration and commands. ${noSteps}`;
  if (gap) {
    const place = gap.rung ? describeRung(gap.rung) : "the status file";
    return `${gap.kind === "unbounded-loop" ? `The proof cannot tell when the loop at ${place} ends.` : `The proof cannot follow what ${place} does.`} ${noSteps}`;
  }
  if (proof.failsAtFault)
    return `The two are proved alike until a major fault stops both. They may then have come to different places in the scan, which could show once the fault is cleared.`;
  const names = subjects.map((one) => {
    if (one.kind === "output") return outputBitName(one.offsets[0]! - program.layout.file(0)!.start, one.bit);
    return one.kind === "word"
      ? addressAt(program, one.offsets[0]!)
      : one.kind === "request"
        ? "a block transfer or a message"
        : "a major fault";
  });
  const ending = obstacles[0] ? describeObstacle(obstacles[0]) : noSteps;
  return `The two are not proved to agree on ${listOf([...new Set(names)], MOST_NAMED)}. ${ending}`;
}
