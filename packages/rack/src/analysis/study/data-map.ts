import {
  DATA_WORDS,
  dataFunction,
  Enable,
  READ_DATA_OFFSET,
  replyIndexOf,
  signedWord,
  storesCommandErrors,
  swapsBytes,
  valueCount,
} from "@mvi71/module";
import { WHOLE_WORD } from "@mvi71/plc-sim";
import type { Rack } from "../../hardware/rack/rack.js";
import type { PortNumber } from "../../hardware/rack-event.js";
import { holds, placesIn } from "../../inspect/ranges.js";
import type { LadderGraph } from "../ladder/graph.js";
import { type Reader, readersOf } from "../ladder/readers.js";
import type { ListedCommand, Setup } from "./setup.js";

/** One register or bit of a slave that a command moves, and the ladder's end of it. */
export interface DataValue {
  /** Such as `port1.slave5.holding:700`. */
  readonly point: string;
  readonly address: number;
  readonly databaseWord: number;
  /** The block that carries it, if it is in the area that crosses the backplane. */
  readonly block: number | undefined;
  /** Its word in the data table, if the ladder keeps it, and its bits of that word. */
  readonly at: number | undefined;
  readonly mask: number;
  /** For a polled value: where the ladder first has it, which may be the BTR's buffer, and what acts on it. */
  readonly source: number | undefined;
  readonly readers: readonly Reader[];
}

/** A command that the module's list sends. */
export interface DataPath {
  readonly module: string;
  readonly port: PortNumber;
  /** As points name it. */
  readonly portName: string;
  readonly index: number;
  readonly slave: number;
  readonly table: "holding" | "input" | "coil" | "discrete";
  readonly reads: boolean;
  readonly isContinuous: boolean;
  /** It has Enable 0, and goes only when the ladder queues it. */
  readonly isQueued: boolean;
  /** It is in no list, and goes when the ladder sends an event block. Its index is -1. */
  readonly isEvent: boolean;
  readonly isEnron: boolean;
  readonly swapsBytes: boolean;
  readonly intervalMs: number;
  /** How long the command takes to fail, with all its retries. */
  readonly patienceMs: number;
  /** Where the ladder gets its error code. */
  readonly errorAt: number | undefined;
  readonly values: readonly DataValue[];
}

/** Turns a slave's register into the data table's word, or back. */
export function throughSwap(path: DataPath, value: number): number {
  return signedWord(path.swapsBytes ? ((value & 0xff) << 8) | ((value >> 8) & 0xff) : value);
}

export function hasSlave(rack: Rack, { module, port, slave }: DataPath): boolean {
  const { slaves } = rack.module(module).port(port);
  return slave > 0 && (slaves.answersEveryAddress || slaves.all.some(({ id }) => id === slave));
}

/** A simulated slave answers it without an error. */
export function isSimulated(ran: Rack, path: DataPath): boolean {
  return hasSlave(ran, path) && errorOf(ran, path) === 0;
}

/** The module keeps no error code and no count for an event. */
export function errorOf(rack: Rack, { module, port, index, isEvent }: DataPath): number {
  return isEvent ? 0 : rack.module(module).port(port).device.commandError(index);
}

export function successesOf(rack: Rack, { module, port, index, isEvent }: DataPath): number {
  return isEvent ? 0 : rack.module(module).port(port).device.commandSuccesses(index);
}

/** The commands that a module's lists send. `picks` may choose others, such as those that only the ladder queues. */
export function dataPathsOf(
  setup: Setup,
  graph: LadderGraph,
  picks = (command: ListedCommand): boolean => command.runs,
): DataPath[] {
  return setup.commands.filter(picks).map((command): DataPath => {
    const { index, slave, reads, port } = command;
    const { config, wired } = setup.ports[port - 1]!;
    const errorWord = config.commandErrorPointer + index;
    const hasErrorWord =
      !command.isEvent && storesCommandErrors(config.commandErrorPointer) && holds(setup.readArea, errorWord);
    const errorAt = hasErrorWord ? setup.locateReadWord(errorWord) : undefined;
    return {
      module: setup.module.name,
      port,
      portName: wired.name,
      index,
      slave,
      table: dataFunction(command.function)!.table,
      reads,
      isContinuous: command.enable === Enable.continuous && !command.isEvent,
      isQueued: !command.runs || command.isEvent,
      isEvent: command.isEvent,
      isEnron: command.floats,
      swapsBytes: swapsBytes(command),
      intervalMs: command.pollIntervalS * 1000,
      patienceMs: (config.retryCount + 1) * (config.responseTimeoutMs + config.minCommandDelayMs),
      errorAt,
      values: placesIn({ start: 0, count: valueCount(command) }).map((place) =>
        dataValue(setup, graph, command, place),
      ),
    };
  });
}

/** Where the register or bit that lies `place` places into a command's data is found at each stage. */
export function locateValue(
  setup: Setup,
  command: ListedCommand,
  place: number,
): Pick<DataValue, "address" | "databaseWord" | "block" | "at" | "mask"> {
  const { movesBits, reads } = command;
  const address =
    command.deviceAddress + (command.floats ? place >> 1 : replyIndexOf(command, place, valueCount(command)));
  const internal = command.internalAddress + place;
  const databaseWord = movesBits ? internal >> 4 : internal;
  const mask = movesBits ? 1 << (internal & 15) : WHOLE_WORD;
  const area = reads ? setup.readArea : setup.writeArea;
  const block = holds(area, databaseWord)
    ? Math.floor((databaseWord - area.start) / DATA_WORDS) + 1
    : undefined;
  const at = block && (reads ? setup.locateReadWord : setup.locateWriteWord)(databaseWord);
  return { address, databaseWord, block, at, mask };
}

function dataValue(setup: Setup, graph: LadderGraph, command: ListedCommand, place: number): DataValue {
  const { reads, port, slave } = command;
  const { address, databaseWord, block, at, mask } = locateValue(setup, command, place);
  const inArea = databaseWord - setup.readArea.start;
  // A ladder may work on a word where the BTR left it, and keep no copy.
  const received = reads && block !== undefined ? setup.log.received.get(block) : undefined;
  const inBlock = READ_DATA_OFFSET + (inArea % DATA_WORDS);
  const source = reads
    ? (at ?? (received?.words[inBlock]?.isUsed ? received.buffer + inBlock : undefined))
    : undefined;
  const readers = source === undefined ? [] : readersOf(graph, source, at === undefined);
  const acting = readers.flatMap((reader) =>
    reader.mask & mask ? [{ ...reader, mask: reader.mask & mask }] : [],
  );
  return {
    point: `${setup.module.port(port).name}.slave${slave}.${dataFunction(command.function)!.table}:${address}`,
    address,
    databaseWord,
    block,
    at,
    mask,
    source,
    readers: acting,
  };
}
