import type { DirectAddress } from "../data-table/address.js";
import type { Layout } from "../data-table/layout.js";
import type { Instruction, Rung } from "../ladder/model.js";
import type { Term } from "../terms/term.js";

/** The longest preset is about nine hours, so no longer wait does any more. */
export const LONGEST_WAIT_US = 2 ** 36;

/** What the processor keeps outside the data table: three things for each timer, and two for the interrupt. */
export type Hidden = "isRunning" | "sinceUs" | "spareUs" | "isMasked" | "isPending";

/** One piece of a processor's state. It is named by its address, so it is the same piece in any version of a program. */
export interface Cell {
  readonly variable: Term;
  /** A word or a bit. For a hidden part, it is the word that the part belongs to. */
  readonly address: DirectAddress;
  readonly hidden?: Hidden;
}

/** The variables that stand for a processor's state before a scan. */
export interface State {
  word(layout: Layout, at: number): Term;
  hidden(layout: Layout, at: number, hidden: Hidden): Term;
  of(variable: Term): Cell | undefined;
}

/** A block transfer or a message, as the world outside the ladder meets it in a scan. */
export interface Request {
  readonly rung: Rung;
  readonly instruction: Instruction;
  /** Two requests with the same name and the same terms do the same. */
  readonly name: string;
  readonly terms: readonly Term[];
  /** The words that the outside may go on reading or writing between scans. */
  readonly words: readonly number[];
}

/** The terms do not say what the scan does, or only while an index or a length keeps to the words that were encoded. */
export type Gap = "unbounded-loop" | "not-encoded" | "stray";

/** The terms follow the simulator in a ruling that nobody has confirmed on hardware. */
export type Ruling =
  "step-overflow" | "quotient" | "no-result" | "remainder" | "overflow" | "rounding" | "prescan";

/** A limit to how far the terms can be trusted, and when it applies. */
export interface Caveat {
  readonly kind: Gap | Ruling;
  readonly when: Term;
  readonly rung: Rung | undefined;
}
