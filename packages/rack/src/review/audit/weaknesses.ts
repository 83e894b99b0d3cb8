import { type Failure, restartsModule, sameFailure } from "../failures/index.js";
import { holdsValue } from "./alarm-watch.js";
import type { Conditions, Guess } from "./conditions.js";
import type { Outcome, Trial } from "./experiment.js";
import type { SteadyState } from "./steady-state.js";
import type { SignalStop } from "./signal-stop.js";
import { WEAKNESS_CODES, type WeaknessCode } from "./weakness-codes.js";

export interface Weakness {
  readonly code: WeaknessCode;
  /** Undefined for a race in health. */
  readonly failure: Failure | undefined;
  /** The trials that show it, the plainest first. */
  readonly shownBy: readonly [Trial, ...Trial[]];
  /** Those that could have. */
  readonly tried: readonly Trial[];
  /** The conditions in which the verdict is not the usual one. */
  readonly differsWith: readonly Conditions[];
  /** For a failure that nothing notices, once it has been traced. */
  readonly signalStop?: SignalStop;
}

const isWatched = ({ kind }: Trial): boolean => kind === "watch";
/** A faulted processor would only be reported over again. */
const isLong = (trial: Trial): boolean =>
  trial.kind === "watch" && !restartsModule(trial.failure) && !trial.outcome.majorFault;

/** For each code: which trials can show it, and whether one does. */
const TESTS: readonly [WeaknessCode, (trial: Trial) => boolean, (outcome: Outcome) => boolean][] = [
  ["no-recovery", () => true, ({ stall, majorFault }) => stall !== undefined && !majorFault],
  ["faults-processor", () => true, ({ majorFault }) => majorFault !== undefined],
  ["stale-unnoticed", isLong, ({ seen }) => seen!.noticed.length === 0 && seen!.inUse.bits.length > 0],
  [
    "stale-holds-output",
    (trial) => isLong(trial) && !trial.conditions.guess,
    ({ seen }) => seen!.noticed.length > 0 && seen!.held.bits.length > 0,
  ],
  ["write-lost", ({ conditions }) => !conditions.guess, ({ lostWrites = [] }) => lostWrites.length > 0],
  ["stale-resumed", isLong, ({ seen }) => seen!.resumed !== undefined],
  ["noticed-late", isLong, ({ seen }) => seen!.beforeAlarm.bits.length > 0],
  ["stale-served", isLong, ({ seen }) => seen!.serving.length > 0],
  ["zeros-read", isWatched, ({ seen }) => seen!.zerosRead.bits.length > 0],
  ["zeros-written", isWatched, ({ seen }) => seen!.zerosWritten.length > 0],
];

/** The conditions in which a test comes out otherwise than in the usual ones. */
export function differing(trials: readonly Trial[], test: (outcome: Outcome) => boolean): Conditions[] {
  const shows = (some: readonly Trial[]): boolean => some.some(({ outcome }) => test(outcome));
  const usual = trials.filter(({ conditions }) => !conditions.guess);
  const varied = new Set(trials.flatMap(({ conditions }) => (conditions.guess ? [conditions] : [])));
  const designOf = (trial: Trial): string =>
    JSON.stringify({ ...trial, conditions: 0, isBrief: 0, outcome: 0 });
  return [...varied].filter((conditions) => {
    const own = trials.filter((trial) => trial.conditions === conditions);
    // A variation repeats only some of the experiments, so only those can show that a weakness has gone.
    const repeated = new Set(own.map(designOf));
    return shows(own) ? !shows(usual) : shows(usual.filter((trial) => repeated.has(designOf(trial))));
  });
}

export function guessesOf(conditions: readonly Conditions[]): Guess[] {
  return [...new Set(conditions.flatMap(({ guess }) => guess ?? []))];
}

function weakness(
  code: WeaknessCode,
  failure: Failure | undefined,
  tried: readonly Trial[],
  test: (outcome: Outcome) => boolean,
): Weakness[] {
  const isLeftOn = ({ outcome }: Trial): boolean =>
    code !== "stale-unnoticed" || outcome.seen!.held.bits.length > 0;
  const rank = (trial: Trial): number =>
    (trial.conditions.guess ? 8 : 0) +
    (isLeftOn(trial) ? 0 : 4) +
    (trial.state > 0 ? 2 : 0) +
    (trial.kind === "watch" ? 1 : 0);
  const [first, ...others] = tried.filter(({ outcome }) => test(outcome)).sort((a, b) => rank(a) - rank(b));
  if (!first) return [];
  const differsWith = failure ? differing(tried, test) : [];
  return [{ code, failure, shownBy: [first, ...others], tried, differsWith }];
}

/** A state may have an alarm on already, for a reason of its own. That alarm has noticed there too, if it does in another state. */
export function withStandingAlarms({ quietState }: SteadyState, trials: readonly Trial[]): Trial[] {
  return trials.map((trial) => {
    const { seen } = trial.outcome;
    if (!seen?.wordsBefore) return trial;
    const noticed = trials
      .filter((other) => !other.conditions.guess && sameFailure(other.failure, trial.failure))
      // Something that goes off is an alarm only if it was on with nothing running, as a bit for good data is.
      .flatMap(({ state, outcome }) =>
        (outcome.seen?.noticed ?? []).filter(
          ({ value }) => value !== 0 || (state === quietState && quietState > 0),
        ),
      )
      .filter((alarm) => holdsValue(seen.wordsBefore!, alarm))
      .slice(0, 1)
      .map((alarm) => ({ ...alarm, afterMs: 0 }));
    return { ...trial, outcome: { ...trial.outcome, seen: { ...seen, noticed } } };
  });
}

export function findWeaknesses(failures: readonly Failure[], trials: readonly Trial[]): Weakness[] {
  const races = raceWeaknesses(trials.filter(({ kind }) => kind === "race"));
  const ofFailures = failures.flatMap((failure) => {
    // A ladder that races in health would only be reported over again.
    const own = trials.filter(
      (trial) =>
        sameFailure(trial.failure, failure) &&
        !(races.length > 0 && trial.conditions.guess === "transfer-end"),
    );
    return TESTS.flatMap(([code, applies, test]) => weakness(code, failure, own.filter(applies), test));
  });
  const isEcho = ({ code, failure, shownBy: [{ outcome }] }: Weakness): boolean =>
    failure?.fault === "button" &&
    outcome.deed!.some((step) => "fault" in step) &&
    ofFailures.some((other) => other.code === code && other.failure!.fault === "backplane");
  const rank = ({ code }: Weakness): number => WEAKNESS_CODES.indexOf(code);
  return [...ofFailures.filter((one) => !isEcho(one)).map(asRace), ...races].sort(
    (a, b) => rank(a) - rank(b),
  );
}

function asRace(found: Weakness): Weakness {
  const needsMidScan = found.shownBy.every(({ conditions }) => conditions.guess === "transfer-end");
  return found.code === "no-recovery" && needsMidScan ? { ...found, code: "race" } : found;
}

function raceWeaknesses(trials: readonly Trial[]): Weakness[] {
  const fails = ({ stall, majorFault }: Outcome): boolean => stall !== undefined || majorFault !== undefined;
  if (trials.some(({ conditions, outcome }) => !conditions.guess && fails(outcome))) return [];
  return [
    ...weakness("race", undefined, trials, fails),
    ...weakness("faults-processor", undefined, trials, ({ majorFault }) => majorFault !== undefined),
  ];
}
