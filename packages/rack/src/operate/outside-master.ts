import {
  decodeFrame,
  defaultGuardBandMs,
  encodeFrame,
  type ReceivedFrame,
  type SerialSettings,
} from "@mvi71/module";
import type { VirtualClock } from "../hardware/clock/virtual-clock.js";
import { FieldUart } from "../hardware/field/field-uart.js";
import type { RackPort } from "../hardware/rack/rack-port.js";
import type { Exchange } from "./outside-request.js";

const REPLY_TIMEOUT_MS = 1000;
/** Any settings will do for talking to a port that is closed. */
const CLOSED_PORT_SETTINGS: SerialSettings = {
  protocol: "rtu",
  baud: 9600,
  parity: "none",
  dataBits: 8,
  stopBits: 1,
};

export type OutsideReply =
  | { readonly kind: "values"; readonly values: readonly number[] }
  | { readonly kind: "ok" }
  | { readonly kind: "none" }
  | { readonly kind: "exception"; readonly code: number }
  | { readonly kind: "garbled"; readonly bytes: Uint8Array };

function settingsOf(port: RackPort): SerialSettings {
  return port.device.settings ?? CLOSED_PORT_SETTINGS;
}

/** Puts raw bytes on a port's line, and runs the rack until a reply has come or none has begun in 1 s. */
export function sendBytes(clock: VirtualClock, port: RackPort, bytes: Uint8Array): ReceivedFrame | undefined {
  let reply: ReceivedFrame | undefined;
  const uart = new FieldUart(clock, (frame) => (reply ??= frame));
  const settings = settingsOf(port);
  uart.configure(settings);
  const attachment = uart.connect(port.line);
  const answered = (): boolean => reply !== undefined;
  clock.advance(uart.send(bytes) + REPLY_TIMEOUT_MS, answered);
  // At a low baud rate, a reply that began in time may still be arriving.
  if (!reply && uart.frameDueMs !== undefined) clock.advance(uart.frameDueMs - clock.now() + 1, answered);
  attachment.unsubscribe();
  // A master leaves the line quiet between frames.
  if (reply && settings.protocol === "ascii") clock.advance(defaultGuardBandMs(settings.baud));
  return reply;
}

/** Acts as a master elsewhere on the line, with the port's own serial settings. */
export function sendRequest(
  clock: VirtualClock,
  port: RackPort,
  { slave, pdu, decode }: Exchange,
): OutsideReply {
  const { protocol } = settingsOf(port);
  const frame = sendBytes(clock, port, encodeFrame(protocol, slave, pdu));
  if (!frame) return { kind: "none" };
  const decoded = frame.damaged ? undefined : decodeFrame(protocol, frame.bytes);
  const reply = decoded?.slave === slave ? decode(decoded.pdu) : undefined;
  return reply && reply.kind !== "mismatch" ? reply : { kind: "garbled", bytes: frame.bytes };
}
