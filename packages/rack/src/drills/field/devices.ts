import type * as z from "zod";
import { slaveSchema } from "../../files/rack-file/slave-schema.js";
import { keys } from "../../files/schema-parts.js";
import type { FaultPlace } from "../../hardware/faults/fault-request.js";
import type { FieldSlave } from "../../hardware/field/field-slave.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPort } from "../../hardware/rack/rack-port.js";
import { interfaceName } from "../../hardware/serial/line-interface.js";

const { id, protocol, baud, parity, dataBits, stopBits } = slaveSchema.shape;

/** What can be set on a device's keypad. */
export const deviceSettingsSchema = keys({
  address: id.optional(),
  protocol,
  baud,
  parity,
  dataBits,
  stopBits,
});
export type DeviceSettings = z.output<typeof deviceSettingsSchema>;

export const SETTING_NAMES: Readonly<Record<keyof DeviceSettings, string>> = {
  address: "Address",
  protocol: "Protocol",
  baud: "Baud rate",
  parity: "Parity",
  dataBits: "Data bits",
  stopBits: "Stop bits",
};

export interface DevicePlace extends FaultPlace {
  /** Its id in the rack, whatever address it has been given since. */
  readonly slave: number;
}

export function findPort(rack: Rack, { module, port = 1 }: FaultPlace): RackPort {
  return rack.module(module).port(port);
}

export function findDevice(rack: Rack, place: DevicePlace): FieldSlave {
  return findPort(rack, place).slaves.slave(place.slave);
}

export function deviceName(rack: Rack, place: DevicePlace): string {
  return findDevice(rack, place).name ?? `Slave ${place.slave}`;
}

export function moduleName(rack: Rack, { module }: FaultPlace): string {
  return rack.modules.length > 1 ? `Module ${rack.module(module).name}` : "The module";
}

export function portName(rack: Rack, { module, port = 1 }: FaultPlace): string {
  return `${rack.modules.length > 1 ? `${rack.module(module).name} ` : ""}port ${port}`;
}

/** What the rack does not give a slave follows the port, and is unknown while the port is closed. */
export function settingsOf(rack: Rack, place: DevicePlace): DeviceSettings {
  const { address, serial } = findDevice(rack, place).setup;
  const own = Object.entries(serial).filter(([, value]) => value !== undefined);
  return { address, ...findPort(rack, place).device.settings, ...Object.fromEntries(own) };
}

/** How each line is wired, as the site's drawing would say. */
export function describeLines(rack: Rack): string[] {
  const lines = rack.modules.flatMap(({ name: module, ports }) =>
    ports.flatMap(({ number: port, interface: wiring }) =>
      wiring ? `${portName(rack, { module, port })} is ${interfaceName(wiring)}` : [],
    ),
  );
  return lines.length > 0 ? [`Wiring: ${lines.join(", and ")}.`] : [];
}
