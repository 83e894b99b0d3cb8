import {
  STATUS_WORD_COUNT,
  storesCommandErrors,
  storesStatus,
  USER_WORDS,
  type WordRange,
} from "@mvi71/module";
import type { FindingPlace } from "../../inspect/finding.js";
import type { Setup } from "./setup.js";

/** Words that the module fills because a pointer says so. */
interface Report {
  readonly code: "status-pointer" | "error-pointer";
  readonly name: string;
  readonly where: FindingPlace;
  readonly pointer: number;
  /** Undefined if the pointer switches it off. */
  readonly range: WordRange | undefined;
}

export function reportsOf(setup: Setup): Report[] {
  const pointer = setup.configuration.backplane.errorStatusPointer;
  const range = storesStatus(pointer) ? { start: pointer, count: STATUS_WORD_COUNT } : undefined;
  const lists = setup.ports
    .filter(({ commands }) => commands.length > 0)
    .map(({ number, config: { commandErrorPointer: start }, commands, where }): Report => ({
      code: "error-pointer",
      name: `port ${number}'s command error list`,
      where: where("commandErrorPointer"),
      pointer: start,
      range: storesCommandErrors(start)
        ? { start, count: Math.min(commands.length, USER_WORDS - start) }
        : undefined,
    }));
  return [
    {
      code: "status-pointer",
      name: "the status block",
      where: setup.where("errorStatusPointer"),
      pointer,
      range,
    },
    ...lists,
  ];
}

/** The words that the module puts data in: by its read commands, and by its pointers. */
export function moduleFilled(setup: Setup): WordRange[] {
  const reads = setup.commands.filter(({ reads, runs }) => reads && runs);
  return [...reads, ...reportsOf(setup)].flatMap(({ range }) => range ?? []);
}
