import type { Session } from "../../session/session.js";
import { type Choice, span } from "../../widgets/index.js";

const KEY_POSITIONS = [
  ["run", "Run", "scans, and drives the I/O"],
  ["test", "Test", "scans, with no outputs and no block transfers"],
  ["program", "Program", "does not scan, and clears a major fault"],
] as const;

export function turnKey(session: Session): void {
  const choices = KEY_POSITIONS.map(([mode, label, effect]) => ({
    line: [label.padEnd(9), span(effect, "dim")],
    pick: () => session.perform({ kind: "mode", mode }),
  }));
  const present = KEY_POSITIONS.findIndex(([mode]) => mode === session.rack.processor.keySwitch);
  session.offer("Key switch", choices, present);
}

export function cyclePower(session: Session): void {
  session.perform({ kind: "power", power: "cycle" });
  session.notices.post("The power was cycled. The data table is retained.");
}

/** The key switch and the power. */
export function switchControls(session: Session): Choice[] {
  const { powered, processor } = session.rack;
  const [, position] = KEY_POSITIONS.find(([mode]) => mode === processor.keySwitch)!;
  const power = powered ? "off" : "on";
  return [
    { line: ["Turn the key switch", span(`  now in ${position}`, "dim")], pick: () => turnKey(session) },
    { line: [`Switch the power ${power}`], pick: () => session.perform({ kind: "power", power }) },
    { line: ["Cycle the power"], pick: () => cyclePower(session) },
  ];
}
