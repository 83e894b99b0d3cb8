import { counted, describeErrorCode, Enable, ErrorCode, SlaveState } from "@mvi71/module";
import type { ListedCommand, PortSetup } from "../../../analysis/study/setup.js";
import { groupedBy } from "../../../base/grouped.js";
import { inWords, listOf } from "../../../base/lists.js";
import { capitalized, type Explanation, finding } from "../../../inspect/finding.js";
import { slaveAt } from "../../../inspect/point-names.js";
import { causedBy, type Finding } from "../finding.js";
import { causeOfFailure } from "./failure-causes.js";
import { trippedWatchdogs, unrestedSlaves } from "./quirk-rules.js";

/** A list that the queue has kept waiting this long past a command's interval is not merely busy. */
const STARVED_MS = 5000;

/** What the rehearsal's slaves made of a port's commands. `isExplained` marks those that another finding covers. */
export function* pollFindings(
  port: PortSetup,
  isExplained: (command: ListedCommand) => boolean,
): Iterable<Finding> {
  const sent = [...port.commands, ...port.events].filter(
    (command) =>
      command.arrived &&
      command.entryError === ErrorCode.none &&
      (command.runs || port.activity.queuedIndexes.has(command.index)),
  );
  const slow = [...slowSlaves(port, sent)];
  yield* [...slow, ...unrestedSlaves(port), ...trippedWatchdogs(port, sent)];
  const open = sent.filter((command) => !isExplained(command));
  yield* failedCommands(port, open, slow.length > 0);
  yield* starvedCommands(port);
}

function* slowSlaves(port: PortSetup, sent: readonly ListedCommand[]): Iterable<Finding> {
  const { responseTimeoutMs } = port.config;
  const slow = port.wired.slaves.all
    .map(({ setup }) => setup)
    .filter(
      ({ address, delayMs }) => delayMs > responseTimeoutMs && sent.some(({ slave }) => slave === address),
    );
  const slowestMs = Math.max(...slow.map(({ delayMs }) => delayMs));
  for (const { address, delayMs } of slow) {
    yield finding("warning", "slave-too-slow", port.where("responseTimeoutMs"), {
      problem: `Slave ${address} takes ${delayMs} ms to answer, and port ${port.number}'s Response Timeout is ${responseTimeoutMs} ms.`,
      consequence:
        "Each first try times out. A poll then fails with error -11, unless the late reply happens to meet another try.",
      fix: `Set the Response Timeout to ${Math.ceil((slowestMs * 1.25) / 100) * 100} ms or more.`,
    });
  }
}

/** Those that fail alike make one finding. The module keeps no result of an event, so its cause has to be known. */
function* failedCommands(
  port: PortSetup,
  commands: readonly ListedCommand[],
  hasSlowSlave: boolean,
): Iterable<Finding> {
  const { wired } = port;
  const { device } = wired;
  const isWaiting = ({ enable, index }: ListedCommand): boolean =>
    enable === Enable.onChange && device.commandPolls(index) === 0;
  const failed = commands.flatMap((command) => {
    if (!command.isEvent && !isWaiting(command) && device.commandFailures(command.index) === 0) return [];
    const cause = causeOfFailure(command, port);
    // Late replies upset the polls of other slaves too.
    if (!cause && (command.isEvent || isWaiting(command) || hasSlowSlave)) return [];
    const isUnheard = [ErrorCode.none, ErrorCode.noResponse].some(
      (code) => code === device.commandError(command.index),
    );
    if (!cause && isUnheard && slaveAt(wired, command.slave)?.missed) return [];
    const key = cause?.problem ?? `${command.slave} ${device.commandError(command.index)}`;
    return [{ command, cause, key }];
  });
  for (const [{ command, cause }, ...rest] of groupedBy(failed, ({ key }) => key).values()) {
    const { index, isEvent, slave } = command;
    const error = device.commandError(index);
    const isIntermittent = !isEvent && device.commandSuccesses(index) > 0;
    const outcome = isEvent
      ? "fails, and the module reports nothing of it"
      : isWaiting(command)
        ? "will fail when its data changes"
        : isIntermittent
          ? `failed ${device.commandFailures(index)} of ${device.commandPolls(index)} polls when the check ran it`
          : "failed when the check ran it";
    const others = rest.length > 0 ? `, as did ${listOf(rest.map((one) => shortName(one.command)))}` : "";
    const code = error === ErrorCode.none ? "" : `, with error ${error}: ${describeErrorCode(error)}`;
    const isSilence = error === ErrorCode.noResponse || error === ErrorCode.none;
    const found = finding(
      "warning",
      "command-fails",
      cause?.place ?? command.where(isSilence ? "slave" : "deviceAddress"),
      {
        problem: `${capitalized(command.name)} ${outcome}${others}${code}.${cause ? ` ${cause.problem}` : ""}`,
        consequence: `Its data ${isIntermittent ? "does not always" : "does not"} ${command.reads ? "arrive from" : "reach"} slave ${slave}.`,
        fix:
          cause?.fix ??
          (isSilence
            ? "Check the slave's serial settings and delay under \"slaves\" in the rack file, and the port's Response Timeout."
            : "Check the command's function, address and count against that slave in the rack file."),
      },
    );
    const alike = failed.filter((one) => cause?.ofSeveral && one.cause?.ofSeveral === cause.ofSeveral);
    const slaves = [...new Set(alike.map((one) => String(one.command.slave)))];
    if (slaves.length < 2) {
      yield found;
      continue;
    }
    const shared = finding("warning", "command-fails", cause!.place, {
      problem: `${counted(alike.length, "command")} to slaves ${inWords(slaves)} cannot get through. ${cause!.ofSeveral}`,
      consequence: "No data passes to or from those slaves.",
      fix: cause!.fix,
    });
    yield causedBy(found, shared);
  }
}

