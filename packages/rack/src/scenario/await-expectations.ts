import { formatDuration } from "../base/duration.js";
import type { Rack } from "../hardware/rack/rack.js";
import type { Expectation } from "./expectation.js";
import { noteBroken } from "./explain-failure.js";

interface Patience {
  /** Runs until all hold at once, but no longer than this. */
  readonly withinMs?: number | undefined;
  /** They must not all hold sooner than this. */
  readonly notBeforeMs?: number | undefined;
  /** Then they must hold after every event for this long. */
  readonly forMs?: number | undefined;
}

function describeTooSoon(expectations: readonly Expectation[], notBeforeMs: number, tookMs: number): string {
  const all = expectations.map(({ point, wanted }) => `${point} to ${wanted}`).join(" and ");
  const when = tookMs > 0 ? `it came true after ${formatDuration(tookMs)}` : "it was true from the start";
  return `Expected ${all} no sooner than ${formatDuration(notBeforeMs)}, but ${when}.`;
}

/** Tells whether all hold. It is asked after every event, so it starts with the one that failed last. */
function conjunctionOf(expectations: readonly Expectation[]): () => boolean {
  const waiting = expectations.filter(({ remembers }) => remembers);
  const others = expectations.filter(({ remembers }) => !remembers);
  let failed: Expectation | undefined;
  return () => {
    for (let index = waiting.length - 1; index >= 0; index--)
      if (waiting[index]!.holds()) waiting.splice(index, 1);
    if (waiting.length > 0 || failed?.holds() === false) return false;
    failed = others.find((one) => !one.holds());
    return failed === undefined;
  };
}

/** Runs the rack as far as the expectations need, and says which of them did not hold. */
export function awaitExpectations(
  rack: Rack,
  expectations: readonly Expectation[],
  { withinMs, notBeforeMs = 0, forMs }: Patience,
  onDoubt?: (doubt: string) => void,
): string | undefined {
  const allHold = conjunctionOf(expectations);
  const explain = (when: string, moment = ""): string => {
    const broken = expectations.filter((expectation) => !expectation.holds());
    noteBroken(rack, broken[0]);
    return broken
      .map((one) => `Expected ${one.point} to ${one.wanted}${when}, but ${moment}${one.actual()}.`)
      .join("\n");
  };
  const begin = (): void => expectations.forEach((expectation) => expectation.begin?.());

  const doubted = new Set<Expectation>();
  const holdForGood = (): boolean => {
    if (!allHold()) return false;
    for (const expectation of expectations) {
      const doubt = doubted.has(expectation) ? undefined : expectation.doubt?.();
      if (doubt === undefined) continue;
      doubted.add(expectation);
      onDoubt?.(doubt);
    }
    return true;
  };

  begin();
  if (withinMs !== undefined) {
    const reached = (): boolean => {
      // `steady` belongs to the `for` that follows.
      if (forMs !== undefined) begin();
      return allHold();
    };
    const beganMs = rack.timeMs;
    if (!rack.runUntil(reached, withinMs)) return explain(` within ${formatDuration(withinMs)}`);
    const tookMs = Math.round((rack.timeMs - beganMs) * 1000) / 1000;
    if (tookMs < notBeforeMs) {
      noteBroken(rack, expectations[0]);
      return describeTooSoon(expectations, notBeforeMs, tookMs);
    }
  }
  if (forMs === undefined) return holdForGood() ? undefined : explain("");
  const startMs = rack.timeMs;
  if (!rack.runUntil(() => !holdForGood(), forMs)) return undefined;
  const heldMs = rack.timeMs - startMs;
  return explain(` for ${formatDuration(forMs)}`, heldMs > 0 ? `after ${formatDuration(heldMs)} ` : "");
}
