import { inWords } from "../../base/lists.js";
import { formatDuration } from "../../base/duration.js";
import { named } from "../../inspect/address-names.js";
import { each, type StepEntry, wait } from "../../scenario/script.js";
import {
  addressOf,
  type FailureReport,
  isCabled,
  type Observations,
  roughly,
  stillCoils,
  type Trial,
  valueAt,
  type WeaknessCode,
  zeroedPoint,
} from "../audit/index.js";
import { cuts, endSteps, type Failure, restartsModule, sameFailure, startSteps } from "../failures/index.js";
import { steadyFlags } from "./flag-words.js";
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
  weakness,
} from "./pinned.js";
import { bySymbol, terminalOf } from "./point-names.js";
import type { Expected, Recorder } from "./recorder.js";

const CLEARING = "30s";
const LATCHED_MS = 5000;
const LAST_HOLD_MS = 2000;
/** Ten blocks, each after a transfer has timed out. */
const SLOW_ROUND_MS = 40_000;
/** Changes this close together are one step, so that their order does not matter. */
const TOGETHER_MS = 100;

/** Something that the audit saw happen, so long after the failure began. */
interface Change {
  readonly afterMs: number;
  readonly point: string;
  readonly value: unknown;
  readonly text: string;
  readonly weakness?: WeaknessCode;
}

/** One long failure, from the steady state to the recovery. */
export class FailurePinner {
  private readonly recorder: Recorder;
  private readonly trial: Trial;
  private readonly seen: Observations;
  private readonly unchecked: string[] = [];
  private readonly weaknesses = new Set<WeaknessCode>();

  constructor(
    private readonly subject: Subject,
    private readonly failure: Failure,
    private readonly told: FailureReport,
    /** The codes of the audit's findings for it. */
    private readonly found: readonly string[],
  ) {
    this.recorder = recordFromPowerUp(subject);
    this.trial = subject.trials.find(
      (trial) =>
        trial.kind === "watch" &&
        !trial.isShort &&
        !trial.conditions.guess &&
        trial.state === 0 &&
        sameFailure(trial.failure, failure),
    )!;
    this.seen = this.trial.outcome.seen!;
  }

  pin(): Pinned {
    const { subject, recorder, failure, told } = this;
    const { plan, steady } = subject;
    const changes = this.changes();
    const isOverFirst = ({ afterMs }: Change): boolean =>
      failure.fault === "boot" || afterMs >= told.lengthMs;
    const states = steady.modules.map(({ pointPrefix }) => `${pointPrefix}module.state`);
    recorder.attempt(undefined, wait(steady.steadyMs), {
      expect: states.length > 0 ? each(states, "running") : { "plc.mode": "run" },
    });
    const healthy = Object.fromEntries(told.noticedBy.map(({ point, was }) => [point, was]));
    if (told.noticedBy.length > 0) recorder.attempt("Before the failure.", { expect: healthy });

    const flags = steadyFlags(subject, told.lengthMs);
    recorder.attempt(undefined, ...startSteps(plan, failure, false));
    const startMs = recorder.rack.timeMs;
    this.expectChanges(
      changes.filter((change) => !isOverFirst(change)),
      startMs,
    );
    this.holdUntil(startMs + told.lengthMs, flags);
    this.provokeWrite("It is written only on a change, so here is one. The write fails.", { not: 0 });
    this.askSlavePort("An outside master gets no reply.", "none");
    recorder.attempt(undefined, ...endSteps(failure));
    this.expectChanges(changes.filter(isOverFirst), startMs);
    this.provokeWrite("Only another change clears its error.", 0);

    const recovery = [
      ...awaitOwnBoot([this.trial]),
      ...freshDataSteps(steady, failure, recoveryLimitMs(told), true),
    ];
    if (recorder.attempt(FRESH_DATA, ...recovery)) {
      this.askSlavePort("The outside master is answered again.", "ok");
      this.expectAlarmsAfter();
    } else {
      const codes = told.unrecovered > 0 ? pinBreakdown(recorder, steady, failure) : [];
      for (const code of codes) this.weaknesses.add(code);
      // With nothing to account for it, the scenario must not go in as one that recovers.
      if (codes.length === 0) recorder.sections.push({ steps: recovery });
    }
    const { weaknesses, unchecked } = this;
    return {
      name: this.name(),
      failure,
      weaknesses: [...weaknesses],
      unchecked,
      sections: recorder.sections,
    };
  }

