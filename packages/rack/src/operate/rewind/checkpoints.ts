import type { Checkpoint } from "../../hardware/rack/rack.js";
import type { Journal, Moment } from "../journal.js";
import { isActing } from "../perform.js";
import { isBefore } from "./moments.js";

/** Taking a checkpoint costs a few percent of running this many events. */
const EVENTS_BETWEEN = 20_000;
const MOST_KEPT = 64;
/** A checkpoint keeps its program alive, and each online edit makes a new one of several megabytes. */
const MOST_EDITED_PROGRAMS = 4;

interface Station {
  readonly moment: Moment;
  readonly checkpoint: Checkpoint;
  readonly program: object;
}

/** Checkpoints along a journal's run. However long that is, they are few, and closest together near the present. */
export class Checkpoints {
  /** Oldest first. The first is never dropped. */
  private stations: Station[];

  constructor(
    private readonly journal: Journal,
    private readonly eventsBetween = EVENTS_BETWEEN,
  ) {
    this.stations = [this.take()];
  }

  get first(): Station {
    return this.stations[0]!;
  }

  lastBefore(moment: Moment): Station | undefined {
    return this.stations.findLast((station) => isBefore(station.moment, moment));
  }

  lastBeforeTime(timeMs: number): Station | undefined {
    return this.stations.findLast(({ moment }) => moment.timeMs < timeMs);
  }

  /** Call it after each event, once all else that a checkpoint holds has heard of the event. */
  takeIfDue(): void {
    const { rack } = this.journal;
    const { events } = rack.clock.instant;
    if (events % this.eventsBetween !== 0 || isActing(rack)) return;
    // A replay fills in the gaps that it passes through.
    const place = this.stations.findLastIndex(({ moment }) => moment.events <= events);
    if (this.stations[place]!.moment.events === events) return;
    this.stations.splice(place + 1, 0, this.take());
    this.dropOldPrograms();
    if (this.stations.length > MOST_KEPT) this.thinOut(events);
  }

  /** The run is to go on differently from this moment. */
  dropAfter(moment: Moment): void {
    this.stations = this.stations.filter((station) => !isBefore(moment, station.moment));
  }

  private take(): Station {
    const { rack, now } = this.journal;
    return { moment: now, checkpoint: rack.checkpoint(), program: rack.plan.program };
  }

  private dropOldPrograms(): void {
    const programs = [...new Set(this.stations.map(({ program }) => program))];
    const dropped = programs.slice(1, -MOST_EDITED_PROGRAMS);
    this.stations = this.stations.filter(({ program }) => !dropped.includes(program));
  }

  /** Drops the one that leaves the smallest gap for its distance from the present. */
  private thinOut(presentEvents: number): void {
    const places = this.stations.map(({ moment }) => moment.events);
    const losses = places
      .slice(1, -1)
      .map((place, before) => (places[before + 2]! - places[before]!) / Math.abs(presentEvents - place));
    this.stations.splice(1 + losses.indexOf(Math.min(...losses)), 1);
  }
}
