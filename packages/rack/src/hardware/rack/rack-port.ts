import type { ModulePort } from "@mvi71/module";
import type { SlaveNetwork } from "../field/slave-network.js";
import type { PortNumber } from "../rack-event.js";
import type { LineInterface } from "../serial/line-interface.js";
import type { PortCable } from "../serial/port-cable.js";
import type { SerialLine } from "../serial/serial-line.js";

/** A module port with what is wired to it. */
export interface RackPort {
  readonly number: PortNumber;
  /** As points name it: `port1`, or `east.port1` on a later module. */
  readonly name: string;
  /** How its line is wired, if the rack file says. */
  readonly interface: LineInterface | undefined;
  readonly device: ModulePort;
  readonly cable: PortCable;
  readonly line: SerialLine;
  readonly slaves: SlaveNetwork;
}
