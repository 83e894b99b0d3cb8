import { COMMAND_FIELDS, type CommandField } from "@mvi71/module";
import type { PortSetup } from "../../analysis/study/setup.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import { interfaceName, type LineInterface } from "../../hardware/serial/line-interface.js";
import type { FindingPlace } from "../../inspect/finding.js";
import { holds } from "../../inspect/ranges.js";
import type { Reading, Survey } from "./survey.js";

/** The keys of a drill file that depend on its fault. */
export interface Trouble {
  readonly level: "easy" | "medium" | "hard";
  /** What the work order says has happened. */
  readonly story: string;
  readonly setup: readonly object[];
  /** The reading's slave is worth a visit. */
  readonly suspectsDevice?: true;
  /** It spoils only the reading's command or its slave, and not all of the port. */
  readonly isNarrow?: true;
  readonly hints: readonly [string, string, string];
  readonly clue: object;
  readonly cause: string;
  readonly fix: readonly object[];
}

/** The reading that a fault is to spoil, and all that its words need to name. */
interface Site extends Survey, Omit<Reading, "port"> {
  readonly master: PortSetup;
  readonly port: 1 | 2;
  readonly slave: number;
  readonly device: string;
  readonly line: LineInterface;
}

const RESTART = { power: "cycle" };
const WARM_BOOT = { keys: "WY" };
const ERRORS_A_PAGE = 20;
const COMMANDS_A_PAGE = 10;
/** Low enough for a bit address, which is 16 times its word's, to fit in a word. */
const SPARE_WORDS = [3000, 2000, 1000, 4000];

export function siteOf(survey: Survey, reading: Reading, line: LineInterface): Site {
  const { port: master, command } = reading;
  const { slave } = command;
  const device = `${master.wired.slaves.slave(slave).name ?? "the device"} (slave ${slave})`;
  return { ...survey, ...reading, master, port: master.number, slave, device, line };
}

function addressOf(place: FindingPlace): string | undefined {
  return place.kind === "address" ? place.address : undefined;
}

function errorClue({ port, command }: Site, code: number): object {
  return { keys: `I${port}${"N".repeat(command.index / ERRORS_A_PAGE)}`, screen: [String(code)] };
}

function lookAtErrors({ port, name }: Site): string {
  return `The drawing says which command reads ${name}. Press I, then ${port}, for the error of each command.`;
}

function lookAtList({ port, command }: Site): string {
  return `Press M, L and ${port} for the command list, and compare command ${command.index} with the drawing.`;
}

/** A fault in one word of the reading's command. Undefined if the ladder works that word out. */
function inCommand(
  site: Site,
  field: CommandField,
  wrong: number,
  words: (address: string) => Pick<Trouble, "level" | "story" | "cause"> & { hint: string; code?: number },
): Trouble | undefined {
  const { command, port } = site;
  const address = addressOf(command.where(field));
  if (address === undefined) return undefined;
  const { hint, code, ...told } = words(address);
  const { index } = command;
  const row = [index, ...COMMAND_FIELDS.map(({ key }) => (key === field ? wrong : command[key]))];
  return {
    ...told,
    isNarrow: true,
    setup: [{ set: { [address]: wrong } }, RESTART],
    hints: [
      lookAtErrors(site),
      `${hint} ${lookAtList(site)}`,
      `Set ${address} to ${command[field]}, then warm boot with W.`,
    ],
    clue: code
      ? errorClue(site, code)
      : { keys: `L${port}${"N".repeat(index / COMMANDS_A_PAGE)}`, screen: [row.join(" ")] },
    fix: [{ set: { [address]: command[field] } }, WARM_BOOT],
  };
}

/** A fault under which no slave on the port answers. */
function onLine(
  site: Site,
  fault: string,
  repair: string,
  told: Pick<Trouble, "story" | "cause">,
  last: string,
): Trouble {
  const { port } = site;
  const common =
    "No slave answers, so look for what they share: the port's settings, the cable and the module's jumper.";
  return {
    level: "medium",
    ...told,
    // Nobody moves a jumper under power.
    setup: [{ fault, port }, ...(fault === "jumper" ? [RESTART] : [])],
    hints: [lookAtErrors(site), common, last],
    clue: errorClue(site, -11),
    fix: [{ repair, port }],
  };
}

/** A fault in one setting of the reading's device. */
function onDevice(
  site: Site,
  setting: "address" | "baud",
  right: number,
  wrong: number,
  story: string,
): Trouble {
  const { port, slave, device } = site;
  const name = setting === "baud" ? "baud rate" : setting;
  return {
    level: "easy",
    story,
    setup: [{ adjust: { [setting]: wrong }, port, slave }],
    suspectsDevice: true,
    isNarrow: true,
    hints: [
      lookAtErrors(site),
      `Error -11 means no reply. Visit ${device} in the Field pane, and compare its settings with the drawing.`,
      `Its ${name} is ${wrong}. Set it to ${right}.`,
    ],
    clue: errorClue(site, -11),
    cause: `The ${name} of ${device} was ${wrong}, where the module expects ${right}. It never answered, which gave -11.`,
    fix: [{ adjust: { [setting]: right }, port, slave }],
  };
}

