import { loadProgram, type ProgramSource, type Rung } from "@mvi71/plc-sim";
import { InputError } from "../base/input-error.js";
import type { RungEdit } from "../files/rack-file/plan-edits.js";
import type { RackPlan } from "../hardware/rack/rack-plan.js";

/** All that sets a program apart from its export. It is plain data. */
export interface ProgramEdits {
  readonly rungEdits: readonly RungEdit[];
  readonly dataFiles: NonNullable<ProgramSource["dataFiles"]>;
}

/** What a user does at a rung of the running program, or in a file that has none. */
export type RungChange = Readonly<
  | { kind: "replace" | "before" | "after"; rung: Rung; text: string; comment?: string | undefined }
  | { kind: "delete"; rung: Rung }
  | { kind: "first"; programFile: number; text: string }
>;

export function editsOf({ programSource: { rungEdits = [], dataFiles = [] } }: RackPlan): ProgramEdits {
  return { rungEdits, dataFiles };
}

/**
 * The plan with these edits in place of its own, or an error if the program would not compile.
 * No data file gets smaller than it is in `plan`, even if only a deleted rung named it.
 */
export function withEdits(plan: RackPlan, edits: ProgramEdits): RackPlan {
  const edited = compilePlan({ ...plan, programSource: { ...plan.programSource, ...edits } });
  const lost = plan.program.layout.files.filter(({ number, name, length }) => {
    const file = edited.program.layout.file(number);
    return file?.name !== name || file.length < length;
  });
  if (lost.length > 0) {
    const kept = lost.map(({ name, length }) => ({ file: plan.title, name, length }));
    return withEdits(plan, { ...edits, dataFiles: [...edits.dataFiles, ...kept] });
  }
  return edited;
}

/** Gives a plan the program that its source loads as. Without its program, a plan can go to another thread. */
export function compilePlan(plan: Omit<RackPlan, "program">): RackPlan {
  const { program, diagnostics } = loadProgram(plan.programSource);
  if (!program) throw new InputError(diagnostics.filter(({ severity }) => severity === "error"));
  // Only the warnings of the program's own load are diagnostics, which have a severity.
  const others = plan.warnings.filter((warning) => !("severity" in warning));
  const warnings = [...diagnostics.filter((one) => one.severity === "warning"), ...others];
  return { ...plan, program, warnings };
}

/** Turns a change at a rung as it is numbered now into the edits of the export. */
export function editsAfter(
  { program, programSource }: RackPlan,
  change: RungChange,
  file: string,
): RungEdit[] {
  const edits = [...(programSource.rungEdits ?? [])];
  if (change.kind === "first")
    return [
      ...edits,
      { file, programFile: change.programFile, change: "insert", number: "end", text: change.text },
    ];
  const { rung } = change;
  const { programFile, exportNumber } = rung;
  const text = change.kind === "delete" ? "" : change.text;
  if (change.kind === "before" || change.kind === "after") {
    const next = change.kind === "before" ? rung : program.rungsOf(programFile)[rung.number + 1];
    const insertion = {
      file,
      programFile,
      change: "insert",
      text,
      ...(change.comment && { comment: change.comment }),
    } as const;
    if (!next || next.exportNumber !== undefined)
      return [...edits, { ...insertion, number: next?.exportNumber ?? "end" }];
    return edits.toSpliced(edits.indexOf(next.edit!), 0, { ...insertion, number: next.edit!.number });
  }
  if (exportNumber === undefined) {
    const replacement = change.kind === "delete" ? [] : [{ ...rung.edit!, file, line: undefined, text }];
    return edits.toSpliced(edits.indexOf(rung.edit!), 1, ...replacement);
  }
  const others = edits.filter(
    (edit) => edit.change === "insert" || edit.programFile !== programFile || edit.number !== exportNumber,
  );
  return [...others, { file, programFile, number: exportNumber, change: change.kind, text }];
}
