/** Words of the status file. It lies first in memory, so these are also offsets into the data table. */
export const STATUS = {
  ARITHMETIC_FLAGS: 0,
  MODE: 1,
  LAST_SCAN_MS: 8,
  MINOR_FAULTS: 10,
  MAJOR_FAULTS: 11,
  FAULT_CODE: 12,
  FAULT_FILE: 13,
  FAULT_RUNG: 14,
  IO_STATUS_FILE: 16,
  MORE_MINOR_FAULTS: 17,
  CLOCK: 18,
  INDEX: 24,
  USER_CONTROL: 26,
  WATCHDOG_MS: 28,
  FAULT_ROUTINE: 29,
  STI_PERIOD_MS: 30,
  STI_FILE: 31,
  INPUT_INTERRUPT_FILE: 46,
  MAIN_PROGRAM_INHIBIT: 79,
  MAIN_PROGRAMS: 80,
} as const;

/** For racks 0-7, 10-17 and 20-27: the word of fault bits, and that of inhibit (low byte) and reset bits. */
export const RACK_STATUS = [
  { faults: 7, control: 27 },
  { faults: 32, control: 33 },
  { faults: 34, control: 35 },
] as const;
export const RACK_COUNT = 24;
export const GROUPS_PER_RACK = 8;

export const STATUS_FILE_WORDS = 129;

/** Bits of S:1. */
export const MODE_BIT = {
  run: 1 << 1,
  test: 1 << 2,
  program: 1 << 3,
  FORCES_ENABLED: 1 << 8,
  FORCES_PRESENT: 1 << 9,
  FIRST_SCAN: 1 << 15,
} as const;

export const DEFAULT_WATCHDOG_MS = 500;
export const DEFAULT_MAIN_PROGRAM = 2;
export const MAIN_PROGRAM_COUNT = 16;
export const WORDS_PER_MAIN_PROGRAM = 3;

/** The bit of S:26 that faults the processor at power-up in Run. */
export const START_UP_PROTECTION = 1 << 1;

/** The words that name the main programs. */
export const MAIN_PROGRAM_WORDS = Array.from(
  { length: MAIN_PROGRAM_COUNT },
  (_, index) => STATUS.MAIN_PROGRAMS + index * WORDS_PER_MAIN_PROGRAM,
);

/** The words that name a program file which the processor itself runs. */
export const ENTRY_WORDS: readonly number[] = [
  STATUS.FAULT_ROUTINE,
  STATUS.STI_FILE,
  STATUS.INPUT_INTERRUPT_FILE,
  ...MAIN_PROGRAM_WORDS,
];

export function mainProgramsOf(words: Int16Array): number[] {
  const listed = MAIN_PROGRAM_WORDS.map((at) => words[at]!).filter(Boolean);
  return listed.length > 0 ? listed : [DEFAULT_MAIN_PROGRAM];
}

/** The words that tell the processor what to do, and that it never changes itself. */
export const SETTING_WORDS: readonly number[] = [
  STATUS.IO_STATUS_FILE,
  STATUS.USER_CONTROL,
  STATUS.WATCHDOG_MS,
  STATUS.FAULT_ROUTINE,
  STATUS.STI_PERIOD_MS,
  STATUS.STI_FILE,
  STATUS.MAIN_PROGRAM_INHIBIT,
  ...RACK_STATUS.map(({ control }) => control),
  ...MAIN_PROGRAM_WORDS,
];
