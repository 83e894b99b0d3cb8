import type { Rack } from "@mvi71/rack";
import {
  describeEvent,
  describeFrame,
  describeNamedData,
  describePort,
  type FrameEvent,
  type Omissions,
  type RackEvent,
  readFrame,
} from "@mvi71/rack/inspect";
import { Tallies } from "./tallies.js";
import type { Tally } from "./tally.js";

const MOST_KEPT = 5000;
/** The oldest go this many at a time, which is cheaper than one by one. */
const DROPPED_AT_ONCE = 500;

export const TOPICS = ["everything", "Modbus", "block transfers", "trouble and changes"] as const;
type Topic = (typeof TOPICS)[number];

/** An event, which is put into words only if someone looks at it. */
export class Entry {
  private words: string | undefined;

  /**
   * @param tallies The rows of the summary that it belongs to.
   * @param names What the slave's register map calls the data of a frame.
   * @param isWrongReply The frame is sound, but does not answer the request before it.
   */
  constructor(
    readonly event: RackEvent,
    readonly tallies: readonly Tally[] = [],
    private readonly names?: () => string,
    private readonly isWrongReply = false,
  ) {}

  get text(): string {
    return (this.words ??= this.describe({}));
  }

  describe(omit: Omissions): string {
    const names = this.names?.();
    if (!names) return describeEvent(this.event, omit);
    const brief = describeEvent(this.event, { ...omit, bytes: true });
    return `${brief} (${names})${describeEvent(this.event, omit).slice(brief.length)}`;
  }

  get isError(): boolean {
    const { event } = this;
    if (event.kind === "transfer") return event.phase !== "done";
    if (event.kind === "hmi") return event.refusal !== undefined;
    if (event.kind === "watchdog") return true;
    return event.kind === "frame" && (this.isWrongReply || readFrame(event).kind !== "message");
  }
}

/** Silence is no event, so it is listed when the master gives up and sends again. */
export class NoReply extends Entry {
  constructor(
    private readonly request: FrameEvent,
    timeMs: number,
    tallies: readonly Tally[],
  ) {
    super({ ...request, timeMs }, tallies);
  }

  override describe(omit: Omissions): string {
    return `${describePort(this.request, omit)} no reply: ${describeFrame(this.request)}`;
  }

  override get isError(): boolean {
    return true;
  }
}

/** Phrases with commas between. Each must be there, except that one with a leading `!` must not. */
export class Filter {
  private readonly terms: readonly { readonly pattern: RegExp; readonly isWanted: boolean }[];

  constructor(
    readonly topic: Topic,
    readonly text: string,
    readonly tally?: Tally,
  ) {
    this.terms = text
      .split(",")
      .map((term) => term.trim())
      .filter((term) => term !== "" && term !== "!")
      .map((term) => {
        const literal = term.replace(/^!\s*/, "").replace(/[^\w\s]/g, "\\$&");
        // "slave 1" must not find slave 12.
        return {
          pattern: new RegExp(`${literal}${/\d$/.test(term) ? "(?!\\d)" : ""}`, "i"),
          isWanted: !term.startsWith("!"),
        };
      });
  }

  test(entry: Entry): boolean {
    return (
      (!this.tally || entry.tallies.includes(this.tally)) &&
      this.isOnTopic(entry) &&
      this.terms.every(({ pattern, isWanted }) => pattern.test(entry.text) === isWanted)
    );
  }

  private isOnTopic(entry: Entry): boolean {
    const { kind } = entry.event;
    if (this.topic === "everything") return true;
    if (this.topic === "trouble and changes")
      return (kind !== "frame" && kind !== "transfer") || entry.isError;
    return kind === (this.topic === "Modbus" ? "frame" : "transfer");
  }
}

/**
 * The latest events, and the tallies of all. What passes the filter is kept apart, so that a flood of the rest
 * cannot push it out.
 */
