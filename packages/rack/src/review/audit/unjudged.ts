import { counted } from "@mvi71/module";
import { WHOLE_WORD } from "@mvi71/plc-sim";
import type { WordBits } from "../../analysis/ladder/bits.js";
import type { Aim } from "../../analysis/search/deciding-states.js";
import type { DataPath } from "../../analysis/study/data-map.js";
import { formatProblem } from "../../base/input-error.js";
import { andMore, inWords } from "../../base/lists.js";
import { formatSlot } from "../../hardware/backplane/slot.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { named } from "../../inspect/address-names.js";
import { describeRungs } from "../../inspect/rung-lists.js";
import { cuts, type Failure, restartsModule, sameFailure } from "../failures/index.js";
import { unsimulatedIn } from "../steps/index.js";
import { MOST_CYCLES } from "./cycle-moments.js";
import type { Experiment, Trial } from "./experiment.js";
import { conditionsToTry } from "./experiments.js";
import { strikes } from "./link-watch.js";
import { LONGEST_INTERVAL_MS } from "./markers.js";
import { addressOf, describeCommand, describeConditions, namesOfBits } from "./names.js";
import type { SteadyState } from "./steady-state.js";
import { joined } from "./twins.js";

/** Something that the audit could not judge. */
interface Gap {
  readonly text: string;
  /** Whether it leaves a failure's row without a whole verdict. */
  readonly concerns: (failure: Failure) => boolean;
}

const MOST_RUNGS = 8;
const [ALL, NONE] = [(): boolean => true, (): boolean => false];

/** A gap, if there is anything to tell of. */
function gap(items: readonly unknown[] | boolean, text: () => string, concerns: Gap["concerns"]): Gap[] {
  return (typeof items === "boolean" ? items : items.length > 0) ? [{ text: text(), concerns }] : [];
}

export function gapsOf(
  plan: RackPlan,
  steady: SteadyState,
  trials: readonly Trial[],
  leftOut: readonly Experiment[],
): Gap[] {
  const warnings = plan.warnings.filter(({ code }) => code !== "module-slot" || plan.modules.length > 0);
  return [
    ...tripGaps(plan, steady, trials),
    ...stateGaps(plan, steady, trials, leftOut),
    ...commandGaps(steady, trials),
    ...linkGaps(steady),
    ...trialGaps(plan, trials),
    ...warnings.map((warning) => ({
      text: formatProblem(warning),
      concerns: unsimulatedIn({ ...plan, warnings: [warning] }).length > 0 ? ALL : NONE,
    })),
  ];
}

function tripGaps({ program }: RackPlan, steady: SteadyState, trials: readonly Trial[]): Gap[] {
  const own = trials.filter(({ outcome }) => outcome.seen?.untripped.bits.length);
  const { bits, values } = joined(own.map(({ outcome }) => outcome.seen!.untripped));
  const rungs = values.flatMap(({ readers }) => readers.map(({ rung }) => rung));
  return gap(
    own,
    () =>
      `Whether it is safe for ${inWords(namesOfBits(program, steady, bits))} to run on while bad data shuts out a trip, in ${describeRungs(program, rungs)}.`,
    (failure) => own.some((trial) => sameFailure(trial.failure, failure)),
  );
}

