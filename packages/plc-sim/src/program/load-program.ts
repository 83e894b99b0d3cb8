import { planFile } from "../compiler/file-plan.js";
import { Layout } from "../data-table/layout.js";
import { parseAddress } from "../data-table/parse-address.js";
import { type Diagnostic, Diagnostics } from "../diagnostics.js";
import { emptyExport, type Export, ExportReader } from "../export/read-export.js";
import { type ExtraSymbol, readSymbols, type SymbolTable, withExtraSymbols } from "../export/read-symbols.js";
import { splitTypedRungs } from "../export/split-typed-rungs.js";
import { EXTRA_RUNGS_FILE, type LadderFile, type RungEdit } from "../ladder/model.js";
import { RungParser } from "../ladder/parse-rung.js";
import { addLadderFiles, applyEdits, type LadderFileRequest } from "./apply-edits.js";
import { initialData } from "./initial-data.js";
import { warnOfSurprises } from "./load-warnings.js";
import { Program } from "./program.js";
import { type DataFileRequest, FileSizer } from "./size-files.js";

const SAMPLE_CHARACTERS = 4000;
const ONLY_PLC5 = "Only PLC-5 programs run: export one from RSLogix 5 as .PC5.";

const FORMATS: readonly (readonly [RegExp, string])[] = [
  [/<RSLogix5000Content/i, "an RSLogix 5000 export (.L5X)"],
  [/^[ \t]*(IE_VER[ \t]*:=|CONTROLLER[ \t]+\w+[ \t]*\()/im, "an RSLogix 5000 export (.L5K)"],
  [/^[ \t]*(N:[ \t]*)?\[?[A-Z]{3}\(.*[)\]];[ \t]*$/m, "RSLogix 5000 rung text"],
  [/^[ \t]*(N:[ \t]*)?\[?(XIC|XIO|OTE|OTL|OTU|MOV|TON|EQU|JSR|NOP)\([^\s)]*\)/im, "RSLogix 5000 rung text"],
  [
    /^[ \t]*START[ \t]+"?(1747|176\d|SLC|BUL|MICROLOGIX)/im,
    "an RSLogix 500 export, for an SLC 500 or MicroLogix",
  ],
];

/** Decoded text, and the name that messages give it. */
export interface SourceText {
  readonly file: string;
  readonly text: string;
}

export interface ExtraRung extends SourceText {
  readonly line?: number | undefined;
}

export interface ProgramSource {
  /** A .PC5 export or plain rung text. Without it there is no program, only a data table. */
  readonly ladder?: SourceText | undefined;
  readonly symbols?: SourceText | undefined;
  /** Added to those of the symbol file. */
  readonly extraSymbols?: readonly ExtraSymbol[] | undefined;
  /** Created before the edits are made. */
  readonly ladderFiles?: readonly LadderFileRequest[] | undefined;
  /** Scanned before the program. */
  readonly extraRungs?: readonly ExtraRung[] | undefined;
  /** Rungs that go in at one place keep this order. Of other edits to one rung, the last counts. */
  readonly rungEdits?: readonly RungEdit[] | undefined;
  /** Data files to create or resize. */
  readonly dataFiles?: readonly DataFileRequest[] | undefined;
  /** Leaves out the rungs and files that cannot be simulated, with a warning for each. */
  readonly skipUnsupported?: boolean | undefined;
}

interface LoadResult {
  /** Undefined if any diagnostic is an error. */
  readonly program: Program | undefined;
  readonly diagnostics: Diagnostic[];
}

interface ReadTexts {
  readonly source: ProgramSource;
  readonly exported: Export;
  readonly symbols: SymbolTable;
  readonly warnings: readonly Diagnostic[];
}

/** By ladder. Each online edit loads the program again, from the same export and symbols. */
const readBefore = new WeakMap<SourceText, ReadTexts>();

export function loadProgram(source: ProgramSource): LoadResult {
  const diagnostics = new Diagnostics();
  const program = assemble(source, diagnostics);
  const files = [...new Set(diagnostics.list.map(({ file }) => file))];
  const inOrder = (a: Diagnostic, b: Diagnostic): number =>
    files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0);
  return { program, diagnostics: diagnostics.list.sort(inOrder) };
}

