import { isBitTable } from "@mvi71/module";
import { InputError, type ProblemList } from "../../base/input-error.js";
import { parseDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import type { Quirks } from "../../hardware/field/quirks.js";
import { type Content, TABLES, WIDE_TYPES } from "../../hardware/field/slave-memory.js";
import type { SlavePlan } from "../../hardware/field/slave-network.js";
import type { PortNumber } from "../../hardware/rack-event.js";
import type { MapFiles } from "../register-map/map-files.js";
import { below, type Locator } from "../yaml-source.js";
import type { SlaveEntry } from "./slave-schema.js";

type Contents = NonNullable<SlavePlan["contents"]>;

export function planSlaves(
  entries: readonly SlaveEntry[],
  port: PortNumber,
  locate: Locator,
  maps: MapFiles,
  problems: ProblemList,
): SlavePlan[] {
  return entries.map((entry, index) => {
    if (entries.findIndex((other) => other.id === entry.id) < index) {
      problems.add(
        locate([index, "id"]),
        `Slave ${entry.id} is listed twice on this port. Give each its own address.`,
      );
    }
    return planSlave(entry, port, below(locate, index), maps, problems);
  });
}

function planSlave(
  entry: SlaveEntry,
  port: PortNumber,
  locate: Locator,
  maps: MapFiles,
  problems: ProblemList,
): SlavePlan {
  const { id, name, delay, protocol, baud, parity, dataBits, stopBits, ranges, floatStart, watchdog } = entry;
  const map = typeof entry.map === "string" ? { file: entry.map } : entry.map;
  const tables = ranges && TABLES.filter((table) => ranges[table]);
  const { points, reading } =
    (map &&
      problems.collect(locate(["map"]), () =>
        maps.read(map.file, { ...map, slave: id, port, tables, floatStart }),
      )) ??
    {};
  return {
    id,
    name,
    delayMs: delay,
    serial: { protocol, baud, parity, dataBits, stopBits },
    ranges,
    floatStart,
    quirks: planQuirks(entry),
    watchdog: watchdog && {
      afterMs: watchdog.after,
      set: Object.entries(watchdog.set).map(([target, value]) => ({
        target,
        value,
        place: locate(["watchdog", "set", target]),
      })),
    },
    points,
    map: reading,
    contents: planContents(entry, locate, problems),
  };
}

export function planQuirks({
  maxCount,
  functions,
  rest,
}: Pick<SlaveEntry, "maxCount" | "functions" | "rest">): Quirks {
  const { count, exception } =
    typeof maxCount === "object" ? maxCount : { count: maxCount, exception: undefined };
  return { maxCount: count, maxCountException: exception, functions, restMs: rest };
}

function planContents(entry: SlaveEntry, locate: Locator, problems: ProblemList): Contents {
  const contents = TABLES.flatMap((table) =>
    Object.entries(entry[table] ?? {}).map(([address, content]) => ({
      table,
      address: Number(address),
      content: content as Content,
      place: locate([table, address]),
    })),
  );
  const given = new Set(contents.map(({ table, address }) => `${table}:${address}`));
  for (const [number, content] of Object.entries(entry.registers ?? {}) as [string, Content][]) {
    const place = locate(["registers", number]);
    problems.collect(place, () => {
      const { table, address } = parseDatasheetNumber(number);
      if (given.has(`${table}:${address}`))
        throw new InputError(
          `${number} is ${table}:${address}, which has a value already. Keep one of them.`,
        );
      if (isBitTable(table) && !suitsBits(content))
        throw new InputError(`${number} is ${table}:${address}, a bit. Give 0 or 1, or a list of them.`);
      given.add(`${table}:${address}`);
      contents.push({ table, address, content, place });
    });
  }
  return contents;
}

function suitsBits(content: Content): boolean {
  return [content]
    .flat()
    .every((item) =>
      typeof item === "number"
        ? item === 0 || item === 1
        : !Object.keys(WIDE_TYPES).some((key) => key in item),
    );
}
