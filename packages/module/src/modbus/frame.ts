import { crc16, lrc } from "./checksum.js";

export type Protocol = "rtu" | "ascii";

export interface Message {
  readonly slave: number;
  /** The function code and its data. */
  readonly pdu: Uint8Array;
}

/** A message with the bytes that carry it. Nobody changes either afterwards. */
export interface FramedMessage extends Message {
  readonly protocol: Protocol;
  readonly bytes: Uint8Array;
}

interface ArrivedBytes {
  readonly bytes: Uint8Array;
  readonly damaged: boolean;
  readonly sent?: FramedMessage | undefined;
}

export const COLON = 0x3a;
const CARRIAGE_RETURN = 0x0d;
export const LINE_FEED = 0x0a;
/** The longest legal frame, which is an ASCII one. */
export const MAX_FRAME_BYTES = 513;

const HEX_DIGITS = "0123456789ABCDEF";
const SHORTEST_RTU_FRAME = 4;
/** Modbus over Serial Line, 2.5.1. */
const LONGEST_RTU_FRAME = 256;
const SHORTEST_ASCII_FRAME = 9;

export function encodeFrame(protocol: Protocol, slave: number, pdu: Uint8Array): Uint8Array {
  return protocol === "rtu" ? encodeRtu(slave, pdu) : encodeAscii(slave, pdu);
}

/** Undefined if the checksum or the framing is wrong. */
export function decodeFrame(protocol: Protocol, bytes: Uint8Array): Message | undefined {
  return protocol === "rtu" ? decodeRtu(bytes) : decodeAscii(bytes);
}

export function frameMessage(protocol: Protocol, slave: number, pdu: Uint8Array): FramedMessage {
  const bytes = encodeFrame(protocol, slave, pdu);
  return { slave: slave & 0xff, pdu, protocol, bytes };
}

/**
 * The message in a frame that has arrived, or undefined if the frame is bad. Whatever alters bytes on their way makes
 * a new array, so the very bytes that a simulated device sent need no decoding.
 */
export function messageIn(protocol: Protocol, { bytes, damaged, sent }: ArrivedBytes): Message | undefined {
  if (damaged) return undefined;
  const isIntact = sent?.bytes === bytes && sent.protocol === "rtu" && protocol === "rtu" && fitsRtu(bytes);
  return isIntact ? sent : decodeFrame(protocol, bytes);
}

function withAddress(slave: number, pdu: Uint8Array, checksumBytes: number): Uint8Array {
  const bytes = new Uint8Array(1 + pdu.length + checksumBytes);
  bytes[0] = slave;
  for (let index = 0; index < pdu.length; index++) bytes[index + 1] = pdu[index]!;
  return bytes;
}

function withoutChecksum(bytes: Uint8Array, checksumBytes: number): Message {
  const pdu = new Uint8Array(bytes.length - 1 - checksumBytes);
  for (let index = 0; index < pdu.length; index++) pdu[index] = bytes[index + 1]!;
  return { slave: bytes[0]!, pdu };
}

function encodeRtu(slave: number, pdu: Uint8Array): Uint8Array {
  const frame = withAddress(slave, pdu, 2);
  const crc = crc16(frame, frame.length - 2);
  frame[frame.length - 2] = crc;
  frame[frame.length - 1] = crc >>> 8;
  return frame;
}

function fitsRtu({ length }: Uint8Array): boolean {
  return length >= SHORTEST_RTU_FRAME && length <= LONGEST_RTU_FRAME;
}

function decodeRtu(frame: Uint8Array): Message | undefined {
  if (!fitsRtu(frame)) return undefined;
  // A frame followed by its own CRC has a CRC of zero.
  if (crc16(frame) !== 0) return undefined;
  return withoutChecksum(frame, 2);
}

function encodeAscii(slave: number, pdu: Uint8Array): Uint8Array {
  const bytes = withAddress(slave, pdu, 1);
  bytes[bytes.length - 1] = lrc(bytes, bytes.length - 1);
  const frame = new Uint8Array(2 * bytes.length + 3);
  frame[0] = COLON;
  for (let index = 0; index < bytes.length; index++) {
    frame[2 * index + 1] = HEX_DIGITS.charCodeAt(bytes[index]! >>> 4);
    frame[2 * index + 2] = HEX_DIGITS.charCodeAt(bytes[index]! & 0xf);
  }
  frame[frame.length - 2] = CARRIAGE_RETURN;
  frame[frame.length - 1] = LINE_FEED;
  return frame;
}

function decodeAscii(frame: Uint8Array): Message | undefined {
  if (frame.length < SHORTEST_ASCII_FRAME || frame.length % 2 === 0) return undefined;
  if (frame[0] !== COLON || frame.at(-2) !== CARRIAGE_RETURN || frame.at(-1) !== LINE_FEED) return undefined;
  const bytes = new Uint8Array((frame.length - 3) / 2);
  for (let index = 0; index < bytes.length; index++) {
    const high = hexValue(frame[2 * index + 1]!);
    const low = hexValue(frame[2 * index + 2]!);
    if (high < 0 || low < 0) return undefined;
    bytes[index] = (high << 4) | low;
  }
  return lrc(bytes, bytes.length) === 0 ? withoutChecksum(bytes, 1) : undefined;
}

/** The standard allows capitals only, so a flipped case bit is not forgiven. */
function hexValue(character: number): number {
  return HEX_DIGITS.indexOf(String.fromCharCode(character));
}
