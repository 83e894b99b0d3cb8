import { WHOLE_WORD } from "@mvi71/plc-sim";
import * as t from "@mvi71/plc-sim/terms";
import type { Term } from "@mvi71/plc-sim/terms";
import { groupedBy } from "../../base/grouped.js";
import { bitsOf } from "../../inspect/ranges.js";
import { type Bits, commonBits, singleBits, unionOf, type WordBits } from "../ladder/bits.js";
import type { LadderRoles } from "../study/ladder-roles.js";
import type { WordValue } from "../study/sequence-steps.js";
import { OTHER_VALUES, type Source } from "../study/sources.js";
import type { Budget } from "./budget.js";
import type { Control, Proposal } from "./controls.js";
import type { PlantModel } from "./plant-model.js";
import { Search } from "./search.js";
import { Solver } from "./solver.js";

/** The parts of a question's budget that one group gets at most, that all groups get together, and that the last walk gets. */
const [GROUP_SHARE, GROUPS_SHARE, LAST_SHARE] = [1 / 4, 1, 1];
/** For an output that is on, other ways are looked for that do without each of this many of the switches. */
const MOST_SWITCHES = 3;

/** What a state is looked for to show. */
export type Aim =
  /** An output or a command is on, and another value of the group's would change that. */
  | { readonly kind: "on"; readonly group: string; readonly output: WordBits }
  /** An output or a command is on. It is looked for last, for those that no group was found to decide. */
  | { readonly kind: "lit"; readonly output: WordBits }
  /** An output is off, and a zero would turn it on. */
  | { readonly kind: "off"; readonly group: string; readonly output: WordBits }
  /** Another value would change what a rung writes. The rung is given by its index. */
  | { readonly kind: "rung"; readonly group: string; readonly rung: number; readonly writes: Bits }
  | { readonly kind: "step"; readonly step: WordValue };

export interface DecidingState {
  /** Its moves change only what the plant or an HMI could. */
  readonly proposal: Proposal;
  readonly aims: readonly Aim[];
}

/**
 * Finds states in which each group of sources is deciding something, and a state for each step of a sequence.
 *
 * @param model It must have a twin for these sources.
 * @returns `missed` has the aims that the ladder's text allows, and for which no state was found.
 */
export async function findDecidingStates(
  model: PlantModel,
  sources: readonly Source[],
  roles: LadderRoles,
  steps: readonly WordValue[],
  budget: Budget,
  mayChange: (control: Control) => boolean,
): Promise<{ states: DecidingState[]; missed: Aim[] }> {
  const groups = [...groupedBy(sources, ({ group }) => group)];
  const [states, missed]: [DecidingState[], Aim[]] = [[], []];
  /** Walks towards some aims, and gives those that it did not meet, and the part of the share that it used. */
  const walk = async (
    aims: readonly Aim[],
    share: number,
    twin?: Control,
    without?: Control,
  ): Promise<{ left: Aim[]; used: number }> => {
    const isAllowed = (control: Control): boolean =>
      control.twinGroup === undefined ? control !== without && mayChange(control) : control === twin;
    const open = new Map(
      aims.flatMap((aim) => {
        const condition = conditionOf(model, aim);
        return condition === t.FALSE ? [] : [[model.lasting(condition), aim] as const];
      }),
    );
    budget.restart(Math.max(share, Number.EPSILON), true);
    const group = twin?.twinGroup;
    const kinds = twin && twin === model.twinControls(group!).any ? OTHER_VALUES : ["zero"];
    const others = twin ? kinds.map((_, at) => new Map([[twin, at + 1]])) : [];
    const search = new Search(model, new Solver(budget), budget, isAllowed, true);
    for await (const { met = [], ...proposal } of search.explore(
      [...open.keys()],
      `Finding the states of ${group ?? "the plant"}`,
      others,
    )) {
      states.push({ proposal: withoutTwin(proposal), aims: met.map((goal) => open.get(goal)!) });
      for (const goal of met) open.delete(goal);
    }
    return { left: [...open.values()], used: share * (1 - budget.left("walk") / budget.whole("walk")) };
  };

  let sharesLeft = GROUPS_SHARE;
  for (const [index, [group, own]] of groups.entries()) {
    const offAims = own[0]!.origin.kind === "slave" ? outputAims(group, own, roles, "off") : [];
    // A group may use twice its even part, since most use far less.
    const share = Math.min(GROUP_SHARE, sharesLeft, (2 * sharesLeft) / (groups.length - index));
    const { any, zeros } = model.twinControls(group);
    const { left, used } = await walk(
      [...outputAims(group, own, roles, "on"), ...rungAims(group, own)],
      share,
      any,
    );
    // The "off" aims get a twin that is given only zeros, since an earlier other value could be what turned its output on.
    const off =
      offAims.length > 0 ? await walk(offAims, Math.min(share, sharesLeft - used) / 2, zeros) : undefined;
    missed.push(...left, ...(off?.left ?? []));
    sharesLeft -= used + (off?.used ?? 0);
  }
  // An output may be on in Hand, where the value only trips it, and also in Auto, where the value runs it.
  for (const { proposal, aims } of [...states]) {
    const on = aims.filter((aim) => aim.kind === "on");
    const switches = new Set(
      proposal.moves.flatMap(({ changes }) => [...changes.keys()].filter(({ sort }) => sort === "bit")),
    );
    for (const one of on.length > 0 ? [...switches].slice(0, MOST_SWITCHES) : [])
      if (sharesLeft >= GROUP_SHARE / 2)
        sharesLeft -= (await walk(on, GROUP_SHARE / 2, model.twinControls(on[0]!.group).any, one)).used;
  }
  const outputsIn = (aims: readonly Aim[]): Map<string, WordBits> =>
    new Map(
      aims.flatMap((aim) => (aim.kind === "on" ? [[JSON.stringify(aim.output), aim.output] as const] : [])),
    );
  const decided = outputsIn(states.flatMap(({ aims }) => aims));
  const unlit = [...outputsIn(missed)].flatMap(([key, output]): Aim[] =>
    decided.has(key) ? [] : [{ kind: "lit", output }],
  );
  const { left } = await walk([...steps.map((step): Aim => ({ kind: "step", step })), ...unlit], LAST_SHARE);
  return { states, missed: [...missed, ...left] };
}

