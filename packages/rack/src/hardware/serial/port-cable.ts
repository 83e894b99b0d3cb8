import {
  type Burst,
  Emitter,
  type ModulePort,
  type SerialEndpoint,
  type SerialSettings,
} from "@mvi71/module";
import { type Observable, Subject } from "rxjs";
import type { RandomSequence } from "../../base/random.js";
import { OPEN_LINE_FAULTS, PORT_FAULTS } from "../faults/fault-kinds.js";
import { faultSwitches } from "../faults/fault-switch.js";
import { withSwappedWires } from "./uart.js";

const DEFAULT_NOISE_RATE = 0.1;

export interface PortTraffic {
  readonly direction: "sent" | "received";
  readonly burst: Burst;
}

/** The wiring between a module port and its line, and all that can go wrong with it. */
export class PortCable implements SerialEndpoint {
  readonly faults = faultSwitches(PORT_FAULTS);
  private readonly openings = OPEN_LINE_FAULTS.map((kind) => this.faults[kind]);
  private readonly towardsField = new Emitter<Burst>();
  private readonly cuts = new Subject<void>();
  private readonly traffic = new Emitter<PortTraffic>();
  private deviceCts = true;

  readonly transmit$: Observable<Burst> = this.towardsField;
  readonly transmitCut$: Observable<void> = this.cuts;
  /** What the module's UART sends and hears. */
  readonly traffic$: Observable<PortTraffic> = this.traffic;

  constructor(
    private readonly port: ModulePort,
    private readonly random: RandomSequence,
  ) {
    port.transmit$.subscribe((burst) => this.send(burst));
    port.transmitCut$.subscribe(() => this.cuts.next());
    this.faults["cts-low"].changes$.subscribe(() => this.updateCts());
    this.faults["receive-wire"].changes$.subscribe((open) => {
      if (open) port.loseSignal();
    });
    for (const kind of OPEN_LINE_FAULTS) {
      this.faults[kind].changes$.subscribe((open) => {
        if (!open) return;
        port.loseSignal();
        this.cuts.next();
      });
    }
  }

  get settings(): SerialSettings | undefined {
    return this.port.settings;
  }

  /** The CTS level of the device at the far end. */
  setCts(high: boolean): void {
    this.deviceCts = high;
    this.updateCts();
  }

  receive(burst: Burst): void {
    if (this.isOpen() || this.faults["receive-wire"].strike()) return;
    this.deliver(this.withNoise(this.withPolarity(burst)));
  }

  loseSignal(): void {
    this.port.loseSignal();
  }

  private updateCts(): void {
    this.port.setCts(this.deviceCts && !this.faults["cts-low"].active);
  }

  private send(burst: Burst): void {
    if (this.traffic.observed) this.traffic.next({ direction: "sent", burst });
    if (this.isOpen()) return;
    this.towardsField.next(this.withPolarity(burst));
    if (!this.faults["receive-wire"].active && this.faults.echo.strike()) this.deliver(burst);
  }

  /** Asks whether a frame is lost on the way, and counts it for each fault that would lose it. */
  private isOpen(): boolean {
    let isOpen = false;
    for (const faultSwitch of this.openings) if (faultSwitch.strike()) isOpen = true;
    return isOpen;
  }

  private withPolarity(burst: Burst): Burst {
    const { settings } = this;
    return settings && this.faults.polarity.strike() ? withSwappedWires(burst, settings) : burst;
  }

  private deliver(burst: Burst): void {
    if (this.traffic.observed) this.traffic.next({ direction: "received", burst });
    this.port.receive(burst);
  }

  private withNoise(burst: Burst): Burst {
    const noise = this.faults.noise;
    if (!noise.active) return burst;
    const rate = noise.request?.rate ?? DEFAULT_NOISE_RATE;
    const dataBits = this.settings?.dataBits ?? 8;
    const bytes = burst.bytes.map((byte) =>
      this.random.next() < rate ? byte ^ (1 << Math.floor(this.random.next() * dataBits)) : byte,
    );
    if (bytes.every((byte, index) => byte === burst.bytes[index])) return burst;
    noise.strike();
    // One wrong bit in a byte is just what parity detects.
    return { ...burst, bytes, damaged: burst.damaged || this.settings?.parity !== "none" };
  }
}
