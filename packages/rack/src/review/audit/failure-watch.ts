import { filter, map, type Observable, pairwise, startWith, take, throttleTime } from "rxjs";
import type { Reader } from "../../analysis/ladder/readers.js";
import type { DataPath, DataValue } from "../../analysis/study/data-map.js";
import { sameSlot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { type BitState, CoilWatch } from "./coil-watch.js";
import { cuts, type Failure, restartsModule } from "./failures.js";
import { type HealthyTwin, LAG_MS } from "./healthy-twin.js";
import { hasSlave } from "./test-values.js";
import { ReaderWatch } from "./reader-watch.js";
import { scansOf } from "./scan-watch.js";
import type { SteadyState } from "./steady-state.js";
import { TimerWatch } from "./timer-watch.js";
import { bitsOf } from "../../inspect/ranges.js";

/** A block that has not crossed for this long has stopped. */
export const STALE_MS = 5000;
const LOOK_MS = 50;

/** A value, by its places in the steady state's paths. */
export interface ValuePlace {
  readonly path: number;
  readonly value: number;
}

export interface UsedValue extends ValuePlace {
  /** The readers that were still acting on the value. */
  readonly readers: readonly Reader[];
}

export interface Noticing extends BitState {
  readonly afterMs: number;
}

/** A stale value that the ladder gave up, and took up again when an alarm cleared. */
export interface Resumption extends UsedValue {
  readonly afterMs: number;
  readonly alarm: Noticing;
}

/** How things stand at the end of a failure. */
export interface Aftermath {
  readonly lengthMs: number;
  readonly stale: readonly UsedValue[];
  readonly resumed: readonly Resumption[];
  /** The ports that go on with the ladder's last data. */
  readonly serving: readonly { module: string; port: 1 | 2; writes: readonly number[] }[];
  /** The terminals that were on, or have come on, or hang on a stale value. */
  readonly outputs: readonly (BitState & { was: 0 | 1; hasMoved: boolean; isStale: boolean })[];
  /** The coils that never moved, as whole words where nothing else in them did. */
  readonly still: readonly (readonly [at: number, mask: number])[];
  /** What each device was left with, that the ladder can no longer reach or that it commands by a stale value. */
  readonly devices: readonly {
    path: number;
    /** For each of the command's values, whether a stale one decides it. Empty if the ladder cannot reach the device. */
    isStale: readonly boolean[];
    holds: readonly number[];
    wanted: readonly (number | undefined)[];
  }[];
}

/** Watches a rack from the start of a failure, and compares it with its twin. The rack needs `coverage`. */
export class FailureWatch {
  readonly portsStopped = new Map<string, number>();
  readonly zerosRead: (UsedValue & { afterMs: number })[] = [];
  readonly zerosWritten: (ValuePlace & { afterMs: number; wanted: number })[] = [];
  readonly timers: TimerWatch;
  private readonly resumed: Resumption[] = [];
  private readonly startMs: number;
  private readonly scans$: Observable<unknown>;
  private readonly coils: CoilWatch;
  private readonly readers: ReaderWatch;
  private lastReadMs = -Infinity;
  private readonly blockTimes = new Map<string, number>();
  private readonly terminalsBefore: Map<number, number>;
  private readonly values: (ValuePlace & DataValue & { of: DataPath })[];

  constructor(
    private readonly rack: Rack,
    private readonly steady: SteadyState,
    private readonly twin: HealthyTwin,
    private readonly failure: Failure,
  ) {
    this.startMs = rack.timeMs;
    this.scans$ = scansOf(rack);
    this.timers = new TimerWatch(rack, steady.delays, twin, this.scans$);
    this.coils = new CoilWatch(rack, steady.coils);
    this.readers = new ReaderWatch(rack, twin);
    this.terminalsBefore = this.terminals();
    this.values = steady.paths.flatMap((of, path) =>
      steady.failing.includes(of) ? [] : of.values.map((one, value) => ({ ...one, of, path, value })),
    );
    this.scans$.subscribe(() => this.coils.look());
    for (const { name, plan, ports } of rack.modules) {
      rack.backplane.steps$
        .pipe(filter(({ phase, transfer }) => phase === "done" && sameSlot(transfer, plan.slot)))
        .subscribe(({ transfer: { direction, words } }) => {
          if (direction === "read") this.lastReadMs = rack.timeMs;
          this.blockTimes.set(`${name} ${direction} ${words[0]}`, rack.timeMs);
        });
      for (const port of ports)
        port.device.state$
          .pipe(
            filter((state) => state !== "running"),
            take(1),
          )
          .subscribe(() => this.portsStopped.set(port.name, this.elapsedMs));
    }
    if (restartsModule(failure)) {
      this.watchZerosRead();
      this.watchZerosWritten();
    } else {
      this.watchResumption();
    }
  }

  get elapsedMs(): number {
    return this.rack.timeMs - this.startMs;
  }

  /** A BTR still gets through now and then, though the cycle is broken. */
  get isTrickling(): boolean {
    return (
      this.rack.timeMs - this.lastReadMs < STALE_MS &&
      this.rack.modules.some(({ device }) => device.failures > 0)
    );
  }

  /** The coils that have taken a state that the twin's do not, over a period at least this long. */
  noticed(periodMs: number): Noticing[] {
    return this.coils.firsts
      .filter((first) => !this.twin.takes(first, Math.max(this.startMs + periodMs, first.timeMs + LAG_MS)))
      .map(({ at, bit, state, timeMs }) => ({ at, bit, state, afterMs: timeMs - this.startMs }));
  }

  stale(): UsedValue[] {
    const isScanning = this.rack.processor.mode === "run";
    const using = (path: number, value: number, readers: readonly Reader[]): Reader[] => [
      ...new Set([
        ...this.readers.acting(readers),
        ...this.resumed.flatMap((one) => (one.path === path && one.value === value ? one.readers : [])),
      ]),
    ];
    return this.values
      .filter(({ of, block }) => of.reads && block !== undefined && this.isCut(of, block))
      .map(({ path, value, readers }) => ({
        path,
        value,
        readers: isScanning ? using(path, value, readers) : [],
      }));
  }

  aftermath(): Aftermath {
    const { rack, steady } = this;
    // A restart is over too soon for anything to go stale.
    const stale = restartsModule(this.failure) ? [] : this.stale();
    const influences = stale.flatMap(({ path, value, readers }) =>
      readers.length > 0 ? [steady.paths[path]!.values[value]!.influence] : [],
    );
    const hangsOnStale = (at: number | undefined, mask: number): boolean =>
      at !== undefined && influences.some((bits) => (bits.get(at) ?? 0) & mask);
    const outputs = [...this.terminals()].flatMap(([at, word]) =>
      bitsOf(steady.coils.get(at)!).flatMap((bit) => {
        const [state, was] = [(word >> bit) & 1, (this.terminalsBefore.get(at)! >> bit) & 1] as [
          0 | 1,
          0 | 1,
        ];
        const isStale = hangsOnStale(at, 1 << bit);
        const hasMoved = this.coils.firstMs({ at, bit, state: was ? 0 : 1 }) < Infinity;
        return state || was || isStale ? [{ at, bit, state, was, hasMoved, isStale }] : [];
      }),
    );
    const devices = steady.paths.flatMap((path, index) => {
      if (path.reads || !this.canLookInto(path)) return [];
      const isCutOff = path.values.some(({ block }) => block !== undefined && this.isCut(path, block));
      const isStale = isCutOff ? [] : path.values.map(({ at, mask }) => hangsOnStale(at, mask));
      if (!isCutOff && !isStale.includes(true)) return [];
      const holds = path.values.map(({ point }) => Number(rack.get(point)));
      return [{ path: index, isStale, holds, wanted: path.values.map((value) => this.wanted(value)) }];
    });
    return {
      lengthMs: this.elapsedMs,
      stale,
      resumed: [...this.resumed],
      serving: this.serving(),
      outputs,
      still: this.coils.still(),
      devices,
    };
  }

  private watchResumption(): void {
    const { rack } = this;
    const used = new Set(
      this.values.filter(({ readers, block }) => readers.length > 0 && block !== undefined),
    );
    this.scans$.pipe(throttleTime(LOOK_MS, rack.clock)).subscribe(() => {
      for (const one of used) {
        const readers = this.readers.revived(one.readers);
        if (readers.length === 0 || !this.isCut(one.of, one.block!)) continue;
        const alarm = this.noticed(0).find(
          ({ at, bit, state }) => ((rack.processor.words[at]! >> bit) & 1) !== state,
        );
        if (alarm && used.delete(one))
          this.resumed.push({ path: one.path, value: one.value, readers, afterMs: this.elapsedMs, alarm });
      }
    });
  }

  private canLookInto(path: DataPath): boolean {
    return !path.isEnron && !this.steady.failing.includes(path) && hasSlave(this.rack, path);
  }

  private wanted({ at, mask }: DataValue): number | undefined {
    const word = at === undefined ? undefined : this.rack.processor.words[at]!;
    return word === undefined || mask === 0xffff ? word : Number((word & mask) !== 0);
  }

  private isCut(path: DataPath, block: number): boolean {
    const { device } = this.rack.module(path.module).port(path.port);
    const isStopped = device.state !== "running" || device.commandError(path.index) !== 0;
    return (
      cuts(this.failure, path) ||
      isStopped ||
      this.hasStopped(path.module, path.reads ? "read" : "write", block)
    );
  }

  private hasStopped(name: string, direction: "read" | "write", block: number): boolean {
    const { device, plan } = this.rack.module(name);
    if (device.failures === 0) return false;
    const lastMs = this.blockTimes.get(`${name} ${direction} ${block}`) ?? this.startMs;
    return plan.sideConnect !== undefined || this.rack.timeMs - lastMs >= STALE_MS;
  }

  private serving(): Aftermath["serving"] {
    return this.steady.modules.flatMap(({ name: module, slavePorts, writeBlocks }) =>
      this.rack.module(module).ports.flatMap(({ number: port, device }) => {
        const isOld = (block: number | undefined): boolean =>
          block !== undefined && this.hasStopped(module, "write", block);
        const writes = this.steady.paths.flatMap((path, index) => {
          const isRepeated = path.module === module && path.port === port && !path.reads && path.isContinuous;
          return isRepeated && path.values.some(({ block }) => isOld(block)) ? [index] : [];
        });
        const serves =
          slavePorts.includes(port) &&
          Array.from({ length: writeBlocks }, (_, index) => index + 1).some(isOld);
        return device.state === "running" && (serves || writes.length > 0) ? [{ module, port, writes }] : [];
      }),
    );
  }

  /** By word of the output image. */
  private terminals(): Map<number, number> {
    const { processor } = this.rack;
    const { start, end } = processor.program.layout.file(0)!;
    const row = processor.resolveTerminal("O:000");
    return new Map(
      [...this.steady.coils.keys()].flatMap((at) =>
        at >= start && at < end ? [[at, Number(row.read(at - start))]] : [],
      ),
    );
  }

  private watchZerosRead(): void {
    const heartbeats = this.steady.counting.flatMap((port) => port.heartbeats.map(({ point }) => point));
    const exposed = new Set(
      this.values
        .filter(({ point, at }) => at !== undefined && !heartbeats.includes(point))
        .map((value) => ({
          ...value,
          readers: value.readers.filter((reader) => this.twin.isNeverZero(reader)),
        }))
        .filter(({ readers }) => readers.length > 0),
    );
    const findsZero = new Map(
      [...exposed].flatMap(({ readers }) => readers.map((one) => [one, this.readers.followZero(one)])),
    );
    const isZero = (reader: Reader): boolean => findsZero.get(reader)!();
    this.scans$.subscribe(() => {
      for (const one of exposed) {
        const readers = one.readers.some(isZero) ? this.readers.acting(one.readers.filter(isZero)) : [];
        if (readers.length === 0) continue;
        this.zerosRead.push({ path: one.path, value: one.value, readers, afterMs: this.elapsedMs });
        exposed.delete(one);
      }
    });
  }

  private watchZerosWritten(): void {
    const { rack } = this;
    const exposed = new Set(
      this.values.filter((one) => !one.of.reads && this.canLookInto(one.of) && this.wanted(one)),
    );
    this.scans$.subscribe(() => exposed.forEach((one) => this.wanted(one) || exposed.delete(one)));
    for (const path of new Set([...exposed].map(({ of }) => of))) {
      const { device } = rack.module(path.module).port(path.port);
      const successes$ = rack.clock.afterEvent$.pipe(
        startWith(undefined),
        map(() => device.commandSuccesses(path.index)),
        pairwise(),
        filter(([before, now]) => now > before),
      );
      successes$.subscribe(() => {
        for (const one of exposed) {
          if (one.of !== path || rack.get(one.point) !== 0) continue;
          this.zerosWritten.push({
            path: one.path,
            value: one.value,
            afterMs: this.elapsedMs,
            wanted: this.wanted(one)!,
          });
          exposed.delete(one);
        }
      });
    }
  }
}
