import type { DirectAddress } from "../data-table/address.js";
import { isOctal } from "../data-table/file-types.js";
import { lastAddressOf, type FileLayout } from "../data-table/layout.js";
import { stripComments } from "../export/comments.js";
import { AT_TOP, CUT_OFF_NOTE, KeptSection } from "../export/outline.js";
import { linesOf } from "../export/sections.js";
import { EXTRA_RUNGS_FILE, type LadderFile, type Rung } from "../ladder/model.js";
import type { Processor } from "../processor/processor.js";
import { dataRows, hex } from "./data-rows.js";
import { exportedRung } from "./exported-rung.js";

const DEFAULT_HEADER = "PLC5_40 SERIES_E REV_B COMPLETE";

/** A section's key in the outline, and what writes its lines from the running program. */
type SectionWriter = readonly [key: string, write: (kept: KeptSection) => string[]];

/**
 * The program and its present data table and forces, as .PC5 text. The sections, values and comments of the
 * export that are not simulated go back where they stood. A rack file's rungs are left out.
 */
export function writeExport(processor: Processor): string {
  const { outline } = processor.program;
  const ranks = new Map(outline.sections.map((section, rank) => [section, rank]));
  const sections = outline.sections.map(({ lines }, rank) => ({ rank, lines: lines ?? [] }));
  let rank = -1;
  for (const [key, write] of sectionWriters(processor)) {
    const kept = outline.find(key) ?? new KeptSection(key);
    // A section that the export lacked follows the one that usually comes before it.
    rank = ranks.get(kept) ?? rank;
    if (!kept.lines) sections.push({ rank, lines: write(kept) });
  }
  return sections
    .sort((a, b) => a.rank - b.rank)
    .map(({ lines }) => lines.join("\n").trimEnd())
    .concat(outline.endsInComment ? [CUT_OFF_NOTE] : [])
    .filter((text) => text !== "")
    .map((text) => `${text}\n`)
    .join("\n");
}

function sectionWriters(processor: Processor): SectionWriter[] {
  const { program, words, dataFiles } = processor;
  const files = program.ladderFiles.filter(({ number }) => number !== EXTRA_RUNGS_FILE);
  // A chart or structured text runs as an empty ladder file, which must not be saved beside it.
  const ladders = files.filter(
    ({ number, rungs }) =>
      rungs.length > 0 ||
      program.outline.find(`LADDER ${number}`) ||
      !program.outline.find(`FOREIGN ${number}`),
  );
  const names = files.map(({ number, name }) => `${String(number).padStart(6)} "${name}"`);
  return [
    ["START", () => [`START ${DEFAULT_HEADER}`]],
    ...dataFiles.map((file): SectionWriter => [
      `DATA ${file.number}`,
      (kept) => [`DATA ${lastAddressOf(file)}${kept.headerEnding}`, ...dataRows(file, words, kept)],
    ]),
    ["PROJECT", () => [`PROJECT "${program.name}"`, ...names]],
    ...(files.length > 0 ? ladders : [{ number: 2, name: "", rungs: [] }]).map((file): SectionWriter => [
      `LADDER ${file.number}`,
      (kept) => ladderLines(file, processor, kept),
    ]),
    ...dataFiles
      .filter(({ type }) => isOctal(type))
      .map((file): SectionWriter => [`FORCE ${file.type}`, (kept) => forceLines(file, processor, kept)]),
  ];
}

/** A rung that was deleted takes its description with it, and leaves its other comments to the next rung. */
function ladderLines({ number, rungs }: LadderFile, processor: Processor, kept: KeptSection): string[] {
  let placed = 0;
  const rungLines = rungs.flatMap((rung) => {
    const { exportNumber, edit } = rung;
    const first = placed;
    if (exportNumber !== undefined) placed = exportNumber + 1;
    return [
      `% Rung: ${rung.number} %`,
      ...kept.commentsBetween(first, placed),
      ...(edit ? linesOf(edit.text).flatMap((line) => stripComments(line).comments) : []),
      exportedRung(rung, processor),
      ...((edit?.title ?? edit?.comment) === undefined
        ? (exportNumber !== undefined && kept.descriptions.get(exportNumber)) || []
        : descriptionLines(rung)),
    ];
  });
  const trailing = kept.commentsBetween(placed, Infinity);
  // Only a label keeps a comment of several lines from running into the description before it.
  const needsLabel = trailing.some((text) => text.includes("\n")) && rungLines.at(-1)?.endsWith("%");
  return [
    `LADDER ${number}`,
    ...kept.commentsBetween(AT_TOP, 0),
    ...rungLines,
    ...(needsLabel ? [`% Rung: ${rungs.length} %`] : []),
    ...trailing,
  ];
}

function descriptionLines({ title, comment }: Rung): string[] {
  if (title === "" && comment === "") return [];
  const parts = [...(title ? ["TITLE:", title] : []), ...(comment ? ["RUNG DESCRIPTION:", comment] : [])];
  // A line that began with % would close the description, and the rest would be read as ladder.
  const lines = parts.flatMap(linesOf).map((line) => line.replace(/^\s*%/, "percent"));
  return ["% TITLE/RUNG DESCRIPTION  ATTACHED TO:RUNG", ...lines, "%"];
}

function forceLines(file: FileLayout, { forces, program }: Processor, kept: KeptSection): string[] {
  const masks = Array.from({ length: file.length }, () => ({ on: 0, off: 0 }));
  for (const { address, value } of forces.list()) {
    const { type, element, bit } = program.parseAddress(address) as DirectAddress;
    if (type === file.type) masks[element]![value ? "on" : "off"] |= 1 << bit!;
  }
  if (!program.outline.find(kept.key) && masks.every(({ on, off }) => on === 0 && off === 0)) return [];
  return [
    `FORCE F${lastAddressOf(file)}`,
    ...kept.commentsBetween(AT_TOP, 0),
    ...masks.flatMap(({ on, off }, word) => [
      ...kept.commentsBetween(word, word + 1),
      `${hex(on)} ${hex(kept.isInverted ? ~off : off)}`,
    ]),
    ...kept.commentsBetween(file.length, Infinity),
  ];
}
