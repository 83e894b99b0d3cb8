import { PORT_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import type { RackPort } from "../../hardware/rack/rack-port.js";

/** Whether the debug screens give a reason to look at a port's wiring, whatever the fault turns out to be. */
export function isLineSuspect({ cable, device }: RackPort): boolean {
  return PORT_FAULTS.some((kind) => cable.faults[kind].active) || hasFailingCommand(device);
}

function hasFailingCommand(port: RackPort["device"]): boolean {
  return port.commands.some((_, index) => port.commandError(index) !== 0);
}

/** Whether the lights alone give a reason to pull a module. */
export function looksUnwell({ device }: RackModule): boolean {
  return device.state !== "running" || device.failures > 0 || device.batteryLow;
}
