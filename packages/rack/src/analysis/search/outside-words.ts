import { EXTRA_RUNGS_FILE, reachOf, SETTING_WORDS, STATUS } from "@mvi71/plc-sim";
import type { Loaded } from "@mvi71/plc-sim/symbolic";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { placesIn } from "../../inspect/ranges.js";
import { SIDE_CONNECT_FILES } from "../ladder/depends-on-module.js";
import type { Encoded } from "./tasks.js";

/** A version of a program, and the words of its data table that a side-connect module reads or writes. */
export interface ProofSide extends Loaded {
  readonly exchanged: readonly number[];
}

/** The calendar goes on from what the ladder writes there. */
const OBEYED_WORDS = [
  ...SETTING_WORDS,
  ...placesIn({ start: STATUS.CLOCK, count: STATUS.INDEX - STATUS.CLOCK }),
];

export function proofSideOf({ program, modules }: RackPlan, words: Int16Array): ProofSide {
  const files = modules.flatMap(({ sideConnect }) =>
    sideConnect === undefined ? [] : placesIn({ start: sideConnect, count: SIDE_CONNECT_FILES }),
  );
  const exchanged = files.flatMap((number) => {
    const file = program.layout.file(number);
    return file?.type === "N" ? placesIn({ start: file.start, count: file.length }) : [];
  });
  return { program, words, exchanged };
}

/** By version: the offsets of the words that something beyond the ladder reads or writes. Both lists name the same addresses. */
export function outsideWords(
  sides: readonly ProofSide[],
  encoded: readonly Encoded[],
): (number | undefined)[][] {
  const places = new Map<string, readonly [file: number, type: string, offset: number]>();
  sides.forEach(({ program: { layout, uses }, words, exchanged }, side) => {
    const ioStatus = layout.file(words[STATUS.IO_STATUS_FILE]! & 0xff || -1);
    const offsets = [
      ...OBEYED_WORDS,
      ...exchanged,
      ...(ioStatus ? placesIn({ start: ioStatus.start, count: ioStatus.end - ioStatus.start }) : []),
      ...encoded.flatMap(({ scans }) => scans[side]!.requests.flatMap((request) => request.words)),
      ...uses.flatMap((use) =>
        use.rung.programFile === EXTRA_RUNGS_FILE
          ? placesIn(reachOf(layout, use) ?? { start: 0, count: 0 })
          : [],
      ),
    ];
    for (const at of offsets) {
      const { number, type, start } = layout.fileAt(at);
      places.set(`${type}${number} ${at - start}`, [number, type, at - start]);
    }
  });
  return sides.map(({ program: { layout } }) =>
    [...places.values()].map(([number, type, offset]) => {
      const file = layout.file(number);
      return file?.type === type && file.start + offset < file.end ? file.start + offset : undefined;
    }),
  );
}
