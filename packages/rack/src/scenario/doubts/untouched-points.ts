import { type Command, dataFunction, parseCommand, type WordRange } from "@mvi71/module";
import { type Address, isDirect, type Program, WHOLE_WORD, widthOf } from "@mvi71/plc-sim";
import { dependsOnModule } from "../../analysis/ladder/depends-on-module.js";
import { graphOf } from "../../analysis/ladder/graph.js";
import { listOf } from "../../base/lists.js";
import { formatDatasheetNumber, readDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import type { SlaveRegisters } from "../../hardware/rack/points/point-row.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackPort } from "../../hardware/rack/rack-port.js";
import { addressOfPoint, modulePoint } from "../../inspect/point-source.js";
import { common, placesIn, span } from "../../inspect/ranges.js";
import type { NamedPoint, Step } from "../scenario.js";
import { lengthOf } from "./intent.js";

const IO_STATUS_FILE = "S:16";
const IF_MEANT = 'If it is meant to stay untouched, "set" it to another value first.';

/** A mistyped address reads 0, as a stopped pump does. This finds the points that nothing could have changed. */
export class UntouchedPoints {
  /** Every command that a port has had in its list or its queue. */
  private readonly commands = new Map<RackPort, Map<string, Command>>();
  private readonly programs = new Set<Program>();

  constructor(
    private readonly rack: Rack,
    private readonly steps: readonly Step[],
  ) {
    this.programs.add(rack.plan.program);
    for (const { device, ports } of rack.modules) {
      for (const port of ports) {
        const known = new Map<string, Command>();
        const note = (one: Command): unknown =>
          known.set([one.slave, one.function, one.deviceAddress, one.count].join(), one);
        this.commands.set(port, known);
        device.state$.subscribe((state) => state === "running" && port.device.commands.forEach(note));
        port.device.queueRequests$.subscribe((request) => {
          if (request.kind !== "list") note(parseCommand(request.words));
        });
      }
    }
  }

  /** Of a point that is 0. */
  explain(point: NamedPoint): string | undefined {
    // A word that an HMI sets may well be compared with where it is sent.
    const cause = this.causeOf(point, typeof point.value === "object" && "equals" in point.value!);
    return cause && `${point.name} is 0 only because ${cause} Check the address. ${IF_MEANT}`;
  }

  /** Why nothing could have changed a point, if so. With `mayBeSetting`, it is enough that a rung reads it. */
  causeOf(point: NamedPoint, mayBeSetting: boolean): string | undefined {
    const { rack } = this;
    const { registers } = rack.point(point.name).row;
    if (registers) return this.ofSlave(point, registers);
    const address = addressOfPoint(rack.plan.program, point.name);
    return address && this.ofDataTable(point, address, mayBeSetting);
  }

  /** Of a slave's register that was set, if no command has reached it. */
  explainUnread(point: NamedPoint): string | undefined {
    const { registers } = this.rack.point(point.name).row;
    const reason = registers && this.whyUnreached(point, registers);
    return reason && `The ladder never sees ${point.name}, because ${reason} Check the address.`;
  }

  /** It is a slave's register that a command reads, and that nothing writes. */
  isOnlyPolled(point: NamedPoint): boolean {
    const { registers } = this.rack.point(point.name).row;
    if (!registers || registers.slave.watchdog) return false;
    const meeting = this.reachOf(point, registers)?.filter(({ meets }) => meets) ?? [];
    return meeting.length > 0 && meeting.every(({ isRead }) => isRead);
  }

  /** What each command to a point's slave covers of its table. Undefined if there is none, or another master. */
  private reachOf(
    point: NamedPoint,
    { port, slave, table, address, length }: SlaveRegisters,
  ): (WordRange & { isRead: boolean; meets: boolean })[] | undefined {
    const { link, cable } = modulePoint(this.rack, point.name)!.module.plan.ports[port.number - 1]!;
    const hasOtherMaster = link || cable || this.steps.some(({ asks }) => asks);
    const toSlave = [...this.commands.get(port)!.values()].filter(
      (command) => command.slave === slave.setup.address || command.slave === 0,
    );
    if (hasOtherMaster || toSlave.length === 0) return undefined;
    const wanted = { start: address, count: length * lengthOf(this.rack, point) };
    return toSlave.flatMap((command) => {
      const kind = dataFunction(command.function);
      if (kind?.table !== table) return [];
      const range = { start: command.deviceAddress, count: kind.action === "write-one" ? 1 : command.count };
      return { ...range, isRead: kind.action === "read", meets: !!common(range, wanted) };
    });
  }

  private ofSlave(point: NamedPoint, registers: SlaveRegisters): string | undefined {
    const { slave, table, address } = registers;
    return slave.memory.causeOf(table, address) ? undefined : this.whyUnreached(point, registers);
  }

  private whyUnreached(point: NamedPoint, registers: SlaveRegisters): string | undefined {
    const { table, address } = registers;
    const reached = this.reachOf(point, registers);
    if (!reached || reached.some(({ meets }) => meets)) return undefined;
    const others =
      reached.length > 0 ? ` They use ${listOf(reached.map((one) => `${table}:${span(one)}`))}.` : "";
    const meant = readDatasheetNumber(String(address));
    const hint =
      meant?.table === table ? ` The datasheet's ${address} is written ${table}:${meant.address}.` : "";
    return `no command reads or writes ${table}:${address} (${formatDatasheetNumber({ table, address })} in a datasheet).${others}${hint}`;
  }

  private ofDataTable(point: NamedPoint, address: Address, mayBeSetting: boolean): string | undefined {
    const { rack } = this;
    this.programs.add(rack.plan.program);
    const isProcessors =
      address.type === "S" || (address.type === "N" && address.file === rack.get(IO_STATUS_FILE));
    if (isProcessors || address.type === "I" || !isDirect(address) || address.indexed) return undefined;
    const length = lengthOf(rack, point);
    const isTouched = [...this.programs].some((program) => {
      const file = program.layout.file(address.file);
      if (file?.type !== address.type) return false;
      const graph = graphOf(program);
      const mask = address.bit === undefined || length > 1 ? WHOLE_WORD : 1 << address.bit;
      return placesIn({ start: program.layout.offsetOf(address), count: length * widthOf({ address }) }).some(
        (at) =>
          [...graph.writesAt(at), ...(mayBeSetting ? graph.readsAt(at) : [])].some(
            (touch) => touch.mask & mask,
          ),
      );
    });
    if (isTouched || rack.modules.some((module) => dependsOnModule(rack, point.name, module)))
      return undefined;
    return `no rung writes ${rack.plan.program.spell(address)}.`;
  }
}
