import { InputError } from "@mvi71/rack";
import {
  type Attempt,
  describeLaptopChange,
  type Laptop,
  LAPTOP_CHOICES,
  type LaptopChange,
} from "@mvi71/rack/drills";
import type { Session, TerminalLink } from "../session/session.js";
import { type Choice, heading, type Line, span, wrap } from "../widgets/index.js";

/** The cables in the trainee's bag carry no label, so they are told apart by their pins. */
const CABLES = {
  straight: "Grey cable: pin 2 to 2, 3 to 3, 5 to 5",
  "null-modem": "Black cable: pin 2 to 3, 3 to 2, 5 to 5",
} as const;
const WHERE = "Your laptop is in the Field pane: Shift+Tab goes there.";

function settingsOf({ state: { com, baud, format, handshake } }: Laptop): string {
  return `${com === undefined ? "no port open" : `COM${com}`}, ${baud} ${format}, handshake ${handshake}`;
}

/** The laptop as the Debug pane sees it. */
export function terminalOn(laptop: Laptop): TerminalLink {
  return {
    get title() {
      return settingsOf(laptop);
    },
    get status() {
      return laptop.link === "closed"
        ? `Your terminal is not connected. ${WHERE}`
        : `Your terminal is on ${settingsOf(laptop)}. Press ? for the module's menu. If nothing comes, check the cable and the port. ${WHERE}`;
    },
    send(key) {
      if (laptop.link === "closed") throw new InputError(`The terminal has no port open. ${WHERE}`);
      return laptop.send(key);
    },
    show: (text) => laptop.show(text),
  };
}

export function laptopLines(laptop: Laptop, columns: number): Line[] {
  const { cable, rslinx } = laptop.state;
  const driver = {
    browsing: `Its DF1 driver is running on COM${laptop.adapter}, and RSWho is browsing with it.`,
    idle: `Its DF1 driver is running on COM${laptop.adapter}.`,
    stopped: "No driver is running.",
  };
  return [
    heading("From the USB adapter to the debug port", columns),
    ...wrap(cable ? CABLES[cable] : "No cable", columns),
    heading("Terminal program", columns),
    ...wrap(settingsOf(laptop), columns, "strong"),
    heading("Ports in Device Manager", columns),
    ...laptop.ports.map(({ com, name }): Line => [`COM${com}`.padEnd(7), name]),
    heading("RSLinx", columns),
    ...wrap(driver[rslinx], columns),
  ];
}

export function laptopChoices(session: Session, attempt: Attempt, laptop: Laptop): Choice[] {
  const choice = (label: string, change: LaptopChange): Choice => ({
    line: [label],
    pick: () => {
      attempt.changeLaptop(change);
      // The log names the kind of cable, which the trainee has to tell for themselves.
      if (!("cable" in change)) session.notices.post(`${describeLaptopChange(change)}.`);
    },
  });
  const menu = (label: string, now: string | number, choices: Choice[]): Choice => ({
    line: [label, span(`  now ${now}`, "dim")],
    pick: () => session.offer(label, choices),
  });
  const { cable, com, baud, format, handshake, rslinx } = laptop.state;
  const { cable: cables, baud: rates, format: formats, handshake: handshakes } = LAPTOP_CHOICES;
  return [
    menu(
      "Plug in a cable",
      cable ? CABLES[cable].split(" ")[0]!.toLowerCase() : "none",
      cables.map((one) => choice(CABLES[one], { cable: one })),
    ),
    menu(
      "Open a COM port",
      com === undefined ? "none" : `COM${com}`,
      laptop.ports.map((port) => choice(`COM${port.com}`, { com: port.com })),
    ),
    menu(
      "Set the baud rate",
      baud,
      rates.map((one) => choice(String(one), { baud: one })),
    ),
    menu(
      "Set the data bits and parity",
      format,
      formats.map((one) => choice(one, { format: one })),
    ),
    menu(
      "Set the handshake",
      handshake,
      handshakes.map((one) => choice(one, { handshake: one })),
    ),
    ...(rslinx === "stopped" ? [] : [choice("RSLinx: stop the DF1 driver", { rslinx: "stopped" })]),
    ...(rslinx === "browsing" ? [choice("RSLinx: close RSWho", { rslinx: "idle" })] : []),
  ];
}
