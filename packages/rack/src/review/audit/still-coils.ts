import { type Program, WHOLE_WORD } from "@mvi71/plc-sim";
import { singleBits, type WordBits } from "../../analysis/ladder/bits.js";
import { each } from "../../scenario/script.js";
import type { Observations } from "./experiment.js";
import { addressOf } from "./names.js";
import type { SteadyState } from "./steady-state.js";

/** A scenario names up to this many coils one by one. Nobody would read more, so it then names rows of whole words. */
const MOST_NAMED = 200;
const ROW_LENGTH = 10;

/** The expectations which show that nothing notices: no coil moves, nor any word that the ladder decides. */
export function stillCoils(
  program: Program,
  { roles }: SteadyState,
  { still }: Observations,
): Record<string, unknown> {
  const placesIn = (at: number): WordBits[] => {
    const [coils, mask] = [roles.alarmBits.get(at), still.get(at)!];
    if (coils !== undefined) return singleBits(new Map([[at, coils & mask]]));
    return mask === WHOLE_WORD ? [{ at, mask }] : [];
  };
  const words = [...still.keys()];
  const isMany = words.flatMap(placesIn).length > MOST_NAMED;
  const isInRow = (at: number): boolean =>
    isMany && still.get(at) === WHOLE_WORD && /^[BN]$/.test(program.layout.fileAt(at).type);
  const single = words.filter((at) => !isInRow(at)).flatMap(placesIn);
  return each(
    [
      ...single.map(({ at, mask }) => addressOf(program, at, mask)),
      ...rowsOf(program, words.filter(isInRow)),
    ],
    "steady",
  );
}

function rowsOf(program: Program, words: readonly number[]): string[] {
  const rows: { start: number; count: number }[] = [];
  for (const at of words.toSorted((a, b) => a - b)) {
    const last = rows.at(-1);
    const isNext = last && at === last.start + last.count && at !== program.layout.fileAt(at).start;
    if (isNext && last.count < ROW_LENGTH) last.count++;
    else rows.push({ start: at, count: 1 });
  }
  return rows.map(({ start, count }) => addressOf(program, start) + (count > 1 ? `,L${count}` : ""));
}
