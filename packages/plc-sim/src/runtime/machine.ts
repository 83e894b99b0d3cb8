import type { Layout } from "../data-table/layout.js";
import { DEFAULT_WATCHDOG_MS, STATUS } from "../data-table/status-file.js";
import type { Rung } from "../ladder/model.js";
import { FAULT, majorFaultMask, type Fault, type MinorFaultKind } from "./faults.js";
import type { Messages } from "./messages.js";
import { SettledRungs } from "./settled-rungs.js";
import { NO_FOOTPRINTS } from "./table-watch.js";
import { TimerClocks } from "./timer-clocks.js";
import type { TransferQueue } from "./transfer-queue.js";
import type { TableMove } from "./table-move.js";

/** A result that rests on a ruling which nobody has confirmed on hardware. */
export type Guess =
  | { readonly kind: "step-overflow"; readonly exact: number; readonly wrapped: number }
  /** `rounded` is what comes out if each whole-number quotient is rounded at once, as DIV does. */
  | { readonly kind: "quotient"; readonly kept: number; readonly rounded: number };

export const MAX_SUBROUTINE_DEPTH = 8;
/** The rung index of a fault that no rung caused. */
export const NO_RUNG = -1;
/** Unwinds a scan that a major fault has stopped. */
const HALT = new Error("The scan was stopped by a major fault.");

export interface CompiledFile {
  readonly run: (words: Int16Array, machine: Machine) => void;
  /** How long all its rungs take, which counts towards the watchdog. */
  readonly micros: number;
}

/** An object, since V8 keeps its optimised code for one method, and drops it for each new closure. */
export interface ScanObserver {
  /** Power is about to reach an instruction: the index of its rung in `program.rungs`, and its own in `instructionsOf`. */
  reach(rungIndex: number, place: number): void;
}

interface MachineParts {
  readonly words: Int16Array;
  readonly layout: Layout;
  /** Every rung of the program. Generated code names one by its index here. */
  readonly rungs: readonly Rung[];
  readonly transfers: TransferQueue;
  readonly messages: Messages;
  readonly onFault: (fault: Fault) => void;
}

/** The state that generated code works on, as `m`, and the calls between program files. */
export class Machine {
  words: Int16Array;
  layout: Layout;
  readonly transfers: TransferQueue;
  readonly messages: Messages;
  timers: TimerClocks;
  /** It goes with `files`. */
  settled: SettledRungs;
  readonly parameters: number[] = [];
  /** 1 for each rung that has been true. */
  covered: Uint8Array;
  readonly minorFaultRungs = new Map<MinorFaultKind, Rung | undefined>();
  /** The first of each kind in each rung. */
  readonly guesses = new Map<Rung, Guess[]>();
  /** By program file number. */
  files: readonly (CompiledFile | undefined)[] = [];
  observer: ScanObserver | undefined = undefined;
  /** It is called with `NO_RUNG` before each task, and is not called for a rung that is skipped. */
  beforeRung: ((rungIndex: number) => void) | undefined = undefined;
  /** Minus zero makes it a double from the start. V8 would drop all the ladder's code when it outgrew 31 bits. */
  nowUs = -0;
  /** The rung of the last instruction that could fault. */
  rungIndex = NO_RUNG;
  /** 0 inside an MCR zone that is switched off. */
  zone = 1;
  parameterCount = 0;
  hasReturned = false;
  hasEnded = false;
  interruptsEnabled = true;
  isInterruptPending = false;
  isInFaultRoutine = false;
  hasStepOverflowed = false;
  /** The estimated time of the present task's loops and subroutines. */
  spentUs = 0;
  private depth = 0;

  constructor(private parts: MachineParts) {
    ({ words: this.words, layout: this.layout, transfers: this.transfers, messages: this.messages } = parts);
    this.timers = new TimerClocks(parts.words.length);
    this.settled = new SettledRungs(parts.words, NO_FOOTPRINTS);
    this.covered = new Uint8Array(parts.rungs.length);
  }

  /** Not in a zone that is switched off, nor in the fault routine. Whoever watches the rungs must see them all scanned. */
  get maySettle(): boolean {
    return this.zone === 1 && !this.isInFaultRoutine && !this.observer;
  }

  /** Takes up the rungs and the data table of an edited program, between two scans. */
  follow(move: TableMove, rungs: readonly Rung[]): void {
    this.transfers.dropOrphans(move);
    ({ words: this.words, layout: this.layout } = move);
    this.parts = { ...this.parts, words: move.words, layout: move.layout, rungs };
    this.timers = this.timers.movedBy(move);
    this.covered = new Uint8Array(rungs.length);
    this.guesses.clear();
    this.transfers.follow(move);
    this.messages.follow(move);
  }

  /** Runs a main program or an interrupt from its first rung. False if a major fault stopped it. */
  runTask(file: number): boolean {
    this.spentUs = this.depth = 0;
    this.rungIndex = NO_RUNG;
    try {
      this.beforeRung?.(NO_RUNG);
      this.runFile(file);
      this.hasEnded = false;
      return true;
    } catch (error) {
      return this.absorbHalt(error);
    }
  }

  /** A major fault that arises between rungs. False unless the fault routine recovers from it. */
  faultOutsideScan(code: number, cause: string): boolean {
    this.rungIndex = NO_RUNG;
    try {
      this.majorFault(code, cause);
      return true;
    } catch (error) {
      return this.absorbHalt(error);
    }
  }

