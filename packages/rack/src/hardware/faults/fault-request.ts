export type FaultKind =
  | "backplane"
  | "btr"
  | "btw"
  | "checksum"
  | "rack"
  | "processor"
  | "halt"
  | "battery"
  | "disk"
  | "hardware"
  | "cable"
  | "receive-wire"
  | "noise"
  | "echo"
  | "cts-low"
  | "jumper"
  | "polarity"
  | "straight-cable"
  | "silent"
  | "slow"
  | "bad-crc"
  | "wrong-address"
  | "wrong-function"
  | "stray-byte"
  | "exception";

/** Where a fault is. Without `module` or `slot`, a transfer fault is on every slot and any other on the first module. */
export interface FaultPlace {
  readonly module?: string | undefined;
  /** Rack (octal), group and module, such as "1.2.0". */
  readonly slot?: string | undefined;
  /** The rack that is lost. */
  readonly rack?: number | undefined;
  /** Port 1 if left out. */
  readonly port?: 1 | 2 | undefined;
  /** Every slave on the port if left out. */
  readonly slave?: number | undefined;
}

export interface FaultRequest extends FaultPlace {
  readonly kind: FaultKind;
  readonly code?: number | undefined;
  readonly delayMs?: number | undefined;
  readonly rate?: number | undefined;
  readonly forMs?: number | undefined;
  readonly count?: number | undefined;
}
