import type { FaultPlace } from "../../hardware/faults/fault-request.js";
import type { Rack } from "../../hardware/rack/rack.js";
import { fitsLine, PORT_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { LineInterface } from "../../hardware/serial/line-interface.js";
import { perform } from "../../operate/perform.js";
import { findPort } from "./devices.js";

/** Where a jumper stands when a drill's setup has moved it, by the line that it should select. */
const MISPLACED: Readonly<Record<LineInterface, LineInterface>> = {
  rs232: "rs485",
  rs422: "rs232",
  rs485: "rs232",
};
const LIKELIEST_FIRST = ["rs485", "rs422", "rs232"] as const;

/** What a technician finds of the lines and the jumpers. The rack itself knows only which of them are at fault. */
export class Wiring {
  private readonly assumed = new Map<string, LineInterface>();
  private readonly movedTo = new Map<string, LineInterface>();

  /** A line whose interface is not stated is taken, once and for all, for one that can have the faults that it has now. */
  lineOf(rack: Rack, place: FaultPlace): LineInterface {
    const { name, interface: stated, cable } = findPort(rack, place);
    const faults = PORT_FAULTS.filter((kind) => cable.faults[kind].active);
    const fitting = LIKELIEST_FIRST.find((line) => faults.every((kind) => fitsLine(kind, line)));
    if (!this.assumed.has(name)) this.assumed.set(name, stated ?? fitting ?? "rs232");
    return this.assumed.get(name)!;
  }

  jumperOf(rack: Rack, place: FaultPlace): LineInterface {
    const { name, cable } = findPort(rack, place);
    const line = this.lineOf(rack, place);
    return cable.faults.jumper.active ? (this.movedTo.get(name) ?? MISPLACED[line]) : line;
  }

  /** True if that mended the line. */
  moveJumper(rack: Rack, { module, port }: FaultPlace, position?: LineInterface): boolean {
    const place = { module: rack.module(module).name, port: port ?? 1 };
    const { name, cable } = findPort(rack, place);
    const wasWrong = cable.faults.jumper.active;
    if (position === undefined || position === this.lineOf(rack, place)) {
      perform(rack, { kind: "clear", fault: "jumper", place });
      return wasWrong;
    }
    this.movedTo.set(name, position);
    if (!wasWrong) perform(rack, { kind: "fault", fault: { kind: "jumper", ...place } });
    return false;
  }
}
