/** A rung to add to a program. Its text has no SOR or EOR, and names addresses, never symbols. */
export interface NewRung {
  /** The first rung of a group has one. */
  readonly title?: string | undefined;
  readonly comment: string;
  readonly text: string;
}

/** Parts that are false or undefined are left out, so that a caller can make one depend on a condition. */
type Part = string | false | undefined;

export function series(...parts: readonly Part[]): string {
  return parts.filter(Boolean).join(" ");
}

/** Puts legs in parallel. One leg needs no branch. */
export function branch(...parts: readonly Part[]): string {
  const legs = parts.filter(Boolean);
  return legs.length > 1 ? `BST ${legs.join(" NXB ")} BND` : series(...legs);
}

const LONGEST_PRESET = 32_767;

/** A TON that runs for at least this long, with the finer time base where the preset fits it. */
export function timerOn(timer: string, ms: number): string {
  const hundredths = Math.ceil(ms / 10);
  if (hundredths <= LONGEST_PRESET) return `TON ${timer} 0.01 ${hundredths} 0`;
  return `TON ${timer} 1.0 ${Math.min(Math.ceil(ms / 1000), LONGEST_PRESET)} 0`;
}

const TRANSFER_BITS = { EN: 15, DN: 13, ER: 12 } as const;

/** A status bit of a block transfer's control block, which is a BT element or five words of an N file. */
export function transferBit(control: string, bit: keyof typeof TRANSFER_BITS): string {
  return `${control}/${control.startsWith("BT") ? bit : TRANSFER_BITS[bit]}`;
}
