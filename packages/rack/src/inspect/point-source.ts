import type { Address, Program } from "@mvi71/plc-sim";
import { formPattern } from "../hardware/rack/points/point-name.js";
import type { Rack } from "../hardware/rack/rack.js";
import type { RackModule } from "../hardware/rack/rack-module.js";

const MODULE_POINT = formPattern("(?=db:|module.|led.|port[12].)", "(.*)");

/** A point's name without its `,L10`. */
export function firstOfRow(name: string): string {
  return name.replace(/,\s*L\d+\s*$/i, "").trim();
}

/** Undefined unless the point is in the data table, or is an output's terminal. */
export function addressOfPoint(program: Program, name: string): Address | undefined {
  return program.findAddress(firstOfRow(name).replace(/^terminal\./i, ""));
}

/** For a point of a module, its ports or their slaves: the module, and the rest of the name in lower case. */
export function modulePoint(rack: Rack, name: string): { module: RackModule; rest: string } | undefined {
  const match = MODULE_POINT.exec(firstOfRow(name));
  if (!match || addressOfPoint(rack.plan.program, name)) return undefined;
  return { module: rack.module(match[1]), rest: match[2]!.toLowerCase() };
}

/** Whether a point is a slave's value that the rack file keeps changing. */
export function isMoving(rack: Rack, name: string): boolean {
  const { slave, table, address } = rack.point(name).row.registers ?? {};
  return slave?.memory.causeOf(table!, address!)?.kind === "moves";
}
