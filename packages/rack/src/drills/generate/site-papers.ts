import { BACKPLANE_SETUP_ADDRESS, counted, Enable } from "@mvi71/module";
import type { DataPath } from "../../analysis/study/data-map.js";
import type { ListedCommand, PortSetup } from "../../analysis/study/setup.js";
import { groupedBy } from "../../base/grouped.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import { describeSlot } from "../../hardware/backplane/slot.js";
import type { LineInterface } from "../../hardware/serial/line-interface.js";
import { describePlace } from "../../inspect/finding.js";
import { addressAt } from "../../inspect/ranges.js";
import { describeSerial } from "../../inspect/summary.js";
import type { Reading, Survey } from "./survey.js";

/** How long the plant must run with no failed poll. */
const QUIET = "5s";

/** Where the rack file does not say, a master is taken to be on RS-485, and a slave port on RS-232. */
export function lineOf({ wired, farEnd, config }: PortSetup): LineInterface {
  return wired.interface ?? farEnd?.interface ?? (config.role === "master" || farEnd ? "rs485" : "rs232");
}

/** Without its own settings a device follows its port, so that a wrong baud rate there would break nothing. */
export function deviceSettings({ setup, readings }: Survey): object[] {
  const masters = setup.ports.filter((port) => readings.some((reading) => reading.port === port));
  return masters.flatMap(({ number: port, config, wired }) =>
    wired.slaves.all.map(({ id: slave, setup: { serial } }) => {
      const { baud, parity } = config.settings!;
      return { adjust: { baud: serial.baud ?? baud, parity: serial.parity ?? parity }, port, slave };
    }),
  );
}

/** The keys of a drill file that describe the sound plant. */
export function sitePapers(survey: Survey): object {
  const { setup, readings } = survey;
  return {
    lines: setup.ports.map((port) => ({ port: port.number, interface: lineOf(port) })),
    drawing: `${drawingOf(survey).join("\n")}\n`,
    hmi: Object.fromEntries(readings.map(({ name, step }) => [name, step.to])),
    devices: [...groupedBy(readings, ({ path }) => `${path.port} ${path.slave}`).values()].map(deviceOf),
  };
}

export function checksOf({ readings, setup: { readArea, writeArea } }: Survey): object[] {
  const areas = [writeArea.start, writeArea.count, readArea.start, readArea.count];
  const failures = readings.map(({ path }) => [`${path.portName}.failures:${path.index}`, "steady"]);
  return [
    ...readings.map(({ name, step }) => ({ name: `${name} follows the field`, steps: [stepOf(step)] })),
    // Moving an area can bring one reading back, and lose all else that crosses in it.
    {
      name: "The read and write areas are as drawn",
      steps: [{ expect: { [`db:${BACKPLANE_SETUP_ADDRESS}`]: areas } }],
    },
    {
      name: "The module runs with no errors",
      steps: [{ expect: { "led.OK": "green", ...Object.fromEntries(failures) }, for: QUIET }],
    },
  ];
}

/** A bit has no range of values. */
function stepOf(step: Reading["step"]): object {
  const { follow, to, within } = step;
  return /\.(coil|discrete):/.test(follow) ? { follow, to, within } : step;
}

function deviceOf(readings: readonly Reading[]): object {
  const { port, slave } = readings[0]!.path;
  const plate = readings.map(({ path, value, name, step }) => {
    const order = step.float === "ABCD" ? "high" : "low";
    const type = step.float ? `, float, ${order} word first` : "";
    return `${formatDatasheetNumber({ table: path.table, address: value.address })}: ${name}${type}\n`;
  });
  const shown = readings.filter(({ step }) => !step.float).map(({ name, value }) => [name, value.point]);
  return {
    port,
    slave,
    nameplate: plate.join(""),
    ...(shown.length > 0 && { display: Object.fromEntries(shown) }),
  };
}

function drawingOf(survey: Survey): string[] {
  const { module, readArea, writeArea, ports, whereOffset } = survey.setup;
  const { slot, sideConnect } = module.plan;
  const span = ({ start, count }: typeof readArea): string =>
    count > 0 ? `words ${start} to ${start + count - 1}` : "none";
  return [
    `MVI71-MCM in ${describeSlot(slot!)}, on ${sideConnect === undefined ? "block transfer" : "side-connect"}.`,
    `Its configuration starts at ${describePlace(whereOffset(0))}.`,
    `Database read area: ${span(readArea)}. Write area: ${span(writeArea)}.`,
    ...ports.flatMap((port) => portLines(survey, port)),
  ];
}

function portLines(survey: Survey, { number, config, commands, where }: PortSetup): string[] {
  if (!config.settings) return [`Port ${number}: not in use.`];
  const role = config.role === "master" ? "master" : `slave ${config.slaveId}`;
  return [
    `Port ${number}: ${role}, ${describeSerial(config.settings)}. Its words start at ${describePlace(where("enable"))}.`,
    ...commands.flatMap((command) => {
      const path = survey.study.paths.find(
        ({ module, port, index }) =>
          module === survey.setup.module.name && port === number && index === command.index,
      );
      return path ? commandLines(survey, command, path) : [];
    }),
  ];
}

function commandLines({ setup, readings }: Survey, command: ListedCommand, path: DataPath): string[] {
  const { index, slave, reads, movesBits, deviceAddress, internalAddress } = command;
  const { wired } = setup.ports[path.port - 1]!;
  const name = wired.slaves.all.find(({ id }) => id === slave)?.name;
  const what = `${counted(path.values.length, movesBits ? "bit" : "word")} at ${formatDatasheetNumber({ table: path.table, address: deviceAddress })}`;
  const at = path.values[0]?.at;
  const table = at === undefined ? "" : `, ${addressAt(setup.program, at)}`;
  const reading = readings.find((one) => one.path === path);
  const shows = reading && reading.name !== table.slice(2) ? `, for ${reading.name}` : "";
  return [
    `  ${index} ${name ? `${name}, slave` : "Slave"} ${slave}, in ${describePlace(command.where("enable"))}:`,
    `      ${reads ? "reads" : "writes"} ${what}${command.enable === Enable.continuous ? "" : " on change"}, ${reads ? "to" : "from"} database ${movesBits ? "bit" : "word"} ${internalAddress}${table}${shows}`,
  ];
}