function outputAims(
  group: string,
  sources: readonly Source[],
  roles: LadderRoles,
  kind: "on" | "off",
): Aim[] {
  const influence = unionOf(sources.map((source) => source.influence));
  const words = [...commonBits(roles.commands, influence)].flatMap(([at, mask]) =>
    mask === WHOLE_WORD ? { at, mask } : singleBits(new Map([[at, mask]])),
  );
  const bits = singleBits(commonBits(roles.outputCoils, influence));
  return [...bits, ...words].map((output) => ({ kind, group, output }));
}

function rungAims(group: string, sources: readonly Source[]): Aim[] {
  const readers = sources.flatMap((source) => source.readers);
  return [...groupedBy(readers, ({ rung }) => rung)].map(([rung, own]) => {
    return { kind: "rung", group, rung, writes: unionOf(own.map(({ writes }) => writes)) };
  });
}

function conditionOf(model: PlantModel, aim: Aim): Term {
  const valuesOf = ({ at, mask }: WordBits): [Term, Term] => {
    const valueIn = (side: number): Term =>
      model.termIn(side, ({ table }) =>
        mask === WHOLE_WORD ? table.wordAt(at) : t.bitOf(table.wordAt(at), bitsOf(mask)[0]!),
      );
    return [valueIn(0), valueIn(1)];
  };
  const differs = (place: WordBits): Term => t.differ(...valuesOf(place));
  const isOn = (value: Term): Term => (value.sort === "bool" ? value : t.differ(value, 0));
  if (aim.kind === "step") {
    const [value] = valuesOf(aim.step);
    return aim.step.mask === WHOLE_WORD ? t.same(value, aim.step.value) : value;
  }
  if (aim.kind === "rung")
    return t.any(
      [...aim.writes]
        .flatMap(([at, mask]) => (mask === WHOLE_WORD ? { at, mask } : singleBits(new Map([[at, mask]]))))
        .map(differs),
    );
  const [own] = valuesOf(aim.output);
  if (aim.kind === "lit") return isOn(own);
  if (aim.kind === "on") return t.and(isOn(own), differs(aim.output));
  return t.and(t.not(isOn(own)), differs(aim.output));
}

function withoutTwin(proposal: Proposal): Proposal {
  const moves = proposal.moves.map((move) => ({
    ...move,
    changes: new Map([...move.changes].filter(([{ twinGroup }]) => twinGroup === undefined)),
  }));
  return { ...proposal, moves };
}