  private name(): string {
    const { title, noticedBy } = this.told;
    const noticing = noticedBy.map(({ point }) => bySymbol(this.subject.plan.program, point));
    const ending = this.weaknesses.has("faults-processor")
      ? "the processor faults"
      : this.weaknesses.has("no-recovery")
        ? "it does not recover"
        : "it recovers";
    const verb = noticing.length > 1 ? "notice" : "notices";
    return `${title}: ${inWords(noticing, 1) || "no alarm"} ${verb}, and ${ending}`;
  }

  private changes(): Change[] {
    const { plan, steady } = this.subject;
    const { told, seen, found } = this;
    const zeroed = seen.zerosRead.values.length > 0 ? [zeroedPoint(plan.program, steady, seen)] : [];
    const zerosRead = zeroed.map((point): Change => {
      const text = `the ladder uses a 0 in ${named(plan.program, point)}`;
      return { afterMs: seen.zerosRead.afterMs, point, value: 0, text, weakness: "zeros-read" };
    });
    const zerosWritten = seen.zerosWritten.map((zero): Change => {
      const { point } = valueAt(steady, zero);
      const text = `${point} is written a 0 that the ladder never asked for`;
      return { afterMs: zero.afterMs, point, value: 0, text, weakness: "zeros-written" };
    });
    const stops = restartsModule(this.failure) ? [] : told.portsStop;
    return [
      ...stops.map(({ port, afterMs }) => ({
        afterMs,
        point: `${port}.state`,
        value: "stopped",
        text: `${port} stops`,
      })),
      ...told.noticedBy.map(({ point, state, afterMs }) => ({
        afterMs,
        point,
        value: state,
        text: `${named(plan.program, point)} goes ${point.includes("/") ? (state ? "on" : "off") : `to ${state}`}`,
      })),
      ...[...zerosRead, ...zerosWritten].filter((zero) => found.includes(zero.weakness!)),
    ].sort((a, b) => a.afterMs - b.afterMs);
  }

  private expectChanges(changes: readonly Change[], startMs: number): void {
    const [first] = changes;
    if (!first) return;
    const together = changes.filter(({ afterMs }) => afterMs <= first.afterMs + TOGETHER_MS);
    // A pulse may be over before the last of the others begins.
    if (!this.expectTogether(together, startMs))
      for (const change of together)
        if (!this.expectTogether([change], startMs)) this.unchecked.push(change.text);
    this.expectChanges(changes.slice(together.length), startMs);
  }

  /** With room for another scan time. A line's failure also waits on the turn of its poll, and a boot on the blocks. */
  private expectTogether(changes: readonly Change[], startMs: number): boolean {
    const { afterMs } = changes.at(-1)!;
    const isTimed = this.failure.port === undefined && !restartsModule(this.failure);
    const marginMs = isTimed ? Math.max(500, afterMs / 4) : Math.max(2000, afterMs / 2);
    const gapMs = Math.max(0, startMs + afterMs - this.recorder.rack.timeMs);
    const soonestMs = isTimed ? roundedUp(gapMs - marginMs) : 0;
    const codes = [...new Set(changes.flatMap((change) => change.weakness ?? []))];
    const story = `${inWords(changes.map(({ text }) => text))}, ${roughly(afterMs)} after the failure began.`;
    const holds = this.recorder.attempt(
      codes.reduce((text, code) => weakness(code, text), story),
      {
        expect: Object.fromEntries(changes.map(({ point, value }) => [point, value])),
        within: formatDuration(roundedUp(gapMs + marginMs)),
        ...(soonestMs > 0 && { notBefore: formatDuration(soonestMs) }),
      },
    );
    if (holds) for (const code of codes) this.weaknesses.add(code);
    return holds;
  }

