import {
  describeErrorCode,
  describeSerial,
  deviceAlarms,
  fitsLine,
  interfaceName,
  type Poll,
  pollsOf,
  PORT_FAULTS,
  type RackModule,
  type RackPort,
  SLAVE_FAULTS,
} from "@mvi71/rack/inspect";
import type { Session } from "../../session/session.js";
import { span } from "../../widgets/index.js";
import { faultSwitches } from "./fault-controls.js";
import type { ListedPart, Part } from "./part.js";
import { settingChoices } from "./slave-controls.js";

export interface SlavePart extends Part {
  readonly address: number;
  readonly name: string;
  readonly polls: readonly Poll[];
  /** Its port is running, and it has answered. */
  readonly isAnswering: boolean;
  /** The time between the last two good answers to its first read, or to its first write if it is never read. */
  readonly periodMs: number | undefined;
  /** Polls that have failed since the module's boot, after any retries. */
  readonly errors: number;
  /** Its address and serial settings, where they are not what the port expects. */
  readonly oddities: string;
}

export interface PortPart extends ListedPart {
  readonly isRunning: boolean;
  readonly slaves: readonly SlavePart[];
}

/** @param name The module's name in a fault, which needs one only where there are several modules. */
export function portParts(session: Session, module: RackModule, name: string | undefined): PortPart[] {
  return module.ports.map((port) => {
    const { device, number, slaves } = port;
    const place = { module: name, port: number };
    const slaveId = module.device.configuration?.ports[number - 1]!.slaveId;
    const role = device.role === "master" ? "master" : `slave ${slaveId}`;
    const setup =
      device.settings && device.state !== "disabled"
        ? `${role}, ${describeSerial(device.settings)}`
        : "disabled";
    const hasSlaves = slaves.all.length > 0 || (slaves.answersEveryAddress && device.role === "master");
    // A device at the far end of a host link is not simulated, so only the commands tell of it.
    const polled = device.commands
      .filter(({ enable, slave }) => enable !== 0 && slave > 0)
      .map(({ slave }) => slave);
    const addresses = [...new Set([...slaves.all.map(({ id }) => id), ...polled])].sort((a, b) => a - b);
    return {
      id: `port ${number}`,
      title: `Port ${number}`,
      state: [span(setup, "dim")],
      isRunning: device.state === "running",
      trouble: device.state === "stopped" ? "stopped by backplane failure" : undefined,
      faults: faultSwitches(
        session,
        [...PORT_FAULTS.filter((kind) => fitsLine(kind, port.interface)), ...(hasSlaves ? SLAVE_FAULTS : [])],
        place,
      ),
      describe: () => [
        `It is ${setup}, and has sent ${device.sent} frames.`,
        ...(port.interface ? [`Its line is ${interfaceName(port.interface)}.`] : []),
        ...(hasSlaves ? ["A slave's fault that is started here strikes every slave on the port."] : []),
      ],
      slaves: addresses.map((address) => slavePart(session, module, port, address, name)),
    };
  });
}

function slavePart(
  session: Session,
  module: RackModule,
  port: RackPort,
  address: number,
  name: string | undefined,
): SlavePart {
  const { device, number } = port;
  const slave = port.slaves.all.find(({ id }) => id === address);
  const place = { module: name, port: number, slave: address };
  const polls = pollsOf(module, port, address);
  const error = polls.find((poll) => poll.error !== 0)?.error;
  const tally = session.traffic.tallies.ofSlave(module.name, number, address);
  const isRunning = device.state === "running";
  // The line shows a failure at the first try, and the module only after its retries.
  const failure = error ? `error ${error}: ${describeErrorCode(error)}` : tally?.trouble;
  const isAnswering = isRunning && failure === undefined && tally?.lastGoodMs !== undefined;
  const timed = polls.find(({ isWrite }) => !isWrite) ?? polls[0];
  const own = Object.entries(slave?.setup.serial ?? {}).filter(([, value]) => value !== undefined);
  const oddities = [
    slave && slave.setup.address !== address && `address ${slave.setup.address}`,
    own.length > 0 && device.settings && describeSerial({ ...device.settings, ...Object.fromEntries(own) }),
  ];
  return {
    id: `port ${number} slave ${address}`,
    title: `Slave ${address}${slave?.name ? `, ${slave.name}` : ""}`,
    address,
    name: slave?.name ?? "",
    polls,
    isAnswering,
    periodMs: isAnswering && timed?.first ? tally!.periodMs(timed.function, timed.first.address) : undefined,
    errors: polls.reduce((sum, { failures }) => sum + failures, 0),
    oddities: oddities.filter(Boolean).join(", "),
    trouble: isRunning ? failure : undefined,
    faults: slave ? faultSwitches(session, SLAVE_FAULTS, place) : [],
    describe: () => [
      ...(slave ? deviceAlarms(slave) : ["It is not a simulated slave."]),
      ...(polls.length === 0 ? ["No command asks it for anything."] : []),
      ...polls.map((poll) => `Command ${poll.index}, ${poll.describe()}.`),
    ],
    controls: () =>
      slave
        ? settingChoices(session, slave, (setup) => session.perform({ kind: "slave", ...place, setup }))
        : [],
  };
}
