import type { Control, Move, Proposal } from "./controls.js";
import type { ModelRun } from "./model-run.js";
import { BRIEF_MS } from "./walker.js";

/** A wait is a round number of these, with a little to spare, since a real rack is a few scans out of step with the model. */
const ROUND_WAITS_MS = [1000, BRIEF_MS];
const SPARE_SCANS = 4;
/** A move with more changes than this loses them by halves first. */
const FEW_CHANGES = 4;

/** Drops the moves and the changes that a proposal does not need, and makes its waits short and its values plain. */
export function shorten(run: ModelRun, found: Proposal, work: number): Proposal {
  const end = run.evaluator.work + work;
  let best = found;
  const accepts = (moves: readonly Move[], start = best.start): boolean => {
    if (run.evaluator.work > end || moves.length === 0) return false;
    // The last move is given time, because the goal may now come later.
    const last = moves.at(-1)!;
    const checked = run.check({
      start,
      moves: moves.with(-1, {
        ...last,
        holdMs: last.holdMs + totalMs(best.moves) - totalMs(moves) + totalMs(best.moves) + BRIEF_MS,
      }),
    });
    best = checked ?? best;
    return checked !== undefined;
  };
  const change = (at: number, parts: Partial<Move>): boolean =>
    at < best.moves.length && accepts(best.moves.with(at, { ...best.moves[at]!, ...parts }));

  accepts(best.moves, run.starts.at(-1));
  for (let before = Infinity; sizeOf(best) < before;) {
    before = sizeOf(best);
    for (let size = Math.ceil(best.moves.length / 2); size > 0; size >>= 1)
      for (let at = best.moves.length - size; at >= 0; at -= size) {
        const kept = best.moves.toSpliced(at, size);
        if (at >= best.moves.length || accepts(kept) || at === 0) continue;
        const holdMs = kept[at - 1]!.holdMs + totalMs(best.moves.slice(at, at + size));
        accepts(kept.with(at - 1, { ...kept[at - 1]!, holdMs }));
      }
    for (let at = best.moves.length - 1; at >= 0; at--) {
      if (best.moves[at]?.restarts) change(at, { restarts: false });
      const controls = [...(best.moves[at]?.changes.keys() ?? [])];
      for (let size = controls.length > FEW_CHANGES ? controls.length >> 1 : 1; size > 0; size >>= 1)
        for (let first = 0; first < controls.length; first += size) {
          const rest = without(best.moves[at], controls.slice(first, first + size));
          if (rest.size < (best.moves[at]?.changes.size ?? 0)) change(at, { changes: rest });
        }
      const [first, second] = best.moves.slice(at, at + 2);
      if (second)
        accepts(
          best.moves.toSpliced(at, 2, {
            changes: new Map([...first!.changes, ...second.changes]),
            restarts: first!.restarts === true || second.restarts === true,
            holdMs: second.holdMs,
          }),
        );
    }
  }
  for (let at = 0; at < best.moves.length; at++) {
    for (const control of best.moves[at]!.changes.keys()) {
      const set = (value: number): boolean =>
        change(at, { changes: new Map(best.moves[at]?.changes).set(control, value) });
      simplifyValue(control, best.moves[at]?.changes.get(control) ?? 0, set);
    }
    if (at >= best.moves.length - 1 || change(at, { holdMs: BRIEF_MS })) continue;
    const leastMs =
      narrow(0, Math.ceil(best.moves[at]!.holdMs), (holdMs) => change(at, { holdMs })) +
      SPARE_SCANS * run.model.scanMs;
    ROUND_WAITS_MS.some(
      (unitMs) =>
        leastMs > 2 * unitMs - 2 * BRIEF_MS && change(at, { holdMs: Math.ceil(leastMs / unitMs) * unitMs }),
    );
  }
  return best;
}

function totalMs(moves: readonly Move[]): number {
  return moves.reduce((sum, { holdMs }) => sum + holdMs, 0);
}

function sizeOf({ moves }: Proposal): number {
  return moves.reduce((sum, { changes, restarts }) => sum + 1 + changes.size + Number(restarts === true), 0);
}

function without(move: Move | undefined, controls: readonly Control[]): Map<Control, number> {
  return new Map([...(move?.changes ?? [])].filter(([other]) => !controls.includes(other)));
}

/** The whole number closest to `bad` that works, by halving. The last one that worked is the one that it gives. */
function narrow(bad: number, good: number, works: (value: number) => boolean): number {
  while (Math.abs(good - bad) > 1) {
    const middle = Math.trunc((good + bad) / 2);
    if (works(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

/** A word comes as close to zero as it can, which shows the limit that it has to pass. A float gets as few digits as will do. */
function simplifyValue({ sort }: Control, value: number, set: (value: number) => boolean): void {
  if (sort === "bit" || value === 0 || set(0) || set(1) || sort === "choice") return;
  if (value < 0 && -value <= 0x7fff && set(-value)) value = -value;
  if (sort === "word") return void narrow(0, value, set);
  const whole = [Math.ceil(value), Math.floor(value)].find(
    (one) => Math.abs(one) < 2 ** 53 && set(Math.fround(one)),
  );
  if (whole !== undefined) narrow(0, whole, (one) => set(Math.fround(one)));
  else [2, 3, 4, 5, 6].some((digits) => set(Math.fround(Number(value.toPrecision(digits)))));
}
