import { CompiledProgram } from "../compiler/compile-program.js";
import type { FilePlan } from "../compiler/flow.js";
import type { FewTaps, TapFor } from "../compiler/taps.js";
import { formatAddress, type Address } from "../data-table/address.js";
import type { Layout } from "../data-table/layout.js";
import { AddressError, parseAddress } from "../data-table/parse-address.js";

import type { Outline } from "../export/outline.js";
import type { ProgramSymbol, SymbolTable } from "../export/read-symbols.js";
import { CONTROL_BLOCK, DATA_FILE, transferSetupOf } from "../instructions/block-transfer.js";
import { definitionOf } from "../instructions/table.js";
import {
  EXTRA_RUNGS_FILE,
  instructionsOf,
  type Instruction,
  type LadderFile,
  type Rung,
} from "../ladder/model.js";
import { rungText } from "../ladder/rung-text.js";
import type { Force } from "../data-table/force.js";
import { MAX_TRANSFER_WORDS, type TransferSetup } from "../runtime/transfer-control-block.js";
import { listUses, mayShareFile, touches, type Use } from "./cross-reference.js";
import { bitSpeller } from "./spellings.js";

const HOUSEKEEPING_US = 3000;

/** A BTR or BTW in the ladder. Its length is 1 to 64. */
export interface BlockTransferUse extends TransferSetup {
  readonly control: string;
  /** The first word, without `#`. */
  readonly data: string;
  readonly programFile: number;
  readonly rung: number;
}

export interface ProgramParts {
  readonly name: string;
  readonly header: string | undefined;
  readonly plans: readonly FilePlan[];
  readonly layout: Layout;
  readonly words: Int16Array;
  readonly symbols: SymbolTable;
  readonly forces: readonly Force[];
  readonly outline: Outline;
}

/** A loaded program. It never changes, so any number of processors can run it. */
export class Program {
  readonly name: string;
  /** What follows START in the export, such as `PLC5_40 SERIES_E REV_B COMPLETE`. */
  readonly header: string | undefined;
  /** By number. A rack file's rungs, if there are any, are file 0. */
  readonly ladderFiles: readonly LadderFile[];
  /** The rungs of all files, in order. */
  readonly rungs: readonly Rung[];
  readonly layout: Layout;
  readonly symbols: readonly ProgramSymbol[];
  /** The forces that the export holds. */
  readonly forces: readonly Force[];
  readonly blockTransfers: readonly BlockTransferUse[];
  /** Housekeeping plus every rung once, to a tenth of a millisecond. */
  readonly estimatedScanMs: number;
  private readonly prescanned: readonly Instruction[];
  private readonly entries: ReadonlyMap<string, ProgramSymbol>;
  private readonly code = new Map<boolean, CompiledProgram>();
  private allUses: readonly Use[] | undefined;
  private readonly usesByFile = new Map<string, readonly Use[]>();
  /** What `findAddress` has answered. A long scenario asks about the same names again and again. */
  private readonly found = new Map<string, Address | undefined>();
  private spellBit: ((bit: Address) => string) | undefined;

  constructor(private readonly parts: ProgramParts) {
    ({ name: this.name, header: this.header, layout: this.layout, forces: this.forces } = parts);
    this.ladderFiles = parts.plans.map(({ file }) => file);
    this.rungs = this.ladderFiles.flatMap(({ rungs }) => rungs);
    this.symbols = parts.symbols.entries.filter(({ name }) => name !== "");
    this.entries = new Map(parts.symbols.entries.map((entry) => [entry.address, entry]));
    this.blockTransfers = this.rungs.flatMap(blockTransfersOf);
    this.prescanned = this.rungs.flatMap(({ elements }) =>
      instructionsOf(elements).filter((one) => definitionOf(one).prescan),
    );
    const own = parts.plans.filter(({ file }) => file.number !== EXTRA_RUNGS_FILE);
    const micros = own.reduce((sum, { microsBefore }) => sum + microsBefore.at(-1)!, HOUSEKEEPING_US);
    this.estimatedScanMs = Math.round(micros / 100) / 10;
  }

  /** What the export holds beyond the program, for saving to carry through. */
  get outline(): Outline {
    return this.parts.outline;
  }

  /** How control moves through each file. */
  get plans(): readonly FilePlan[] {
    return this.parts.plans;
  }

