import { STATUS } from "@mvi71/plc-sim";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { unsimulatedIn } from "../steps/index.js";
import type { RungPair } from "./align-rungs.js";
import type { DiffReport } from "./diff-report.js";
import type { Change } from "./open-changes.js";
import type { Version } from "./version.js";

type Lists = Pick<DiffReport, "files" | "rungs" | "data" | "forces" | "rack" | "unread">;

/** All that has to be judged. The changed pairs are in the order of `rungs`. */
export function listChanges(
  { files, rungs, data, forces, rack, unread }: Lists,
  pairs: readonly RungPair[],
): Change[] {
  return [
    ...rungs.map(({ file, rung }, index) => ({
      place: { file, rung },
      rungs: [pairs[index]!.from, pairs[index]!.to],
    })),
    ...data.map(({ where, needsReboot }) => ({ place: { where }, address: where, isModules: needsReboot })),
    ...forces.map(({ where }) => ({ place: { where: `the force of ${where}` }, address: where })),
    // A file that only grows, or that is new, matters only through the rungs that use it.
    ...(rungs.length + data.length > 0 ? [] : files).map(({ file }) => ({ place: { where: file } })),
    ...[...rack, ...unread].map((where) => ({ place: { where } })),
  ];
}

/** What keeps any proof from covering two versions. */
export function limitsOf(
  plans: readonly RackPlan[],
  { forces, rack, unread, cards }: Lists & Pick<DiffReport, "cards">,
): string[] {
  const limits = [
    ...plans.flatMap(unsimulatedIn).slice(-1),
    cards.some(({ module }) => module !== null) &&
      "A module is added, moved or removed, which no proof covers.",
    rack.length > 0 && "The two rack files differ, and a proof covers only programs in the same rack.",
    unread.length > 0 && "Sections that are not simulated differ.",
    forces.length > 0 && "The forces differ, and a proof covers only programs with the same forces.",
    plans.some(({ transfersEnd }) => transfersEnd) &&
      "The rack file ends transfers in the middle of a scan, which a proof does not cover.",
  ];
  return limits.filter((one) => one !== false);
}

/** The new version's saved data, but for what the field, the cards, the modules and the processor put there anew. */
export function asSaved({ program, words, runBits }: Version, typedIn: Int16Array): Int16Array {
  return words.map((word, at) => {
    const { type } = program.layout.fileAt(at);
    const isRewritten = at === STATUS.MODE || (at >= STATUS.CLOCK && at < STATUS.INDEX);
    return isRewritten || /^(I|BT|MG)$/.test(type) || (runBits.live[at] && !/^[TCR]$/.test(type))
      ? typedIn[at]!
      : word;
  });
}
