import {
  BACKPLANE_LAYOUT,
  BlockId,
  type Command,
  COMMAND_FIELDS,
  COMMAND_WORDS,
  commandEntryError,
  type CommandField,
  commandRange,
  type Configuration,
  DATA_WORDS,
  dataFunction,
  Enable,
  FunctionCode,
  isReadCommand,
  parseCommand,
  PORT_LAYOUTS,
  type PortConfig,
  sideConnectFiles,
  type WordRange,
} from "@mvi71/module";
import type { Program } from "@mvi71/plc-sim";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import type { PortPlan } from "../../hardware/rack/rack-plan.js";
import type { RackPort } from "../../hardware/rack/rack-port.js";
import { atOffset, type FindingPlace } from "../../inspect/finding.js";
import { configurationOf, listBlock, type ModuleAddresses } from "./areas.js";
import { originOf } from "./block-addresses.js";
import type { BlockLog } from "./block-log.js";
import { EVENT_FIELDS, type PortActivity } from "./port-activity.js";
import type { ModuleRehearsal } from "./rehearse.js";
import { slaveAt } from "../../inspect/point-names.js";

/** The ID of port 1's first event block. Port 2's is twice this. */
const FIRST_EVENT_BLOCK = 1000;

/** The offset in the data table of each word of something, where that is known. */
type Locate = (word: number) => number | undefined;

export interface ListedCommand extends Command {
  /** Such as "port 1 command 3". */
  readonly name: string;
  readonly port: 1 | 2;
  /** -1 for an event command, which is in no list. */
  readonly index: number;
  readonly isEvent: boolean;
  readonly entryError: number;
  /** Valid and enabled, so that the list sends it. */
  readonly runs: boolean;
  readonly reads: boolean;
  readonly movesBits: boolean;
  readonly range: WordRange;
  /** Set where the slave answers in Enron floats although the port does not count in them, which doubles `range`. */
  readonly getsFloats: boolean;
  /** False if the ladder did not fill its place in the block, so that it is none of the user's writing. */
  readonly arrived: boolean;
  where(field: CommandField): FindingPlace;
}

export interface PortSetup {
  readonly number: 1 | 2;
  readonly config: PortConfig;
  /** The port in the rehearsal's rack, with its slaves, and the port at the other end of its cable if it has one. */
  readonly wired: RackPort;
  readonly farEnd: RackPort | undefined;
  readonly plan: PortPlan;
  readonly activity: PortActivity;
  readonly commands: readonly ListedCommand[];
  /** Each different event command that the ladder sent in the rehearsal. */
  readonly events: readonly ListedCommand[];
  readonly locateListWord: Locate;
  where(word: Exclude<keyof PortConfig, "role" | "settings">): FindingPlace;
}

/** A module's configuration and commands, and where the program keeps each word of them. */
export interface Setup {
  readonly program: Program;
  readonly module: RackModule;
  readonly log: BlockLog;
  readonly configuration: Configuration;
  readonly readArea: WordRange;
  readonly writeArea: WordRange;
  readonly ports: readonly PortSetup[];
  readonly commands: readonly ListedCommand[];
  /** The data table word that a database word of the read or write area goes to or comes from. */
  readonly locateReadWord: Locate;
  readonly locateWriteWord: Locate;
  whereOffset(offset: number): FindingPlace;
  where(word: keyof Configuration["backplane"]): FindingPlace;
}

/** The place of a configuration word, which is in the data table at `offset` if that is known. */
export function atConfigurationWord(
  program: Program,
  word: number,
  offset: number | undefined,
): FindingPlace {
  return atOffset(program, offset) ?? { kind: "block-word", block: BlockId.configuration, word: word + 1 };
}

/** A side-connect module's commands are read from their files, so that they are known even if it does not start. */
function commandsOf(
  rack: Rack,
  seen: ModuleRehearsal,
  configuration: Configuration,
  port: number,
): readonly Command[] {
  const { sideConnect } = seen.module.plan;
  if (sideConnect === undefined) return seen.started?.commands[port] ?? [];
  const files =
    configuration.problems.length === 0 ? sideConnectFiles(sideConnect, configuration) : undefined;
  const { fileNumber = 0, count = 0 } = files?.commands[port] ?? {};
  const words = rack.processor.integerFile(fileNumber) ?? new Int16Array();
  return Array.from({ length: count / COMMAND_WORDS }, (_, index) =>
    parseCommand(words.subarray(index * COMMAND_WORDS), configuration.ports[port]),
  );
}

