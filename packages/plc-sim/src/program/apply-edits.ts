import type { Diagnostics, Place } from "../diagnostics.js";
import type { Export } from "../export/read-export.js";
import { describeRung, EXTRA_RUNGS_FILE, type RungEdit } from "../ladder/model.js";
import type { RungSource } from "../ladder/split-rungs.js";

/** Changes the rungs of an export. */
export function applyEdits(
  ladders: Map<number, RungSource[]>,
  edits: readonly RungEdit[],
  split: (edit: RungEdit) => RungSource[],
  diagnostics: Diagnostics,
): void {
  const refuse = ({ file, line }: RungEdit, message: string): false => {
    diagnostics.error("rung-edit", { file, line }, message);
    return false;
  };
  const sound = edits.filter((edit) => {
    const miss = describeMiss(ladders, edit);
    return miss === undefined || refuse(edit, miss);
  });
  const rungsOf = (edit: RungEdit, old?: RungSource): RungSource[] => {
    if (edit.change === "delete") return [];
    const rungs = split(edit);
    if (rungs.length !== 1) refuse(edit, "An edit is one rung. Give exactly one; SOR EOR is an empty rung.");
    const { title = old?.title ?? "", comment = old?.comment ?? "" } = edit;
    return rungs.map((rung) => ({ ...rung, title, comment, edit }));
  };
  for (const programFile of new Set(sound.map((edit) => edit.programFile))) {
    const own = sound.filter((edit) => edit.programFile === programFile);
    const insertedAt = (number: RungEdit["number"]): RungSource[] =>
      own
        .filter((edit) => edit.change === "insert" && edit.number === number)
        .flatMap((edit) => rungsOf(edit));
    const rungs = ladders.get(programFile)!.flatMap((old, exportNumber) => {
      const edit = own.findLast(({ change, number }) => change !== "insert" && number === exportNumber);
      const kept = (edit ? rungsOf(edit, old) : [old]).map((rung) => ({ ...rung, exportNumber }));
      return [...insertedAt(exportNumber), ...kept];
    });
    ladders.set(programFile, [...rungs, ...insertedAt("end")]);
  }
}

/** An empty ladder file to create, for edits to fill. */
export interface LadderFileRequest extends Place {
  readonly number: number;
  readonly name: string;
}

export function addLadderFiles(
  { ladders, programNames }: Pick<Export, "ladders" | "programNames">,
  requests: readonly LadderFileRequest[],
  diagnostics: Diagnostics,
): void {
  for (const { number, name, file, line } of requests) {
    if (ladders.has(number)) {
      const message = `The program has a file ${number} already. Give the new one a free number.`;
      diagnostics.error("rung-edit", { file, line }, message);
    } else {
      ladders.set(number, []);
      programNames.set(number, name);
    }
  }
}

function describeMiss(ladders: Map<number, RungSource[]>, edit: RungEdit): string | undefined {
  const { programFile, number, change } = edit;
  const rungs = ladders.get(programFile);
  if (number === "end" ? rungs : rungs?.[number]) return undefined;
  const missing = number === "end" ? `file ${programFile}` : describeRung({ programFile, number });
  const files = [...ladders.keys()].filter((file) => file !== EXTRA_RUNGS_FILE).sort((a, b) => a - b);
  const known = rungs
    ? `File ${programFile} ${rungs.length > 0 ? `ends at rung ${rungs.length - 1}` : "is empty"}.`
    : `Its ladder files are: ${files.join(", ") || "none"}.`;
  const remedy = rungs && change === "insert" ? 'Write "rung: end" to append.' : "Check both numbers.";
  return `The program has no ${missing}. ${known} ${remedy}`;
}
