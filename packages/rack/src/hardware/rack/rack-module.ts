import { McmModule, type SideConnectAdapter } from "@mvi71/module";
import type { Processor } from "@mvi71/plc-sim";
import { deriveSeed, RandomSequence } from "../../base/random.js";
import type { TransferFaults } from "../backplane/transfer-faults.js";
import { TRANSFER_FAULTS } from "../faults/fault-kinds.js";
import { FaultSwitch, faultSwitches } from "../faults/fault-switch.js";
import { SlaveNetwork } from "../field/slave-network.js";
import type { PortNumber } from "../rack-event.js";
import { PortCable } from "../serial/port-cable.js";
import type { SerialLine } from "../serial/serial-line.js";
import type { ModulePlan } from "./rack-plan.js";
import type { RackPort } from "./rack-port.js";
import type { VirtualClock } from "../clock/virtual-clock.js";

interface RackModuleOptions {
  readonly scheduler: VirtualClock;
  readonly processor: Processor;
  readonly plan: ModulePlan;
  readonly pointPrefix: string;
  readonly lineOf: (port: PortNumber) => SerialLine;
  readonly seed: number;
}

/** An MVI71-MCM in its slot, with what is wired to it. */
export class RackModule {
  readonly plan: ModulePlan;
  /** What goes before its points: nothing for the first module, and `east.` for another. */
  readonly pointPrefix: string;
  readonly device: McmModule;
  readonly ports: readonly [RackPort, RackPort];
  readonly transferFaults: TransferFaults = faultSwitches(TRANSFER_FAULTS);
  readonly batteryFault = new FaultSwitch();
  readonly diskFault = new FaultSwitch();
  readonly hardwareFault = new FaultSwitch();

  constructor({ scheduler, processor, plan, pointPrefix, lineOf, seed }: RackModuleOptions) {
    this.plan = plan;
    this.pointPrefix = pointPrefix;
    this.device = new McmModule({
      scheduler,
      transferTimeoutMs: plan.transferTimeoutMs,
      passThroughQueueDepth: plan.passThroughQueueDepth,
      passThrough: plan.passThrough,
      sideConnect:
        plan.sideConnect === undefined
          ? undefined
          : { adapter: sideConnectAdapter(processor, this.transferFaults), configFile: plan.sideConnect },
    });
    const wire = (number: PortNumber): RackPort => {
      const name = `${pointPrefix}port${number}`;
      const device = this.device.ports[number - 1]!;
      const line = lineOf(number);
      const portSeed = deriveSeed(seed, number);
      const cable = new PortCable(device, new RandomSequence(deriveSeed(portSeed, 0)));
      line.attach(cable);
      const { slaves: plans, interface: wiring } = plan.ports[number - 1]!;
      const slaves = new SlaveNetwork({
        scheduler,
        line,
        port: device,
        portName: name,
        plans,
        seed: portSeed,
      });
      return { number, name, interface: wiring, device, cable, line, slaves };
    };
    this.ports = [wire(1), wire(2)];
    this.batteryFault.changes$.subscribe((low) => (this.device.batteryLow = low));
    this.diskFault.changes$.subscribe((isLoose) => this.device.setDiskSeated(!isLoose));
    this.hardwareFault.changes$.subscribe((isBroken) => this.device.setBroken(isBroken));
  }

  get name(): string {
    return this.plan.name;
  }

  port(number: PortNumber): RackPort {
    return this.ports[number - 1]!;
  }
}

/** An exchange over side-connect needs both directions, so any transfer fault stops all of it. */
function sideConnectAdapter(processor: Processor, faults: TransferFaults): SideConnectAdapter {
  const { backplane, btr, btw, checksum } = faults;
  return {
    get available(): boolean {
      return processor.mode === "run" && !(backplane.active || btr.active || btw.active || checksum.active);
    },
    integerFile: (fileNumber) => processor.integerFile(fileNumber),
    faultProcessor: (cause) => processor.raiseFault(cause),
  };
}
