import { TRANSFER, TRANSFER_WORD } from "../data-table/file-types.js";
import { WHOLE_WORD } from "../instructions/effects.js";
import type { MessageBits } from "../runtime/messages.js";
import { bitOf } from "../terms/integers.js";
import { instructionKey } from "../ladder/instruction-key.js";
import { dataOffset, MAX_TRANSFER_WORDS } from "../runtime/transfer-control-block.js";
import { and, any, choose, differ, not } from "../terms/logic.js";
import { constant, TRUE } from "../terms/term.js";
import type { Encoder } from "./encoder.js";

const { RLEN, DLEN, FILE, ELEM, RGS } = TRANSFER_WORD;

function offsets(start: number, count: number): number[] {
  return Array.from({ length: count }, (_, offset) => start + offset);
}

/**
 * Under the guard, the instruction hands some words to the outside, which answers in its control block. A request is not
 * done at once, so the answer can clear the done bit but not set it.
 */
function request(
  on: Encoder,
  status: number,
  { EN, DN }: MessageBits,
  sent: readonly number[],
  answered: readonly number[],
  filled: readonly number[] = [],
): void {
  const { table, instruction, power, scan } = on;
  const terms = [
    table.guard,
    table.guardAnd(power),
    ...sent.map((at) => choose(table.guard, table.read(at), 0)),
  ];
  const name = `${instructionKey(instruction)} ${sent.length} ${filled.length} ${scan.isInFaultRoutine}`;
  const answer = scan.request({ instruction, name, terms, words: [status, ...sent, ...filled] });
  if (!answer) return;
  // In the fault routine a transfer does end at once.
  const mayBeDone = scan.isInFaultRoutine ? TRUE : table.readFlag(status, DN);
  table.writeBits(status, sent.length > 0 ? WHOLE_WORD : EN, (bit) =>
    and(bitOf(answer(0), bit), 1 << bit === DN ? mayBeDone : TRUE),
  );
  [...answered, ...(scan.isInFaultRoutine ? filled : [])].forEach((at, index) =>
    table.write(at, answer(index + 1)),
  );
}

export function encodeMessage(on: Encoder, bits: MessageBits): void {
  const { table } = on;
  on.at(0, (at) => {
    const block = offsets(at, table.layout.fileAt(at).wordsPerElement);
    on.when(differ(on.power, table.readFlag(at, bits.EN)), () => request(on, at, bits, block, []));
  });
}

export function encodeTransfer(
  on: Encoder,
  control: number,
  data: number,
  direction: "read" | "write",
): void {
  const { table, scan } = on;
  const { layout } = table;
  // A transfer whose control block a pointer picks stores its setup there.
  if (!on.isFixed(control)) return scan.note("not-encoded", TRUE);
  on.at(control, (at) => {
    const block = offsets(at, layout.fileAt(at).type === "BT" ? RGS + 1 : RGS);
    const isEnabled = table.readFlag(at, TRANSFER.EN);
    const start = (first: number): void => {
      const length = scan.savedWords[at + RLEN] || MAX_TRANSFER_WORDS;
      const buffer = first < 0 ? [] : offsets(first, Math.min(length, layout.fileAt(first).end - first));
      if (direction === "write") request(on, at, TRANSFER, [...block, ...buffer], [at + DLEN]);
      else request(on, at, TRANSFER, block, [at + DLEN], buffer);
    };
    on.when(and(not(on.power), isEnabled), () => request(on, at, TRANSFER, [], []));
    on.when(and(on.power, not(isEnabled)), () => {
      // The buffer is taken to be where the saved control block says, so a rung that aims it elsewhere is noted.
      const aim = (on.isFixed(data) ? [RLEN, FILE, ELEM] : [RLEN]).filter((word) =>
        scan.isStoredInto(at + word),
      );
      scan.note("stray", any(aim.map((word) => differ(table.read(at + word), scan.savedWords[at + word]!))));
      if (on.isFixed(data)) return start(dataOffset(scan.savedWords, layout, at, 1));
      on.at(data, (first) => {
        const { file, element } = layout.elementAt(first);
        table.write(at + FILE, constant(file));
        table.write(at + ELEM, constant(element));
        start(first);
      });
    });
  });
}
