import type { DeviceCause } from "../../hardware/field/device-cause.js";
import type { PointValue, Scalar } from "../../hardware/rack/points/point-value.js";
import type { ModuleState, ProcessorMode } from "../../hardware/rack-event.js";

export type Writer =
  "rung" | "transfer" | "side-connect" | "modbus" | "module" | "force" | "set" | "device" | "initial";

export interface RungCause {
  readonly kind: "rung";
  readonly file: number;
  readonly rung: number;
  /** As the rung's text has it. */
  readonly instruction: string;
  /** A timer's accumulator and preset. */
  readonly timer?: readonly [number, number];
  /** What makes it false and names no point: an AFI, or the MCR of its zone. */
  readonly blockedBy?: readonly string[];
  /** An online edit has since replaced or deleted the rung. */
  readonly isBeforeEdit?: true;
}

export interface TransferCause {
  readonly kind: "block";
  readonly instruction: "BTR" | "BTW";
  readonly slot: string;
  /** The ID of a block to or from an MVI71. */
  readonly block?: number;
}

export interface CommandCause {
  readonly kind: "command";
  /** As points name it: `port1`. */
  readonly port: string;
  /** An event command has no number. */
  readonly command?: number;
  readonly slave: number;
  readonly function: number;
}

/** How a write came about, more exactly than `by` tells. */
export type Cause =
  | RungCause
  | TransferCause
  | CommandCause
  | DeviceCause
  | { readonly kind: "outside-master"; readonly port: string; readonly function: number }
  | { readonly kind: "command-error"; readonly of: CommandCause }
  | { readonly kind: "hmi"; readonly client: string }
  | { readonly kind: "mode"; readonly mode: ProcessorMode }
  | { readonly kind: "rack-lost"; readonly rack: number }
  | { readonly kind: PlainCause };

export function isSameInstruction(a: Cause, b: RungCause): boolean {
  return (
    a.kind === "rung" &&
    !a.isBeforeEdit &&
    a.file === b.file &&
    a.rung === b.rung &&
    a.instruction === b.instruction
  );
}

export type PlainCause =
  | "loaded"
  | "set"
  | "screen"
  | "edit"
  | "force"
  | "side-connect"
  | "boot"
  | "module"
  | "module-status"
  | "control-block"
  | "processor"
  | "prescan"
  | "input-scan"
  | "output-scan"
  | "parts"
  | "untraced";

/** One write. Its children follow it, one level deeper. */
export interface WhyStep {
  readonly point: string;
  readonly value: Scalar;
  /** When it was written or, for what changes without a write, read. */
  readonly timeMs: number;
  readonly depth: number;
  readonly by: Writer;
  readonly file?: number;
  readonly rung?: number;
  /** An online edit has since replaced or deleted its rung. */
  readonly isBeforeEdit?: true;
  readonly symbol?: string;
  /** What it is to its parent, if not the data itself. */
  readonly role?: "condition" | "pointer";
  /** For a condition: the instruction that tested it, and the outcome. */
  readonly condition?: {
    readonly instruction: string;
    readonly isTrue: boolean;
    /** It is not in its parent's rung, but in that of the MCR or JSR that governs it. */
    readonly of?: RungCause;
  };
  /** When a coil took this state. */
  readonly sinceMs?: number;
  /** The coil holds itself, so this is the write that gave it its state. */
  readonly isSealedIn?: true;
  /** Why its children are left out: it leads back to itself, they are shown elsewhere, or there is no room. */
  readonly cut?: "loop" | "repeat" | "limit";
  readonly cause: Cause;
}

/** A value as a rung read it. */
export interface SeenValue {
  readonly point: string;
  readonly value: Scalar;
  readonly symbol?: string;
  /** For a timer's bit, the accumulator and the preset. */
  readonly timer?: readonly [number, number];
  readonly isForced?: true;
}

/** One condition of a rung, with the values that decided it. */
export interface Test {
  readonly instruction: string;
  readonly values: readonly SeenValue[];
  readonly isContact?: true;
  /** It is false because the conditions before it were true in the scan before. */
  readonly isOneShot?: true;
}

