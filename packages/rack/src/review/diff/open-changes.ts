import { type Rung, type Span, WHOLE_WORD, widthOf } from "@mvi71/plc-sim";
import { graphOf } from "../../analysis/ladder/graph.js";
import type { Proof } from "../../analysis/search/prove-equivalent.js";
import { plantOutputsOf } from "../../analysis/study/plant-outputs.js";
import { holds } from "../../inspect/ranges.js";
import type { Version } from "./version.js";

/** One thing that differs in the text of two versions. */
export interface Change {
  readonly place: { readonly file: number; readonly rung: number } | { readonly where: string };
  /** By version, for a change to a rung. */
  readonly rungs?: readonly (Rung | undefined)[];
  /** For a change to a word or a force. */
  readonly address?: string;
  /** It is in a module's configuration or commands. */
  readonly isModules?: boolean;
}

/** Some of what a version does: bits of its data table, and rungs that act outside it. */
interface Effects {
  readonly spans: readonly Span[];
  readonly rungs: readonly Rung[];
}

/** The changes that can affect what the proof left open, and none of the points that were shown to differ. With no proof, all are open. */
export function openChanges(
  versions: readonly Version[],
  changes: readonly Change[],
  proof: Proof | undefined,
  shown: ReadonlySet<string>,
): Change[] {
  if (shown.size > 0 && changes.length === 1) return [];
  const subjects = [...(proof?.unproved.keys() ?? [])];
  const isAllOpen = !proof || subjects.some(({ kind }) => kind === "fault" || kind === "gap");
  const unproved = reaching(versions, (side) => ({
    spans: subjects.flatMap((one) =>
      "offsets" in one
        ? { start: one.offsets[side]!, count: 1, mask: "bit" in one ? 1 << one.bit : WHOLE_WORD }
        : [],
    ),
    rungs: subjects.flatMap((one) => (one.kind === "request" && one.rungs[side]) || []),
  }));
  const outputs = versions.map(({ study }) => plantOutputsOf(study).filter(({ point }) => shown.has(point)));
  const seen = reaching(versions, (side) => ({
    spans: outputs[side]!.flatMap(({ at, mask }) => (at === undefined ? [] : { start: at, count: 1, mask })),
    // Any rung that follows a pointer or times may be the one that faulted the processor.
    rungs: shown.has("plc.mode")
      ? versions[side]!.program.uses.filter(
          ({ isCertain, address }) => !isCertain || address.type === "T",
        ).map(({ rung }) => rung)
      : [],
  }));
  const isModuleSeen = [...shown].some((point) => point !== "plc.mode" && !/^(O:|slot)/.test(point));
  return changes.filter((change) => {
    const isPlaced = change.rungs !== undefined || change.address !== undefined;
    const isShown = change.isModules ? isModuleSeen : seen(change);
    return !isShown && (isAllOpen || (isPlaced && unproved(change)));
  });
}

/** Tells whether a change lies in the backward slice of some effects, in either version. */
function reaching(
  versions: readonly Version[],
  effectsIn: (side: number) => Effects,
): (change: Change) => boolean {
  const slices = versions.map(({ program }, side) => {
    const graph = graphOf(program);
    const { spans, rungs: own } = effectsIn(side);
    const governors = own.flatMap((rung) => graph.governorsOf(rung));
    const rungs = new Set([
      ...own,
      ...governors,
      ...graph.sliceOf([...spans, ...[...own, ...governors].flatMap((rung) => graph.readsIn(rung))]),
    ]);
    return { rungs, read: [...spans, ...[...rungs].flatMap((rung) => graph.readsIn(rung))] };
  });
  return ({ rungs, address }) =>
    slices.some((slice, side) => {
      const { program, words } = versions[side]!;
      const parsed = address === undefined ? undefined : program.findAddress(address);
      const position = parsed ? program.layout.locateNow(parsed, words) : -1;
      const mask = parsed?.kind === "bit" ? 1 << (position & 15) : WHOLE_WORD;
      const isRead = (span: Span): boolean =>
        (span.mask & mask) !== 0 &&
        [0, widthOf({ address: parsed! }) - 1].some((word) => holds(span, (position >> 4) + word));
      return slice.rungs.has(rungs?.[side] as Rung) || (position >= 0 && slice.read.some(isRead));
    });
}
