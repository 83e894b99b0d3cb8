import type { BlockTransfer, Processor } from "@mvi71/plc-sim";
import { Subscription } from "rxjs";
import { InputError } from "../../base/input-error.js";
import { type Backplane, TIMEOUT_ERROR } from "../backplane/backplane.js";
import type { TransferFaults } from "../backplane/transfer-faults.js";
import { sameSlot, type Slot } from "../backplane/slot.js";
import { parseSlot } from "../backplane/slot-names.js";
import {
  checkLine,
  checkOptions,
  OPEN_LINE_FAULTS,
  isAmong,
  type PORT_FAULTS,
  SLAVE_FAULTS,
  TRANSFER_FAULTS,
} from "../faults/fault-kinds.js";
import type { FaultRequest } from "../faults/fault-request.js";
import type { Affliction, FaultSwitch } from "../faults/fault-switch.js";
import type { RackModule } from "./rack-module.js";
import type { RackPort } from "./rack-port.js";

/** The parts of a rack that faults reach. */
export interface FaultTargets {
  readonly processor: Processor;
  readonly modules: readonly RackModule[];
  readonly backplane: Backplane;
  /** The transfer faults that strike every slot. */
  readonly otherSlotFaults: TransferFaults;
  /** The switch whose faults lose a rack. */
  rackFault(rack: number): FaultSwitch;
  /** The named module, or the first. */
  module(name?: string): RackModule;
  moduleIn(slot: Slot): RackModule | undefined;
}

export interface StartedFault extends Affliction {
  /** Ends the fault because its effect has gone by other means. */
  end(): void;
  /** Notes an effect that does not go towards the fault's `count`. */
  acted(): void;
}

/** Starts a fault. Unsubscribing undoes it. */
type FaultEffect = (fault: StartedFault) => Subscription;

/** Finds what a fault acts on, or says why it cannot act. Nothing changes until the effect is called. */
export function effectOf(request: FaultRequest, targets: FaultTargets): FaultEffect {
  const { kind, module: name, slot, rack, port: number, slave, code, delayMs: delay, rate, count } = request;
  checkOptions(kind, { module: name, slot, rack, port: number, slave, code, delay, rate, count });
  if (kind === "rack") return lostRack(rack, targets);
  if (kind === "processor") return majorFault(targets.processor);
  if (isAmong(TRANSFER_FAULTS, kind)) return transferFault(kind, request, targets);
  const module = targets.module(name);
  if (kind === "halt") return halt(module);
  if (kind === "battery") return (fault) => throwSwitch(module.batteryFault, fault);
  if (kind === "hardware") return (fault) => throwSwitch(module.hardwareFault, fault);
  if (kind === "disk") return looseDisk(module);
  const port = module.port(number ?? 1);
  checkLine(kind, port.name, port.interface);
  if (isAmong(SLAVE_FAULTS, kind)) {
    const faults = port.slaves.faultsOf(slave);
    return (fault) => throwSwitch(faults[kind], fault);
  }
  kind satisfies (typeof PORT_FAULTS)[number];
  if (kind === "cts-low") return lowCts(module, port);
  return (fault) => {
    const opensWire = isAmong(OPEN_LINE_FAULTS, kind) || kind === "receive-wire";
    // The frame that is cut short.
    if (opensWire && module.device.led(`P${port.number}`) === "on") fault.acted();
    return throwSwitch(port.cable.faults[kind], fault);
  };
}

/** No frame crosses while CTS is low, so `count` counts those that the port gives up. */
function lowCts(module: RackModule, { number, device, cable }: RackPort): FaultEffect {
  return (fault) => {
    const effect = device.ctsTimeouts$.subscribe(() => fault.occurred());
    effect.add(
      device.rts$.subscribe(() => {
        if (module.device.configuration?.ports[number - 1]!.useCts) fault.acted();
      }),
    );
    effect.add(throwSwitch(cable.faults["cts-low"], fault));
    return effect;
  };
}

function throwSwitch(faultSwitch: FaultSwitch, affliction: Affliction): Subscription {
  faultSwitch.add(affliction);
  return new Subscription(() => faultSwitch.remove(affliction));
}

