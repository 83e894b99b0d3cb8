import { filter, take } from "rxjs";
import { type DataPath, errorOf } from "../../analysis/study/data-map.js";
import type { Source } from "../../analysis/study/sources.js";
import { formatSlot, octalDigits, sameSlot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { cuts, type Failure, stopsSlot } from "../failures/index.js";
import type { SteadyState } from "./steady-state.js";

/** A block that has not crossed for this long has stopped. */
export const STALE_MS = 5000;

/** A port that goes on with the ladder's last data. `writes` are places in the steady state's paths. */
export interface ServingPort {
  readonly module: string;
  readonly port: 1 | 2;
  readonly writes: readonly number[];
}

/** Whether a failure is bound to stop a source from updating. */
export function strikes({ modules }: Rack["plan"], failure: Failure, { origin }: Source): boolean {
  if (origin.kind === "rack") return failure.rack === octalDigits(origin.rack);
  if (origin.kind === "card") return stopsSlot(failure, origin.slot);
  const { name, slot } = modules.find((one) => one.name === origin.path.module)!;
  return cuts(failure, origin.path) || stopsSlot(failure, slot, name);
}

/** Watches, from the start of a failure, which data stops moving. */
export class LinkWatch {
  readonly portsStopped = new Map<string, number>();
  private readonly startMs: number;
  private lastReadMs = -Infinity;
  /** When each of a module's blocks last crossed, and when each card was last read. */
  private readonly crossedMs = new Map<string, number>();

  constructor(
    private readonly rack: Rack,
    private readonly steady: SteadyState,
    private readonly failure: Failure,
  ) {
    this.startMs = rack.timeMs;
    rack.backplane.steps$.pipe(filter(({ phase }) => phase === "done")).subscribe(({ transfer }) => {
      const [module, isRead] = [rack.moduleIn(transfer), transfer.direction === "read"];
      if (module && isRead) this.lastReadMs = rack.timeMs;
      if (module)
        this.crossedMs.set(`${module.name} ${transfer.direction} ${transfer.words[0]}`, rack.timeMs);
      else if (isRead) this.crossedMs.set(formatSlot(transfer), rack.timeMs);
    });
    for (const port of rack.modules.flatMap(({ ports }) => ports))
      port.device.state$
        .pipe(
          filter((state) => state !== "running"),
          take(1),
        )
        .subscribe(() => this.portsStopped.set(port.name, this.elapsedMs));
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

  /** Whether a source has stopped updating. It goes by its place in the steady state. */
  isStale(index: number): boolean {
    const { steady, failure } = this;
    const source = steady.sources[index]!;
    const { origin } = source;
    if (origin.kind === "slave")
      return !steady.failing.includes(origin.path) && this.isCut(origin.path, origin.block);
    // A card that takes turns with another is held up by that one's failure.
    const isHeldUp =
      origin.kind === "card" &&
      steady.cards.some(({ slot, reads }) => reads && sameSlot(slot, origin.slot)) &&
      this.isOld(formatSlot(origin.slot));
    return isHeldUp || strikes(this.rack.plan, failure, source);
  }

  isCut(path: DataPath, block: number): boolean {
    const { device } = this.rack.module(path.module).port(path.port);
    const isStopped = device.state !== "running" || errorOf(this.rack, path) !== 0;
    return (
      cuts(this.failure, path) ||
      isStopped ||
      this.hasStopped(path.module, path.reads ? "read" : "write", block)
    );
  }

  serving(): ServingPort[] {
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

  private hasStopped(name: string, direction: "read" | "write", block: number): boolean {
    const { device, plan } = this.rack.module(name);
    return (
      device.failures > 0 && (plan.sideConnect !== undefined || this.isOld(`${name} ${direction} ${block}`))
    );
  }

  private isOld(key: string): boolean {
    return this.rack.timeMs - (this.crossedMs.get(key) ?? this.startMs) >= STALE_MS;
  }
}
