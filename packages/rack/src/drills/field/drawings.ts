import type { FaultPlace } from "../../hardware/faults/fault-request.js";
import { interfaceName, LINE_INTERFACES, type LineInterface } from "../../hardware/serial/line-interface.js";
import type { DrillPlant } from "../drill-plant.js";
import { findPort } from "./devices.js";

/** A core of a cable: the pin at the module's end, and the pin or terminal at the far end. */
type Core = readonly [near: string, far: string];

const CORES: Readonly<Record<LineInterface, readonly Core[]>> = {
  rs232: [
    ["RxD 2", "3 TxD"],
    ["TxD 3", "2 RxD"],
    ["Common 5", "5 Common"],
  ],
  rs422: [
    ["TxD+ 1", "RxD+ (B)"],
    ["TxD- 8", "RxD- (A)"],
    ["RxD+ 2", "TxD+ (B)"],
    ["RxD- 6", "TxD- (A)"],
    ["Common 5", "Common"],
  ],
  rs485: [
    ["Data+ 1", "Data+ (B)"],
    ["Data- 8", "Data- (A)"],
    ["Common 5", "Common"],
  ],
};
const PIN_COLUMNS = 11;
const WIRE = "─".repeat(14);

/** Where each core of a port's cable is landed. */
export function cableDrawing({ rack, wiring }: DrillPlant, place: FaultPlace): string[] {
  const line = wiring.lineOf(rack, place);
  const { faults } = findPort(rack, place).cable;
  const cores = CORES[line];
  const isSwapped = faults.polarity.active || faults["straight-cable"].active;
  // The common is last, and the cores before it come in pairs.
  const farEnd = (index: number): string =>
    cores[isSwapped && index < cores.length - 1 ? index ^ 1 : index]![1];
  const pin = (name: string): string => name.padStart(PIN_COLUMNS);
  const [rts, cts] = faults["cts-low"].active ? ["open", "open"] : ["──┐", "──┘"];
  return [
    `${pin("Module DB-9")} ${interfaceName(line).padStart(10).padEnd(WIRE.length)} Far end`,
    ...cores.map(([near], index) => `${pin(near)} ${WIRE} ${farEnd(index)}`),
    ...(line === "rs232" ? [`${pin("RTS 7")} ${rts}`, `${pin("CTS 8")} ${cts}`] : []),
  ];
}

/** The jumpers and the card of a module that is out of the rack. */
export function boardDrawing({ rack, wiring }: DrillPlant, { module }: FaultPlace): string[] {
  const { diskFault, plan } = rack.module(module);
  const jumpers = ([1, 2] as const).map((port) => {
    const position = wiring.jumperOf(rack, { module, port });
    const pins = LINE_INTERFACES.map((line) => (line === position ? " [██]  " : "  oo   "));
    return `Port ${port}  ${pins.join(" ")} on ${interfaceName(position)}`;
  });
  const seated = plan.sideConnect === undefined ? "none, which block transfer does not need" : "seated";
  return [
    `        ${LINE_INTERFACES.map(interfaceName).join("  ")}`,
    ...jumpers,
    "",
    `Compact Flash card: ${diskFault.active ? "standing half out of its socket" : seated}`,
  ];
}
