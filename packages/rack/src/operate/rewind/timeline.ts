import { filter, switchMap, take } from "rxjs";
import { InputError, unlessRefused } from "../../base/input-error.js";
import { hasLinks } from "../../files/rack-file/plan-links.js";
import { keepWith } from "../../hardware/rack/per-rack.js";
import type { Checkpoint } from "../../hardware/rack/rack.js";
import type { RackEvent } from "../../hardware/rack-event.js";
import { addressOfPoint, firstOfRow } from "../../inspect/point-source.js";
import { gently, type Journal, type Moment, type ReplayWatch } from "../journal.js";
import { Checkpoints } from "./checkpoints.js";
import { isBefore, stopsOf } from "./moments.js";
import { type PointChange, PointChanges } from "./point-changes.js";
import { type LastChange, TableChanges } from "./table-changes.js";

/** How much of the traffic before its moment a rewind brings back. */
const RECALLED_MS = 5000;

export type StepBack =
  { readonly to: "scan" | "transfer" } | { readonly to: "change"; readonly point: string };

/** An earlier moment, which the rack is ready to go to. */
export interface Arrival {
  /** What happened just before that moment. */
  readonly events: readonly RackEvent[];
  /** For a step to a change. */
  readonly change: PointChange | undefined;
  /** Puts the rack and its journal there. Its watchers must then subscribe again. */
  arrive(): void;
}

/**
 * Follows a journal's rack, so as to know the moments to go back to, and to be able to get there. Make it before
 * power-up, and after all else that is to go back in time with the rack.
 */
export class Timeline {
  /** The moments at which the last two scans and transfers ended. */
  private readonly ends = { scan: [] as Moment[], transfer: [] as Moment[] };
  /** A rack with a link cannot go back, so it is not followed, and has neither of these. */
  private readonly table!: TableChanges;
  private readonly checkpoints!: Checkpoints;
  /** The past that a search runs through is thrown away, so nothing is noted of it. */
  private readonly run = { isSearch: false, scans: 0, hasTransferEnded: false };

  /** @param eventsBetween How far apart the newest checkpoints are. */
  constructor(
    readonly journal: Journal,
    eventsBetween?: number,
  ) {
    if (hasLinks(journal.plan)) return;
    const { rack } = journal;
    const { run } = this;
    this.table = new TableChanges(journal);
    keepWith(rack, [this.ends, this.table, run]);
    rack.backplane.steps$.subscribe(
      ({ phase }) => (run.hasTransferEnded ||= phase === "done" || phase === "error"),
    );
    for (const stops$ of stopsOf(rack)) stops$.subscribe(() => run.isSearch || this.noteStop());
    rack.clock.afterEvent$.subscribe(() => run.isSearch || this.checkpoints.takeIfDue());
    this.checkpoints = new Checkpoints(journal, eventsBetween);
  }

  refuseIfLinked(): void {
    if (hasLinks(this.journal.plan))
      throw new InputError("A rack with a link cannot go back in time, as the devices on the link cannot.");
  }

  /**
   * Where a step leads. A scan or a transfer goes to the end of the one before the latest. Undefined if only
   * `search` can tell.
   */
  momentOf(step: StepBack): Moment | undefined {
    this.refuseIfLinked();
    if (step.to !== "change") {
      const [earlier, latest] = this.ends[step.to];
      if (latest) return earlier;
      throw new InputError(
        `There is no earlier ${step.to === "scan" ? "scan" : "block transfer"} to go back to.`,
      );
    }
    const { rack, now } = this.journal;
    rack.point(step.point);
    const last = this.lastInTable(step.point);
    if (last?.isExact) return isBefore(last.moment, now) ? last.moment : undefined;
    if (last && !this.checkpoints.lastBefore(last.moment)) throw neverChanged(step.point);
    return undefined;
  }

  /** Finds a point's last change by replaying ever earlier parts of the run. Undefined if it was cancelled. */
  search(point: string, watch: ReplayWatch = {}): Promise<Moment | undefined> {
    const { now } = this.journal;
    const left = { until: now };
    return this.visitPast(this.searchBack(point, left), () => 1 - left.until.timeMs / now.timeMs, watch);
  }

