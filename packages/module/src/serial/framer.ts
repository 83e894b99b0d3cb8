import type { Burst } from "./serial-endpoint.js";

export interface ReceivedFrame {
  readonly bytes: Uint8Array;
  readonly startMs: number;
  /** When its last byte arrived. */
  readonly endMs: number;
  /** It suffered a collision, a parity or framing error, or an overrun. */
  readonly damaged: boolean;
  /** As in its first burst. */
  readonly sent?: Burst["sent"];
}

/** One protocol's way of finding frames in what arrives. */
export interface Framer {
  /** When the frame now arriving will be delivered if nothing more comes. Undefined if none is arriving. */
  readonly dueMs: number | undefined;
  receive(burst: Burst): void;
  /** Bytes that have not arrived by now never will. */
  loseSignal(): void;
  /** Drops any frame under way. */
  reset(): void;
}
