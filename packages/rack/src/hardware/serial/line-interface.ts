export const LINE_INTERFACES = ["rs232", "rs422", "rs485"] as const;
/** How a line is wired. Its `rs485` has two wires. */
export type LineInterface = (typeof LINE_INTERFACES)[number];

export function interfaceName(wiring: LineInterface): string {
  return wiring.replace("rs", "RS-");
}