  /** Lets the failure take its full effect, and then expects what it has left. */
  private holdUntil(endMs: number, flags: Expected): void {
    const { recorder, failure, told, found } = this;
    const { steady } = this.subject;
    if (failure.fault === "boot") {
      const { pointPrefix } = steady.modules.find(({ name }) => name === failure.module)!;
      const expect = { [`${pointPrefix}module.state`]: { not: "running" } };
      recorder.attempt("That was the cold boot command.", { expect, within: "2s" });
      return;
    }
    const leftMs = Math.round((endMs - recorder.rack.timeMs) / 100) * 100;
    const holdMs = Math.min(LAST_HOLD_MS, Math.max(100, leftMs / 2));
    const isUnnoticed = found.includes("stale-unnoticed") && this.seen.noticed.length === 0;
    const still = isUnnoticed ? stillCoils(this.subject.plan.program, steady, this.seen) : {};
    if (leftMs > holdMs) recorder.hold("No coil or output moves.", still, leftMs - holdMs);
    const now = (points: readonly string[]): Expected =>
      Object.fromEntries(points.map((point) => [point, recorder.rack.get(point)]));
    const ports = recorder.rack.modules.flatMap(({ ports: own }) =>
      own.flatMap(({ name, device }) => (device.state === "disabled" ? [] : `${name}.state`)),
    );
    const failing = steady.paths.filter(
      (path) => cuts(failure, path) && !path.isEvent && !steady.failing.includes(path),
    );
    const errors = failing.map(({ portName, index }) => `${portName}.error:${index}`);
    const frozen = told.stale.flatMap(({ point, usedBy }) => (usedBy.length > 0 ? point : []));
    // A finding may show only in another state of the plant than this scenario's.
    const shows = {
      "stale-unnoticed": isUnnoticed && this.seen.inUse.bits.length > 0,
      "stale-holds-output": this.seen.held.bits.length > 0,
      "stale-served": true,
    };
    const codes = (["stale-unnoticed", "stale-holds-output", "stale-served"] as const).filter(
      (code) => found.includes(code) && shows[code],
    );
    const outputs = told.outputs.filter(({ was, state, isStale }) => was !== state || isStale);
    const left = {
      ...now(Object.keys(flags).filter((point) => recorder.rack.get(point) !== flags[point])),
      ...Object.fromEntries(told.noticedBy.map(({ point, state }) => [point, state])),
      ...Object.fromEntries(outputs.map(({ point, state }) => [terminalOf(point), state])),
      ...Object.fromEntries(
        told.devices.flatMap(({ point, holds, isStale }) => (isStale ? [[point, holds]] : [])),
      ),
    };
    // With one direction dead, a block still crosses after each timeout, and may reset a watchdog.
    const isOneWay = failure.fault === "btr" || failure.fault === "btw";
    const wavering = isOneWay ? recorder.wavering(left, SLOW_ROUND_MS) : [];
    // The ladder has dropped these commands, although that cannot reach the devices.
    const stops = steady.paths.flatMap(({ values }) =>
      values.flatMap(({ point, at, mask }) => {
        const isStop = told.devices.some((one) => one.point === point && one.wanted === 0 && one.holds !== 0);
        return isStop && at !== undefined ? addressOf(this.subject.plan.program, at, mask) : [];
      }),
    );
    const candidates = {
      ...each(stops, 0),
      ...(failure.fault === "power" ? {} : now(ports)),
      ...now(errors.filter((point) => recorder.rack.get(point) !== 0)),
      ...Object.fromEntries(Object.entries(left).filter(([point]) => !wavering.includes(point))),
      ...each(isUnnoticed ? frozen : [], "steady"),
    };
    const texts = {
      "stale-unnoticed": "the ladder goes on with frozen values, and nothing notices.",
      "stale-holds-output": "an alarm notices, and a frozen value still keeps an output on.",
      "stale-served": "the ports go on with the ladder's last data.",
    };
    const names = inWords(wavering.map((point) => bySymbol(this.subject.plan.program, point)));
    const comment =
      (codes.map((code) => weakness(code, texts[code])).join(" ") || "How it leaves the plant.") +
      (names && ` These do not stay put while the failure lasts: ${names}.`);
    if (Object.keys(recorder.hold(comment, candidates, holdMs)).length > 0)
      for (const code of codes) this.weaknesses.add(code);
    if (found.includes("stale-resumed")) this.expectResuming(wavering);
  }

