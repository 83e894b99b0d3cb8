import {
  type Command,
  counted,
  describeCommand,
  describeErrorCode,
  LED_NAMES,
  type PortConfig,
  type SerialSettings,
  SlaveState,
  type WordRange,
} from "@mvi71/module";
import { formatDuration } from "../base/duration.js";
import { describeSlot } from "../hardware/backplane/slot.js";
import type { FieldSlave } from "../hardware/field/field-slave.js";
import type { Rack } from "../hardware/rack/rack.js";
import type { RackModule } from "../hardware/rack/rack-module.js";
import type { RackPort } from "../hardware/rack/rack-port.js";
import { describeOtherSlots, otherSlots } from "./other-slots.js";
import { describeDeviceRegisters } from "./point-names.js";
import { deviceAlarms, namedValues } from "./device-summary.js";
import { describeFaultPlace } from "./finding.js";

const WORDS_SHOWN = 10;
const LABEL_WIDTH = 11;
const MODE_NAMES = { run: "Run", test: "Test", program: "Program", faulted: "FAULTED", off: "off" };

interface SummaryRow {
  /** Padded, so that the texts line up. */
  readonly label: string;
  readonly text: string;
  /** A second column, which starts after `textWidth`. */
  readonly value?: string;
  readonly textWidth?: number;
}

const BLANK: SummaryRow = { label: "", text: "" };

function row(label: string, text: string, more: Partial<SummaryRow> = {}): SummaryRow {
  return { label: label.padEnd(LABEL_WIDTH - 1) + " ", text, ...more };
}

/** All but the label. */
function rowText({ text, value, textWidth = 0 }: SummaryRow): string {
  return value === undefined ? text : `${text.padEnd(textWidth)}  ${value}`;
}

/** The state of the whole rack, as a page of text. */
export function summarize(rack: Rack): string[] {
  const lines = summaryRows(rack).map((each) => each.label + rowText(each));
  return [`After ${formatDuration(rack.timeMs)} of ${rack.plan.title}`, "", ...lines];
}

function summaryRows(rack: Rack): SummaryRow[] {
  const { processor, plan } = rack;
  const name = plan.program.name ? `, program ${plan.program.name}` : "";
  const others = describeOtherSlots(otherSlots(plan));
  return [
    row("Processor", `${MODE_NAMES[processor.mode]}${name}, ${processor.scanCount} scans`),
    ...(rack.backplane.hasFailingTransfers ? [row("", "Its I/O light flashes, as transfers end in ER")] : []),
    ...processor.minorFaults.map((fault) =>
      row("", `Minor fault ${fault.address}${describeFaultPlace(fault)}: ${fault.cause}`),
    ),
    ...(rack.modules.length === 0 ? [row("Module", "none")] : []),
    ...rack.modules.flatMap((module) => [BLANK, ...summarizeModule(module)]),
    ...(others.length > 0 ? [BLANK, ...others.map((text) => ({ label: "", text }))] : []),
  ];
}

function summarizeModule(module: RackModule): SummaryRow[] {
  const { device, plan, pointPrefix } = module;
  if (!plan.slot) return [row("Module", `${plan.name} is in no slot`)];
  const link =
    device.sideConnectFile === undefined
      ? describeSlot(plan.slot)
      : `side-connect on N${device.sideConnectFile}`;
  const failures = device.failures > 0 ? `, ${device.failures} backplane failures in a row` : "";
  const heading = [
    row("Module", `${plan.name} is ${device.state} (${link})${failures}`),
    row("LEDs", LED_NAMES.map((led) => `${led} ${device.led(led)}`).join(", ")),
  ];
  if (device.state !== "running") return heading;
  const { backplane, ports } = device.configuration!;
  const area = (label: string, { start, count }: WordRange): SummaryRow => {
    if (count === 0) return row(label, "none");
    const words = Array.from({ length: Math.min(count, WORDS_SHOWN) }, (_, at) =>
      device.database.read(start + at),
    );
    const value = `${words.join(" ")}${count > WORDS_SHOWN ? " ..." : ""}`;
    return row(label, `${pointPrefix}db:${start}-${start + count - 1}`, { value });
  };
  return [
    ...heading,
    ...module.ports.flatMap((port, index) => summarizePort(port, ports[index]!)),
    area("Read data", { start: backplane.readStart, count: backplane.readCount }),
    area("Write data", { start: backplane.writeStart, count: backplane.writeCount }),
  ];
}

/** Such as "RTU 19200 8N1". */
export function describeSerial({ protocol, baud, dataBits, parity, stopBits }: SerialSettings): string {
  return `${protocol.toUpperCase()} ${baud} ${dataBits}${parity[0]!.toUpperCase()}${stopBits}`;
}

function summarizePort(port: RackPort, config: PortConfig): SummaryRow[] {
  const { device, number } = port;
  const label = `Port ${number}`;
  if (!config.settings) return [row(label, "disabled")];

  const role = config.role === "master" ? "master" : `slave ${config.slaveId}`;
  const line = describeSerial(config.settings);
  const state = device.state === "stopped" ? "STOPPED by backplane failure" : device.state;
  const registers = device.commands.map((command) => describeDeviceRegisters(port, command));
  const registersWidth = Math.max(0, ...registers.map(({ length }) => length));
  const texts = device.commands.map(
    (command, index) => `${registers[index]!.padEnd(registersWidth)}  ${describeCommand(command)}`,
  );
  const textWidth = Math.max(0, ...texts.map((text) => text.length));
  return [
    row(label, `${role}, ${line}, ${state}, ${device.sent} frames sent`),
    ...device.commands.map((command, index) => ({
      label: `${String(index).padStart(4)}  `,
      text: texts[index]!,
      textWidth,
      value: resultOf(port, command, index),
    })),
    ...port.slaves.all.flatMap((slave) => summarizeSlave(port, slave)),
  ];
}

/** Nothing, unless it has named points or has done something by itself. */
function summarizeSlave(port: RackPort, slave: FieldSlave): SummaryRow[] {
  const [alarms, values] = [deviceAlarms(slave), namedValues(port, slave)];
  if (alarms.length + values.length === 0) return [];
  const textWidth = Math.max(0, ...values.map(({ text }) => text.length));
  const heading = [slave.name ?? [], alarms].flat().join("; ") || "its named points";
  return [
    row(`Slave ${slave.id}`, heading),
    ...values.map(({ text, ...value }) => row("", text, { ...value, textWidth })),
  ];
}

export function resultOf({ device }: RackPort, { enable, slave }: Command, index: number): string {
  const error = device.commandError(index);
  const [polls, failures] = [device.commandPolls(index), device.commandFailures(index)];
  const failed = `${failures} of ${counted(polls, "poll")} failed`;
  if (error !== 0) return `error ${error}: ${describeErrorCode(error)}${failures > 0 ? `; ${failed}` : ""}`;
  if (failures > 0) return `${failed}, but not the last`;
  const isHeld = device.state === "stopped" || device.slaveStatus(slave) > SlaveState.polled;
  if (polls > 0 && isHeld) return `not being polled, after ${counted(polls, "good poll")}`;
  if (polls > 0) return `ok, ${counted(polls, "poll")}`;
  if (enable === 0) return "disabled";
  return enable === 2 ? "waits for a change" : "no reply yet";
}
