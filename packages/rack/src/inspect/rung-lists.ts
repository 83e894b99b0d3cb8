import { describeRung, type Program } from "@mvi71/plc-sim";
import { inWords } from "../base/lists.js";

/** "file 5, rungs 0, 1 and 2; file 7, rung 0", from indexes into the program's rungs. */
export function describeRungs({ rungs }: Program, indexes: readonly number[]): string {
  const sorted = [...new Set(indexes)].sort((a, b) => a - b).map((index) => rungs[index]!);
  const files = [...new Set(sorted.map(({ programFile }) => programFile))].map((file) => {
    const own = sorted.filter(({ programFile }) => programFile === file);
    return own.length > 1
      ? `file ${file}, rungs ${inWords(
          own.map(({ number }) => String(number)),
          8,
        )}`
      : describeRung(own[0]!);
  });
  return files.join("; ");
}
