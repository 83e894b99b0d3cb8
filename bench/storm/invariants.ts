import { formatSlot, sameSlot, type Slot } from "../../packages/rack/src/hardware/backplane/slot.js";
import type { TransferStep } from "../../packages/rack/src/hardware/backplane/backplane.js";
import type { FaultRequest } from "../../packages/rack/src/hardware/faults/fault-request.js";
import { keepWith } from "../../packages/rack/src/hardware/rack/per-rack.js";
import type { Burst } from "../../packages/module/src/index.js";
import type { Run } from "./subject.js";
import { requireTags } from "./words.js";

/** Shorter than a round of blocks or polls, so that the next cannot cover up a stray word. */
const LOOK_EVERY_MS = 20;
/** Longer than any frame, from its start to its end. */
const LONGEST_FRAME_MS = 500;

/** What each fault promises, written apart from the switches that bring it about. */
function forbids(
  { kind, module, slot, rack }: FaultRequest,
  { transfer }: TransferStep,
  moduleSlot: Slot | undefined,
): boolean {
  if (kind === "rack") return rack === transfer.rack;
  const stops = ["backplane", "checksum", transfer.direction === "read" ? "btr" : "btw"];
  const isAimed =
    module === undefined
      ? slot === undefined || slot === formatSlot(transfer)
      : sameSlot(transfer, moduleSlot);
  return stops.includes(kind) && isAimed;
}

/** The same for a frame from the field that reaches a port. */
function forbidsFrame({ kind, port = 1 }: FaultRequest, number: number, { damaged }: Burst): boolean {
  const stops = ["cable", "receive-wire", "jumper", "straight-cable", ...(damaged ? [] : ["polarity"])];
  return port === number && stops.includes(kind);
}

/**
 * Watches a run without adding an event to its clock, so that an unwatched replay is the same run. It goes back
 * with the rack to a checkpoint.
 */
export class Invariants {
  /** RxJS would report a subscriber's exception later, and outside this run. */
  private violation: Error | undefined;
  private lastRequestMs: number;
  private nextLookMs = 0;
  private faults: readonly FaultRequest[];
  private lastSent: Burst | undefined;
  private readonly configuration: string;

  constructor(private readonly run: Run) {
    const { rack } = run;
    keepWith(rack, this);
    this.configuration = this.readConfiguration();
    this.lastRequestMs = rack.timeMs;
    for (const { name, number, device: port, cable } of rack.module().ports) {
      port.transmit$.subscribe(() => {
        if (number === 1) this.lastRequestMs = rack.timeMs;
        if (port.state !== "running") this.violate(`${name} sent a frame while ${port.state}.`);
      });
      cable.traffic$.subscribe(({ direction, burst }) => {
        if (direction === "sent") this.lastSent = burst;
        // An echo is the very frame that was sent, and has not been in the field.
        const fault = burst !== this.lastSent && this.faults.find((one) => forbidsFrame(one, number, burst));
        if (fault) this.violate(`A frame reached ${name} through ${JSON.stringify(fault)}.`);
      });
    }
    this.faults = rack.faults.active;
    rack.faults.changes$.subscribe(() => (this.faults = rack.faults.active));
    const { device, plan } = rack.module();
    device.state$.subscribe((state) => {
      if (state === "configuring" && this.has("disk") && device.sideConnectFile !== undefined)
        this.violate("The module booted into side-connect without its card.");
    });
    rack.backplane.steps$.subscribe((step) => {
      const fault = step.phase === "done" && this.faults.find((request) => forbids(request, step, plan.slot));
      if (fault)
        this.violate(`A transfer with ${formatSlot(step.transfer)} got through ${JSON.stringify(fault)}.`);
    });
    rack.clock.afterEvent$.subscribe(() => {
      if (rack.timeMs < this.nextLookMs) return;
      this.nextLookMs = rack.timeMs + LOOK_EVERY_MS;
      try {
        this.checkPagedData();
      } catch (error) {
        this.violate((error as Error).message);
      }
    });
  }

  check(): void {
    if (this.violation) throw this.violation;
    const { rack, subject } = this.run;
    this.checkPagedData();
    subject.checkQuietPlaces(this.run);
    this.checkWatchdog();
    this.checkLostRacks();
    const { state } = rack.module().device;
    if (this.has("hardware") && state !== "failed" && state !== "off")
      throw new Error(`The module's hardware has failed, and it is ${state}.`);
    if (this.readConfiguration() !== this.configuration) throw new Error("The configuration was changed.");
    const { fault } = rack.processor;
    if (fault?.programFile !== undefined) throw new Error(`The ladder faulted: ${fault.cause}`);
  }

  private has(kind: FaultRequest["kind"]): boolean {
    return this.faults.some((fault) => fault.kind === kind);
  }

  private checkPagedData(): void {
    for (const span of this.run.subject.paged) requireTags(this.run.rack, span);
  }

  private checkWatchdog(): void {
    const { rack, subject } = this.run;
    const { point, afterMs } = subject.watchdog;
    const quietMs = rack.timeMs - this.lastRequestMs;
    if (quietMs > afterMs + LONGEST_FRAME_MS && rack.get(point) !== 0)
      throw new Error(`No request for ${Math.round(quietMs)} ms, and the watchdog has not cleared ${point}.`);
  }

  private checkLostRacks(): void {
    const { rack, subject } = this.run;
    for (const { rack: number, word } of subject.remoteOutputs) {
      const isLost = rack.faults.active.some((fault) => fault.rack === number);
      if (isLost && rack.get(`terminal.${word}`) !== 0)
        throw new Error(`Rack ${number} is lost, and ${word} is on.`);
    }
  }

  private readConfiguration(): string {
    return String(this.run.subject.configuration.map((point) => this.run.rack.get(point)));
  }

  private violate(message: string): void {
    this.violation ??= new Error(`At ${this.run.rack.timeMs} ms: ${message}`);
  }
}