function shortName({ isEvent, index, slave }: ListedCommand): string {
  return isEvent ? `an event command to slave ${slave}` : `command ${index}`;
}

function* starvedCommands(port: PortSetup): Iterable<Finding> {
  const { wired, activity } = port;
  const { device } = wired;
  if (device.state !== "running" || activity.runningMs < STARVED_MS) return;
  const starved = port.commands.filter(
    ({ runs, arrived, enable, index, pollIntervalS }) =>
      runs &&
      arrived &&
      enable === Enable.continuous &&
      (device.commandPolls(index) === 0 ||
        (activity.isQueueFlooded && activity.idleMs(index) > 1000 * pollIntervalS + STARVED_MS)),
  );
  const explained = starved.map((command) => ({ command, ...whyStarved(command, port) }));
  for (const [problem, [{ command, fix }, ...rest]] of groupedBy(explained, (one) => one.problem)) {
    const others = rest.length > 0 ? `, nor did ${listOf(rest.map((one) => shortName(one.command)))}` : "";
    const seconds = Math.floor(activity.idleMs(command.index) / 1000);
    yield finding("warning", "command-starved", command.where("enable"), {
      problem: `${capitalized(command.name)} got no turn in ${seconds} s of the rehearsal${others}. ${problem}`,
      consequence: "Its error code stays as it was, so the ladder cannot tell that its data does not move.",
      fix,
    });
  }
}

function whyStarved(
  { slave }: ListedCommand,
  { config, commands, wired: { device }, activity }: PortSetup,
): Pick<Explanation, "problem" | "fix"> {
  if (device.slaveStatus(slave) === SlaveState.disabled) {
    return {
      problem: `The ladder has disabled slave ${slave}.`,
      fix: "If the slave is in service, enable it with block 3001 (3101 for port 2).",
    };
  }
  if (activity.isQueueFlooded) {
    return {
      problem: "The ladder keeps queueing commands, and the queue goes before the list.",
      fix: "Send each event or command control block once, and clear the bit that asks for it.",
    };
  }
  const failing = commands.find((other) => other.slave === slave && device.commandFailures(other.index) > 0);
  if (failing && config.errorDelayCount > 0) {
    return {
      problem: `Each failure of command ${failing.index} suspends slave ${slave} for ${counted(config.errorDelayCount, "poll")}.`,
      fix: `Put command ${failing.index} right, or lower the Error Delay Counter.`,
    };
  }
  const delayMs = config.minCommandDelayMs;
  const hasTimeouts = commands.some(({ index }) => device.commandError(index) === ErrorCode.noResponse);
  return hasTimeouts && config.responseTimeoutMs * (config.retryCount + 1) > delayMs
    ? {
        problem: `The list is still waiting on earlier commands: each that gets no reply takes ${config.retryCount + 1} x ${config.responseTimeoutMs} ms.`,
        fix: "Put those commands right, or lower the Response Timeout or the Retry Count.",
      }
    : {
        problem: `One pass of the list takes longer than that, with a Minimum Command Delay of ${delayMs} ms.`,
        fix: "Lower the delay, raise the baud rate, or shorten the list.",
      };
}
