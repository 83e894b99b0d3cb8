import { filter, map } from "rxjs";
import { InputError } from "../../base/input-error.js";
import { formatValue } from "../../hardware/rack/points/point.js";
import type { PointValue } from "../../hardware/rack/points/point-value.js";
import { pointsWritten } from "../../operate/hmi-write.js";
import type { Journal, JournalEntry, Moment } from "../../operate/journal.js";
import { actionsOn } from "../../operate/perform.js";
import { isBefore } from "../../operate/rewind/moments.js";

/** A value that a scenario is to expect. */
export interface Mark {
  readonly point: string;
  readonly value: PointValue;
  readonly moment: Moment;
}

/** What a scenario needs to know of a session, besides its journal. */
export class Notebook {
  /** The user's own, oldest first. */
  readonly marks: Mark[] = [];
  /** The first that the ladder caused. A scenario fails unless it expects one. */
  majorFault: Mark | undefined;
  /** An HMI writes words, and a scenario sets points. */
  private readonly written = new WeakMap<JournalEntry, Record<string, PointValue>>();

  /** @param earlier The notebook of the run that this one was rewound from. */
  constructor(
    readonly journal: Journal,
    earlier?: Notebook,
  ) {
    const { rack } = journal;
    const isPast = (mark: Mark | undefined): boolean =>
      mark !== undefined && !isBefore(journal.now, mark.moment);
    this.marks.push(...(earlier?.marks.filter(isPast) ?? []));
    if (isPast(earlier?.majorFault)) this.majorFault = earlier?.majorFault;
    rack.processor.mode$.pipe(filter((mode) => mode === "faulted")).subscribe((value) => {
      this.majorFault ??= { point: "plc.mode", value, moment: journal.now };
    });
    const hmiWrites$ = actionsOn(rack).pipe(
      map(({ action }) => action),
      filter((action) => action.kind === "hmi-write"),
    );
    hmiWrites$.subscribe((action) => {
      const values = pointsWritten(rack, action.writes).map((point) => [point, rack.get(point)]);
      this.written.set(journal.entries.at(-1)!, Object.fromEntries(values));
    });
  }

  /** Expects a point's present value at the present moment. */
  mark(point: string): Mark {
    const { journal, marks } = this;
    this.refuseIfLinked();
    const mark = { point, value: journal.rack.get(point), moment: journal.now };
    if (!isWritable(mark.value))
      throw new InputError(`${point} is ${formatValue(mark.value)}, which a scenario cannot expect.`);
    const same = marks.find((other) => other.point === point && !isBefore(other.moment, mark.moment));
    if (!same) marks.push(mark);
    return same ?? mark;
  }

  unmark(mark: Mark): void {
    if (this.marks.includes(mark)) this.marks.splice(this.marks.indexOf(mark), 1);
  }

  valuesWrittenBy(entry: JournalEntry): Record<string, PointValue> {
    return this.written.get(entry)!;
  }

  refuseIfLinked(): void {
    if (!this.journal.canReplay)
      throw new InputError("A scenario cannot hold what real devices do on a linked Modbus port.");
  }
}

/** No file can name an infinite float, or one that is not a number. */
export function isWritable(value: unknown): boolean {
  return [value].flat().every((each) => typeof each !== "number" || Number.isFinite(each));
}
