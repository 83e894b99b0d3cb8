export { CompiledProgram } from "./compiler/compile-program.js";
export type { Tap } from "./compiler/taps.js";
export { formatAddress, isDirect, pointersOf, type Address } from "./data-table/address.js";
export { READERS } from "./data-table/data-point.js";
export {
  ACC,
  CONTROL,
  FILE_TYPES,
  LEN,
  POS,
  PRE,
  TIMER,
  type FileTypeName,
  type Member,
  type ValueKind,
  TRANSFER,
  TRANSFER_WORD,
} from "./data-table/file-types.js";
export type { FileLayout } from "./data-table/layout.js";
export {
  DEFAULT_MAIN_PROGRAM,
  ENTRY_WORDS,
  GROUPS_PER_RACK,
  MAIN_PROGRAM_WORDS,
  mainProgramsOf,
  MODE_BIT,
  RACK_COUNT,
  RACK_STATUS,
  SETTING_WORDS,
  STATUS,
} from "./data-table/status-file.js";
export { MAX_STRING_LENGTH, shortestDecimal } from "./data-table/values.js";
export { AddressError } from "./data-table/parse-address.js";
export type { WarningCode } from "./diagnostics.js";
export { countRungs } from "./export/split-typed-rungs.js";
export { linesOf, sectionHeaderOf } from "./export/sections.js";
export { compileExpression } from "./compiler/compile-look.js";
export { type ControlState, type Effects, WHOLE_WORD } from "./instructions/effects.js";
export { comparedWith, comparisonsOf, constantOf, does, effectsOf } from "./instructions/effects-of.js";
export { markOf } from "./instructions/table.js";
export { binary, converted, expressionOf } from "./ladder/expressions.js";
export {
  controlBitsOf,
  maskOf,
  reachOf,
  type Span,
  spansAt,
  widthOf,
  wordsOf,
  writtenBy,
} from "./program/use-words.js";
export { elementsDone } from "./instructions/file.js";
export { describeLosses } from "./saving/describe-losses.js";
export { exportedOperands, exportedRung } from "./saving/exported-rung.js";
export { symbolFileWith } from "./saving/write-symbols.js";
export { writeExport } from "./saving/write-export.js";
export {
  EXTRA_RUNGS_FILE,
  addressOperandsOf,
  describeRung,
  instructionsOf,
  isControl,
  isOutput,
  operandsIn,
  type Expression,
  type Instruction,
  type LadderFile,
  type Operand,
  type Rung,
  type RungElement,
} from "./ladder/model.js";
export { instructionText, rungText } from "./ladder/rung-text.js";
export { instructionKey, seriesKey } from "./ladder/instruction-key.js";
export type { BlockTransfer } from "./runtime/block-transfer.js";
export { Processor, type ProcessorMode } from "./processor/processor.js";
export type { Use } from "./program/cross-reference.js";
export { loadProgram, type ProgramSource } from "./program/load-program.js";
export { type BlockTransferUse, Program } from "./program/program.js";
export type { Guess } from "./runtime/machine.js";
export { TableMove } from "./runtime/table-move.js";
export { storedValuesOf } from "./program/initial-data.js";
export type { Fault } from "./runtime/faults.js";
export { TableCopy } from "./runtime/table-copy.js";
