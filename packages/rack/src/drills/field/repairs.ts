import { PORT_FAULTS, SLAVE_FAULTS, TRANSFER_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { FaultKind, FaultPlace } from "../../hardware/faults/fault-request.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { deviceName, findPort, portName } from "./devices.js";

export const REPAIR_KINDS = ["power", "device", "cable", "module", "battery"] as const;

export interface Repair extends FaultPlace {
  readonly kind: (typeof REPAIR_KINDS)[number];
}

interface RepairDescription {
  readonly on: "device" | "port" | "module";
  readonly label: string;
  readonly mends: readonly FaultKind[];
}

/** Between them they mend every fault of a module and its lines. A faulted processor takes the key switch. */
export const REPAIRS: Readonly<Record<Repair["kind"], RepairDescription>> = {
  power: { on: "device", label: "Restore its power", mends: ["silent"] },
  device: { on: "device", label: "Replace it", mends: SLAVE_FAULTS.filter((kind) => kind !== "silent") },
  cable: { on: "port", label: "Replace the cable", mends: PORT_FAULTS.filter((kind) => kind !== "jumper") },
  module: { on: "module", label: "Reseat it, with the power off", mends: [...TRANSFER_FAULTS, "halt"] },
  battery: { on: "module", label: "Replace its battery", mends: ["battery"] },
};

export function describeRepair(rack: Rack, repair: Repair): string {
  const { on, label } = REPAIRS[repair.kind];
  if (on === "device")
    return `${deviceName(rack, { ...repair, slave: repair.slave! })}: ${label.toLowerCase()}`;
  return on === "port"
    ? `${label} of ${portName(rack, repair)}`
    : `Module ${rack.module(repair.module).name}: ${label.toLowerCase()}`;
}

/** The active faults that a repair would end. */
export function faultsMendedBy(rack: Rack, repair: Repair): Rack["faults"]["active"] {
  const { on, mends } = REPAIRS[repair.kind];
  return rack.faults.active.filter(
    (fault) =>
      mends.includes(fault.kind) &&
      (on === "module"
        ? rack.faults.moduleOf(fault) === rack.module(repair.module)
        : findPort(rack, fault) === findPort(rack, repair) && (fault.slave ?? repair.slave) === repair.slave),
  );
}
