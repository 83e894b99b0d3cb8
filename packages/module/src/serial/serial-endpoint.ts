import type { Observable } from "rxjs";
import type { FramedMessage, Protocol } from "../modbus/frame.js";

export type Parity = "none" | "odd" | "even";

export interface SerialSettings {
  readonly protocol: Protocol;
  readonly baud: number;
  readonly parity: Parity;
  readonly dataBits: number;
  readonly stopBits: number;
}

/** Bytes sent back to back. Byte `i` has fully arrived at `startMs + (i + 1) * byteMs`. */
export interface Burst {
  readonly bytes: Uint8Array;
  readonly startMs: number;
  /** 0 for bytes from a host link, which have already taken their time on a real wire. */
  readonly byteMs: number;
  /** The receiving UART saw a parity or framing error. */
  readonly damaged: boolean;
  /** What a simulated device meant to send. It says nothing about `bytes`, unless they are still its own. */
  readonly sent?: FramedMessage | undefined;
}

/** Anything with a UART that can be wired to a serial line. */
export interface SerialEndpoint {
  /** Undefined while the UART is closed. The same object until the settings change. */
  readonly settings: SerialSettings | undefined;
  /** Emits as the first bit leaves. Nobody changes a burst afterwards. */
  readonly transmit$: Observable<Burst>;
  /** Emits when a burst is cut short, as by a loss of power. */
  readonly transmitCut$: Observable<void>;
  /** Called as the first bit arrives. Bursts that overlap have collided. */
  receive(burst: Burst): void;
  /** Bytes that have not arrived by now never will. */
  loseSignal(): void;
}

export function characterMs({ baud, parity, dataBits, stopBits }: SerialSettings): number {
  const startBits = 1;
  return ((startBits + dataBits + (parity === "none" ? 0 : 1) + stopBits) * 1000) / baud;
}
