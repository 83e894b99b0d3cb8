import { type Span, WHOLE_WORD, widthOf } from "@mvi71/plc-sim";
import { sameSlot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { addressOfPoint, modulePoint } from "../../inspect/point-source.js";
import { graphOf } from "./graph.js";

/** The configuration, four kept for command lists, and the files of read and write data. */
export const SIDE_CONNECT_FILES = 12;

/** Whether a point is the module's own, or the ladder can make its value from what the module gives. */
export function dependsOnModule(rack: Rack, name: string, module: RackModule): boolean {
  const { program, words } = rack.processor;
  const address = addressOfPoint(program, name);
  if (!address) return modulePoint(rack, name)?.module === module;
  const position = program.layout.locateNow(address, words);
  if (position < 0) return false;
  const mask = address.kind === "bit" ? 1 << (position & 15) : WHOLE_WORD;
  const point = { start: position >> 4, count: widthOf({ address }), mask };
  const { slot, sideConnect = Infinity } = module.plan;
  const isExchanged = ({ start }: Span): boolean => {
    const { type, number } = program.layout.fileAt(start);
    return type === "N" && number >= sideConnect && number < sideConnect + SIDE_CONNECT_FILES;
  };
  const graph = graphOf(program);
  const transfers = program.blockTransfers.filter((transfer) => sameSlot(transfer, slot));
  return (
    isExchanged(point) ||
    [...graph.sliceOf([point])].some(
      (rung) =>
        graph.readsIn(rung).some(isExchanged) ||
        transfers.some((one) => one.programFile === rung.programFile && one.rung === rung.number),
    )
  );
}
