import type { CodePiece } from "./rung-groups.js";

const WORD = /\bw\[(\d+)\]([|&]?=(?!=))?/g;

/**
 * The code of uninterrupted groups in a row, with each word of contacts and coils held in a variable.
 * V8 would load it again after every store to the data table.
 */
export function withWordsHeld(pieces: readonly CodePiece[]): string {
  const uses = pieces.flatMap(({ group }) => [...group!.isBitwise!]);
  const whole = new Set(uses.flatMap(([at, isBitwise]) => (isBitwise ? [] : at)));
  const bitwise = new Set(uses.flatMap(([at]) => (whole.has(at) ? [] : at)));
  const codes = pieces.flatMap((piece) => piece.codes);
  // Each is held from the first rung that uses it, and stored after the last that writes it.
  const firstUses = new Map<string, number>();
  const lastWrites = new Map<string, number>();
  const rungs = codes.map((code, rung) =>
    code.replace(WORD, (text, at: string, assignment: string = "") => {
      if (!bitwise.has(Number(at))) return text;
      if (!firstUses.has(at)) firstUses.set(at, rung);
      if (assignment) lastWrites.set(at, rung);
      return `b${at}${assignment}`;
    }),
  );
  for (const [at, rung] of firstUses) rungs[rung] = `let b${at}=w[${at}];${rungs[rung]}`;
  for (const [at, rung] of lastWrites) rungs[rung] += `w[${at}]=b${at};`;
  return `{${rungs.join("")}}\n`;
}
