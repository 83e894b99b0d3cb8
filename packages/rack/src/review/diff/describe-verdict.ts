import { counted } from "@mvi71/module";
import { describeRung } from "@mvi71/plc-sim";
import { groupedBy } from "../../base/grouped.js";
import { andMore, inWords } from "../../base/lists.js";
import { capitalized } from "../../inspect/finding.js";
import { describeSteps } from "../steps/index.js";
import type { BehaviourDifference, DiffReport } from "./diff-report.js";

const MOST_POINTS = 6;
const MOST_STORIES = 8;

function nameOf({ point, symbol }: BehaviourDifference): string {
  return symbol ? `${symbol} (${point})` : point;
}

function describeOutcome(difference: BehaviourDifference): string {
  const { point, from, to } = difference;
  if (/^(terminal\.)?O:.*\//.test(point))
    return `${nameOf(difference)} is ${to ? "on in the new version and off in the old" : "on in the old version and off in the new"}`;
  const [before, after] = [from, to].map((value) => value ?? "not written");
  return `${point === "plc.mode" ? "the processor's mode" : nameOf(difference)} is ${before} in the old version and ${after} in the new`;
}

/** Differences that the same steps show, as one sentence. */
export function describeDifference(...same: [BehaviourDifference, ...BehaviourDifference[]]): string {
  const outcomes =
    same
      .slice(0, MOST_POINTS)
      .map((one) => `${one.isBrief ? "for a scan or two, " : ""}${describeOutcome(one)}`)
      .join("; ") + andMore(same, MOST_POINTS, "; ");
  return `${capitalized(describeSteps(same[0]).join(", "))}: ${outcomes}.`;
}

/** The verdict in one sentence. */
export function describeVerdict({ verdict, behaviour, undecided }: DiffReport): string {
  const open = `${counted(undecided.length, "change")} ${undecided.length === 1 ? "is" : "are"} neither shown to matter nor proved harmless`;
  if (verdict === "equivalent")
    return "Equivalent: it is proved that the plant gets the same from both versions.";
  if (verdict === "undecided") return `Undecided: ${open}.`;
  return `Different: ${inWords(behaviour.map(nameOf), 3)} can differ.${undecided.length > 0 ? ` Besides that, ${open}.` : ""}`;
}

/** What stands behind the verdict, as paragraphs. Each set of steps starts at power-up. */
export function explainVerdict({
  behaviour,
  undecided,
  proof,
}: DiffReport): { text: string; isWarning: boolean }[] {
  const stories = [...groupedBy(behaviour, ({ steps }) => JSON.stringify(steps)).values()];
  const places = [...groupedBy(undecided, ({ reason }) => reason)].map(([reason, own]) => {
    const names = own.map((one) =>
      "where" in one ? one.where : describeRung({ programFile: one.file, number: one.rung }),
    );
    return `Open: ${names.slice(0, MOST_STORIES).join("; ")}${andMore(names, MOST_STORIES, "; ")}. ${reason}`;
  });
  const plain = [
    ...stories.slice(0, MOST_STORIES).map((same) => describeDifference(...same)),
    ...(stories.length > MOST_STORIES ? ["--json and --scenarios give the steps for the other points."] : []),
    ...(proof ? [proof.covers, ...proof.assumptions] : []),
  ];
  return [
    ...plain.map((text) => ({ text, isWarning: false })),
    ...places.map((text) => ({ text, isWarning: true })),
  ];
}
