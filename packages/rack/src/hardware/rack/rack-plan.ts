import type { PassThroughFormat } from "@mvi71/module";
import type { FileTypeName, Program, ProgramSource, WarningCode } from "@mvi71/plc-sim";
import type { Place, Problem } from "../../base/input-error.js";
import type { TransfersEnd } from "../backplane/mid-scan-endings.js";
import type { Slot } from "../backplane/slot.js";
import type { RemoteRate } from "../backplane/transfer-timing.js";
import type { FaultRequest } from "../faults/fault-request.js";
import type { SlavePlan } from "../field/slave-network.js";
import type { PortNumber } from "../rack-event.js";
import type { LineInterface } from "../serial/line-interface.js";
import type { PointInput } from "./points/point-value.js";

/** Everything needed to build a rack, with the defaults filled in. One plan builds any number of racks. */
export interface RackPlan {
  /** What the user named, for headings. */
  readonly title: string;
  /** The rack is the sample, and nothing that the user wrote. */
  readonly builtIn?: boolean;
  readonly program: Program;
  /** What the program was compiled from. */
  readonly programSource: ProgramSource;
  readonly programFile: string | undefined;
  /** The files on disk that it was read from. */
  readonly sourceFiles: readonly string[];
  readonly warnings: readonly Warning[];
  readonly modules: readonly ModulePlan[];
  readonly cards: readonly CardPlan[];
  readonly remoteRacks: ReadonlyMap<number, RemoteRate>;
  /** The racks that the rack file lists, and what their outputs do on a fault. */
  readonly lastStates: ReadonlyMap<number, LastState>;
  /** Written before power-up, in order. */
  readonly data: readonly Assignment[];
  readonly scanTimeMs?: number | undefined;
  /** Undefined ends them between scans. */
  readonly transfersEnd?: TransfersEnd | undefined;
  readonly messageResult?: "done" | "error" | undefined;
  readonly seed: number;
  readonly hmi?: HmiPlan | undefined;
  readonly requirements?: readonly Requirement[] | undefined;
}

/** Something that must hold. Without `during`, no scan may end with all of the points as given. With it, each must be so. */
export interface Requirement {
  readonly name: string;
  readonly place: Place;
  /** The values are written as in a scenario's `expect`. */
  readonly points: readonly { readonly point: string; readonly expected: unknown; readonly place: Place }[];
  readonly during?: readonly { readonly fault: FaultRequest; readonly place: Place }[] | undefined;
  readonly withinMs: number;
}

export type LastState = "hold" | "drop";

export interface Warning extends Problem {
  readonly code:
    | WarningCode
    | "changed-text"
    | "missing-dash"
    | "repeated-key"
    | "database-cleared"
    | "empty-rack-file"
    | "module-slot"
    | "register-map";
  /** The type of the data file whose values were not read. */
  readonly dataType?: FileTypeName;
}

export interface Assignment {
  readonly point: string;
  readonly value: PointInput;
  readonly place: Place;
}

export interface ModulePlan {
  readonly name: string;
  /** Undefined if nothing shows where it belongs. */
  readonly slot: Slot | undefined;
  /** Nobody stated the slot, and there is no evidence for it. */
  readonly isSlotGuessed?: boolean | undefined;
  readonly sideConnect?: number | undefined;
  readonly transferTimeoutMs?: number | undefined;
  readonly passThroughQueueDepth?: number | undefined;
  readonly passThrough?: PassThroughFormat | undefined;
  readonly ports: readonly [PortPlan, PortPlan];
  readonly debugLink?: LinkPlan | undefined;
}

export interface PortPlan {
  /** Undefined allows every fault. */
  readonly interface?: LineInterface | undefined;
  /** Undefined makes every address answer while the port is a master. */
  readonly slaves?: readonly SlavePlan[] | undefined;
  /** Another module port on the same line. */
  readonly cable?: { readonly module: string; readonly port: PortNumber } | undefined;
  /** Only commands that run in real time open it. */
  readonly link?: LinkPlan | undefined;
}

/** The processor's own links. Only commands that run in real time open them. */
export interface HmiPlan {
  readonly ethernet?: LinkPlan | undefined;
  readonly csp?: LinkPlan | undefined;
  readonly channel0?: LinkPlan | undefined;
  readonly readOnly?: boolean | undefined;
}

export interface LinkPlan {
  readonly address: string;
  readonly place: Place;
}

export interface CardPlan {
  readonly slot: Slot;
  /** What a BTR reads from it, if the rack file says, or `empty` for a slot with no card. */
  readonly data: readonly number[] | "empty" | undefined;
}
