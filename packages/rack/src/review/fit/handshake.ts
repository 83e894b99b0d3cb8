import {
  BLOCK_WORDS,
  BlockId,
  COMMAND_FIELDS,
  COMMAND_WORDS,
  CONFIG_WORD_COUNT,
  DATA_WORDS,
  LAST_DATA_BLOCK,
  MAX_COMMANDS,
  portBlockId,
  READ_DATA_OFFSET,
  STATUS_WORD_COUNT,
  WRITE_DATA_OFFSET,
} from "@mvi71/module";
import { inWords } from "../../base/lists.js";
import type { Slot } from "../../hardware/backplane/slot.js";
import { type Allocator, branch, type NewRung, wordAfter } from "../supervision/index.js";
import type { ModuleSetup } from "./module-setup.js";

/** A data file ends at element 999, so it holds this many whole blocks. */
const BLOCKS_PER_FILE = 16;
const FILE_WORDS = BLOCKS_PER_FILE * DATA_WORDS;
const WORDS_PER_ROW = 10;
/** For the backplane set-up and for each port. */
const CONFIG_ERROR_WORDS = 3;

/** A data file that some blocks in a row are copied to or from. */
interface Pages {
  readonly file: string;
  readonly firstId: number;
  readonly words: number;
}

/** The data files and words that the handshake moves. */
export class Handshake {
  readonly configFile: string;
  /** Of the ports that have commands. */
  readonly commandLists: readonly (Pages & { readonly port: number })[];
  readonly areas: Readonly<Record<"read" | "write", readonly Pages[]>>;
  readonly readBuffer: string;
  readonly writeBuffer: string;
  readonly readControl: string;
  readonly writeControl: string;
  readonly warmBoot: string;
  readonly status: string;
  /** The first of the commands' error codes, as they stood at the end of the last round of blocks. */
  readonly errors: string;
  private readonly configErrors: string;

  constructor(
    private readonly free: Allocator,
    private readonly setup: ModuleSetup,
    private readonly prefix: string,
  ) {
    const { configuration, requests } = setup;
    this.configFile = this.filledFile([...configuration.words], CONFIG_WORD_COUNT);
    free.label(`${this.configFile}:0`, `${prefix}_CONFIG`, "The module's configuration");
    this.commandLists = ([1, 2] as const).flatMap((port) => this.commandList(port));
    const { readCount, writeCount } = configuration.backplane;
    this.areas = { read: this.area(readCount), write: this.area(writeCount) };
    const words = (count: number, name: string, description: string): string =>
      free.label(free.elements("N", count, "handshake"), `${prefix}_${name}`, description);
    this.readBuffer = words(BLOCK_WORDS, "READ_BLOCK", "The block that the BTR reads");
    this.writeBuffer = words(BLOCK_WORDS, "WRITE_BLOCK", "The block that the BTW writes");
    this.status = words(STATUS_WORD_COUNT, "STATUS", "The module's status words");
    this.configErrors = words(CONFIG_ERROR_WORDS, "CONFIG_ERRORS", "Why the configuration was refused");
    this.errors = free.elements("N", requests.length, "handshake");
    this.readControl = free.label(free.elements("BT", 1), `${prefix}_BTR`, "Reads from the module");
    this.writeControl = free.label(free.elements("BT", 1), `${prefix}_BTW`, "Writes to the module");
    this.warmBoot = free.bit(`${prefix}_WARM_BOOT`, "Set to have the module read its configuration");
  }

  /** The data table address of a word of the read area or the write area. */
  wordOf(area: "read" | "write", offset: number): string {
    return `${this.areas[area][Math.floor(offset / FILE_WORDS)]!.file}:${offset % FILE_WORDS}`;
  }