/** Undefined if the module was given no configuration. */
export function setupOf(rack: Rack, seen: ModuleRehearsal, addresses: ModuleAddresses): Setup | undefined {
  const configuration = configurationOf(rack, seen);
  if (!configuration) return undefined;
  const { program } = rack.plan;
  const { readStart, readCount, writeStart, writeCount } = configuration.backplane;
  const whereOffset = (word: number): FindingPlace =>
    atConfigurationWord(program, word, addresses.configuration[word]);
  const ports = ([1, 2] as const).map((number): PortSetup => {
    const commands = commandsOf(rack, seen, configuration, number - 1);
    const locate: Locate = (word) => addresses[`commands${number}`][word];
    // A word that the ladder works out has no place in the data table, but still fills its place in the block.
    const arrived = (word: number): boolean =>
      (locate(word) ?? originOf(seen.log, listBlock(configuration, number - 1, word), word % DATA_WORDS)) !==
      undefined;
    const [config, wired] = [configuration.ports[number - 1]!, seen.module.port(number)];
    const [plan, activity] = [seen.module.plan.ports[number - 1]!, seen.activity[number - 1]!];
    return {
      number,
      config,
      wired,
      farEnd: plan.cable && rack.module(plan.cable.module).port(plan.cable.port),
      plan,
      activity,
      events: eventCommands(program, { number, config, wired }, activity),
      commands: commands.map((command, index) => {
        const [name, first] = [`port ${number} command ${index}`, index * COMMAND_WORDS];
        const where = (field: CommandField): FindingPlace =>
          atOffset(program, locate(first + COMMAND_FIELDS.findIndex(({ key }) => key === field))) ?? {
            kind: "command",
            port: number,
            index,
          };
        return listed(command, wired, { name, port: number, index, where, arrived: arrived(first) });
      }),
      locateListWord: locate,
      where: (word) => whereOffset(PORT_LAYOUTS[number - 1]!.find(({ key }) => key === word)!.offset),
    };
  });
  return {
    program,
    module: seen.module,
    log: seen.log,
    configuration,
    readArea: { start: readStart, count: readCount },
    writeArea: { start: writeStart, count: writeCount },
    ports,
    commands: ports.flatMap(({ commands }) => commands.filter(({ arrived }) => arrived)),
    locateReadWord: (word) => addresses.read[word - readStart],
    locateWriteWord: (word) => addresses.write[word - writeStart],
    whereOffset,
    where: (word) => whereOffset(BACKPLANE_LAYOUT.find(({ key }) => key === word)!.offset),
  };
}

/** Each different event command that a port was seen to get. */
export function eventCommands(
  program: Program,
  { number, config, wired }: Pick<PortSetup, "number" | "config" | "wired">,
  activity: PortActivity,
): ListedCommand[] {
  return [...activity.events.values()].map(({ words, origins }) => {
    const command = parseCommand(words, config);
    const block = FIRST_EVENT_BLOCK * number + command.slave;
    const name = `the event command to slave ${command.slave} on port ${number}`;
    const where = (field: CommandField): FindingPlace =>
      atOffset(program, origins[field]) ?? {
        kind: "block-word",
        block,
        word: EVENT_FIELDS.indexOf(field) + 1,
      };
    return listed(command, wired, { name, port: number, index: -1, where, arrived: true });
  });
}

/** The addresses that a valid command reaches in its slave. */
export function wireRange({ function: code, deviceAddress, count }: Command): WordRange {
  return { start: deviceAddress, count: dataFunction(code)!.action === "write-one" ? 1 : count };
}

function listed(
  command: Command,
  wired: RackPort,
  place: Pick<ListedCommand, "name" | "port" | "index" | "where" | "arrived">,
): ListedCommand {
  const entryError = commandEntryError(command);
  const getsFloats =
    command.function === FunctionCode.readHoldingRegisters &&
    !command.floats &&
    slaveAt(wired, command.slave)?.memory.isEnronFloat("holding", command.deviceAddress) === true;
  return {
    ...command,
    ...place,
    entryError,
    isEvent: place.index < 0,
    getsFloats,
    runs: entryError === 0 && command.enable !== Enable.disabled,
    reads: isReadCommand(command),
    movesBits: dataFunction(command.function)?.bits ?? false,
    range: commandRange({ ...command, floats: command.floats || getsFloats }),
  };
}
