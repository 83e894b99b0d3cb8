import { counted, dataFunction, swapsWords } from "@mvi71/module";
import type { ListedCommand, PortSetup } from "../../../analysis/study/setup.js";
import { listOf } from "../../../base/lists.js";
import { formatDuration } from "../../../base/duration.js";
import { refusalOf } from "../../../hardware/field/quirks.js";
import { finding } from "../../../inspect/finding.js";
import type { Finding } from "../finding.js";
import { wideValuesOf } from "./word-order-rules.js";
import type { Exchange, FailureCause } from "./exchange.js";

const PARTS_SHOWN = 4;
/** The function that a device is likeliest to take in place of each. */
const OTHER_FUNCTION: Readonly<Record<number, number>> = {
  1: 2,
  2: 1,
  3: 4,
  4: 3,
  5: 15,
  15: 5,
  6: 16,
  16: 6,
};

/** A command that a slave refuses for its `functions` or its `maxCount`. */
export function brokenQuirk(exchange: Exchange): FailureCause | undefined {
  const { command, slave } = exchange;
  const refusal = refusalOf(slave.quirks, command.function, command.count);
  if (!refusal) return undefined;
  return refusal.quirk === "functions" ? otherFunction(exchange) : tooManyRegisters(exchange);
}

function otherFunction({ command, slave }: Exchange): FailureCause {
  const functions = slave.quirks.functions!;
  const other = OTHER_FUNCTION[command.function]!;
  const kind = dataFunction(other)!;
  const fix = !functions.includes(other)
    ? "Change the Function to one of those, or disable the command."
    : kind.action === "read"
      ? `Change the Function to ${other}, if the data is in the ${kind.table} table.`
      : kind.action === "write-one" && command.count > 1
        ? `Change the Function to ${other}, with a command for each of the ${command.count} values.`
        : `Change the Function to ${other}${kind.action === "write-many" ? ", with a Count of 1" : ""}.`;
  return {
    place: command.where("function"),
    problem: `Slave ${command.slave} does not take function ${command.function} (it takes: ${listOf(functions.map(String))}).`,
    fix,
  };
}

function tooManyRegisters(exchange: Exchange): FailureCause {
  const { command, slave } = exchange;
  const parts = splitCommand(exchange);
  const shown = parts
    .slice(0, PARTS_SHOWN)
    .map(
      ({ first, count }) =>
        `${count} at address ${command.deviceAddress + first} ${command.reads ? "into" : "from"} db:${command.internalAddress + (first * command.range.count) / command.count}`,
    );
  return {
    place: command.where("count"),
    problem: `Its Count is ${command.count}, and slave ${command.slave} takes at most ${counted(slave.quirks.maxCount!, "register")} in one request.`,
    fix: `Split the ${command.reads ? "read" : "write"} into ${parts.length} commands: ${shown.join(", ")}${parts.length > PARTS_SHOWN ? ", and so on" : ""}.`,
  };
}

/** The halves of a 32-bit value, or of a swapped pair, must travel together. */
function splitCommand({ command, slave }: Exchange): { first: number; count: number }[] {
  const most = slave.quirks.maxCount!;
  const { table } = dataFunction(command.function)!;
  const starts = wideValuesOf(slave).flatMap((value) => (value.table === table ? value.address : []));
  const parts = [];
  for (let first = 0; first < command.count;) {
    const end = first + most;
    const cutsValue =
      starts.includes(command.deviceAddress + end - 1) || (swapsWords(command) && end % 2 === 1);
    const count = end >= command.count ? command.count - first : cutsValue && most > 1 ? most - 1 : most;
    parts.push({ first, count });
    first += count;
  }
  return parts;
}

/** A retry hides a request that went unheard, so this goes by the slave's own count. */
export function* unrestedSlaves(port: PortSetup): Iterable<Finding> {
  const { minCommandDelayMs, responseTimeoutMs } = port.config;
  const unrested = port.wired.slaves.all.filter(({ missed }) => missed);
  const neededMs = Math.ceil(Math.max(...unrested.map(({ quirks }) => quirks.restMs!)));
  for (const { setup, quirks, missed } of unrested) {
    yield finding("warning", "slave-needs-rest", port.where("minCommandDelayMs"), {
      problem: `Slave ${setup.address} is deaf for ${formatDuration(quirks.restMs!)} after each reply, and port ${port.number}'s Minimum Command Delay is ${minCommandDelayMs} ms. It missed ${counted(missed!.count, "request")} in the check's run.`,
      consequence: `Each costs the Response Timeout of ${responseTimeoutMs} ms, and gives error -11 unless a retry succeeds.`,
      fix: `Raise the Minimum Command Delay to ${neededMs} ms or more.`,
    });
  }
}

/** The rehearsal has no fault in it, so no watchdog should trip. */
export function* trippedWatchdogs(port: PortSetup, sent: readonly ListedCommand[]): Iterable<Finding> {
  for (const { setup, watchdog } of port.wired.slaves.all) {
    if (!watchdog?.tripCount) continue;
    const own = sent.filter(({ slave }) => slave === setup.address);
    const [fastest] = own.toSorted((a, b) => a.enable - b.enable || a.pollIntervalS - b.pollIntervalS);
    const after = formatDuration(watchdog.plan.afterMs);
    const isSlow = fastest && (fastest.enable !== 1 || 1000 * fastest.pollIntervalS >= watchdog.plan.afterMs);
    const place = isSlow
      ? fastest.where(fastest.enable === 1 ? "pollIntervalS" : "enable")
      : port.where("responseTimeoutMs");
    yield finding("warning", "slave-watchdog-trips", place, {
      problem: `Slave ${setup.address}'s watchdog tripped in the check's run, as ${after} passed with no request to it.`,
      consequence: `The device sets ${listOf(watchdog.plan.set.map(({ target }) => target))} by itself, although nothing has failed.`,
      fix: isSlow
        ? `Give it a continuous command with a Poll Interval below ${after}.`
        : `Bring one pass of the list below ${after}: put failing commands right, or lower the Response Timeout, Retry Count or Minimum Command Delay.`,
    });
  }
}
