import {
  answerRequest,
  BROADCAST_ADDRESS,
  exceptionReply,
  type FramedMessage,
  frameMessage,
  type Protocol,
  type SerialSettings,
  type SlaveStore,
} from "@mvi71/module";
import { SLAVE_FAULTS } from "../faults/fault-kinds.js";
import type { FaultRequest } from "../faults/fault-request.js";
import { type FaultSwitch, faultSwitches } from "../faults/fault-switch.js";
import type { NamedPoint } from "./named-point.js";
import { countOf, type Quirks, refusalOf } from "./quirks.js";
import type { SlaveMemory } from "./slave-memory.js";
import type { Watchdog } from "./watchdog.js";

export const DEFAULT_REPLY_DELAY_MS = 5;
const DEFAULT_SLOW_DELAY_MS = 2000;
const DEVICE_FAILURE = 4;
const ONE_MICROSECOND = 0.001;

type SlaveFault = (typeof SLAVE_FAULTS)[number];
export type SlaveFaults = Readonly<Record<SlaveFault, FaultSwitch>>;

/** What a technician can set on a device. */
export interface SlaveSetup {
  readonly address: number;
  readonly delayMs: number;
  /** Whatever is left out follows the module's port. */
  readonly serial: Partial<SerialSettings>;
}

export interface SlaveReply {
  readonly message: FramedMessage;
  /** The message's own bytes, unless a fault has spoiled them. */
  readonly bytes: Uint8Array;
  readonly delayMs: number;
}

/** The requests that a device did not hear, as it was resting. */
interface MissedRequests {
  readonly count: number;
  /** The shortest time from the end of its reply to the start of one of them. */
  readonly shortestGapMs: number;
}

/** Gives a stand-in for a slave's memory, which sees what one request reads and writes. */
export type SlaveWatcher = (slave: FieldSlave, address: number, request: Uint8Array) => SlaveStore;

/** A simulated Modbus device. */
export class FieldSlave {
  readonly faults: SlaveFaults = faultSwitches(SLAVE_FAULTS);
  missed: MissedRequests | undefined = undefined;
  /** When its last reply ended. */
  repliedMs = -Infinity;
  watcher: SlaveWatcher | undefined = undefined;

  /**
   * @param id Its address in the rack file, which names it even after its address is changed.
   * @param setup Change it through `SlaveNetwork.setUp`.
   * @param lineFaults Faults that every slave on the line has.
   */
  constructor(
    readonly id: number,
    readonly name: string | undefined,
    public setup: SlaveSetup,
    readonly memory: SlaveMemory,
    private readonly lineFaults: SlaveFaults,
    readonly quirks: Quirks,
    readonly points: readonly NamedPoint[],
    readonly watchdog: Watchdog | undefined,
  ) {}

  /** Whether it is still resting when a request starts. If so, the request is counted as missed. */
  misses(startMs: number): boolean {
    const gapMs = startMs - this.repliedMs;
    if (!this.quirks.restMs || gapMs + ONE_MICROSECOND >= this.quirks.restMs) return false;
    const { count = 0, shortestGapMs = Infinity } = this.missed ?? {};
    this.missed = { count: count + 1, shortestGapMs: Math.min(shortestGapMs, gapMs) };
    return true;
  }

  /** Carries out a request to this slave or to all, and gives the reply if there is one. */
  answer(protocol: Protocol, address: number, request: Uint8Array): SlaveReply | undefined {
    const { faults: own, lineFaults: line } = this;
    if (strike(own.silent, line.silent)) return undefined;
    this.watchdog?.arm();
    const fault = strike(own.exception, line.exception);
    const exception = fault
      ? (fault.code ?? DEVICE_FAILURE)
      : refusalOf(this.quirks, request[0]!, countOf(request))?.exception;
    let pdu =
      exception === undefined
        ? answerRequest(request, this.watcher?.(this, address, request) ?? this.memory)
        : exceptionReply(request[0]!, exception);
    if (address === BROADCAST_ADDRESS) return undefined;
    if (strike(own["wrong-function"], line["wrong-function"])) pdu = withOtherFunction(pdu);
    const message = frameMessage(
      protocol,
      strike(own["wrong-address"], line["wrong-address"]) ? (address % 255) + 1 : address,
      pdu,
    );
    let { bytes } = message;
    if (strike(own["bad-crc"], line["bad-crc"])) bytes = withBadChecksum(protocol, bytes);
    if (strike(own["stray-byte"], line["stray-byte"])) bytes = Uint8Array.of(0, ...bytes);
    const slow = strike(own.slow, line.slow);
    return { message, bytes, delayMs: slow ? (slow.delayMs ?? DEFAULT_SLOW_DELAY_MS) : this.setup.delayMs };
  }
}

function strike(own: FaultSwitch, line: FaultSwitch): FaultRequest | undefined {
  return own.active ? own.strike() : line.active ? line.strike() : undefined;
}

/** Trades 1 with 2, 3 with 4, 5 with 6 and 15 with 16, so that the reply keeps a valid shape. */
function withOtherFunction(pdu: Uint8Array): Uint8Array {
  return pdu.with(0, pdu[0]! % 2 === 1 ? pdu[0]! + 1 : pdu[0]! - 1);
}

function withBadChecksum(protocol: Protocol, frame: Uint8Array): Uint8Array {
  if (protocol === "rtu") return frame.with(-1, frame.at(-1)! ^ 0xff);
  const lastDigit = frame.length - "\r\n".length - 1;
  const zero = "0".charCodeAt(0);
  return frame.with(lastDigit, frame[lastDigit] === zero ? zero + 1 : zero);
}
