import type { InstructionPlace } from "../../analysis/ladder/operations.js";

/** Where the signal of a failure that nothing notices comes to a stop. Rungs are given by their indexes. */
export type SignalStop =
  /** The module does not give the ladder the command's error code. */
  | { readonly kind: "no-error-word" }
  /** No rung acts on the signal, which is an error word if there is an address. */
  | { readonly kind: "unexamined"; readonly address?: string; readonly value?: number }
  /** A compare gives the same answer for the error code as for 0. */
  | ({
      readonly kind: "let-through";
      readonly address: string;
      readonly value: number;
      readonly isTrue: boolean;
    } & InstructionPlace)
  /** The signal reaches a rung, and another condition there holds it false, or true. */
  | ({
      readonly kind: "overridden";
      readonly signal: string;
      readonly signalAt: InstructionPlace;
      readonly address: string | undefined;
      readonly value: number | undefined;
      readonly isTrue: boolean;
    } & InstructionPlace)
  /** A rung raises an alarm, and others take it back in the same scan. */
  | {
      readonly kind: "overwritten";
      readonly rung: number;
      readonly address: string;
      readonly by: readonly number[];
    }
  /** A watchdog runs out, and no rung makes an alarm of that. */
  | { readonly kind: "unused-timer"; readonly rung: number; readonly address: string }
  /** A watchdog never runs out, because this rung goes on restarting it, or because its preset is so long. */
  | { readonly kind: "restarted-timer" | "slow-timer"; readonly rung: number; readonly address: string };
