import type { Observable } from "rxjs";
import type { FaultKind, FaultPlace } from "../hardware/faults/fault-request.js";
import type { PointInput, PointValue } from "../hardware/rack/points/point-value.js";
import type { PortNumber, RackEvent } from "../hardware/rack-event.js";
import type { Why } from "../analysis/why/why.js";
import type { How } from "../review/how/how.js";

/** Milliseconds, or text such as "250ms", "2s", "1.5m" or "24h". */
export type Duration = number | string;

/** A 32-bit value. Its order is ABCD, high word first, if left out. */
export type TwoWords = Readonly<
  ({ float: number } | { int32: number } | { uint32: number }) & { order?: "ABCD" | "CDAB" | "BADC" | "DCBA" }
>;

export interface HowOptions {
  /** Multiplies the budget of the search. The default is 1. */
  readonly effort?: number;
  /** Ends the search, whose promise is then rejected. */
  readonly signal?: AbortSignal;
}

export interface LoadOptions {
  /** Runs without the rungs that cannot be simulated. */
  readonly skipUnsupported?: boolean;
}

export interface TestOptions extends LoadOptions {
  /** A scenario fails if a step warns or a rung was skipped. */
  readonly strict?: boolean;
}

/** The same as a `fault` step takes. Write `rack` with its octal digits: 10 is the rack after 7. */
export interface FaultOptions extends FaultPlace {
  readonly code?: number;
  readonly delay?: Duration;
  readonly rate?: number;
  readonly for?: Duration;
  readonly count?: number;
}

/** The same as a `request` step takes. */
export interface ModbusRequest {
  readonly module?: string;
  readonly port: PortNumber;
  readonly slave: number;
  readonly function: number;
  readonly address?: number;
  readonly count?: number;
  readonly values?: readonly number[];
  readonly writeAddress?: number;
}

/** The same as a `send` step takes. */
export interface RawFrame {
  readonly module?: string;
  readonly port: PortNumber;
  /** Such as "01 03 00 00 00 01 84 0A", checksum included. */
  readonly hex: string;
}

/** As a scenario writes a reply. Registers are signed. `garbled` is bytes that answer no such request. */
export type ModbusReply = number[] | "ok" | "none" | "garbled" | { exception: number };

/** A rack at simulated time 0, in Run. Time moves only inside the calls that say so. */
export interface SimulatedRack {
  readonly timeMs: number;
  /** What loading had to assume or leave out. */
  readonly warnings: readonly string[];
  /** Transfers, frames and changes of state, as they happen. */
  readonly events$: Observable<RackEvent>;
  get(point: string): PointValue;
  set(point: string, value: PointInput | TwoWords): void;
  runFor(duration: Duration): void;
  /** Stops at the event that makes the condition true. Throws if the time runs out first. */
  runUntil(condition: () => boolean, within: Duration): void;
  mode(mode: "run" | "test" | "program"): void;
  power(power: "off" | "on" | "cycle"): void;
  fault(kind: FaultKind, options?: FaultOptions): void;
  clear(kind: FaultKind | "all", place?: FaultPlace): void;
  /** Acts as an outside master, and runs until the reply or for 1 s. */
  request(request: ModbusRequest): ModbusReply;
  /** Puts raw bytes on a line, and runs until the reply or for 1 s. Returns the reply as hex, or "none". */
  send(frame: RawFrame): string;
  /** Where a point's value came from. It replays the run so far. `text` is what `--why` prints. */
  why(point: string): Why & { readonly text: string };
  /** Steps that lead from power-up to a point's having a value. It does not touch this rack. `text` is what `--how` prints. */
  how(
    point: string,
    value: number | string | boolean,
    options?: HowOptions,
  ): Promise<How & { readonly text: string }>;
  /**
   * Starts a fault at each start and end of a transfer in the next `sweep`, each time in a copy of this rack,
   * which `check` gets. A case fails if `check` throws or returns false. Throws if any did; else returns their number.
   */
  sweep(
    kind: FaultKind,
    options: FaultOptions & { readonly sweep: Duration },
    check: (rack: SimulatedRack) => unknown,
  ): number;
  /** Types at the debug port, runs until it is quiet, and returns what it printed. */
  keys(keys: string, module?: string): string;
}
