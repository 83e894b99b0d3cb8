import { ARITHMETIC_INSTRUCTIONS } from "./arithmetic.js";
import { BIT_INSTRUCTIONS } from "./bit.js";
import { BLOCK_TRANSFER_INSTRUCTIONS } from "./block-transfer.js";
import { COMPARE_INSTRUCTIONS } from "./compare.js";
import { COUNTER_INSTRUCTIONS } from "./counters.js";
import type { InstructionDefinition } from "./definition.js";
import { DIAGNOSTIC_INSTRUCTIONS } from "./diagnostic.js";
import { FILE_INSTRUCTIONS } from "./file.js";
import { MESSAGE_INSTRUCTION } from "./message.js";
import { MOVE_INSTRUCTIONS } from "./move.js";
import { PID_INSTRUCTION } from "./pid.js";
import { PROGRAM_CONTROL_INSTRUCTIONS } from "./program-control.js";
import { SEQUENCER_INSTRUCTIONS } from "./sequencers.js";
import { SHIFT_INSTRUCTIONS } from "./shifts.js";
import { STACK_INSTRUCTIONS } from "./stacks.js";
import { STATISTICS_INSTRUCTIONS } from "./statistics.js";
import { STRING_INSTRUCTIONS } from "./strings.js";
import { SUBROUTINE_INSTRUCTIONS } from "./subroutines.js";
import { TIMER_INSTRUCTIONS } from "./timers.js";
import { describeUnsupported } from "./unsupported.js";

const BASIC_INSTRUCTIONS = [
  ...BIT_INSTRUCTIONS,
  ...TIMER_INSTRUCTIONS,
  ...COUNTER_INSTRUCTIONS,
  ...COMPARE_INSTRUCTIONS,
  ...ARITHMETIC_INSTRUCTIONS,
  ...MOVE_INSTRUCTIONS,
];

/** Every instruction that runs, by mnemonic. */
export const INSTRUCTIONS: ReadonlyMap<string, InstructionDefinition> = new Map(
  [
    ...BASIC_INSTRUCTIONS,
    ...FILE_INSTRUCTIONS,
    ...STATISTICS_INSTRUCTIONS,
    ...DIAGNOSTIC_INSTRUCTIONS,
    ...SHIFT_INSTRUCTIONS,
    ...STACK_INSTRUCTIONS,
    ...SEQUENCER_INSTRUCTIONS,
    ...PROGRAM_CONTROL_INSTRUCTIONS,
    ...SUBROUTINE_INSTRUCTIONS,
    ...BLOCK_TRANSFER_INSTRUCTIONS,
    MESSAGE_INSTRUCTION,
    PID_INSTRUCTION,
    ...STRING_INSTRUCTIONS,
  ].map((definition) => [definition.mnemonic, definition]),
);

/** These touch only their operands and S:0, or else set `SettledRungs.isStirred`. The scan may skip their rungs. */
export const SELF_CONTAINED: ReadonlySet<string> = new Set([
  ...BASIC_INSTRUCTIONS.map(({ mnemonic }) => mnemonic),
  "AFI",
  "LBL",
]);

/** These self-contained instructions never fault, so nothing else can see the data table while they run. */
export const UNINTERRUPTED: ReadonlySet<string> = new Set([
  ...["XIC", "XIO", "OTE", "OTL", "OTU", "ONS", "AFI", "MOV", "CLR", "ADD", "SUB"],
  ...["EQU", "NEQ", "LES", "LEQ", "GRT", "GEQ", "LIM", "MEQ"],
]);

const RUNG_WORDS: ReadonlySet<string> = new Set(["SOR", "EOR", "BST", "NXB", "BND"]);

export function definitionOf({ mnemonic }: { readonly mnemonic: string }): InstructionDefinition {
  return INSTRUCTIONS.get(mnemonic)!;
}

/** What is drawn inside an instruction's contact or coil. */
export function markOf(instruction: { readonly mnemonic: string }): string {
  return definitionOf(instruction).mark ?? instruction.mnemonic;
}

/** True for a mnemonic, supported or not, and for the words that shape a rung. */
export function isKeyword(upper: string): boolean {
  return (
    upper.length <= 3 &&
    (INSTRUCTIONS.has(upper) || RUNG_WORDS.has(upper) || describeUnsupported(upper) !== undefined)
  );
}
