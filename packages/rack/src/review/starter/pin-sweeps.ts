import { formatDuration } from "../../base/duration.js";
import { type StepEntry, wait } from "../../scenario/script.js";
import { cycleMoments, type FailureReport, momentCount, runningStep, type Trial } from "../audit/index.js";
import { type Failure, failureSteps, sameFailure } from "../failures/index.js";
import {
  awaitOwnBoot,
  FRESH_DATA,
  freshDataSteps,
  pinBreakdown,
  type Pinned,
  recordFromPowerUp,
  recoveryLimitMs,
  roundedUp,
  type Subject,
} from "./pinned.js";

type Sweep = Trial & { kind: "sweep" };

const SETTLE_MS = 1000;

/** A failure that stops the block cycle, long and short, at each point of that cycle. */
export function pinSweeps(subject: Subject, failure: Failure, told: FailureReport): Pinned[] {
  const sweeps = subject.trials.filter(
    (trial): trial is Sweep =>
      trial.kind === "sweep" && !trial.conditions.guess && sameFailure(trial.failure, failure),
  );
  return [false, true].flatMap((isShort) => {
    const own = sweeps.filter((trial) => trial.isShort === isShort);
    const broken = own.find(({ outcome }) => outcome.stall ?? outcome.majorFault);
    if (broken) return pinUnlucky(subject, broken, told);
    // The other short failures do nothing to a ladder that these and the long ones do not.
    const isTelling = !isShort || ["backplane", "checksum", "boot"].includes(failure.fault);
    const isCycle = failure.port === undefined && own.length > 1;
    const isSideConnect = subject.plan.modules.some(
      ({ name, sideConnect }) => name === failure.module && sideConnect !== undefined,
    );
    return isCycle && isTelling && !isSideConnect ? pinSweep(subject, own, told) : [];
  });
}

function titleOf({ failure, isShort, outcome }: Sweep, { title }: FailureReport): string {
  if (failure.fault === "boot") return `${title} (${isShort ? "warm" : "cold"})`;
  return isShort && failure.fault === "checksum"
    ? `${title} (just one)`
    : `${title} for ${formatDuration(outcome.lengthMs)}`;
}

function pinSweep(subject: Subject, trials: readonly Sweep[], told: FailureReport): Pinned {
  const trial = trials[0]!;
  const { plan, steady } = subject;
  const { failure, isShort, outcome } = trial;
  const limitMs = recoveryLimitMs(told);
  const recorder = recordFromPowerUp(subject);
  recorder.attempt(undefined, runningStep(steady, steady.runningMs + limitMs), wait(SETTLE_MS));
  const startMs = recorder.rack.timeMs;
  const roundMs =
    cycleMoments(recorder.rack, failure.slot ? trials.length : momentCount(steady), failure.slot).at(-1)! -
    startMs;
  const [start, ...rest] = failureSteps(plan, failure, outcome.lengthMs, isShort);
  const sweep = formatDuration(roundedUp(roundMs, 10));
  return {
    name: `${titleOf(trial, told)}: it recovers from any moment of the block cycle`,
    failure,
    weaknesses: [],
    sections: [
      ...recorder.sections,
      { comment: "Once for each start and end of a transfer.", steps: [{ ...start, sweep }, ...rest] },
      {
        comment: FRESH_DATA,
        steps: [...awaitOwnBoot(trials), ...freshDataSteps(steady, failure, limitMs, false)],
      },
    ],
  };
}

/** A sweep would fail, so this takes one moment at which the ladder breaks down. */
function pinUnlucky(subject: Subject, trial: Sweep, told: FailureReport): Pinned[] {
  const { plan, steady } = subject;
  const { failure, isShort, outcome } = trial;
  const recorder = recordFromPowerUp(subject);
  recorder.attempt("A moment at which it breaks down. At others it may not.", ...momentOf(outcome.steps));
  recorder.attempt(undefined, ...failureSteps(plan, failure, outcome.lengthMs, isShort));
  const weaknesses = pinBreakdown(recorder, steady, failure);
  const name = `${titleOf(trial, told)}, at an unlucky moment: it does not recover`;
  return weaknesses.length > 0 ? [{ name, failure, weaknesses, sections: recorder.sections }] : [];
}

/** The audit's own scenario waits until just before the moment, and sweeps from there. */
function momentOf([opening, start]: readonly StepEntry[]): StepEntry[] {
  return "sweep" in start! ? [opening!, wait(0.001)] : [opening!];
}
