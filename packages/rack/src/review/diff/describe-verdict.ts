import { counted } from "@mvi71/module";
import { describeRung } from "@mvi71/plc-sim";
import { groupedBy } from "../../base/grouped.js";
import { andMore, inWords } from "../../base/lists.js";
import { capitalized } from "../../inspect/finding.js";
import { describeSteps } from "../steps/index.js";
import { SAVED_DATA } from "./describe-proof.js";
import type { BehaviourDifference, DiffReport } from "./diff-report.js";

const MOST_POINTS = 6;
const MOST_STORIES = 8;

function nameOf({ point, symbol }: BehaviourDifference): string {
  return symbol ? `${symbol} (${point})` : point;
}

function describeOutcome({ forSheet }: DiffReport, difference: BehaviourDifference): string {
  const { point, from, to } = difference;
  const absentFrom = forSheet.absentFrom[point];
  if (absentFrom)
    return `${point} is ${absentFrom === "old" ? `${to} in the new` : `${from} in the old`} version, and the ${absentFrom} has no such module`;
  if (/^(terminal\.)?O:.*\//.test(point))
    return `${nameOf(difference)} is ${to ? "on in the new version and off in the old" : "on in the old version and off in the new"}`;
  const [before, after] = [from, to].map((value) => value ?? "not written");
  return `${point === "plc.mode" ? "the processor's mode" : nameOf(difference)} is ${before} in the old version and ${after} in the new`;
}

/** Differences that the same steps show, as one sentence. */
export function describeDifference(
  report: DiffReport,
  ...same: [BehaviourDifference, ...BehaviourDifference[]]
): string {
  const outcomes =
    same
      .slice(0, MOST_POINTS)
      .map((one) => `${one.isBrief ? "for a scan or two, " : ""}${describeOutcome(report, one)}`)
      .join("; ") + andMore(same, MOST_POINTS, "; ");
  return `${capitalized(describeSteps(same[0]).join(", "))}: ${outcomes}.`;
}

/** What an HMI may show differently, even if the verdict is `equivalent`. */
function leftUnproved({ forSheet, leftOut }: DiffReport): string[] {
  return [...new Set([...forSheet.uncovered, ...leftOut.unproven])];
}

/** A proof is good news only if it leaves nothing out. */
export function toneOfVerdict(report: DiffReport): "error" | "warning" | "good" {
  if (report.verdict === "different") return "error";
  return report.verdict === "equivalent" && leftUnproved(report).length === 0 ? "good" : "warning";
}

/** The verdict as a headline. */
export function describeVerdict(report: DiffReport): string {
  const { verdict, behaviour, undecided } = report;
  if (verdict === "equivalent") {
    const left = leftUnproved(report);
    return left.length === 0
      ? "Equivalent: it is proved that the plant gets the same from both versions."
      : `Equivalent in the outputs only: ${inWords(left, 3)} may differ. Check any HMI or message that reads ${left.length === 1 ? "it" : "them"}.`;
  }
  const open = undecided.some((one) => "where" in one && one.where === SAVED_DATA)
    ? "the saved data differs, and that is"
    : `${counted(undecided.length, "change")} ${undecided.length === 1 ? "is" : "are"}`;
  const doubt = `${open} neither shown to matter nor proved harmless`;
  if (verdict === "undecided") return `Undecided: ${doubt}.`;
  return `Different: ${inWords(behaviour.map(nameOf), 3)} can differ.${undecided.length > 0 ? ` Besides that, ${doubt}.` : ""}`;
}

function explainProof({ proof }: DiffReport): string[] {
  if (!proof) return [];
  const assumptions = proof.assumptions.map((one) => `- ${one}`);
  return [
    proof.covers,
    ...(assumptions.length > 0 ? ["The proof assumes the following:", ...assumptions] : []),
  ];
}

/** What stands behind the verdict, as paragraphs. Each set of steps starts at power-up. */
export function explainVerdict(report: DiffReport): { text: string; isWarning: boolean }[] {
  const { behaviour, undecided } = report;
  const stories = [...groupedBy(behaviour, ({ steps }) => JSON.stringify(steps)).values()];
  const places = [...groupedBy(undecided, ({ reason }) => reason)].map(([reason, own]) => {
    const names = own.map((one) =>
      "where" in one ? one.where : describeRung({ programFile: one.file, number: one.rung }),
    );
    return `Undecided: ${names.slice(0, MOST_STORIES).join("; ")}${andMore(names, MOST_STORIES, "; ")}. ${reason}`;
  });
  const plain = [
    ...stories.slice(0, MOST_STORIES).map((same) => describeDifference(report, ...same)),
    ...(stories.length > MOST_STORIES ? ["--json and --scenarios give the steps for the other points."] : []),
    ...explainProof(report),
  ];
  return [
    ...plain.map((text) => ({ text, isWarning: false })),
    ...places.map((text) => ({ text, isWarning: true })),
  ];
}
