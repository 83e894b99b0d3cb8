import { shortestDecimal } from "@mvi71/plc-sim";
import { Evaluator, variablesIn } from "@mvi71/plc-sim/terms";
import type { Control, Move, Proposal } from "../../analysis/search/controls.js";
import { wordsFor } from "../../analysis/search/model-run.js";
import type { PlantModel } from "../../analysis/search/plant-model.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { symbolOf } from "../../inspect/address-names.js";
import { poweredRack } from "../../operate/powered-rack.js";
import { play, setting, type StepEntry, wait } from "../../scenario/script.js";
import type { Steps } from "./describe-steps.js";

/** A polled value or an error code gets this long to reach the ladder, in strides that make a wait a round number. */
const [LONGEST_ARRIVAL_MS, STRIDE_MS] = [90_000, 100];

/**
 * Turns a proposal into scenario steps, in a few ways, the simplest first. The model takes a slave's value to reach the
 * ladder at once. So the steps are run on whole racks as they are made, and each wait starts once the value is there.
 */
export function* timings(
  model: PlantModel,
  proposal: Proposal,
  plans: readonly RackPlan[],
): Generator<Steps> {
  const { start, moves, pinned = new Map<Control, number>() } = proposal;
  const steady = model.starts[0]!;
  yield timed(model, plans, start.timeMs, new Map(), moves);
  if (pinned.size > 0) yield timed(model, plans, start.timeMs, pinned, moves);
  if (steady !== start) yield timed(model, plans, steady.timeMs, pinned, moves);
}

function timed(
  model: PlantModel,
  plans: readonly RackPlan[],
  startMs: number,
  pinned: Move["changes"],
  moves: readonly Move[],
): Steps {
  let racks: Rack[] | undefined;
  const steps: StepEntry[] = [];
  const values = new Map<Control, number>();
  const sources = model.given.map((given) =>
    [...given].map(([at, term]) => ({ at, term, variables: variablesIn([term]) })),
  );
  // The racks are built and run only when there is something to wait for, so a long last wait costs nothing here.
  let played = 0;
  const awaitedOf = (controls: readonly Control[]): (() => boolean)[] => {
    const own = new Set(controls.flatMap(({ variables }) => variables.flat()));
    const words = new Map(
      [...values].flatMap(([control, value]) =>
        control.variables.flatMap((variables, at) =>
          variables.map((one) => [one, wordsFor(control, value)[at]!] as const),
        ),
      ),
    );
    return sources.flatMap((some, side) =>
      some
        .filter(({ variables }) => variables.some((one) => own.has(one)))
        .map(({ at, term }) => {
          const word = new Evaluator([term])
            .runWith((one) => words.get(one) ?? model.starts[0]!.valueOf(one))
            .get(term);
          return () => racks![side]!.processor.words[at] === word;
        }),
    );
  };
  const change = (changes: Move["changes"]): void => {
    const points = [...changes].flatMap(([control, value]) => pointsOf(control, value));
    steps.push(
      ...setting(Object.fromEntries(points)),
      ...[...changes].flatMap(([control, value]) => failureSteps(control, values.get(control) ?? 0, value)),
    );
    for (const [control, value] of changes) values.set(control, value);
  };
  const arrive = (changes: Move["changes"]): void => {
    const awaited = awaitedOf([...changes.keys()]);
    if (awaited.length === 0) return;
    racks ??= plans.map(poweredRack);
    for (const rack of racks) play(rack, steps.slice(played));
    let waitedMs = 0;
    for (
      const pending = new Set(awaited);
      pending.size > 0 && waitedMs < LONGEST_ARRIVAL_MS;
      waitedMs += STRIDE_MS
    )
      for (const rack of racks)
        rack.runUntil(
          () => (pending.forEach((isThere) => isThere() && pending.delete(isThere)), false),
          STRIDE_MS,
        );
    played = steps.push(wait(waitedMs));
  };
  if (startMs > 0) {
    change(pinned);
    steps.push(wait(startMs));
  }
  moves.forEach((move, index) => {
    const isPowerUp = index === 0 && startMs === 0;
    const changes = isPowerUp ? new Map([...pinned, ...move.changes]) : move.changes;
    const isSlow = ([control]: [Control, number]): boolean => isPowerUp || awaitedOf([control]).length > 0;
    const [first, second] = [true, false].map(
      (wanted) => new Map([...changes].filter((one) => isSlow(one) === wanted)),
    );
    change(first!);
    arrive(first!);
    change(second!);
    if (move.restarts && !isPowerUp) steps.push({ mode: "program" }, { mode: "run" });
    // The model counts whole scans, so a round wait comes back a little off.
    const roundMs = Math.round(move.holdMs / STRIDE_MS) * STRIDE_MS;
    steps.push(
      wait(
        roundMs > 0 && Math.abs(roundMs - move.holdMs) <= model.scanMs
          ? roundMs
          : index === moves.length - 1
            ? Math.ceil(move.holdMs / STRIDE_MS) * STRIDE_MS
            : Math.ceil(move.holdMs),
      ),
    );
  });
  const set = [...values.keys()].filter(({ address }) => address);
  const { program } = plans.at(-1)!;
  return {
    steps,
    names: Object.fromEntries(
      set.flatMap(({ points, address }) =>
        points.map((point) => [point, symbolOf(program, address!) || address!]),
      ),
    ),
    inputs: Object.fromEntries(set.map((control) => [control.address, values.get(control)!])),
    settings: set.flatMap(({ kind, points }) => (kind === "setting" ? points : [])),
  };
}

/** A float in two neighbouring registers is set as one value. */
function pointsOf(control: Control, value: number): [string, unknown][] {
  const { points } = control;
  if (points.length < 2)
    return points.map((point) => [point, control.sort === "float" ? shortestDecimal(value) : value]);
  const [high, low] = points.map((point) => Number(/\d+$/.exec(point)![0]));
  const isPlain = Number.isFinite(value) && Math.abs(high! - low!) === 1;
  if (isPlain)
    return [
      high! < low!
        ? [points[0]!, { float: shortestDecimal(value) }]
        : [points[1]!, { float: shortestDecimal(value), order: "CDAB" }],
    ];
  return wordsFor(control, value).map((word, at) => [points[at]!, word]);
}

function failureSteps({ faults, place }: Control, before: number, after: number): StepEntry[] {
  if (!faults) return [];
  const where = { ...place, ...(place!.rack && { rack: Number(place!.rack.toString(8)) }) };
  const { kind, ...options } = faults[after - 1] ?? {};
  return [
    ...(before > 0 ? [{ clear: faults[before - 1]!.kind, ...where }] : []),
    ...(kind ? [{ fault: kind, ...where, ...options }] : []),
  ];
}
