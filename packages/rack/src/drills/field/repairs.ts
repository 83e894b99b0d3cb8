import { SLAVE_FAULTS, TRANSFER_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { FaultKind, FaultPlace } from "../../hardware/faults/fault-request.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { interfaceName, type LineInterface } from "../../hardware/serial/line-interface.js";
import { deviceName, findPort, moduleName, portName } from "./devices.js";

export const REPAIR_KINDS = [
  "power",
  "device",
  "cable",
  "polarity",
  "null-modem",
  "rts-cts",
  "jumper",
  "module",
  "disk",
  "spare",
  "battery",
] as const;

export interface Repair extends FaultPlace {
  readonly kind: (typeof REPAIR_KINDS)[number];
  /** Where a jumper is put. Without it, that is where its line needs it. */
  readonly position?: LineInterface | undefined;
}

interface RepairDescription {
  readonly on: "device" | "port" | "module";
  readonly label: string;
  readonly mends: readonly FaultKind[];
  /** Faults that it ends too, although less would have done, so that it counts as needless. */
  readonly alsoEnds?: readonly FaultKind[];
  /** It exchanges two wires, so on a sound cable it causes the fault that it mends. */
  readonly isSwap?: true;
  /** The only lines on which it can be made. */
  readonly lines?: readonly LineInterface[];
  /** The module has to come out of the rack for it, and so the power has to be off. */
  readonly needsModuleOut?: true;
}

/** Between them they mend every fault of a module and its lines. A faulted processor takes the key switch. */
export const REPAIRS: Readonly<Record<Repair["kind"], RepairDescription>> = {
  power: { on: "device", label: "Restore its power", mends: ["silent"] },
  device: { on: "device", label: "Replace it", mends: SLAVE_FAULTS.filter((kind) => kind !== "silent") },
  cable: {
    on: "port",
    label: "Replace the cable",
    mends: ["cable", "receive-wire", "noise", "echo", "cts-low", "straight-cable"],
    alsoEnds: ["polarity"],
  },
  polarity: {
    on: "port",
    label: "Swap A and B",
    mends: ["polarity"],
    isSwap: true,
    lines: ["rs422", "rs485"],
  },
  "null-modem": {
    on: "port",
    label: "Swap pins 2 and 3",
    mends: ["straight-cable"],
    isSwap: true,
    lines: ["rs232"],
  },
  "rts-cts": { on: "port", label: "Jumper RTS to CTS", mends: ["cts-low"], lines: ["rs232"] },
  jumper: { on: "port", label: "Move the jumper", mends: ["jumper"], needsModuleOut: true },
  module: { on: "module", label: "Reseat it", mends: [...TRANSFER_FAULTS, "halt"], needsModuleOut: true },
  disk: { on: "module", label: "Seat its Compact Flash card", mends: ["disk"], needsModuleOut: true },
  spare: {
    on: "module",
    label: "Change it for a spare",
    mends: ["hardware", "battery"],
    alsoEnds: [...TRANSFER_FAULTS, "halt", "disk"],
    needsModuleOut: true,
  },
  // Drill files have always had this step. Manual 4.2 says that no user can do it, so the screen does not offer it.
  battery: { on: "module", label: "Replace its battery", mends: ["battery"] },
};

export function describeRepair(rack: Rack, repair: Repair): string {
  const { kind, position } = repair;
  const { on, label } = REPAIRS[kind];
  const deed = label.charAt(0).toLowerCase() + label.slice(1);
  if (on === "device") return `${deviceName(rack, { ...repair, slave: repair.slave! })}: ${deed}`;
  if (on === "module") return `${moduleName(rack, repair)}: ${deed}`;
  const port = portName(rack, repair);
  if (kind !== "cable" && kind !== "jumper") return `${label} on the cable of ${port}`;
  return `${label} of ${port}${position ? ` to ${interfaceName(position)}` : ""}`;
}

/** The active faults that a repair would end. */
export function faultsMendedBy(rack: Rack, repair: Repair): Rack["faults"]["active"] {
  const { on, mends, alsoEnds = [] } = REPAIRS[repair.kind];
  return rack.faults.active.filter(
    (fault) =>
      [...mends, ...alsoEnds].includes(fault.kind) &&
      (on === "module"
        ? rack.faults.moduleOf(fault) === rack.module(repair.module)
        : findPort(rack, fault) === findPort(rack, repair) && (fault.slave ?? repair.slave) === repair.slave),
  );
}
