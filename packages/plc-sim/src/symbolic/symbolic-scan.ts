import { LEN } from "../data-table/file-types.js";
import {
  DEFAULT_MAIN_PROGRAM,
  DEFAULT_WATCHDOG_MS,
  MAIN_PROGRAM_WORDS,
  MODE_BIT,
  SETTING_WORDS,
  START_UP_PROTECTION,
  STATUS,
} from "../data-table/status-file.js";
import { constantOf, does } from "../instructions/effects-of.js";
import { definitionOf } from "../instructions/table.js";
import {
  EXTRA_RUNGS_FILE,
  type Instruction,
  instructionsOf,
  isOutput,
  type Rung,
  type RungElement,
} from "../ladder/model.js";
import { instructionKey, seriesKey } from "../ladder/instruction-key.js";
import type { Program } from "../program/program.js";
import { FAULT, majorFaultMask, MINOR_FAULT } from "../runtime/faults.js";
import { MAX_SUBROUTINE_DEPTH } from "../runtime/machine.js";
import { bitAnd, less } from "../terms/integers.js";
import { all, and, any, differ, not, or, same } from "../terms/logic.js";
import { constant, FALSE, type Term, TooManyTerms, TRUE, WORD } from "../terms/term.js";
import { Cells, type Loaded } from "./cells.js";
import { Encoder, type Scan } from "./encoder.js";
import { FileRun } from "./file-run.js";
import type { Numeric } from "./numbers.js";
import type { Caveat, Request } from "./records.js";
import { fileRun, instructionRun, type Run } from "./scratch-runs.js";
import { TableTerms } from "./table-terms.js";
import { stopClock } from "./timer-terms.js";
import { encodeUnknown, keepsToDataTable, type Unknown } from "./unknown-instruction.js";
import { type UseIndex, useIndexOf } from "./use-index.js";

/** A loop whose end does not show is followed for this many passes, and a loop with a fixed count to its end. */
const OPEN_PASSES = 40;
/** Calls and loops may repeat this many rungs beyond the program's own. */
const MOST_REPEATED_RUNGS = 20_000;

const MOST_TERMS_IN_A_FILE = 30_000;

/** By program file, whether it is taken as an unknown function. */
const unknownFiles = new WeakMap<Program, Map<number, boolean>>();

interface ScanOptions {
  /** The time since the timers' clocks were last moved on. */
  readonly elapsedUs: Term;
  /** A major fault stops the scan, as it does in the processor. Without this, the terms hold only if there is none. */
  readonly halts?: boolean;
  /** The words that something outside decides, whatever the ladder writes there. */
  readonly given?: ReadonlyMap<number, Term>;
  /** Replaces the power that leaves a condition, or that reaches an output. It stands in for the answers to requests. */
  readonly steer?: (instruction: Instruction, before: Term, own: Term) => Term;
}

/** Follows the processor through a prescan, a scan or an interrupt, with terms in the place of values. */
export class SymbolicScan implements Scan {
  readonly table: TableTerms;
  /** The condition on which a major fault stops the processor. */
  faults = FALSE;
  /** Some fault comes before the end of the task, so that the terms without `halts` are wrong if it happens. */
  mayBeCutShort = false;
  readonly requests: Request[] = [];
  readonly caveats: Caveat[] = [];
  readonly timers = new Map<number, number>();
  file!: FileRun;
  rung: Rung | undefined;
  isInFaultRoutine = false;
  /** A TND has ended the task. */
  private ended = FALSE;
  private depth = 0;
  private spentUs = 0;
  private rungsLeft: number;
  private readonly uses: UseIndex["byInstruction"];
  private readonly stores: UseIndex["stores"];

  constructor(
    readonly cells: Cells,
    readonly loaded: Loaded,
    private readonly options: ScanOptions,
  ) {
    const { layout, rungs } = loaded.program;
    ({ byInstruction: this.uses, stores: this.stores } = useIndexOf(loaded.program));
    const given = (at: number): Term | undefined =>
      options.given?.get(at) ?? (this.isFixed(at) ? constant(loaded.words[at]!) : undefined);
    this.table = new TableTerms(cells, layout, given, options.elapsedUs);
    this.rungsLeft = 2 * rungs.length + MOST_REPEATED_RUNGS;
  }

  get hasFaultRoutine(): boolean {
    return this.settingsAt(STATUS.FAULT_ROUTINE).some((file) => file > 0 && this.planOf(file));
  }

  get savedWords(): Int16Array {
    return this.loaded.words;
  }

