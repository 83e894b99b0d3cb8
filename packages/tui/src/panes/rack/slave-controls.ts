import { formatDuration, parseDuration } from "@mvi71/rack";
import type { FieldSlave, SerialSettings, SlaveSetup } from "@mvi71/rack/inspect";
import type { Session } from "../../session/session.js";
import { type Choice, span } from "../../widgets/index.js";
import { wholeNumber } from "./fault-controls.js";

const SETTINGS: { readonly [Key in keyof SerialSettings]: readonly [string, SerialSettings[Key][]] } = {
  protocol: ["Protocol", ["rtu", "ascii"]],
  baud: ["Baud rate", [110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200, 28800, 38400, 57600, 115200]],
  parity: ["Parity", ["none", "odd", "even"]],
  dataBits: ["Data bits", [5, 6, 7, 8]],
  stopBits: ["Stop bits", [1, 2]],
};
const FOLLOWS = "as the module's port";

export function settingChoices(
  session: Session,
  slave: FieldSlave,
  change: (setup: Partial<SlaveSetup>) => void,
): Choice[] {
  const { address, delayMs, serial } = slave.setup;
  const typed = (title: string, initial: string, read: (text: string) => Partial<SlaveSetup>): Choice => ({
    line: [title.padEnd(19), span(initial, "strong")],
    pick: () =>
      session.ask({ title: `${title} of slave ${slave.id}`, initial, submit: (text) => change(read(text)) }),
  });
  const listed = (key: keyof SerialSettings): Choice => {
    const [title, values] = SETTINGS[key];
    const all = [undefined, ...values];
    const choices = all.map((value) => ({
      line: [String(value ?? FOLLOWS)],
      pick: () => change({ serial: { ...serial, [key]: value } }),
    }));
    return {
      line: [title.padEnd(19), span(String(serial[key] ?? FOLLOWS), serial[key] ? "strong" : "dim")],
      pick: () => session.offer(`${title} of slave ${slave.id}`, choices, all.indexOf(serial[key])),
    };
  };
  return [
    typed("Address", String(address), (text) => ({ address: wholeNumber(text, 1, 255) })),
    ...(Object.keys(SETTINGS) as (keyof SerialSettings)[]).map(listed),
    typed("Reply delay", formatDuration(delayMs), (text) => ({ delayMs: parseDuration(text) })),
  ];
}
