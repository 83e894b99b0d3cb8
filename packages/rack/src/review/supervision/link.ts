import {
  BlockId,
  type Command,
  type Configuration,
  DATA_WORDS,
  portBlockId,
  portStatusOffsets,
  READ_DATA_OFFSET,
} from "@mvi71/module";
import { type Allocator, wordAfter } from "./allocator.js";
import { answersSince, COUNTER_MASK, longestMs, polledCommands, type WatchedPort } from "./port-progress.js";
import { branch, type NewRung, series, timerOn, transferBit } from "./rung-text.js";

/** Four of the cycles that the module itself counts as failed. */
const DEFAULT_TIMEOUT_MS = 2000;
const FIRST_COMMAND_BLOCK = portBlockId({ kind: "commandList", port: 0, index: 0 });

/** The handshake that a ladder has, and what it configures the module to do. */
interface Handshake {
  /** The first word of the BTR's data, which is the read block's ID and so changes with each new block. */
  readonly readBuffer: string;
  /** The control blocks of the BTR and the BTW, such as BT20:0 or N7:100. */
  readonly readControl: string;
  readonly writeControl: string;
  readonly configuration: Configuration;
  /** The command lists of port 1 and port 2. */
  readonly commands: readonly [readonly Command[], readonly Command[]];
  /** How long the blocks may pause before the link is bad. */
  readonly timeoutMs?: number | undefined;
  /** The start of each symbol. */
  readonly prefix?: string | undefined;
}

export interface Link {
  /** On while blocks cross both ways, and what they carry has been polled since they began to. */
  readonly good: string;
  /** They must be scanned in every scan, in this order, and may stand before or after the handshake. */
  readonly rungs: readonly NewRung[];
  readonly readBuffer: string;
  readonly writeControl: string;
  readonly prefix: string;
  readonly ports: readonly WatchedPort[];
}

/**
 * Writes rungs that watch a block transfer handshake from outside, and change nothing in it. After a boot or a
 * break, the link is good only when every master has been through its list, and a whole round of blocks has
 * crossed after that.
 */
export function superviseLink(free: Allocator, handshake: Handshake): Link {
  const { readBuffer, readControl, writeControl, configuration } = handshake;
  const { prefix = "MCM", timeoutMs = DEFAULT_TIMEOUT_MS } = handshake;
  const requestedId = wordAfter(readBuffer, 1);
  const good = free.bit(`${prefix}_LINK_OK`, "The module's data is live");
  const flowing = free.bit(`${prefix}_FLOWING`, "Data blocks are crossing");
  const answered = free.bit(`${prefix}_ANSWERED`, "A BTW is done since the last block");
  const lastId = free.word(`${prefix}_LAST_ID`, "ID of the last read block");
  const rounds = free.word(`${prefix}_ROUNDS`, "Status blocks since all was polled");
  const quiet = free.timer(`${prefix}_QUIET`, "Time since the last block");
  const ports = watchPorts(free, handshake, prefix);
  const pass = firstPass(free, ports, { flowing, rounds, prefix });
  const statusBlocks = statusBlocksNeeded(configuration);

  const onStatus = branch(
    ...ports.map(({ number, responses }) => {
      const offset = READ_DATA_OFFSET + portStatusOffsets(number === 1 ? 0 : 1).commandResponses;
      return `AND ${wordAfter(readBuffer, offset)} ${COUNTER_MASK} ${responses}`;
    }),
    `LES ${rounds} ${statusBlocks} ADD ${rounds} 1 ${rounds}`,
  );
  const failed = branch(...[readControl, writeControl].map((control) => `XIC ${transferBit(control, "ER")}`));
  const rungs: NewRung[] = [
    {
      title: "Link supervision",
      comment:
        "A read block counts only after a good write, because reads still trickle in while writes fail.",
      text: `XIC ${transferBit(writeControl, "DN")} OTL ${answered}`,
    },
    {
      comment: "Each new block resets the watchdog. The status block ends a round of read blocks.",
      text: series(
        `NEQ ${readBuffer} ${lastId} XIC ${answered}`,
        branch(
          `MOV ${readBuffer} ${lastId}`,
          `OTU ${answered}`,
          `RES ${quiet}`,
          `EQU ${readBuffer} ${BlockId.status} ${onStatus}`,
        ),
      ),
    },
    { comment: "The watchdog runs out when the blocks stop.", text: timerOn(quiet, timeoutMs) },
    {
      comment:
        "No data is flowing on the first scan, after the watchdog runs out, or while the module asks for its configuration, as it does after a boot.",
      text: series(
        `XIO S:1/15 XIO ${quiet}/DN`,
        branch(`LES ${requestedId} ${FIRST_COMMAND_BLOCK}`, `GRT ${requestedId} ${BlockId.configuration}`),
        `OTE ${flowing}`,
      ),
    },
    ...(pass?.rungs ?? []),
    {
      comment: "The blocks must then go all the way round, both ways, with no transfer in error.",
      text: series(branch(`XIO ${pass?.polled ?? flowing}`, `XIO ${good} ${failed}`), `CLR ${rounds}`),
    },
    {
      comment: "Now the processor has real readings, and the module has the processor's data.",
      text: `GEQ ${rounds} ${statusBlocks} OTE ${good}`,
    },
  ];
  return { good, rungs, readBuffer, writeControl, prefix, ports };
}

