import type { Term } from "@mvi71/plc-sim/terms";
import type { FaultPlace, FaultRequest } from "../../hardware/faults/fault-request.js";

/** Something outside the ladder that a search can change. */
export interface Control {
  /** The plant sets a `field` value, and only an HMI a `setting`. A `failure` is 0 while there is none. */
  readonly kind: "field" | "failure" | "setting";
  readonly sort: "bit" | "word" | "float" | "choice";
  /** The variables that take its value. A float has those of its high word, and then those of its low word. */
  readonly variables: readonly (readonly Term[])[];
  /** One point, or for a float in two registers, the high word's and the low word's. A failure has none. */
  readonly points: readonly string[];
  /** Where the ladder finds it. A failure has no address. */
  readonly address?: string | undefined;
  /** What each value above 0 starts, and where. */
  readonly faults?: readonly Pick<FaultRequest, "kind" | "code">[];
  readonly place?: FaultPlace;
  /** While this holds, a change would not reach the ladder. It is a term over the failures. */
  readonly blocked: Term;
  /** The rack file keeps it moving, so it has to be set before it can be counted on. */
  readonly moves?: boolean | undefined;
  /** It is no part of the plant. It gives a twin other values for the group of sources with this name. */
  readonly twinGroup?: string;
}

/** What is done at one moment, and how long the plant then runs. */
export interface Move {
  readonly changes: ReadonlyMap<Control, number>;
  /** The processor goes to Program and back to Run. */
  readonly restarts?: boolean;
  readonly holdMs: number;
}

/** A state that a search can begin in: power-up, or the rack in health. */
export interface Start {
  readonly timeMs: number;
  valueOf(variable: Term): number;
}

/** Moves that bring the model to a goal. They are an answer only once they have been replayed on the whole rack. */
export interface Proposal {
  readonly start: Start;
  readonly moves: readonly Move[];
  /** The values that the model took to stand still, although the rack file moves them. */
  readonly pinned?: ReadonlyMap<Control, number>;
  /** The goals that hold once the moves are made. */
  readonly met?: readonly Term[];
}
