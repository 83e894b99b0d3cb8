import { BlockId, DATA_WORDS, WRITE_DATA_OFFSET } from "@mvi71/module";
import { explainNoStart, subjectOf } from "../../analysis/diagnosis/explain-no-start.js";
import type { Setup } from "../../analysis/study/setup.js";
import { type ModuleStudy, type Study, studyOf } from "../../analysis/study/study.js";
import { formatProblem } from "../../base/input-error.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan, Warning } from "../../hardware/rack/rack-plan.js";
import { finding, samePlace } from "../../inspect/finding.js";
import { type OtherSlot, otherSlots } from "../../inspect/other-slots.js";
import { describeMaps } from "./describe-maps.js";
import { describeModule, type ModuleDescription } from "./describe-module.js";
import type { Finding } from "./finding.js";
import { type Remark, remarksOn } from "./remarks.js";
import { type Rule, RULES } from "./rules/index.js";
import { configurationBlockFindings } from "./rules/write-block-rules.js";

export interface CheckReport {
  /** Errors first. */
  readonly findings: readonly Finding[];
  /** On ladder that works as written, but seldom as meant. They are no findings. */
  readonly remarks: readonly Remark[];
  readonly modules: readonly ModuleDescription[];
  readonly otherSlots: readonly OtherSlot[];
  /** What is not simulated, and what could not be checked until a finding is put right. */
  readonly unchecked: readonly string[];
}

/** These load warnings tell of a limit of the simulator, and of nothing wrong with the program. */
const NOT_SIMULATED: readonly string[] = ["message", "unread-config", "unread-data", "input-interrupt"];
const BROKEN_CONTROL_BLOCK: readonly string[] = ["control-block-overwritten", "control-block-shared"];
/** What a broken control block brings with it. */
const SIDE_EFFECTS: readonly string[] = [
  "block-goes-stale",
  "block-holds-other-data",
  "block-misaligned",
  "block-never-filled",
  "block-never-stored",
  "block-partly-filled",
  "edit-needs-reboot",
  "transfer-never-runs",
  "transfer-past-file-end",
  "transfer-too-short",
  "transfers-slow",
  "transfers-stop",
];

/** Says what is wrong with a plan, from a rehearsal with no links open. */
export function checkRack(plan: RackPlan): CheckReport {
  const study = studyOf(plan);
  const { rack, modules } = study;
  const limits = simulatorLimits(plan.warnings);
  const ofLoading = plan.warnings
    .filter((one) => !limits.includes(one))
    .map(({ code, message, file, line }) =>
      finding("warning", code, { kind: "file", file: file ?? plan.title, line }, { problem: message }),
    );
  const firstOfModule = RULES.findIndex(({ of }) => of !== "rack");
  const ofRack = (rules: readonly Rule[]): Finding[] =>
    rules.flatMap((rule) => (rule.of === "rack" ? [...rule.find(study)] : []));
  const first = ofRack(RULES.slice(0, firstOfModule));
  const ofModules = modules.flatMap((seen) => checkModule(study, seen));
  const isFaultExplained =
    rack.processor.fault?.programFile === undefined &&
    ofModules.some(({ code }) => code === "side-connect-file-too-small");
  const findings = [
    ...first.filter(({ code }) => code !== "processor-fault" || !isFaultExplained),
    ...ofModules.filter((one) => !isSideEffect(one, first)),
    ...ofRack(RULES.slice(firstOfModule)),
    ...ofLoading,
  ];
  return {
    findings: withoutGuessedErrors(plan, findings).sort((a, b) => a.severity.localeCompare(b.severity)),
    remarks: remarksOn(plan),
    modules: modules.map((seen) =>
      describeModule(seen.module, wholeSetup(rack, seen), describeMaps(seen.module.plan)),
    ),
    otherSlots: otherSlots(plan),
    unchecked: [...modules.flatMap((seen) => uncheckedOf(rack, seen)), ...limits.map(formatProblem)],
  };
}