/** The false conditions of a rung. Those in series are `all` needed, and `any` leg of a branch will do. */
export type Need = Test | { readonly all: readonly Need[] } | { readonly any: readonly Need[] };

export type StopReason =
  | { readonly kind: "mode"; readonly mode: ProcessorMode }
  | { readonly kind: "module"; readonly state: ModuleState }
  | { readonly kind: "fault"; readonly fault: string }
  | { readonly kind: "error"; readonly code: number }
  | {
      readonly kind: "rung-false";
      readonly conditions: readonly string[];
      readonly needs?: Need;
      /** The conditions are those of this call, which leads to the rung. */
      readonly of?: RungCause;
      /** When they were tested, if that was before the last scan. */
      readonly scannedMs?: number;
    }
  /** An MCR has switched its zone off, or a jump leaves the rung out. `tests` made that rung true or false. */
  | {
      readonly kind: "bypassed";
      readonly by: RungCause;
      readonly isZone: boolean;
      readonly isTrue: boolean;
      readonly tests: readonly Test[];
    }
  | { readonly kind: "not-scanned"; readonly uncalledFile?: number }
  /** The instruction acts when its rung goes true, and the rung has stayed true. */
  | {
      readonly kind: "not-rearmed";
      /** Its control element, if that is still done. */
      readonly doneControl?: string;
      readonly trueSinceMs?: number;
      readonly isNeverFalse?: true;
      /** How many times it has run, if its rung was never false. */
      readonly starts?: number;
    }
  /** Its control element has stopped it, as when a stack is full. */
  | {
      readonly kind: "control-held";
      readonly control: string;
      readonly bits: readonly string[];
      readonly position: number;
      readonly length: number;
    }
  /** `target` is absent if the pointers lead outside the data table. */
  | { readonly kind: "points-elsewhere"; readonly target?: string; readonly pointers: readonly SeenValue[] }
  | { readonly kind: "overwritten"; readonly by: RungCause }
  | {
      readonly kind:
        | "not-simulated"
        | "not-scanned-yet"
        | "not-requested"
        | "port-stopped"
        | "disabled"
        | "not-sent"
        | "no-request"
        | "rack-lost";
    };

/** The link of a chain that no longer carries data. */
export interface StoppedLink {
  readonly by: Writer;
  /** The point that it writes. */
  readonly point: string;
  /** The point is not its data, but its error code, which is live. */
  readonly isErrorCode?: true;
  readonly link: Cause;
  /** When it stopped. */
  readonly timeMs: number;
  /** When it last carried data. Absent if it never has. */
  readonly lastMs?: number;
  readonly reasons: readonly StopReason[];
}

/** The instruction's own state stops it, whatever its rung asks for. */
export function isHeld(reasons: readonly StopReason[]): boolean {
  return reasons.some(({ kind }) => kind === "not-rearmed" || kind === "control-held");
}

/** An instruction that could change a value, and does not. */
export interface IdleWriter {
  readonly writer: RungCause;
  readonly reasons: readonly StopReason[];
  /** For an instruction that is part of the way through its file, the position in its control element. */
  readonly position?: number;
  /** When it last ran, if that was recorded. */
  readonly lastMs?: number;
}

/** The writes that did not happen to one value of a chain. */
export interface Unwritten {
  readonly point: string;
  readonly writers: readonly IdleWriter[];
}

/** A rung that was edited online. A deleted rung has the number that it had then. */
export interface EditedRung {
  readonly file: number;
  readonly rung: number;
  readonly change: "replaced" | "inserted" | "deleted";
  readonly timeMs: number;
}

/** Why a point has its value. */
export interface Why {
  readonly value: PointValue;
  /** The time since the value crossed a serial line. Absent if it never did. */
  readonly ageMs?: number;
  /** Depth first. Each is the last write to its point before its parent read it. */
  readonly steps: readonly WhyStep[];
  readonly stopped?: StoppedLink;
  readonly unwritten?: Unwritten;
  readonly edits?: readonly EditedRung[];
}