function transferFault(
  kind: keyof TransferFaults,
  request: FaultRequest,
  targets: FaultTargets,
): FaultEffect {
  if (request.slot !== undefined) return slotFault(kind, request, parseSlot(request.slot), targets);
  const everySlot = request.module === undefined;
  const modules = everySlot ? targets.modules : [targets.module(request.module)];
  const counting = request.count === undefined ? undefined : targets.module(request.module);
  return (fault) => {
    const isAimed = (slot: Slot): boolean => everySlot || sameSlot(slot, modules[0]!.plan.slot);
    const effect = onFirstStall(kind, isAimed, targets, fault);
    // Side-connect exchanges all the time, with no transfers.
    if (modules.some(({ plan }) => plan.sideConnect !== undefined)) fault.acted();
    const uncounted: Affliction = { request, occurred: fault.acted };
    // A transfer that stalls never ends, so what can be counted is the module's failures.
    const countsTransfers = kind === "checksum" && counting?.plan.sideConnect === undefined;
    for (const module of modules) {
      effect.add(
        throwSwitch(module.transferFaults[kind], module === counting && countsTransfers ? fault : uncounted),
      );
    }
    if (everySlot) effect.add(throwSwitch(targets.otherSlotFaults[kind], uncounted));
    if (counting && !countsTransfers)
      effect.add(counting.device.failures$.subscribe((failures) => failures > 0 && fault.occurred()));
    return effect;
  };
}

function slotFault(
  kind: keyof TransferFaults,
  request: FaultRequest,
  slot: Slot,
  targets: FaultTargets,
): FaultEffect {
  if (request.module !== undefined)
    throw new InputError('"module" and "slot" both say where the fault is. Remove one of the two.');
  const module = targets.moduleIn(slot);
  if (module) return transferFault(kind, { ...request, slot: undefined, module: module.name }, targets);
  const { backplane } = targets;
  return (fault) => {
    const effect = onFirstStall(kind, (other) => sameSlot(other, slot), targets, fault);
    effect.add(
      backplane.steps$.subscribe(({ transfer, error }) => {
        if (error === TIMEOUT_ERROR && sameSlot(transfer, slot) && stalls(kind, transfer)) fault.occurred();
      }),
    );
    effect.add(throwSwitch(backplane.stationAt(slot).faults[kind], fault));
    return effect;
  };
}

/** A checksum fault stalls nothing, and its switch counts the transfers that it spoils. */
function stalls(kind: keyof TransferFaults, { direction }: BlockTransfer): boolean {
  return kind === "backplane" || kind === (direction === "read" ? "btr" : "btw");
}

/** Notes that the fault has acted, once it has met a transfer. */
function onFirstStall(
  kind: keyof TransferFaults,
  isAimed: (slot: Slot) => boolean,
  { backplane, processor }: FaultTargets,
  fault: StartedFault,
): Subscription {
  const meet = (transfer: BlockTransfer): void => {
    if (!isAimed(transfer) || !stalls(kind, transfer)) return;
    fault.acted();
    meeting.unsubscribe();
  };
  const meeting = processor.transferRequests$.subscribe(meet);
  meeting.add(backplane.steps$.subscribe(({ transfer }) => meet(transfer)));
  // It closes by itself, and the rest of the effect must outlast it.
  const effect = new Subscription();
  effect.add(meeting);
  return effect;
}

function lostRack(rack: number | undefined, targets: FaultTargets): FaultEffect {
  if (rack === undefined)
    throw new InputError(
      'The rack fault needs "rack", an octal number from 1 to 27. Add it, as in "rack: 3".',
    );
  return (fault) => throwSwitch(targets.rackFault(rack), fault);
}

function majorFault(processor: Processor): FaultEffect {
  return (fault) => {
    processor.raiseFault("A major fault was injected.");
    const effect = new Subscription(() => {
      if (processor.fault === undefined) return;
      const keySwitch = processor.keySwitch;
      processor.setMode("program");
      processor.setMode(keySwitch);
    });
    effect.add(processor.mode$.subscribe(() => processor.fault ?? fault.end()));
    return effect;
  };
}

/** Seating the card takes the module out of the rack, so one that has started without it boots again. */
function looseDisk({ device, plan, diskFault }: RackModule): FaultEffect {
  const lacksCard = (): boolean =>
    plan.sideConnect !== undefined &&
    device.disk.sideConnectFile !== undefined &&
    device.sideConnectFile === undefined &&
    (device.state === "configuring" || device.state === "running");
  return (fault) => {
    const effect = throwSwitch(diskFault, fault);
    effect.add(device.state$.subscribe(() => lacksCard() && fault.acted()));
    effect.add(() => {
      if (diskFault.active || !lacksCard()) return;
      device.powerOff();
      device.powerOn();
    });
    return effect;
  };
}

function halt({ device }: RackModule): FaultEffect {
  return (fault) => {
    device.halt();
    if (device.state === "exited") fault.acted();
    const effect = new Subscription(() => {
      if (device.state !== "exited") return;
      device.powerOff();
      device.powerOn();
    });
    effect.add(device.state$.subscribe((state) => state === "exited" || fault.end()));
    return effect;
  };
}
