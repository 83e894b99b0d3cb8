import { dirname, relative, resolve } from "node:path";
import { formatAddress, isDirect, type Program } from "@mvi71/plc-sim";
import { Document, isMap, parseDocument } from "yaml";
import { InputError } from "../base/input-error.js";
import { editEntry } from "../files/rack-file/plan-edits.js";
import { RackLoader } from "../files/rack-file/rack-loader.js";
import { readText } from "../files/read-text.js";
import { refuseUnwritable, writeNewFiles } from "../files/result-file.js";
import { SAMPLE_RACK } from "../files/sample-files.js";
import type { Scalar } from "../hardware/rack/points/point-value.js";
import { Rack } from "../hardware/rack/rack.js";
import type { Assignment, RackPlan } from "../hardware/rack/rack-plan.js";
import type { Changes } from "./changes.js";

const RACK_FILE = /\.(ya?ml|json)$/i;
const WORDS_PER_LINE = 10;

/** Writes a new rack file: the one that was loaded, if any, with the changes as `edits`, `files` and `data`. */
export function saveRackFile(changes: Changes, path: string): void {
  const { loaded, edited } = changes.plans();
  const document = startingDocument(loaded, path);
  const inOneLine = (value: unknown): unknown => document.createNode(value, { flow: true });
  const { rungEdits = [], skipUnsupported } = edited.programSource;
  if (skipUnsupported) document.set("skipUnsupported", true);
  if (rungEdits.length === 0) document.delete("edits");
  else document.set("edits", document.createNode(rungEdits.map((edit) => inOneLine(editEntry(edit)))));
  const requested = new Set(edited.programSource.dataFiles?.map(({ name }) => name));
  for (const { number, name, length } of edited.program.layout.files) {
    if (requested.has(name) || loaded.program.layout.file(number)?.length !== length)
      document.setIn(["files", name], length);
  }
  for (const [first, values] of rowsOf(edited.program, changes.words)) {
    // Later keys win. One that is there already may hold a longer list, so it has to stay.
    const key = document.hasIn(["data", first]) ? `${first},L${values.length}` : first;
    if (document.hasIn(["data", key])) document.deleteIn(["data", key]);
    document.setIn(["data", key], values.length === 1 ? values[0] : inOneLine(values));
  }
  refuseUnwritable(path, "never");
  confirm(document, path, edited);
  writeNewFiles([{ path, content: textOf(document) }]);
}

export function textOf(document: Document): string {
  return document.toString({ lineWidth: 0, flowCollectionPadding: true });
}

/** The rack file that a plan came from, or one that would give it, to be saved at `path`. */
export function startingDocument(
  { builtIn, sourceFiles: [source], programFile }: RackPlan,
  path: string,
): Document {
  if (builtIn || source === undefined) {
    const sample = parseDocument(SAMPLE_RACK.text);
    sample.delete("program");
    return sample;
  }
  if (source === programFile)
    return new Document({ version: 1, program: relative(dirname(path), source).replaceAll("\\", "/") });
  if (!RACK_FILE.test(source) || resolve(dirname(source)) !== resolve(dirname(path)))
    throw new InputError(`The paths in ${source} start from its folder. Save the new rack file beside it.`);
  const document = parseDocument(readText(source).replaceAll("\u00a0", " "));
  if (document.errors.length > 0) throw changedOnDisk(source);
  if (isMap(document.contents)) document.contents.flow = false;
  return document;
}

/** Neighbouring words share a line. */
function rowsOf(program: Program, words: readonly Assignment[]): [string, Scalar[]][] {
  const rows: [string, Scalar[]][] = [];
  let expected: string | undefined;
  for (const { point, value } of words) {
    const row = rows.at(-1)?.[1];
    if (row && point === expected && row.length < WORDS_PER_LINE) row.push(value as Scalar);
    else rows.push([point, [value as Scalar]]);
    const address = program.parseAddress(point);
    const isWord = isDirect(address) && address.kind !== "bit";
    expected = isWord ? formatAddress({ ...address, element: address.element + 1 }) : undefined;
  }
  return rows;
}

/** Loads what is about to be written, to be sure that it gives the rack that is running. */
function confirm(document: Document, path: string, edited: RackPlan): void {
  const { plan } = new Rack(new RackLoader().loadRackText(path, textOf(document)));
  if (plan.programSource.ladder?.text !== edited.programSource.ladder?.text)
    throw changedOnDisk(edited.programFile!);
  // A module is put where the ladder's transfers point, but editing a transfer does not move it.
  edited.modules.forEach(({ slot }, index) => {
    if (!slot || JSON.stringify(slot) === JSON.stringify(plan.modules[index]?.slot)) return;
    if (!document.has("modules")) document.set("modules", document.createNode([{}]));
    const place = { rack: Number(slot.rack.toString(8)), group: slot.group, module: slot.module };
    for (const [key, value] of Object.entries(place)) document.setIn(["modules", index, key], value);
  });
}

function changedOnDisk(file: string): InputError {
  return new InputError(
    `${file} has changed since it was loaded, so the edits may not fit it. Save a .PC5 instead.`,
  );
}
