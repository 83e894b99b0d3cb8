import { does, type Span, WHOLE_WORD } from "@mvi71/plc-sim";
import { unique } from "../../base/unique.js";
import type { WordBits } from "./bits.js";
import type { LadderGraph } from "./graph.js";

/**
 * The bits that only the field or an HMI turns on, and that contacts test on the way to some words. The nearest come first.
 *
 * @param arrives Whether a transfer brings a word, which then holds no button.
 */
export function buttonsFor(
  graph: LadderGraph,
  spans: readonly Span[],
  arrives: (at: number) => boolean,
): WordBits[] {
  const isButton = ({ start, mask }: Span): boolean =>
    mask !== WHOLE_WORD &&
    /^[IBN]$/.test(graph.program.layout.fileAt(start).type) &&
    !arrives(start) &&
    graph.writesAt(start).every(({ mask: written, use: { instruction } }) => {
      const setsBit =
        does(instruction, "coil", "one-shot", "transfer") ?? does(instruction, "latch")?.state === 1;
      return !(written & mask && setsBit);
    });
  const reads = [...graph.sliceOf(spans)]
    .flatMap((rung) => graph.readsIn(rung))
    .filter((read) => does(read.use.instruction, "contact") && isButton(read));
  return unique(reads.map(({ start, mask }) => ({ at: start, mask })));
}