function otherBaud(baud: number): number {
  return baud === 9600 ? 19200 : 9600;
}

/** Each kind of fault that a drill can be made of. One gives undefined where it does not fit the plant. */
export const TROUBLES: Readonly<Record<string, (site: Site) => Trouble | undefined>> = {
  "dead-device": (site) => ({
    level: "easy",
    story: "An electrician was working in a field panel this morning.",
    setup: [{ fault: "silent", port: site.port, slave: site.slave }],
    suspectsDevice: true,
    isNarrow: true,
    hints: [
      lookAtErrors(site),
      `Error -11 means no reply. Visit ${site.device} in the Field pane.`,
      "It is dark. Restore its power.",
    ],
    clue: errorClue(site, -11),
    cause: `The power to ${site.device} was off. It gave no reply, so command ${site.command.index} ended in -11.`,
    fix: [{ repair: "power", port: site.port, slave: site.slave }],
  }),
  "port-baud": (site) => {
    const { master, port } = site;
    const [address, right] = [addressOf(master.where("baudCode")), master.config.baudCode];
    const wrong = otherBaud(master.config.settings!.baud);
    if (address === undefined) return undefined;
    return {
      level: "easy",
      story: "The program was restored from an old backup last night.",
      setup: [{ set: { [address]: wrong } }, RESTART],
      hints: [
        lookAtErrors(site),
        `No slave answers. Press M and ${5 + port}, and compare the port's settings with the drawing.`,
        `Set ${address} to ${right}, then warm boot with W.`,
      ],
      clue: { keys: String(5 + port), screen: [`Baud Rate : ${wrong}`] },
      cause: `The backup had ${wrong} baud in ${address}, and the slaves run at ${master.config.settings!.baud}. None of them understood a request.`,
      fix: [{ set: { [address]: right } }, WARM_BOOT],
    };
  },
  polarity: (site) =>
    site.line === "rs232"
      ? undefined
      : onLine(
          site,
          "polarity",
          "polarity",
          {
            story: "Some field cables were re-routed today. The installer has rung every core through.",
            cause: `A and B were swapped on the line of port ${site.port}. The slaves heard every bit upside down, and never answered.`,
          },
          `Look at the pins of the cable of port ${site.port}: plus is landed on minus. Swap A and B.`,
        ),
  "register-off-by-one": (site) => {
    const { command, path, device } = site;
    const number = formatDatasheetNumber({ table: path.table, address: command.deviceAddress });
    const trouble = inCommand(site, "deviceAddress", command.deviceAddress + 1, (address) => ({
      level: "medium",
      story: "The command list was typed in again from the devices' manuals.",
      hint: "A datasheet counts registers from 1, and the wire from 0.",
      cause: `Command ${command.index} should start at ${number} of ${device}, which is address ${command.deviceAddress} on the wire. ${address} held one more, so it asked for the wrong registers.`,
    }));
    return trouble && { ...trouble, suspectsDevice: true };
  },
  "program-mode": () => ({
    level: "easy",
    story: "A contractor was online with the processor this morning, and has left.",
    setup: [{ mode: "program" }],
    hints: [
      "Press B twice, and see which counters move.",
      "No block crosses the backplane, so the ladder is not making its transfers. Look at the processor in the Rack pane.",
      "Turn the key switch to Run.",
    ],
    clue: { keys: "B", screen: ["Error Block Count"] },
    cause:
      "The processor was left in Program. With no scan there were no block transfers, and nothing reached the data table.",
    fix: [{ mode: "run" }],
  }),
  "count-too-high": (site) =>
    inCommand(site, "count", site.command.movesBits ? 960 : 120, (address) => ({
      level: "easy",
      story:
        "Somebody extended a poll yesterday, to log more of a device's data. The log is no longer wanted.",
      hint: "Error -44 means that the command's count is not valid.",
      code: -44,
      cause: `The count of command ${site.command.index}, in ${address}, was over the module's limit of 100 words or 800 bits. The module never sent it, and gave -44.`,
    })),
  jumper: (site) =>
    onLine(
      site,
      "jumper",
      "jumper",
      {
        story: "The rack was stripped and rebuilt during the shutdown. The program is as it was.",
        cause: `The jumper of port ${site.port} did not select ${interfaceName(site.line)}. No screen shows a jumper: the module sent its requests, and none reached the line.`,
      },
      `Switch the power off, pull the module, and move the jumper of port ${site.port} to ${interfaceName(site.line)}.`,
    ),
  "device-address": (site) => {
    const { master, slave } = site;
    const taken = [
      ...master.commands.map((one) => one.slave),
      ...master.wired.slaves.all.map(({ id }) => id),
    ];
    const free = [247, 1, 100].find((address) => !taken.includes(address));
    return free === undefined
      ? undefined
      : onDevice(site, "address", slave, free, "A field device was changed for a new one today.");
  },
  "invalid-word": (site) => {
    const { master, port } = site;
    const address = addressOf(master.where("dataBits"));
    const right = master.config.dataBits;
    const wrong = 10 * right + 1;
    if (address === undefined) return undefined;
    return {
      level: "easy",
      story:
        "The power was off over the weekend. Somebody was typing in the data table on Friday, and all seemed well afterwards.",
      setup: [{ set: { [address]: wrong } }, RESTART],
      hints: [
        "Red OK with APP on means that the module refuses its configuration. Read screens C, 6 and 7.",
        `Compare the serial settings on screen ${5 + port} with the drawing.`,
        `Set ${address} to ${right}.`,
      ],
      clue: { leds: { OK: "red" }, keys: String(5 + port), screen: [`Data Bits : ${wrong}`] },
      cause: `${address} held ${wrong} data bits, which is not valid. The slip lay hidden until the next boot, when the module refused to start.`,
      fix: [{ set: { [address]: right } }, RESTART],
    };
  },
  noise: (site) => ({
    level: "medium",
    story: "A new drive was commissioned yesterday. Its motor cable shares a tray with the signal cables.",
    setup: [{ fault: "noise", port: site.port, rate: 0.4 }],
    hints: [
      lookAtErrors(site),
      "Error 255 means that a reply came, with a bad checksum. The settings are right, so the bytes are spoilt on the way.",
      `Replace the cable of port ${site.port}, which runs it clear of the drive's.`,
    ],
    clue: errorClue(site, 255),
    cause: `Noise on the line of port ${site.port} corrupted the replies. The module threw them away, and gave 255.`,
    fix: [{ repair: "cable", port: site.port }],
  }),
  "command-disabled": (site) =>
    inCommand(site, "enable", 0, (address) => ({
      level: "medium",
      story:
        "A device was out for calibration last week, and the alarms about it were silenced. It has been back since Monday.",
      hint: "A command that is never sent has no error.",
      cause: `Command ${site.command.index} had been disabled, in ${address}, and never enabled again. It was not sent, so it showed no error.`,
    })),
  "failed-module": ({ setup }) => ({
    level: "hard",
    story:
      "Nobody knows of any work on the plant. The night shift has cycled the power twice. The stores have a spare for every part.",
    setup: [{ fault: "hardware" }],
    hints: [
      "Watch the module's lights for a few seconds, and compare them with the notes in the Job pane.",
      "Three lights that blink together mean that the module has failed. Switch the power off, pull it, and change it for a spare.",
      "A spare comes with both jumpers on RS-232. Before it goes in, set each as the drawing says that its line is wired.",
    ],
    clue: { leds: { OK: "blinking", APP: "blinking", BP: "blinking" } },
    cause:
      "The module had failed, which it shows by blinking APP, BP and OK once a second. A spare needs only its jumpers set.",
    fix: [{ repair: "spare" }, ...setup.ports.map(({ number: port }) => ({ repair: "jumper", port }))],
  }),
  "device-baud": (site) => {
    const { baud } = site.master.config.settings!;
    return onDevice(
      site,
      "baud",
      baud,
      otherBaud(baud),
      "A field device was reset to its factory settings during a service, and was given its address again.",
    );
  },
  "outside-read-area": (site) => {
    const { command, setup } = site;
    const spare = SPARE_WORDS.find((word) => !holds(setup.readArea, word) && !holds(setup.writeArea, word));
    if (spare === undefined) return undefined;
    return inCommand(site, "internalAddress", command.movesBits ? 16 * spare : spare, (address) => ({
      level: "medium",
      story: "Somebody tidied up the command list yesterday.",
      hint: "The slave answers, so its data goes somewhere. Screen B shows which words cross to the processor.",
      cause: `${address} sent the data of command ${command.index} to database word ${spare}, outside the read area. It reached the module, and never the processor.`,
    }));
  },
  "cut-cable": (site) =>
    onLine(
      site,
      "cable",
      "cable",
      {
        story: "A contractor has been digging beside the cable route since this morning.",
        cause: `The cable of port ${site.port} was cut. Requests left the module, and not one byte came back.`,
      },
      `The settings and the pins are right, so the break is along the way. Replace the cable of port ${site.port}.`,
    ),
  "left-at-dos": () => ({
    level: "easy",
    story: "A colleague was at the module with a laptop this morning, and was called away.",
    setup: [{ keys: "\x1bY" }],
    hints: [
      "OK is red. Press Enter in the Debug pane, and see what answers.",
      "That is the DOS prompt, so the module's program is not running.",
      "Type REBOOT and press Enter.",
    ],
    clue: { leds: { OK: "red" }, keys: "\r", screen: ["C:\\>"] },
    cause:
      "Esc and Y had ended the module's program, and all polling and transfers with it. It stays at the DOS prompt until it is rebooted.",
    fix: [{ keys: "REBOOT\r" }],
  }),
};