  /** Gives the file for a JSR to run before it calls `leaveSubroutine`, or nothing after a fault. */
  enterSubroutine(number: number): CompiledFile | undefined {
    if (this.depth >= MAX_SUBROUTINE_DEPTH) return void this.nestedTooDeep(number);
    const file = this.files[number];
    if (file === undefined) return void this.callMissingFile(number);
    this.spend(file.micros);
    this.depth++;
    this.hasReturned = false;
    this.zone = 1;
    return file;
  }

  leaveSubroutine(callersZone: number): void {
    this.zone = callersZone;
    this.depth--;
    if (!this.hasReturned) this.parameterCount = 0;
    this.hasReturned = false;
  }

  enableInterrupts(): void {
    this.interruptsEnabled = true;
    if (!this.isInterruptPending) return;
    this.isInterruptPending = false;
    this.interrupt(this.words[STATUS.STI_FILE]!);
  }

  /** Counts the time of a loop or a call, so that an endless one trips the watchdog. */
  spend(micros: number): void {
    const setting = this.words[STATUS.WATCHDOG_MS]!;
    const limitMs = setting > 0 ? setting : DEFAULT_WATCHDOG_MS;
    if ((this.spentUs += micros) > limitMs * 1000) this.tripWatchdog(limitMs);
  }

  /** Returns only if the fault routine clears S:11. The faulting instruction is then left out. */
  majorFault(code: number, cause: string): void {
    const { words } = this;
    const rung = this.parts.rungs[this.rungIndex];
    const fault: Fault = { code, cause, ...(rung && { programFile: rung.programFile, rung: rung.number }) };
    this.recordFault(fault);
    const routine = words[STATUS.FAULT_ROUTINE]!;
    if (routine > 0 && this.files[routine] && !this.isInFaultRoutine) {
      this.isInFaultRoutine = true;
      this.spend(this.files[routine].micros);
      this.interrupt(routine);
      this.isInFaultRoutine = false;
      this.settled.isStirred = true;
      if (words[STATUS.MAJOR_FAULTS] === 0 && code !== FAULT.WATCHDOG) return;
      this.recordFault(fault);
    }
    this.parts.onFault(fault);
    throw HALT;
  }

  recordFault({ code, programFile = 0, rung = 0 }: Fault): void {
    const { words } = this;
    words[STATUS.MAJOR_FAULTS]! |= majorFaultMask(code);
    words[STATUS.FAULT_CODE] = code;
    words[STATUS.FAULT_FILE] = programFile;
    words[STATUS.FAULT_RUNG] = rung;
  }

  /** Remembers the first rung to set the bit since it was last clear. */
  minorFault(kind: MinorFaultKind, rungIndex = this.rungIndex): void {
    this.settled.isStirred = true;
    if (this.words[kind.word]! & (1 << kind.bit)) return;
    this.words[kind.word]! |= 1 << kind.bit;
    this.minorFaultRungs.set(kind, this.parts.rungs[rungIndex]);
  }

  noteGuess(guess: Guess): void {
    const rung = this.parts.rungs[this.rungIndex]!;
    const known = this.guesses.get(rung) ?? [];
    if (!known.some(({ kind }) => kind === guess.kind)) this.guesses.set(rung, [...known, guess]);
  }

  private nestedTooDeep(file: number): void {
    const cause = `JSR ${file} would nest more than ${MAX_SUBROUTINE_DEPTH} subroutines.`;
    this.majorFault(FAULT.SUBROUTINES_TOO_DEEP, cause);
  }

  private callMissingFile(number: number): void {
    this.spend(0);
    this.depth++;
    this.hasReturned = false;
    this.runFile(number);
    this.leaveSubroutine(this.zone);
  }

  private tripWatchdog(limitMs: number): void {
    this.spentUs = 0;
    const cause = `The scan took longer than the watchdog's ${limitMs} ms (S:28). Look for a loop that never ends.`;
    this.majorFault(FAULT.WATCHDOG, cause);
  }

  private runFile(number: number): void {
    const file = this.files[number];
    if (file === undefined)
      return this.majorFault(FAULT.NO_PROGRAM_FILE, `There is no program file ${number}.`);
    const { zone } = this;
    this.zone = 1;
    // Anyone may have written the table before a task, and a group that faults has run only in part.
    this.settled.watch.isCurrent = false;
    file.run(this.words, this);
    this.zone = zone;
  }

  /** Runs a file in the middle of a rung, and puts back what the rung was working with. */
  private interrupt(file: number): void {
    const { words, rungIndex, depth, parameterCount } = this;
    const [flags, index] = [words[STATUS.ARITHMETIC_FLAGS]!, words[STATUS.INDEX]!];
    const parameters = [...this.parameters];
    this.depth = 0;
    this.runFile(file);
    Object.assign(this.parameters, parameters);
    [words[STATUS.ARITHMETIC_FLAGS], words[STATUS.INDEX]] = [flags, index];
    [this.rungIndex, this.depth, this.parameterCount] = [rungIndex, depth, parameterCount];
    this.hasEnded = this.hasReturned = false;
  }

  private absorbHalt(error: unknown): false {
    if (error !== HALT) throw error;
    this.isInFaultRoutine = this.hasEnded = false;
    return false;
  }
}
