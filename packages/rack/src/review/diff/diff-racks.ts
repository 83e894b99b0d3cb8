import { Budget, type SearchOptions } from "../../analysis/search/budget.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { hasWarmBootBlock } from "../../operate/commands/store-command.js";
import { newRemarks } from "../check/index.js";
import { alignRungs } from "./align-rungs.js";
import { Comparison } from "./compare-behaviour.js";
import { compareCards } from "./compare-cards.js";
import { compareData, compareFiles } from "./compare-data.js";
import {
  absentStates,
  compareCommands,
  compareFindings,
  findReboots,
  rebootedModules,
  unseenModules,
} from "./compare-modules.js";
import { describeRungs, isChanged, presetsOf } from "./compare-rungs.js";
import { asExported, compareForces, compareRacks, compareUnread, inSameRack } from "./compare-setting.js";
import type { DiffReport } from "./diff-report.js";
import { orderEdits } from "./edit-order.js";
import { judgeBehaviour } from "./judge-behaviour.js";
import { asSaved, limitsOf, listChanges } from "./list-changes.js";
import { newSymbols } from "./new-symbols.js";
import { studyVersion, withTable } from "./version.js";

interface DiffOptions extends SearchOptions {
  /** Lists the words that a run itself changes too. */
  readonly all?: boolean | undefined;
}

/** All that differs between two versions of a program, in their text and in what they can do. */
export async function diffRacks(
  oldPlan: RackPlan,
  newPlan: RackPlan,
  options: DiffOptions = {},
): Promise<DiffReport> {
  const { all } = options;
  const budget = new Budget(options);
  const { plans, notes } = inSameRack(oldPlan, newPlan);
  await budget.pause(`Checking ${oldPlan.title}`);
  const old = studyVersion(plans[0]);
  await budget.pause(`Checking ${newPlan.title}`);
  const loaded = studyVersion(plans[1]);
  const compared = compareData(old, loaded);
  const typed = compared.data.filter(({ isRunWord }) => !isRunWord);
  const typedIn = all ? loaded.words : compared.typedIn;

  const files = alignRungs(old.program, loaded.program);
  const pairs = [...files.values()].flat();
  const changedWords = new Set(typed.map(({ where }) => where));
  const changes = new Set(pairs.filter((pair) => isChanged(pair, changedWords)));
  const newRungs = [...changes].flatMap(({ to }) => to ?? []);
  const inRungs = new Set(newRungs.flatMap(presetsOf).map(({ where }) => where));

  // What the check of a saved export found may owe something to the state that the run left.
  const { new: added, gone } = compareFindings(old, loaded, pairs);
  const isUnexplained =
    rebootedModules(old, loaded).length > 0 && !typed.some(({ needsReboot }) => needsReboot);
  const isInDoubt =
    (added.length + gone.length > 0 || isUnexplained) &&
    typedIn.some((word, at) => word !== loaded.words[at]);
  const changed = isInDoubt ? studyVersion(withTable(loaded.plan, typedIn)) : loaded;

  const passedOver = compareUnread(...plans);
  const findings = compareFindings(old, changed, pairs);
  const cards = compareCards(...plans);
  const lists = {
    files: compareFiles(old.program, loaded.program),
    rungs: describeRungs(files, changes, old, { program: loaded.program, words: compared.typedIn }),
    data: compared.data.filter(({ where, isRunWord }) => (isRunWord ? all : !inRungs.has(where))),
    forces: compareForces(old, loaded),
    commands: compareCommands(old, changed),
    reboots: findReboots(old, changed),
    rack: compareRacks(
      ...plans,
      cards.flatMap(({ module }) => module ?? []),
    ),
    unread: passedOver.unread,
  };
  const versions = [old, { ...changed, given: loaded.given, plan: loaded.plan }] as const;
  const runWords = compared.data.flatMap(({ where, from, isRunWord }) =>
    isRunWord && !all && !/^(S|I|BT|MG)\d*:/.test(where) ? [[where, from]] : [],
  );
  const comparison = new Comparison(versions, typedIn, newRungs, Object.fromEntries(runWords), budget);
  const { uncovered = [], ...judgement } = await judgeBehaviour(
    {
      versions,
      changes: listChanges(lists, [...changes]),
      tables: { own: asSaved(loaded, typedIn), typedIn },
      limits: limitsOf(plans, { ...lists, cards }),
      comparison,
    },
    budget,
  );
  const { behaviour, pollCycles } = comparison;
  return {
    old: oldPlan.title,
    new: newPlan.title,
    processor: old.program.name || loaded.program.name,
    same: [...Object.values(lists), behaviour, pollCycles, findings.new, findings.gone].every(
      (list) => list.length === 0,
    ),
    ...judgement,
    ...lists,
    editOrder: orderEdits([...changes], old, loaded),
    cards,
    symbols: newSymbols(old.program, loaded.program, newRungs),
    behaviour,
    pollCycles,
    leftOut: all ? { count: 0, unproven: [] } : compared.leftOut,
    scanMs: { from: old.program.estimatedScanMs, to: loaded.program.estimatedScanMs },
    findings,
    remarks: { new: newRemarks(old.remarks, loaded.remarks), gone: newRemarks(loaded.remarks, old.remarks) },
    rehearsal: comparison.summary,
    unseenModules: unseenModules(old, changed),
    notes: [...notes, ...passedOver.notes],
    forSheet: {
      uncovered,
      guessed: all ? [] : compared.guessed,
      lacksWarmBoot: !hasWarmBootBlock(loaded.program, loaded.words),
      absentFrom: absentStates(changed, cards),
    },
  };
}

/** All that a plan would change in a plant that runs its export. */
export async function diffWithExport(plan: RackPlan, options?: DiffOptions): Promise<DiffReport> {
  const report = await diffRacks(asExported(plan), plan, options);
  return { ...report, old: plan.programFile ?? plan.title, new: `${plan.title} as edited` };
}
