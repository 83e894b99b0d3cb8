import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { setting, type StepEntry, wait } from "../../scenario/script.js";
import {
  type AuditReport,
  type FailureReport,
  RECOVERY_MS,
  recoveryTest,
  roundSteps,
  runningStep,
  type SteadyState,
  type Trial,
  type WeaknessCode,
} from "../audit/index.js";
import type { Failure } from "../failures/index.js";
import { splitValues } from "./rack-file.js";
import { type Expected, Recorder, type Section } from "./recorder.js";

/** An audit, and the rack that was written from it. */
export interface Subject {
  readonly plan: RackPlan;
  readonly steady: SteadyState;
  readonly report: AuditReport;
  readonly trials: readonly Trial[];
}

/** A scenario of what the rack does today. */
export interface Pinned {
  readonly name: string;
  readonly failure?: Failure;
  /** The weaknesses that it expects. */
  readonly weaknesses: readonly WeaknessCode[];
  /** What the audit saw, and this could not expect. */
  readonly unchecked?: readonly string[];
  readonly sections: readonly Section[];
}

export function roundedUp(ms: number, unitMs = 100): number {
  return Math.ceil(ms / unitMs) * unitMs;
}

export function weakness(code: WeaknessCode, text: string): string {
  return `WEAKNESS (${code}): ${text}`;
}

/** Made-up words of the write area stay out of the rack file, from which a link could send them to a real device. */
export function recordFromPowerUp({ plan, steady }: Subject): Recorder {
  const recorder = new Recorder(plan);
  recorder.attempt(
    "Made-up values, in inputs and in words that no rung sets.",
    ...setting(splitValues(steady).table),
  );
  return recorder;
}

export function recoveryLimitMs({ recoversAfterMs = 0 }: FailureReport): number {
  return Math.max(RECOVERY_MS, roundedUp(recoversAfterMs * 1.5, 1000));
}

/** The second round shows that the first was not the last to get through. */
export function freshDataSteps(
  steady: SteadyState,
  failure: Failure | undefined,
  limitMs: number,
  everyLine: boolean,
): StepEntry[] {
  const test = recoveryTest(steady, failure, everyLine);
  // A module clears its database as it boots, and with it anything that was put there.
  const boots = failure?.fault === "boot" || failure?.fault === "power";
  return [
    ...(boots ? [runningStep(steady, limitMs)] : []),
    ...roundSteps(test, 0, limitMs),
    ...roundSteps(test, 1, limitMs),
  ];
}

/** A boot that the ladder asks for would wipe out values that were sent at once. */
export function awaitOwnBoot(trials: readonly Trial[]): StepEntry[] {
  const ms = Math.max(...trials.map(({ outcome }) => outcome.bootedMs ?? 0));
  return ms > 0 ? [wait(roundedUp(ms))] : [];
}

export const FRESH_DATA = "Fresh data moves both ways, twice over.";

/** Where the cycle has stopped for good, or the processor has faulted. */
export function pinBreakdown(recorder: Recorder, steady: SteadyState, failure: Failure): WeaknessCode[] {
  const pinFault = (): boolean =>
    recorder.attempt(weakness("faults-processor", "the processor faults."), {
      expect: { "plc.mode": "faulted" },
      within: "15s",
    });
  if (pinFault()) return ["faults-processor"];
  const test = recoveryTest(steady, failure, true);
  const [sending, check] = [roundSteps(test, 0, 0).slice(0, -1), roundSteps(test, 0, 0).at(-1)!];
  recorder.attempt(undefined, ...sending, { wait: "15s" });
  const stuck = Object.entries(check.expect as Expected).flatMap(([point, value]) =>
    value === "changes" || recorder.rack.get(point) === value ? [] : [[point, { not: value }]],
  );
  const expect = Object.fromEntries(stuck) as Expected;
  const comment = weakness("no-recovery", "the failure is over, and the data still does not move.");
  return stuck.length > 0 && recorder.attempt(comment, { expect, for: "5s" }) ? ["no-recovery"] : [];
}
