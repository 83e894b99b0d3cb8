import { Subject, type Observable, type SchedulerLike } from "rxjs";
import type { FewTaps, TapFor } from "../compiler/taps.js";
import { formatAddress, type Address, type DirectAddress } from "../data-table/address.js";
import { createDataPoint, type DataPoint } from "../data-table/data-point.js";
import type { FileLayout } from "../data-table/layout.js";
import { AddressError } from "../data-table/parse-address.js";
import { MODE_BIT, START_UP_PROTECTION, STATUS } from "../data-table/status-file.js";
import { EXTRA_RUNGS_FILE, type Instruction, type Operand, type Rung } from "../ladder/model.js";
import type { Program } from "../program/program.js";
import { FAULT, MINOR_FAULT, type Fault, type MinorFault } from "../runtime/faults.js";
import { Machine, type ScanObserver, type Guess } from "../runtime/machine.js";
import { Messages, type MessageResult } from "../runtime/messages.js";
import { TransferQueue } from "../runtime/transfer-queue.js";
import type { BlockTransfer, WithdrawnTransfer } from "../runtime/block-transfer.js";
import { Calendar } from "./calendar.js";
import { carryData } from "./carry-data.js";
import { FieldIo } from "./field-io.js";
import { Forces } from "./forces.js";
import { Monitor } from "./monitor.js";
import { RackStatus } from "./rack-status.js";
import { Scanner } from "./scanner.js";

export type KeySwitch = "run" | "test" | "program";
export type ProcessorMode = KeySwitch | "faulted" | "off";

interface ProcessorOptions {
  readonly scheduler: SchedulerLike;
  /** Default: the program's estimate. */
  readonly scanTimeMs?: number | undefined;
  /** How every MSG ends. Default: done. */
  readonly messageResult?: MessageResult | undefined;
  /** Records which rungs have been true. */
  readonly coverage?: boolean | undefined;
  /** Racks that exist whether or not the program names them. */
  readonly statedRacks?: readonly number[] | undefined;
  /** Racks that hold their outputs when the processor falls silent. The rest drop them. */
  readonly holdingRacks?: readonly number[] | undefined;
}

interface Coverage {
  /** How many rungs the program has, without the rack file's and those that were skipped. */
  readonly total: number;
  readonly neverTrue: readonly Rung[];
}

const MIN_SCAN_MS = 0.001;
const MODE_BITS = MODE_BIT.run | MODE_BIT.test | MODE_BIT.program;

/** A PLC-5 with a program loaded. It is built with the power off and the key switch at Run. */
export class Processor {
  scanTimeMs: number;
  /** The whole data table. `dataFiles` says where each file lies in it. An online edit replaces it. */
  words: Int16Array;
  readonly forces: Forces;
  readonly racks: RackStatus;
  /** Emits each change, and not the present mode. */
  readonly mode$: Observable<ProcessorMode>;
  readonly transferRequests$: Observable<BlockTransfer>;
  readonly transferWithdrawals$: Observable<WithdrawnTransfer>;
  /** A requested transfer that must end now, if its card can answer. */
  readonly urgentTransfers$: Observable<BlockTransfer>;
  private readonly modes = new Subject<ProcessorMode>();
  private readonly machine: Machine;
  private readonly field: FieldIo;
  private readonly scanner: Scanner;
  private readonly calendar: Calendar;
  private monitor: Monitor;
  private integerFiles: (Int16Array | undefined)[] = [];
  private readonly recordsCoverage: boolean;
  private currentMode: ProcessorMode = "off";
  private position: KeySwitch = "run";
  private currentFault: Fault | undefined;
  private isPowered = false;

  constructor(
    public program: Program,
    {
      scheduler,
      scanTimeMs = program.estimatedScanMs,
      messageResult = "done",
      coverage = false,
      statedRacks = [],
      holdingRacks = [],
    }: ProcessorOptions,
  ) {
    if (!(scanTimeMs >= MIN_SCAN_MS))
      throw new RangeError(`The scan time must be ${MIN_SCAN_MS} ms or more.`);
    const { layout, rungs } = program;
    const words = (this.words = program.createDataTable());
    const transfers = new TransferQueue(words, layout, scheduler);
    const messages = new Messages(words, messageResult);
    const onFault = (fault: Fault): void => this.halt(fault);
    const machine = (this.machine = new Machine({ words, layout, rungs, transfers, messages, onFault }));
    const forces = (this.forces = new Forces(program, words));
    const racks = (this.racks = new RackStatus(program, machine, statedRacks));
    const field = (this.field = new FieldIo({ program, words, forces, racks, holdingRacks }));
    this.scanner = new Scanner({
      program,
      code: program.compiled(coverage),
      machine,
      forces,
      racks,
      field,
      scheduler,
      scanTimeMs,
    });
    this.calendar = new Calendar(words, scheduler);
    this.monitor = new Monitor(machine);
    this.scanTimeMs = scanTimeMs;
    this.recordsCoverage = coverage;
    this.mode$ = this.modes;
    this.transferRequests$ = transfers.requests;
    this.transferWithdrawals$ = transfers.withdrawals;
    this.urgentTransfers$ = transfers.urgent;
  }

