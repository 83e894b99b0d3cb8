import { WHOLE_WORD } from "@mvi71/plc-sim";
import { formatSlot } from "../../hardware/backplane/slot.js";
import { cardTransfers } from "../../inspect/other-slots.js";
import { addressAt, bitsOf, placesIn } from "../../inspect/ranges.js";
import type { Study } from "./study.js";

/** Something that the plant gets from the ladder, or that the ladder gets by polling, and where the data table keeps it. */
export interface PlantOutput {
  readonly point: string;
  readonly kind: "output" | "slave-write" | "served" | "polled";
  readonly at: number | undefined;
  readonly mask: number;
  readonly swapsBytes?: boolean;
}

export function outputBitName(word: number, bit: number): string {
  return `O:${word.toString(8).padStart(3, "0")}/${bit.toString(8).padStart(2, "0")}`;
}

/** The output bits, the cards' BTW data, the slaves' registers that commands write, and what slave ports serve. */
export function plantOutputsOf({ plan, paths, modules, rack }: Study): PlantOutput[] {
  const { program } = plan;
  const image = program.layout.file(0)!;
  const isPlain = (at: number | undefined): at is number =>
    at !== undefined && /^[NFBAD]$/.test(program.layout.fileAt(at).type);
  return [
    ...placesIn({ start: 0, count: image.length }).flatMap((word) =>
      bitsOf(WHOLE_WORD).map((bit): PlantOutput => ({
        point: outputBitName(word, bit),
        kind: "output",
        at: image.start + word,
        mask: 1 << bit,
      })),
    ),
    ...cardTransfers(plan, rack.processor.words, "write").flatMap((transfer) =>
      placesIn(transfer).map((at, word): PlantOutput => ({
        point: `slot${formatSlot(transfer)}.written:${word}`,
        kind: "output",
        at,
        mask: WHOLE_WORD,
      })),
    ),
    ...paths.flatMap(({ reads, values, swapsBytes }) =>
      values.flatMap(({ point, at, mask }): PlantOutput[] => {
        if (!reads) return [{ point, kind: "slave-write", at, mask, swapsBytes }];
        return isPlain(at) ? [{ point: addressAt(program, at), kind: "polled", at, mask: WHOLE_WORD }] : [];
      }),
    ),
    ...modules.flatMap(({ module, setup, addresses }) => {
      const serves =
        setup?.configuration.problems.length === 0 &&
        setup.ports.some(({ config }) => config.role && config.role !== "master");
      return (serves ? placesIn(setup.writeArea) : []).map((word, index): PlantOutput => ({
        point: `${module.pointPrefix}db:${word}`,
        kind: "served",
        at: addresses.write[index],
        mask: WHOLE_WORD,
      }));
    }),
  ];
}
