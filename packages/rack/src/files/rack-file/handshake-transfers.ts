import { BlockId, WRITE_DATA_OFFSET } from "@mvi71/module";
import {
  type Address,
  type BlockTransferUse,
  comparedWith,
  comparisonsOf,
  constantOf,
  does,
  type Instruction,
  instructionsOf,
  isDirect,
  type Operand,
  operandsIn,
  type Program,
} from "@mvi71/plc-sim";

type Copy = Readonly<Record<"from" | "to", Operand>>;

/** The word of a read block that asks for a write block. */
const WANTED_ID_WORD = 1;
const OTHER_BLOCK_IDS = [6000, 6100, BlockId.warmBoot, BlockId.coldBoot];

/** The BTRs and BTWs whose block ID the ladder compares with 9000. It is read from the rungs, so they need not run. */
export function handshakeTransfers(program: Program): BlockTransferUse[] {
  const offsetOf = (address: Address | undefined): number =>
    address?.type === "N" && isDirect(address) ? program.layout.offsetOf(address) : NaN;
  const bufferOf = ({ data }: BlockTransferUse): number => offsetOf(program.parseAddress(data));
  const rungs = boxesByRung(program);
  const testing = rungs.filter((rung) => rung.some((one) => comparedWith9000(one).length > 0));
  const tested = testing
    .flat()
    .flatMap((one) => comparedWith9000(one).map(({ address }) => offsetOf(address)));
  if (tested.length === 0) return [];
  const movesIn = (instructions: Instruction[]): { from: number; to: number; count: number }[] =>
    copiesIn(instructions)
      .map(({ from, to }) => ({
        from: offsetOf(from.address),
        to: offsetOf(to.address),
        count: from.elements ?? 1,
      }))
      .filter(({ to }) => !Number.isNaN(to));
  const copies = movesIn(rungs.flat());
  const filled = movesIn(testing.flat()).map(({ to }) => to - WRITE_DATA_OFFSET);

  const placesOfId = (read: BlockTransferUse): Set<number> => {
    const places = new Set([bufferOf(read) + WANTED_ID_WORD].filter(Number.isFinite));
    for (const at of places) {
      for (const { from, to, count } of copies)
        if (at >= from && at < from + count) places.add(to + at - from);
    }
    return places;
  };
  const writes = program.blockTransfers.filter(({ direction }) => direction === "write");
  const answers = writes.filter((write) => [...tested, ...filled].some((at) => at === bufferOf(write)));
  const reads = program.blockTransfers
    .filter(({ direction }) => direction === "read")
    .map((read) => ({ read, places: placesOfId(read) }))
    .filter(({ places }) => [...tested, ...answers.map(bufferOf)].some((at) => places.has(at)));
  return [
    ...reads.map(({ read }) => read),
    ...writes.filter(
      (write) => answers.includes(write) || reads.some(({ places }) => places.has(bufferOf(write))),
    ),
  ];
}

/** The copies of a file on the rungs that test for block 9000. */
export function configurationCopies(program: Program): Copy[] {
  return boxesByRung(program)
    .filter((rung) => rung.some((one) => comparedWith(one, BlockId.configuration, "=").length > 0))
    .flatMap(copiesIn)
    .filter(({ from }) => from.isFile);
}

/** A rung tests for block 9000, and copies a file to where a BTW may take it, as one that sends a configuration does. */
export function seemsToSendConfiguration(program: Program): boolean {
  const sent = program.filesSent();
  const copies = copiesIn(boxesByRung(program).flat());
  for (const file of sent)
    for (const { from, to } of copies)
      if (from.isFile && to.address!.file === file) sent.add(from.address!.file);
  return configurationCopies(program).some(
    ({ to }) => typeof to.address!.file !== "number" || sent.has(to.address!.file),
  );
}

/** Other makers' cards also echo the ID that they ask for, but not with these numbers. */
export function namesModuleBlocks({ rungs }: Program): boolean {
  const namesBlock = (instruction: Instruction): boolean => {
    const compared = comparisonsOf(instruction).flatMap(({ sides }) => sides.flatMap(operandsIn));
    const numbers = [constantOf(instruction), ...compared.map(({ value }) => value)];
    return comparedWith9000(instruction).length > 0 || OTHER_BLOCK_IDS.some((id) => numbers.includes(id));
  };
  return rungs.some(({ elements }) => instructionsOf(elements).some(namesBlock));
}

/** The instructions that could compare or copy. Leaving out the contacts and coils saves working out their effects at each load. */
function boxesByRung({ rungs }: Program): Instruction[][] {
  return rungs.map(({ elements }) =>
    instructionsOf(elements).filter(({ operands }) => operands.length > 1 || operands[0]?.expression),
  );
}

function copiesIn(instructions: readonly Instruction[]): Copy[] {
  return instructions.flatMap((one) => does(one, "copy") ?? []);
}

function comparedWith9000(instruction: Instruction): Operand[] {
  return comparedWith(instruction, BlockId.configuration, "=", "<>");
}
