import type { Finding, Remark } from "../check/index.js";
import type { Steps } from "../steps/index.js";

/** A rung as it is drawn: instructions in series, and branches of them. */
export type Sketch = readonly (SketchedInstruction | { readonly legs: readonly Sketch[] })[];

export interface SketchedInstruction {
  readonly mnemonic: string;
  readonly shape: "contact" | "coil" | "input" | "output";
  readonly operands: readonly { readonly label: string; readonly text: string; readonly symbol: string }[];
  /** The other version of a changed rung does not have it. */
  readonly isChanged: boolean;
}

export interface RungDifference {
  readonly change: "added" | "removed" | "changed";
  readonly file: number;
  /** The new number, or the old one if it was removed. */
  readonly rung: number;
  readonly oldRung: number | undefined;
  /** Its number on the programmer's screen, once the changes before it in the list have been made. */
  readonly at: number;
  /** Rung text with no symbols in it, which the plant's project may lack. */
  readonly from: string | null;
  readonly to: string | null;
  readonly title: string;
  /** The comment of the new rung, if the old one did not have it. */
  readonly comment?: string;
  /** For an added rung: the text of the one above it. */
  readonly after: string | undefined;
  readonly ladder: { readonly from: Sketch | undefined; readonly to: Sketch | undefined };
}

export interface DataDifference {
  readonly where: string;
  readonly from: number | string;
  readonly to: number | string;
  readonly symbol: string;
  /** Of a configuration or command word, or else the description of the address. */
  readonly meaning: string;
  /** The module reads it only when it boots. */
  readonly needsReboot: boolean;
  /** The old program writes it, so a value that is typed before the rungs are changed will not last. */
  readonly isSetLast: boolean;
  /** It names a program file for the processor to run, whose rungs must be there first. */
  readonly startsFile?: true;
  /** Only `all` lists these. */
  readonly isRunWord: boolean;
}

export interface FileDifference {
  readonly change: "created" | "enlarged" | "shortened" | "deleted";
  /** Such as `N17` or `LAD 9`. */
  readonly file: string;
  readonly kind: "data" | "ladder";
  /** In elements or rungs. */
  readonly from: number;
  readonly to: number;
}

/** A thing that one version may lack, in words. */
export interface WordedDifference {
  readonly where: string;
  readonly from: string | null;
  readonly to: string | null;
}

/** A slot that only one version's block transfers go to. */
export interface CardDifference {
  readonly change: "added" | "removed";
  readonly where: string;
  /** The name of the MVI71 that is there. Null for any other card. */
  readonly module: string | null;
}

export interface Reboot {
  readonly module: string;
  /** A bit that was seen to make the new ladder boot the module. */
  readonly bit: string | undefined;
}

/** After its steps, the point holds `from` on the old version and `to` on the new. */
export interface BehaviourDifference extends Steps {
  readonly point: string;
  readonly kind: "state" | "output" | "slave-write" | "polled" | "served";
  readonly symbol: string;
  /** It was seen to last only a scan or two. */
  readonly isBrief: boolean;
  /** When it first differed, and what each version had then. Null is a register that was never written. */
  readonly timeMs: number;
  readonly from: number | string | null;
  readonly to: number | string | null;
}

export interface CycleDifference {
  readonly port: string;
  /** Null if the port polls nothing. */
  readonly fromMs: number | null;
  readonly toMs: number | null;
}

/** What the replays of the search saw, all together. */
export interface RehearsalSummary {
  readonly durationMs: number;
  readonly movedInputs: number;
  /** Zero if the two racks kept in step. Otherwise a difference must outlast it. */
  readonly toleranceMs: number;
  /** They differ, but would between two runs of the old version with other poll times too. */
  readonly unjudged: readonly string[];
  /** New and changed rungs that were never true. */
  readonly neverTrue: readonly string[];
  /** The on-delays of the other changed rungs that never ran out. */
  readonly neverDone: readonly string[];
  /** When both processors had stopped on a major fault. */
  readonly bothFaultedMs: number | undefined;
}

/** What the sheet needs for its wording, and the JSON does not have. */
export interface SheetFacts {
  /** For an `equivalent`: the addresses that may differ, although nothing that the proof covers can. */
  readonly uncovered: readonly string[];
  /** The words of `leftOut.unproven`, with their values. */
  readonly guessed: readonly DataDifference[];
  /** No rung of the new version can send a warm boot. */
  readonly lacksWarmBoot: boolean;
  /** For a point such as `module.state`, the version that lacks the point's module. */
  readonly absentFrom: Readonly<Record<string, "old" | "new">>;
}

/** It is plain data. */
export interface DiffReport {
  readonly old: string;
  readonly new: string;
  /** Its name in the old export, or else in the new. Empty if neither has one. */
  readonly processor: string;
  readonly same: boolean;
  readonly verdict: "different" | "equivalent" | "undecided";
  /** Each change that was neither shown to matter nor proved harmless. */
  readonly undecided: readonly ((
    { readonly file: number; readonly rung: number } | { readonly where: string }
  ) & { readonly reason: string })[];
  /** Only an `equivalent` has one. */
  readonly proof?: { readonly covers: string; readonly assumptions: readonly string[] };
  readonly files: readonly FileDifference[];
  /** By file, from the top down. */
  readonly rungs: readonly RungDifference[];
  /** The order in which to make them online, as indexes into `rungs`. Those of one step are accepted together. */
  readonly editOrder: readonly (readonly number[])[];
  readonly cards: readonly CardDifference[];
  /** The symbols of the addresses that come into use. They do not make two versions differ. */
  readonly symbols: readonly {
    readonly where: string;
    readonly symbol: string;
    readonly description: string;
  }[];
  readonly data: readonly DataDifference[];
  /** How many words differ only as a run changes them, and those of them that no rehearsal was seen to write. */
  readonly leftOut: { readonly count: number; readonly unproven: readonly string[] };
  readonly forces: readonly WordedDifference[];
  readonly commands: readonly WordedDifference[];
  readonly reboots: readonly Reboot[];
  /** Why `reboots` may leave a module out. */
  readonly unseenModules: readonly string[];
  /** In the simulated rack around the program. */
  readonly rack: readonly string[];
  /** Sections of the exports that are not simulated, and whose text differs. */
  readonly unread: readonly string[];
  readonly behaviour: readonly BehaviourDifference[];
  readonly pollCycles: readonly CycleDifference[];
  readonly scanMs: { readonly from: number; readonly to: number };
  readonly findings: { readonly new: readonly Finding[]; readonly gone: readonly Finding[] };
  readonly remarks: { readonly new: readonly Remark[]; readonly gone: readonly Remark[] };
  readonly rehearsal: RehearsalSummary;
  /** What could not be compared, and what was assumed. */
  readonly notes: readonly string[];
  readonly forSheet: SheetFacts;
}
