import {
  exportedOperands,
  exportedRung,
  formatAddress,
  type Instruction,
  instructionsOf,
  type Rung,
  type RungElement,
} from "@mvi71/plc-sim";
import type { Table } from "../../analysis/study/run-bits.js";
import { addressNames } from "../../inspect/address-names.js";
import type { RungPair } from "./align-rungs.js";
import type { RungDifference, Sketch } from "./diff-report.js";
import { behaviourKey } from "./rung-key.js";

/** The words of the data table that a rung shows, with the values that its text gives them. */
export function presetsOf(rung: Rung | undefined): { where: string; value: number | undefined }[] {
  return instructionsOf(rung?.elements ?? [])
    .flatMap(({ operands }) => operands)
    .flatMap(({ storedAt, value }) => (storedAt ? { where: formatAddress(storedAt), value } : []));
}

/** A rung whose text has another preset is changed, if the word differs too, and not by a run's doing. */
export function isChanged({ from, to, isAlike }: RungPair, changedWords: ReadonlySet<string>): boolean {
  if (!isAlike) return true;
  const before = presetsOf(from);
  return presetsOf(to).some(
    ({ where, value }, index) => changedWords.has(where) && value !== before[index]?.value,
  );
}

export function describeRungs(
  files: ReadonlyMap<number, readonly RungPair[]>,
  changes: ReadonlySet<RungPair>,
  old: Table,
  changed: Table,
): RungDifference[] {
  return [...files].flatMap(([file, pairs]) => {
    let above: Rung | undefined;
    return pairs.flatMap((pair): RungDifference[] => {
      const { from, to } = pair;
      const previous = above;
      above = to ?? above;
      if (!changes.has(pair)) return [];
      return [
        {
          change: !from ? "added" : to ? "changed" : "removed",
          file,
          rung: (to ?? from)!.number,
          oldRung: from?.number,
          at: (previous?.number ?? -1) + 1,
          from: from ? exportedRung(from, old) : null,
          to: to ? exportedRung(to, changed) : null,
          title: to?.title || (from?.title ?? ""),
          ...(to?.comment && to.comment !== from?.comment && { comment: to.comment }),
          after: from ? undefined : previous && exportedRung(previous, changed),
          ladder: { from: sketch(from, old, to, changed), to: sketch(to, changed, from, old) },
        },
      ];
    });
  });
}

function sketch(
  rung: Rung | undefined,
  table: Table,
  other: Rung | undefined,
  otherTable: Table,
): Sketch | undefined {
  if (!rung || rung.skippedText !== undefined) return undefined;
  const keyOf = (instruction: Instruction, source: Table): string => {
    const presets = exportedOperands(instruction, source).filter(
      (_, at) => instruction.operands[at]!.storedAt,
    );
    return [behaviourKey(instruction), ...presets].join(" ");
  };
  const others = other && new Set(instructionsOf(other.elements).map((one) => keyOf(one, otherTable)));
  const series = (elements: readonly RungElement[]): Sketch =>
    elements.map((element) => {
      if (element.kind === "branch") return { legs: element.legs.map(series) };
      const texts = exportedOperands(element, table);
      const operands = element.operands.map(({ label, address }, index) => ({
        label,
        text: texts[index]!,
        symbol: address ? addressNames(table.program, address).symbol : "",
      }));
      const { mnemonic, shape } = element;
      return { mnemonic, shape, operands, isChanged: others?.has(keyOf(element, table)) === false };
    });
  return series(rung.elements);
}