  isStoredInto(at: number): boolean {
    return this.stores.has(at);
  }

  /** Does what going to Program and back to Run does, up to the first scan. */
  prescan(when: Term): void {
    const { table, loaded } = this;
    table.when(when, () => {
      table.write(STATUS.MAJOR_FAULTS, constant(0));
      for (this.rung of loaded.program.rungs)
        for (const instruction of instructionsOf(this.rung.elements)) this.prescanOne(instruction);
      // Every timer's clock is stopped, with no time left over.
      for (const { start, end, wordsPerElement } of table.layout.files.filter(({ type }) => type === "T"))
        for (let at = start; at < end; at += wordsPerElement) stopClock(table, at, true);
      table.writeHidden(STATUS.STI_FILE, "isMasked", FALSE);
      table.writeHidden(STATUS.STI_FILE, "isPending", FALSE);
    });
  }

  /** Start-up protection faults the processor at power-up, unless the fault routine clears that. */
  powerUp(when: Term): void {
    const isProtected = differ(
      bitAnd(this.table.read(STATUS.USER_CONTROL), constant(START_UP_PROTECTION)),
      0,
    );
    this.task(() => this.fault(and(when, isProtected), constant(FAULT.START_UP_PROTECTION)));
  }

  /** The rack file's rungs model the plant, so they are scanned only where the plant is wanted. */
  scan(isFirst: Term, withPlant: boolean): void {
    const { table } = this;
    this.task(() => table.setBits(STATUS.MODE, MODE_BIT.FIRST_SCAN, isFirst));
    if (withPlant && this.planOf(EXTRA_RUNGS_FILE)) this.task(() => this.run(EXTRA_RUNGS_FILE));
    let isListed = FALSE;
    MAIN_PROGRAM_WORDS.forEach((at, index) => {
      isListed = or(isListed, differ(table.read(at), 0));
      this.task(() =>
        this.eachFileIn(at, (file) =>
          table.when(not(table.readBit(STATUS.MAIN_PROGRAM_INHIBIT, index)), () => {
            const { word, bit } = MINOR_FAULT.NO_MAIN_PROGRAM;
            if (this.planOf(file)) this.run(file);
            else table.setBits(word, 1 << bit, TRUE);
          }),
        ),
      );
    });
    if (this.planOf(DEFAULT_MAIN_PROGRAM))
      this.task(() => table.when(not(isListed), () => this.run(DEFAULT_MAIN_PROGRAM)));
    this.task(() => {
      table.setBits(STATUS.MODE, MODE_BIT.FIRST_SCAN, FALSE);
      this.fault(differ(table.read(STATUS.MAJOR_FAULTS), 0), constant(FAULT.USER));
    });
  }

  /** The STI's period has run out. */
  timedInterrupt(when: Term): void {
    const { table } = this;
    const isSet = all([STATUS.STI_PERIOD_MS, STATUS.STI_FILE].map((at) => less(0, table.read(at))));
    const isMasked = table.readHidden(STATUS.STI_FILE, "isMasked");
    this.task(() =>
      table.when(and(when, isSet), () => {
        table.when(isMasked, () => table.writeHidden(STATUS.STI_FILE, "isPending", TRUE));
        table.when(not(isMasked), () => this.eachFileIn(STATUS.STI_FILE, (file) => this.run(file)));
      }),
    );
  }

  note(kind: Caveat["kind"], condition: Term): void {
    const when = this.table.guardAnd(condition);
    if (when !== FALSE) this.caveats.push({ kind, when, rung: this.rung });
  }

  /** The answers are numbered, so two versions that have made the same requests get the same answers. */
  request(request: Omit<Request, "rung">): ((index: number) => Term) | undefined {
    const number = this.requests.push({ ...request, rung: this.rung! });
    return this.options.steer
      ? undefined
      : (index) => this.cells.space.variable(`answer ${number}.${index}`, WORD);
  }

  fault(condition: Term, code: Term): boolean {
    const { table, rung } = this;
    const isExact = this.options.halts === true || this.hasFaultRoutine;
    const record = (): void => {
      for (const own of Object.values(FAULT))
        table.when(same(code, own), () => table.setBits(STATUS.MAJOR_FAULTS, majorFaultMask(own), TRUE));
      table.write(STATUS.FAULT_CODE, code);
      table.write(STATUS.FAULT_FILE, constant(rung?.programFile ?? 0));
      table.write(STATUS.FAULT_RUNG, constant(rung?.number ?? 0));
    };
    table.when(condition, () => {
      if (isExact) record();
      const mayRecover = this.hasFaultRoutine && !this.isInFaultRoutine;
      if (mayRecover) {
        this.isInFaultRoutine = true;
        this.eachFileIn(STATUS.FAULT_ROUTINE, (file) => this.planOf(file) && this.interrupt(file));
        this.isInFaultRoutine = false;
      }
      table.when(mayRecover ? differ(table.read(STATUS.MAJOR_FAULTS), 0) : TRUE, () => {
        if (mayRecover) record();
        this.faults = or(this.faults, table.guard);
        this.mayBeCutShort ||= rung !== undefined || code.value !== FAULT.USER;
      });
    });
    return isExact;
  }