  /** Every place where the ladder touches the data table, in program order. */
  get uses(): readonly Use[] {
    return (this.allUses ??= listUses(this.rungs));
  }

  rungsOf(file: number): readonly Rung[] {
    return this.ladderFiles.find(({ number }) => number === file)?.rungs ?? [];
  }

  /** The places that touch an address or symbol, with those that may through a pointer. */
  usesOf(address: Address | string): Use[] {
    const target = typeof address === "string" ? this.parseAddress(address) : address;
    const { type, file } = target;
    const key = typeof file === "number" ? `${type}${file}` : type;
    if (!this.usesByFile.has(key))
      this.usesByFile.set(
        key,
        this.uses.filter(({ address }) => mayShareFile(address, target)),
      );
    return this.usesByFile.get(key)!.filter((use) => touches(use, target));
  }

  /** The symbol and description of exactly this address. Either may be empty. */
  symbolAt(address: Address | string): ProgramSymbol | undefined {
    const parsed = typeof address === "string" ? this.parseAddress(address) : address;
    return this.entries.get(formatAddress({ ...parsed, indexed: false }));
  }

  /** An address as this program writes it, for a person to read. As a key, use `formatAddress`. */
  spell(address: Address): string {
    return address.kind === "bit"
      ? (this.spellBit ??= bitSpeller(this.uses))(address)
      : formatAddress(address);
  }

  /** Reads an address or symbol, or throws `AddressError`. The address need not exist. */
  parseAddress(text: string): Address {
    return parseAddress(text.trim(), this.parts.symbols.addresses);
  }

  /** As `parseAddress`, but it gives undefined for text that is no address or symbol. */
  findAddress(text: string): Address | undefined {
    if (this.found.has(text)) return this.found.get(text);
    try {
      this.found.set(text, this.parseAddress(text));
    } catch (error) {
      if (!(error instanceof AddressError)) throw error;
      this.found.set(text, undefined);
    }
    return this.found.get(text);
  }

  /** The data files that BTWs send from. One that a pointer chooses is no number. */
  filesSent(): Set<Address["file"]> {
    const writes = this.blockTransfers.filter(({ direction }) => direction === "write");
    return new Set(writes.map(({ data }) => this.parseAddress(data).file));
  }

  rungText(rung: Rung, operandsOf?: (instruction: Instruction) => string[]): string {
    return rungText(rung, operandsOf);
  }

  /** A fresh copy of the data table as loaded. */
  createDataTable(): Int16Array {
    return this.parts.words.slice();
  }

  /** The same rungs and code, loaded with other values. */
  withDataTable(words: Int16Array): Program {
    const program = new Program({ ...this.parts, words });
    for (const [coverage, code] of this.code) program.code.set(coverage, code);
    return program;
  }

  compiled(coverage: boolean): CompiledProgram {
    if (!this.code.has(coverage))
      this.code.set(coverage, new CompiledProgram(this.parts.plans, this.layout, coverage));
    return this.code.get(coverage)!;
  }

  /** A copy of the code with taps in it, for one processor. */
  tapped(coverage: boolean, tapFor: TapFor, only?: FewTaps): CompiledProgram {
    return new CompiledProgram(this.parts.plans, this.layout, coverage, tapFor, only);
  }

  /** Does to a data table what entering Run does. An indirect address that points nowhere is passed over. */
  prescan(words: Int16Array, instructions = this.prescanned): void {
    for (const instruction of instructions) {
      const { operands } = instruction;
      const positions = operands.map(({ address, isFile }) =>
        address && !isFile ? this.layout.locateNow(address, words) : 0,
      );
      if (positions.some((position) => position < 0)) continue;
      definitionOf(instruction).prescan!(words, (operand) => positions[operand]!, operands);
    }
  }
}

function blockTransfersOf(rung: Rung): BlockTransferUse[] {
  return instructionsOf(rung.elements)
    .filter(({ mnemonic }) => mnemonic === "BTR" || mnemonic === "BTW")
    .map(({ mnemonic, operands }) => {
      const setup = transferSetupOf(mnemonic === "BTR" ? "read" : "write", operands);
      return {
        ...setup,
        length: setup.length || MAX_TRANSFER_WORDS,
        control: formatAddress(operands[CONTROL_BLOCK]!.address!),
        data: formatAddress({ ...operands[DATA_FILE]!.address!, indexed: false }),
        programFile: rung.programFile,
        rung: rung.number,
      };
    });
}
