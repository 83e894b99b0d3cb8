import { blockName, decodeFrame, describeBlock, describePdu, EXCEPTION_FLAG } from "@mvi71/module";
import { formatDuration } from "../base/duration.js";
import { formatHex } from "../base/hex.js";
import { describeSlot } from "../hardware/backplane/slot.js";
import type {
  FrameEvent,
  HmiEvent,
  RackEvent,
  TransferEvent,
  TransferPhase,
} from "../hardware/rack-event.js";
import { formatValue } from "../hardware/rack/points/point.js";

const TRANSFER_ERRORS: Record<number, string> = { [-5]: "checksum error", [-9]: "timeout" };

const PHASES: Record<TransferPhase, string> = {
  start: "started",
  done: "done",
  stalled: "stalled",
  error: "ended in ER",
  cancelled: "cancelled",
};

/** What a narrow line can do without. */
export interface Omissions {
  /** The module's name before a port or a transfer. */
  readonly module?: boolean;
  readonly bytes?: boolean;
}

/** One line in plain words, without the time. */
export function describeEvent(event: RackEvent, omit: Omissions = {}): string {
  switch (event.kind) {
    case "mode":
      return `processor: ${event.mode}`;
    case "module":
      return `${event.module}: ${event.state}`;
    case "failures":
      return event.failures === 0
        ? `${event.module}: backplane failure count back to 0`
        : `${event.module}: backplane failure ${event.failures} in a row`;
    case "port":
      return `${describePort(event, omit)}: ${event.state}`;
    case "fault":
      return `fault ${event.active ? "started" : "ended"}: ${event.fault}`;
    case "transfer":
      return describeTransfer(event, omit);
    case "watchdog": {
      const set = Object.entries(event.set).map(([target, value]) => `${target} = ${JSON.stringify(value)}`);
      return `${describePort(event, omit)} slave ${event.slave} watchdog: no request for ${formatDuration(event.afterMs)}, so ${set.join(", ")}`;
    }
    case "hmi":
      return describeHmi(event);
    case "frame": {
      const bytes = omit.bytes ? "" : ` [${formatHex(event.bytes)}]`;
      return `${describePort(event, omit)} ${event.direction}: ${describeFrame(event)}${bytes}`;
    }
  }
}

function describeHmi({ client, written, refusal }: HmiEvent): string {
  if (refusal !== undefined) return `HMI refused: ${refusal} (${client})`;
  const values = written.map(({ point, value }) => `${point} = ${formatValue(value)}`);
  return `HMI wrote ${values.join(", ") || "no bit"} (${client})`;
}

export function describePort({ module, port }: Pick<FrameEvent, "module" | "port">, omit: Omissions): string {
  return omit.module ? `port${port}` : `${module} port${port}`;
}

/** Such as "done", or "ended in ER (-5, checksum error)". */
export function describeTransferEnd({ phase, error }: TransferEvent): string {
  return PHASES[phase] + (error === undefined ? "" : ` (${error}, ${TRANSFER_ERRORS[error] ?? "error"})`);
}

/** What all the blocks with this one's ID have in common, such as "block 1 (read data 0-59)". */
export function nameOfBlock(instruction: TransferEvent["instruction"], [id = 0]: readonly number[]): string {
  return blockName(instruction === "BTR" ? "read" : "write", id);
}

function describeTransfer(event: TransferEvent, omit: Omissions): string {
  const { instruction, module, slot, control, words } = event;
  const owner = module !== undefined && omit.module ? "" : `${module ?? describeSlot(slot)} `;
  const heading = `${owner}${instruction} ${control} ${describeTransferEnd(event)}`;
  if (!words) return heading;
  if (module === undefined) return `${heading}: ${words.length} words`;
  const block = new Int16Array(64);
  block.set(words);
  return `${heading}: ${describeBlock(instruction === "BTR" ? "read" : "write", block)}`;
}

type FrameContent =
  | { readonly kind: "damaged" | "bad-checksum" }
  | { readonly kind: "message" | "exception"; readonly slave: number; readonly pdu: Uint8Array };

export function readFrame({ protocol, bytes, damaged }: FrameEvent): FrameContent {
  if (damaged) return { kind: "damaged" };
  const frame = decodeFrame(protocol, Uint8Array.from(bytes));
  if (!frame) return { kind: "bad-checksum" };
  const { slave, pdu } = frame;
  return { kind: pdu.length === 2 && pdu[0]! >= EXCEPTION_FLAG ? "exception" : "message", slave, pdu };
}

/** What a frame means, without its bytes. */
export function describeFrame(event: FrameEvent): string {
  const frame = readFrame(event);
  if (!("pdu" in frame))
    return frame.kind === "damaged" ? "parity or framing error" : "bad checksum or a fragment";
  return `${frame.slave === 0 ? "broadcast" : `slave ${frame.slave}`}, ${describePdu(frame.pdu, event.message)}`;
}
