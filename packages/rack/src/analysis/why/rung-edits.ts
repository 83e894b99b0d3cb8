import { type Instruction, instructionText, type Program, type Rung, rungText } from "@mvi71/plc-sim";
import { groupedBy } from "../../base/grouped.js";
import type { EditedRung, RungCause } from "./why.js";

/** Follows rungs through online edits, each of which loads the whole program again. */
export class RungEdits {
  /** What each earlier rung became. The value is undefined for a rung that an edit replaced or deleted. */
  private readonly successors = new Map<Rung, Rung | undefined>();
  private readonly changes: { rung: Rung; change: EditedRung["change"]; timeMs: number }[] = [];

  constructor(private program: Program) {}

  follow(edited: Program, timeMs: number): void {
    if (edited === this.program) return;
    const unmatched = groupedBy(edited.rungs, (rung) => `${placeOf(rung)} ${rungText(rung)}`);
    const gone: Rung[] = [];
    for (const rung of edited.rungs) this.successors.delete(rung);
    for (const rung of this.program.rungs) {
      const same = unmatched.get(`${placeOf(rung)} ${rungText(rung)}`)?.shift();
      if (same !== rung) this.successors.set(rung, same);
      if (!same) gone.push(rung);
    }
    for (const rung of [...unmatched.values()].flat()) {
      const replaced = gone.findIndex((old) => placeOf(old) === placeOf(rung));
      if (replaced >= 0) gone.splice(replaced, 1);
      this.changes.push({ rung, change: replaced >= 0 ? "replaced" : "inserted", timeMs });
    }
    for (const rung of gone) this.changes.push({ rung, change: "deleted", timeMs });
    this.program = edited;
  }

  /** The same rung in the program that now runs, unless an edit has replaced or deleted it. */
  present(rung: Rung): Rung | undefined {
    if (!this.successors.has(rung)) return rung;
    const next = this.successors.get(rung);
    return next && this.present(next);
  }

  /** Names an instruction by the number that its rung has now. */
  causeOf(rung: Rung, instruction: Instruction): RungCause {
    const present = this.present(rung);
    const { programFile: file, number } = present ?? rung;
    const text = instructionText(instruction);
    return { kind: "rung", file, rung: number, instruction: text, ...(!present && { isBeforeEdit: true }) };
  }

  /** The last edit of each rung that has had one. */
  list(): EditedRung[] {
    return this.changes.flatMap(({ rung, change, timeMs }) => {
      const listed = change === "deleted" ? rung : this.present(rung);
      return listed ? { file: listed.programFile, rung: listed.number, change, timeMs } : [];
    });
  }
}

/** A rung's place in the export, which the edits of other rungs do not move. */
function placeOf({ programFile, exportNumber, edit }: Rung): string {
  return `${programFile} ${exportNumber ?? `before ${edit?.number}`}`;
}
