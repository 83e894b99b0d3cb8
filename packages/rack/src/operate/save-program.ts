import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { describeLosses, symbolFileWith, writeExport } from "@mvi71/plc-sim";
import { InputError } from "../base/input-error.js";
import { withFile } from "../files/file-errors.js";
import { findSymbolFile } from "../files/rack-file/program-files.js";
import { type NewFile, refuseUnwritable, writeNewFiles } from "../files/result-file.js";
import { windowsBytes } from "../files/windows-text.js";
import type { Rack } from "../hardware/rack/rack.js";
import type { RackPlan } from "../hardware/rack/rack-plan.js";

const EXTENSION = /\.pc5$/i;

interface SymbolFile {
  readonly extension: string;
  readonly content: Uint8Array;
}

function symbolsOf({
  programSource: { symbols, extraSymbols = [] },
  sourceFiles,
}: RackPlan): SymbolFile | undefined {
  if (extraSymbols.length > 0) {
    const { text, keepsFormat } = symbolFileWith(symbols?.text ?? "", extraSymbols);
    return {
      extension: symbols && keepsFormat ? extname(symbols.file) : ".CSV",
      content: windowsBytes(text),
    };
  }
  if (!symbols) return undefined;
  const { file, text } = symbols;
  const content = sourceFiles.includes(file)
    ? withFile(file, "read", () => readFileSync(file))
    : windowsBytes(text);
  return { extension: extname(file), content };
}

interface SavedProgram {
  readonly paths: readonly string[];
  /** What the running program has and the export does not, each as a phrase. */
  readonly losses: readonly string[];
}

/**
 * Writes the program with its present data table to a new export, with a copy of its symbol file beside it.
 * It never replaces a file.
 * @param text The export to write, if the caller has one that gives the same program.
 */
export function saveProgram(
  { plan, processor }: Rack,
  name: string,
  text = writeExport(processor),
): SavedProgram {
  if (name === "") throw new InputError("Type a name for the new file.");
  const path = EXTENSION.test(name) ? name : `${name}.PC5`;
  // A name that is taken, or a folder that is missing, is the first thing to tell.
  refuseUnwritable(path, "never");
  const stray = findSymbolFile(path);
  if (stray)
    throw new InputError(
      `${stray} exists, and would be read as the symbols of ${path}. Choose another name.`,
    );
  const losses = describeLosses(processor, text);
  const files: NewFile[] = [{ path, content: windowsBytes(text) }];
  const symbols = symbolsOf(plan);
  if (symbols) files.push({ path: path.replace(EXTENSION, symbols.extension), content: symbols.content });
  writeNewFiles(files);
  return { paths: files.map((file) => file.path), losses };
}
