import type { DiffReport, RungDifference } from "./diff-report.js";
import { type SheetPart, text } from "./sheet-parts.js";

const GROWTH = { added: 1, changed: 0, removed: -1 };

/** A change of a rung, at its turn. */
interface Edit {
  readonly rung: RungDifference;
  /** Its number on the programmer's screen at that moment. */
  readonly at: number;
  /** Whether the rung above it is already as the new version has it. */
  readonly isBelowFinal: boolean;
  /** How many edits its step has, and its own place among them. */
  readonly together: number;
  readonly nth: number;
}

/** A rung's own `at` allows for all the changes above it, some of which may now come later. */
function editsInOrder({ rungs, editOrder }: DiffReport): Edit[] {
  const done = new Set<number>();
  return editOrder.flatMap((step) =>
    step.map((index, nth) => {
      const rung = rungs[index]!;
      const pending = rungs.filter(
        ({ file }, other) => other < index && file === rung.file && !done.has(other),
      );
      done.add(index);
      const at = pending.reduce((number, { change }) => number - GROWTH[change], rung.at);
      const isBelowFinal = pending.every((other) => other.at < rung.at - 1);
      return { rung, at, isBelowFinal, together: step.length, nth };
    }),
  );
}

export function rungParts(report: DiffReport): SheetPart[] {
  const edits = editsInOrder(report);
  const cards = edits.flatMap(({ rung, at, isBelowFinal, together, nth }): SheetPart[] => {
    const { change, file, oldRung, title, after } = rung;
    const action = { added: "insert a new", changed: "replace", removed: "delete" }[change];
    const place = at === 0 ? "It goes at the top of the file." : isBelowFinal && `It goes below: ${after}`;
    const notes = [
      title.replace(/\s+/g, " ").trim(),
      oldRung !== undefined && oldRung !== at && `It was rung ${oldRung} before these edits.`,
      change === "added" && place,
    ];
    const caution = `The next ${together} edits are valid only together. Type them all in, and then accept and test them at once.`;
    return [
      ...(together > 1 && nth === 0 ? text(caution, "warning") : []),
      {
        kind: "rung",
        heading: `LAD ${file}: ${action} rung ${at}`,
        note: notes.filter(Boolean).join(" · "),
        rung,
      },
    ];
  });
  const isReordered = edits.some(({ rung }, index) => rung !== report.rungs[index]);
  const shifts = edits.length > 1 && edits.some(({ rung }) => rung.change !== "changed");
  const advice = isReordered
    ? "Keep to this order, in which a subroutine, a label or a new bit is there before the rung that needs it. Each number allows for the edits before it."
    : shifts && "Work from the top down: each number allows for the edits before it.";
  return [...(advice ? text(advice) : []), ...cards];
}

/** What undoes each edit, the last first. */
export function undoRows(report: DiffReport): string[][] {
  return editsInOrder(report)
    .toReversed()
    .map(({ rung: { change, file, from }, at, nth }) => {
      const action = { added: "delete", changed: "replace", removed: "insert a new" }[change];
      return [
        `LAD ${file}: ${action} rung ${at}`,
        from ?? "",
        nth > 0 ? "Accept it together with the next" : "",
      ];
    });
}