  get mode(): ProcessorMode {
    return this.currentMode;
  }

  /** The mode that was asked for, which a fault or a power cut does not change. */
  get keySwitch(): KeySwitch {
    return this.position;
  }

  get fault(): Fault | undefined {
    return this.currentFault;
  }

  get minorFaults(): MinorFault[] {
    return Object.values(MINOR_FAULT)
      .filter(({ word, bit }) => (this.words[word]! >> bit) & 1)
      .map((kind) => {
        const rung = this.machine.minorFaultRungs.get(kind);
        const place = rung && { programFile: rung.programFile, rung: rung.number };
        return { address: `S:${kind.word}/${kind.bit}`, cause: kind.cause, ...place };
      });
  }

  /** The rungs whose results have rested on an unconfirmed ruling. Quotients need `coverage`. */
  get guesses(): ReadonlyMap<Rung, readonly Guess[]> {
    return this.machine.guesses;
  }

  get scanCount(): number {
    return this.scanner.scanCount;
  }

  /** By file number. */
  get dataFiles(): readonly FileLayout[] {
    return this.program.layout.files;
  }

  /** The data table and a major fault are retained while the power is off. */
  powerOn(): void {
    if (this.isPowered) return;
    this.isPowered = true;
    this.calendar.powerOn();
    this.racks.update();
    this.applyMode();
    if (this.currentMode !== "run" || !(this.words[STATUS.USER_CONTROL]! & START_UP_PROTECTION)) return;
    const cause = "Start-up protection (S:26/1) is on, and no fault routine cleared S:11 at power-up.";
    this.machine.faultOutsideScan(FAULT.START_UP_PROTECTION, cause);
  }

  powerOff(): void {
    this.isPowered = false;
    this.calendar.powerOff();
    this.field.powerOff();
    this.applyMode();
  }

  /** Going to Program clears a major fault. */
  setMode(position: KeySwitch): void {
    this.position = position;
    if (position === "program") {
      this.currentFault = undefined;
      this.words[STATUS.MAJOR_FAULTS] = 0;
    }
    this.applyMode();
  }

  /** Runs an edited program from the next scan. The mode, the data, the timers and the transfers carry on. */
  editOnline(program: Program, scanTimeMs = program.estimatedScanMs): void {
    const move = carryData(this.program, this.words, program);
    this.machine.follow(move, program.rungs);
    [this.program, this.scanTimeMs, this.integerFiles] = [program, scanTimeMs, []];
    this.words = this.calendar.words = move.words;
    this.forces.follow(move, program);
    this.racks.follow(program);
    this.field.follow(program, move.words);
    this.scanner.follow({ program, code: program.compiled(this.recordsCoverage), scanTimeMs });
    this.monitor = new Monitor(this.machine);
  }

  /** The carrier gets each requested transfer, ahead of `transferRequests$`, which then costs nothing unobserved. */
  carryTransfersBy(carrier: (transfer: BlockTransfer) => void): void {
    this.machine.transfers.carrier = carrier;
  }

  /** A major fault from outside the ladder. The fault routine does not run. */
  raiseFault(cause: string): void {
    if (this.currentFault) return;
    const fault = { code: FAULT.USER, cause };
    this.field.latchOutputs();
    this.machine.recordFault(fault);
    this.halt(fault);
  }

  /** Throws `AddressError` unless the address or symbol names a value that exists. */
  resolve(addressOrSymbol: string): DataPoint {
    const address = this.program.parseAddress(addressOrSymbol);
    const point = this.pointAt(address);
    if (address.type !== "I") return point;
    return {
      ...point,
      write: (index, value) => this.field.changeInputs(() => point.write(index, value), "user"),
    };
  }

  /** As `resolve`, for what the field sees of an output after forces, the mode and rack faults. */
  resolveTerminal(addressOrSymbol: string): Omit<DataPoint, "write"> {
    const address = this.program.parseAddress(addressOrSymbol);
    if (address.type !== "O") throw new AddressError(`${formatAddress(address)} is not an output.`);
    const image = createDataPoint(address, this.program.layout, this.words);
    const { element, bit } = address as DirectAddress;
    const read = (index: number): number =>
      bit === undefined
        ? this.field.terminals(element + index)
        : (this.field.terminals(element + ((bit + index) >> 4)) >> ((bit + index) & 15)) & 1;
    return { address: image.address, kind: image.kind, available: image.available, read };
  }