  /** Replays to the moment of a step, from the checkpoint before it. Undefined if it was cancelled. */
  prepare(step: StepBack, moment: Moment, watch: ReplayWatch = {}): Promise<Arrival | undefined> {
    const { checkpoints, journal } = this;
    const from = checkpoints.lastBeforeTime(moment.timeMs - RECALLED_MS) ?? checkpoints.first;
    const fromMs = from.moment.timeMs;
    const shareDone = (): number => (journal.rack.timeMs - fromMs) / (moment.timeMs - fromMs);
    return this.visitPast(this.replayTo(step, from.checkpoint, moment), shareDone, watch);
  }

  private noteStop(): void {
    const { run, ends, journal } = this;
    const { scanCount } = journal.rack.processor;
    if (scanCount !== run.scans) noteEnd(ends.scan, journal.now);
    if (run.hasTransferEnded) noteEnd(ends.transfer, journal.now);
    run.scans = scanCount;
    run.hasTransferEnded = false;
    this.table.look();
  }

  /** Undefined unless the point is a bit, word or float of the data table. */
  private lastInTable(point: string): LastChange | undefined {
    const { rack } = this.journal;
    const isPlain = firstOfRow(point) === point && !/^terminal\./i.test(point);
    // It may lie in a data file that a later edit makes.
    const address =
      isPlain && unlessRefused(() => rack.point(point)) && addressOfPoint(rack.plan.program, point);
    return address ? this.table.lastChangeOf(address) : undefined;
  }

  /** @param left Says how much of the run is still to be searched. */
  private *searchBack(point: string, left: { until: Moment }): Generator<void, Moment> {
    const { journal, checkpoints } = this;
    const { now } = journal;
    const retrace = journal.retracer();
    let isAtChange = false;
    for (let from; (from = checkpoints.lastBefore(left.until));) {
      from.checkpoint.restore();
      this.run.isSearch = true;
      const known = this.lastInTable(point);
      const changes = new PointChanges(journal, point);
      yield* retrace(left.until);
      const found = changes.lastBefore(now) ?? (known?.isExact ? known : undefined);
      if (found) return found.moment;
      isAtChange ||= changes.last !== undefined;
      left.until = (known ?? from).moment;
    }
    throw isAtChange ? new InputError(`This is the first change of ${point}.`) : neverChanged(point);
  }

  private *replayTo(step: StepBack, from: Checkpoint, moment: Moment): Generator<void, Arrival> {
    const { journal } = this;
    const { rack } = journal;
    const retrace = journal.retracer();
    from.restore();
    const changes = step.to === "change" ? new PointChanges(journal, step.point) : undefined;
    const events: RackEvent[] = [];
    rack.clock.afterEvent$
      .pipe(
        filter(() => rack.clock.nextEventMs >= moment.timeMs - RECALLED_MS),
        take(1),
        switchMap(() => rack.events$),
        filter(({ timeMs }) => timeMs >= moment.timeMs - RECALLED_MS),
      )
      .subscribe((event) => events.push(event));
    yield* retrace(moment);
    const there = rack.checkpoint();
    const arrive = (): void => {
      there.restore();
      this.checkpoints.dropAfter(moment);
    };
    return { events, change: changes?.last, arrive };
  }

  /** Does work that takes the rack into its past. In each pause, and at the end, the rack is as it was. */
  private async visitPast<Result>(
    work: Generator<void, Result>,
    shareDone: () => number,
    watch: ReplayWatch,
  ): Promise<Result | undefined> {
    const { rack } = this.journal;
    let present = rack.checkpoint();
    let result: Result | undefined;
    function* strides(): Generator<void, void> {
      try {
        result = yield* work;
      } finally {
        present.restore("keep watchers");
      }
    }
    const inPresent = async (pause: () => Promise<void>): Promise<void> => {
      const past = rack.checkpoint();
      present.restore("keep watchers");
      await pause();
      if (watch.signal?.aborted) return;
      present = rack.checkpoint();
      past.restore("keep watchers");
    };
    await gently(strides(), shareDone, watch, inPresent);
    return result;
  }
}

function noteEnd(ends: Moment[], moment: Moment): void {
  if (ends.length === 2) ends[0] = ends.pop()!;
  ends.push(moment);
}

function neverChanged(point: string): InputError {
  return new InputError(`${point} has not changed since the rack was loaded.`);
}