  private expectResuming(wavering: readonly string[]): void {
    const alarms = this.told.noticedBy.filter(({ point }) => wavering.includes(point));
    const comment = weakness(
      "stale-resumed",
      "the ladder takes it that all is well, though the failure goes on.",
    );
    const expect = Object.fromEntries(alarms.map(({ point, was }) => [point, was]));
    if (
      alarms.length > 0 &&
      this.recorder.attempt(comment, { expect, within: formatDuration(SLOW_ROUND_MS) })
    )
      this.weaknesses.add("stale-resumed");
  }

  /** A slave that is written only on a change is not missed until there is one. */
  private provokeWrite(comment: string, error: unknown): void {
    const { recorder, failure } = this;
    const { plan, steady } = this.subject;
    const struck = steady.paths.filter((path) => cuts(failure, path));
    const path = struck.find(({ reads, isQueued }) => !reads && !isQueued);
    if (!path || struck.some(({ isContinuous }) => isContinuous)) return;
    const { at, mask, databaseWord } = path.values[0]!;
    const { pointPrefix } = steady.modules.find(({ name }) => name === path.module)!;
    const outcome = {
      expect: { [`${path.portName}.error:${path.index}`]: error },
      within: formatDuration(roundedUp(2 * path.patienceMs + path.intervalMs + 5000, 1000)),
    };
    // A rung may put the ladder's word back before a block carries it.
    const sources: [point: string, bits: number][] = [[`${pointPrefix}db:${databaseWord}`, mask & -mask]];
    if (at !== undefined) sources.unshift([addressOf(plan.program, at, mask), 1]);
    sources.some(([point, bits]) =>
      recorder.attempt(comment, { set: { [point]: Number(recorder.rack.get(point)) ^ bits } }, outcome),
    );
  }

  /** Only a request shows a cut cable on a port that nothing polls. */
  private askSlavePort(comment: string, reply: string): void {
    const { fault, module, port } = this.failure;
    const { plan, steady } = this.subject;
    const index = steady.modules.findIndex(({ name }) => name === module);
    if (fault !== "cable" || !steady.modules[index]!.slavePorts.includes(port!)) return;
    if (isCabled(plan, module!, port!)) return;
    const { slaveId: slave } = this.recorder.rack.module(module).device.configuration!.ports[port! - 1]!;
    const place = { ...(plan.modules.length > 1 && { module }), port };
    const step: StepEntry = { request: { ...place, slave, function: 3, address: 0, count: 1 }, reply };
    this.recorder.attempt(comment, step);
  }

  private expectAlarmsAfter(): void {
    const { recorder } = this;
    const { noticedBy } = this.told;
    const clearing = noticedBy.filter(({ isLatched }) => !isLatched);
    const expectClear = (alarms: typeof clearing): boolean =>
      recorder.attempt("Back as before.", {
        expect: Object.fromEntries(alarms.map(({ point, was }) => [point, was])),
        within: CLEARING,
      });
    if (clearing.length > 0 && !expectClear(clearing)) for (const one of clearing) expectClear([one]);
    const latched = noticedBy.flatMap(({ point, state, isLatched }) => (isLatched ? [[point, state]] : []));
    if (latched.length > 0)
      recorder.hold("Not back as before.", Object.fromEntries(latched) as Expected, LATCHED_MS);
  }
}
