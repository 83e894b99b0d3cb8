import { BlockId } from "../blocks/block-ids.js";
import { CONFIG_WORD_ADDRESSES, describeConfigWord } from "../configuration/config-layout.js";
import { describeCommandWord } from "../master/describe-command.js";
import { describeStatusWord } from "../status/status-words.js";
import { signed, type WordDescription } from "../words.js";
import {
  COMMAND_LIST_ADDRESSES,
  COMMAND_LIST_WORDS,
  CONTROL_REGISTER,
  PORT_INDEXES,
  STATUS_ADDRESS,
} from "./database-map.js";

const CONTROL_MEANINGS: Readonly<Record<number, string>> = {
  0: "idle",
  [BlockId.sendConfiguration]: "send the configuration to the processor, then warm boot",
  [BlockId.warmBoot]: "warm boot",
  [BlockId.coldBoot]: "cold boot",
  [-1]: "the general configuration did not reach the processor",
  [-2]: "the port 1 command list did not reach the processor",
  [-3]: "the port 2 command list did not reach the processor",
};

/** Undefined for user data and unused words. A word of a command is described for `commandFunction`, if that is given. */
export function describeDatabaseWord(
  address: number,
  value: number,
  commandFunction?: number,
): WordDescription | undefined {
  if (address === CONTROL_REGISTER) {
    return { name: "Command Code", meaning: CONTROL_MEANINGS[signed(value)] ?? "no such command" };
  }
  for (const port of PORT_INDEXES) {
    const offset = address - COMMAND_LIST_ADDRESSES[port];
    const word =
      offset < COMMAND_LIST_WORDS ? describeCommandWord(offset, value, commandFunction) : undefined;
    if (word) return { ...word, name: `Port ${port + 1} ${word.name}` };
  }
  return (
    describeConfigWord(CONFIG_WORD_ADDRESSES.indexOf(address), value) ??
    describeStatusWord(address - STATUS_ADDRESS, value)
  );
}
