import { BROADCAST_ADDRESS, type ModulePort, type SerialSettings, type Table } from "@mvi71/module";
import type { SchedulerLike } from "rxjs";
import { InputError, type Place, ProblemList } from "../../base/input-error.js";
import { deriveSeed } from "../../base/random.js";
import { RepeatedProblems } from "../../base/repeated-problems.js";
import { SLAVE_FAULTS } from "../faults/fault-kinds.js";
import { faultSwitches } from "../faults/fault-switch.js";
import type { SerialLine } from "../serial/serial-line.js";
import {
  DEFAULT_REPLY_DELAY_MS,
  FieldSlave,
  type SlaveFaults,
  type SlaveSetup,
  type SlaveWatcher,
} from "./field-slave.js";
import type { MapReading } from "./map-reading.js";
import { loadNamedPoint, type NamedPoint } from "./named-point.js";
import type { Quirks } from "./quirks.js";
import { SlaveGroup } from "./slave-group.js";
import { type Content, type MemoryPlan, SlaveMemory } from "./slave-memory.js";
import { Watchdog, type WatchdogPlan } from "./watchdog.js";

const NOBODY: readonly FieldSlave[] = [];

export interface SlavePlan extends MemoryPlan {
  readonly id: number;
  readonly name?: string | undefined;
  readonly delayMs?: number | undefined;
  readonly serial?: Partial<SerialSettings>;
  readonly quirks?: Quirks | undefined;
  readonly watchdog?: WatchdogPlan | undefined;
  /** The rows of its register map. `contents` go over their values. */
  readonly points?: readonly NamedPoint[] | undefined;
  readonly map?: MapReading | undefined;
  readonly contents?: readonly { table: Table; address: number; content: Content; place: Place }[];
}

interface SlaveNetworkOptions {
  readonly scheduler: SchedulerLike;
  readonly line: SerialLine;
  readonly port: ModulePort;
  /** The port as points name it, such as `port1`. */
  readonly portName: string;
  /** Undefined makes every address answer while the port is a master. */
  readonly plans: readonly SlavePlan[] | undefined;
  readonly seed: number;
}

/** The simulated slaves on one line. */
export class SlaveNetwork {
  private readonly slaves = new Map<number, FieldSlave>();
  private readonly lineFaults = faultSwitches(SLAVE_FAULTS);
  /** For each set of serial overrides, its group and the group's slaves by address. */
  private readonly groups = new Map<
    string,
    { group: SlaveGroup; members: Map<number, readonly FieldSlave[]> }
  >();
  private watcher: SlaveWatcher | undefined = undefined;

  constructor(private readonly options: SlaveNetworkOptions) {
    const problems = new ProblemList();
    for (const plan of options.plans ?? []) {
      const { memory } = this.add(plan);
      const unloaded = new RepeatedProblems();
      for (const point of plan.points ?? [])
        unloaded.collect(point.table, point.place, () => loadNamedPoint(memory, point));
      for (const problem of unloaded.all) problems.add(problem, problem.message);
      for (const { table, address, content, place } of plan.contents ?? []) {
        problems.collect(place, () => memory.load(table, address, content, place));
      }
    }
    problems.throwIfAny();
    if (this.answersEveryAddress) this.groupOf({});
  }

  get answersEveryAddress(): boolean {
    return this.options.plans === undefined;
  }

  /** The slaves that the rack file lists or, where every address answers, those that have been used. */
  get all(): FieldSlave[] {
    return [...this.slaves.values()].sort((a, b) => a.id - b.id);
  }

  /** Finds a slave by its address in the rack file, or else by the one that it has now. */
  slave(id: number): FieldSlave {
    const known = this.slaves.get(id) ?? this.all.find((slave) => slave.setup.address === id);
    if (known) return known;
    if (id < 1 || id > 255) throw new InputError(`There is no slave ${id}. Addresses run from 1 to 255.`);
    if (this.answersEveryAddress) return this.add({ id });
    const ids = this.all.map((slave) => slave.id).join(", ") || "none";
    throw new InputError(
      `${this.options.portName} has no simulated slave ${id} (it has: ${ids}). Add it to "slaves" in the rack file.`,
    );
  }

  /** The fault switches of one slave, or those that all share. */
  faultsOf(id: number | undefined): SlaveFaults {
    if (id !== undefined) return this.slave(id).faults;
    if (this.answersEveryAddress || this.slaves.size > 0) return this.lineFaults;
    throw new InputError(
      `${this.options.portName} has no simulated slaves. Add one to "slaves" in the rack file.`,
    );
  }

  /** Changes a slave's address, delay or serial settings. */
  setUp(slave: FieldSlave, changes: Partial<SlaveSetup>): void {
    this.regroup(slave, (members) => members.filter((other) => other !== slave));
    slave.setup = { ...slave.setup, ...changes };
    this.regroup(slave, (members) => [...members, slave]);
  }

  /** It also watches the slaves that come to life later. */
  watch(watcher: SlaveWatcher): void {
    this.watcher = watcher;
    for (const slave of this.slaves.values()) slave.watcher = watcher;
  }

  private add(plan: SlavePlan): FieldSlave {
    const { id, name, delayMs = DEFAULT_REPLY_DELAY_MS, serial = {}, quirks = {}, points = [] } = plan;
    const watchdog = plan.watchdog && new Watchdog(this.options.scheduler, plan.watchdog);
    const memory = new SlaveMemory(this.options.scheduler, plan, deriveSeed(this.options.seed, id));
    const setup = { address: id, delayMs, serial };
    const slave = new FieldSlave(id, name, setup, memory, this.lineFaults, quirks, points, watchdog);
    slave.watcher = this.watcher;
    this.slaves.set(id, slave);
    this.regroup(slave, (members) => [...members, slave]);
    return slave;
  }

  private regroup(
    slave: FieldSlave,
    change: (members: readonly FieldSlave[]) => readonly FieldSlave[],
  ): void {
    const group = this.groupOf(slave.setup.serial);
    for (const address of [slave.setup.address, BROADCAST_ADDRESS])
      group.set(address, change(group.get(address) ?? NOBODY));
  }

  private groupOf(serial: Partial<SerialSettings>): Map<number, readonly FieldSlave[]> {
    const given = Object.entries(serial).filter(([, value]) => value !== undefined);
    const key = given.sort().join();
    const known = this.groups.get(key);
    if (known) return known.members;
    const members = new Map<number, readonly FieldSlave[]>();
    const { scheduler, line, port } = this.options;
    const group = new SlaveGroup(scheduler, Object.fromEntries(given), (address) => {
      if (this.answersEveryAddress) {
        if (port.role !== "master") return NOBODY;
        this.bringToLife(address);
      }
      return members.get(address) ?? NOBODY;
    });
    this.groups.set(key, { group, members });
    group.follow(port.settings);
    port.settings$.subscribe((settings) => group.follow(settings));
    line.attach(group.uart);
    return members;
  }

  /** Where every address answers, a slave is made when it is first needed. A broadcast needs them all. */
  private bringToLife(address: number): void {
    const [first, last] = address === BROADCAST_ADDRESS ? [1, 255] : [address, address];
    for (let id = first; id <= last; id++) if (!this.slaves.has(id)) this.add({ id });
  }
}
