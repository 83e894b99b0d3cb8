import { resolve } from "node:path";
import { inWords } from "../../base/lists.js";
import type { TextFile } from "../../files/rack-file/program-files.js";
import { commentText } from "../../files/yaml-text.js";
import {
  type Audit,
  type AuditFinding,
  type FindingGroup,
  groupFindings,
  rackKeys,
  type RackSource,
} from "../audit/index.js";
import { type Drafter, draftInThisThread, type SuitePart } from "./draft-scenarios.js";
import { OWN_FILES } from "./find-flaws.js";
import { rackFileText } from "./rack-file.js";

/** A project around the user's own program. */
interface OwnProject {
  readonly rack: TextFile;
  readonly suite: TextFile;
  readonly scenarios: number;
  /** Which export the suite tests, and how to keep that the current one. */
  readonly provenance: readonly string[];
  /** The findings that the suite expects, and those that it cannot show. */
  readonly pinned: readonly AuditFinding[];
  readonly unpinned: readonly AuditFinding[];
  /** The scenarios and checks that would not have passed `--strict`. */
  readonly leftOut: readonly string[];
}

interface OwnProjectOptions {
  /** The rack file that the user named, if it was one. */
  readonly copiedFrom?: string | undefined;
  readonly draft?: Drafter;
}

/** The audit must have found a steady state. Each scenario is run from its text before it goes in. */
export async function ownProject(
  source: RackSource,
  { plan, steady: found, report, trials }: Audit,
  folder: string,
  { copiedFrom, draft = draftInThisThread }: OwnProjectOptions = {},
): Promise<OwnProject> {
  const steady = found!;
  const { program } = rackKeys(source, folder);
  const rackText = rackFileText({ ...source, plan }, steady, folder, [
    `The rack that ${OWN_FILES.suite} runs on.`,
    ...provenanceOf(program, copiedFrom),
  ]);
  const parts: SuitePart[] = [
    { kind: "health" },
    ...steady.failures.flatMap((_, failure): SuitePart[] => [
      { kind: "long", failure },
      { kind: "sweeps", failure },
    ]),
  ];
  // The scenarios start from the usual state, under the usual conditions.
  const usual = trials.filter(({ conditions, state }) => !conditions.guess && state === 0);
  const drafts = (
    await draft({ rack: { text: rackText, folder }, steady, report, trials: usual }, parts)
  ).flat();
  const sound = drafts.filter(({ flaw }) => flaw === undefined);
  const texts = sound.map(({ text }) => text);
  const pinned = new Set(sound.flatMap(({ shown }) => shown.map((index) => report.findings[index]!)));
  const leftOut = drafts.flatMap(({ name, flaw, unchecked }) => {
    if (flaw !== undefined) return `${name}. ${flaw}`;
    return unchecked.length > 0 ? `From "${name}", the check that ${inWords(unchecked)}.` : [];
  });

  const unpinned = report.findings.filter((one) => !pinned.has(one));
  const heading = [
    "What this program does today when something fails. Run it with: mvi71 test . --strict",
    ...provenanceOf(program, undefined),
    "",
    'A pass means that its reactions to failures are as they were, not that the plant is safe, nor that the rest of its logic is unchanged: "mvi71 diff" shows that. A scenario marked WEAKNESS expects something that the audit found wrong. When you mend that, expect the new behaviour there.',
    ...listed("Weaknesses that no scenario here shows:", groupFindings(unpinned).map(describeGroup)),
    ...listed("Left out:", leftOut),
    ...listed("What the audit could not judge:", report.unjudged),
  ];
  return {
    rack: { file: OWN_FILES.rack, text: rackText },
    suite: { file: OWN_FILES.suite, text: `${commentText(heading)}\n${texts.join("---\n")}` },
    scenarios: texts.length,
    provenance: provenanceOf(
      program === undefined || program === "none" ? program : resolve(folder, program),
      copiedFrom,
    ),
    pinned: report.findings.filter((one) => pinned.has(one)),
    unpinned,
    leftOut,
  };
}

function provenanceOf(program: string | undefined, copiedFrom: string | undefined): string[] {
  const where = `"program" in ${OWN_FILES.rack}`;
  const tested =
    program === undefined
      ? `The suite tests the built-in sample ladder. To test your own, name its export as ${where}.`
      : program === "none"
        ? `The suite tests no ladder, as ${where} is none.`
        : `The suite tests ${program} itself: no copy was made. Save each new export over that file, with its symbols beside it, or change ${where}. Otherwise it goes on testing the old one.`;
  return copiedFrom === undefined
    ? [tested]
    : [
        tested,
        `${OWN_FILES.rack} is a copy of the keys of ${copiedFrom}, and will not follow changes there.`,
      ];
}

function listed(title: string, items: readonly string[]): string[] {
  return items.length > 0 ? ["", title, ...items.map((item) => `- ${item}`)] : [];
}

function describeGroup(group: FindingGroup): string {
  const { code, where, problem, caveat = "" } = group[0];
  const failures = group.map(({ failure }) => failure ?? "In health").join("; ");
  return `${code}, at ${where}. ${failures}: ${problem} ${caveat}`;
}
