import { isExchanging } from "../../analysis/study/health.js";
import { formatDuration } from "../../base/duration.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { play, wait } from "../../scenario/script.js";
import { failureSteps } from "../failures/index.js";
import { Bench } from "./bench.js";
import { changeCommand, type WorkingChange, workingChanges } from "./changed-command.js";
import type { Conditions } from "./conditions.js";
import { cycleMoments, momentCount, MOMENTS_PER_CYCLE } from "./cycle-moments.js";
import type { Experiment, Outcome } from "./experiment.js";
import { fullEffectMs, shortMs, STRIDE_MS } from "./failure-times.js";
import { watchFailure } from "./long-failure.js";
import { arrivals, ROUNDS } from "./markers.js";
import {
  awaitRecovery,
  RECOVERY_MS,
  recoveryTest,
  roundSteps,
  runningStep,
  stallOf,
  watchTransfers,
} from "./recovery.js";
import { rackAfter } from "./steady-state.js";
import { traceSignal } from "./trace-signal.js";
import { visit } from "./visit.js";

/** The longest failure that is tried at every moment of the cycle. */
const SWEPT_MS = 25_000;
const RACE_MS = 3000;

/** Runs experiments. */
export class Laboratory extends Bench {
  private readonly moments = new Map<string, readonly number[]>();
  private readonly changes = new Map<string, WorkingChange[]>();

  /** Gives no outcome if the experiment cannot be made, as when the rack does not work under its conditions even in health. */
  run(experiment: Experiment): Outcome | undefined {
    const outcome = this.outcomeOf(experiment);
    // Steps are long, and only those of an experiment that went wrong become a scenario.
    const hasGoneWrong = outcome?.stall ?? outcome?.majorFault ?? outcome?.lostWrites?.[0];
    return outcome && !hasGoneWrong ? { ...outcome, steps: [] } : outcome;
  }

  private outcomeOf(experiment: Experiment): Outcome | undefined {
    const { kind, conditions, state } = experiment;
    if (kind === "race") return this.race(conditions);
    if (kind === "sweep") return this.sweep(experiment);
    if (kind === "trace")
      return { steps: [], lengthMs: experiment.lengthMs, signalStop: traceSignal(this, experiment) };
    if (kind === "write") {
      const key = `${state} ${experiment.change}`;
      if (!this.changes.has(key))
        this.changes.set(
          key,
          workingChanges(this, experiment, this.steady.commandChanges[experiment.change]!),
        );
      return changeCommand(this, experiment, this.changes.get(key)!);
    }
    if (this.momentsUnder(conditions).length === 0) return undefined;
    const outcome = kind === "visit" ? visit(this, experiment) : watchFailure(this, experiment);
    return outcome?.stall && state > 0 && !this.recoversInHealth(experiment)
      ? { ...outcome, stall: undefined }
      : outcome;
  }

  /** The markers were proved in the usual state. In another, the ladder may hold one back with no failure at all. */
  private recoversInHealth(experiment: Experiment): boolean {
    const test = recoveryTest(this.steady, experiment.failure, true);
    return !awaitRecovery(this.rackIn(experiment), this.steady, test, new Map()).stall;
  }

  private momentsUnder(conditions: Conditions, slot?: string): readonly number[] {
    const key = JSON.stringify([conditions, slot]);
    if (!this.moments.has(key)) {
      const rack = this.runningRack(conditions);
      rack.runUntil(() => isExchanging(rack), RECOVERY_MS);
      rack.runFor(STRIDE_MS / 2);
      const moments = cycleMoments(
        rack,
        slot === undefined ? momentCount(this.steady) : MOMENTS_PER_CYCLE,
        slot,
      );
      const { stall } = awaitRecovery(rack, this.steady, recoveryTest(this.steady, undefined), new Map());
      this.moments.set(key, stall ? [] : moments);
    }
    return this.moments.get(key)!;
  }

  private sweep(experiment: Experiment & { kind: "sweep" }): Outcome | undefined {
    const { failure, moment, conditions } = experiment;
    const moments = this.momentsUnder(conditions, failure.slot);
    if (moment >= moments.length) return undefined;
    const outcome = this.sweepOn(this.runningRack(conditions), experiment, moments);
    // A stall names the module's last transfer, which may have ended before the module was running.
    const needsStartUp = outcome.stall?.module && !outcome.stall.module.last;
    return needsStartUp ? this.sweepOn(this.poweredRack(conditions), experiment, moments) : outcome;
  }

  private sweepOn(
    rack: Rack,
    { failure, isShort, moment }: Experiment & { kind: "sweep" },
    moments: readonly number[],
  ): Outcome {
    const momentMs = moments[moment]!;
    const longMs = Math.min(SWEPT_MS, fullEffectMs(rack.plan, this.steady, failure)) + shortMs(rack.plan);
    const lengthMs = failure.fault === "boot" ? STRIDE_MS / 10 : isShort ? shortMs(rack.plan) : longMs;
    const [start, ...rest] = failureSteps(this.plan, failure, lengthMs, isShort);
    const lasts = watchTransfers(rack);
    rack.runFor(momentMs - rack.timeMs);
    play(rack, [start!, ...rest]);
    const { steps, afterMs, stall, bootedMs } = awaitRecovery(
      rack,
      this.steady,
      recoveryTest(this.steady, failure),
      lasts,
    );
    // A mended ladder has other moments, so the scenario sweeps them all, from just before this one.
    const sweep = formatDuration(Math.ceil(moments.at(-1)! - moments[0]!));
    const opening =
      "fault" in start! && moments.length > 1
        ? [wait(momentMs - 0.001), { ...start, sweep }]
        : [wait(momentMs), start!];
    return {
      steps: [...opening, ...rest, ...steps],
      lengthMs,
      recoveredAfterMs: afterMs,
      bootedMs,
      stall,
      majorFault: rack.processor.fault,
    };
  }

  private race(conditions: Conditions): Outcome {
    const { plan, steady } = this;
    // Each race has conditions of its own, so its rack would never be used again.
    const rack = rackAfter(plan, steady, this.usualValues, conditions);
    const lasts = watchTransfers(rack);
    const test = recoveryTest(steady, undefined);
    const keeping = {
      expect: { ...arrivals(test.markers, 0), ...test.health },
      for: formatDuration(RACE_MS),
    };
    const stages = [
      [runningStep(steady, steady.runningMs + RECOVERY_MS), ...roundSteps(test, 0, RECOVERY_MS), keeping],
      roundSteps(test, 1, RECOVERY_MS),
    ];
    const round = ROUNDS.find((one) => play(rack, stages[one]!) !== undefined);
    const stall = round === undefined ? undefined : stallOf(rack, steady, test, round, lasts, RECOVERY_MS);
    const slowedToMs = stall?.module && blockTimeMs(rack);
    return { steps: stages.flat(), lengthMs: 0, stall, slowedToMs, majorFault: rack.processor.fault };
  }
}

/** Runs on, and gives the time that a module takes for each block, or undefined if it completes none. */
function blockTimeMs(rack: Rack): number | undefined {
  let count = 0;
  rack.backplane.steps$.subscribe(({ phase, transfer }) => {
    if (phase === "done" && transfer.direction === "write" && rack.moduleIn(transfer)) count++;
  });
  rack.runFor(RECOVERY_MS);
  return count > 1 ? RECOVERY_MS / count : undefined;
}
