import {
  BACKPLANE_LAYOUT,
  counted,
  describeCommand,
  describeConfigWord,
  describeErrorCode,
  Enable,
  ErrorCode,
  FunctionCode,
  PORT_LAYOUTS,
  type PortConfig,
  type WordRange,
} from "@mvi71/module";
import { describeSlot } from "../../hardware/backplane/slot.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { describePlace } from "../../inspect/finding.js";
import { describeDeviceRegisters, listNames, pointsOfCommand } from "../../inspect/point-names.js";
import { databaseSpan, placesIn, tableWords } from "../../inspect/ranges.js";
import type { ListedCommand, PortSetup, Setup } from "../../analysis/study/setup.js";

export interface DescriptionRow {
  /** Where the program keeps it. */
  readonly where: string;
  readonly label: string;
  readonly text: string;
  /** For a command: the device's name, and the numbers that its datasheet gives the registers. */
  readonly device?: string;
}

export interface DescriptionSection {
  readonly title: string;
  readonly rows: readonly DescriptionRow[];
}

export interface ModuleDescription {
  readonly name: string;
  /** Its slot, or its side-connect file. */
  readonly place: string;
  /** Only those of its register maps, if the module was given no configuration. */
  readonly sections: readonly DescriptionSection[];
}

type PortWord = Parameters<PortSetup["where"]>[0];

const SWAPS = ["", "words swapped", "words and bytes swapped", "bytes swapped"];
const MASTER_WORDS: PortWord[] = [
  "responseTimeoutMs",
  "retryCount",
  "errorDelayCount",
  "commandErrorPointer",
];
const SLAVE_WORDS: PortWord[] = [
  "slaveId",
  "holdingOffset",
  "wordInputOffset",
  "bitOutputOffset",
  "bitInputOffset",
];
/** Shown only when they are not 0. */
const OPTIONAL_WORDS: PortWord[] = [
  "minCommandDelayMs",
  "minResponseMs",
  "rtsOnMs",
  "rtsOffMs",
  "useCts",
  "guardBandMs",
];

/** The configuration and the command lists, in words. */
export function describeModule(
  module: RackModule,
  setup: Setup | undefined,
  maps: readonly DescriptionSection[],
): ModuleDescription {
  const { name, slot, sideConnect } = module.plan;
  const place = sideConnect === undefined ? describeSlot(slot) : `side-connect on N${sideConnect}`;
  const sections = setup
    ? [describeBackplane(setup), ...setup.ports.flatMap((port) => describePort(setup, port))]
    : [];
  return { name, place, sections: [...sections, ...maps] };
}

function wordRow(setup: Setup, { offset, word }: (typeof BACKPLANE_LAYOUT)[number]): DescriptionRow {
  const { meaning } = describeConfigWord(offset, setup.configuration.words[offset]!)!;
  return { where: describePlace(setup.whereOffset(offset)), label: word.name, text: meaning };
}

/** The data table's words for a range of the database, or "" if it has none. */
function addressesOf(setup: Setup, range: WordRange, reads: boolean): string {
  const locate = reads ? setup.locateReadWord : setup.locateWriteWord;
  return tableWords(
    setup.program,
    placesIn(range).flatMap((word) => locate(word) ?? []),
  );
}

function describeBackplane(setup: Setup): DescriptionSection {
  const area = (range: WordRange, reads: boolean): string => {
    if (range.count <= 0) return "none";
    const addresses = addressesOf(setup, range, reads);
    return databaseSpan(range) + (addresses && `, ${reads ? "to" : "from"} ${addresses}`);
  };
  const rest = BACKPLANE_LAYOUT.filter(({ key }) => key === "failCount" || key === "errorStatusPointer");
  return {
    title: "Backplane",
    rows: [
      {
        where: describePlace(setup.where("writeStart")),
        label: "Write area",
        text: area(setup.writeArea, false),
      },
      {
        where: describePlace(setup.where("readStart")),
        label: "Read area",
        text: area(setup.readArea, true),
      },
      ...rest.map((placed) => wordRow(setup, placed)),
    ],
  };
}

function describeLine({ settings }: PortConfig): string {
  if (!settings) return "not valid";
  const { protocol, baud, dataBits, parity, stopBits } = settings;
  const parityText = `${parity === "none" ? "no" : parity} parity`;
  return `${protocol.toUpperCase()}, ${baud} baud, ${dataBits} data bits, ${parityText}, ${counted(stopBits, "stop bit")}`;
}

function describePort(setup: Setup, port: PortSetup): DescriptionSection[] {
  const { number, config, commands } = port;
  if (!config.role) return [{ title: `Port ${number}: disabled`, rows: [] }];
  const rowOf = (word: PortWord): DescriptionRow =>
    wordRow(
      setup,
      PORT_LAYOUTS[number - 1]!.find(({ key }) => key === word)!,
    );
  const words: PortWord[] = [
    ...(config.role === "master" ? ["commandCount" as const, ...MASTER_WORDS] : SLAVE_WORDS),
    ...(config.floatFlag === 1 ? (["floatStart", "floatOffset"] as const) : []),
    ...OPTIONAL_WORDS.filter((word) => config[word] !== 0),
  ];
  const line = { where: describePlace(port.where("protocol")), label: "Line", text: describeLine(config) };
  const settings = { title: `Port ${number}: ${rowOf("type").text}`, rows: [line, ...words.map(rowOf)] };
  const rows = commands
    .filter((command) => command.arrived && !isBlank(command))
    .map((command) => ({
      where: describePlace(command.where("enable")),
      label: `${command.index}`,
      text: commandText(setup, command),
      device: describeDeviceRegisters(port.wired, command),
    }));
  return rows.length > 0 ? [settings, { title: `Port ${number} commands`, rows }] : [settings];
}

/** A spare entry of the list. */
export function isBlank({ enable, function: code }: ListedCommand): boolean {
  return enable === Enable.disabled && code === 0;
}

export function commandText(setup: Setup, command: ListedCommand): string {
  const { entryError, enable, pollIntervalS, range, reads, swap } = command;
  if (entryError !== ErrorCode.none)
    return `never sent (error ${entryError}): ${describeErrorCode(entryError)}`;
  const addresses = addressesOf(setup, range, reads);
  const isQueued = setup.ports[command.port - 1]!.activity.queuedIndexes.has(command.index);
  const notes = [
    command.function === FunctionCode.readHoldingRegisters && SWAPS[swap],
    enable === Enable.disabled && (isQueued ? "when the ladder queues it" : "disabled"),
    enable === Enable.onChange && "on change",
    enable === Enable.continuous && pollIntervalS > 0 && `every ${pollIntervalS} s`,
  ];
  const text = [describeCommand(command) + (addresses && ` (${addresses})`), ...notes]
    .filter(Boolean)
    .join(", ");
  const names = listNames(pointsOfCommand(setup.module.port(command.port), command).map(({ name }) => name));
  return names ? `${text}: ${names}` : text;
}
