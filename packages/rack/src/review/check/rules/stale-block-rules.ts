import { READ_DATA_OFFSET } from "@mvi71/module";
import { does, instructionsOf, isOutput, operandsIn, type Program, type Use } from "@mvi71/plc-sim";
import { rungOfControl } from "../../../analysis/diagnosis/aimed-transfers.js";
import { readersOf } from "../../../analysis/study/block-addresses.js";
import { dataBlocks } from "../../../analysis/study/rehearse.js";
import type { Setup } from "../../../analysis/study/setup.js";
import { atRung, finding } from "../../../inspect/finding.js";
import { databaseWords, holds, placesIn, tableWords } from "../../../inspect/ranges.js";
import type { Finding } from "../finding.js";
import { moduleFilled } from "../../../analysis/study/module-filled.js";

const FEWEST_ARRIVALS = 6;
/** A ladder may sample its data on a timer, so only one that stops within this share of the run counts as stopped. */
const EARLY = 1 / 3;

/** Data that the ladder stores, but then stops updating or writes over. */
export function* staleBlockFindings(setup: Setup): Iterable<Finding> {
  const { program, readArea, log } = setup;
  const readers = readersOf(log);
  const filled = moduleFilled(setup);
  for (const { id, start, count } of dataBlocks(readArea)) {
    const block = log.received.get(id);
    if (!block || block.count < FEWEST_ARRIVALS) continue;
    const stored = placesIn({ start, count }).flatMap((source, index) => {
      const word = block.words[READ_DATA_OFFSET + index]!;
      const places = [...word.stops.keys()].filter((at) => readers.get(at)!.size === 1);
      const newest = Math.max(word.lastUsed, ...places.map((at) => word.lastStored.get(at)!));
      const matters = places.length > 0 && filled.some((range) => holds(range, source));
      return matters ? { source, word, places, first: places[0]!, newest } : [];
    });
    const name = (some: typeof stored): string =>
      tableWords(
        program,
        some.map(({ first }) => first),
      );
    const sources = (some: typeof stored): string => databaseWords(some.map(({ source }) => source));

    const frozen = stored.filter(({ newest }) => newest <= EARLY * block.count);
    if (frozen[0]) {
      const { word, first, newest } = frozen[0];
      yield finding("warning", "block-goes-stale", atRung(word.stops.get(first)!.rung), {
        problem: `Read block ${id} came ${block.count} times, and this rung stored none of the last ${block.count - newest}.`,
        consequence: `${name(frozen)} keeps an old value of ${sources(frozen)}, and nothing reports an error.`,
        fix: "Store the block each time that it comes. Check the rung's conditions.",
      });
    }
    const wiped = stored.filter(({ word, places }) =>
      places.every((at) => {
        const overwrite = word.overwrites.get(at);
        return overwrite && overwrite.count > block.count / 2 && isBlindWrite(program, overwrite.by, at);
      }),
    );
    if (wiped[0]) {
      const { rung, instruction } = wiped[0].word.overwrites.get(wiped[0].first)!.by;
      yield finding("warning", "block-overwritten", atRung(rung), {
        problem: `This rung has no condition, and its ${instruction.mnemonic} writes over ${name(wiped)}, where read block ${id} is stored.`,
        consequence: `The data from ${sources(wiped)} lasts less than a scan.`,
        fix: "Give the rung a condition, or another destination.",
      });
    }
    for (const [control, buffer] of log.otherReads) {
      const covered = stored.filter(({ places }) => places.every((at) => holds(buffer, at)));
      if (covered.length === 0) continue;
      yield finding("warning", "block-overwritten", rungOfControl(program, control, "read"), {
        problem: `This BTR of another card lands on ${name(covered)}, where read block ${id} is stored.`,
        consequence: `The ladder sees the card's words and ${sources(covered)} in turn.`,
        fix: "Give the BTR a Data File of its own.",
      });
    }
  }
}

/** A blind write always wipes the word out, which a clamp, a reset on a failure or a scaling in place does not. */
function isBlindWrite(program: Program, write: Use, at: number): boolean {
  const { rung, address, instruction } = write;
  const value = does(instruction, "compute")?.value;
  const isMasked = value && operandsIn(value).includes(write.operand);
  const readsIt = program
    .usesOf(program.layout.elementAt(at))
    .some((use) => use.access !== "write" && use.rung === rung);
  return address.kind !== "bit" && !isMasked && !readsIt && instructionsOf(rung.elements).every(isOutput);
}
