import { characterMs, counted, defaultGuardBandMs, type SerialSettings, valueCount } from "@mvi71/module";
import { explainNoStart } from "../../../analysis/diagnosis/explain-no-start.js";
import type { ListedCommand, PortSetup, Setup } from "../../../analysis/study/setup.js";
import { listOf } from "../../../base/lists.js";
import { finding } from "../../../inspect/finding.js";
import type { Finding } from "../finding.js";
import { serialMismatch } from "./failure-causes.js";
import { groupedBy } from "../../../base/grouped.js";

const FEWEST_DATA_BITS = { rtu: 8, ascii: 7 };
/** What the suggested timeout allows a slave for thinking. */
const TURNAROUND_MS = 100;

export function* invalidWords({ configuration, whereOffset }: Setup): Iterable<Finding> {
  for (const [word] of groupedBy(configuration.problems, ({ offset }) => offset).values()) {
    const place = whereOffset(word.offset);
    const { explanation } = explainNoStart({ kind: "invalid-word", place, ...word });
    yield finding("error", "config-invalid", place, explanation);
  }
}

export function* portFindings(setup: Setup): Iterable<Finding> {
  if (setup.ports.every(({ config }) => !config.role)) {
    yield finding("warning", "ports-disabled", setup.ports[0]!.where("enable"), {
      problem: "Both ports are disabled.",
      consequence: "The module starts, but sends and answers nothing.",
      fix: "Set the Enable word of each port in use to 1.",
    });
  }
  for (const port of setup.ports) {
    const { settings } = port.config;
    if (!settings) continue;
    yield* lineFindings(port, settings);
    yield* timeoutFindings(port, settings);
  }
}

export function* cableFindings({ ports }: Setup): Iterable<Finding> {
  for (const port of ports) {
    const far = port.farEnd;
    if (!far?.device.settings || !port.config.settings) continue;
    const cause = serialMismatch(port, far.device.settings, `${far.name}, at the other end of its cable,`);
    if (!cause) continue;
    const { place, problem, fix } = cause;
    yield finding("warning", "cable-mismatch", place, {
      problem,
      consequence: "Neither understands the other.",
      fix,
    });
  }
}

/** The simulated line forgives different stop bits, so no rehearsal fails on them, though a real device might. */
export function* stopBitFindings({ ports }: Setup): Iterable<Finding> {
  for (const { number, config, where, wired, farEnd: far } of ports) {
    if (!config.settings) continue;
    const ours = config.settings.stopBits;
    const slaves = config.role === "master" ? wired.slaves.all : [];
    const ends = far
      ? [{ name: far.name, stopBits: far.device.settings?.stopBits }]
      : slaves.map(({ setup }) => ({ name: `slave ${setup.address}`, stopBits: setup.serial.stopBits }));
    const others = ends.filter(({ stopBits = ours }) => stopBits !== ours);
    if (others.length === 0) continue;
    const names = listOf(others.map(({ name }) => name));
    yield finding("warning", "stop-bits-differ", where("stopBits"), {
      problem: `Port ${number} uses ${counted(ours, "stop bit")}, and ${names} ${others.length > 1 ? "use" : "uses"} ${others[0]!.stopBits}.`,
      consequence:
        "The simulator assumes that each end checks only the first stop bit, as most do, so the line works here. A real device that checks both would report framing errors.",
      fix: "Give both ends the same Stop Bits.",
    });
  }
}

function* lineFindings({ number, config, where }: PortSetup, settings: SerialSettings): Iterable<Finding> {
  const { protocol, dataBits, baud } = settings;
  if (dataBits < FEWEST_DATA_BITS[protocol]) {
    yield finding("error", "data-bits", where("dataBits"), {
      problem: `Port ${number} uses ${protocol.toUpperCase()} with ${dataBits} data bits.`,
      consequence: "The top of each byte is lost, so frames fail their checksum.",
      fix: `Set Data Bits to ${protocol === "rtu" ? "8, or Protocol to 1 (ASCII)" : "7 or 8"}.`,
    });
  }
  if (protocol === "rtu" && config.guardBandMs > 0 && config.guardBandMs < characterMs(settings)) {
    yield finding("warning", "guard-band-too-short", where("guardBandMs"), {
      problem: `Port ${number}'s guard band is ${config.guardBandMs} ms, and one character takes ${characterMs(settings).toFixed(1)} ms at ${baud} baud.`,
      consequence: "The module may take the time between two characters for the end of a frame.",
      fix: `Set it to 0, which gives ${defaultGuardBandMs(baud)} ms.`,
    });
  }
}

function replyMs(command: ListedCommand, settings: SerialSettings): number {
  const dataBytes = command.movesBits ? Math.ceil(valueCount(command) / 8) : 2 * valueCount(command);
  // An address and a function, then a byte count and data, or an echo of an address and a count.
  const bytes = 2 + (command.reads ? 1 + dataBytes : 4);
  const characters = settings.protocol === "rtu" ? bytes + 2 : 2 * (bytes + 1) + 3;
  return Math.ceil(characters * characterMs(settings));
}

function* timeoutFindings(
  { number, config, commands, where }: PortSetup,
  settings: SerialSettings,
): Iterable<Finding> {
  const awaited = commands.filter(({ runs, arrived, slave }) => runs && arrived && slave !== 0);
  const [slowest] = awaited.sort((a, b) => replyMs(b, settings) - replyMs(a, settings));
  const neededMs = slowest ? replyMs(slowest, settings) : 0;
  const { responseTimeoutMs } = config;
  if (!slowest || responseTimeoutMs >= neededMs) return;
  // A slave keeps 3.5 characters of silence before an RTU reply, and needs at least one to be heard.
  const isHopeless = responseTimeoutMs < characterMs(settings) * (settings.protocol === "rtu" ? 3.5 : 1);
  yield finding(isHopeless ? "error" : "warning", "timeout-too-short", where("responseTimeoutMs"), {
    problem: `Port ${number}'s Response Timeout is ${responseTimeoutMs} ms, but the reply to command ${slowest.index} takes ${neededMs} ms at ${settings.baud} baud.`,
    consequence: isHopeless
      ? "The module gives up before a slave can begin to answer, and reports error -11."
      : "The timeout ends in the middle of the reply. This simulation lets a reply finish, but the manual does not promise that: expect retries and error -11.",
    fix: `Set it to ${Math.ceil((neededMs + TURNAROUND_MS) / 100) * 100} ms or more.`,
  });
}
