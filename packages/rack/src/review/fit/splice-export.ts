import { EXTRA_RUNGS_FILE, exportedRung, linesOf, loadProgram, sectionHeaderOf } from "@mvi71/plc-sim";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { Additions } from "./fitted-rack-file.js";

interface Section {
  readonly kind: string | undefined;
  readonly argument: string | undefined;
  readonly lines: string[];
}

/**
 * The user's export with the new sections of `saved` put into it, so that every line of it stays as it was.
 * Undefined if that text would not give the fitted program, as when a rack file has edited the export.
 */
export function splicedExport(fitted: RackPlan, additions: Additions, saved: string): string | undefined {
  const { ladder, symbols, extraSymbols, skipUnsupported } = fitted.programSource;
  const { free, programFile, fileName, call } = additions;
  const [old, fresh] = [sectionsOf(ladder?.text ?? ""), sectionsOf(saved)];
  const isLadder = (number: number) => (section: Section) =>
    section.kind === "ladder" && Number(section.argument) === number;
  const main = old.find(isLadder(call.file));
  if (!ladder || !main) return undefined;

  const savedMain = fresh.find(isLadder(call.file))?.lines ?? [];
  const start = savedMain.findLastIndex((line) => line === `SOR JSR U:${programFile} EOR`);
  const callLines = savedMain.slice(start - 1, savedMain.indexOf("%", start) + 1);
  main.lines.splice(call.rung === "end" ? filledLength(main) : 1, 0, ...callLines);
  const project = old.find(({ kind }) => kind === "project");
  project?.lines.splice(filledLength(project), 0, `${String(programFile).padStart(6)} "${fileName}"`);
  old.splice(
    old.findLastIndex(({ kind }) => kind === "ladder") + 1,
    0,
    ...fresh.filter(isLadder(programFile)),
  );
  const data = fresh.filter(
    ({ kind, argument }) => kind === "data" && argument!.split(":")[0]! in free.files,
  );
  const afterData = old.findLastIndex(({ kind }) => kind === "data") + 1;
  old.splice(afterData || old.findIndex(({ kind }) => kind === "project" || kind === "ladder"), 0, ...data);

  const text = `${old
    .flatMap(({ lines }) => lines)
    .join("\n")
    .trimEnd()}\n`;
  const { program } = loadProgram({ ladder: { ...ladder, text }, symbols, extraSymbols, skipUnsupported });
  return program && contentOf({ ...fitted, program, data: [] }) === contentOf(fitted) ? text : undefined;
}

function sectionsOf(text: string): Section[] {
  const sections: Section[] = [{ kind: undefined, argument: undefined, lines: [] }];
  for (const line of linesOf(text)) {
    const header = sectionHeaderOf(line);
    if (header) sections.push({ kind: header.kind, argument: header.argument, lines: [] });
    sections.at(-1)!.lines.push(line);
  }
  return sections;
}

function filledLength({ lines }: Section): number {
  return lines.findLastIndex((line) => line.trim() !== "") + 1;
}

/** A text that two plans share only if their programs have the same rungs, descriptions, files and values. */
function contentOf(plan: RackPlan): string {
  const { processor } = new Rack(plan);
  const { program } = plan;
  const rungs = program.rungs
    .filter(({ programFile }) => programFile !== EXTRA_RUNGS_FILE)
    .map((rung) => [rung.programFile, rung.title, rung.comment, exportedRung(rung, processor)]);
  return JSON.stringify([rungs, program.layout.files, [...processor.words]]);
}