  /** The live words of an N file. */
  integerFile(number: number): Int16Array | undefined {
    const file = this.program.layout.file(number);
    return file?.type === "N"
      ? (this.integerFiles[number] ??= this.words.subarray(file.start, file.end))
      : undefined;
  }

  /** Whether a ladder screen highlights the instruction. Undefined for one that keeps no state, such as MOV. */
  isTrue(instruction: Instruction): boolean | undefined {
    return this.monitor.isTrue(instruction);
  }

  /** An operand's live value. Undefined for a constant, a whole structure, or an address that points nowhere. */
  operandValue(operand: Operand): number | string | undefined {
    return this.monitor.valueOf(operand);
  }

  /** Undefined unless the processor was built with `coverage`. */
  coverage(): Coverage | undefined {
    if (!this.recordsCoverage) return undefined;
    const { rungs } = this.program;
    const counts = (rung: Rung): boolean =>
      rung.programFile !== EXTRA_RUNGS_FILE && rung.elements.length > 0 && rung.skippedText === undefined;
    const neverTrue = rungs.filter((rung, rungIndex) => counts(rung) && !this.machine.covered[rungIndex]);
    return { total: rungs.filter(counts).length, neverTrue };
  }

  /** Needs `coverage`. It takes the place of any other observer. */
  observe(observer: ScanObserver | undefined): void {
    this.machine.observer = observer;
    this.machine.settled.wakeAll();
  }

  /**
   * Needs `coverage`. The hook is called before each task, and between rungs with the index of the next. It may end a
   * transfer, and must then return true. It is sure to be called before a rung only after `visit`.
   */
  betweenRungs(hook: (rung: number) => boolean): void {
    const { machine } = this;
    machine.beforeRung = (rung) => hook(rung) && machine.settled.disturb();
  }

  /** The next scan that comes to this rung will not skip it. */
  visit(rungIndex: number): void {
    this.machine.settled.wake(rungIndex);
  }

  /** From now on it runs code of its own, which calls a tap around each instruction that may write, or `only` in these rungs. */
  addTaps(tapFor: TapFor, only?: FewTaps): void {
    this.scanner.replaceCode(this.program.tapped(this.recordsCoverage, tapFor, only));
  }

  /** It follows the data table through online edits. If an edit takes its file away, it keeps its last value. */
  private pointAt(address: Address): DataPoint {
    let { words } = this;
    let point = createDataPoint(address, this.program.layout, words);
    const present = (): DataPoint => {
      if (words === this.words) return point;
      words = this.words;
      try {
        const moved = createDataPoint(address, this.program.layout, words);
        if (moved.available >= Math.min(point.available, reached)) point = moved;
      } catch (error) {
        if (!(error instanceof AddressError)) throw error;
      }
      return point;
    };
    let reached = 1;
    return {
      ...point,
      read(index) {
        if (index >= reached) reached = index + 1;
        return present().read(index);
      },
      write: (index, value) => present().write(index, value),
      ...(point.matches && {
        matches(values) {
          reached = Math.max(reached, values.length);
          return present().matches!(values);
        },
      }),
    };
  }

  private halt(fault: Fault): void {
    this.currentFault ??= fault;
    this.applyMode();
  }

  /** Enters the mode that follows from the power, the fault and the key switch. */
  private applyMode(): void {
    const mode = !this.isPowered ? "off" : this.currentFault ? "faulted" : this.position;
    const previous = this.currentMode;
    if (mode === previous) return;
    // A rack that was inhibited meanwhile never gets the image.
    if (scans(mode)) this.racks.update();
    this.currentMode = mode;
    this.field.orderOutputs(mode === "run" ? "follow" : mode === "faulted" ? "none" : "off");
    const bit = scans(mode) ? MODE_BIT[mode] : MODE_BIT.program;
    this.words[STATUS.MODE] = (this.words[STATUS.MODE]! & ~MODE_BITS) | bit;
    if (scans(previous)) this.scanner.stop();
    // Whoever watched the transfers being cancelled may have changed the mode again.
    if (this.currentMode !== mode) return;
    if (scans(mode)) this.scanner.start(mode);
    this.modes.next(mode);
  }
}

function scans(mode: ProcessorMode): mode is "run" | "test" {
  return mode === "run" || mode === "test";
}