  /** @param beforeWrite Legs that may replace the block just before it is written. */
  rungs({ rack, group, module }: Slot, beforeWrite: readonly string[]): NewRung[] {
    const { free, prefix, readBuffer, writeBuffer, readControl, writeControl, warmBoot } = this;
    const arrived = free.bit(`${prefix}_NEW_BLOCK`, "A block arrived in this scan");
    const oneShot = free.bit(`${prefix}_BTR_ONS`, "One-shot for a new block");
    const pointer = free.word(`${prefix}_POINTER`, "Where a block starts in its file");
    const slot = `${rack.toString(8).padStart(3, "0")} ${group} ${module}`;
    const [readData, writeData] = [
      wordAfter(readBuffer, READ_DATA_OFFSET),
      wordAfter(writeBuffer, WRITE_DATA_OFFSET),
    ];
    const requestedId = wordAfter(readBuffer, 1);
    const onBlock = (comment: string, ...legs: string[]): NewRung => ({
      comment,
      text: `XIC ${arrived} ${branch(...legs)}`,
    });
    const stores = this.areas.read.flatMap((pages) =>
      pagedCopies(pages, readBuffer, pointer, (at, count) => `COP #${readData} #${at} ${count}`),
    );
    const fills = (pages: Pages): string[] =>
      pagedCopies(pages, writeBuffer, pointer, (at, count) => `COP #${at} #${writeData} ${count}`);
    const onStatus = branch(
      `COP #${readData} #${this.status} ${STATUS_WORD_COUNT}`,
      `COP #${this.wordOf("read", 0)} #${this.errors} ${this.setup.requests.length}`,
      `FLL 0 #${this.configErrors} ${CONFIG_ERROR_WORDS}`,
    );
    return [
      {
        title: "Block transfers",
        comment:
          "A read starts whenever no transfer is under way, so the cycle starts again after one that ends in ER.",
        text: `XIO ${readControl}/EN XIO ${writeControl}/EN BTR ${slot} ${readControl} ${readBuffer} ${BLOCK_WORDS} No`,
      },
      {
        comment: "Each block is stored once and answered once. If the answer fails, the module asks again.",
        text: `XIC ${readControl}/DN ONS ${oneShot} OTE ${arrived}`,
      },
      onBlock("A data block holds 60 words of the read area.", ...stores),
      onBlock(
        "The status block ends a round. Only now are the error codes passed on, because the data that they vouch for has all arrived.",
        `EQU ${readBuffer} ${BlockId.status} ${onStatus}`,
      ),
      onBlock(
        "The module wants its configuration. The three words say what was wrong with the last one.",
        `EQU ${readBuffer} ${BlockId.configurationRequest} COP #${readData} #${this.configErrors} ${CONFIG_ERROR_WORDS}`,
      ),
      onBlock(
        "The answer is the block that the module asked for.",
        `MOV ${requestedId} ${writeBuffer}`,
        `FLL 0 #${writeData} ${BLOCK_WORDS - WRITE_DATA_OFFSET}`,
        ...this.areas.write.flatMap(fills),
      ),
      onBlock(
        `The module reads ${inWords([this.configFile, ...this.commandLists.map(({ file }) => file)])} only when it boots. After a change, set ${warmBoot}.`,
        `EQU ${writeBuffer} ${BlockId.configuration} ${branch(`COP #${this.configFile}:0 #${writeData} ${CONFIG_WORD_COUNT}`, `OTU ${warmBoot}`)}`,
        ...this.commandLists.flatMap(fills),
      ),
      onBlock(
        "A warm boot takes the place of a data block. Its bit stays on until the module has booted.",
        `XIC ${warmBoot} LIM ${BlockId.status} ${writeBuffer} ${LAST_DATA_BLOCK} MOV ${BlockId.warmBoot} ${writeBuffer}`,
      ),
      onBlock(
        beforeWrite.length > 0
          ? "When the write commands are due, a block that queues them goes in place of a data block."
          : "The answer goes to the module.",
        ...beforeWrite,
        `BTW ${slot} ${writeControl} ${writeBuffer} ${BLOCK_WORDS} No`,
      ),
    ];
  }

  private commandList(port: 1 | 2): Handshake["commandLists"] {
    const values = this.setup.requests
      .filter((request) => request.port === port)
      .flatMap(({ command }) =>
        Array.from({ length: COMMAND_WORDS }, (_, at) => {
          const field = COMMAND_FIELDS[at];
          return field ? (command[field.key] << 16) >> 16 : 0;
        }),
      );
    if (values.length === 0) return [];
    const words = Math.min(inWholeBlocks(values.length), MAX_COMMANDS * COMMAND_WORDS);
    const file = this.filledFile(values, words);
    this.free.label(`${file}:0`, `${this.prefix}_P${port}_COMMANDS`, `The command list of port ${port}`);
    return [
      {
        port,
        file,
        words,
        firstId: portBlockId({ kind: "commandList", port: port === 1 ? 0 : 1, index: 0 }),
      },
    ];
  }

  private area(count: number): Pages[] {
    return Array.from({ length: Math.ceil(count / FILE_WORDS) }, (_, index) => {
      const words = inWholeBlocks(Math.min(FILE_WORDS, count - index * FILE_WORDS));
      return { file: this.free.dataFile("N", words), firstId: 1 + index * BLOCKS_PER_FILE, words };
    });
  }

  /** The values go in rows of ten, so that a rack file shows one command on each line. */
  private filledFile(values: readonly number[], length: number): string {
    const file = this.free.dataFile("N", length);
    for (let at = 0; at < values.length; at += WORDS_PER_ROW)
      this.free.data[`${file}:${at}`] = values.slice(at, at + WORDS_PER_ROW);
    return file;
  }
}

function inWholeBlocks(words: number): number {
  return Math.ceil(words / DATA_WORDS) * DATA_WORDS;
}

/** Legs that copy the part of a file which the ID in `id` names. The last block of a full command list is short. */
function pagedCopies(
  { file, firstId, words }: Pages,
  id: string,
  pointer: string,
  copy: (at: string, count: number) => string,
): string[] {
  const whole = Math.floor(words / DATA_WORDS);
  const rest = words % DATA_WORDS;
  const paged = branch(
    `CPT ${pointer} ( ${id} - ${firstId} ) * ${DATA_WORDS}`,
    copy(`${file}:[${pointer}]`, DATA_WORDS),
  );
  return [
    whole === 1
      ? `EQU ${id} ${firstId} ${copy(`${file}:0`, DATA_WORDS)}`
      : `LIM ${firstId} ${id} ${firstId + whole - 1} ${paged}`,
    ...(rest > 0 ? [`EQU ${id} ${firstId + whole} ${copy(`${file}:${words - rest}`, rest)}`] : []),
  ];
}