function stateGaps(
  plan: RackPlan,
  steady: SteadyState,
  trials: readonly Trial[],
  leftOut: readonly Experiment[],
): Gap[] {
  const { program } = plan;
  const { missed, states, sources, isTooLarge } = steady;
  const seen = trials.flatMap(({ outcome }) => outcome.seen ?? []);
  const same = (a: WordBits, b: WordBits): boolean => a.at === b.at && (a.mask & b.mask) !== 0;
  // What only a failure turns on is an alarm, and what was on in some state has been judged there.
  const on = [
    ...seen.flatMap(({ outputs }) => outputs),
    ...seen.flatMap(({ devices }) =>
      devices.flatMap(({ path, value, holds }) =>
        holds ? (steady.paths[path]!.values[value] as WordBits) : [],
      ),
    ),
    ...states.flatMap(({ aims }) =>
      aims.flatMap((aim) => (aim.kind === "on" || aim.kind === "lit" ? aim.output : [])),
    ),
  ];
  const known = [...new Map(on.map((one) => [`${one.at} ${one.mask}`, one])).values()];
  const outputs = missed.flatMap((aim) =>
    aim.kind === "on" && !known.some((one) => same(one, aim.output)) ? aim : [],
  );
  const acting = new Set(
    seen.flatMap(({ inUse }) => inUse.values.flatMap(({ readers }) => readers.map(({ rung }) => rung))),
  );
  const rungs = missed.flatMap((aim) => (aim.kind === "rung" && !acting.has(aim.rung) ? aim : []));
  const idle = [...new Set(rungs.map(({ rung }) => rung))].sort((a, b) => a - b);
  const alarms = seen.flatMap(({ noticed }) => noticed);
  const steps = missed.flatMap((aim) =>
    aim.kind === "step" &&
    !alarms.some((one) => same(one, aim.step) && one.value === (aim.step.value & one.mask))
      ? aim.step
      : [],
  );
  const ofGroups = (aims: readonly (Aim & { group: string })[]): Gap["concerns"] => {
    const own = sources.filter(({ group }) => aims.some((aim) => aim.group === group));
    return (failure) =>
      own.some(
        (one) => strikes(plan, failure, one) || (one.origin.kind === "slave" && restartsModule(failure)),
      );
  };
  const more = "A larger --effort searches further.";
  const stepName = ({ at, mask, value }: (typeof steps)[number]): string =>
    named(program, addressOf(program, at, mask)) + (mask === WHOLE_WORD ? ` = ${value}` : "");
  return [
    ...gap(
      isTooLarge,
      () =>
        "The program is too large for the search, so failures were tried only in the state that it starts in.",
      ALL,
    ),
    ...gap(
      outputs,
      () =>
        `No state was found in which these are on: ${inWords(
          namesOfBits(
            program,
            steady,
            outputs.map(({ output }) => output),
          ),
        )}. ${more}`,
      ofGroups(outputs),
    ),
    ...gap(
      rungs,
      () =>
        `No state was found in which a value from outside decides anything in ${describeRungs(program, idle.slice(0, MOST_RUNGS))}${andMore(idle, MOST_RUNGS, "; ")}.`,
      ofGroups(rungs),
    ),
    ...gap(
      steps,
      () => `No way was found to hold a sequence in these steps: ${inWords(steps.map(stepName))}.`,
      ({ fault }) => fault !== "button",
    ),
    ...gap(
      leftOut,
      () =>
        `${counted(leftOut.length, "experiment")} in ${counted(new Set(leftOut.map(({ state }) => state)).size, "state")} of the plant did not fit the budget. The most telling were run first, and a larger --effort runs more.`,
      (failure) => leftOut.some((one) => sameFailure(one.failure, failure)),
    ),
  ];
}

function commandGaps({ paths, failing, commandChanges }: SteadyState, trials: readonly Trial[]): Gap[] {
  const about = (some: readonly DataPath[], text: string, concerns?: Gap["concerns"]): Gap[] =>
    gap(
      some,
      () => `${text}: ${inWords(some.map(describeCommand))}.`,
      concerns ?? ((failure) => some.some((path) => cuts(failure, path))),
    );
  const isLost = ({ reads, values }: DataPath): boolean =>
    reads && values.every(({ at, readers }) => at === undefined && readers.length === 0);
  const commanded = new Set(
    trials.flatMap(
      ({ outcome }) => outcome.seen?.devices.flatMap(({ path, wanted }) => (wanted ? path : [])) ?? [],
    ),
  );
  const changed = new Set(
    trials.flatMap((trial) => (trial.kind === "write" ? commandChanges[trial.change]!.path : [])),
  );
  return [
    ...about(failing, 'These commands fail even in health, as "mvi71 check" explains'),
    ...about(paths.filter(isLost), "The ladder was not seen to store what these read"),
    ...about(
      paths.filter(({ intervalMs }) => intervalMs > LONGEST_INTERVAL_MS),
      "These are sent too seldom for their recovery to be waited for",
    ),
    ...about(
      paths.filter(({ isEnron }) => isEnron),
      "No values were made up for Enron floats, so give them in a rack file",
    ),
    ...about(
      paths.filter(
        (path, index) => !path.reads && path.isContinuous && !failing.includes(path) && !commanded.has(index),
      ),
      "The ladder was seen to send only zeros through these, so a zero written after a boot would not show",
      restartsModule,
    ),
    ...about(
      commandChanges.flatMap(({ path }) =>
        changed.has(path) || failing.includes(paths[path]!) ? [] : paths[path]!,
      ),
      "No way was found to make the ladder change what these write, so a lost write would not show",
    ),
  ];
}

