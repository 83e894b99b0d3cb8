import * as z from "zod";
import { InputError } from "../../base/input-error.js";
import { keys, oneOf, wholeNumber } from "../../files/schema-parts.js";

export const LAPTOP_CHOICES = {
  cable: ["straight", "null-modem"],
  baud: [9600, 19200, 38400, 57600, 115200],
  format: ["7E1", "7O1", "8E1", "8N1", "8O1"],
  handshake: ["hardware", "none"],
} as const;

/** Manual 4.1.4. */
const DEBUG_PORT = { cable: "null-modem", baud: 57600, format: "8N1", handshake: "none" } as const;
const FIRST_ACCENTED_LETTER = 0xc0;

export const terminalSchema = keys({
  com: wholeNumber(2, 99).optional().describe("The COM number of the laptop's USB adapter; 3 if left out"),
  rslinx: z.boolean().optional().describe("RSLinx holds that port"),
  cable: oneOf("cable", LAPTOP_CHOICES.cable).optional().describe("A cable that is plugged in already"),
});

/** One thing that a trainee does at the laptop. */
export const laptopChangeSchema = z.union([
  keys({ cable: z.enum(LAPTOP_CHOICES.cable) }),
  keys({ com: wholeNumber(1, 100) }),
  keys({ baud: z.literal(LAPTOP_CHOICES.baud) }),
  keys({ format: z.enum(LAPTOP_CHOICES.format) }),
  keys({ handshake: z.enum(LAPTOP_CHOICES.handshake) }),
  keys({ rslinx: z.enum(["idle", "stopped"]) }),
]);
export type LaptopChange = z.output<typeof laptopChangeSchema>;

interface LaptopState {
  readonly cable: (typeof LAPTOP_CHOICES.cable)[number] | undefined;
  /** The port that the terminal program has open. */
  readonly com: number | undefined;
  readonly baud: number;
  readonly format: string;
  readonly handshake: string;
  /** RSLinx's serial driver. It cannot be stopped while RSWho browses with it (manual 5.3.1). */
  readonly rslinx: "browsing" | "idle" | "stopped";
}

/** The trainee's computer, in a drill where connecting to the debug port is part of the job. */
export class Laptop {
  state: LaptopState;
  /** The COM number of the USB adapter, which is the only port that a cable can reach. */
  readonly adapter: number;

  constructor({ com = 3, rslinx, cable }: z.output<typeof terminalSchema>) {
    this.adapter = com;
    const driver = rslinx ? "browsing" : "stopped";
    this.state = { cable, com: undefined, baud: 9600, format: "8N1", handshake: "hardware", rslinx: driver };
  }

  /** As Windows lists them. */
  get ports(): { com: number; name: string }[] {
    return [
      { com: 1, name: "Remote management port" },
      { com: this.adapter, name: "USB serial adapter" },
      { com: this.adapter + 1, name: "Serial over Bluetooth" },
    ];
  }

  get link(): "closed" | "silent" | "garbled" | "clear" {
    const { cable, com, baud, format, handshake } = this.state;
    if (com === undefined) return "closed";
    if (com !== this.adapter || cable !== DEBUG_PORT.cable) return "silent";
    return baud === DEBUG_PORT.baud && format === DEBUG_PORT.format && handshake === DEBUG_PORT.handshake
      ? "clear"
      : "garbled";
  }

  /** All that it takes to connect. */
  get remedy(): LaptopChange[] {
    const { cable, baud, format, handshake } = DEBUG_PORT;
    const rslinx = [{ rslinx: "idle" }, { rslinx: "stopped" }] as const;
    return [{ cable }, ...rslinx, { com: this.adapter }, { baud }, { format }, { handshake }];
  }

  change(change: LaptopChange): void {
    const { rslinx } = this.state;
    if ("com" in change && change.com === this.adapter && rslinx !== "stopped")
      throw new InputError(`Unable to open COM${change.com}: another program is using it.`);
    if ("rslinx" in change && change.rslinx === "stopped" && rslinx === "browsing")
      throw new InputError("RSLinx cannot stop a driver while RSWho is browsing with it.");
    this.state = { ...this.state, ...change };
  }

  /** What the module gets of a key. Under wrong settings it takes no command, and only prints its menu. */
  send(key: string): string | undefined {
    return { closed: undefined, silent: undefined, garbled: "?", clear: key }[this.link];
  }

  /** What the terminal shows of the module's text. */
  show(text: string): string {
    if (this.link !== "garbled") return this.link === "clear" ? text : "";
    const { baud } = this.state;
    const heard = text.slice(0, Math.ceil((text.length * baud) / DEBUG_PORT.baud));
    return heard.replace(/[^]/g, (character, at: number) =>
      String.fromCharCode(FIRST_ACCENTED_LETTER + ((character.charCodeAt(0) * 7 + at + baud) % 64)),
    );
  }
}

export function describeLaptopChange(change: LaptopChange): string {
  if ("cable" in change) return `Plugged in the ${change.cable} cable`;
  if ("com" in change) return `Opened COM${change.com}`;
  if ("rslinx" in change) return change.rslinx === "idle" ? "Closed RSWho" : "Stopped RSLinx's driver";
  if ("handshake" in change) return `Set the terminal's handshake to ${change.handshake}`;
  return `Set the terminal to ${"baud" in change ? `${change.baud} baud` : change.format}`;
}