  call(on: Encoder, number: number, inputs: readonly Numeric[]): FileRun | undefined {
    this.file.inputs = undefined;
    if (this.depth >= MAX_SUBROUTINE_DEPTH)
      return void this.fault(TRUE, constant(FAULT.SUBROUTINES_TOO_DEEP));
    this.spend(this.planOf(number)?.microsBefore.at(-1) ?? 0);
    const whole = on.operands.length === 1 ? this.asUnknown(number) : undefined;
    this.depth++;
    const run = whole ? void encodeUnknown(on, whole) : this.run(number, inputs);
    this.depth--;
    this.table.guard = this.table.guardAnd(this.goesOn);
    return run;
  }

  end(): void {
    this.ended = or(this.ended, this.table.guard);
  }

  enableInterrupts(): void {
    const { table } = this;
    table.writeHidden(STATUS.STI_FILE, "isMasked", FALSE);
    table.when(table.readHidden(STATUS.STI_FILE, "isPending"), () => {
      table.writeHidden(STATUS.STI_FILE, "isPending", FALSE);
      this.eachFileIn(STATUS.STI_FILE, (file) => this.interrupt(file));
    });
  }

  get goesOn(): Term {
    return not(or(this.ended, this.options.halts ? this.faults : FALSE));
  }

  /** The processor's settings and a control element's length are taken as they were saved, unless a rung stores into them. */
  private isFixed(at: number): boolean {
    const { type, start, wordsPerElement } = this.table.layout.fileAt(at);
    const isSetting =
      SETTING_WORDS.includes(at) ||
      (at === STATUS.MAJOR_FAULTS && this.loaded.words[at] === 0 && !this.hasFaultRoutine);
    return (isSetting || (type === "R" && (at - start) % wordsPerElement === LEN)) && !this.stores.has(at);
  }

  /** What was saved in a word of the status file, and the constants that rungs put there. */
  private settingsAt(at: number): number[] {
    const stored = (this.stores.get(at) ?? []).flatMap(({ instruction }) => constantOf(instruction) ?? []);
    return [...new Set([this.loaded.words[at]!, ...stored])];
  }

  private eachFileIn(at: number, act: (file: number) => unknown): void {
    const word = this.table.read(at);
    const files = this.settingsAt(at);
    const isOpen = this.stores.get(at)?.some(({ instruction }) => constantOf(instruction) === undefined);
    if (isOpen) this.note("not-encoded", not(any(files.map((file) => same(word, file)))));
    for (const file of files) if (file !== 0) this.table.when(same(word, file), () => act(file));
  }

  private planOf(number: number): FileRun["plan"] | undefined {
    return this.loaded.program.plans.find(({ file }) => file.number === number);
  }

  private task(act: () => void): void {
    [this.ended, this.spentUs, this.rung] = [FALSE, 0, undefined];
    this.table.guard = this.goesOn;
    act();
    this.table.guard = TRUE;
  }

  /** The time is that of every path added up, so a watchdog that this cannot reach is never tripped. */
  private spend(micros: number): void {
    const limits = this.settingsAt(STATUS.WATCHDOG_MS).map((ms) => (ms > 0 ? ms : DEFAULT_WATCHDOG_MS));
    if ((this.spentUs += micros) > Math.min(...limits) * 1000) this.note("unbounded-loop", TRUE);
  }

