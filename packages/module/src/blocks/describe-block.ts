import { MAX_COMMANDS } from "../database/database-map.js";
import { parseCommand } from "../master/command.js";
import { describeCommand } from "../master/describe-command.js";
import { SLAVE_ADDRESSES } from "../master/slave-table.js";
import { counted, hex, listed, unsigned } from "../words.js";
import {
  BlockId,
  DATA_WORDS,
  isPassThroughId,
  LAST_DATA_BLOCK,
  type PortBlock,
  portBlock,
} from "./block-ids.js";
import { COMMANDS_PER_BLOCK } from "./command-blocks.js";
import { commandIndexes, eventCommandWords, listedSlaves } from "./control-blocks.js";

const WRITE_NAMES: Readonly<Record<number, string>> = {
  [BlockId.empty]: "empty",
  [BlockId.status]: "empty",
  [BlockId.configuration]: "configuration",
  [BlockId.configurationBack]: "asks for or acknowledges the configuration",
  [BlockId.sendConfiguration]: "asks for the configuration",
  [BlockId.warmBoot]: "warm boot",
  [BlockId.coldBoot]: "cold boot",
};

const READ_NAMES: Readonly<Record<number, string>> = {
  [BlockId.empty]: "empty",
  [BlockId.status]: "status",
  [BlockId.configurationBack]: "configuration sent back",
};

/** One line for a trace, such as "block 1 (read data 0-59), asks for 2". */
export function describeBlock(direction: "read" | "write", words: Int16Array): string {
  const id = words[0] ?? 0;
  if (direction === "write") return `block ${id} (${describeWrite(id, words) ?? "unknown"})`;
  return `block ${id} (${describeRead(id, words) ?? "unknown"}), asks for ${words[1] ?? 0}`;
}

/** Names a block by its ID alone, such as "block 1 (read data 0-59)". */
export function blockName(direction: "read" | "write", id: number): string {
  if (direction === "read" && id === BlockId.configurationRequest)
    return `block ${id} (configuration request)`;
  const name =
    (direction === "read" ? READ_NAMES : WRITE_NAMES)[id] ??
    describeData(direction, id) ??
    describeCommandList(id);
  return name ? `block ${id} (${name})` : `block ${id}`;
}

function span(index: number, size: number, total = Infinity): string {
  return `${index * size}-${Math.min(total, (index + 1) * size) - 1}`;
}

function describeData(area: string, id: number): string | undefined {
  return id >= 1 && id <= LAST_DATA_BLOCK ? `${area} data ${span(id - 1, DATA_WORDS)}` : undefined;
}

function describeCommandList(id: number): string | undefined {
  const block = portBlock(id);
  if (block?.kind !== "commandList") return undefined;
  return `port ${block.port + 1} commands ${span(block.index, COMMANDS_PER_BLOCK, MAX_COMMANDS)}`;
}

function describeSlaveStatus({ port, index }: PortBlock): string {
  return `port ${port + 1} status of slaves ${span(index, DATA_WORDS, SLAVE_ADDRESSES)}`;
}

function describeWrite(id: number, words: Int16Array): string | undefined {
  if (isPassThroughId(id)) return "acknowledges pass-through";
  const listBack = describeCommandList(-id);
  if (listBack) return `acknowledges ${listBack}`;
  const block = portBlock(id);
  if (!block) return WRITE_NAMES[id] ?? describeData("write", id);
  const port = `port ${block.port + 1}`;
  switch (block.kind) {
    case "event":
      return `${port} event: ${describeCommand(parseCommand(eventCommandWords(block.index, words)))}`;
    case "disableSlaves":
      return `${port} disable slaves ${listed(listedSlaves(words))}`;
    case "enableSlaves":
      return `${port} enable slaves ${listed(listedSlaves(words))}`;
    case "slaveStatus":
      return `asks for ${describeSlaveStatus(block)}`;
    case "commandControl":
      return `${port} queue commands ${listed(commandIndexes(block.index, words))}`;
    case "commandList":
      return describeCommandList(id);
  }
}

function describeRead(id: number, words: Int16Array): string | undefined {
  if (id === BlockId.configurationRequest) return describeConfigurationRequest(words);
  if (id === BlockId.passMessage) return `pass-through: a message of ${counted(words[2] ?? 0, "byte")}`;
  if (id === BlockId.empty && isPassThroughId(words[1]!)) return describePassThrough(words);
  const listBack = describeCommandList(-id);
  if (listBack) return `${listBack} sent back`;
  const block = portBlock(id);
  return block ? describeReply(block, words[2] ?? 0) : (READ_NAMES[id] ?? describeData("read", id));
}

function describeReply(block: PortBlock, result: number): string | undefined {
  const port = `port ${block.port + 1}`;
  switch (block.kind) {
    case "event":
      return `${port} event ${result ? "queued" : "refused"}`;
    case "disableSlaves":
      return `${port}: ${counted(result, "slave")} disabled`;
    case "enableSlaves":
      return `${port}: ${counted(result, "slave")} enabled`;
    case "slaveStatus":
      return describeSlaveStatus(block);
    case "commandControl":
      return `${port}: ${counted(result, "command")} queued`;
    case "commandList":
      return undefined;
  }
}

function describeConfigurationRequest(words: Int16Array): string {
  const errors = ["module", "port 1", "port 2"].flatMap((part, index) => {
    const errorWord = words[2 + index];
    return errorWord ? [`${part} 0x${hex(errorWord, 4)}`] : [];
  });
  return errors.length > 0 ? `configuration errors: ${errors.join(", ")}` : "configuration request";
}

function describePassThrough([, id, count = 0, address = 0, value = 0]: Int16Array): string {
  if (id === BlockId.passCoil) return `pass-through: bit ${unsigned(address)} = ${value}`;
  const content = { [BlockId.passFloats]: " of floats", [BlockId.passCoils]: " of bits" }[id!] ?? "";
  return `pass-through: ${counted(count, "word")}${content} at ${address}`;
}
