export type ProcessorMode = "run" | "test" | "program" | "faulted" | "off";
export type ModuleState = "off" | "booting" | "configuring" | "running" | "exited" | "failed";
type PortState = "disabled" | "running" | "stopped";
export type PortNumber = 1 | 2;
export type TransferPhase = "start" | "done" | "stalled" | "error" | "cancelled";

interface Timed {
  /** Simulated time since the first power-up. */
  readonly timeMs: number;
}

export interface ModeEvent extends Timed {
  readonly kind: "mode";
  readonly mode: ProcessorMode;
}

export interface ModuleEvent extends Timed {
  readonly kind: "module";
  readonly module: string;
  readonly state: ModuleState;
}

export interface FailuresEvent extends Timed {
  readonly kind: "failures";
  readonly module: string;
  /** Successive backplane failures. */
  readonly failures: number;
}

export interface PortEvent extends Timed {
  readonly kind: "port";
  readonly module: string;
  readonly port: PortNumber;
  readonly state: PortState;
}

export interface FaultEvent extends Timed {
  readonly kind: "fault";
  /** The kind of fault and where it is, such as `silent on port1 slave 5`. */
  readonly fault: string;
  readonly active: boolean;
}

export interface TransferEvent extends Timed {
  readonly kind: "transfer";
  readonly phase: TransferPhase;
  readonly instruction: "BTR" | "BTW";
  readonly slot: { readonly rack: number; readonly group: number; readonly module: number };
  /** The address of the control block. */
  readonly control: string;
  /** The name of the MVI71 in that slot, if there is one. */
  readonly module?: string;
  /** What was or is to be moved. A BTR has words only when it is done. */
  readonly words?: readonly number[];
  /** What DLEN holds after an error. */
  readonly error?: number;
}

/** Bytes at the module's end of a serial line, timed at their first bit. */
export interface FrameEvent extends Timed {
  readonly kind: "frame";
  readonly module: string;
  readonly port: PortNumber;
  readonly direction: "sent" | "received";
  readonly protocol: "rtu" | "ascii";
  readonly message: "request" | "reply";
  readonly bytes: readonly number[];
  readonly durationMs: number;
  /** The UART saw a parity or framing error. */
  readonly damaged: boolean;
}

/** The kinds of request that the processor refuses an HMI. Each has a remedy of its own. */
export type HmiRefusalReason =
  | "address-form"
  | "bad-frame"
  | "bridge"
  | "browsed-file"
  | "closed-connection"
  | "logix-tag"
  | "malformed"
  | "missing-address"
  | "mode-word"
  | "open-connection"
  | "other-protocol"
  | "read-only"
  | "slc-command"
  | "too-long"
  | "unsupported"
  | "wrong-type";

/** An HMI's write, or a request of one that the processor refused. */
export interface HmiEvent extends Timed {
  readonly kind: "hmi";
  /** Its link and its address, such as `EtherNet/IP 127.0.0.1:50112`. */
  readonly client: string;
  readonly written: readonly { readonly point: string; readonly value: number | string }[];
  /** Why nothing was read or written. */
  readonly refusal?: string;
  /** The kind of refusal, if it is one. */
  readonly reason?: HmiRefusalReason;
}

/** A simulated slave has heard no request for too long, and has set its own registers. */
export interface WatchdogEvent extends Timed {
  readonly kind: "watchdog";
  readonly module: string;
  readonly port: PortNumber;
  readonly slave: number;
  readonly afterMs: number;
  /** As the rack file names them. */
  readonly set: Readonly<Record<string, number | readonly number[]>>;
}

export type RackEvent =
  | ModeEvent
  | ModuleEvent
  | FailuresEvent
  | PortEvent
  | FaultEvent
  | TransferEvent
  | FrameEvent
  | HmiEvent
  | WatchdogEvent;