  /**
   * A subroutine whose loops or pointers are too much to follow becomes one unknown function, if it touches nothing but
   * the data table. A proof then holds as long as both versions have the same rungs there.
   */
  private asUnknown(file: number): Unknown | undefined {
    const { program } = this.loaded;
    if (!unknownFiles.has(program)) unknownFiles.set(program, new Map());
    const known = unknownFiles.get(program)!;
    const rungs = program.rungsOf(file);
    const instructions = rungs.flatMap(({ elements }) => instructionsOf(elements));
    const uses = instructions.flatMap((one) => this.uses.get(one) ?? []);
    const isHard = (): boolean => {
      const trial = new SymbolicScan(new Cells([this.loaded], MOST_TERMS_IN_A_FILE), this.loaded, {
        elapsedUs: constant(0),
      });
      try {
        trial.task(() => trial.run(file, []));
      } catch (error) {
        if (error instanceof TooManyTerms) return true;
        throw error;
      }
      return trial.caveats.some(({ kind }) => kind === "unbounded-loop");
    };
    const mayBeHard =
      uses.some(({ isCertain }) => !isCertain) || instructions.some((one) => does(one, "jump", "loop"));
    if (!known.has(file)) known.set(file, mayBeHard && instructions.every(keepsToDataTable) && isHard());
    const name = rungs.map(({ elements }) => seriesKey(elements, instructionKey)).join(";");
    return known.get(file) ? { name, instructions, uses, run: fileRun(this.loaded, file) } : undefined;
  }

  /** Runs a file in the middle of a rung, and puts back what the rung was working with. */
  private interrupt(file: number): void {
    const { table, depth, ended } = this;
    const kept = [STATUS.ARITHMETIC_FLAGS, STATUS.INDEX].map((at) => [at, table.read(at)] as const);
    this.depth = 0;
    this.run(file);
    [this.depth, this.ended] = [depth, ended];
    table.when(this.goesOn, () => kept.forEach(([at, word]) => table.write(at, word)));
  }

  private run(number: number, inputs?: readonly Numeric[]): FileRun | undefined {
    const { table, file: caller, rung: callersRung } = this;
    const { guard } = table;
    const plan = this.planOf(number);
    if (!plan) return void this.fault(TRUE, constant(FAULT.NO_PROGRAM_FILE));
    const file = (this.file = new FileRun(table, plan, inputs, (micros) => this.spend(micros)));
    const visits = new Map<number, Set<Term>>();
    while (file.advance()) {
      const rung = (this.rung = plan.file.rungs[file.rung]!);
      const conditions = (visits.get(file.rung) ?? new Set()).add(file.live);
      visits.set(file.rung, conditions);
      if (conditions.size > OPEN_PASSES || this.rungsLeft-- < 0) {
        table.guard = file.live;
        this.note("unbounded-loop", TRUE);
        file.live = FALSE;
      }
      const isInZone = !instructionsOf(rung.elements).some((one) => does(one, "zone"));
      this.series(rung.elements, isInZone ? file.zone : TRUE);
    }
    [this.file, this.rung, table.guard] = [caller, callersRung, guard];
    return file;
  }

  private series(elements: readonly RungElement[], power: Term): Term {
    return elements.reduce(
      (before, element) =>
        element.kind === "branch"
          ? any(element.legs.map((leg) => this.series(leg, before)))
          : this.encode(element, before),
      power,
    );
  }

  /** Gives the power that leaves the instruction. */
  private encode(instruction: Instruction, before: Term): Term {
    const { table } = this;
    const { steer } = this.options;
    const { meaning, everyScan } = definitionOf(instruction);
    const on = new Encoder(
      this,
      instruction,
      (isOutput(instruction) && steer?.(instruction, before, before)) || before,
    );
    table.guard = and(this.file.live, this.goesOn);
    on.when(everyScan ? TRUE : on.power, () => {
      if (meaning) meaning(on);
      else
        encodeUnknown(on, { ...this.partsOf(instruction), run: instructionRun(table.layout, instruction) });
    });
    if (isOutput(instruction)) return before;
    const after = and(on.power, not(on.missed));
    return steer?.(instruction, before, after) ?? after;
  }

  private partsOf(instruction: Instruction): Omit<Unknown, "run"> {
    return {
      name: instructionKey(instruction),
      instructions: [instruction],
      uses: this.uses.get(instruction) ?? [],
    };
  }

  private prescanOne(instruction: Instruction): void {
    const { prescan, prescanMeaning } = definitionOf(instruction);
    if (!prescan) return;
    const on = new Encoder(this, instruction, TRUE, true);
    on.when(TRUE, () => {
      if (!prescanMeaning) {
        const parts = this.partsOf(instruction);
        const run: Run = (words) => (this.loaded.program.prescan(words, [instruction]), [1, 0]);
        this.note("prescan", TRUE);
        return encodeUnknown(on, { ...parts, name: `prescan ${parts.name}`, run, isPrescan: true });
      }
      on.follow(...instruction.operands.flatMap(({ isFile }, index) => (isFile ? [] : index)));
      prescanMeaning(on);
    });
  }
}
