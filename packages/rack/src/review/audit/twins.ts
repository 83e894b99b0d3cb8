import { GROUPS_PER_RACK, WHOLE_WORD } from "@mvi71/plc-sim";
import { type Bits, commonBits, singleBits, unionOf, type WordBits } from "../../analysis/ladder/bits.js";
import { otherValuesFor, type Source } from "../../analysis/study/sources.js";
import { unique } from "../../base/unique.js";
import { octalDigits } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { play, type StepEntry } from "../../scenario/script.js";
import { type Failure } from "../failures/index.js";
import type { Alarm } from "./alarm-watch.js";
import type { SteadyState } from "./steady-state.js";
import { giving, type UsedValue, ValueTwin } from "./value-twin.js";

const LOOK_MS = 100;
/** After a failure, the true values get this long to go through the ladder. */
export const SETTLING_MS = 2000;

/** Some bits of the plant or the data table that came out differently, and the values that did it. */
export interface Effect {
  readonly bits: readonly WordBits[];
  readonly values: readonly UsedValue[];
}

export const NO_EFFECT: Effect = { bits: [], values: [] };

/** A failure that has been run once, and what it takes to run it again. */
export interface Replay {
  readonly steady: SteadyState;
  readonly failure: Failure;
  /** Lends racks that stand just before the failure, and takes back those of earlier twins. */
  readonly racks: (count: number) => Rack[];
  readonly start: readonly StepEntry[];
  readonly end: readonly StepEntry[];
  readonly lengthMs: number;
  /** How long the data took to move again. */
  readonly recoveryMs: number;
  readonly alarms: readonly Alarm[];
  /** The sources in question, by their places in the steady state. */
  readonly sources: readonly number[];
}

/** A plain rack and some twins, which run in step. */
export class Twins {
  readonly plain: Rack;
  readonly twins: readonly ValueTwin[];
  /** The data table just before the failure. */
  readonly before: Int16Array;
  /** What the sources can change: of the plant, of an HMI's screen, and of the data table, without its timers. */
  readonly plant: Bits;
  readonly displays: Bits;
  private readonly remembered: Bits;
  private startMs = 0;

  constructor(
    private readonly replay: Replay,
    count: number,
  ) {
    const { steady, racks, failure } = replay;
    const { roles, sources: all } = steady;
    const sources = new Map(replay.sources.map((index) => [index, all[index]!]));
    const influence = unionOf([...sources.values()].map((source) => source.influence));
    const [plain, ...others] = racks(1 + count) as [Rack, ...Rack[]];
    this.plain = plain;
    const { layout } = plain.plan.program;
    const isReachable = ([at]: readonly [number, number]): boolean =>
      octalDigits(Math.floor((at - layout.file(0)!.start) / GROUPS_PER_RACK)) !== failure.rack;
    this.plant = commonBits(
      unionOf([[...roles.outputs].filter(isReachable), roles.commands, roles.sent]),
      influence,
    );
    this.displays = commonBits(roles.displays, influence);
    this.remembered = unionOf([
      [...influence].filter(([at]) => /^[BNFDC]$/.test(layout.fileAt(at).type) && !roles.handshake.has(at)),
    ]);
    const writes = [...sources.values()].flatMap(({ readers }) => readers.map((reader) => reader.writes));
    const watched = unionOf([this.plant, this.displays, ...writes]);
    this.twins = others.map((rack) => new ValueTwin(rack, plain, sources, watched));
    this.before = plain.processor.words.slice();
  }

  /** Twins whose failure has just begun. Each had another last reading, and goes on being given it. */
  static withOtherReadings(replay: Replay): Twins {
    const kinds = otherValuesFor(replay.sources.map((index) => replay.steady.sources[index]!));
    const run = new Twins(replay, kinds.length);
    const giveOthers = (): void =>
      run.twins.forEach((twin, index) => twin.replace(giving(kinds[index]!), run.before));
    giveOthers();
    for (const { rack } of [{ rack: run.plain }, ...run.twins])
      rack.runFor(2 * run.plain.processor.scanTimeMs);
    run.beginFailure();
    giveOthers();
    return run;
  }

  get elapsedMs(): number {
    return this.plain.timeMs - this.startMs;
  }

  beginFailure(): void {
    this.startMs = this.plain.timeMs;
    this.play(this.replay.start);
  }

  play(steps: readonly StepEntry[]): void {
    for (const { rack } of [{ rack: this.plain }, ...this.twins]) play(rack, steps);
  }

  /** Runs until this long after the failure began, or until `look` gives true. Without `look`, it compares nothing on the way. */
  runTo(endMs: number, look?: () => unknown, strideMs = LOOK_MS): void {
    while (this.elapsedMs < endMs - 0.001) {
      const ms = Math.min(look ? strideMs : Infinity, endMs - this.elapsedMs);
      for (const { rack } of [{ rack: this.plain }, ...this.twins]) rack.runFor(ms);
      for (const twin of look ? this.twins : []) twin.look();
      if (look?.() === true) return;
    }
  }

  /** The counts, totals and latches that a twin is left with differently. */
  leftOver({ rack }: ValueTwin): Bits {
    const [own, plain] = [rack.processor.words, this.plain.processor.words];
    return unionOf([[...this.remembered].map(([at, mask]) => [at, (own[at]! ^ plain[at]!) & mask] as const)]);
  }

  /** Whether a word holds one number, and not bits that each have a meaning. */
  isNumber(at: number): boolean {
    const { outputCoils, alarmBits, commands } = this.replay.steady.roles;
    return !outputCoils.has(at) && !alarmBits.has(at) && (commands.get(at) ?? WHOLE_WORD) === WHOLE_WORD;
  }

  effectOf(twin: ValueTwin, bits: Bits, wasChanged?: (source: Source) => boolean): Effect {
    if (bits.size === 0) return NO_EFFECT;
    return {
      bits: [...bits].flatMap(([at, mask]) =>
        this.isNumber(at) ? { at, mask: WHOLE_WORD } : singleBits(new Map([[at, mask]])),
      ),
      values: twin.usesOf(bits, wasChanged),
    };
  }
}

/** The part of an effect whose bits another has too, and the rest. */
export function splitBy({ bits, values }: Effect, other: Effect): [Effect, Effect] {
  const part = (isShared: boolean): Effect => {
    const own = bits.filter(
      ({ at, mask }) => other.bits.some((one) => one.at === at && (one.mask & mask) !== 0) === isShared,
    );
    return own.length > 0 ? { bits: own, values } : NO_EFFECT;
  };
  return [part(true), part(false)];
}

export function joined(effects: readonly Effect[]): Effect {
  const values = effects.flatMap((effect) => effect.values);
  return {
    bits: unique(effects.flatMap(({ bits }) => bits)),
    values: [...new Set(values.map(({ source }) => source))]
      .sort((a, b) => a - b)
      .map((source) => ({
        source,
        readers: unique(values.flatMap((one) => (one.source === source ? one.readers : []))),
      })),
  };
}
