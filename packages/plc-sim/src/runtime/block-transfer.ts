/**
 * One queued BTR or BTW, as the backplane sees it. The processor may reuse the object once the transfer
 * has ended or been withdrawn, so nobody keeps it past that.
 */
export interface BlockTransfer {
  readonly direction: "read" | "write";
  readonly rack: number;
  readonly group: number;
  readonly module: number;
  /** Those three in one number, as its control block holds them: 16 for each rack, and 2 for each group. */
  readonly slotNumber: number;
  /** 1 to 64 words. */
  readonly length: number;
  /** Its rung gives the length as 0, so the card may choose it. */
  readonly isLengthOpen: boolean;
  /** It is the oldest for its slot. No other may be tried. */
  readonly isActive: boolean;
  /** 64 words: a BTW's data as copied when it was queued, or the place for a BTR's data. Those past `length` are 0. */
  readonly words: Int16Array;
  /** Its `length` words in the data table, live. */
  readonly buffer: Int16Array;
  /** The address of the control block, such as `BT20:0` or `N7:400`. */
  readonly control: string;
  /** Fixes a length that was left open. False if the data file is too short, which ends the transfer in ER. */
  chooseLength(length: number): boolean;
  /** The card answers: ST is set, NR is cleared. */
  start(): void;
  /** The card is silent: ST and NR are set, and the processor ends the transfer after its own timeout. */
  noResponse(): void;
  /** Ends in DN. A BTR's data goes to the data table, from its `words` unless another block is given. */
  complete(data?: Int16Array): void;
  /** Ends in ER, with a negative code in DLEN. */
  fail(code: number): void;
}

/** The processor has given up on a transfer that it had asked for. */
export interface WithdrawnTransfer {
  readonly transfer: BlockTransfer;
  /** `timeout` ended in ER with -9. `cancelled` follows from leaving Run. */
  readonly reason: "timeout" | "cancelled";
}