export function isCabled({ modules }: RackPlan, module: string, port: number): boolean {
  return modules.some(({ name, ports }) =>
    ports.some(
      ({ cable }, index) =>
        cable &&
        ((name === module && index + 1 === port) || (cable.module === module && cable.port === port)),
    ),
  );
}

function linkGaps({ modules, markers, visitors, cards, failures }: SteadyState): Gap[] {
  const masters = visitors.filter(({ failure, deeds }) => failure.fault === "master" && deeds.length > 0);
  const unmarked = modules.filter(
    ({ name }) => !markers.some(({ module, crosses }) => module === name && crosses === "backplane"),
  );
  const idle = failures.flatMap(({ slot }) =>
    slot === undefined || cards.some((card) => formatSlot(card.slot) === slot) ? [] : slot,
  );
  return [
    ...masters.map(({ failure: { module, port } }) => ({
      text: `What a master writes on port ${port}${modules.length > 1 ? ` of ${module}` : ""} is taken to be a setting, so it was not judged when it stops coming, or when a boot clears it.`,
      concerns: (failure: Failure) =>
        failure.fault === "cable" && failure.module === module && failure.port === port,
    })),
    ...unmarked.map(({ name }) => ({
      text: `No word of ${name}'s data could be marked, so only its block cycle was watched for a recovery or a race.`,
      concerns: NONE,
    })),
    ...gap(
      modules.reduce((sum, { cycles }) => sum + cycles, 0) > MOST_CYCLES,
      () => `Failures were started in only ${MOST_CYCLES} successive blocks of the cycle.`,
      NONE,
    ),
    ...gap(
      idle,
      () =>
        `The ladder does not keep transferring to these cards, so their recovery was not judged: ${inWords(idle)}.`,
      ({ slot }) => idle.some((one) => one === slot),
    ),
  ];
}

function trialGaps(plan: RackPlan, trials: readonly Trial[]): Gap[] {
  const ran = new Set(
    trials.flatMap(({ kind, conditions }) => (kind === "watch" ? JSON.stringify(conditions) : [])),
  );
  const unworkable = conditionsToTry(plan).filter((conditions) => !ran.has(JSON.stringify(conditions)));
  const unsteady = trials.filter(
    ({ kind, conditions, outcome }) => kind === "race" && !conditions.guess && outcome.stall,
  );
  const cutShort = trials.filter(
    ({ conditions, outcome: { seen } }) => !conditions.guess && seen?.unfinished.length,
  );
  const timers = cutShort.flatMap(({ outcome }) =>
    outcome.seen!.unfinished.map((one) => named(plan.program, one)),
  );
  const adjusted = trials.filter(({ outcome }) => outcome.seen?.adjustable.length);
  const adjustable = adjusted.flatMap(({ outcome }) =>
    outcome.seen!.adjustable.map((one) => named(plan.program, one)),
  );
  return [
    ...gap(
      adjusted,
      () =>
        `What other presets do. A failure starts these timers, and the ladder takes their presets from its data: ${inWords(adjustable)}.`,
      (failure) => adjusted.some((trial) => sameFailure(trial.failure, failure)),
    ),
    ...unworkable.map((conditions) => ({
      text: `The rack does not work even in health with ${describeConditions(conditions)}, so no failure was tried so.`,
      concerns: NONE,
    })),
    ...gap(
      unsteady,
      () =>
        "Marked data does not keep its place even with transfers ending between scans, so no race was looked for.",
      NONE,
    ),
    ...gap(
      timers,
      () =>
        `What a longer failure does, as these timers were still running when one was ended: ${inWords(timers)}.`,
      (failure) => cutShort.some((trial) => sameFailure(trial.failure, failure)),
    ),
  ];
}
