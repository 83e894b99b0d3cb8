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

/** One search gets at most the first part of a question's budget, and all of them together the second. */
const [LARGEST_SHARE, ALL_SHARES] = [1 / 4, 2];

/** What a state is looked for to show. */
export type Aim =
  /** An output or a command is on, and another value of the group's would change that. */
  | { readonly kind: "on"; readonly group: string; readonly output: WordBits }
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
  const tasks = [
    ...groups.map(([group, own]) => ({ group, aims: outputAims(group, own, roles, "on") })),
    { group: undefined, aims: steps.map((step): Aim => ({ kind: "step", step })) },
    ...groups.map(([group, own]) => ({
      group,
      aims: [
        ...rungAims(group, own),
        ...(own[0]!.origin.kind === "slave" ? outputAims(group, own, roles, "off") : []),
      ],
    })),
  ];
  const [states, missed]: [DecidingState[], Aim[]] = [[], []];
  let sharesLeft = ALL_SHARES;
  for (const [index, { group, aims }] of tasks.entries()) {
    const isAllowed = (control: Control): boolean =>
      control.twinGroup === undefined
        ? control.kind !== "failure" && mayChange(control)
        : control.twinGroup === group;
    const search = new Search(model, new Solver(budget), budget, isAllowed);
    const open = new Map(
      aims.flatMap((aim) => {
        const condition = conditionOf(model, aim);
        return condition === t.FALSE ? [] : [[model.lasting(condition), aim] as const];
      }),
    );
    // A task may use twice its even part, since most use far less.
    const floor = sharesLeft * Math.max(0, 1 - 2 / (tasks.length - index));
    while (open.size > 0 && sharesLeft > floor) {
      const share = Math.min(LARGEST_SHARE, sharesLeft - floor);
      budget.restart(share, true);
      const { value: found } = await search
        .propose([...open.keys()], `Finding the plant's states (${index + 1} of ${tasks.length})`)
        .next();
      sharesLeft -= share * (1 - budget.left("walk") / budget.whole("walk"));
      if (!found) break;
      const { met = [], ...proposal } = found as Proposal;
      states.push({ proposal: withoutTwin(proposal), aims: met.map((goal) => open.get(goal)!) });
      for (const goal of met) open.delete(goal);
    }
    missed.push(...open.values());
  }
  return { states, missed };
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
  const condition = (): Term => {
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
    if (aim.kind === "on") return t.and(isOn(own), differs(aim.output));
    return t.all([
      t.not(isOn(own)),
      differs(aim.output),
      t.same(model.twinChoice(aim.group), 1 + OTHER_VALUES.indexOf("zero")),
    ]);
  };
  return t.and(condition(), t.not(model.termIn(0, ({ faults }) => faults)));
}

function withoutTwin(proposal: Proposal): Proposal {
  const moves = proposal.moves.map((move) => ({
    ...move,
    changes: new Map([...move.changes].filter(([{ twinGroup }]) => twinGroup === undefined)),
  }));
  return { ...proposal, moves };
}
