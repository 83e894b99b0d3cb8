import type { Program } from "@mvi71/plc-sim";
import type { WordBits } from "../../analysis/ladder/bits.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { symbolOf } from "../../inspect/address-names.js";
import type { Failure } from "../failures/index.js";
import type { FailureReport, RungReference } from "./audit-report.js";
import type { Conditions } from "./conditions.js";
import type { Observations, Trial } from "./experiment.js";
import { addressOf, addressOfSource, describeFailure } from "./names.js";
import type { SteadyState } from "./steady-state.js";
import { joined } from "./twins.js";
import { differing, guessesOf } from "./weaknesses.js";
import { valueAt } from "./write-watch.js";

export function rungReferences(program: Program, indexes: readonly number[]): RungReference[] {
  return [...new Set(indexes)]
    .sort((a, b) => a - b)
    .map((index) => {
      const rung = program.rungs[index]!;
      return { file: rung.programFile, rung: rung.number, text: program.rungText(rung) };
    });
}

/** From all the trials of one failure. Its times and outputs are those of the usual state. Its findings differ under `varying`. */
export function reportFailure(
  plan: RackPlan,
  steady: SteadyState,
  failure: Failure,
  trials: readonly Trial[],
  { unjudged, varying }: { unjudged: readonly string[]; varying: readonly Conditions[] },
): FailureReport {
  const usual = trials.filter(({ conditions }) => !conditions.guess);
  const long = trials.filter((trial) => trial.kind === "watch" && !trial.isShort);
  const inStates = long.flatMap(({ conditions, outcome }) => (conditions.guess ? [] : outcome.seen!));
  const seen = long.find(({ conditions, state }) => !conditions.guess && state === 0)?.outcome.seen;
  const recoveries = usual.flatMap(({ outcome }) => outcome.recoveredAfterMs ?? []);
  const inUsual = long.filter(({ state }) => state === 0);
  return {
    ...failure,
    title: describeFailure(plan, failure),
    ...(seen ? reportSeen(plan.program, steady, seen, inStates) : NOTHING_FAILED),
    unjudged,
    experiments: trials.length,
    unrecovered: trials.filter(({ outcome }) => outcome.stall).length,
    recoversAfterMs: recoveries.length > 0 ? Math.round(Math.max(...recoveries)) : undefined,
    dependsOn: guessesOf([
      ...varying,
      ...differing(inUsual, ({ seen }) => seen!.noticed.length > 0),
      ...differing(inUsual, ({ seen }) => seen!.portsStopped.size > 0),
      ...differing(trials, ({ stall }) => stall !== undefined),
    ]),
  };
}

type Seen = Pick<
  FailureReport,
  "lengthMs" | "portsStop" | "stale" | "noticedBy" | "outputs" | "devices" | "leftOn"
>;

/** A master's writes and a button break nothing. */
const NOTHING_FAILED: Seen = {
  lengthMs: 0,
  portsStop: [],
  stale: [],
  noticedBy: [],
  outputs: [],
  devices: [],
  leftOn: [],
};

function reportSeen(
  program: Program,
  steady: SteadyState,
  seen: Observations,
  inStates: readonly Observations[],
): Seen {
  const bit = ({ at, mask }: WordBits): { point: string; symbol: string } => {
    const point = addressOf(program, at, mask);
    return { point, symbol: symbolOf(program, point) };
  };
  const isDecided = ({ at, mask }: { at: number | undefined; mask: number }): boolean =>
    seen.inUse.bits.some((one) => one.at === at && (one.mask & mask) !== 0);
  const inUse = joined(inStates.map((one) => one.inUse));
  const offAndStale = seen.inUse.bits.filter(
    (one) =>
      steady.roles.outputCoils.has(one.at) &&
      !seen.outputs.some(({ at, mask }) => at === one.at && mask === one.mask),
  );
  return {
    lengthMs: Math.round(seen.lengthMs),
    portsStop: [...seen.portsStopped].map(([port, afterMs]) => ({ port, afterMs: Math.round(afterMs) })),
    stale: seen.stale.map((index) => {
      const source = steady.sources[index]!;
      const used = inUse.values.find((one) => one.source === index);
      const point = addressOfSource(program, source, used);
      const acting = used?.readers.map(({ rung }) => rung) ?? [];
      const others = source.readers.flatMap(({ rung }) =>
        acting.includes(rung) || source.isHeartbeat ? [] : rung,
      );
      return {
        point,
        symbol: source.isKept ? symbolOf(program, point) : "",
        from: source.point,
        usedBy: rungReferences(program, acting),
        shutOff: rungReferences(program, others),
      };
    }),
    noticedBy: seen.noticed.map((one) => ({
      ...bit(one),
      state: one.state,
      was: one.was,
      afterMs: Math.round(one.afterMs),
      isLatched: seen.latched.some(
        ({ at, mask, value }) => at === one.at && mask === one.mask && value === one.value,
      ),
    })),
    outputs: [...seen.outputs, ...offAndStale.map((one) => ({ ...one, was: 0, state: 0 }) as const)].map(
      (one) => ({
        ...bit(one),
        was: one.was,
        state: one.state,
        isStale: isDecided(one),
      }),
    ),
    devices: seen.devices.flatMap(({ holds, wanted, isCutOff, ...place }) => {
      const value = valueAt(steady, place);
      const isStale = !isCutOff && isDecided(value);
      return isCutOff || isStale ? { slave: value.of.slave, point: value.point, holds, wanted, isStale } : [];
    }),
    leftOn: joined(inStates.map(({ held }) => held)).bits.map(bit),
  };
}
