import { formatValue, InputError, inputErrorOf, type Rack } from "@mvi71/rack";
import { addressNames } from "@mvi71/rack/inspect";
import {
  BehaviorSubject,
  combineLatest,
  EMPTY,
  merge,
  type Observable,
  startWith,
  type Subscription,
  switchMap,
} from "rxjs";
import { wholeSymbol } from "./known-points.js";
import { LONGEST_TREND_MS, Trend } from "./trend.js";

const MOST_WATCHED = 8;
const SPANS_MS = [5000, 30_000, 120_000, LONGEST_TREND_MS];

/** A pinned point. It outlasts edits, rewinds and reloads, each of which may move its word. */
export class Watch {
  readonly trend = new Trend();
  symbol = "";
  description = "";
  private point: ReturnType<Rack["point"]> | undefined;

  constructor(readonly name: string) {}

  get label(): string {
    return this.symbol || this.name;
  }

  get value(): string {
    return this.point ? formatValue(this.point.read()) : "gone";
  }

  findIn(rack: Rack): void {
    const { program } = rack.plan;
    const address = program.findAddress(this.name);
    this.symbol = address ? wholeSymbol(program, address) : "";
    this.description = address ? addressNames(program, address).description : "";
    if (inputErrorOf(() => (this.point = rack.point(this.name)))) this.point = undefined;
  }

  sample(timeMs: number): void {
    const value = this.point?.read();
    if (typeof value === "number") this.trend.note(timeMs, value);
  }
}

/** What the watch list needs of the `Session` that owns it. */
interface WatchHost {
  readonly rack: Rack;
  readonly rack$: Observable<Rack>;
  readonly programs$: Observable<Rack>;
  readonly frames$: Observable<void>;
  readonly lifetime: Subscription;
}

/** The pinned points. They are read after every event of the rack, but only while there are any. */
export class WatchList {
  /** How much time the trends show. */
  spanMs = SPANS_MS[1]!;
  private readonly watches$ = new BehaviorSubject<readonly Watch[]>([]);

  constructor(private readonly session: WatchHost) {
    session.rack$.subscribe(({ timeMs }) => this.all.forEach(({ trend }) => trend.cutAt(timeMs)));
    const moments$ = combineLatest([session.programs$, this.watches$]).pipe(
      switchMap(([rack, watches]) => {
        for (const watch of watches) watch.findIn(rack);
        // An event of our own on the rack's clock would change the run, and so spoil its replay.
        return watches.length > 0 ? merge(rack.clock.afterEvent$, session.frames$).pipe(startWith(0)) : EMPTY;
      }),
    );
    session.lifetime.add(
      moments$.subscribe(() => {
        for (const watch of this.all) watch.sample(session.rack.timeMs);
      }),
    );
  }

  get all(): readonly Watch[] {
    return this.watches$.value;
  }

  /** Finds a point by any of its spellings. */
  find(point: string): Watch | undefined {
    const name = this.spell(point).toLowerCase();
    return this.all.find((watch) => this.spell(watch.name).toLowerCase() === name);
  }

  pin(point: string): Watch {
    if (this.session.rack.point(point).length !== undefined)
      throw new InputError("A watch is one value. Leave out the ,L and pin each one.");
    const known = this.find(point);
    if (known) return known;
    if (this.all.length === MOST_WATCHED)
      throw new InputError(`The watch list holds ${MOST_WATCHED} points. Press F9, and X to unpin one.`);
    const watch = new Watch(this.spell(point));
    this.watches$.next([...this.all, watch]);
    return watch;
  }

  unpin(watch: Watch): void {
    this.watches$.next(this.all.filter((other) => other !== watch));
  }

  changeSpan(steps: number): void {
    this.spanMs = SPANS_MS[SPANS_MS.indexOf(this.spanMs) + steps] ?? this.spanMs;
  }

  private spell(point: string): string {
    const { program } = this.session.rack.plan;
    const address = program.findAddress(point);
    return address ? program.spell(address) : point.trim();
  }
}
