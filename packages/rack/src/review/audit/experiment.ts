import type { Fault } from "@mvi71/plc-sim";
import type { Bits, WordBits } from "../../analysis/ladder/bits.js";
import type { StepEntry } from "../../scenario/script.js";
import type { Failure } from "../failures/index.js";
import type { Alarm } from "./alarm-watch.js";
import type { Conditions } from "./conditions.js";
import type { Resumption } from "./resumptions.js";
import type { ServingPort } from "./link-watch.js";
import type { Stall } from "./recovery.js";
import type { SignalStop } from "./signal-stop.js";
import type { Effect } from "./twins.js";
import type { WeaknessCode } from "./weakness-codes.js";
import type { WrongWrite } from "./write-watch.js";

/** The rack on which an experiment runs. `state` is a place in the steady state's states, and 0 is the usual one. */
export interface Setting {
  readonly conditions: Conditions;
  readonly state: number;
}

export type Experiment = Setting &
  /** A long failure, against twins. */
  (
    | {
        readonly kind: "watch";
        readonly failure: Failure;
        readonly isShort: boolean;
        /** The findings that the failure is known to have. No twins are run to find those again. */
        readonly known?: readonly WeaknessCode[];
        /** The experiment need only tell whether a stale value matters, so its twin stops at the first difference. */
        readonly isBrief?: boolean;
      }
    /** A long failure that nothing noticed, run again to see where its signal stops. `sources` are those that were in use. */
    | {
        readonly kind: "trace";
        readonly failure: Failure;
        readonly isShort: boolean;
        readonly lengthMs: number;
        readonly sources: readonly number[];
      }
    /** A failure at one moment of the block cycle, to see whether data moves again. */
    | {
        readonly kind: "sweep";
        readonly failure: Failure;
        readonly isShort: boolean;
        readonly moment: number;
      }
    /** A failure during which the ladder changes a command. `change` is a place in the steady state's command changes. */
    | { readonly kind: "write"; readonly failure: Failure; readonly change: number }
    /** A master's writes, or a button. */
    | { readonly kind: "visit"; readonly failure: Failure }
    /** No failure, to see whether data keeps to its place. */
    | { readonly kind: "race"; readonly failure?: undefined }
  );

export interface Outcome {
  /** The experiment as scenario steps, if it went wrong. Those of a sweep or a race follow the usual values, and the others follow their state's steps. */
  readonly steps: readonly StepEntry[];
  readonly lengthMs: number;
  readonly recoveredAfterMs?: number | undefined;
  /** How long a scenario must wait after the failure, as the ladder boots the module then. */
  readonly bootedMs?: number | undefined;
  readonly stall?: Stall | undefined;
  readonly majorFault?: Fault | undefined;
  readonly lostWrites?: readonly WrongWrite[];
  /** What was done to the plant besides the failure: the master's write, the button, or the change of a command. */
  readonly deed?: readonly StepEntry[];
  /** For a race whose cycle was held up: the blocks still crossed, one in this long. */
  readonly slowedToMs?: number | undefined;
  readonly seen?: Observations;
  readonly signalStop?: SignalStop;
}

/** An experiment that ran. */
export type Trial = Experiment & { readonly outcome: Outcome };

/** What a long failure did. */
export interface Observations {
  readonly lengthMs: number;
  readonly portsStopped: ReadonlyMap<string, number>;
  readonly serving: readonly ServingPort[];
  /** The sources that stopped updating, by their places in the steady state. */
  readonly stale: readonly number[];
  readonly noticed: readonly Alarm[];
  /** The alarms that stay on after the recovery. */
  readonly latched: readonly Alarm[];
  /** The data table before a failure that nothing noticed, since an alarm may have been on already. */
  readonly wordsBefore: Int16Array | undefined;
  /** What the stale values were still deciding at the end, and what they decided before a late alarm. */
  readonly inUse: Effect;
  readonly beforeAlarm: Effect;
  /** The outputs and commands that they keep on. */
  readonly held: Effect;
  /** Those that run on with a trip that the ladder has shut out. */
  readonly untripped: Effect;
  readonly resumed: Resumption | undefined;
  readonly zerosRead: Effect & { readonly afterMs: number };
  readonly zerosWritten: readonly WrongWrite[];
  /** The terminals that were on, or have come on. */
  readonly outputs: readonly (WordBits & { was: 0 | 1; state: 0 | 1 })[];
  /** The bits that never moved, of the words that could notice. */
  readonly still: Bits;
  /** What each written register was left with, and whether the ladder could still reach it. */
  readonly devices: readonly {
    path: number;
    value: number;
    holds: number;
    wanted: number | undefined;
    isCutOff: boolean;
  }[];
  /** Timers that the failure set going, and did not outlast. */
  readonly unfinished: readonly string[];
  /** Timers that the failure set going, and whose presets the ladder takes from its data. */
  readonly adjustable: readonly string[];
}