export class TrafficLog {
  filter = new Filter("everything", "");
  /** Those that pass the filter. */
  entries: Entry[] = [];
  tallies!: Tallies;
  /** When the counting began. */
  sinceMs = 0;
  private rack!: Rack;
  private all: Entry[] = [];
  /** The request that each port has had no reply to yet. */
  private readonly unanswered = new Map<string, FrameEvent>();

  setFilter(filter: Filter): void {
    this.filter = filter;
    this.entries = this.all.filter((entry) => filter.test(entry));
  }

  /**
   * Forgets everything, and follows another rack.
   * @param recalled The events that led up to its present, after a rewind.
   */
  restart(rack: Rack, recalled: readonly RackEvent[] = []): void {
    [this.rack, this.tallies, this.all] = [rack, new Tallies(rack), []];
    this.sinceMs = recalled[0]?.timeMs ?? rack.timeMs;
    this.unanswered.clear();
    this.setFilter(new Filter(this.filter.topic, this.filter.text));
    for (const event of recalled) this.add(event);
  }

  /** Empties the list, and starts each count again. */
  clear(): void {
    [this.all, this.entries, this.sinceMs] = [[], [], this.rack.timeMs];
    for (const tally of this.tallies.all) tally.clear();
  }

  add(event: RackEvent): void {
    if (event.kind === "frame")
      return event.message === "request" ? this.addRequest(event) : this.addReply(event);
    if (event.kind === "port") this.unanswered.delete(lineOf(event));
    if (event.kind !== "transfer") return this.list(new Entry(event));
    const tallies = this.tallies.countTransfer(event);
    // The end of a transfer says all that its start does.
    if (event.phase !== "start") this.list(new Entry(event, tallies));
  }

  private addRequest(request: FrameEvent): void {
    const earlier = this.unanswered.get(lineOf(request));
    if (earlier?.direction === "sent" && !isBroadcast(earlier)) {
      const tallies = this.tallies.forRequest(earlier);
      for (const tally of tallies) tally.fail(request.timeMs, "no reply");
      this.list(new NoReply(earlier, request.timeMs, tallies));
    }
    this.unanswered.set(lineOf(request), request);
    this.list(new Entry(request, this.tallies.forRequest(request), this.namesIn(request, request)));
  }

  private addReply(reply: FrameEvent): void {
    const request = this.unanswered.get(lineOf(reply));
    // A frame that begins while the request is going out is the port's own echo, or another device's noise.
    if (!request || reply.timeMs < request.timeMs + request.durationMs / 2)
      return this.list(new Entry(reply));
    this.unanswered.delete(lineOf(reply));
    const isWrong = this.tallies.countReply(reply, request) !== undefined;
    this.list(new Entry(reply, this.tallies.forRequest(request), this.namesIn(reply, request), isWrong));
  }

  /** A reply has no addresses, so it takes its names from the request before it. */
  private namesIn(frame: FrameEvent, request: FrameEvent): (() => string) | undefined {
    if (request.direction !== "sent") return undefined;
    return () => {
      const [asked, own] = [readFrame(request), readFrame(frame)];
      if (asked.kind !== "message" || own.kind !== "message" || own.slave !== asked.slave) return "";
      const port = this.rack.module(frame.module).port(frame.port);
      return describeNamedData(port, asked.slave, asked.pdu, frame === request ? undefined : own.pdu);
    };
  }

  private list(entry: Entry): void {
    keep(this.all, entry);
    if (this.filter.test(entry)) keep(this.entries, entry);
  }
}

function lineOf({ module, port }: Pick<FrameEvent, "module" | "port">): string {
  return `${module} ${port}`;
}

function isBroadcast(event: FrameEvent): boolean {
  const frame = readFrame(event);
  return "slave" in frame && frame.slave === 0;
}

function keep(entries: Entry[], entry: Entry): void {
  if (entries.push(entry) > MOST_KEPT) entries.splice(0, DROPPED_AT_ONCE);
}
