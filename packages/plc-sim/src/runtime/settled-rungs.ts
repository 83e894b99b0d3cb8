import { STATUS } from "../data-table/status-file.js";
import { DOUBT, type Footprints, TableWatch } from "./table-watch.js";

interface ScanState {
  readonly zone: number;
  /** False while one run of a group does not show what the next run would do. */
  readonly maySettle: boolean;
}

/** Runs the rungs of a group, and gives 1 if they set the arithmetic flags. */
type GroupCode<State> = (words: Int16Array, state: State) => number;

/** `waits` holds one of these two for a group, or else the number of runs left until its next trial. */
export const SETTLED = 0;
const ON_TRIAL = -1;
const NO_FLAGS = -1;
/** A trial costs about as much as skipping this many scans saves. */
const SHORTEST_USEFUL_REST = 3;
const LONGEST_WAIT = 128;

/**
 * Lets the scan skip a group of rungs that would change nothing. A group has settled once a trial run
 * leaves every bit that it touches as it found it, and stirs nothing else. While those bits are the same,
 * so would the next run be. Each scan compares them, so it does not matter who writes the table.
 */
export class SettledRungs {
  /** The data table, two words at a time. */
  readonly pairs: Int32Array;
  /** For each entry of the footprints, the pair as its group's last trial found it. */
  readonly seen: Int32Array;
  readonly waits: Int32Array;
  /** What a settled group leaves in S:0, or a negative number if it leaves that alone. */
  readonly flags: Int32Array;
  readonly watch: TableWatch;
  /** Set by whatever does more than read and write its operands: a running timer, or a fault. */
  isStirred = false;
  scans = 0;
  /** A group that will not stay settled is tried less and less often. */
  private readonly lastWaits: Int32Array;
  private readonly settledAtScan: Float64Array;
  private readonly scansSkipped: Float64Array;

  constructor(
    private readonly words: Int16Array,
    readonly footprints: Footprints,
  ) {
    const count = footprints.starts.length - 1;
    this.pairs = new Int32Array(words.buffer, words.byteOffset, words.length >> 1);
    this.watch = new TableWatch(words, this.pairs, footprints);
    this.seen = new Int32Array(footprints.pairs.length);
    this.waits = new Int32Array(count).fill(1);
    this.lastWaits = this.waits.slice();
    this.flags = new Int32Array(count);
    this.settledAtScan = new Float64Array(count);
    this.scansSkipped = new Float64Array(count);
  }

  /** Scans groups in a row. */
  scan<State extends ScanState>(first: number, codes: readonly GroupCode<State>[], state: State): void {
    const { watch, flags } = this;
    const { doubts } = watch;
    const end = first + codes.length;
    for (let group = first; group < end; group++) {
      if (!watch.isCurrent) watch.catchUp();
      const idle = group;
      if (state.zone === 1)
        while (group < end && (doubts[group] === DOUBT.none || this.isUnchanged(group))) group++;
      // Only the last of the skipped groups that sets the flags counts.
      let last = group - 1;
      while (last >= idle && flags[last]! < 0) last--;
      if (last >= idle) this.words[STATUS.ARITHMETIC_FLAGS] = flags[last]!;
      if (group === end) return;
      this.run(group, codes[group - first]!, state);
      watch.afterRun(group);
    }
  }

  /** Runs a group that cannot be skipped in this scan, and notes whether it has settled. */
  run<State extends ScanState>(group: number, code: GroupCode<State>, state: State): void {
    const wait = this.waits[group]!;
    if (wait > 1) this.waits[group] = wait - 1;
    else if (wait === SETTLED) this.endRest(group);
    else this.startTrial(group);
    const hasSetFlags = code(this.words, state);
    if (this.waits[group] !== ON_TRIAL) return;
    if (this.isStirred || !state.maySettle || this.hasChanged(group, DOUBT.all))
      return this.waitLonger(group);
    this.waits[group] = SETTLED;
    this.settledAtScan[group] = this.scans;
    this.flags[group] = hasSetFlags ? this.words[STATUS.ARITHMETIC_FLAGS]! : NO_FLAGS;
  }

  /** Makes the next scan run every group. */
  wakeAll(): void {
    this.waits.fill(1);
    this.watch.doubts.fill(DOUBT.all);
  }

  /** Makes the next scan that comes to a rung run it. */
  wake(rungIndex: number): void {
    const group = this.footprints.groupOfRung.get(rungIndex);
    if (group === undefined) return;
    this.waits[group] = Math.max(2, this.waits[group]!);
    this.watch.doubts[group] = DOUBT.all;
  }

  /** Notes that something other than a rung has written the table in the middle of a scan. */
  disturb(): void {
    this.isStirred = true;
    this.watch.isCurrent = false;
  }

  /** A group is active if it has been settled for less than an eighth of the scans so far. */
  isActive(group: number): boolean {
    const present = this.waits[group] === SETTLED ? this.scans - this.settledAtScan[group]! : 0;
    return 8 * (this.scansSkipped[group]! + present) < this.scans;
  }

  private isUnchanged(group: number): boolean {
    if (this.waits[group] !== SETTLED || this.hasChanged(group, this.watch.doubts[group]!)) return false;
    this.watch.clear(group);
    return true;
  }

  private hasChanged(group: number, doubt: number): boolean {
    const { starts, exposedEnds, pairs, masks } = this.footprints;
    const end = doubt === DOUBT.all ? starts[group + 1]! : exposedEnds[group]!;
    const { seen, pairs: table } = this;
    let changes = 0;
    for (let entry = starts[group]!; entry < end; entry++)
      changes |= (seen[entry]! ^ table[pairs[entry]!]!) & masks[entry]!;
    return changes !== 0;
  }

  private startTrial(group: number): void {
    const { starts, pairs } = this.footprints;
    for (let entry = starts[group]!, end = starts[group + 1]!; entry < end; entry++)
      this.seen[entry] = this.pairs[pairs[entry]!]!;
    this.waits[group] = ON_TRIAL;
    this.isStirred = false;
  }

  private endRest(group: number): void {
    const rest = this.scans - this.settledAtScan[group]!;
    this.scansSkipped[group]! += rest - 1;
    if (rest <= SHORTEST_USEFUL_REST) this.waitLonger(group);
    else this.waits[group] = this.lastWaits[group] = 1;
  }

  private waitLonger(group: number): void {
    this.waits[group] = this.lastWaits[group] = Math.min(2 * this.lastWaits[group]!, LONGEST_WAIT);
  }
}