function watchPorts(free: Allocator, { configuration, commands }: Handshake, prefix: string): WatchedPort[] {
  return ([1, 2] as const).flatMap((number) => {
    const [config, list] = [configuration.ports[number - 1]!, commands[number - 1]!];
    if (config.role !== "master" || list.length === 0) return [];
    const responses = free.word(`${prefix}_P${number}_ANSWERS`, `Answers that port ${number} has had`);
    return [{ number, config, commands: list, responses }];
  });
}

/** One status block starts the count. Each round after it has every read block, and as many write blocks. */
function statusBlocksNeeded({ backplane: { readCount, writeCount } }: Configuration): number {
  const cyclesPerRound = Math.ceil(readCount / DATA_WORDS) + 2;
  return 1 + Math.max(1, Math.ceil(Math.ceil(writeCount / DATA_WORDS) / cyclesPerRound));
}

interface FirstPass {
  /** On once every polled command has been tried since the blocks began to flow. */
  readonly polled: string;
  readonly rungs: readonly NewRung[];
}

/** A boot clears the error list too, so a command that has not been tried yet looks like one that succeeded. */
function firstPass(
  free: Allocator,
  all: readonly WatchedPort[],
  { flowing, rounds, prefix }: Readonly<Record<"flowing" | "rounds" | "prefix", string>>,
): FirstPass | undefined {
  const ports = all
    .filter((port) => polledCommands(port).length > 0)
    .map((port) => ({
      ...port,
      mark: free.word(`${prefix}_P${port.number}_START`, `Port ${port.number} answers when data began`),
    }));
  if (ports.length === 0) return undefined;
  const counting = free.bit(`${prefix}_COUNTING`, "Answers are being counted");
  const polled = free.bit(`${prefix}_POLLED`, "Every command has been tried");
  const timer = free.timer(`${prefix}_FIRST_PASS`, "Longest pass of the command list");
  const longest = Math.max(...ports.map((port) => longestMs(port, polledCommands(port))));
  const answers = ports.map((port) => answersSince(port, port.mark, polledCommands(port).length));
  const marks = ports.map(({ responses, mark }) => `MOV ${responses} ${mark}`);
  return {
    polled,
    rungs: [
      {
        comment:
          "A boot leaves zeros in the module, and stopped ports leave old values. So answers are counted from the first status block after data began to flow.",
        text: branch(
          `XIO ${flowing} OTU ${counting}`,
          `XIC ${flowing} XIO ${counting} GRT ${rounds} 0 ${branch(...marks, `OTL ${counting}`)}`,
        ),
      },
      {
        comment:
          "This is the longest that a pass of the command list can take. Lengthen it if you add commands.",
        text: `XIC ${counting} XIO ${polled} ${timerOn(timer, longest)}`,
      },
      {
        comment:
          "The pass is over when there are as many answers as polled commands, or when the timer runs out. Raise the number if you add commands.",
        text: series(
          `XIC ${counting}`,
          branch(series(...answers), `XIC ${timer}/DN`, `XIC ${polled}`),
          `OTE ${polled}`,
        ),
      },
    ],
  };
}
