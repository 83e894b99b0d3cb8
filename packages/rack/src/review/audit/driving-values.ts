import { WHOLE_WORD } from "@mvi71/plc-sim";
import { and, differ, bitOf, FALSE, not, type Term, TooManyTerms } from "@mvi71/plc-sim/terms";
import type { Bits } from "../../analysis/ladder/graph.js";
import type { Budget } from "../../analysis/search/budget.js";
import type { Control } from "../../analysis/search/controls.js";
import { valueFrom, wordsFor } from "../../analysis/search/model-run.js";
import { PlantModel } from "../../analysis/search/plant-model.js";
import { Search } from "../../analysis/search/search.js";
import { Solver } from "../../analysis/search/solver.js";
import type { Study } from "../../analysis/study/study.js";
import { bitsOf } from "../../inspect/ranges.js";
import { LONGEST_START_UP_MS } from "./start-up.js";
import { LEVELS, type PointValues } from "./test-values.js";

/** Each output's part of the budget, and how many outputs that no values turn on are searched for. */
const [SHARE, MOST_MISSES] = [1 / 30, 30];

type Values = Map<Control, number>;

/**
 * Finds values for the slaves that turn on the outputs and the commands which depend on them. Those that cannot be on
 * together get separate sets. Only the free registers are changed, and each keeps its test value where that will do.
 *
 * @param ends The outputs and the words that are sent, as far as polled values can change them.
 */
export async function drivingValues(
  study: Study,
  words: Int16Array,
  ends: Bits,
  base: PointValues,
  free: ReadonlySet<string>,
  budget: Budget,
): Promise<PointValues[]> {
  const sets: Values[] = [];
  try {
    if (ends.size > 0 && free.size > 0)
      await fillSets(
        sets,
        new PlantModel([{ study, words }], study.rack.processor.scanTimeMs),
        ends,
        base,
        free,
        budget,
      );
  } catch (error) {
    // The report names the rungs that were never true, so nothing is passed over in silence.
    if (!(error instanceof TooManyTerms)) throw error;
  }
  return sets.map((set) => ({
    ...base,
    ...Object.fromEntries(
      [...set].flatMap(([control, value]) =>
        wordsFor(control, value).map((word, at) => [control.points[at], word]),
      ),
    ),
  }));
}

async function fillSets(
  sets: Values[],
  model: PlantModel,
  ends: Bits,
  base: PointValues,
  free: ReadonlySet<string>,
  budget: Budget,
): Promise<void> {
  const search = new Search(model, new Solver(budget), budget, ({ points }) =>
    points.every((point) => free.has(point)),
  );
  const baseOf = (control: Control): number =>
    valueFrom(
      control,
      control.points.map((point) => base[point]!),
    );
  const conditions = [...ends].flatMap(([at, mask]) => {
    const word = model.termIn(0, ({ table }) => table.wordAt(at));
    return mask === WHOLE_WORD ? differ(word, 0) : bitsOf(mask).map((bit) => bitOf(word, bit));
  });
  let misses = 0;
  for (const condition of conditions) {
    const goal: Term = model.lasting(and(condition, not(model.termIn(0, ({ faults }) => faults))));
    const run = search.runOf([goal], ["field"]);
    const { controls } = run.slice;
    if (condition === FALSE || controls.length === 0 || misses >= MOST_MISSES) continue;
    const works = (changes: Values): boolean =>
      run.check({ start: model.starts.at(-1)!, moves: [{ changes, holdMs: LONGEST_START_UP_MS }] }) !==
      undefined;
    const within = (set: Values | undefined): Values =>
      new Map(controls.map((control) => [control, set?.get(control) ?? baseOf(control)]));
    const keep = (set: Values | undefined, values: Values): void => {
      if (set) for (const [control, value] of values) set.set(control, value);
      else if (sets.length < LEVELS.length - 1) sets.push(values);
    };
    const served = [...sets, undefined].findIndex((set) => works(within(set)));
    if (served >= 0 && (served < sets.length || sets.length === 0)) {
      keep(sets[served], within(sets[served]));
      continue;
    }
    budget.restart(SHARE);
    let found = served >= 0 ? within(undefined) : undefined;
    for await (const { start, moves } of found
      ? []
      : search.propose([goal], "Finding values for the slaves", 1)) {
      run.begin(start);
      const last = new Map([
        ...controls.map((control) => [control, run.valueOf(control)] as const),
        ...moves.flatMap(({ changes }) => [...changes]),
      ]);
      if (works(last) && (found = last)) break;
    }
    if (!found) {
      misses++;
      continue;
    }
    // A value of zero would hide the zeros that a boot brings.
    const drawnTo = (set: Values | undefined): Values =>
      controls.reduce((values, control) => {
        const wanted = [
          within(set).get(control)!,
          ...(values.get(control) === 0 && control.sort !== "bit" ? [1] : []),
        ];
        return wanted.map((value) => new Map(values).set(control, value)).find(works) ?? values;
      }, found);
    const fitting = sets.find((set) =>
      [...drawnTo(set)].every(([control, value]) => (set.get(control) ?? value) === value),
    );
    keep(fitting, drawnTo(fitting));
  }
}
