import { type Burst, characterMs, type SerialSettings } from "@mvi71/module";

const IDLE = 1;

function parityBit(value: number, { parity }: SerialSettings): number {
  let ones = 0;
  for (let rest = value; rest > 0; rest >>= 1) ones += rest & 1;
  return (ones + (parity === "odd" ? 1 : 0)) & 1;
}

function toBits(bytes: Uint8Array, settings: SerialSettings): number[] {
  const bits: number[] = [];
  for (const byte of bytes) {
    const value = byte & ((1 << settings.dataBits) - 1);
    bits.push(0);
    for (let bit = 0; bit < settings.dataBits; bit++) bits.push((value >> bit) & 1);
    if (settings.parity !== "none") bits.push(parityBit(value, settings));
    for (let stop = 0; stop < settings.stopBits; stop++) bits.push(IDLE);
  }
  return bits;
}

/** The first falling edge at or after `from`, in the sender's bit times. */
function nextStartBit(bits: number[], from: number): number | undefined {
  for (let index = Math.ceil(from); index < bits.length; index++) {
    if (bits[index] === 0 && (bits[index - 1] ?? IDLE) === IDLE) return index;
  }
  return undefined;
}

/** Samples the line in the middle of each of the receiver's bits. Like any UART, it checks one stop bit. */
function sample(
  bits: number[],
  bitLength: number,
  receiver: SerialSettings,
): Pick<Burst, "bytes" | "damaged"> {
  const bytes: number[] = [];
  const stopPosition = 1 + receiver.dataBits + (receiver.parity === "none" ? 0 : 1);
  let damaged = false;
  for (let edge = nextStartBit(bits, 0); edge !== undefined;) {
    const start = edge;
    const level = (position: number): number =>
      bits[Math.floor(start + (position + 0.5) * bitLength)] ?? IDLE;
    if (level(0) === IDLE) {
      edge = nextStartBit(bits, start + 0.5 * bitLength);
      continue;
    }
    let value = 0;
    for (let bit = 0; bit < receiver.dataBits; bit++) value |= level(1 + bit) << bit;
    if (receiver.parity !== "none" && level(stopPosition - 1) !== parityBit(value, receiver)) damaged = true;
    if (level(stopPosition) !== IDLE) damaged = true;
    bytes.push(value);
    edge = nextStartBit(bits, start + (stopPosition + 0.5) * bitLength);
  }
  return { bytes: Uint8Array.from(bytes), damaged };
}

/** What a UART makes of a burst whose two wires are swapped, so that every bit is upside down. */
export function withSwappedWires(burst: Burst, settings: SerialSettings): Burst {
  const bits = toBits(burst.bytes, settings).map((bit) => 1 - bit);
  const { bytes } = sample(bits, 1, settings);
  const byteMs = (burst.byteMs * burst.bytes.length) / Math.max(1, bytes.length);
  return { bytes, startMs: burst.startMs, byteMs, damaged: true };
}

/** What a UART set to `receiver` makes of a burst sent with `sender`'s settings. */
export function asReceived(burst: Burst, sender: SerialSettings, receiver: SerialSettings): Burst {
  const agree =
    sender.baud === receiver.baud &&
    sender.parity === receiver.parity &&
    sender.dataBits === receiver.dataBits;
  if (agree && sender.dataBits === 8) return burst;
  const { bytes, damaged } = sample(toBits(burst.bytes, sender), sender.baud / receiver.baud, receiver);
  const spanMs = burst.byteMs === 0 ? 0 : burst.bytes.length * characterMs(sender);
  const byteMs = agree ? burst.byteMs : spanMs / Math.max(1, bytes.length);
  return { bytes, startMs: burst.startMs, byteMs, damaged: damaged || burst.damaged };
}
