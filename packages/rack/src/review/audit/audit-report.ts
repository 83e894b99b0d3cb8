import type { editEntry } from "../../files/rack-file/plan-edits.js";
import type { Finding } from "../../inspect/finding.js";
import type { StepEntry } from "../../scenario/script.js";
import type { Failure } from "../failures/index.js";
import type { Guess } from "./conditions.js";
import type { WeaknessCode } from "./weakness-codes.js";

export interface RungReference {
  readonly file: number;
  readonly rung: number;
  readonly text: string;
}

/** A coil, an output or a word that takes a lasting state that it never takes in health. */
export interface NoticedBy {
  readonly point: string;
  readonly symbol: string;
  /** 0 or 1 for a bit, and any number for an alarm code. */
  readonly state: number;
  readonly was: number;
  readonly afterMs: number;
  /** It was still so well after the recovery. */
  readonly isLatched: boolean;
}

/** What one failure does. */
export interface FailureReport extends Failure {
  readonly title: string;
  /** How long the long failure lasted. */
  readonly lengthMs: number;
  readonly portsStop: readonly { readonly port: string; readonly afterMs: number }[];
  readonly stale: readonly {
    /** In the data table, or in the slave if the ladder keeps no copy. */
    readonly point: string;
    readonly symbol: string;
    readonly from: string;
    /** The rungs through which it goes on deciding something, and those through which it was not seen to. */
    readonly usedBy: readonly RungReference[];
    readonly shutOff: readonly RungReference[];
  }[];
  readonly noticedBy: readonly NoticedBy[];
  readonly outputs: readonly {
    readonly point: string;
    readonly symbol: string;
    readonly was: 0 | 1;
    readonly state: 0 | 1;
    /** It hangs on a stale value. */
    readonly isStale: boolean;
  }[];
  /** The registers that the ladder can no longer write, and those that it goes on writing by a stale value. */
  readonly devices: readonly {
    readonly slave: number;
    readonly point: string;
    readonly holds: number;
    readonly wanted: number | undefined;
    readonly isStale: boolean;
  }[];
  /** What a stale value keeps on, in any of the states that were tried. */
  readonly leftOn: readonly { readonly point: string; readonly symbol: string }[];
  /** What could not be judged of this failure. Each is also in the report's own list. */
  readonly unjudged: readonly string[];
  readonly experiments: number;
  /** How many of them ended without a recovery. */
  readonly unrecovered: number;
  /** The slowest recovery, with nothing varied. */
  readonly recoversAfterMs: number | undefined;
  /** The guesses on which the stopping of the ports, the noticing or the recovery depends. */
  readonly dependsOn: readonly Guess[];
}

/** An edit that has been tried, in the keys of a rack file. */
export interface Mend {
  readonly edits: readonly ReturnType<typeof editEntry>[];
  readonly files: Readonly<Record<string, number>>;
  readonly data: Readonly<Record<string, number | readonly number[]>>;
}

export interface RequirementReport {
  readonly name: string;
  readonly result: "proved" | "held" | "broken" | "untested";
  /** For a broken one, the scenario steps that run from power-up to the moment at which it is. */
  readonly steps?: readonly StepEntry[];
  /** What the result rests on, in words. */
  readonly basis: string;
}

export type FindingCode = WeaknessCode | "no-start" | "requirement-broken" | "requirement-untested";

export interface AuditFinding extends Finding<FindingCode>, Partial<Omit<Failure, "module">> {
  /** The failure in words. */
  readonly failure?: string;
  /** Findings that share this have one cause, and are told as one. */
  readonly cause: string;
  /** In a few words, the values or the outputs that it is about. */
  readonly subject?: string;
  /** The scenario steps that bring the plant from power-up to the state that shows it, and the same in words. */
  readonly steps?: readonly StepEntry[];
  readonly way?: string;
  readonly mend?: Mend;
  readonly rungs: readonly RungReference[];
  readonly dependsOn: readonly Guess[];
  /** That dependence in words. */
  readonly caveat?: string;
  /** The file that `--scenarios` writes for it, and how that ends while the weakness is there. */
  readonly scenario?: { readonly file: string; readonly expected: "fails" | "passes" };
}

export interface AuditReport {
  readonly title: string;
  readonly requirements: readonly RequirementReport[];
  readonly failures: readonly FailureReport[];
  /** Errors first. */
  readonly findings: readonly AuditFinding[];
  /** What it could not judge. */
  readonly unjudged: readonly string[];
  /** The values that it set, and when the rack was steady. */
  readonly steadyState?: { readonly afterMs: number; readonly values: Readonly<Record<string, number>> };
  readonly varied: readonly string[];
  /** In how many states of the plant failures were tried. */
  readonly states: number;
  readonly experiments: number;
}
