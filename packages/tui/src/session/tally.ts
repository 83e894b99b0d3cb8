/** A rate is taken over this many exchanges. */
const RATE_SPAN = 64;

/** Counts the exchanges with one slave, or the transfers of one kind. All its times are simulated. */
export class Tally {
  good = 0;
  errors = 0;
  /** The latest exchange failed. */
  private isFailing = false;
  lastError: { readonly text: string; readonly timeMs: number } | undefined;
  longestMs = 0;
  private totalMs = 0;
  private readonly goodTimes: number[] = [];
  /** For each request: when it was last answered, and how long after the time before. */
  private readonly answers = new Map<string, { timeMs: number; periodMs: number | undefined }>();

  /** @param order Lists sort by these numbers, the first one first. */
  constructor(
    readonly label: string,
    readonly order: readonly number[],
  ) {}

  get meanMs(): number {
    return this.totalMs / this.good;
  }

  get lastGoodMs(): number | undefined {
    return this.goodTimes.at(-1);
  }

  /** The time between the last two good answers to a Modbus request. */
  periodMs(code: number, address: number): number | undefined {
    return this.answers.get([code, address >> 8, address & 0xff].join())?.periodMs;
  }

  /** What is wrong now, if the latest exchange failed. */
  get trouble(): string | undefined {
    return this.isFailing ? this.lastError!.text : undefined;
  }

  perSecond(nowMs: number): number {
    const { goodTimes } = this;
    return goodTimes.length < 2 ? 0 : (1000 * (goodTimes.length - 1)) / (nowMs - goodTimes[0]!);
  }

  /** @param asked A request's first three bytes, which tell it from the others that go to the same slave. */
  succeed(timeMs: number, tookMs: number, asked?: Uint8Array): void {
    this.good++;
    this.isFailing = false;
    this.totalMs += tookMs;
    this.longestMs = Math.max(this.longestMs, tookMs);
    if (this.goodTimes.push(timeMs) > RATE_SPAN) this.goodTimes.shift();
    if (!asked) return;
    const before = this.answers.get(asked.join());
    this.answers.set(asked.join(), { timeMs, periodMs: before && timeMs - before.timeMs });
  }

  /** The counts start again. How the exchanges are going now is still known. */
  clear(): void {
    this.good = this.errors = this.totalMs = this.longestMs = 0;
    if (!this.isFailing) this.lastError = undefined;
  }

  fail(timeMs: number, text: string): void {
    this.errors++;
    this.isFailing = true;
    this.lastError = { text, timeMs };
  }
}
