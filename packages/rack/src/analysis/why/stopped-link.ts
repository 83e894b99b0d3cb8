import { commandRange, dataFunction, Enable, isReadCommand, SlaveState, valueCount } from "@mvi71/module";
import { constantOf, does, isDirect } from "@mvi71/plc-sim";
import { sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import { FAULTS, OPEN_LINE_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { FaultKind, FaultRequest } from "../../hardware/faults/fault-request.js";
import { describeFault } from "../../hardware/rack/fault-board.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import type { RackPort } from "../../hardware/rack/rack-port.js";
import { DatabaseOrigins } from "./database-origins.js";
import { type CommandLink, type Link, type RungLink, type TransferLink } from "./link.js";
import { Obstacles } from "./obstacles.js";
import { LOADED, type Reading } from "./origin.js";
import { isScanned } from "./point-cells.js";
import type { Recorder } from "./recorder.js";
import { SlaveOrigins } from "./slave-origins.js";
import { isHeld, type StoppedLink, type StopReason } from "./why.js";
import { holds } from "../../inspect/ranges.js";

/** The least silence that counts as a stop, where no cause of one is known. */
const LEAST_SILENCE_MS = { rung: 250, transfer: 1000, modbus: 2000 };
const CUT_LINE: readonly FaultKind[] = [...OPEN_LINE_FAULTS, "polarity"];
const STOP_REQUESTS: readonly FaultKind[] = [...CUT_LINE, "cts-low", "silent", "exception"];
const STOP_REPLIES: readonly FaultKind[] = ["receive-wire", "bad-crc", "wrong-address", "wrong-function"];

interface Stop {
  readonly timeMs: number;
  readonly reasons: readonly StopReason[];
  /** It may follow from another link's stop, as when only its silence shows it. */
  readonly isInferred?: boolean;
}

/** A link that has stopped. The lower its rank, the surer it is to be the first that did. */
interface Candidate {
  readonly stopped: StoppedLink;
  readonly rank: number;
  /** When its silence began to count as a stop. */
  readonly silentMs: number;
}

/** A step of a chain. `isData` if the value itself came this way, and not only a condition. */
interface Crossing {
  readonly reading: Reading;
  readonly isData: boolean;
}

/**
 * Of the links that these values came by, or would, the one that stopped first.
 * @param shared A value that several rungs take turns to write, as they do a step number.
 */
export function findStoppedLink(
  recorder: Recorder,
  crossings: readonly Crossing[],
  shared?: Reading,
): StoppedLink | undefined {
  const judge = new LinkJudge(recorder);
  const stops = crossings.flatMap(({ reading, isData }): Candidate[] => {
    const point = reading.memory.nameOf(reading.word, reading.bit, reading.width);
    const lostInput = judge.lostInput(reading);
    if (lostInput) {
      const stopped = { by: "transfer", point, link: { kind: "input-scan" }, ...lostInput } as const;
      return [{ stopped, rank: 0, silentMs: Infinity }];
    }
    return (reading.origin.link ? [reading.origin.link] : judge.awaitedLinks(reading)).flatMap((link) => {
      const stop = judge.stopOf(link);
      if (!stop) return [];
      // Idle rungs are usual behind a condition. One that is stuck while its source moves on is not.
      const isStuck = isHeld(stop.reasons) && judge.hasNewerSource(reading);
      if (stop.isInferred && link.kind === "rung" && !isData && !isStuck) return [];
      const isOneOfMany = reading === shared && link.kind === "rung" && stop.isInferred;
      if (isOneOfMany && (!link.pulse.hasBeaten || constantOf(link.instruction) !== undefined)) return [];
      const rank = !stop.isInferred ? 0 : link.kind === "transfer" ? 1 : link.kind === "rung" ? 2 : 3;
      const { hasBeaten, lastMs } = link.pulse;
      const silentMs = rank > 0 && isData ? link.pulse.overdueMs(LEAST_SILENCE_MS.modbus) : Infinity;
      const { timeMs, reasons } = stop;
      const stopped = {
        point,
        ...describeLink(recorder, link, reading),
        timeMs,
        ...(hasBeaten && { lastMs }),
        reasons,
      };
      return [{ stopped, rank, silentMs }];
    });
  });
  // A link may trickle on under its fault, and only carry what an earlier stop has frozen.
  const endOf = ({ stopped: { timeMs, lastMs = 0 } }: Candidate): number => Math.max(timeMs, lastMs);
  stops.sort((a, b) => a.rank - b.rank || endOf(a) - endOf(b));
  // A cause cannot explain a silence that had already lasted when it began.
  const causeMs = stops[0]?.rank === 0 ? stops[0].stopped.timeMs : 0;
  return (stops.find(({ silentMs }) => silentMs < causeMs) ?? stops[0])?.stopped;
}

function describeLink(
  { edits }: Recorder,
  link: Link,
  reading: Reading,
): Pick<StoppedLink, "by" | "link" | "isErrorCode"> {
  if (link.kind === "transfer") return { by: "transfer", link: link.cause };
  if (link.kind === "command")
    return {
      by: "modbus",
      link: link.cause,
      ...(reading.origin.causeOf(reading).kind === "command-error" && { isErrorCode: true }),
    };
  if (link.kind !== "rung") return { by: reading.origin.by, link: reading.origin.causeOf(reading) };
  return { by: "rung", link: edits.causeOf(link.rung, link.instruction) };
}

class LinkJudge {
  private readonly obstacles: Obstacles;

  constructor(private readonly recorder: Recorder) {
    this.obstacles = new Obstacles(recorder);
  }

  private get nowMs(): number {
    return this.recorder.rack.timeMs;
  }

  /** What would write a value that nothing has written. */
  awaitedLinks({ memory, word, bit, origin }: Reading): Link[] {
    const { rack, table, modbus } = this.recorder;
    if (origin !== (memory instanceof DatabaseOrigins ? memory.blank : LOADED)) return [];
    if (memory === table) return this.awaitedInTable(word, bit);
    const commands = rack.modules.flatMap((module) =>
      module.ports.flatMap((port) =>
        port.device.commands.map((command, index) => ({ module, port, command, index })),
      ),
    );
    const writers = commands.filter(({ module, port, command }) => {
      const kind = dataFunction(command.function);
      if (!kind || command.enable === Enable.disabled) return false;
      if (memory instanceof DatabaseOrigins)
        return module === memory.module && isReadCommand(command) && holds(commandRange(command), word);
      if (!(memory instanceof SlaveOrigins) || isReadCommand(command)) return false;
      const offset = word - command.deviceAddress;
      const isAimed =
        port.line === memory.port.line &&
        command.slave === memory.slave.setup.address &&
        kind.table === memory.table;
      return isAimed && offset >= 0 && offset < valueCount(command) / (command.floats ? 2 : 1);
    });
    return writers.map(({ module, port, ...job }) => modbus.commandLink(module, port, job));
  }

  /** A word that went into the value has been written again since. */
  hasNewerSource(reading: Reading): boolean {
    const { table } = this.recorder;
    return reading.origin
      .sourcesOf(reading)
      .some(
        ({ memory, word, role }) =>
          memory === table && !role && table.originOfWord(word).timeMs > reading.origin.timeMs,
      );
  }

  lostInput({ memory, word, origin }: Reading): Stop | undefined {
    const { table, rack } = this.recorder;
    const address =
      memory === table && origin.by !== "force" ? table.layout.valueAt(word).address : undefined;
    if (address?.type !== "I" || isScanned(this.recorder, address.element as number)) return undefined;
    return this.stateStop(rack.processor.racks, { kind: "rack-lost" });
  }

  stopOf(link: Link): Stop | undefined {
    switch (link.kind) {
      case "rung":
        return this.modeStop(["run", "test"]) ?? this.rungStop(link);
      case "transfer":
        return this.modeStop(["run"]) ?? this.transferStop(link);
      case "side-connect":
        return (
          this.modeStop(["run"]) ??
          this.moduleStop(link.module) ??
          this.faultStop(this.transferFaults(link.module.plan.slot).filter(({ kind }) => kind !== "rack"))
        );
      case "command":
        return this.portStop(link) ?? this.commandStop(link);
      case "outside-master": {
        if (!link.pulse.isOverdue(this.nowMs, LEAST_SILENCE_MS.modbus)) return undefined;
        return (
          this.portStop(link) ??
          this.faultStop(this.portFaults(link)) ??
          inferred(link, { kind: "no-request" })
        );
      }
    }
  }

  /** The rungs that write the word, and the transfers that fill it or what those rungs copy. */
  private awaitedInTable(word: number, bit: number | undefined): Link[] {
    const { rack, ladder, transfers } = this.recorder;
    const { program } = rack.plan;
    const writers = ladder.taps.filter((tap) => tap.linkTo({ word, bit }));
    const words = [word, ...writers.flatMap(({ files }) => files.map(({ fixed }) => fixed >> 4))];
    const reads = program.blockTransfers.filter(({ direction, data, length }) => {
      const buffer = program.parseAddress(data);
      const start = isDirect(buffer) ? program.layout.offsetOf(buffer) : Infinity;
      return direction === "read" && words.some((one) => holds({ start, count: length }, one));
    });
    const idle = writers.map(({ link }) => link!).filter(({ pulse }) => !pulse.hasBeaten);
    return [
      ...reads.map((slot) => transfers.link(slot, "read")),
      ...(idle.length === writers.length ? idle : []),
    ];
  }

  private rungStop(link: RungLink): Stop | undefined {
    const { pulse } = link;
    const tap = this.recorder.ladder.tapOf(link);
    if (!tap) return undefined;
    const isOverdue = !pulse.hasBeaten || pulse.isOverdue(this.nowMs, LEAST_SILENCE_MS.rung);
    const isSilent = this.nowMs - pulse.lastMs > LEAST_SILENCE_MS.rung && !pulse.isRegular(this.nowMs);
    if (!isOverdue && !isSilent) return undefined;
    const reasons = tap.actsInEveryScan ? this.obstacles.unscanned(tap) : this.obstacles.of(tap);
    // What has run only once has stopped only if its rung asks for more, and its own state refuses.
    return reasons.length > 0 && (isOverdue || isHeld(reasons)) ? inferred(link, ...reasons) : undefined;
  }

  private transferStop(link: TransferLink): Stop | undefined {
    const { module, slot, cause, pulse } = link;
    // A module takes turns, so a fault in either direction stops both.
    const spared = module ? undefined : cause.instruction === "BTR" ? "btw" : "btr";
    const stop =
      (module && this.moduleStop(module)) ??
      this.faultStop(this.transferFaults(slot).filter(({ kind }) => kind !== spared));
    if (stop) return stop;
    const { racks } = this.recorder.rack.processor;
    if (!racks.isScanned(slot.rack, slot.group)) return this.stateStop(racks, { kind: "rack-lost" });
    const isSilent = pulse.hasBeaten
      ? pulse.isOverdue(this.nowMs, LEAST_SILENCE_MS.transfer)
      : this.nowMs > LEAST_SILENCE_MS.transfer;
    return isSilent ? inferred(link, { kind: "not-requested" }, ...this.whyUnrequested(link)) : undefined;
  }

  /** What is in the way of the rungs of a transfer, if none of them can ask for it. */
  private whyUnrequested({ slot, cause }: TransferLink): StopReason[] {
    const { rack, ladder } = this.recorder;
    const uses = rack.plan.program.blockTransfers.filter((use) => sameSlot(use, slot));
    const byRung = ladder.taps.flatMap((tap) => {
      const { rung, instruction } = tap;
      const direction = cause.instruction === "BTR" ? "read" : "write";
      const isOwn =
        instruction &&
        does(instruction, "transfer")?.direction === direction &&
        uses.some((use) => use.programFile === rung.programFile && use.rung === rung.number);
      return isOwn ? [this.obstacles.of(tap)] : [];
    });
    const distinct = new Map(byRung.flat().map((reason) => [JSON.stringify(reason), reason]));
    return byRung.every((reasons) => reasons.length > 0) ? [...distinct.values()] : [];
  }

  private commandStop(link: CommandLink): Stop | undefined {
    const { port, command, cause, pulse } = link;
    const reads = isReadCommand(command);
    const code =
      reads || link.isUndelivered || !pulse.hasBeaten ? port.device.commandError(cause.command!) : 0;
    const error = code === 0 ? [] : [{ kind: "error", code } as const];
    const isContinuous = command.enable === Enable.continuous;
    const leastMs = LEAST_SILENCE_MS.modbus + 2000 * command.pollIntervalS;
    const isOverdue = isContinuous && pulse.isOverdue(this.nowMs, leastMs);
    const stops = ({ kind }: FaultRequest): boolean =>
      code !== 0 || isOverdue || STOP_REQUESTS.includes(kind) || (reads && STOP_REPLIES.includes(kind));
    const fault = this.faultStop(this.portFaults(link, command.slave).filter(stops));
    if (fault) return { ...fault, reasons: [...fault.reasons, ...error] };
    const timeMs = Math.max(0, pulse.lastMs);
    if (port.device.slaveStatus(command.slave) === SlaveState.disabled)
      return { timeMs, reasons: [{ kind: "disabled" }] };
    if (code !== 0) return { timeMs, reasons: error };
    return isOverdue ? inferred(link, { kind: "not-sent" }) : undefined;
  }

  private portStop({ module, port }: { module: RackModule; port: RackPort }): Stop | undefined {
    const stop = this.moduleStop(module);
    if (stop || port.device.state !== "stopped") return stop;
    const own = this.stateStop(port, { kind: "port-stopped" });
    const cause = this.modeStop(["run"]) ?? this.faultStop(this.transferFaults(module.plan.slot));
    return { ...own, reasons: [...own.reasons, ...(cause?.reasons ?? [])], isInferred: !cause };
  }

  private modeStop(working: readonly string[]): Stop | undefined {
    const { processor } = this.recorder.rack;
    return working.includes(processor.mode)
      ? undefined
      : this.stateStop(processor, { kind: "mode", mode: processor.mode });
  }

  private moduleStop(module: RackModule): Stop | undefined {
    const { state } = module.device;
    return state === "running" ? undefined : this.stateStop(module, { kind: "module", state });
  }

  private faultStop([fault]: readonly FaultRequest[]): Stop | undefined {
    return fault && this.stateStop(fault, { kind: "fault", fault: describeFault(fault) });
  }

  private stateStop(subject: object, reason: StopReason): Stop {
    return { timeMs: this.recorder.changedMs.get(subject) ?? 0, reasons: [reason] };
  }

  private transferFaults(slot: Slot | undefined): FaultRequest[] {
    const { faults } = this.recorder.rack;
    return faults.active.filter((fault) => faults.strikes(fault, slot));
  }

  private portFaults({ port }: { port: RackPort }, address?: number): FaultRequest[] {
    const { faults } = this.recorder.rack;
    return faults.active.filter((fault) => {
      if (!FAULTS[fault.kind].options.includes("port")) return false;
      const at = faults.moduleOf(fault)?.ports[(fault.port ?? 1) - 1];
      // A cable between two modules can be pulled at either end.
      if (at !== port)
        return CUT_LINE.includes(fault.kind) && fault.slave === undefined && at?.line === port.line;
      return fault.slave === undefined || port.slaves.slave(fault.slave).setup.address === address;
    });
  }
}

function inferred({ pulse }: Link, ...reasons: StopReason[]): Stop {
  return { timeMs: Math.max(0, pulse.lastMs), reasons, isInferred: true };
}
