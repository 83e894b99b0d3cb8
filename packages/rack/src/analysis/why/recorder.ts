import type { DatabaseWatcher } from "@mvi71/module";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { DatabaseOrigins } from "./database-origins.js";
import type { Focus } from "./focus.js";
import { LadderRecorder } from "./ladder-recorder.js";
import { ModbusRecorder, type Service } from "./modbus-recorder.js";
import { type Origin, prune, type Reading, Write } from "./origin.js";
import { cellsOf } from "./point-cells.js";
import { RungEdits } from "./rung-edits.js";
import { TableOrigins } from "./table-origins.js";
import { TransferRecorder } from "./transfer-recorder.js";
import { errorOwnerOf } from "../../inspect/database-words.js";

/** Counted in events and executions. */
const RECORDS_BETWEEN_PRUNINGS = 50_000;

/** Recording a rung is ten times the work of running it, so most are recorded only shortly before a question. */
export interface Sparing {
  readonly wholeFromMs: number;
  /** Until then, only what writes these is. */
  readonly focus: readonly Focus[];
}

/** Keeps, for every value in a rack, the chain of writes that led to it. It must begin before power-up. */
export class Recorder {
  table: TableOrigins;
  ladder: LadderRecorder;
  readonly edits: RungEdits;
  private sparing: Sparing = { wholeFromMs: 0, focus: [] };
  readonly transfers: TransferRecorder;
  readonly modbus: ModbusRecorder;
  readonly databases: ReadonlyMap<RackModule, DatabaseOrigins>;
  /** When the processor, each module and port, and each active fault last changed state. */
  readonly changedMs = new WeakMap<object, number>();
  /** The followed points that are being read, as two may follow each other. */
  private readonly following = new Set<string>();

  constructor(readonly rack: Rack) {
    const table = (this.table = new TableOrigins(rack));
    this.edits = new RungEdits(rack.plan.program);
    this.ladder = new LadderRecorder(rack, table, this.edits);
    this.transfers = new TransferRecorder(rack, table);
    this.modbus = new ModbusRecorder(rack, (name) => this.readFollowed(name));
    this.databases = new Map(rack.modules.map((module) => [module, new DatabaseOrigins(rack, module)]));
    for (const database of this.databases.values())
      database.module.device.database.watcher = this.watcherOf(database);
    this.followStates();
    let events = 0;
    rack.clock.afterEvent$.subscribe(() => {
      if (rack.timeMs >= this.sparing.wholeFromMs) this.ladder.recordAll();
      if (++events + this.ladder.count < RECORDS_BETWEEN_PRUNINGS) return;
      events = this.ladder.count = 0;
      prune(this.roots());
    });
  }

  /** Call it once, before power-up. */
  begin(sparing: Sparing = this.sparing): void {
    this.sparing = sparing;
    if (this.rack.timeMs >= sparing.wholeFromMs) this.ladder.recordAll();
    else this.ladder.recordOnly(sparing.focus);
  }

  /** One reading for each of the point's values. */
  read(name: string): Reading[] {
    return cellsOf(this, name).map((cell) => cell.read());
  }

  followEdit(): void {
    this.edits.follow(this.rack.plan.program, this.rack.timeMs);
    this.table = this.table.carried();
    this.ladder = this.ladder.carried(this.table);
    this.begin();
    this.transfers.followEdit(this.table);
  }

  private readFollowed(name: string): Reading[] {
    if (this.following.has(name)) return [];
    this.following.add(name);
    const readings = this.read(name);
    this.following.delete(name);
    return readings;
  }

  private followStates(): void {
    const { rack, changedMs } = this;
    const note = (subject: object): void => void changedMs.set(subject, rack.timeMs);
    rack.processor.mode$.subscribe((mode) => {
      note(rack.processor);
      if (mode === "run" || mode === "test")
        this.table.noticeAll(
          0,
          this.table.words.length,
          new Write("device", rack.timeMs, { kind: "prescan" }),
        );
    });
    rack.processor.racks.changes$.subscribe(() => {
      const { start, end } = rack.plan.program.layout.file(1)!;
      note(rack.processor.racks);
      this.table.noticeAll(start, end - start);
    });
    rack.faults.active.forEach(note);
    rack.faults.changes$.subscribe(({ request }) => note(request));
    for (const module of rack.modules) {
      module.device.state$.subscribe(() => note(module));
      for (const port of module.ports) port.device.state$.subscribe(() => note(port));
    }
  }

  private watcherOf(database: DatabaseOrigins): DatabaseWatcher {
    const { rack, transfers, modbus } = this;
    const { module } = database;
    let service: Service | undefined;
    const ownWrite = (address: number): Write => {
      const owner = errorOwnerOf(module, address);
      if (!owner) return new Write("module", rack.timeMs, { kind: "module" });
      const link = modbus.commandLink(module, owner.port, owner);
      const failing = owner.port.device.commandError(owner.index) === 0 ? undefined : link;
      return new Write("module", rack.timeMs, { kind: "command-error", of: link.cause }, failing);
    };
    return {
      read: (address, value, bit) => service?.read(database.read(address, bit, value)),
      wrote(address, bit): void {
        // What is set from outside is reported with its action.
        if (!rack.clock.isInEvent) return;
        database.wrote(address, bit, service?.nextWrite() ?? ownWrite(address));
      },
      copiedOut: (...copy) => transfers.copiedOut(database, ...copy),
      copiedIn: (...copy) => transfers.copiedIn(database, ...copy),
      cleared: () => database.clear(),
      issued: (port, job, request) => modbus.issued(database, module.ports[port]!, job, request),
      succeeded: (port, job, values) => modbus.succeeded(database, module.ports[port]!, job, values),
      answering: (port, slave, request) =>
        (service = modbus.serve(module, module.ports[port]!, slave, request)),
      answered: () => (service = undefined),
    };
  }

  private *roots(): Generator<readonly Origin[]> {
    yield this.table.origins.all;
    for (const { visits } of this.ladder.taps) yield visits.turns;
    for (const { origins } of this.databases.values()) yield origins.all;
    for (const { origins } of this.transfers.cards.values()) yield origins;
    for (const tables of this.modbus.slaves.values())
      for (const { origins } of Object.values(tables)) yield [...origins.values()];
  }
}