/** A guessed slot may hold another card, so what is wrong only with the module there is no more than a warning. */
function withoutGuessedErrors(plan: RackPlan, findings: Finding[]): Finding[] {
  if (!plan.modules.some(({ isSlotGuessed }) => isSlotGuessed)) return findings;
  const modules = plan.modules.map((one) =>
    one.isSlotGuessed ? { ...one, slot: undefined, isSlotGuessed: false } : one,
  );
  const certain = checkRack({ ...plan, modules }).findings.filter(({ severity }) => severity === "error");
  return findings.map((one) =>
    certain.some(({ code, place }) => code === one.code && samePlace(place, one.place))
      ? one
      : { ...one, severity: "warning" },
  );
}

function simulatorLimits(warnings: readonly Warning[]): Warning[] {
  // A PID whose tuning could not be read has no update time here, but has one in the plant.
  const lacksTuning = warnings.some(({ code, dataType }) => code === "unread-data" && dataType === "PD");
  return warnings.filter(({ code }) => NOT_SIMULATED.includes(code) || (code === "pid" && lacksTuning));
}

/** With a broken control block, advice on the handshake would send the user to the wrong rungs. */
function isSideEffect({ code, module }: Finding, transfers: readonly Finding[]): boolean {
  const isBroken = transfers.some((one) => one.module === module && BROKEN_CONTROL_BLOCK.includes(one.code));
  return isBroken && SIDE_EFFECTS.includes(code);
}

/** Words that never arrived would raise alarms about values that the user did not write, so then there is no setup. */
export function wholeSetup({ plan }: Rack, { module, log, setup }: ModuleStudy): Setup | undefined {
  const isIncomplete =
    log.sent.has(BlockId.configuration) && configurationBlockFindings(plan.program, log).length > 0;
  const isCutShort = log.shortestWrite < WRITE_DATA_OFFSET + DATA_WORDS;
  return !module.plan.slot || isIncomplete || isCutShort ? undefined : setup;
}

function checkModule(study: Study, seen: ModuleStudy): Finding[] {
  if (!seen.module.plan.slot) return [];
  const setup = wholeSetup(study.rack, seen);
  const found: Finding[] = [];
  const subject = { study, rack: study.rack, seen, found };
  for (const rule of RULES) {
    if (rule.of === "module") found.push(...rule.find(subject));
    else if (
      rule.of !== "rack" &&
      setup &&
      (rule.of === "setup" || setup.configuration.problems.length === 0)
    )
      found.push(...oncePerPlace([...rule.find(setup, subject)], setup));
  }
  return found.map((one) => ({ ...one, module: seen.module.name }));
}

/** A ladder may send many events from the same words, all with the same slip. */
function oncePerPlace(findings: readonly Finding[], { ports }: Setup): readonly Finding[] {
  if (ports.every(({ events }) => events.length < 2)) return findings;
  return findings.filter(
    (one, index) =>
      findings.findIndex(({ code, place }) => code === one.code && samePlace(place, one.place)) === index,
  );
}

function uncheckedOf(rack: Rack, seen: ModuleStudy): string[] {
  const { module, started } = seen;
  const setup = wholeSetup(rack, seen);
  const subject = subjectOf(rack, module);
  if (!module.plan.slot) return [explainNoStart({ kind: "no-slot" }).line];
  if (!setup)
    return [
      `${subject} got no whole configuration, so its settings, commands and data blocks are not checked yet.`,
    ];
  const listsAreKnown =
    module.plan.sideConnect === undefined ? started : setup.configuration.problems.length === 0;
  if (!listsAreKnown)
    return [`${subject} did not start, so its commands and data blocks are not checked yet.`];
  return rack.processor.fault && module.plan.sideConnect === undefined
    ? [`${subject}'s data blocks were checked only up to the fault.`]
    : [];
}
