import type { Rack } from "@mvi71/rack";
import {
  describeFrame,
  describeTransferEnd,
  formatSlot,
  type FrameEvent,
  nameOfBlock,
  readFrame,
  type TransferEvent,
} from "@mvi71/rack/inspect";
import { Tally } from "./tally.js";

const [SLAVES, MODULES, CARDS] = [0, 1, 2];

/** What is wrong with a reply, if anything. */
function flawOf(reply: FrameEvent, request: FrameEvent): string | undefined {
  const [asked, answer] = [readFrame(request), readFrame(reply)];
  if (answer.kind !== "message") return describeFrame(reply).replace(/^slave \d+, /, "");
  if (!("pdu" in asked)) return undefined;
  if (answer.slave !== asked.slave) return `the reply came from slave ${answer.slave}`;
  return answer.pdu[0] === asked.pdu[0] ? undefined : `the reply was for function ${answer.pdu[0]}`;
}

/** The traffic, counted for each slave, for each slot's reads and writes, and for each of a module's blocks. */
export class Tallies {
  private readonly byKey = new Map<string, Tally>();
  /** When each control block's transfer began. */
  private readonly startsMs = new Map<string, number>();

  constructor(private readonly rack: Rack) {}

  get all(): Tally[] {
    return [...this.byKey.values()].sort(
      (a, b) => a.order.map((number, at) => number - b.order[at]!).find(Boolean) ?? 0,
    );
  }

  ofSlave(module: string, port: number, slave: number): Tally | undefined {
    return this.byKey.get(`${module} ${port} ${slave}`);
  }

  ofSlot(slot: string, instruction: TransferEvent["instruction"]): Tally | undefined {
    return this.byKey.get(`${slot} ${instruction}`);
  }

  /** The tally of the slave that a request is for. A broadcast has none, and nor has a frame that cannot be read. */
  forRequest(request: FrameEvent): Tally[] {
    const frame = readFrame(request);
    if (!("slave" in frame) || frame.slave === 0) return [];
    const { module, port, direction } = request;
    const key = `${module} ${port} ${frame.slave}`;
    if (!this.byKey.has(key)) {
      const owner = this.rack.module(module);
      const { name: portName, slaves } = owner.port(port);
      const name = slaves.all.find(({ id }) => id === frame.slave)?.name ?? "";
      const label = `${portName} ${direction === "sent" ? "" : "as "}slave ${frame.slave} ${name}`.trim();
      this.byKey.set(key, new Tally(label, [SLAVES, this.rack.modules.indexOf(owner), port, frame.slave]));
    }
    return [this.byKey.get(key)!];
  }

  /** Counts a reply, and says what is wrong with it. */
  countReply(reply: FrameEvent, request: FrameEvent): string | undefined {
    const [tally] = this.forRequest(request);
    const flaw = flawOf(reply, request);
    const asked = readFrame(request);
    if (flaw !== undefined) tally?.fail(reply.timeMs, flaw);
    else if ("pdu" in asked)
      tally?.succeed(
        reply.timeMs,
        reply.timeMs - request.timeMs - request.durationMs,
        asked.pdu.subarray(0, 3),
      );
    return flaw;
  }

  /** Counts a transfer when it ends or stalls, and gives the tallies that it belongs to. */
  countTransfer(event: TransferEvent): Tally[] {
    const { phase, control, timeMs } = event;
    if (phase === "start") {
      this.startsMs.set(control, timeMs);
      return [];
    }
    const tallies = this.forTransfer(event);
    const startMs = this.startsMs.get(control);
    for (const tally of tallies) {
      if (phase === "error" || phase === "stalled") tally.fail(timeMs, describeTransferEnd(event));
      else if (phase === "done" && startMs !== undefined) tally.succeed(timeMs, timeMs - startMs);
    }
    return tallies;
  }

  private forTransfer({ slot, instruction, module, words }: TransferEvent): Tally[] {
    const key = `${formatSlot(slot)} ${instruction}`;
    const place = [
      module ? MODULES : CARDS,
      slot.rack,
      slot.group,
      slot.module,
      Number(instruction === "BTW"),
    ];
    if (!this.byKey.has(key)) {
      const label = `${module ?? `slot ${formatSlot(slot)}`} ${instruction}`;
      this.byKey.set(key, new Tally(label, [...place, -Infinity]));
    }
    if (module === undefined || !words) return [this.byKey.get(key)!];
    const blockKey = `${key} ${words[0]}`;
    if (!this.byKey.has(blockKey))
      this.byKey.set(blockKey, new Tally(`  ${nameOfBlock(instruction, words)}`, [...place, words[0]!]));
    return [this.byKey.get(key)!, this.byKey.get(blockKey)!];
  }
}
