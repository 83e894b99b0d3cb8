import { BlockId, LAST_DATA_BLOCK, portBlockId } from "@mvi71/module";
import { type Allocator, wordAfter } from "./allocator.js";
import type { Link } from "./link.js";
import { answersSince, longestMs, polledCommands } from "./port-progress.js";
import { branch, type NewRung, series, timerOn, transferBit } from "./rung-text.js";

const COMMANDS_PER_BLOCK = 6;
/** A command control block has its ID, and then the numbers of its commands. */
const ROW_WORDS = 1 + COMMANDS_PER_BLOCK;

interface Writes {
  readonly port: 1 | 2;
  /** Their numbers in the port's list, where each must have Enable 0. */
  readonly commands: readonly number[];
  /** The first word of the BTW's data. */
  readonly writeBuffer: string;
}

export interface WriteQueue {
  /** A leg to put above the BTW instruction, as in `BST leg NXB BTW ... BND`, once its data is filled in. */
  readonly beforeWrite: string;
  /** On once every command has been tried since the link became good, so that their error codes mean something. */
  readonly tried: string;
  /** They must be scanned in every scan, after the link's. */
  readonly rungs: readonly NewRung[];
}

/**
 * Writes rungs that have a port send some disabled commands again and again while the link is good. Enable 1
 * would send the zeros that a boot leaves, and Enable 2 would not send a zero that was given during a boot.
 */
export function queueWrites(
  free: Allocator,
  link: Link,
  { port: number, commands, writeBuffer }: Writes,
): WriteQueue {
  const port = link.ports.find((one) => one.number === number)!;
  const name = `${link.prefix}_P${number}`;
  const rows = controlBlocks(number, commands);
  const table = free.words(rows, `${name}_WRITES`, `Blocks that queue the writes of port ${number}`);
  const next = free.word(`${name}_NEXT`, "The next of those blocks to send");
  const mark = free.word(`${name}_QUEUED`, `Port ${number} answers when writes were queued`);
  const waiting = free.bit(`${name}_WAITING`, "No answer is counted since the writes were queued");
  const passed = free.bit(`${name}_PASSED`, `Port ${number} has made a pass with its writes`);
  const tried = free.bit(`${name}_TRIED`, `Every write of port ${number} has been tried`);
  const timer = free.timer(`${name}_PASS`, `Longest pass of port ${number}`);
  const [file, first] = table.split(":") as [string, string];
  const last = wordAfter(table, rows.length - ROW_WORDS).split(":")[1]!;
  const isData = (id: string): string => `LIM ${BlockId.status} ${id} ${LAST_DATA_BLOCK}`;
  const beforeWrite = series(
    `XIC ${link.good} XIO ${transferBit(link.writeControl, "EN")}`,
    // The answer to the module's reply stays a data block, so that data keeps moving between two of these.
    `${isData(link.readBuffer)} ${isData(writeBuffer)} LIM ${first} ${next} ${last}`,
    branch(`COP #${file}:[${next}] #${writeBuffer} ${ROW_WORDS}`, `ADD ${next} ${ROW_WORDS} ${next}`),
  );

  const polls = polledCommands(port).filter(({ pollIntervalS }) => pollIntervalS === 0);
  const pass = [...commands.map((index) => port.commands[index]!), ...polls];
  // Polls are answered while the queueing block is on its way, so a port that has any counts from after that.
  const isPolling = polledCommands(port).length > 0;
  const start = isPolling ? mark : free.word(`${name}_BEFORE`, `Port ${number} answers before the writes`);
  const answered = series(isPolling && `XIO ${waiting}`, answersSince(port, start, pass.length));
  const rungs: NewRung[] = [
    {
      title: `Port ${number} writes`,
      comment: `The writes have Enable 0, and go only while the link is good, so a boot never sends its zeros. The blocks that queue them start at ${table}, with ${ROW_WORDS} words each. The timer is the longest that a pass can take.`,
      text: timerOn(timer, longestMs(port, pass)),
    },
    {
      comment: "This rung waits for a status block that has new answers after the writes were queued.",
      text: branch(
        `LEQ ${next} ${last} MOV ${port.responses} ${mark}`,
        `XIC ${waiting} NEQ ${port.responses} ${mark} ${branch(`MOV ${port.responses} ${mark}`, `OTU ${waiting}`)}`,
      ),
    },
    {
      comment: "Once the status block after the first pass has come, so have the error codes of that pass.",
      text: `XIC ${link.good} XIC ${passed} ${branch(`XIO ${waiting}`, `XIC ${tried}`)} OTE ${tried}`,
    },
    {
      comment:
        "The queue goes ahead of the polls, so the writes are queued again only after a whole pass. Raise the number and the timer if you add commands.",
      text: series(
        branch(
          `XIO ${link.good} OTU ${passed}`,
          `XIC ${link.good} GRT ${next} ${last} ${branch(answered, `XIC ${timer}/DN`)} OTL ${passed}`,
        ),
        branch(
          `MOV ${first} ${next}`,
          ...[...new Set([mark, start])].map((word) => `MOV ${port.responses} ${word}`),
          `OTL ${waiting}`,
          `RES ${timer}`,
        ),
      ),
    },
  ];
  return { beforeWrite, tried, rungs };
}

function controlBlocks(port: 1 | 2, commands: readonly number[]): number[] {
  const words: number[] = [];
  for (let at = 0; at < commands.length; at += COMMANDS_PER_BLOCK) {
    const some = commands.slice(at, at + COMMANDS_PER_BLOCK);
    const id = portBlockId({ kind: "commandControl", port: port === 1 ? 0 : 1, index: some.length - 1 });
    words.push(id, ...some, ...Array<number>(COMMANDS_PER_BLOCK - some.length).fill(0));
  }
  return words;
}
