import { formatDuration, formatValue, hasLinks, InputError, type Rack } from "@mvi71/rack";
import { Pacer } from "@mvi71/rack/host";
import type { TransferEvent } from "@mvi71/rack/inspect";
import { type BehaviorSubject, filter, map, Subscription } from "rxjs";
import { clamp } from "../widgets/index.js";
import type { Notices } from "./notices.js";

const TICK_MS = 25;
const SPEEDS = [0.001, 0.01, 0.1, 0.25, 0.5, 1, 2, 5, 10, 100, 1000];
const LAP_MS = 2000;
const KEEPING_UP = 0.7;
/** A step gives up after this much simulated time. */
const LONGEST_STEP_MS = 2000;
const OUT_OF_RUN = {
  off: ["has no power", "switch it on"],
  faulted: ["has a major fault", "turn the key to Program and back to Run"],
  program: ["is in Program", "turn the key to Run"],
  test: ["is in Test", "turn the key to Run"],
} as const;

/** Pause, speed and steps. A rack with links keeps real time by itself, and refuses them all. */
export class TimeControl {
  speed = 1;
  isPaused = false;
  /** The point whose next change will pause the rack. */
  awaited: string | undefined;
  private pacer: Pacer | undefined;
  private watch = Subscription.EMPTY;
  private lap = { wallMs: 0, simulatedMs: 0 };
  private lapSpeed: number | undefined;

  constructor(
    private readonly racks: BehaviorSubject<Rack>,
    private readonly notices: Notices,
  ) {}

  get isLocked(): boolean {
    return hasLinks(this.rack.plan);
  }

  /** The speed that was reached lately, if the computer cannot reach the one that was asked for. */
  get reachedSpeed(): number | undefined {
    const wallMs = performance.now() - this.lap.wallMs;
    if (wallMs > LAP_MS) this.startLap((this.rack.timeMs - this.lap.simulatedMs) / wallMs);
    return this.pacer?.running && this.lapSpeed! < this.speed * KEEPING_UP ? this.lapSpeed : undefined;
  }

  private get rack(): Rack {
    return this.racks.value;
  }

  /** Runs the present rack against the wall clock, from wherever its clock now stands. */
  start(): void {
    this.stop();
    if (this.isLocked) {
      [this.speed, this.isPaused] = [1, false];
      return;
    }
    this.pacer = new Pacer(this.rack.clock, TICK_MS);
    this.pacer.speed = this.speed;
    if (!this.isPaused) this.resume();
  }

  stop(): void {
    this.endWatch();
    this.pacer?.stop();
    this.pacer = undefined;
  }

  pause(): void {
    this.isPaused = true;
    this.endWatch();
    this.pacer?.stop();
  }

  resume(): void {
    this.isPaused = false;
    this.pacer?.start();
    this.startLap();
  }

  changeSpeed(steps: number): void {
    this.speed = SPEEDS[clamp(SPEEDS.indexOf(this.speed) + steps, 0, SPEEDS.length - 1)]!;
    if (this.pacer) this.pacer.speed = this.speed;
    this.startLap();
  }

  stepScan(): void {
    const { processor } = this.rack;
    if (processor.mode !== "test") this.requireRun("does not scan");
    this.pause();
    const before = processor.scanCount;
    this.rack.runUntil(() => processor.scanCount > before, LONGEST_STEP_MS + processor.scanTimeMs);
    this.notices.post(`Scan ${processor.scanCount}`);
  }

  /** Runs to the end of the next block transfer. `describe` words it. */
  stepTransfer(describe: (event: TransferEvent) => string): void {
    const { modules } = this.rack;
    this.requireRun("starts no block transfer");
    this.pause();
    let ended: TransferEvent | undefined;
    const listening = this.rack.events$.subscribe((event) => {
      if (event.kind === "transfer" && (event.phase === "done" || event.phase === "error")) ended = event;
    });
    this.rack.runUntil(() => ended !== undefined, LONGEST_STEP_MS);
    listening.unsubscribe();
    if (ended) return this.notices.post(describe(ended));
    const usesSideConnect = modules.some(({ device }) => device.sideConnectFile !== undefined);
    const reason = usesSideConnect ? " A module on side-connect needs none." : "";
    this.notices.post(`No block transfer ended in ${formatDuration(LONGEST_STEP_MS)}.${reason}`, "warning");
  }

  /** Runs at the present speed, and pauses at the event that changes the point. */
  runUntilChange(name: string): void {
    const point = this.rack.point(name);
    const before = formatValue(point.read());
    this.endWatch();
    this.awaited = name;
    const changes$ = this.rack.clock.afterEvent$.pipe(
      map(() => formatValue(point.read())),
      filter((now) => now !== before),
    );
    this.watch = changes$.subscribe((now) => {
      this.pause();
      this.notices.post(`${name} changed from ${before} to ${now}. Paused.`);
    });
    this.resume();
  }

  private requireRun(otherwise: string): void {
    const { mode } = this.rack.processor;
    if (mode === "run") return;
    const [state, remedy] = OUT_OF_RUN[mode];
    throw new InputError(`The processor ${state}, so it ${otherwise}. In the Rack pane, ${remedy}.`);
  }

  private startLap(lastSpeed?: number): void {
    this.lap = { wallMs: performance.now(), simulatedMs: this.rack.timeMs };
    this.lapSpeed = lastSpeed;
  }

  private endWatch(): void {
    this.watch.unsubscribe();
    this.awaited = undefined;
  }
}
