import { COMMAND_FIELDS } from "@mvi71/module";
import { rungAimedAt } from "../../analysis/diagnosis/aimed-transfers.js";
import { explainNoStart } from "../../analysis/diagnosis/explain-no-start.js";
import type { ListedCommand, Setup } from "../../analysis/study/setup.js";
import { describeSlot } from "../../hardware/backplane/slot.js";
import { describePlace } from "../../inspect/finding.js";
import { describeDeviceRegisters, inBrackets } from "../../inspect/point-names.js";
import { findBootBit } from "../../operate/commands/store-command.js";
import { commandText, type Finding, isBlank } from "../check/index.js";
import type { RungPair } from "./align-rungs.js";
import { compareCards } from "./compare-cards.js";
import type { CardDifference, DiffReport, Reboot, SheetFacts, WordedDifference } from "./diff-report.js";
import type { Version } from "./version.js";

/** The list of files says these. */
const FILE_CODES: readonly Finding["code"][] = ["created-file", "enlarged-file"];

function setupIn({ study }: Version, module: number): Setup | undefined {
  return study.modules[module]?.setup;
}

function wordsOf(command: ListedCommand | undefined): string {
  return command && !isBlank(command) ? COMMAND_FIELDS.map(({ key }) => command[key]).join() : "";
}

/** All that a module reads when it boots. */
function bootedWith(version: Version, module: number): string {
  const setup = setupIn(version, module);
  return JSON.stringify([[...(setup?.configuration.words ?? [])], setup?.commands.map(wordsOf)]);
}

export function rebootedModules(old: Version, changed: Version): number[] {
  return changed.plan.modules.flatMap((_, module) =>
    bootedWith(old, module) === bootedWith(changed, module) ? [] : module,
  );
}

export function findReboots(old: Version, changed: Version): Reboot[] {
  const isSeen = (module: number): boolean => !!setupIn(old, module) && !!setupIn(changed, module);
  return rebootedModules(old, changed)
    .filter(isSeen)
    .map((module) => ({
      module: changed.plan.modules[module]!.name,
      bit: findBootBit(changed.study, module),
    }));
}

/** Both versions run in one rack, so a module that only one of them uses has a state in the other too. */
export function absentStates({ study }: Version, cards: readonly CardDifference[]): SheetFacts["absentFrom"] {
  return Object.fromEntries(
    study.rack.modules.flatMap(({ name, pointPrefix, ports }) => {
      const [card, movedTo] = cards.filter(({ module }) => module === name);
      if (!card || movedTo) return [];
      const parts = [`${pointPrefix}module`, ...ports.map((port) => port.name)];
      return parts.map((part) => [`${part}.state`, card.change === "added" ? "old" : "new"] as const);
    }),
  );
}

/** The old program has no transfer for the slot of a module that the new one starts. */
function isNewModule(old: Version, changed: Version, module: number): boolean {
  const { name } = changed.plan.modules[module] ?? {};
  const isAdded = compareCards(old.plan, changed.plan).some(
    (card) => card.change === "added" && card.module === name,
  );
  return isAdded && !setupIn(old, module) && !!setupIn(changed, module);
}

/** Why a module's configuration may not have been compared. */
export function unseenModules(old: Version, changed: Version): string[] {
  const reasons = [old, changed].flatMap(({ plan, study }) => [
    ...plan.modules.flatMap(({ name, slot }, module) => {
      if (plan === old.plan && isNewModule(old, changed, module)) return [];
      if (!slot) return explainNoStart({ kind: "no-slot" }).line;
      return study.modules[module]!.setup
        ? []
        : `Module ${name} got no configuration in the check of ${plan.title}, as "mvi71 check" explains.`;
    }),
    ...plan.cards
      .filter(({ slot, data }) => data === "empty" && rungAimedAt(plan.program, slot, "write"))
      .map(
        ({ slot }) =>
          `The ladder writes to ${describeSlot(slot)}, which is empty here. If an MVI71 is there, list every module under "modules" in a rack file.`,
      ),
  ]);
  return [...new Set(reasons)];
}

/** A module that does not start has no list to compare. Its findings say why. */
export function compareCommands(old: Version, changed: Version): WordedDifference[] {
  return changed.study.modules.flatMap(({ setup: after }, module) => {
    const before = setupIn(old, module);
    const isKnown = before !== undefined || isNewModule(old, changed, module);
    if (!isKnown || !after || [before, after].some((setup) => setup?.configuration.problems.length))
      return [];
    return ([1, 2] as const).flatMap((port) => {
      const [was, is] = [before, after].map(
        (setup) => setup?.commands.filter((one) => one.port === port) ?? [],
      );
      const indexes = [...new Set([...was!, ...is!].map(({ index }) => index))].sort((a, b) => a - b);
      return indexes.flatMap((index): WordedDifference[] => {
        const [from, to] = [was!, is!].map((list) => list.find((one) => one.index === index));
        if (wordsOf(from) === wordsOf(to)) return [];
        const text = (setup: Setup, command: ListedCommand | undefined): string | null =>
          wordsOf(command) === ""
            ? null
            : commandText(setup, command!) +
              inBrackets(describeDeviceRegisters(setup.module.port(port), command!));
        const { name } = after.module.port(port);
        const where = `${name} command ${index}, at ${describePlace((to ?? from)!.where("enable"))}`;
        return [{ where, from: before ? text(before, from) : null, to: text(after, to) }];
      });
    });
  });
}

/** A finding is the same one if it has only moved with its rung. */
export function compareFindings(
  old: Version,
  changed: Version,
  pairs: readonly RungPair[],
): DiffReport["findings"] {
  const keyed = ({ findings }: Version, side: "from" | "to"): [string, Finding][] =>
    findings
      .filter(({ code }) => !FILE_CODES.includes(code))
      .map((finding) => {
        const { place, code, severity, module, where, message } = finding;
        const pair =
          place.kind === "rung"
            ? pairs.findIndex(
                (one) => one[side]?.programFile === place.programFile && one[side].number === place.rung,
              )
            : -1;
        const spot = place.kind === "file" ? message.replace(/\d+/g, "") : pair < 0 ? where : pair;
        return [[code, severity, module, spot].join(), finding];
      });
  const without = (own: [string, Finding][], other: [string, Finding][]): Finding[] => {
    const unmatched = other.map(([key]) => key);
    return own.flatMap(([key, finding]) => {
      const at = unmatched.indexOf(key);
      if (at >= 0) unmatched.splice(at, 1);
      return at < 0 ? finding : [];
    });
  };
  const [before, after] = [keyed(old, "from"), keyed(changed, "to")];
  return { new: without(after, before), gone: without(before, after) };
}
