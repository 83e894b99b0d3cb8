import { dataFunction, ErrorCode, portBlock, PortType, type Table, valueCount } from "@mvi71/module";
import { instructionsOf, operandsIn, WHOLE_WORD } from "@mvi71/plc-sim";
import { locateValue } from "../../analysis/study/data-map.js";
import { moduleFilled } from "../../analysis/study/module-filled.js";
import type { ListedCommand, PortSetup, Setup } from "../../analysis/study/setup.js";
import { type Study, studyOf } from "../../analysis/study/study.js";
import { type TableEnd, TableEnds } from "../../analysis/study/table-ends.js";
import { formatDatasheetNumber, type Register } from "../../hardware/field/datasheet-number.js";
import type { FieldSlave } from "../../hardware/field/field-slave.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { explainDatabaseWord } from "../../inspect/database-words.js";
import { pointsIn, slaveAt } from "../../inspect/point-names.js";
import { bitsOf, holds, placesIn } from "../../inspect/ranges.js";
import { wholeSetup } from "./check-rack.js";
import { wideValuesOf } from "./rules/word-order-rules.js";

const WIRE_ADDRESSES = 65536;

/** One register or bit, from the device that has it to the rungs that use it. */
export interface RegisterRow extends Partial<Omit<TableEnd, "address">> {
  readonly module: string;
  readonly port: number;
  /** For a slave port, its own address. */
  readonly slave: number;
  readonly device?: string;
  /** Its datasheet number, such as 40701. */
  readonly register: string;
  /** What the master does with it. For a slave port, that is the master outside. */
  readonly access: "read" | "write";
  /** What makes it move. `if-queued` is a disabled command that the ladder can queue, and did not in the rehearsal. */
  readonly by: "list" | "queued" | "if-queued" | "event" | "served";
  /** Its place in the port's list. Null for an event command, and for what a slave port serves. */
  readonly command: number | null;
  readonly db: number;
  /** For a coil or a discrete input, its bit of that word. */
  readonly bit?: number;
  /** Null if the ladder keeps it nowhere. */
  readonly address: string | null;
  readonly name?: string;
  readonly type?: string;
}

/** Which register is which address, for every module that got a whole configuration. */
export function listRegisters(plan: RackPlan): RegisterRow[] {
  const study = studyOf(plan);
  return study.modules.flatMap((seen) => {
    const setup = wholeSetup(study.rack, seen);
    if (!setup || setup.configuration.problems.length > 0) return [];
    const ends = new TableEnds(study);
    return setup.ports.flatMap((port) => {
      if (port.config.role === "slave") return servedRows(setup, ends, port);
      if (port.config.role !== "master") return [];
      const canQueue = namesCommandControl(study, port);
      return [...port.commands, ...port.events].flatMap((command) => {
        const by = senderOf(port, command, canQueue);
        return by ? commandRows(setup, ends, command, by) : [];
      });
    });
  });
}

/** Some rung has the ID of one of the port's command control blocks as a constant. */
function namesCommandControl({ plan }: Study, { number }: PortSetup): boolean {
  const isControlId = (value: number): boolean =>
    // A ladder may add the number of commands to the ID below the first.
    [value, value + 1]
      .map(portBlock)
      .some((block) => block?.kind === "commandControl" && block.port === number - 1);
  return plan.program.rungs.some(({ elements }) =>
    instructionsOf(elements).some(({ operands }) =>
      operands
        .flatMap((operand) => (operand.expression ? operandsIn(operand.expression) : operand))
        .some(({ value, storedAt }) => value !== undefined && !storedAt && isControlId(value)),
    ),
  );
}

function senderOf(
  { activity }: PortSetup,
  command: ListedCommand,
  canQueue: boolean,
): RegisterRow["by"] | undefined {
  if (!command.arrived || command.entryError !== ErrorCode.none) return undefined;
  if (command.isEvent) return "event";
  if (command.runs) return "list";
  if (activity.queuedIndexes.has(command.index)) return "queued";
  return canQueue ? "if-queued" : undefined;
}

