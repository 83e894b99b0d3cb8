import { decodeFrame, EXCEPTION_FLAG } from "@mvi71/module";
import { formatValue } from "../../../hardware/rack/points/point.js";
import type { FaultEvent, FrameEvent, TransferEvent } from "../../../hardware/rack-event.js";
import type { PointEvent, Recording, TraceEvent } from "../trace-format.js";
import { Lane, type LaneData, type LaneKind, type Tone } from "./lane.js";

const STATE_TONES = new Map<string, Tone>([
  ...["run", "running", "green", "on"].map((state): [string, Tone] => [state, "good"]),
  ...["off", "disabled"].map((state): [string, Tone] => [state, "idle"]),
  ...["program", "test"].map((state): [string, Tone] => [state, "warn"]),
  ...["faulted", "stopped", "exited", "failed", "flashing", "red"].map((state): [string, Tone] => [
    state,
    "bad",
  ]),
]);

/** What the page needs to know of a lane, beside its name. */
interface Traits {
  readonly shows?: "transfers" | "frames" | "faults" | "point";
  /** Its group is a module. */
  readonly inModule?: boolean;
}

interface Row extends Traits {
  readonly group: string;
  readonly lane: Lane;
  /** Left out of the page if nothing happened in it. */
  readonly optional: boolean;
}

type RowOptions = Traits & { readonly initial?: string | number; readonly optional?: boolean };

/** Sorts the events of one recording into lanes. */
export class LaneSet {
  private readonly rows = new Map<string, Row>();
  /** The transfers that are moving, by control block. */
  private readonly moving = new Map<string, TransferEvent>();
  private readonly faults: string[] = [];

  constructor(
    { modules }: Recording,
    private readonly detail: number,
  ) {
    this.addRow("faults", "Simulator", "faults", "state", { initial: "", optional: true, shows: "faults" });
    this.addRow("mode", "Processor", "mode", "state", { initial: "off" });
    this.addRow("cards", "Processor", "other cards", "activity", { optional: true, shows: "transfers" });
    this.addRow("hmi", "Processor", "HMI", "activity", { optional: true });
    for (const module of modules) {
      const addRow = (name: string, kind: LaneKind, options: RowOptions): void =>
        this.addRow(`${module} ${name}`, module, name, kind, { inModule: true, ...options });
      addRow("module", "state", { initial: "off" });
      addRow("BTR", "activity", { shows: "transfers" });
      addRow("BTW", "activity", { shows: "transfers" });
      addRow("failures", "number", { initial: 0 });
      for (const port of ["port1", "port2"]) {
        addRow(port, "state", { initial: "disabled" });
        addRow(`${port} watchdogs`, "activity", { optional: true });
        addRow(`${port} sent`, "activity", { optional: true, shows: "frames" });
        addRow(`${port} received`, "activity", { optional: true, shows: "frames" });
      }
    }
  }

  add(event: TraceEvent): void {
    switch (event.kind) {
      case "mode":
        return this.addState("mode", event.mode, event);
      case "module":
        return this.addState(`${event.module} module`, event.state, event);
      case "port":
        return this.addState(`${event.module} port${event.port}`, event.state, event);
      case "failures": {
        const { module, failures, timeMs } = event;
        const tone = failures > 0 ? "bad" : "idle";
        return this.lane(`${module} failures`).add({ atMs: timeMs, tone, label: failures, event });
      }
      case "fault":
        return this.addFault(event);
      case "transfer":
        return this.addTransfer(event);
      case "frame":
        return this.addFrame(event);
      case "watchdog": {
        const lane = this.lane(`${event.module} port${event.port} watchdogs`);
        return lane.add({ atMs: event.timeMs, forMs: 0, tone: "bad", label: `slave ${event.slave}`, event });
      }
      case "hmi": {
        const [tone, label] = event.refusal ? (["bad", "refused"] as const) : (["in", "write"] as const);
        return this.lane("hmi").add({ atMs: event.timeMs, forMs: 0, tone, label, event });
      }
      case "point":
        return this.addPoint(event);
    }
  }

  finish(endMs: number): (LaneData & Traits & { group: string })[] {
    for (const started of this.moving.values()) this.markTransfer(started, started.timeMs, endMs);
    return [...this.rows.values()]
      .filter(({ lane, optional }) => lane.isUsed || !optional)
      .map(({ group, shows, inModule, lane }) => ({ group, shows, inModule, ...lane.finish() }));
  }

  private addRow(key: string, group: string, name: string, kind: LaneKind, options: RowOptions): void {
    const { initial, optional = false, ...traits } = options;
    const lane = new Lane(name, kind, this.detail);
    if (initial !== undefined) lane.add({ atMs: 0, tone: "idle", label: initial });
    this.rows.set(key, { group, lane, optional, ...traits });
  }

  private lane(key: string): Lane {
    return this.rows.get(key)!.lane;
  }

  private addState(key: string, label: string, event: TraceEvent, tone = STATE_TONES.get(label)): void {
    this.lane(key).add({ atMs: event.timeMs, tone: tone ?? "busy", label, event });
    for (const { lane } of this.rows.values()) lane.keepNeighbours("turningPoint");
  }

  private addFault(event: FaultEvent): void {
    if (event.active) this.faults.push(event.fault);
    else if (this.faults.includes(event.fault)) this.faults.splice(this.faults.indexOf(event.fault), 1);
    this.addState("faults", this.faults.join(", "), event, this.faults.length > 0 ? "bad" : "idle");
  }

  private addTransfer(event: TransferEvent): void {
    if (event.phase === "start") {
      this.moving.set(event.control, event);
      return;
    }
    this.markTransfer(event, (this.moving.get(event.control) ?? event).timeMs, event.timeMs);
    this.moving.delete(event.control);
  }

  private markTransfer(event: TransferEvent, atMs: number, endMs: number): void {
    const { module, instruction, phase, words } = event;
    const way = instruction === "BTR" ? "in" : "out";
    const tones = { start: way, done: way, error: "bad", stalled: "warn", cancelled: "warn" } as const;
    const block = module === undefined ? instruction : (words?.[0] ?? "");
    this.lane(module === undefined ? "cards" : `${module} ${instruction}`).add({
      atMs,
      forMs: Math.round((endMs - atMs) * 1000) / 1000,
      tone: tones[phase],
      label: phase === "done" || phase === "start" ? block : phase,
      event,
    });
  }

  private addFrame(event: FrameEvent): void {
    const { module, port, direction, protocol, bytes, damaged, timeMs, durationMs } = event;
    const frame = damaged ? undefined : decodeFrame(protocol, Uint8Array.from(bytes));
    const code = frame?.pdu[0] ?? 0;
    const isException = code >= EXCEPTION_FLAG;
    this.lane(`${module} port${port} ${direction}`).add({
      atMs: timeMs,
      forMs: durationMs,
      tone: !frame || isException ? "bad" : direction === "sent" ? "out" : "in",
      label: frame ? `slave ${frame.slave} ${isException ? "exception" : `F${code}`}` : "bad frame",
      event,
    });
  }

  private addPoint(event: PointEvent): void {
    const { point, value, timeMs } = event;
    const key = `point:${point}`;
    if (!this.rows.has(key))
      this.addRow(key, "Points", point, typeof value === "number" ? "number" : "state", { shows: "point" });
    const label = typeof value === "number" && Number.isFinite(value) ? value : formatValue(value);
    const tone = typeof value === "string" ? STATE_TONES.get(value) : undefined;
    this.lane(key).add({ atMs: timeMs, tone: tone ?? "busy", label, event });
  }
}
