import { existsSync } from "node:fs";
import { expandWildcards, hostPath, InputError } from "@mvi71/rack";
import type { Command } from "commander";

/** Flags that can hold a comma, which PowerShell turns into a space or takes for the end of an argument. */
const LIST_FLAG = /^--(set|print|why|how|trace-point|port[12]|debug-port|channel0|line2?)(=|$)/;
const LIST_ITEM = /^([-+]?[\d.][\da-fx.h+-]*|L\d+(=.*)?|(no-)?echo|[78][NOE][12]|ascii|rtu),?$/i;

/** By what a flag's help calls its value. */
const READERS: Readonly<Record<string, (typed: string) => string | Promise<string>>> = {
  file: hostPath,
  folder: hostPath,
  target: onePath,
  point: withLengthComma,
};

/** The rest of a list would otherwise be taken for the name of a file. */
export function refuseSplitLists(args: readonly string[]): void {
  args.forEach((arg, index) => {
    const [flag, name, joint] = LIST_FLAG.exec(arg) ?? [];
    if (flag === undefined) return;
    const [first, ...after] = [...(joint ? [arg.slice(flag.length)] : []), ...args.slice(index + 1)];
    const end = after.findIndex((item) => !LIST_ITEM.test(item) || existsSync(item));
    const rest = end < 0 ? after : after.slice(0, end);
    if (rest.length === 0) return;
    const list = [first!, ...rest].map((item) => item.replace(/,$/, "")).join(",");
    throw new InputError(
      `The list after --${name} arrived as several arguments. Put it in quotes: --${name} "${list}".`,
    );
  });
}

/** Expands the wildcards in a command's arguments, and reads its paths and points as they were typed. */
export async function readAsTyped(command: Command): Promise<void> {
  for (const [index, argument] of command.registeredArguments.entries()) {
    const typed: string | string[] | undefined = command.processedArgs[index];
    if (typed === undefined) continue;
    if (typeof typed !== "string")
      command.processedArgs[index] = (await Promise.all(typed.map(expandWildcards))).flat();
    else command.processedArgs[index] = argument.name() === "folder" ? hostPath(typed) : await onePath(typed);
  }
  for (const option of command.options) {
    const key = option.attributeName();
    const value: unknown = command.getOptionValue(key);
    if (value === undefined) continue;
    const read = READERS[/<([a-z]+)/.exec(option.flags)?.[1] ?? ""];
    if (read)
      command.setOptionValue(
        key,
        await (Array.isArray(value) ? Promise.all(value.map(read)) : read(String(value))),
      );
  }
}

async function onePath(typed: string): Promise<string> {
  const [first, ...others] = await expandWildcards(typed);
  if (others.length === 0) return first!;
  throw new InputError(
    `${typed} matches ${others.length + 1} files, such as ${first} and ${others[0]}. Name one.`,
  );
}

function withLengthComma(text: string): string {
  return text.replace(/^([^=,\s]+) +(L\d+)(?==|$)/i, "$1,$2");
}