function commandRows(
  setup: Setup,
  ends: TableEnds,
  listed: ListedCommand,
  by: RegisterRow["by"],
): RegisterRow[] {
  const command = { ...listed, floats: listed.floats || listed.getsFloats };
  const { port, reads, movesBits, floats, index } = command;
  const { table } = dataFunction(command.function)!;
  const slave = slaveAt(setup.module.port(port), command.slave);
  // An Enron float is one register, which takes two words.
  const places = placesIn({ start: 0, count: valueCount(command) }).filter(
    (place) => !floats || place % 2 === 0,
  );
  return places
    .map((place) => locateValue(setup, command, place))
    .filter(({ address }) => address < WIRE_ADDRESSES)
    .sort((a, b) => a.address - b.address)
    .map(({ address, databaseWord, at, mask }) => ({
      module: setup.module.name,
      port,
      slave: command.slave,
      ...(slave?.name && { device: slave.name }),
      register: formatDatasheetNumber({ table, address }),
      access: reads ? "read" : "write",
      by,
      command: index < 0 ? null : index,
      db: databaseWord,
      ...(movesBits && { bit: bitsOf(mask)[0]! }),
      address: null,
      ...(floats && { type: "float32" }),
      ...namesIn(slave, { table, address }),
      ...ends.of(at, mask, reads),
    }));
}

/** What the rack file and the register map say of a register. */
function namesIn(
  slave: FieldSlave | undefined,
  { table, address }: Register,
): Pick<RegisterRow, "name" | "type"> {
  if (!slave) return {};
  const points = pointsIn(slave, table, address);
  const wide = wideValuesOf(slave).find(
    (one) => one.table === table && holds({ start: one.address, count: 2 }, address),
  );
  const type = points.find(({ isTypeStated }) => isTypeStated)?.type ?? wide?.type;
  return {
    ...(points.length > 0 && { name: points.map(({ name }) => name).join(", ") }),
    ...(type && { type }),
  };
}

/**
 * Every word of the two areas is listed once, as a holding register. It is listed as an input register too where
 * that table has another offset, and a bit is listed where a rung names it.
 */
function servedRows(setup: Setup, ends: TableEnds, { number, config }: PortSetup): RegisterRow[] {
  const filled = moduleFilled(setup);
  const words = [...new Set([setup.writeArea, setup.readArea].flatMap(placesIn))].sort((a, b) => a - b);
  const rows = words.flatMap((db): RegisterRow[] => {
    const isIncoming = !holds(setup.writeArea, db);
    const at = (isIncoming ? setup.locateReadWord : setup.locateWriteWord)(db);
    const isFilled = filled.some((range) => holds(range, db));
    // A pass-through port hands a master's writes to the ladder, and does not store them.
    const access = isIncoming && !isFilled && config.type === PortType.slave ? "write" : "read";
    const name = isFilled ? explainDatabaseWord(setup.module, db, 0)?.name : undefined;
    const row = (table: Table, address: number, bit?: number, type?: string): RegisterRow[] =>
      address < 0 || address >= WIRE_ADDRESSES
        ? []
        : [
            {
              module: setup.module.name,
              port: number,
              slave: config.slaveId,
              register: formatDatasheetNumber({ table, address }),
              access,
              by: "served",
              command: null,
              db,
              ...(bit !== undefined && { bit }),
              address: null,
              ...(name && { name }),
              ...(type && { type }),
              ...ends.of(at, bit === undefined ? WHOLE_WORD : 1 << bit, isIncoming),
            },
          ];
    const hasFloats = config.floatFlag === 1;
    const holding = db - config.holdingOffset;
    const isPlain = holding >= 0 && !(hasFloats && holding >= config.floatStart);
    const inFloats = db - config.floatOffset;
    const isOwnInput = access === "read" && (!isPlain || config.wordInputOffset !== config.holdingOffset);
    const isOwnDiscrete = access === "read" && config.bitInputOffset !== config.bitOutputOffset;
    return [
      ...(isPlain ? row("holding", holding) : []),
      ...(hasFloats && inFloats >= 0 && inFloats % 2 === 0
        ? row("holding", config.floatStart + inFloats / 2, undefined, "float32")
        : []),
      ...(isOwnInput ? row("input", db - config.wordInputOffset) : []),
      ...ends
        .namedBits(at)
        .flatMap((bit) => [
          ...row("coil", 16 * (db - config.bitOutputOffset) + bit, bit),
          ...(isOwnDiscrete ? row("discrete", 16 * (db - config.bitInputOffset) + bit, bit) : []),
        ]),
    ];
  });
  const tableOf = ({ register }: RegisterRow): number => Number(register[0]);
  return rows.sort((a, b) => tableOf(b) - tableOf(a) || Number(a.register) - Number(b.register));
}
