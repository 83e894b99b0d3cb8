import { signedWord } from "@mvi71/module";
import { WHOLE_WORD } from "@mvi71/plc-sim";
import type { Observable } from "rxjs";
import { type DataPath, type DataValue, hasSlave, successesOf } from "../../analysis/study/data-map.js";
import { groupedBy } from "../../base/grouped.js";
import type { Point } from "../../hardware/rack/points/point.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { RECOVERY_MS } from "./recovery.js";
import type { SteadyState } from "./steady-state.js";

const LOOK_MS = 100;

/** A value that a command writes, by its places in the steady state's paths. */
interface ValuePlace {
  readonly path: number;
  readonly value: number;
}

export interface WrongWrite extends ValuePlace {
  readonly wanted: number;
  readonly holds: number;
  readonly afterMs: number;
}

type Written = ValuePlace & DataValue & { readonly of: DataPath };

export function valueAt({ paths }: SteadyState, { path, value }: ValuePlace): Written {
  return { path, value, ...paths[path]!.values[value]!, of: paths[path]! };
}

/** Compares what the ladder commands with what the slaves hold, from now on. */
export class WriteWatch {
  readonly values: readonly Written[];
  readonly zerosWritten: WrongWrite[] = [];
  private readonly startMs: number;
  private readonly points = new Map<string, Point>();

  constructor(
    private readonly rack: Rack,
    steady: SteadyState,
  ) {
    this.startMs = rack.timeMs;
    this.values = steady.paths.flatMap((of, path) =>
      of.reads || of.isEnron || steady.failing.includes(of) || !hasSlave(rack, of)
        ? []
        : of.values.map((_, value) => valueAt(steady, { path, value })),
    );
  }

  /** What the ladder commands, or undefined if it keeps no such word. */
  wanted({ at, mask }: DataValue): number | undefined {
    const word = at === undefined ? undefined : this.rack.processor.words[at]!;
    return word === undefined || mask === WHOLE_WORD ? word : Number((word & mask) !== 0);
  }

  holds({ point }: DataValue): number {
    if (!this.points.has(point)) this.points.set(point, this.rack.point(point));
    return signedWord(Number(this.points.get(point)!.read()));
  }

  /** The values that the slaves hold as the ladder commands them. A disabled command counts only once it has been sent. */
  followed(): Written[] {
    return this.values.filter(
      (one) => this.isFollowed(one) && (!one.of.isQueued || successesOf(this.rack, one.of) > 0),
    );
  }

  /** Runs on, and gives those of the values that the ladder holds steady, and that their slaves never come to hold. */
  awaitFollowing(values: readonly Written[]): WrongWrite[] {
    const { rack } = this;
    const behind = new Map(values.map((one) => [one, { wanted: this.wanted(one), sinceMs: rack.timeMs }]));
    const limitMs = RECOVERY_MS + 2 * Math.max(0, ...values.map(({ of }) => of.intervalMs));
    for (const endMs = rack.timeMs + 2 * limitMs; rack.timeMs < endMs; rack.runFor(LOOK_MS)) {
      for (const [one, { wanted }] of behind)
        if (this.isFollowed(one)) behind.delete(one);
        else if (wanted !== this.wanted(one))
          behind.set(one, { wanted: this.wanted(one), sinceMs: rack.timeMs });
      const lost = [...behind].filter(([, { sinceMs }]) => rack.timeMs - sinceMs >= limitMs);
      if (lost.length === behind.size) return lost.map(([one]) => this.wrong(one));
    }
    return [...behind].flatMap(([one, { sinceMs }]) =>
      rack.timeMs - sinceMs >= limitMs ? this.wrong(one) : [],
    );
  }

  /** Notes each zero that a slave is written while the ladder goes on commanding something else. */
  watchZeros(scans$: Observable<unknown>): void {
    const exposed = new Set(this.followed().filter((one) => this.wanted(one)));
    const { words } = this.rack.processor;
    const asked = [...exposed];
    const [offsets, masks] = [asked.map(({ at }) => at!), asked.map(({ mask }) => mask)];
    scans$.subscribe(() => {
      for (let index = 0; index < offsets.length; index++)
        if ((words[offsets[index]!]! & masks[index]!) === 0) exposed.delete(asked[index]!);
    });
    const commands = [...groupedBy(asked, ({ of }) => of)].map(([path, own]) => ({
      own,
      count: () => successesOf(this.rack, path),
      successes: successesOf(this.rack, path),
    }));
    this.rack.clock.afterEvent$.subscribe(() => {
      for (const command of commands) {
        const before = command.successes;
        if ((command.successes = command.count()) <= before) continue;
        for (const one of command.own)
          if (this.holds(one) === 0 && exposed.delete(one)) this.zerosWritten.push(this.wrong(one));
      }
    });
  }

  private isFollowed(one: Written): boolean {
    return this.wanted(one) === this.holds(one);
  }

  private wrong(one: Written): WrongWrite {
    return {
      path: one.path,
      value: one.value,
      wanted: this.wanted(one)!,
      holds: this.holds(one),
      afterMs: this.rack.timeMs - this.startMs,
    };
  }
}
