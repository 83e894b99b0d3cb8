import { isDeepStrictEqual } from "node:util";
import { merge } from "rxjs";
import { unlessRefused } from "../../base/input-error.js";
import type { Point } from "../../hardware/rack/points/point.js";
import type { PointValue } from "../../hardware/rack/points/point-value.js";
import type { Journal, Moment } from "../journal.js";
import { isBefore, stopsOf } from "./moments.js";

export interface PointChange {
  readonly moment: Moment;
  readonly from: PointValue;
  readonly to: PointValue;
}

/** The last two changes of any one point: the present moment may be one of them. */
export class PointChanges {
  private readonly latest: PointChange[] = [];
  private point: Point | undefined;
  private value: PointValue | undefined;
  private resolvedFor: unknown;

  /** Make it before the replay. It watches until a checkpoint is restored. */
  constructor(
    private readonly journal: Journal,
    private readonly name: string,
  ) {
    this.look();
    merge(...stopsOf(journal.rack)).subscribe(() => this.look());
  }

  get last(): PointChange | undefined {
    return this.latest.at(-1);
  }

  lastBefore(moment: Moment): PointChange | undefined {
    return this.latest.findLast((change) => isBefore(change.moment, moment));
  }

  private look(): void {
    const { rack } = this.journal;
    // It may lie in a data file that a later edit makes.
    if (!this.point && this.resolvedFor !== rack.plan) {
      this.resolvedFor = rack.plan;
      this.point = unlessRefused(() => rack.point(this.name));
    }
    const [from, to] = [this.value, this.point?.read()];
    this.value = to;
    if (from === undefined || to === undefined || isDeepStrictEqual(from, to)) return;
    if (this.latest.push({ moment: this.journal.now, from, to }) > 2) this.latest.shift();
  }
}