function assemble(source: ProgramSource, diagnostics: Diagnostics): Program | undefined {
  const { ladder, extraRungs = [], dataFiles = [], skipUnsupported = false } = source;
  const place = { file: ladder?.file ?? extraRungs[0]?.file ?? dataFiles[0]?.file ?? "" };
  const read = readTexts(source, diagnostics);
  if (!read) return undefined;
  const symbols = withExtraSymbols(read.symbols, source.extraSymbols ?? [], diagnostics);
  const exported = {
    ...read.exported,
    ladders: new Map(read.exported.ladders),
    programNames: new Map(read.exported.programNames),
  };
  if (extraRungs.length > 0) {
    exported.ladders.set(
      EXTRA_RUNGS_FILE,
      extraRungs.flatMap((rung) => splitTypedRungs(rung, diagnostics)),
    );
    exported.programNames.set(EXTRA_RUNGS_FILE, "RACK FILE");
  }
  addLadderFiles(exported, source.ladderFiles ?? [], diagnostics);
  applyEdits(
    exported.ladders,
    source.rungEdits ?? [],
    (edit) => splitTypedRungs(edit, diagnostics),
    diagnostics,
  );
  const files = parseFiles(exported, new RungParser(symbols.addresses, skipUnsupported, diagnostics));
  const plans = files.map((file) => planFile(file, diagnostics));
  const rungs = files.flatMap((file) => file.rungs);

  const sizer = new FileSizer(diagnostics);
  sizer.addExported(exported.dataFiles);
  for (const request of dataFiles) sizer.addRequested(request);
  for (const rung of rungs) sizer.addRung(rung);
  for (const { address } of exported.forces) sizer.addIoWord(parseAddress(address));
  const sizes = sizer.finish(place);
  if (diagnostics.hasErrors) return undefined;

  const layout = new Layout(sizes);
  const words = initialData(layout, exported.dataFiles, rungs, diagnostics);
  const { name, header, forces, outline } = exported;
  const parts = { name, header, plans, layout, words, symbols, forces, outline };
  warnOfSurprises(parts, place, diagnostics);
  return new Program(parts);
}

function readTexts(source: ProgramSource, diagnostics: Diagnostics): ReadTexts | undefined {
  const { ladder, skipUnsupported = false } = source;
  const known = ladder && readBefore.get(ladder);
  if (
    known &&
    known.source.symbols === source.symbols &&
    known.source.skipUnsupported === source.skipUnsupported
  ) {
    for (const warning of known.warnings) diagnostics.list.push(warning);
    return known;
  }
  const exported = ladder ? readLadder(ladder, skipUnsupported, diagnostics) : emptyExport();
  if (!exported) return undefined;
  const symbols = readSymbols(source.symbols?.file ?? "", source.symbols?.text ?? "", diagnostics);
  const read = { source, exported, symbols, warnings: [...diagnostics.list] };
  if (ladder && !diagnostics.hasErrors) readBefore.set(ladder, read);
  return read;
}

function readLadder(
  { file, text }: SourceText,
  skipUnsupported: boolean,
  diagnostics: Diagnostics,
): Export | undefined {
  const otherFormat = describeOtherFormat(text);
  if (otherFormat !== undefined) {
    diagnostics.error("other-format", { file }, otherFormat);
    return undefined;
  }
  const exported = new ExportReader(file, skipUnsupported, diagnostics).read(text);
  if (exported.ladders.size === 0 && !diagnostics.hasErrors) {
    const message =
      "The file holds no ladder. If it is an export, it is cut off or partial: export the complete program again.";
    diagnostics.error("no-ladder", { file }, message);
  }
  return exported;
}

function parseFiles({ ladders, programNames }: Export, parser: RungParser): LadderFile[] {
  return [...ladders]
    .sort(([a], [b]) => a - b)
    .map(([number, sources]) => ({
      number,
      name: programNames.get(number) ?? "",
      rungs: sources.map((rung, index) => parser.parse(rung, number, index)),
    }));
}

/** Says which other product a text belongs to, if it does. */
function describeOtherFormat(text: string): string | undefined {
  const start = text.slice(0, SAMPLE_CHARACTERS).replace(/^\uFEFF/, "");
  if (/^[ \t]*START[ \t]+PLC-?5/im.test(start)) return undefined;
  const format = FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  return format && `This is ${format}. ${ONLY_PLC5}`;
}
