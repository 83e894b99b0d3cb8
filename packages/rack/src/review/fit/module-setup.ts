import {
  BACKPLANE_LAYOUT,
  BAUD_CODES,
  characterMs,
  type Command,
  CONFIG_WORD_COUNT,
  type Configuration,
  DATA_WORDS,
  Enable,
  isBitTable,
  PARITIES,
  parseConfiguration,
  PORT_LAYOUTS,
  type PortConfig,
  PortType,
  PROTOCOLS,
  type SerialSettings,
  USER_WORDS,
} from "@mvi71/module";
import { InputError } from "../../base/input-error.js";
import type { SlavePlan } from "../../hardware/field/slave-network.js";
import type { Request } from "./merge-points.js";

export const BITS_PER_WORD = 16;
/** The ports stop 5 s after the last block, so that a device's own watchdog can tell that the processor is gone. */
const FAIL_COUNT = 10;
const RETRY_COUNT = 1;
const SHORTEST_TIMEOUT_MS = 500;
/** A reply has an address, a function, a length and a checksum besides its data. */
const REPLY_FRAMING_BYTES = 5;
const NO_POINTER = -1;

/** A request with its place in the module. */
export interface PlacedRequest extends Request {
  /** Its number in its port's list. */
  readonly index: number;
  /** Where its data starts, in words from the start of the read area or the write area. */
  readonly offset: number;
  readonly command: Command;
}

export interface ModuleSetup {
  readonly configuration: Configuration;
  /** Port 1's, then port 2's. The read area starts with their error codes, in this order. */
  readonly requests: readonly PlacedRequest[];
}

export interface Line {
  readonly settings: SerialSettings;
  /** The devices on it that the rack file describes. */
  readonly devices: readonly SlavePlan[];
}

export function wordCountOf({ table, count }: Request): number {
  return isBitTable(table) ? Math.ceil(count / BITS_PER_WORD) : count;
}

export function setUpModule(requests: readonly Request[], lines: readonly [Line, Line]): ModuleSetup {
  const offsets = new Map<Request, number>();
  const having = (access: Request["access"]): Request[] => requests.filter((one) => one.access === access);
  // The error codes come first, so that a code never crosses later than the data that it vouches for.
  const readCount = packArea(having("read"), requests.length, offsets);
  const writeCount = packArea(having("write"), 0, offsets);
  // A bit's address is 16 times its word's, so the shorter area goes first to keep those addresses low.
  const starts = readCount <= writeCount ? { read: 0, write: readCount } : { read: writeCount, write: 0 };
  const placed = requests.map((request): PlacedRequest => {
    const offset = offsets.get(request)!;
    const index = requests.filter(({ port }) => port === request.port).indexOf(request);
    return { ...request, index, offset, command: commandOf(request, starts[request.access] + offset) };
  });
  refuseFullDatabase(placed, starts, readCount + writeCount);

  const words = new Int16Array(CONFIG_WORD_COUNT);
  const store = (layout: typeof BACKPLANE_LAYOUT, values: Readonly<Record<string, unknown>>): void => {
    for (const { key, offset } of layout) words[offset] = Number(values[key] ?? 0);
  };
  store(BACKPLANE_LAYOUT, {
    writeStart: starts.write,
    writeCount,
    readStart: starts.read,
    readCount,
    failCount: FAIL_COUNT,
    errorStatusPointer: NO_POINTER,
  } satisfies Configuration["backplane"]);
  lines.forEach((line, index) => {
    const own = requests.filter(({ port }) => port === index + 1);
    store(PORT_LAYOUTS[index]!, portWords(line, own, starts.read + requests.indexOf(own[0]!)));
  });
  return { configuration: parseConfiguration(words), requests: placed };
}

/** Puts each request in the first block that has room for all of it, and returns the length of the area. */
function packArea(requests: readonly Request[], reserved: number, offsets: Map<Request, number>): number {
  const filled = Array.from({ length: Math.ceil(reserved / DATA_WORDS) }, (_, block) =>
    Math.min(DATA_WORDS, reserved - block * DATA_WORDS),
  );
  let length = reserved;
  for (const request of requests.toSorted(
    (a, b) => Number(isBitTable(b.table)) - Number(isBitTable(a.table)),
  )) {
    const count = wordCountOf(request);
    let block = filled.findIndex((words) => words + count <= DATA_WORDS);
    if (block < 0) block = filled.push(0) - 1;
    offsets.set(request, block * DATA_WORDS + filled[block]!);
    filled[block]! += count;
    length = Math.max(length, block * DATA_WORDS + filled[block]!);
  }
  return length;
}

function commandOf(request: Request, databaseWord: number): Command {
  const { access, table, count, swap, slave, address } = request;
  return {
    // The ladder queues the writes, so the list must not send them by itself.
    enable: access === "read" ? Enable.continuous : Enable.disabled,
    internalAddress: databaseWord * (isBitTable(table) ? BITS_PER_WORD : 1),
    pollIntervalS: 0,
    count,
    swap,
    slave,
    function: request.function,
    deviceAddress: address,
    floats: false,
  };
}

function refuseFullDatabase(
  requests: readonly PlacedRequest[],
  starts: Readonly<Record<Request["access"], number>>,
  needed: number,
): void {
  const outside = requests.find((one) => starts[one.access] + one.offset + wordCountOf(one) > USER_WORDS);
  if (!outside) return;
  const message = `There are too many points: they would take ${needed} words of the module's database, which has ${USER_WORDS}. This row is the first that does not fit. Remove some, or fit a second module for them.`;
  throw new InputError([{ ...outside.points[0]!.place, message }]);
}

function portWords(
  { settings, devices }: Line,
  requests: readonly Request[],
  errorPointer: number,
): Partial<PortConfig> {
  if (requests.length === 0) return { enable: 0 };
  const polled = devices.filter(({ id }) => requests.some(({ slave }) => slave === id));
  const replyBytes = REPLY_FRAMING_BYTES + 2 * Math.max(0, ...requests.map(wordCountOf));
  const replyMs = replyBytes * characterMs(settings) * (settings.protocol === "ascii" ? 2 : 1);
  const slowestMs = replyMs + Math.max(0, ...polled.map(({ delayMs = 0 }) => delayMs));
  return {
    enable: 1,
    type: PortType.master,
    protocol: PROTOCOLS.indexOf(settings.protocol),
    baudCode: [...BAUD_CODES].find(([, baud]) => baud === settings.baud)![0],
    parity: PARITIES.indexOf(settings.parity),
    dataBits: settings.dataBits,
    stopBits: settings.stopBits,
    commandCount: requests.length,
    minCommandDelayMs: Math.ceil(Math.max(0, ...polled.map(({ quirks }) => quirks?.restMs ?? 0))),
    commandErrorPointer: errorPointer,
    responseTimeoutMs: Math.max(SHORTEST_TIMEOUT_MS, Math.ceil(2 * slowestMs)),
    retryCount: RETRY_COUNT,
    // A command that a suspension skips keeps its last error code, which may be 0.
    errorDelayCount: 0,
  };
}
